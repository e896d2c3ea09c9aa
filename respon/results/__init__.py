"""The one list of results. Files, units, refusals and warnings all follow from it."""
