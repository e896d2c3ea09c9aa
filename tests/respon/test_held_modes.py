"""A mode that the loading holds acts as one that was never solved, but keeps its coefficients."""

import numpy as np
import pytest

import impulsea
from impulsea_common.decks.body_properties import read_body_properties
from verify.decks import error

MESH = impulsea.generate_mesh("box", length=30, beam=10, draft=3, panels=(6, 2, 2))
SHAPE = {"centre_of_gravity": -1.0, "radii_of_gyration": (0, 8, 0)}
HELD = impulsea.Loading(**SHAPE, held_modes=["surge", "sway", "roll", "yaw"])


@pytest.fixture(scope="module")
def whole():
    return impulsea.solve(MESH, headings=150)


def test_every_motion_is_that_of_a_run_without_those_modes(whole):
    pairs = (
        (whole, HELD),
        (impulsea.solve(MESH, headings=150, modes=["heave", "pitch"]), impulsea.Loading(**SHAPE)),
    )
    wave, sea = impulsea.RegularWave(1.0, 7.0), impulsea.SeaState(2, 9)
    for name, ask in {
        "rao": lambda model, loading: model.responses([0.5, 1.0], loading),
        "natural_period": lambda model, loading: model.responses([0.5], loading),
        "significant_motion": lambda model, loading: model.statistics(sea, loading),
        "displacement": lambda model, loading: model.simulate(wave, loading, duration=30),
    }.items():
        found, expected = (ask(*pair)[name].values for pair in pairs)
        assert error(found, expected) < 2e-3, name
    assert np.diag(whole.responses([0.5], HELD)["added_mass"].values[0]).all()


def test_what_cannot_be_held_is_refused(whole, tmp_path):
    every = ["surge", "sway", "heave", "roll", "pitch", "yaw"]
    with pytest.raises(impulsea.InputError, match="held_modes holds every solved mode"):
        whole.responses([0.5], impulsea.Loading(held_modes=every))
    with pytest.raises(impulsea.InputError, match="held_modes: there is no mode 'drift'"):
        whole.responses([0.5], impulsea.Loading(held_modes=["drift"]))
    path = tmp_path / "run.bpf"
    for text in ("7", "0", "1.5", "surge", ""):
        path.write_text(f"title\n0 0 0 0\n9*1\nHELD_MODES = {text}\n")
        with pytest.raises(impulsea.InputError, match=r"line 4: HELD_MODES .* from 1 to 6"):
            read_body_properties(path, 1, 6)
    path.write_text("title\n0 0 0 0\n9*1\nHELD_MODES = 6,1, 2  on a pile\n")
    assert read_body_properties(path, 1, 6).held_modes == (1, 2, 6)
