"""Impulse responses and coefficients of forces, pressures and velocities."""
