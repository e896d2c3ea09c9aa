"""Programs that were written for the first release keep working."""

import inspect
import math
from operator import attrgetter

import numpy as np
import pytest

import impulsea

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
# Each function has the signature that its name was released with.
RELEASED = {
    "Loading": lambda *, centre_of_gravity=0.0, radii_of_gyration=(0.0, 0.0, 0.0), mass=None,
        damping=None, stiffness=None, quadratic_damping=None: ...,
    "Mesh": lambda vertices, *, symmetry="", length=1.0, gravity=9.80665, title="mesh": ...,
    "Mesh.from_patches": lambda patches, *, symmetry="", length=1.0, gravity=9.80665,
        title="mesh": ...,
    "Mesh.save": lambda self, path: ...,
    "Model": lambda solution: ...,
    "Model.save": lambda self, path: ...,
    "Model.impulse_responses": lambda self, *, density=1025.0: ...,
    "Model.responses": lambda self, frequencies=None, loading=None, *, drift=False,
        density=1025.0: ...,
    "Model.statistics": lambda self, sea, loading, *, points=None, density=1025.0: ...,
    "Model.simulate": lambda self, sea, loading, *, duration, heading=None, step=0.1, seed=1,
        density=1025.0: ...,
    "Results": lambda variables, attributes: ...,
    "Results.to_xarray": lambda self: ...,
    "Results.to_netcdf": lambda self, path: ...,
    "SeaState": lambda significant_height, peak_period, gamma=3.3: ...,
    "Variable": lambda values, axes=..., units="1", description="": ...,
    "Variable.sel": lambda self, **labels: ...,
    "generate_mesh": lambda shape, **options: ...,
    "load_mesh": lambda path: ...,
    "load_model": lambda path: ...,
    "load_results": lambda path: ...,
    "solve": lambda mesh, *, speed=0.0, depth=math.inf, headings=180.0, modes=MODES,
        position=(0.0, 0.0, 0.0), time_step=None, duration=None, memory=None, frequencies=None,
        panel_size=None, spline_order=None, dipoles=(): ...,
}  # fmt: skip
# These now default to None, and the last test shows that it stands for the released value.
CHOSEN_LATE = ("density", "step")


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_signature_is_only_added_to(name):
    assert name.split(".")[0] in impulsea.__all__
    now = dict(inspect.signature(attrgetter(name)(impulsea)).parameters)
    order = list(now)
    for place, old in enumerate(inspect.signature(RELEASED[name]).parameters.values()):
        new = now.pop(old.name)
        if old.kind != old.KEYWORD_ONLY:
            assert (new.kind, order[place]) == (old.kind, old.name)
        if old.default is ...:
            assert new.default is not new.empty
        elif old.default is not old.empty:
            assert new.default == old.default or (old.name in CHOSEN_LATE and new.default is None)
    assert [each.name for each in now.values() if each.default is each.empty] == []


def test_the_released_attributes_are_there():
    assert {"InputError", "RunError", "__version__"} <= set(impulsea.__all__)
    assert all(attrgetter("Mesh.vertices", "Mesh.symmetry", "Results.warnings")(impulsea))


def test_the_released_example_gives_the_released_figures():
    """The figures are that release's own output, so they guard only against a change."""
    mesh = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(24, 5, 4))
    buoy = impulsea.solve(mesh, depth=40, headings=[0])
    loading = impulsea.Loading(
        centre_of_gravity=-2,
        radii_of_gyration=(3, 3, 4),
        stiffness=[2e4, 2e4, 0, 0, 0, 1e5],
        damping=[1e4, 1e4, 0, 3e5, 3e5, 1e5],
    )
    results = buoy.responses(loading=loading)
    heave = abs(results["rao"].sel(heading=0, frequency=1.0, mode="heave"))
    assert heave.values == pytest.approx(1.4265, rel=0.01) and results.attributes["density"] == 1025
    kernel = buoy.impulse_responses()["radiation_kernel"]
    assert kernel.sel(mode="heave", radiating_mode="heave").units == "N m-1"

    sea = impulsea.SeaState(significant_height=2, peak_period=9)
    motions = buoy.statistics(sea, loading)["significant_motion"].sel(heading=0).values
    assert motions[::2] == pytest.approx([0.8378, 1.2611, 0.19685], rel=0.01)
    run = buoy.simulate(sea, loading, duration=600)
    assert np.std(run["displacement"], axis=0)[::2] == pytest.approx(
        [0.415, 0.6222, 0.09551], rel=0.01
    )
    assert run["simulation_time"].values[1] == pytest.approx(0.1)
