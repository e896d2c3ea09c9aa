"""The integral equations, as matrices on the panels."""
