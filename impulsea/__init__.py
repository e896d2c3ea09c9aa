"""impulsea: a time-domain panel code for ships and offshore bodies in waves."""

from common.version import __version__

__all__ = ["__version__"]
