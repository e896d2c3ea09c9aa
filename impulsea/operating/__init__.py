"""Operability: criteria and a wave climate in; limiting heights, shares and extremes out."""
