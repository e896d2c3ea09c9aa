"""Curved patches: reading them, the analytic bodies, and cutting them into panels."""
