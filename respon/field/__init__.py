"""The flow off the hull: at field points, under a deck, and over the whole surface."""
