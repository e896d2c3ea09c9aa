"""The Green function against slow quadrature of its defining integrals."""

import numpy as np

from potent.green.bed_tables import BedTables
from potent.green.function import GreenFunction, evaluate
from potent.green.memory_kernel import BY_SOURCE_Z, BY_TIME, BY_X, BY_Z, VALUE
from verify.report import Section
from verify.slow_green import deep_memory, finite_memory


def envelope_error(ours, slow):
    """Rows are times within one short window, whose largest value stands for the envelope.

    Lengths are near 1. Where a derivative is far below the function, it is at the limit of the
    quadrature, and is judged by the function's envelope.
    """
    envelopes = np.abs(slow).max(axis=0)
    return float((np.abs(ours - slow) / np.maximum(envelopes, envelopes[0])).max())


def deep_error(mu, start):
    distance, times = np.sqrt(1 - mu**2), start + np.linspace(0, 1, 7) * min(2, 14 / max(start, 1))
    point, source = np.array([[distance, 0, -mu / 2]]), np.array([[0, 0, -mu / 2]])
    ours = [
        evaluate(GreenFunction().at(t), point, source)[[VALUE, BY_X, BY_Z, BY_TIME], 0, 0]
        for t in times
    ]
    return envelope_error(np.array(ours), np.array([deep_memory(distance, -mu, t) for t in times]))


def finite_error(bed, speed, offset, z, zeta, start):
    green = GreenFunction(np.array([speed, 0, 0]), bed=bed)
    point, source, times = (
        np.array([[offset, 0, z]]),
        np.array([[0, 0, zeta]]),
        start + np.linspace(0, 3, 7),
    )
    components = [VALUE, BY_X, BY_Z, BY_SOURCE_Z, BY_TIME]
    ours = np.array([evaluate(green.at(t), point, source)[components, 0, 0] for t in times])
    slow = np.array([finite_memory(offset + speed * t, z, zeta, bed.depth, t) for t in times])
    return envelope_error(ours, slow)


def study():
    section = Section("The Green function")
    section.say(
        "The memory part and its derivatives against Gauss quadrature of the defining integrals, "
        "at seeded random points. Each error is over the envelope at that time: the derivative's "
        "own, or the function's over the distance (in finite depth, over h) where that is larger."
    )
    random = np.random.default_rng(1)
    mus = [1.0, 0.001, *10 ** random.uniform(-3, 0, 150), *random.uniform(0, 1, 150)]
    starts = np.where(
        random.random(len(mus)) < 0.7,
        random.uniform(0, 16, len(mus)),
        random.uniform(16, 150, len(mus)),
    )
    worst = max(map(deep_error, mus, starts))
    section.check(
        "Deep water: R = 0 to 1000 depths, t sqrt(g/r') up to 150", worst, 1e-5, "{:.1e}".format
    )
    worst = 0.0
    for draft, speed in ((1.0, 0.0), (0.3, 0.0), (0.5, 0.5)):
        bed = BedTables(1.0, draft, 6.0, speed, 33.0)
        for _ in range(40):
            z, zeta = -draft * random.uniform(0.03, 1, 2)
            worst = max(
                worst,
                finite_error(
                    bed, speed, 6 * random.random() ** 2, z, zeta, 30 * random.random() ** 2
                ),
            )
    section.check(
        "Finite depth: down to the bed, R/h to 22, t sqrt(g/h) to 33", worst, 1e-4, "{:.1e}".format
    )
    return section
