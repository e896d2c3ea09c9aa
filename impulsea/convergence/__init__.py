"""`impulsea converge`."""
