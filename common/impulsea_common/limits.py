"""Sizes past which input is refused before anything is allocated."""

MAX_FILE_BYTES = 256 * 2**20
FEWEST_PANELS, MAX_PANELS = 24, 100_000
# A CAD surface is read to be repanelled, not solved. As text, a facet takes up to 400 bytes.
MAX_FACETS = 5_000_000
MAX_SURFACE_BYTES = 2048 * 2**20
MAX_PATCHES = 10_000
MAX_STEPS = 50_000
MAX_WAVE_SAMPLES = 5_000_000
# In the records of all the directions of a sea.
MAX_WAVE_VALUES = 50_000_000
# Steps of a simulation's wave record within the length of the kernels.
MAX_MEMORY_STEPS = 1_000_000
# Values that the repeat counts of one file, as in 9*0, may stand for.
MAX_REPEATED = 2_000_000
MAX_HEADINGS = 721
MAX_FREQUENCIES = 20_000
MAX_CUTS = 500
# Squares and fifth powers of anything larger would overflow single precision or mean nothing.
MAX_MAGNITUDE = 1e30
# On a whole ship: enough for motions within two per cent, and solved in under a minute.
SUGGESTED_PANELS = 1200
# At speed each field point has records of its own, as a panel does.
MAX_FIELD_POINTS, MAX_FIELD_POINTS_AT_SPEED = 50_000, 2_000
