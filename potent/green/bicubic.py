"""Tables of four functions of two variables, held as one bicubic polynomial for each cell.

A cell is 64 single-precision numbers ordered (power of u, power of v, function), with u and v
running from 0 to 1 across it. One vector instruction then works on all four functions at once.
"""

import math
from typing import Any

import numpy as np

from impulsea_common.compiling import intrinsic
from impulsea_common.green.elementary import aligned_zeros
from impulsea_common.units import Array

CELL_SIZE = 64
# Chebyshev nodes, which nearly minimise a cubic's largest error.
NODES = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2
POWERS_FROM_NODES = np.linalg.inv(np.vander(NODES, increasing=True))


def node_positions(cell_count: int) -> Array:
    """Where to sample a function, in cell widths."""
    return (np.arange(cell_count)[:, None] + NODES).ravel()


def aligned_cells(*shape: int, size: int = CELL_SIZE) -> Array:
    """Room for cells that start on cache lines."""
    return aligned_zeros(math.prod(shape) * size, np.float32).reshape(*shape, size)


def cell_evaluator(order: int, functions: int) -> Any:
    """For cells of `order` powers each way. numba's own loops would take the functions singly."""

    def evaluate(_context: Any, cells: Any, cell: Any, u: Any, v: Any, out: Any, at: Any) -> Any:
        """out[at : at + functions] = the functions."""
        from llvmlite import ir
        from numba import types

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            def address(position: int, offset: Any, lanes: int) -> Any:
                array = context.make_array(signature.args[position])
                data = array(context, builder, arguments[position]).data
                vector = ir.VectorType(ir.FloatType(), lanes)
                return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())

            def pick(vector: Any, lanes: list[int]) -> Any:
                mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
                return builder.shuffle_vector(vector, vector, mask)

            def horner(terms: list[Any], variable: Any) -> Any:
                first_lane = ir.Constant(ir.IntType(32), 0)
                spread = builder.insert_element(terms[0], variable, first_lane)
                spread = pick(spread, [0] * terms[0].type.count)
                total = terms[-1]
                for term in terms[-2::-1]:
                    total = builder.fadd(
                        builder.fmul(total, spread, flags=["fast"]), term, flags=["fast"]
                    )
                return total

            whole, row = arguments[1].type, order * functions
            start = builder.mul(arguments[1], whole(order * row))
            first = [builder.add(start, whole(power * row)) for power in range(order)]
            in_v = horner(
                [builder.load(address(0, offset, row), align=4) for offset in first],
                arguments[2],
            )
            terms = [pick(in_v, list(range(at, at + functions))) for at in range(0, row, functions)]
            builder.store(horner(terms, arguments[3]), address(4, arguments[5], functions), align=4)
            return context.get_dummy_value()

        return types.void(
            cells, types.intp, types.float32, types.float32, out, types.intp
        ), generate

    return intrinsic(evaluate)


evaluate_cell = cell_evaluator(4, 4)
