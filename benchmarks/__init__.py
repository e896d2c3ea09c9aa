"""Timings, made by `make benchmark`."""
