"""Figures of meshes and results, and the report that holds them."""
