"""The elevation of the whole surface round the bodies, for pictures and animations."""
