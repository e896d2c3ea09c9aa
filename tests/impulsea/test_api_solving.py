"""`solve` and the meshes do what a deck and `impulsea mesh` do, and name their arguments."""

import inspect
import re

import numpy as np
import pytest

import impulsea
from impulsea import Body, Model
from impulsea.api.wording import python_words
from impulsea_common.units import Scales
from potent.running import checkpoints
from verify.decks import DOUBLE_BODY, SOURCES, Deck, error

RHO, G = 1025, 9.80665
BOX = impulsea.generate_mesh("box", length=20, beam=10, draft=4, panels=(4, 2, 2))
HULL = impulsea.generate_mesh("wigley", length=20, panels=(8, 2))
QUICK = {"time_step": 0.2, "duration": 6, "wave_span": (-4, 6), "headings": [150]}
SHAPES = "def modes(x, y, z):\n    return [(0, 0, 1 + 0 * x), (z, 0, -x)]\n"
DECK_WORDS = r"--\w|\b(PCF|RCF|BPF|XBODY|HBOT|DELT|MAXTR|KSPLIN|NPDIPOLE|MEMORY|IPOT|ISOR|IVEL)\b"


def deck(mesh, **settings):
    common = {"scales": Scales(20, G), "times": "0.2 6 -4 6", "headings": (150,)}
    return Deck(np.array(mesh.vertices), **common | settings)


def gap(first, second):
    found, expected = (model.responses([0.6, 1.1]) for model in (first, second))
    return max(error(found[name], expected[name].values) for name in ("damping", "exciting_force"))


@pytest.mark.parametrize(
    ("arguments", "settings"),
    [
        ({"formulation": "source", "lid": "off"}, {"flags": SOURCES, "keys": "LID = off"}),
        ({"filter": "on", "compression": "off"}, {"keys": "FILTER = on\nCOMPRESSION = off"}),
        (
            {"speed": 3, "free_surface": "green"},
            {"speed": 3, "flags": SOURCES, "keys": DOUBLE_BODY},
        ),
        (
            {"speed": 3, "free_surface": "green", "formulation": "potential"}
            | {"basis_flow": "uniform", "velocities": True},
            {"speed": 3, "flags": "1 0 1 0"},
        ),
    ],
)
def test_each_choice_of_method_is_the_decks(arguments, settings):
    model = impulsea.solve(HULL, **QUICK, **arguments)
    assert gap(model, Model(deck(HULL, **settings).solve())) < 1e-4


def test_a_basis_flow_may_come_from_a_file(tmp_path, command):
    HULL.save(tmp_path / "hull.gdf")
    command("impulsea", "basis-flow", tmp_path / "hull.gdf", "-o", tmp_path / "hull.bff")
    read, made, uniform = (
        impulsea.solve(HULL, speed=3, free_surface="green", basis_flow=flow, **QUICK)
        for flow in (tmp_path / "hull.bff", "double-body", "uniform")
    )
    assert gap(read, made) < 1e-4 < 0.01 < gap(read, uniform)


def test_several_bodies_are_the_decks():
    bodies = [
        Body(BOX, position=(0, 12, 0), generalized_modes=1),
        Body(BOX, position=(3, -15, 0), turn=30, modes=["heave", "roll"]),
    ]
    model = impulsea.solve(bodies, modes=["sway", "heave"], **QUICK)
    placement = "0 12 0 0\n0 1\n0 1 1 0 0 0 1\nbody.gdf\n3 -15 0 30"
    assert gap(model, Model(deck(BOX, bodies=2, placement=placement, modes=(3, 4)).solve())) < 1e-4
    free = "body1_sway body1_heave body1_mode7 body2_heave body2_roll"
    assert model.responses(1.0)["radiating_mode"].values.tolist() == free.split()


@pytest.mark.parametrize("form", ["function", "shapes.py", "shapes.csv"])
def test_generalized_modes_that_copy_rigid_ones_have_their_forces(form, tmp_path):
    (tmp_path / "shapes.py").write_text(SHAPES)
    (tmp_path / "shapes.csv").write_text("x,vertical\n-10,1\n0,1\n10,1\n")
    given = (lambda x, y, z: [(0, 0, 1), (z, 0, -x)]) if form == "function" else tmp_path / form
    results = impulsea.solve(Body(BOX, generalized_modes=given), **QUICK).responses([0.8])
    rigid = ["heave"] if form == "shapes.csv" else ["heave", "pitch"]
    for own, like in zip(results["mode"][6:], rigid, strict=True):
        mass, force = results["added_mass"], results["exciting_force"]
        assert np.allclose(
            mass.sel(mode=own, radiating_mode=own), mass.sel(mode=like, radiating_mode=like), 0.01
        )
        assert np.allclose(force.sel(mode=own), force.sel(mode=like), 0.01)


def test_a_stopped_run_carries_on_from_its_checkpoint(tmp_path, monkeypatch, caplog):
    path, save = tmp_path / "box.checkpoint", checkpoints.Checkpoints._save

    def save_and_stop(self, path):
        save(self, path)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoints, "_interval", lambda _: 0)
        patch.setattr(checkpoints.Checkpoints, "_save", save_and_stop)
        impulsea.solve(BOX, checkpoint=path, **QUICK)
    with pytest.raises(impulsea.InputError, match=r"have changed.*remove this file"):
        impulsea.solve(BOX, checkpoint=path, depth=30, **QUICK)
    assert gap(impulsea.solve(BOX, checkpoint=path, **QUICK), impulsea.solve(BOX, **QUICK)) < 1e-6
    assert "carrying on" in caplog.text and not path.exists()


@pytest.mark.parametrize(
    ("shape", "options", "words"),
    [
        (
            "wigley",
            {"hull": "iv", "beam": 0.5, "symmetry": "y"},
            "--hull iv --beam 0.5 --symmetry y",
        ),
        ("spheroid", {"submergence": 3, "length": 5}, "--submergence 3 --length 5"),
        ("cylinder", {"no_bottom": True, "ulen": 2}, "--no-bottom --ulen 2"),
        ("box", {"gravity": 32.2, "panels": [4, 2, 1]}, "--gravity 32.2 --panels 4 2 1"),
    ],
)
def test_the_generators_are_the_commands(shape, options, words, tmp_path, command):
    command("impulsea", "mesh", shape, *words.split(), "-o", tmp_path / "command.gdf")
    impulsea.generate_mesh(shape, **options).save(tmp_path / "python.gdf")
    assert (tmp_path / "python.gdf").read_text() == (tmp_path / "command.gdf").read_text()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: impulsea.solve(BOX, depth=np.array([20.0, 30.0])), "depth has the shape"),
        (lambda: impulsea.solve(BOX, modes=None), "modes: there is no mode None"),
        (lambda: impulsea.solve(BOX, depth=2), "and depth is 2"),
        (lambda: impulsea.solve(BOX, depth=5, speed=8), "lower speed or deepen depth"),
        (lambda: impulsea.solve(BOX, duration=0.01), "duration = 0.01 s.*or time_step"),
        (lambda: impulsea.solve(BOX, memory="1MB"), "raise memory"),
        (lambda: impulsea.solve(BOX, dipoles=[99]), "dipoles names 99"),
        (lambda: impulsea.solve(BOX, spline_order=3), "set spline_order = 1"),
        (lambda: impulsea.solve(BOX, position=(0, 0, 9)), "the z of position"),
        (lambda: impulsea.solve(BOX, speed=3, formulation="source"), 'free_surface = "green"'),
        (lambda: impulsea.solve([BOX, BOX]), r"mesh\[1\]: bodies 1 and 2 overlap.*position"),
        (lambda: impulsea.solve([BOX, Body(BOX, turn="x")]), r"mesh\[1\]: turn"),
        (lambda: impulsea.solve([BOX], position=(1, 0, 0)), "give each Body its own"),
        (lambda: impulsea.solve(Body(BOX, generalized_modes=lambda x: 1)), "generalized_modes"),
        (lambda: impulsea.generate_mesh("box", panels=(3, 2, 1)), "^panels: ALONG = 3"),
        (lambda: impulsea.generate_mesh("box", radius=3), "no option radius; it takes length"),
        (lambda: BOX.save("box.stl"), "end its name with .gdf"),
        (lambda: BOX.save("no such folder/box.gdf"), "does not exist"),
    ],
)
def test_errors_name_the_argument_and_not_the_deck(call, message):
    with pytest.raises(impulsea.InputError, match=message) as raised:
        call()
    assert not re.search(DECK_WORDS, str(raised.value))


def test_rewording_leaves_the_users_own_names():
    kept = "runs/LID/U.gdf: 'DELT' and my-FILTER, or `impulsea mesh repanel U --panels 9`"
    assert python_words(f"{kept}; set LID = auto") == f'{kept}; set lid="auto"'


def keywords(function):
    return [p.name for p in inspect.signature(function).parameters.values() if p.default != p.empty]


@pytest.mark.parametrize("junk", [object(), {1: 2}, np.ones((2, 5)), [[1], [1, 2]], 1j, "\0"])
def test_no_argument_takes_junk(junk, tmp_path):
    BOX.save(path := tmp_path / "box.gdf")
    calls = {
        impulsea.solve: lambda **given: impulsea.solve(BOX, **given),
        Body: lambda **given: impulsea.solve(Body(BOX, **given)),
        impulsea.load_mesh: lambda **given: impulsea.load_mesh(path, **given),
        impulsea.Mesh: lambda **given: impulsea.Mesh(BOX.vertices, **given),
        BOX.repanel: BOX.repanel,
    }
    for function, call in calls.items():
        for name in set(keywords(function)) - {"title"}:
            with pytest.raises(impulsea.InputError, match=name):
                call(**{name: junk})
    for call in (impulsea.solve, impulsea.load_mesh, impulsea.generate_mesh, BOX.save):
        with pytest.raises(impulsea.InputError):
            call(junk)
