"""Motions in time, by the equation of Cummins (manual (1), (2) and 7.18)."""
