"""The text files of the manual, and the care of the folder that they are written in."""
