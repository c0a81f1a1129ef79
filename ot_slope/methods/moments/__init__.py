"""Methods that estimate the mean and standard deviation of the safety margin."""
