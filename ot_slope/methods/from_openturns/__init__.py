"""Methods that OpenTURNS runs whole: each is a few lines on `adapter`."""
