"""From the options of `impulsea float` to a GDF, and the mass distribution in its axes."""

from argparse import Namespace

import numpy as np

from impulsea.commands.arguments import write_new
from impulsea.meshing.writing import surface_in
from impulsea_common.console import log
from impulsea_common.decks.mass_table import blocks_in
from impulsea_common.decks.records import GivenFile
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.files import csv_text
from impulsea_common.loading.density import usual_density
from impulsea_common.loading.distribution import Stated
from impulsea_common.loading.floating import floated_loading
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.panelling.repanel import repanelled

_COLUMNS = "x_aft", "x_fore", "mass", "y", "z", "roll_radius"


def write_floated(options: Namespace) -> None:
    surface, path, output = surface_in(options), options.file, options.output
    gravity = surface.scales.gravity
    density = options.density or usual_density(gravity, True, "give --density")
    table = options.masses and GivenFile(options.masses, Place(Argument("--masses")))
    blocks = blocks_in(table, gravity, density)
    if options.zg is None and (blocks is None or np.isnan(blocks.z).any()):
        raise InputError("give --zg, the height of the centre of gravity in the mesh's axes")
    stated = Stated(
        options.mass or 0.0,
        np.array([options.xg, options.yg, options.zg or 0.0], float),
        np.array([options.roll_radius or 0.0, 0.0, 0.0]),
    )
    flotation, centre, blocks = floated_loading(surface, Place(path), blocks, stated, density)
    mesh = flotation.moved_mesh(surface)
    mesh = repanelled(mesh, options.panels, path) if options.panels else mesh
    texts, masses = {output.name: gdf_text(mesh)}, f"{output.stem}_masses.csv"
    if blocks:
        texts[masses] = csv_text(_COLUMNS, blocks.rows.round(9))
    write_new(output.parent, texts, options.force)
    log.info(f"Wrote {' and '.join(str(output.parent / name) for name in texts)}.")
    shown = " ".join(f"{value + 0.0:.7g}" for value in centre.round(9))
    log.info(f"In its axes, the BPF's line ICG CG(1:3) is: 1 {shown}")
    if blocks:
        log.info(f"End the BPF with: MASS_DISTRIBUTION = {masses}")
