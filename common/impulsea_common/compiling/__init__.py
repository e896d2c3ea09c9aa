"""Kernels that numba compiles on their first use, and that later runs load without numba.

Importing numba and reading its cache take longer than a small run's whole solution. So a kernel is
compiled behind a plain C entry point, and its machine code is kept in a file. A kernel, an argument
or a platform that does not suit this goes through numba's own dispatcher and cache instead.
"""

from impulsea_common.compiling.kernel import cached_njit, inlined_njit, intrinsic

__all__ = ["cached_njit", "inlined_njit", "intrinsic"]
