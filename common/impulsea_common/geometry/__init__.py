"""Panels, their symmetry and neighbours, and the hydrostatics of the hull they form."""
