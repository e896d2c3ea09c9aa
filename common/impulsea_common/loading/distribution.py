"""From a mass distribution to the mass, the centre of gravity and the radii that it sets.

All is in the mesh's own units.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.body_properties import BodyProperties, Loading
from impulsea_common.decks.mass_table import blocks_in
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.loading.blocks import MassBlocks
from impulsea_common.loading.inertia import point_inertia, radii_of, rigid_mass
from impulsea_common.solution import Setting
from impulsea_common.units import Array

# Over the beam: the roll radius that is usual for a ship whose own is not known.
_USUAL_ROLL_RADIUS = 0.35
# Given figures that are closer than these to the blocks' own are the same ones, rounded. The
# second is over the hull's length or draft.
_SAME_MASS, _SAME_CENTRE, _SAME_RADIUS = 1e-3, 2e-3, 0.02
# A ship's ends overhang her waterline by less than this share of its length.
_OVERHANG = 0.1


@frozen
class Stated:
    """What is given beside the blocks. `mass` and each of the `radii` are 0 where they are not.

    The radii are about the centre of gravity, whose x is NaN where only its height is given.
    """

    mass: float
    centre: Array
    radii: Array


def completed(blocks: MassBlocks, stated: Stated, corners: Array) -> MassBlocks:
    """With every y, z and roll radius. `corners` (points, 3) are those of the wetted hull.

    Blocks with no roll radius share the one that gives the whole body its own.
    """
    z = blocks.z + blocks.over_keel * corners[:, 2].min()
    placed = replace(
        blocks,
        y=np.where(np.isnan(blocks.y), stated.centre[1], blocks.y),
        z=np.where(np.isnan(z), stated.centre[2], z),
        roll_radii=np.nan_to_num(blocks.roll_radii),
        over_keel=False,
    )
    lacking = np.isnan(blocks.roll_radii)
    if not (share := blocks.masses[lacking].sum() / blocks.total):
        return placed
    wanted = stated.radii[0] or _USUAL_ROLL_RADIUS * np.ptp(corners[:, 1])
    square = max(wanted**2 - placed.radii_about_centre()[0] ** 2, 0.0) / share
    return replace(placed, roll_radii=np.where(lacking, np.sqrt(square), blocks.roll_radii))


def overruled(blocks: MassBlocks, stated: Stated, corners: Array) -> Iterator[str]:
    """Each figure that the completed blocks set otherwise than it is given, in words."""
    if stated.mass and abs(stated.mass / blocks.total - 1) > _SAME_MASS:
        yield f"a mass of {blocks.total:.6g}, not {stated.mass:.6g}"
    sizes, is_whole = np.ptp(corners, axis=0), not np.isnan(stated.centre[0])
    for name, given, own, size in zip("xyz", stated.centre, blocks.centre, sizes, strict=True):
        # A height of zero is the default, and so may not have been meant.
        if abs(own - given) > _SAME_CENTRE * size and (given if name == "z" else is_whole):
            yield f"a centre of gravity at {name} = {own:.5g}, not {given + 0.0:.5g}"
    radii = zip(("roll", "pitch", "yaw"), stated.radii, blocks.radii_about_centre(), strict=True)
    for name, given, own in radii:
        if given and abs(own / given - 1) > _SAME_RADIUS:
            yield f"a {name} radius of {own:.4g} about the centre of gravity, not {given:.4g}"


def doubts_of(given: MassBlocks, stated: Stated, corners: Array, rolls: bool) -> Iterator[str]:
    blocks, (stern, bow) = completed(given, stated, corners), np.sort(corners[:, 0])[[0, -1]]
    if figures := list(overruled(blocks, stated, corners)):
        yield f"the mass distribution is used, and it has {'; '.join(figures)}"
    if rolls and not stated.radii[0] and np.isnan(given.roll_radii).any():
        yield (
            f"no roll radius of gyration is given, so it is taken as "
            f"{blocks.radii_about_centre()[0]:.4g}, where {_USUAL_ROLL_RADIUS} of the beam is usual"
        )
    margin, held = _OVERHANG * (bow - stern), blocks.masses > 0
    low, high = blocks.aft[held].min(), blocks.fore[held].max()
    if low < stern - margin or high > bow + margin:
        yield (
            f"the mass distribution runs from x = {low:.5g} to {high:.5g}, but the wetted hull "
            f"from {stern:.5g} to {bow:.5g}. Check that its x is in the body's axes"
        )


def _stated(loading: Loading, matrix: Array, over_buoyancy: Array) -> Stated:
    """A mass `matrix`, unless it is zero, has the radii. Both have them about the origin."""
    centre, mass, radii = loading.centre_of_gravity, matrix[2, 2], loading.radii_of_gyration
    if loading.gravity_over_buoyancy:
        centre = np.append(over_buoyancy[:2], centre[2])
    squares = np.diag(matrix)[3:] / mass if mass else np.diag(radii) ** 2
    own = squares - np.diag(point_inertia(centre))
    radii = np.sqrt(np.where(own > 1e-9 * squares, own, 0.0))
    return Stated(mass, centre * [np.nan if loading.gravity_over_buoyancy else 1, 1, 1], radii)


def with_distributions(
    properties: BodyProperties, setting: Setting, density: float, modes: Sequence[int]
) -> BodyProperties:
    """Each body that has a distribution takes its rigid inertia from that.

    `setting` is at rest, and `modes` are those that are solved.
    """
    if all(loading.distribution is None for loading in properties.loadings):
        return properties
    length, count = setting.scales.length, len(setting.is_rotation)
    mass = np.zeros((count, count)) if properties.mass is None else properties.mass.copy()
    loadings = list(properties.loadings)
    for index, (frame, loading) in enumerate(zip(setting.bodies, loadings, strict=True)):
        hull, rigid = setting.body_hull(index), frame.rigid
        statics = hydrostatics(hull)
        stated = _stated(loading, mass[rigid, rigid], length * statics.centre_of_buoyancy)
        if (given := blocks_in(loading.distribution, setting.scales.gravity, density)) is None:
            if properties.mass is None:
                centre = np.where(np.isnan(stated.centre), length * statics.centre_of_buoyancy, 0)
                mass[rigid, rigid] = rigid_mass(
                    density * statics.volume * length**3,
                    centre + np.nan_to_num(stated.centre),
                    loading.radii_of_gyration,
                )
            continue
        corners = length * (hull.panels.vertices.reshape(-1, 3) - hull.origin)
        blocks, whose = completed(given, stated, corners), f"for body {index + 1}, "
        where = f"{properties.path}: {whose * (len(loadings) > 1)}"
        if blocks.radii_about_centre()[1] < 1e-3 * np.ptp(corners[:, 0]):
            raise Place(properties.path).error(
                "MASS_DISTRIBUTION has all its mass at one point; give its blocks a length"
            )
        for doubt in doubts_of(given, stated, corners, frame.first_mode + 4 in modes):
            log.warning(f"{where}{doubt}.")
        mass[rigid, rigid] = own = blocks.matrix()
        loadings[index] = Loading(
            False, blocks.centre, radii_of(own[3:, 3:] / blocks.total), blocks
        )
    return replace(properties, loadings=loadings, mass=mass)
