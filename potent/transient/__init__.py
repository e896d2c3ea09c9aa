"""The solver that marches in time with the transient Green function."""
