"""The words that frame a mesh. They stand apart so that a command's help loads no arrays."""

AXES = ("x", "y", "z", "-x", "-y", "-z")
MIRRORS = ("x", "y", "xy")
MIDSHIP = "midship"
