"""Waves from headings that were not solved, against the same headings solved."""

import numpy as np
import pytest

import impulsea
from impulsea_common.solution import VELOCITIES
from respon.forces.domains import diffraction_of
from respon.forces.probes import Flow, Forces, Pressures
from respon.transforms.adaptive import curve_through
from tests.respon.views import CELL_SIZE, HULL
from verify.spread_seas import with_headings

SHIP = impulsea.Mesh(HULL + np.array([6.0, 3.0, 0.0]))
HALF = impulsea.Mesh(HULL[: len(HULL) // 2], symmetry="y")
# In the following sea they span all three parts, clear of the singular waves at tau = 1/4.
WAVENUMBERS = np.array([0.008, 0.065, 0.11, 0.18])
SHORT = {"duration": 20, "wave_span": (-20, 30), "free_surface": "green"}
BUOY = impulsea.generate_mesh("cylinder", radius=5, draft=4, panels=(12, 2, 2))
# The bodies, the options, a heading and its image.
IMAGES = {
    "off its origin, following seas": (SHIP, {"speed": 9, **SHORT}, 30, 330),
    "panelled surface": (HALF, {"speed": 6, "cell_size": CELL_SIZE, "duration": 20}, 140, 220),
    "turned, over a bed": (impulsea.Body(SHIP, turn=25), {"depth": 20, **SHORT}, 70, -20),
    "each the other's image": (
        [impulsea.Body(BUOY, position=(x, y, 0)) for x, y in ((0, 0), (14, 14))],
        {"frequencies": (0.1, 1.2)},
        20,
        250,
    ),
    "round": (BUOY, SHORT, 10, 100),
}


def gap(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


@pytest.mark.parametrize("case", IMAGES)
def test_an_image_has_the_flow_of_its_own_heading(case):
    bodies, options, solved, image = IMAGES[case]
    both = impulsea.solve(bodies, headings=[solved, image], velocities=True, modes=[], **options)
    one = with_headings(both, [solved])
    panels = np.arange(len(one._solution.setting.hull.panels))
    makers = (
        Forces,
        lambda solution: Pressures(solution, panels),
        *(lambda solution, q=q: Flow(solution, q, panels) for q in VELOCITIES[:2]),
    )
    for make in makers:
        found, expected = (
            diffraction_of(make(each._solution)).scattered(image, WAVENUMBERS)
            for each in (one, both)
        )
        assert gap(found, expected) < 5e-3


def test_a_hull_that_is_not_symmetric_about_its_course_has_no_images():
    crabbing = impulsea.solve(
        impulsea.Body(SHIP, turn=10), speed=6, headings=[90, 135, 180], **SHORT
    )
    loading = impulsea.Loading(centre_of_gravity=-1.4, radii_of_gyration=(3, 12, 13))
    sea = impulsea.SeaState(1, 14, spreading=2)
    refusal = "between 180 and 90 was solved, and the panels have no symmetry about the course"
    with pytest.raises(impulsea.InputError, match=refusal):
        crabbing.statistics(sea, loading, headings=180)
    with pytest.raises(impulsea.InputError, match=refusal):
        crabbing.simulate(sea, loading, heading=180, duration=60)


def test_a_sparing_spline_finds_a_sharp_peak():
    grid, asked = np.linspace(0, 3, 4000), []

    def response(points):
        asked.append(len(points))
        return (1 / (1.3 - points**2 + 0.01j * points))[:, None]

    curve = curve_through(response, grid, 1e-3)
    assert sum(asked) < 200 and gap(curve(grid), response(grid)) < 1e-3
