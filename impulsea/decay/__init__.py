"""Roll damping from a record of a free decay."""
