"""Keeping station: moorings, steady wind and current, and drag on members and plates."""
