"""The Green functions that both programs use: the Rankine source, and the pulsating source."""
