"""Plots, the report and the statistics command."""

import os
import re
import shutil
import subprocess
from html import unescape

import numpy as np
import pytest

import impulsea.cli
import potent.cli
import respon.cli
from impulsea.commands.pictures import KINDS
from impulsea.decks import control_for
from impulsea.meshing.shapes import box, grid_panels
from impulsea.plots.curves import Plotter
from impulsea.plots.hulls import mesh_figure
from impulsea.plots.sources import load_sources
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales
from verify.decks import Deck, error

TITLE = "</title><script>document.title='run'</script><img src=x> $\\oops{$ & \"so\" on"
CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = Deck(
        box(20, 10, 4, 4, 3, 2),
        scales=Scales(20, 9.80665),
        modes=(3, 5),
        headings=(0, 60, 120, 180),
        bpf="0 0 0 -1\n3 0 0\n0 5 0\n0 0 5",
    ).write(tmp_path_factory.mktemp("run"))
    rcf = "t\n0 1 0 1 1 0 0 0 0\n1 0 1 2 0 0 0 0 0\n0.1 2\nrun.bpf\nsea.iwf\n"
    (folder / "run.rcf").write_text(rcf)
    for path in (folder / name for name in ("run.pcf", "run.rcf", "run.bpf", "body.gdf")):
        path.write_text(TITLE + "\n" + path.read_text().partition("\n")[2])
    sea = ["waves", "pm", "--hs=1", "--tp=9", "--duration=60", "-o", str(folder / "sea.iwf")]
    assert impulsea.cli.main(sea) == potent.cli.main([str(folder)]) == 0
    assert respon.cli.main([str(folder)]) == 0
    return folder


@pytest.mark.parametrize("kind", KINDS)
def test_each_plot_is_drawn(run, kind, tmp_path, command):
    command("impulsea", "plot", kind, run, "-o", tmp_path / "plot.png")
    assert (tmp_path / "plot.png").stat().st_size > 15_000


@pytest.mark.parametrize(("kind", "suffix"), [("coefficients", 1), ("forces", 3), ("raos", 4)])
def test_overlays_of_one_run_fall_on_each_other(run, kind, suffix):
    sources = load_sources([run, run / "respon.nc", run / f"ifoptn.{suffix}"])
    first, *others = getattr(Plotter(sources, ["pitch"], [120]), kind)().axes[0].lines
    assert len(others) == 2
    assert all(error(line.get_xydata(), first.get_xydata()) < 1e-5 for line in others)


def test_a_reversed_panel_is_drawn_in_red(tmp_path):
    mesh = box(20, 10, 4, 4, 3, 2)
    mesh[5] = mesh[5, ::-1]
    figure = mesh_figure(control_for(Deck(mesh).write(tmp_path)))
    colours = figure.axes[0].collections[0].get_facecolor()
    assert np.sum((colours[:, 0] > 0.8) & (colours[:, 1] < 0.2)) == 4


def lines_of(plot):
    return {
        each.get_label(): np.array(each.get_segments())
        for each in plot.collections
        if hasattr(each, "get_segments")
    }


def test_the_lines_plan_is_cut_from_the_whole_hull_where_it_floats(tmp_path):
    """A V-shaped hull that widens forward, with topsides, and open at its ends."""
    x, z = np.linspace(-10, 10, 11)[:, None], np.linspace(3, 0, 7)
    deck = Deck(grid_panels(x, z * (1 + x / 20), z), Symmetry(y=True), placement="0 0 -2 0")
    body, profile, plan = mesh_figure(control_for(deck.write(tmp_path))).axes[2:]
    aft, fore = lines_of(body).values()
    assert aft[..., 0].min() == pytest.approx(-3, abs=1e-3) and aft[..., 0].max() <= 0
    assert fore[..., 0].min() >= 0 and fore.max(axis=(0, 1)) == pytest.approx([4.35, 1], abs=1e-3)
    x, z = lines_of(profile)["y = 1"].T
    assert np.allclose((z + 2) * (1 + x / 20), 1, atol=1e-3)
    x, y = lines_of(plan)["still water"].T
    assert np.allclose(y, 2 + x / 10, atol=1e-3) and np.ptp(x) == 20
    assert all(plot.get_aspect() == 1 for plot in (body, profile, plan))


def test_bodies_that_differ_side_to_side_are_drawn_whole(tmp_path):
    deck = Deck(
        box(20, 10, 4, 4, 3, 2),
        bodies=2,
        placement="0 -20 0 0\n0 -1\n1 1 1 1 1 1\nbody.gdf\n0 20 0 90",
    )
    body, _, plan = mesh_figure(control_for(deck.write(tmp_path))).axes[2:]
    y = lines_of(plan)["still water"][..., 1]
    assert (y.min(), y.max()) == pytest.approx((-25, 30))
    assert lines_of(body)["fore body"][..., 0].min() == pytest.approx(-25)


def test_what_cannot_be_drawn_is_named(run, tmp_path, command):
    plot = ("impulsea", "plot", "-o", tmp_path / "a.png", "raos", run)
    assert "no mode 'bounce'" in command(*plot, "--modes", "bounce", status=2)
    assert "not solved" in command(*plot, "--headings", 45, status=2)


@pytest.fixture(scope="module")
def report(run):
    assert impulsea.cli.main(["report", str(run)]) == 0
    return run / "report.html"


def test_the_report_stands_alone_and_keeps_text_as_text(report):
    page = report.read_text("utf-8")
    assert "<script" not in page and TITLE in unescape(page)
    assert "http" not in re.sub(r'base64,[^"]*', "", page)
    assert page.count("<img") == page.count('src="data:image/') > 5
    assert "Trusted band for" in page and "<td>800.0</td>" in page


def test_the_report_has_the_clients_pages_first_and_the_kernels_last(report):
    page = report.read_text("utf-8")
    chapters = [title.partition(". ")[2] for title in re.findall(r"<h2[^>]*>(.*?)</h2>", page)]
    assert chapters[:3] == [
        "Summary",
        "How far the results can be trusted",
        "Motions in regular waves",
    ]
    assert "Simulations" in chapters and chapters[-1] == "Impulse responses"
    for_client, appendices = page.split('id="appendix1"')
    assert "<th>Roll</th><td>\N{EN DASH}</td><td>held</td>" in for_client
    assert "MAXFRQ" not in for_client and "Some curves go on to shorter waves" in for_client
    assert "MAXFRQ is above" in appendices


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH, or named in CHROMIUM")
def test_a_browser_shows_the_title_as_text(report, tmp_path):
    quiet = "headless disable-gpu no-first-run disable-background-networking disable-sync"
    flags = [f"--{flag}" for flag in f"{quiet} disable-component-update disable-quic".split()]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    arguments = [CHROMIUM, *flags, f"--user-data-dir={tmp_path}", "--dump-dom", report.as_uri()]
    page = subprocess.run(arguments, capture_output=True, text=True, timeout=120, check=True).stdout
    for tag in ("title", "h1"):
        assert unescape(page.split(f"<{tag}>")[1].split(f"</{tag}>")[0]) == TITLE
    assert "<script" not in page and page.count("<img") == report.read_text("utf-8").count("<img")


def test_the_statistics_command_prints_what_the_api_gives(run, command):
    printed = command("impulsea", "statistics", run, "--hs", 2, "--tp", 10, "--point", 5, 0, 0)
    loading = impulsea.Loading(centre_of_gravity=-1, radii_of_gyration=(3, 24**0.5, 5))
    found = impulsea.load_model(run).statistics(impulsea.SeaState(2, 10), loading)
    assert f"{np.degrees(found['significant_motion'].values[3, 4]):.4g}" in printed
    assert f"added resistance: {found['added_resistance'].values[3]:.4g} N" in printed
