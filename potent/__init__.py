"""The solver of the impulsive radiation and diffraction problems. Internal."""
