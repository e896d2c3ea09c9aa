"""Where each solver's time goes, and how near each phase comes to this machine's limits."""

import timeit
from dataclasses import replace

import numpy as np

from benchmarks import at_speed, jobs
from benchmarks.page import seconds, size
from benchmarks.profiling import Limits, Phase, Profile
from benchmarks.size import sized
from impulsea_common.green.pulsating import evaluate, waves_at
from potent.green.function import bed_tables
from potent.job import run_potent
from verify.report import Section, percent


def _product(matrix, vectors):
    """Of a matrix with so many vectors."""
    parts = 4 if np.iscomplexobj(matrix) else 1
    return {"operations": 2 * parts * matrix.size * vectors, "bytes": matrix.nbytes}


def _vectors(values):
    return values.size // max(values.shape[-1], 1)


def _factoring(_, __, matrix, *___):
    return _product(matrix, len(matrix) / 3)


def _substitution(answer, factored, forcing):
    """A real matrix takes a complex forcing by a second call, which is the one counted."""
    if answer.dtype != factored._type:
        return {}
    return _product(np.broadcast_to(answer.dtype.type(), forcing.shape[-1:] * 2), _vectors(forcing))


def _real_substitution(answer, *_):
    square = np.broadcast_to(np.float32(), (len(answer), len(answer)))
    return _product(square, answer.size / len(answer))


def _skeleton(found, *_):
    """The Cholesky factor and the weights, in double precision."""
    rank = len(found)
    return {"operations": 2 * (3 * found.count * rank**2 + 8 / 3 * rank**3)}


def _condensing(_, skeleton, strengths):
    return {} if skeleton.weights is None else _product(skeleton.weights, _vectors(strengths))


def _through(_, values, matrix):
    return _product(matrix, _vectors(values))


def _convolution(_, piece, stack, known, first, target):
    vectors = _vectors(known[: max(0, len(target) - first - piece.lags.start)])
    work = _product(stack, vectors)
    if piece.weights is not None:
        work["operations"] += 2 * piece.weights.size * len(piece.rows) * vectors
    return work


def _step(_, reduced, __):
    return _product(reduced._feedback, reduced.memory.shape[1])


def _rankine(_, reflections, points, frames, *others):
    return {"values": len(reflections) * len(points) * len(frames), "bytes": others[-1].nbytes}


def _transient(_, __, points, sources, *others):
    return {"values": len(points) * sources.shape[1], "bytes": others[-1].nbytes}


def _pulsating(_, __, points, rules, *others):
    return {"values": len(points) * len(rules), "bytes": others[-1].nbytes}


def _near(*arguments):
    pairs, out = arguments[-2:]
    return {"values": len(pairs), "bytes": out.nbytes}


def _likeness(*arguments):
    return {"values": arguments[-1].size, "bytes": arguments[-1].nbytes}


def _cells(found, reflections, points, *_):
    return {"values": len(reflections) * found.size // 2, "bytes": found.nbytes}


def _transform(state, _, __, ___, transform, ____):
    work = _product(state.seen, transform.shape[1] * state.sums.shape[1])
    return work | {"bytes": 2 * state.seen.nbytes}


def _fields(fields, *_):
    return {"bytes": sum(values.nbytes for values in fields.values())}


def _written(_, path, *__):
    return {"bytes": path.stat().st_size}


_SKELETON_PRODUCTS = "Products with the skeleton and the sources"
SHARED = (
    Phase("Reading the deck and the mesh", "potent.setup.run:prepare_run"),
    Phase("Rankine integrals", "impulsea_common.green.rankine:assemble_rankine", _rankine),
    Phase("Writing the P2R file", "impulsea_common.p2r:write_p2r", _written),
)
BY_GREEN_FUNCTION = (
    *SHARED,
    Phase("Skeleton: inner products", "potent.green.wave_products:add_wave_products", _likeness),
    Phase("Skeleton: pivots and weights", "potent.core.skeleton:choose_skeleton", _skeleton),
    Phase("Choosing the lags", "potent.integrals.compression:compress"),
    Phase("Factoring", "potent.core.factoring:Factored.__init__", _factoring),
    Phase("Solving with the factors", "potent.core.factoring:Factored.solve", _substitution),
    Phase(_SKELETON_PRODUCTS, "potent.core.skeleton:Skeleton.condense", _condensing),
    Phase(_SKELETON_PRODUCTS, "potent.integrals.sampling:through", _through),
    Phase("Transient Green function", "potent.green.memory_kernel:assemble_memory", _transient),
    Phase("Convolution", "potent.core.schedule:Piece.add_effect", _convolution),
    Phase("Solving each step", "potent.transient.reduced:ReducedClass.solve_step", _step),
    Phase("Pulsating Green function", "potent.frequency.wave_kernel:add_waves", _pulsating),
    Phase("Pulsating, on near panels", "potent.frequency.wave_kernel:near_corrections", _near),
)
ON_PANELLED_SURFACE = (
    *SHARED,
    Phase("Laying the cells", "potent.rankine.cells:cells_round"),
    Phase("Laying the cells", "potent.rankine.stencils:stencils_on"),
    Phase("Panelling the running hull", "potent.rankine.running:running_setting"),
    Phase("Integrals on the cells", "potent.rankine.polygons:cell_influences", _cells),
    Phase("Factoring", "potent.core.banded_factors:BandedFactors.__init__", _factoring),
    Phase(
        "Solving with the factors",
        "potent.core.banded_factors:BandedFactors.solve",
        _real_substitution,
    ),
    Phase("The radiation's reduced bases", "potent.rankine.reduced:reduced_records"),
    Phase("The waves' forcings and shapes", "potent.rankine.diffraction:WaveMarch._forcings"),
    Phase("The waves' forcings and shapes", "potent.rankine.shapes:shapes_of"),
    Phase("The waves' transform", "potent.rankine.diffraction:WaveMarch._continued", _transform),
    Phase("Gathering the fields", "potent.rankine.fields:whole_fields", _fields),
)


def profile_of(deck, phases, limits, folder):
    profile = Profile(limits)
    with profile.watching(phases):
        run_potent(deck.write(folder))
    return profile.tallies


def _work_text(tally):
    if tally["values"]:
        each = 1e9 * tally["seconds"] / tally["values"]
        return f"{tally['values'] / 1e6:,.1f} million values, at {each:,.1f} ns"
    moved = size(tally["bytes"]) if tally["bytes"] else ""
    operations = f"{tally['operations'] / 1e9:,.1f} GFLOP" if tally["operations"] else ""
    return ", ".join(filter(None, (operations, moved)))


def _show(section, title, tallies):
    total = sum(tally["seconds"] for tally in tallies.values())
    rows = [
        [
            name,
            seconds(tally["seconds"]),
            _work_text(tally),
            percent(tally["least"] / tally["seconds"]) if tally["least"] else "",
        ]
        for name, tally in sorted(tallies.items(), key=lambda item: -item[1]["seconds"])
    ]
    section.say(f"{title}: {seconds(total)} in all.")
    section.table(["Phase", "Time", "Work", "Share of the limit"], rows)


def _over_a_sea_bed(section):
    setting = replace(jobs.HEMISPHERE, depth=2).prepare().setting

    def tabulating():
        tables = bed_tables(setting, 100.0)
        for step in range(500):
            tables.memory(0.2 * step)

    waves = waves_at(1.0, 1.0, 20.0, 1.0)
    pairs = np.random.default_rng(0).random((sized(1_000_000, 100), 3)) * [20, -1, -1]
    tables, values = (
        min(timeit.repeat(work, number=1, repeat=3))
        for work in (tabulating, lambda: evaluate(waves, pairs))
    )
    section.say(
        "In finite depth, Yang and others (2014) give 63 microseconds for one value of the "
        "pulsating Green function."
    )
    name = "One value and its gradient at random points, in microseconds"
    section.check(name, 1e6 * values / len(pairs), 0.63, "{:.2f}".format)
    section.check("The transient Green function's tables for 500 steps", tables, 5, seconds)


def phases(folder):
    section, limits = Section("Where the time goes"), Limits.measured()
    section.say(
        f"Here one thread multiplies matrices at {limits.flops / 1e9:.0f} GFLOP/s in single "
        f"precision and reads memory at {limits.bandwidth / 1e9:.0f} GB/s. Each job below is run "
        "once by `potent` on one thread, without its start-up, and times are the processor's. A "
        "phase's share of the limit is the least time that those two rates allow for its work, "
        "over the time that it takes. A matrix that stays in the cache can pass 100 %. The Green "
        "functions' own arithmetic is not counted, so their shares are only of the bytes that they "
        "write."
    )
    tanker = jobs.real_hull(jobs.TANKER, folder, -1, 2, jobs.FIFTY_EIGHT)
    by_frequency = jobs.by_frequency(tanker, *jobs.FIFTY_EIGHT)
    ship = at_speed.kcs_at_speed(folder, at_speed.HEADINGS)
    for title, deck, watched in (
        ("The tanker in time", tanker, BY_GREEN_FUNCTION),
        ("The tanker by frequency", by_frequency, BY_GREEN_FUNCTION),
        ("The KCS at speed, on the panelled surface", ship, ON_PANELLED_SURFACE),
    ):
        # This warms the caches.
        profile_of(deck, watched, limits, folder / "deck")
        _show(section, title, profile_of(deck, watched, limits, folder / "deck"))
    _over_a_sea_bed(section)
    return section
