"""Checks of an install, and validation against outside data. Not part of the wheel."""
