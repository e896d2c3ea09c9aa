"""From a CAD file or a table of offsets to a finished run."""

import math
import shlex
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import impulsea
from impulsea_common.p2r import read_p2r
from verify.decks import Deck, take_in
from verify.hull_forms import HullForm, quartered, write_stl
from verify.ships import particulars, under_water

FORM = HullForm(bulb=0.2)


@pytest.fixture
def stl(tmp_path):
    """In millimetres, with z from the keel."""
    return write_stl(tmp_path / "my hull.stl", 1000 * (FORM.facets() + np.array([0, 0, 6])))


def volume_of(path):
    intake = take_in(path)
    assert not intake.findings.warnings
    return particulars(intake.accepted())[0]


VOLUME = particulars(under_water(impulsea.Mesh(FORM.facets())))[0]


def test_a_deck_runs_from_the_surface_as_it_was_saved(stl, tmp_path, command):
    keys = "MESH_SCALE = 0.001\nMESH_DRAFT = 4\nPANELS = 200"
    deck = Deck(f'"{stl.name}"', modes=(3,), placement="0 0 -2 0", keys=keys)
    command("potent", deck.write(tmp_path))
    command("respon", tmp_path)
    hull = read_p2r(tmp_path / "TIMIT.P2R").setting.hull
    assert len(hull.panels) == pytest.approx(200, rel=0.1) and hull.origin_height == -2
    assert float(impulsea.load_results(tmp_path)["volume"].values[0]) == pytest.approx(
        VOLUME, 0.003
    )
    for more, message in (("\nNPDIPOLE = 3", "NPDIPOLE"), ("\nPANELS(1) = 7", "give a whole")):
        replace(deck, keys=keys + more).write(tmp_path)
        assert message in command("potent", tmp_path, status=2)


@pytest.mark.parametrize("splits", [0, 2])
def test_a_dense_surface_is_answered_with_a_command_that_works(
    stl, tmp_path, command, monkeypatch, splits
):
    monkeypatch.chdir(tmp_path)
    facets = impulsea.load_mesh(stl).vertices[:, :3]
    write_stl(stl, quartered(quartered(facets)) if splits else facets)
    framing = ("--scale", 0.001, "--draft", 6)
    printed = command("impulsea", "check", stl.name, *framing, status=2 if splits else 0)
    (advice,) = [part for part in printed.split("`") if part.startswith("impulsea mesh repanel")]
    command(*shlex.split(advice))
    assert volume_of(tmp_path / shlex.split(advice)[-1]) == pytest.approx(VOLUME, rel=0.003)


def table_of(tmp_path, stations):
    rows = [f"{x},{y},{z}" for x, points in stations for y, z in points]
    (tmp_path / "t.csv").write_text("\n".join(["x,y,z", *rows]))
    return tmp_path / "t.csv"


def bulbous_stations(count):
    """A Wigley hull, an ellipsoid as its bulb, and the greatest half-breadth at each height."""
    z = np.linspace(0, 9, 46)
    for x in np.linspace(-50, 55, count):
        hull = 8 * max(1 - (x / 50) ** 2, 0) * (1 - np.maximum(1 - z / 6, 0) ** 2)
        bulb = 2 * np.sqrt(np.maximum(1 - ((x - 45) / 10.1) ** 2 - ((z - 2.5) / 2.2) ** 2, 0))
        yield x, np.column_stack([np.maximum(hull, bulb), z])


@settings(max_examples=6, phases=[Phase.generate])
@given(st.integers(30, 90), st.integers(20, 70), st.integers(5, 12), st.floats(3, 8))
def test_any_table_at_any_count_passes_the_checks(tmp_path_factory, count, along, girth, draft):
    from scipy.integrate import simpson

    folder, stations = tmp_path_factory.mktemp("offsets"), list(bulbous_stations(count))
    table = table_of(folder, stations)
    impulsea.generate_mesh("offsets", table=table, draft=draft, panels=(along, girth)).save(
        folder / "m.gdf"
    )
    z = np.linspace(0, draft, 201)
    areas = [2 * simpson(np.interp(z, *points.T[::-1]), x=z) for _, points in stations]
    wanted = simpson(areas, x=[x for x, _ in stations])
    assert volume_of(folder / "m.gdf") == pytest.approx(wanted, rel=0.005)


def test_a_raked_stem_and_a_chine_are_lofted(tmp_path, command):
    section = [(0, 0), (2, 1), (2, 3)]
    table = table_of(tmp_path, [(0, section), (10, section), (12, [(0, 1)]), (14, [(0, 3)])])
    command(
        "impulsea",
        "mesh",
        "repanel",
        table,
        "--draft",
        2,
        "--panels",
        500,
        "-o",
        tmp_path / "m.gdf",
    )
    hull = take_in(tmp_path / "m.gdf").accepted()
    assert hull.waterline.starts[:, 0].max() == pytest.approx(13, abs=0.1)
    prism = hull.panels.where(np.abs(hull.panels.centroids[:, 0] - 5) < 4)
    slopes = np.abs(prism.normals[:, 2])
    assert np.minimum(slopes, np.abs(slopes - 2 / math.sqrt(5))).max() < 0.02


def test_a_demihulls_offsets_make_the_catamaran(reference, tmp_path, command):
    table = reference / "ships" / "delft372" / "offsets.csv"
    framing = ("--draft", 0.15, "--origin", 0, -0.35, "--mirror", "y")
    command("impulsea", "mesh", "repanel", table, *framing, "-o", tmp_path / "m.gdf")
    assert volume_of(tmp_path / "m.gdf") == pytest.approx(0.08707, rel=0.01)


def test_the_kcs_offsets_give_her_volume(reference, tmp_path, command):
    table = reference.parent / "faults" / "offsets-crossed" / "kcs.csv"
    arguments = ("--draft", 10.8, "--panels", 70, 10, "-o", tmp_path / "m.gdf")
    command("impulsea", "mesh", "offsets", table, *arguments)
    assert volume_of(tmp_path / "m.gdf") == pytest.approx(52000, rel=0.001)
