"""Finding the slip surface: a specified one's extent, or the critical one."""
