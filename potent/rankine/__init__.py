"""The panelled free surface, linearised about the double-body flow. See docs/forward-speed.md."""
