"""Impulse responses, coefficients and motions from a P2R file. Internal."""
