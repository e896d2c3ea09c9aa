"""Random seas: the responses in them, and what is read off their spectra."""
