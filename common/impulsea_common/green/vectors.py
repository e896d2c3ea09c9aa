"""Three-vectors as tuples, for the compiled kernels, which must not allocate."""

from impulsea_common.compiling import inlined_njit

Vector = tuple[float, float, float]


@inlined_njit()
def dot(first: Vector, second: Vector) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@inlined_njit()
def cross(b: Vector, c: Vector) -> Vector:
    return b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]


@inlined_njit()
def minus(first: Vector, second: Vector) -> Vector:
    return first[0] - second[0], first[1] - second[1], first[2] - second[2]
