"""The flow at field points, and the pictures of the waves."""

import numpy as np

import impulsea
from impulsea.meshing.shapes import cylinder, revolved
from impulsea.plots.wave_field import wave_field_figure
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.waves.dispersion import wave_frequency
from respon.request import Request
from respon.wave_field.surface import steady_elevation
from verify.bodies import wigley_hull
from verify.decks import QUADRANT, error
from verify.field_references import capytaine_pressures, column_flow
from verify.report import Section

# Density and gravity are 1 throughout.
RADII = (1.0, 1.05, 1.5, 3.0, 8.0)


def rings(radii, heights=(0.0,), count=13):
    """Points on half circles, as (heights, radii, angles, 3) flattened."""
    z, r, angle = np.meshgrid(heights, radii, np.linspace(0, np.pi, count), indexing="ij")
    return np.column_stack([(r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel(), z.ravel()])


def unit_mesh(vertices, symmetry="xy"):
    return impulsea.Mesh(vertices, symmetry=symmetry, gravity=1.0)


def flow_of(model, frequencies, loading=None):
    """(frequencies, points, 4) at the first heading: the pressure and the velocity."""
    results = model.responses(frequencies, loading, density=1.0)
    return np.dstack([results["field_pressure"].values[0], results["field_velocity"].values[0]])


def column_mesh(around, down):
    """Of unit radius in water 2 deep, with its rows crowded towards the surface."""
    heights = -2 * (1 - np.sin(np.linspace(0, np.pi / 2, down + 1)))
    return unit_mesh(
        revolved(np.ones(down + 1), (3 * heights + np.linspace(-2, 0, down + 1)) / 4, around)
    )


def _wall(u, v):
    return np.cos(np.pi / 4 * (1 + u)), np.sin(np.pi / 4 * (1 + u)), -1 - v


def _column(section):
    section.say(
        "Round a column on the bed in two radii of water, against MacCamy and Fuchs's series, for "
        "ka from 0.15 to 2. The points lie from the wall itself out to 8 radii. There are 1,024 "
        "flat panels, in rows that crowd towards the surface. An error in the elevation is over "
        "the amplitude at that point, or over the incident wave's where that is larger."
    )
    frequencies, points = wave_frequency(np.linspace(0.15, 2, 14), 2.0), rings(RADII, (0, -0.7, -2))
    exact, on_top = column_flow(frequencies, 1.0, 2.0, points), points[:, 2] == 0
    flat, off_wall = column_mesh(16, 16), np.hypot(*points[:, :2].T) > 1.1
    curved = impulsea.Mesh.from_patches([_wall], symmetry="xy", gravity=1.0)
    by_frequency = {"frequencies": (0.05, 1.5)}
    for name, mesh, options, bar in (
        ("Flat panels in time", flat, {}, 0.01),
        ("Flat panels in the frequency domain", flat, by_frequency, 0.01),
        ("B-splines in time", curved, {"panel_size": 0.5}, 0.01),
        ("B-splines in the frequency domain", curved, {"panel_size": 0.5, **by_frequency}, 0.01),
        ("With a panelled surface", flat, {"free_surface": "panels"}, None),
    ):
        model = impulsea.solve(mesh, depth=2, modes=(), headings=0, field_points=points, **options)
        found = flow_of(model, frequencies)
        gaps = np.abs(found - exact)[..., 0] / np.maximum(np.abs(exact[..., 0]), 1)
        section.check(f"{name}: elevation", gaps[:, on_top].max(), bar)
        for words, chosen, parts in (
            ("Pressure under the surface", ~on_top, 0),
            ("Velocity from 1.5 radii outwards", off_wall, slice(1, 4)),
            ("Velocity on the wall and just off it", ~off_wall, slice(1, 4)),
        ):
            section.check(words, error(found[:, chosen, parts], exact[:, chosen, parts]))


def _floating(section):
    section.say(
        "Round a floating cylinder of draft 0.5 radii, against Capytaine on the same 1,792 panels, "
        "for ka from 0.2 to 2 and from 1.2 to 8 radii. The free cylinder moves by each program's "
        "own RAOs, with a damping in pitch. "
        "Capytaine has no lid, which these waves do not need, and which would add to its error."
    )
    vertices, points = cylinder(1, 0.5, 16, 12, 16), rings((1.2, *RADII[2:]))
    statics = hydrostatics(Hull(Panels(vertices), QUADRANT))
    own = np.ix_([0, 2, 4], [0, 2, 4])
    loading = impulsea.Loading(
        centre_of_gravity=0.0, radii_of_gyration=(0.5, 0.5, 0.7), damping=[0, 0, 0, 0.1, 0.1, 0]
    )
    mass = statics.volume * np.diag([1, 1, 0.25])
    restoring = statics.restoring(statics.volume, np.zeros(3))[own]
    for water, depth in (("deep water", np.inf), ("a depth of 1.5 radii", 1.5)):
        frequencies = wave_frequency(np.linspace(0.2, 2, 7), depth)
        body = mass, np.diag([0, 0, 0.1]), restoring
        theirs = capytaine_pressures(vertices, QUADRANT, frequencies, depth, points, *body)
        for domain, options in (
            ("time", {}),
            ("the frequency domain", {"frequencies": (0.05, 1.5)}),
        ):
            model = impulsea.solve(
                unit_mesh(vertices), depth=depth, headings=0, field_points=points, **options
            )
            for state, given, peer in zip(("held", "free"), (None, loading), theirs, strict=True):
                ours = flow_of(model, frequencies, given)[..., 0]
                gaps = np.abs(ours - peer) / np.maximum(np.abs(peer), 1)
                section.check(f"Elevation in {water}, {state}, in {domain}", gaps.max(), 0.02)


def with_neighbours(points, step):
    """The points, and then each moved up and down each axis."""
    return (points + step * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])[:, None]).reshape(-1, 3)


def euler_error(results, step, speed=0.0):
    """At `with_neighbours`, in a uniform stream: (i omega_e - U d/dx) v = -grad p."""
    pressure, velocity = results["field_pressure"].values[0], results["field_velocity"].values[0]
    pressure, velocity = (
        pressure.reshape(len(pressure), 7, -1),
        velocity.reshape(len(velocity), 7, -1, 3),
    )
    gradient = np.moveaxis(pressure[:, 1:4] - pressure[:, 4:], 1, -1) / (2 * step)
    met = results["encounter_frequency"].values[0][:, None, None]
    rates = 1j * met * velocity[:, 0] - speed * (velocity[:, 1] - velocity[:, 4]) / (2 * step)
    return error(-rates, gradient)


def kelvin_wavelength(solution):
    """From the zeros of the steady elevation on the track, from 0.6 to 3.5 lengths astern."""
    x = np.linspace(-4, -1.1, 1500)
    points = np.stack(np.broadcast_arrays(x[:, None], np.linspace(-0.1, 0.1, 9), 0.0), axis=-1)
    elevation = steady_elevation(solution, points.reshape(-1, 3)).reshape(len(x), -1) @ np.hanning(
        9
    )
    zeros = x[np.nonzero(np.diff(np.sign(elevation)))[0]]
    return 2 * np.polyfit(np.arange(len(zeros)), zeros, 1)[0]


def _at_speed(section):
    section.say(
        "A Wigley III hull of 480 panels, held in head seas at Fn = 0.3, in waves of 0.6 to 3 of "
        "its length. Differences in pressure are over that of the incident wave at the surface. "
        "The hull's points are the centroids of its middle three fifths."
    )
    vertices, step = wigley_hull(40, 6), 0.004
    panels = Panels(vertices)
    on_hull = panels.centroids[panels.centroids[:, 0] < 0.3][::5]
    under = with_neighbours(
        np.array([[0.0, 0.3, -0.06], [-0.8, 0.1, -0.08], [0.2, 0.12, -0.1]]), step
    )
    surface = np.stack(
        np.meshgrid([-1.5, -1, -0.5, 0, 0.7], [0.1, 0.25, 0.5], 0.0), axis=-1
    ).reshape(-1, 3)
    points, ends = np.vstack([under, surface, on_hull]), np.cumsum([len(under), len(surface)])
    frequencies, found = np.sqrt(2 * np.pi / np.array([3, 2, 1.4, 1, 0.6])), []
    steady = []
    for name, method in (("Panelled surface", "panels"), ("Green function", "green")):
        model = impulsea.solve(
            unit_mesh(vertices), speed=0.3, modes=(), free_surface=method, field_points=points
        )
        results = model.responses(frequencies, density=1.0, pressures=True)
        found.append(np.split(results["field_pressure"].values[0], ends, axis=1))
        steady.append(results["steady_field_pressure"].values[: ends[0]])
        own = [np.abs(results["panel_centroid"].values - at).sum(axis=1).argmin() for at in on_hull]
        gaps = np.abs(found[-1][2] - results["pressure"].values[0][:, own])
        section.check(f"{name}: a point on the hull against the hull's own pressure", gaps.max())
        nearby = {key: results[key] for key in ("field_pressure", "field_velocity")}
        nearby = {key: values[:, :, : len(under)] for key, values in nearby.items()}
        section.check(
            "The velocity against the pressure's gradient",
            euler_error({**results, **nearby}, step, 0.3),
        )
        length = kelvin_wavelength(model._solution)
        section.check(
            "The steady waves' length against Kelvin's",
            abs(length / (2 * np.pi * 0.3**2) - 1),
            0.01,
        )
        if method == "panels":
            figure = wave_field_figure(Request(), model._solution, 2.5, None, None)
    for words, first, second in zip(("under the surface", "on the surface"), *found, strict=False):
        gaps = np.abs(first - second)
        section.check(f"The two methods {words}: the largest difference", gaps.max())
        section.check("Their rms difference", np.sqrt(np.mean(gaps**2)))
    section.check("Their steady pressures under the surface, over the largest", error(*steady))
    section.plot(figure, "wave-field", "The waves round a Wigley hull at speed")


def study():
    section = Section("The flow at field points")
    _column(section)
    _floating(section)
    _at_speed(section)
    return section
