"""Sectional loads: what the part of a hull beyond a cut exerts on the rest."""
