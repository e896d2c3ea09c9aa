"""Linear wave theory as seen from a moving body."""
