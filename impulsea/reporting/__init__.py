"""The report: one HTML page, for a client to read or print, that needs no other file."""
