"""Laws that every result in the list must keep. A new result is held to them with no edit here.

The references are identities: the same ship in the same sea, described in another way.
"""

import re
from functools import cache, reduce

import numpy as np
import pytest

from impulsea_common.units import direction
from respon.results.catalogue import GROUPS
from tests.respon.views import GRAVITY, LENGTH, Method, View, by_api

METHODS = [Method(surface, speed) for surface in ("green", "panels") for speed in (0.0, 6.0)]
FOOT, SLUG, MODEL, BEAM = 0.3048, 14.5939, 1 / 36, 7.0
IN_FEET = View(ulen=FOOT, lengths=1 / FOOT, masses=1 / SLUG)
RIGID = ["surge", "sway", "heave", "roll", "pitch", "yaw"]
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
        for name in ("_FREQUENCIES", "_DRIFT_FREQUENCIES", "_FAR_FIELD_FREQUENCIES"):
            patch.setattr(f"respon.sea_statistics.{name}", 16)
        patch.setattr("respon.simulation.seaway._MOST_SAMPLES", 250)
        yield results


def each_result(found):
    for group, results in found.items():
        yield from ((group, r, results[r.name]) for r in group.results if r.name in results)


def mode_axes(variable):
    return [i for i, name in enumerate(variable.axes) if name.endswith("mode")]


def rotations(variable, result, length):
    """`length` to the power that each element's rotations add."""
    arms = dict(zip(mode_axes(variable), result.dimension.arms, strict=True))
    factors = (
        length ** (arms[i] * np.isin(labels.astype(str), RIGID[3:])) if i in arms else np.ones(1)
        for i, labels in enumerate(variable.axes.values())
    )
    return reduce(np.multiply.outer, factors, 1.0)


def factor(units, view):
    total = 1.0
    for word in units.split():
        name = word.rstrip("-0123456789")
        own = np.prod(np.power([view.masses, view.lengths, view.times], POWERS.get(name, 0)))
        total *= own ** int(word.removeprefix(name) or 1)
    return total


def gap(found, expected, results, result):
    """Over the peak, with rotations made comparable to translations by the ship's beam."""
    if np.shape(found) != np.shape(expected):
        return np.inf
    weights = rotations(results[result.name], result, 1 / BEAM)
    # The tail is fitted to the last few per cent of its kernel, and shares that one's rounding.
    whole = results["radiation_kernel"].values if result.name == "fitted_tail" else expected
    return np.abs((found - expected) * weights).max() / (np.abs(whole * weights).max() or 1)


def assert_within(gaps, tolerance):
    assert {name: f"{size:.2g}" for name, size in gaps.items() if not size < tolerance} == {}


def test_the_cases_reach_every_result(solved):
    reached = {(g, r.name) for m in METHODS for g, r, _ in each_result(solved(m, View()))}
    assert [r.name for g in GROUPS for r in g.results if (g, r.name) not in reached] == []


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize(
    "view",
    [
        View(ulen=7.0),
        View(ulen=LENGTH / 3, lengths=MODEL, times=MODEL**0.5, masses=MODEL**3 * 1000 / 1025),
        IN_FEET,
    ],
    ids=["another ULEN", "a model in fresh water", "in feet and slugs"],
)
def test_each_follows_its_declared_dimension(solved, method, view):
    """ULEN differs from the ship's length in each, so no internal number is as it was."""
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    for group, result, expected in each_result(plain):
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


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_each_is_the_same_by_deck_and_by_api(solved, method):
    by_deck, sets, gaps = solved(method, View()), by_api(method), {}
    for group, result, expected in each_result(by_deck):
        holders = [each for each in sets if group.name in each and result.name in each]
        assert holders, f"the API does not give {result.name}"
        found = holders[0][result.name]
        assert (list(found.axes), found.units) == (list(expected.axes), expected.units)
        gaps[result.name] = gap(found.values, expected.values, by_deck[group], result)
    assert_within(gaps, ROUNDING)


# These are not components in the body's axes, so each has a rule of its own.
POSITIONS = ("centre_of_buoyancy", "centre_of_gravity", "panel_centroid", "listed_panel_centroid")


def in_view(results, result, view):
    """What the plain view's result must become in other axes of the body."""
    variable, name = results[result.name], result.name
    values, sizes_only = variable.values, name.startswith("significant")
    if name in POSITIONS:
        return view.local(values)
    if name[-2:] in ("_x", "_y", "_z"):
        parts = np.stack([results[f"{name[:-1]}{axis}"].values for axis in "xyz"], axis=-1)
        values = parts @ view.axes["xyz".index(name[-1])]
    if "axis" in variable.axes:
        values = values @ (np.abs(view.axes) if sizes_only else view.axes).T
    for axis, arm in zip(mode_axes(variable), result.dimension.arms, strict=True):
        rows = [RIGID.index(label) for label in list(variable.axes.values())[axis]]
        change = (view.motions.T if arm > 0 else np.linalg.inv(view.motions))[np.ix_(rows, rows)]
        change = np.abs(change) if sizes_only else change
        values = np.moveaxis(np.tensordot(change, values, (1, axis)), 0, axis)
    if np.iscomplexobj(values):
        (headings,) = (own for key, own in variable.axes.items() if key.endswith("heading"))
        distances = np.array([direction(heading) @ view.place for heading in headings])
        phases = np.outer(distances, variable.axes["frequency"] ** 2 / GRAVITY)
        values = np.einsum("hw...,hw->hw...", values, np.exp(-1j * phases))
    return values


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_each_turns_with_the_bodys_axes_and_keeps_its_phase_to_the_earth(solved, method):
    view = View(turn=-90.0, place=(130.0, -40.0, 0.0))
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    for group, result, _ in each_result(plain):
        # potent finds the running attitude only of a body whose x axis lies along its course.
        if result.name not in ("sinkage", "trim"):
            found, expected = other[group][result.name].values, in_view(plain[group], result, view)
            gaps[result.name] = gap(found, expected, plain[group], result)
    assert_within(gaps, ROUNDING)


# Of results that are defined by the origin, the part that is the same for any, as an index.
_ROTATIONS = np.s_[..., 3:]
WITH_ANY_ORIGIN = {
    # The wave at the origin, and the kernels that are convolved with it.
    "elevation": None,
    **{f"{by}{of}_kernel": None for by in ("", "haskind_") for of in ("excitation", "scattering")},
    **{f"significant_{name}": _ROTATIONS for name in ("motion", "velocity", "acceleration")},
    # The rest is for a body whose origin keeps its mean place, which no other point does.
    "pressure_drift": np.s_[..., :2],
}


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_each_moves_to_another_origin_as_a_rigid_body_does(solved, method):
    """The records of waves are timed from the origin, so their ends are cut differently. That
    leaves up to 0.5 %, which falls as they are lengthened.
    """
    view = View(turn=180.0, origin=(9.0, 0.0, -1.0))
    plain, other, gaps = solved(method, View()), solved(method, view), {}
    for group, result, _ in each_result(plain):
        if (part := WITH_ANY_ORIGIN.get(result.name, ...)) is not None:
            found, expected = other[group][result.name].values, in_view(plain[group], result, view)
            kept = np.zeros(expected.shape)
            kept[part] = 1
            gaps[result.name] = gap(kept * found, kept * expected, plain[group], result)
    assert_within(gaps, 0.01)
