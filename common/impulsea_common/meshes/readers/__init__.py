"""The formats of other programs. Each reader gives a `Surface` in the file's own numbers."""
