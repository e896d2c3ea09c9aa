"""The frequency-domain solver, at zero speed."""
