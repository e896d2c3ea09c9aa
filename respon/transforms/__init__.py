"""From records in time to functions of frequency."""
