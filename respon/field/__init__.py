"""The flow off the hull: at field points, and under a deck."""
