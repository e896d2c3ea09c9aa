"""Real hulls from their CAD surfaces: soundness, hydrostatics, and motions at rest."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from scipy.spatial import KDTree

import impulsea
from impulsea_common.geometry.panels import Panels, norm
from impulsea_common.meshes.intake import Panelling, take_in_mesh
from impulsea_common.units import Scales, direction
from potent.setup.lid import absorbing_lid
from verify.decks import DOUBLE_BODY, Deck, analyse, error
from verify.peers import capytaine_results
from verify.report import Section, panels, percent
from verify.ships import SHIPS, hydrostatic_errors, particulars, under_water

COUNTS = (600, 700, 850, 1000, 1200, 1500, 1900, 2400, 3100, 4000)
# Over sqrt(g / L): waves from six ship's lengths down to half of one.
FREQUENCIES = np.sqrt(2 * np.pi / np.geomspace(6, 0.5, 16))


def unit_deck(hull, length, **settings):
    return Deck(hull.sector.vertices, hull.symmetry, Scales(length, 1.0), **settings)


def sharp_edges(facets):
    """Points along the edges at which a surface's own facets turn by more than 60 degrees."""
    ends = np.stack([facets[:, :3], facets[:, [1, 2, 0]]], axis=2).reshape(-1, 2, 3)
    normals = np.repeat(Panels(facets).normals, 3, axis=0)
    middles = ends.mean(axis=1)
    first, second = KDTree(middles).query_pairs(1e-7 * np.ptp(facets), output_type="ndarray").T
    sharp = ends[first[np.sum(normals[first] * normals[second], axis=1) < 0.5]]
    return np.linspace(sharp[:, 0], sharp[:, 1], 9).reshape(-1, 3)


def fastest_panels(hull, edges):
    """In the double-body flow, over the ship's speed: anywhere, and among the panels that have
    none of the points `edges` within the reach of their own corners.
    """
    speed = 0.2 * np.sqrt(hull.panels.extent)
    run = unit_deck(hull, 1.0, speed=speed, modes=(3,), keys=DOUBLE_BODY).prepare()
    speeds, own = norm(run.basis_flow().velocity), run.setting.hull.panels
    reach = norm(own.vertices - own.centroids[:, None]).max(axis=1)
    return speeds.max(), speeds[KDTree(edges).query(own.centroids)[0] > reach].max()


def fastest_panel(hull):
    return fastest_panels(hull, np.empty((0, 3)))[0]


def _soundness(section):
    rows, worst, faults, fastest = [], 0.0, 0, 0.0
    for name, ship in SHIPS.items():
        errors, speeds, miscounts = [], [], []
        for draft in (0.0, *ship.other_drafts):
            surface = impulsea.load_mesh(ship.path, draft=draft)
            wanted = particulars(under_water(surface))
            edges = sharp_edges(surface._listed.symmetry.mirror_vertices(surface.vertices))
            for count in COUNTS:
                intake = take_in_mesh(
                    surface.repanel(count)._listed, Path(), 0, np.inf, Panelling()
                )
                faults += len(intake.findings.errors + intake.findings.warnings)
                errors.append(hydrostatic_errors(intake.hull, wanted))
                miscounts.append(abs(len(intake.hull.panels) / count - 1))
                speeds.append(fastest_panels(intake.hull, edges))
        speeds = np.max(speeds, axis=0)
        listed = "{:.2f} / {:.2f}".format(*speeds)
        rows.append([name, *map(percent, [*np.max(errors, 0), max(miscounts)]), listed])
        worst, fastest = max(worst, np.max(errors)), max(fastest, speeds[1])
    section.say(
        f"Each ship's STL is repanelled at {len(COUNTS)} counts from {COUNTS[0]} to "
        f"{COUNTS[-1]:,}, at its design draft, a deeper one, and a light one that brings the bulb, "
        "dome or forefoot through the surface. The table gives the worst of those meshes, against "
        "the STL's own facets. The mesher fits these four quantities, so they show that it "
        "succeeded; the motions below are the independent test of its shape. The last column "
        "is the fastest panel in the double-body flow, over U: anywhere / away from the STL's "
        "sharp edges, where the true flow is singular."
    )
    columns = ["Volume", "Waterplane", "LCB, over L", "KM", "Count", "Fastest panel"]
    section.table(["Ship", *columns], rows)
    section.check("Errors and warnings of the checks", faults, 0, str)
    section.check("Hydrostatics", worst, 0.003)
    section.check("Fastest panel away from a sharp edge, over U", fastest, 2, "{:.2f}".format)


def _peer_motions(hull, analysis):
    """Capytaine's coefficients and forces, with our own mass and stiffness."""
    lid = absorbing_lid(hull).vertices * [1, 1, 0]
    added, damping, forces = capytaine_results(
        hull.sector.vertices, hull.symmetry, FREQUENCIES, (3, 5), lid=lid
    )
    free, omega = np.ix_([2, 4], [2, 4]), FREQUENCIES[:, None, None]
    system = -(omega**2) * (analysis.structure.mass[free] + added) + 1j * omega * damping
    return np.linalg.solve(system + analysis.structure.restoring[free], forces[..., None])[..., 0]


def _motions(section):
    section.say(
        "Heave / a and pitch / (k a) at rest in head seas, for waves from 0.5 to 6 ship's lengths. "
        "Phases count. Capytaine's direct method, with a lid, runs on the finer mesh."
    )
    slopes = np.column_stack([FREQUENCIES**0, FREQUENCIES**2])
    for name, ship in SHIPS.items():
        motions, radii = [], (0.05, ship.pitch_radius, ship.pitch_radius)
        deck = unit_deck(under_water(ship.mesh(1200)), ship.length, modes=(3, 5), headings=(180,))
        for count in (1200, 2400):
            solution = replace(deck, mesh=ship.mesh(count).vertices).solve()
            height = (ship.kg - ship.draft) / ship.length
            analysis = analyse(solution, FREQUENCIES, gravity_height=height, radii=radii)
            motions.append(analysis.motions[0][:, [2, 4]] / slopes)
        peer = _peer_motions(solution.setting.hull, analysis) / slopes
        for label, ours, other, bar in (
            ("1,200 against 2,400 panels", *motions, 0.02),
            ("2,400 panels against Capytaine", motions[1], peer, 0.03),
        ):
            section.check(f"{name}: {label}", max(map(error, ours.T, other.T)), bar)


def side_view(plot, vertices, azimuth):
    """From a little below, with the topsides in another colour."""
    eye, right = direction(azimuth) - [0, 0, 0.25], direction(azimuth + 90)
    eye /= norm(eye)
    vertices = vertices[np.argsort(vertices.mean(axis=1) @ eye)]
    facing = -Panels(vertices).normals @ eye
    colours = np.where(vertices[..., 2:].max(axis=1) > 0, [1, 0.9, 0.7], [0.7, 0.85, 1])
    outlines = vertices @ np.array([right, np.cross(eye, right)]).T
    shaded = colours * (0.55 + 0.45 * facing[:, None])
    faces = PolyCollection(outlines[facing > 0], fc=shaded[facing > 0], ec="k", lw=0.4)
    plot.add_collection(faces)
    plot.autoscale()
    plot.set(aspect=1)
    plot.set_axis_off()


def _pictures(section):
    figure, axes = panels(len(SHIPS), 2)
    figure.set_size_inches(12, 13)
    for (name, ship), plots in zip(SHIPS.items(), axes, strict=True):
        mesh = ship.mesh(1200)._listed
        vertices = mesh.symmetry.mirror_vertices(mesh.vertices)
        x = vertices[..., 0].mean(axis=1)
        ends = (x < x.min() + 0.2 * np.ptp(x), -125), (x > x.max() - 0.2 * np.ptp(x), -55)
        for plot, (chosen, azimuth), end in zip(plots, ends, ("stern", "bow"), strict=True):
            side_view(plot, vertices[chosen], azimuth)
            plot.set_title(f"{name}, {end}")
    section.plot(figure, "repanelled", "The sterns and bows of the five ships on 1,200 panels")


def study():
    section = Section("Real hulls from their surfaces")
    _pictures(section)
    _motions(section)
    _soundness(section)
    return section
