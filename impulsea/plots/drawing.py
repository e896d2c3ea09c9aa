"""`impulsea plot`: from the command's options to a picture file."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from impulsea.commands.arguments import check_new
from impulsea.commands.framing import framing_of
from impulsea.decks import control_for, is_mesh
from impulsea.plots.curves import DRAWN_FROM, Plotter
from impulsea.plots.hulls import mesh_figure, pressure_figure
from impulsea.plots.sources import load_sources, run_results
from impulsea_common.console import log
from impulsea_common.decks.body_entries import Placement
from impulsea_common.errors import InputError, Place
from impulsea_common.files import replacing
from impulsea_common.meshes.framing import AS_SAVED

_FORMATS = (".png", ".svg", ".pdf")


def _figure(options: Namespace) -> Figure:
    kind, paths = options.kind, options.runs or [Path()]
    if kind in ("mesh", "pressure") and len(paths) > 1:
        raise InputError(f"a plot of the {kind} is of one run")
    if (framing := framing_of(options)) != AS_SAVED and kind != "mesh":
        raise InputError("--scale, --draft and the other framing options are for `plot mesh`")
    if kind == "mesh":
        control = control_for(paths[0], framing)
        if is_mesh(paths[0]):
            control = replace(
                control, bodies=(replace(control.bodies[0], placement=Placement(z=options.z)),)
            )
        return mesh_figure(control)
    if kind == "pressure":
        outcome, results = run_results(paths[0], ["rao"])
        (frequency, *_) = options.frequencies or [
            results.attributes["highest_trusted_frequency"] * 0.7
        ]
        return pressure_figure(outcome, frequency, options.headings)
    names = DRAWN_FROM[kind]
    # A simulation is the RCF's own. The rest can be had whether or not it asks for them.
    wanted, kept = ((), names) if kind == "simulation" else (names, ())
    sources = load_sources(paths, wanted, kept, options.ulen)
    plotter = Plotter(sources, options.modes, options.headings)
    figure: Figure = (
        plotter.polar(options.frequencies) if kind == "polar" else getattr(plotter, kind)()
    )
    return figure


def plot(options: Namespace) -> None:
    path = options.output or Path(f"{options.kind}.png")
    if path.suffix.lower() not in _FORMATS:
        raise Place(path).error(f"the name must end in one of {', '.join(_FORMATS)}")
    check_new(path, force=True)
    figure = _figure(options)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix.lower()[1:], dpi=110)
    log.info(f"Wrote {path}")
