"""From any dense or untidy surface to well-shaped panels. docs/repanelling.md gives the method.

In this package normals point out of the body, as the anticlockwise order of the vertices gives.
"""
