"""Laws that every result in the list must keep. A new result is held to them with no edit here.

The references are identities: the same ship in the same sea, described in another way.
"""

import re
from functools import cache, reduce
from itertools import product

import numpy as np
import pytest
from scipy.linalg import block_diag

from impulsea_common.units import direction
from respon.results import sectional
from respon.results.catalogue import GROUPS
from tests.respon.views import GRAVITY, LENGTH, Method, View, by_api

METHODS = [Method(surface, speed) for surface in ("green", "panels") for speed in (0.0, 6.0)]
# Two ships joined by a spring, of which the first bends.
PAIR = Method("panels", 6.0, bodies=2, bends=True)
FOOT, SLUG, MODEL, BEAM = 0.3048, 14.5939, 1 / 36, 7.0
IN_FEET = View(ulen=FOOT, lengths=1 / FOOT, masses=1 / SLUG)
RIGID = ["surge", "sway", "heave", "roll", "pitch", "yaw"]
# These have no sign.
STATISTICS = ("significant", "maximum", "period_of")
# Of mass, length and time.
POWERS = {"kg": (1, 0, 0), "m": (0, 1, 0), "s": (0, 0, 1), "N": (1, 1, -2), "Pa": (1, -1, -2)}
# Of each result's peak. The solutions are held in single precision.
ROUNDING = 1e-3


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    @cache
    def results(method, view):
        view.write(folder := tmp_path_factory.mktemp("view"), method)
        return view.results(folder)

    # The laws hold on any grid of frequencies, and coarse ones take half the time.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("respon.seas.transfer._FREQUENCIES", 16)
        for name in ("_DRIFT_FREQUENCIES", "_FAR_FIELD_FREQUENCIES"):
            patch.setattr(f"respon.seas.resistance.{name}", 16)
        # These nodes crowd where the origin moves most, so there must be enough to interpolate.
        patch.setattr("respon.drift.slow_forces._NODES", 20)
        patch.setattr("respon.seas.slow_motion._DIFFERENCES", 6)
        patch.setattr("respon.seas.slow_motion._RESPONSES", 100)
        # With 250, interpolating the waves' phase would put a simulation out by 2 %.
        patch.setattr("respon.simulation.seaway._MOST_SAMPLES", 600)
        yield results


def each_result(found):
    for group, results in found.items():
        yield from ((group, r, results[r.name]) for r in group.results if r.name in results)


def mode_axes(variable):
    return [i for i, name in enumerate(variable.axes) if name.endswith("mode")]


def bare(labels):
    """Without the names of their bodies."""
    return [str(label).rpartition("_")[2] for label in labels]


def rotations(variable, result, length):
    """`length` to the power that each element's rotations add."""
    arms = dict(zip(mode_axes(variable), result.dimension.arms, strict=True))
    factors = (
        length ** (arms[i] * np.isin(bare(labels), RIGID[3:])) if i in arms else np.ones(1)
        for i, labels in enumerate(variable.axes.values())
    )
    return reduce(np.multiply.outer, factors, 1.0)


def factor(units, view):
    total = 1.0
    for word in units.split():
        name = word.rstrip("-.0123456789")
        own = np.prod(np.power([view.masses, view.lengths, view.times], POWERS.get(name, 0)))
        total *= own ** float(word.removeprefix(name) or 1)
    return total


def gap(found, expected, results, result):
    """Over the peak, with rotations made comparable to translations by the ship's beam."""
    if np.shape(found) != np.shape(expected):
        return np.inf
    if result.name.startswith(("wetness", "emergence", "slamming")):
        # In this small sea their exponents are -10 to -30, and magnify an error as many times.
        found, expected = found**0.1, expected**0.1
    weights = rotations(results[result.name], result, 1 / BEAM)
    # The tail is fitted to the last few per cent of its kernel, and shares that one's rounding.
    whole = results["radiation_kernel"].values if result.name == "fitted_tail" else expected
    return np.abs((found - expected) * weights).max() / (np.abs(whole * weights).max() or 1)


def assert_within(gaps, tolerance):
    apart = [f"{name} by {size:.2g}" for name, size in gaps.items() if not size < tolerance]
    assert not apart, ", ".join(apart)


def test_the_cases_reach_every_result(solved):
    reached = {(g, r.name) for m in METHODS for g, r, _ in each_result(solved(m, View()))}
    assert [r.name for g in GROUPS for r in g.results if (g, r.name) not in reached] == []


SCALED = {
    "another ULEN": View(ulen=7.0),
    "a model in fresh water": View(
        ulen=LENGTH / 3, lengths=MODEL, times=MODEL**0.5, masses=MODEL**3 * 1000 / 1025
    ),
    "in feet and slugs": IN_FEET,
}


# The model changes ULEN and all three units at once, which is enough for the pair.
@pytest.mark.parametrize(
    ("method", "scaled"), [*product(METHODS, SCALED), (PAIR, "a model in fresh water")], ids=str
)
def test_each_follows_its_declared_dimension(solved, method, scaled):
    """ULEN differs from the ship's length in each, so no internal number is as it was."""
    view = SCALED[scaled]
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    for group, result, expected in each_result(plain):
        if result.name.startswith("sickness") and view.times != 1:
            # People keep their own sense of time aboard a model.
            continue
        found = other[group][result.name]
        unit = factor(result.dimension.units, view) * rotations(expected, result, view.lengths)
        gaps[result.name] = gap(found.values / unit, expected.values, plain[group], result)
        for name, labels in expected.axes.items():
            if labels.dtype.kind == "f":
                scaled = labels * factor(plain[group][name].units, view)
                assert found.axes[name] == pytest.approx(scaled, rel=1e-4), name
        assert expected.units == result.dimension.units
        if view == IN_FEET:
            assert not re.search(r"\b(m\d?|kg|N|Pa)\b", found.units), result.name
    assert_within(gaps, ROUNDING)


@pytest.mark.parametrize("method", [*METHODS, PAIR], ids=str)
def test_each_is_the_same_by_deck_and_by_api(solved, method, tmp_path):
    by_deck, sets, gaps = solved(method, View()), by_api(method, tmp_path), {}
    for group, result, expected in each_result(by_deck):
        holders = [each for each in sets if group.name in each and result.name in each]
        assert holders, f"the API does not give {result.name}"
        found = holders[0][result.name]
        assert (list(found.axes), found.units) == (list(expected.axes), expected.units)
        gaps[result.name] = gap(found.values, expected.values, by_deck[group], result)
    assert_within(gaps, ROUNDING)


WITH_THE_ATTITUDE = (
    *("sinkage", "trim", "clearance", "least_air_gap", "simulated_air_gap"),
    *(
        f"{of}_{kind}"
        for of in ("wetness", "emergence", "slamming")
        for kind in ("rate", "probability")
    ),
)
# These are not components in the body's axes, so each has a rule of its own.
POSITIONS = ("centre_of_buoyancy", "centre_of_gravity", "panel_centroid", "listed_panel_centroid")
# With several bodies these are in the earth's axes, and about its origin.
OF_ALL_BODIES = (
    *("panel_centroid", "listed_panel_centroid", "momentum_drift"),
    *(f"{kind}velocity_{axis}" for kind in ("", "simulated_") for axis in "xyz"),
)
# The wave at the origin, which for several bodies is the earth's, and the kernels that go with it.
AT_THE_ORIGIN = (
    "elevation",
    *(f"{by}{of}_kernel" for by in ("", "haskind_") for of in ("excitation", "scattering")),
)
# Turning the axes makes other cuts. test_sectional_loads.py turns and moves these.
AT_CUTS = sectional.GROUPS
# A quarter turn makes a length a beam, and a roll a pitch.
ACROSS = {
    f"{of}_{first}": f"{of}_{second}"
    for of in ("wetted", "waterline")
    for first, second in (("length", "beam"), ("beam", "length"))
}


def between_modes(rigid, labels):
    """Each body's modes change among themselves, and a generalized mode stays as it is."""
    whole = block_diag(rigid, 1.0)
    rows = [RIGID.index(name) if name in RIGID else 6 for name in bare(labels)]
    owners = np.array([label.rpartition("_")[0] for label in labels])
    return whole[np.ix_(rows, rows)] * (owners == owners[:, None])


def in_view(results, result, view):
    """What the plain view's result must become in other axes of the body."""
    variable, name = results[result.name], result.name
    values, sizes_only = variable.values, name.startswith(STATISTICS)
    of_all = name in OF_ALL_BODIES and len(results["volume"].values) > 1
    if name in ACROSS:
        return results[ACROSS[name]].values if view.turn % 180 else values
    if name == "metacentric_height":
        return values[:, ::-1] if view.turn % 180 else values
    if name == "natural_period":
        turned = np.abs(block_diag(view.axes, view.axes))
        return between_modes(turned, variable.axes["mode"]) @ values
    if name == "field_position":
        return values + view.place
    if name in POSITIONS:
        return values + view.place if of_all else view.local(values)
    if of_all:
        view = View(origin=tuple(np.negative(view.place)), place=view.place)
    if name[-2:] in ("_x", "_y", "_z"):
        parts = np.stack([results[f"{name[:-1]}{axis}"].values for axis in "xyz"], axis=-1)
        values = parts @ view.axes["xyz".index(name[-1])]
    if "axis" in variable.axes:
        values = values @ (np.abs(view.axes) if sizes_only else view.axes).T
    for axis, arm in zip(mode_axes(variable), result.dimension.arms, strict=True):
        rigid = view.motions.T if arm > 0 else np.linalg.inv(view.motions)
        change = between_modes(rigid, list(variable.axes.values())[axis])
        change = np.abs(change) if sizes_only else change
        values = np.moveaxis(np.tensordot(change, values, (1, axis)), 0, axis)
    if np.iscomplexobj(values):
        (headings,) = (own for key, own in variable.axes.items() if key.endswith("heading"))
        distances = np.array([direction(heading) @ view.place for heading in headings])
        phases = np.outer(distances, variable.axes["frequency"] ** 2 / GRAVITY)
        values = np.einsum("hw...,hw->hw...", values, np.exp(-1j * phases))
        if "second_frequency" in variable.axes:
            values = np.einsum("hvw...,hw->hvw...", values, np.exp(1j * phases))
    return values


@pytest.mark.parametrize("method", [*METHODS, PAIR], ids=str)
def test_each_turns_with_the_bodys_axes_and_keeps_its_phase_to_the_earth(solved, method):
    # The pair goes nearly along the crests, so that the same waves reach it within the record.
    view = View(
        turn=-90.0, place=(130.0, -40.0, 0.0) if method.bodies == 1 else (150.0, 195.0, 0.0)
    )
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    # potent finds the running attitude only of a body whose x axis lies along its course.
    others = ("elevation",) if method.bodies > 1 else WITH_THE_ATTITUDE
    for group, result, _ in each_result(plain):
        if result.name not in others and group not in AT_CUTS:
            found, expected = other[group][result.name].values, in_view(plain[group], result, view)
            gaps[result.name] = gap(found, expected, plain[group], result)
    # Rolling and then pitching leaves a second-order yaw, which turns round when the two swap.
    assert_within(
        {n: gaps.pop(n) for n in ("drift_force", "significant_slow_motion") if n in gaps}, 0.01
    )
    assert_within(gaps, ROUNDING)


DRIFTS = ("pressure_drift", "drift_force", "mean_drift_force", "mean_offset")


def with_any_origin(result, variable):
    """Of a result that is defined by the origin, the modes that are the same for any."""
    if not result.name.startswith((*STATISTICS, *DRIFTS)) or not mode_axes(variable):
        return True
    modes = bare(list(variable.axes.values())[-1])
    # The rest of the drift is for a body whose origin keeps its mean place, as no other point does.
    if result.name in DRIFTS:
        return np.isin(modes, RIGID[:2])
    return ~np.isin(modes, RIGID[:3])


@pytest.mark.parametrize("method", [*METHODS, PAIR], ids=str)
def test_each_moves_to_another_origin_as_a_rigid_body_does(solved, method):
    """The records of waves are timed from the origin, so their ends are cut differently. That
    leaves up to 0.5 %, which falls as they are lengthened.
    """
    view = View(turn=180.0, origin=(9.0, 0.0, -1.0))
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    for group, result, variable in each_result(plain):
        if (method.bodies > 1 or result.name not in AT_THE_ORIGIN) and group not in AT_CUTS:
            found, expected = other[group][result.name].values, in_view(plain[group], result, view)
            kept = with_any_origin(result, variable)
            gaps[result.name] = gap(kept * found, kept * expected, plain[group], result)
    assert_within(gaps, 0.01)
