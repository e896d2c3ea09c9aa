import numpy as np
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

from impulsea import InputError, Results, Variable

AXES = {
    "heading": np.array([90.0, 180.0]),
    "frequency": np.array([0.5, 1.0, 1.5, 2.0]),
    "mode": np.array(["surge", "heave", "pitch"]),
}
# Each value spells its own position.
FORCE = Variable(np.tensordot([100, 10, 1], np.indices((2, 4, 3)), 1) + 1.0, AXES, "N m-1", "force")
OMEGA = Variable(AXES["frequency"], {"frequency": AXES["frequency"]}, "rad s-1")
PART = st.one_of(
    st.integers(-2, 1),
    st.slices(2),
    st.lists(st.integers(0, 1), min_size=1, max_size=3),
    st.none(),
)


@given(st.lists(PART, max_size=3), st.none() | st.integers(0, 3))
def test_indexing_is_numpys_and_the_labels_follow(parts, ellipsis):
    key = tuple(parts if ellipsis is None else [*parts[:ellipsis], ..., *parts[ellipsis:]])
    lists = [part for part in parts if isinstance(part, list)]
    if len({len(part) for part in lists} - {1}) > 1:
        return
    found = FORCE[key]
    assert np.array_equal(found, FORCE.values[key])
    assert isinstance(found, Variable) == (len(lists) < 2 and None not in parts)
    if isinstance(found, Variable):
        assert found.units == FORCE.units
        assert found.shape == tuple(map(len, found.axes.values()))
        for index in np.ndindex(found.shape):
            spelled = dict(zip(AXES, f"{found.values[index] - 1:03.0f}", strict=True))
            for (axis, labels), at in zip(found.axes.items(), index, strict=True):
                assert labels[at] == AXES[axis][int(spelled[axis])]


def test_a_list_apart_from_an_index_comes_first_as_in_numpy():
    assert list(FORCE[1, :, [2, 0]].axes) == ["mode", "frequency"]
    assert list(FORCE[:, 1, [2, 0]].axes) == ["heading", "mode"]


def test_labels_and_masks_choose():
    chosen = FORCE.sel(mode=["pitch", "surge"], frequency=OMEGA[1:3], heading=180)
    assert chosen.values.tolist() == [[113, 111], [123, 121]]
    assert FORCE[:, OMEGA > 1.2].axes["frequency"].tolist() == [1.5, 2]
    assert [f"{each:.1f}" for each in OMEGA] == ["0.5", "1.0", "1.5", "2.0"]
    assert (Variable(AXES["mode"]) == "heave").tolist() == [False, True, False]
    with pytest.raises(KeyError, match="use sel"):
        FORCE["heave"]


def test_variables_pair_by_name_as_in_xarray():
    def peer(variable):
        return xarray.DataArray(variable.values, variable.axes, list(variable.axes))

    turned = Variable(FORCE.values.T, dict(reversed(AXES.items())), "kg s-2")
    for formula in (
        lambda f, w, t: w**2 * f - 2j * f * w * w,
        lambda f, w, t: (1 - f) / w + 3 / w * t,
        lambda f, w, t: -f[0, 0] * w,
    ):
        found, expected = formula(FORCE, OMEGA, turned), formula(*map(peer, (FORCE, OMEGA, turned)))
        assert np.allclose(found, expected.transpose(*found.axes))


def test_units_follow():
    mass = Variable(np.array(3.0), {}, "kg")
    assert (2 * FORCE).units == "N m-1" and (FORCE / FORCE).units == "1"
    assert (FORCE / OMEGA).units == "N m-1 rad-1 s" and (1 / mass).units == "kg-1"
    assert (FORCE - mass * OMEGA**2).units == "N m-1"
    assert ((FORCE / mass) ** 0.5 - OMEGA).units == "N0.5 m-0.5 kg-0.5"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda: FORCE + OMEGA, "in N m-1 and the other in rad s-1"),
        (lambda: FORCE[:, 1:] - FORCE[:, :-1], "different labels on frequency"),
        (lambda: FORCE[0] * FORCE[..., 0], "do not fit"),
        (lambda: OMEGA * np.ones((2, 4)), "adds to the axes"),
    ],
)
def test_what_does_not_fit_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        formula()


def test_numpy_still_gives_plain_arrays():
    for found in (np.abs(FORCE), np.real(FORCE), np.angle(FORCE), np.ones(3) * FORCE):
        assert type(found) is np.ndarray
    assert np.max(FORCE) == 133 and np.array([OMEGA[0], OMEGA[1] * 1j]).tolist() == [0.5, 1j]
    results = Results({"force": FORCE, "one": FORCE[0, 0, 0]}, {})
    assert results.get("one") and OMEGA not in results.values()
