"""Running a deck over lists of conditions."""
