"""What a reader needs first: the body, its natural periods, the conventions and the doubts."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from impulsea.plots.bands import Bands
from impulsea.plots.hulls import wetted_figure
from impulsea.plots.layout import DEGREE
from impulsea.plots.quantities import Quantity, with_units, written_units
from impulsea.reporting.page import NOTHING, Page, listed, number, numbers, sentence
from impulsea.reporting.plain_words import plain_warning
from impulsea.reporting.wording import mode_words, speed_words
from impulsea_common.decks.stated_units import length_unit_for
from impulsea_common.labelled import Results
from impulsea_common.units import Array
from respon.outcome import Outcome

_DIMENSIONS = (
    "waterline_length",
    "wetted_length",
    "waterline_beam",
    "wetted_beam",
    "greatest_draft",
    "volume",
    "displaced_mass",
    "waterplane_area",
)
# The results that this chapter shows.
SHOWN = (
    *_DIMENSIONS,
    *("centre_of_buoyancy", "centre_of_gravity", "metacentric_height", "natural_period"),
    *("sinkage", "trim", "trusted_frequency_by_heading"),
)
_CONVENTIONS = (
    "The axes are fixed in the body: x is forward, y to port and z up. Motions, forces and moments "
    "are at its origin and about it, unless a point is named.",
    "Surge, sway and heave are along x, y and z. Roll is positive with the starboard side down, "
    "pitch with the bow down, and yaw with the bow to port. Angles are in degrees.",
    f"A heading is the direction in which the waves travel, from the course: 180{DEGREE} is head "
    f"seas, 90{DEGREE} is beam seas from starboard, and 0{DEGREE} is following seas.",
    "Responses in regular waves are amplitudes, for a wave of unit amplitude. Double both for "
    "heights from crest to trough.",
    "A significant amplitude is twice the standard deviation, and a significant wave height four "
    "times.",
)
_OF_LOADS = (
    "A sectional load is what the part forward of the cut exerts on the part aft of it, along and "
    "about the same axes. The vertical bending moment is positive in hogging."
)


def _rows_of_bodies(results: Results) -> Iterator[tuple[str, Array]]:
    length = written_units(results["centre_of_gravity"].units)
    for name in _DIMENSIONS:
        trace = Quantity(results, name).trace().with_prefix()
        on_waterline = results[name.replace("wetted", "waterline")].values
        repeats = name.startswith("wetted") and np.allclose(on_waterline, trace.values, 5e-3)
        if trace.values.any() and not repeats:
            yield with_units(results[name].description, trace.units), trace.values
    modes = results["mode"].values.tolist()
    heaves = [index for index, mode in enumerate(modes) if mode.endswith("heave")]
    mass = Quantity(results, "displaced_mass").trace().with_prefix()
    ratios = np.diag(results["mass"].values)[heaves] / np.maximum(results["displaced_mass"], 1e-300)
    if "metacentric_height" in results and not np.allclose(ratios, 1, 5e-4):
        yield with_units("mass", mass.units), mass.values * ratios
    for name in ("centre_of_buoyancy", "centre_of_gravity")[
        : 1 + ("metacentric_height" in results)
    ]:
        # To a ten-thousandth of the body's size, so that rounding reads as zero.
        step = 10.0 ** math.floor(math.log10(results["wetted_length"].values.max() or 1) - 4)
        for axis, values in zip("xyz", results[name].values.T, strict=True):
            if axis != "y" or np.abs(values).max() > step:
                yield (
                    f"{results[name].description}, {axis} ({length})",
                    step * (values / step).round(),
                )
    if heights := results.get("metacentric_height"):
        for tilt in heights.axes["tilt"]:
            yield f"{tilt} metacentric height GM ({length})", heights.sel(tilt=tilt).values


def _radii(results: Results) -> Iterator[tuple[str, Array]]:
    """About the centre of gravity, by the parallel axes."""
    modes, mass = results["mode"].values.tolist(), np.diag(results["mass"].values)
    heaves = np.array([index for index, mode in enumerate(modes) if mode.endswith("heave")])
    centres = results["centre_of_gravity"].values
    for axis, name in enumerate(("roll", "pitch", "yaw")):
        if mass[heaves].all() and mass[heaves + 1 + axis].any():
            arms = (centres**2).sum(axis=1) - centres[:, axis] ** 2
            squares = np.maximum(mass[heaves + 1 + axis] / mass[heaves] - arms, 0)
            units = written_units(results["centre_of_gravity"].units)
            yield f"radius of gyration in {name} ({units})", np.sqrt(squares)


def _particulars(page: Page, results: Results, outcome: Outcome) -> None:
    rows, setting = list(_rows_of_bodies(results)), outcome.solution.setting_at_rest
    length = written_units(results["centre_of_gravity"].units)
    origins = np.array([frame.origin[2] for frame in setting.bodies]) * outcome.size.length
    if "metacentric_height" in results:
        over_keel = results["centre_of_gravity"].values[:, 2] + results["greatest_draft"].values
        rows.insert(-2, (f"centre of gravity over the keel, KG ({length})", over_keel + origins))
        rows += _radii(results)
    rows.append((f"origin over the still water ({length})", origins))
    head = ["", *(f"Body {body}" for body in results["body"].values)] * (len(origins) > 1)
    cells = [(sentence(name)[:-1], *numbers(values, 4)) for name, values in rows]
    page.table("Main particulars, as floating at rest", head, cells)


def _state(outcome: Outcome, index: int) -> str:
    analysis = outcome.analysis
    if index + 1 not in analysis.movable_modes:
        return "held"
    if outcome.solution.diffraction and index + 1 not in analysis.free_modes:
        return "held"
    given = (outcome.fitted.bare or analysis).structure
    sprung, damped = given.stiffness[index, index] != 0, given.damping[index, index] != 0
    viscous = any(roll.row == index for roll in outcome.fitted.rolls) or bool(
        given.quadratic_damping[index, index] or given.cubic_damping[index, index]
    )
    parts = ["a stiffness"] * bool(sprung) + ["a damping"] * bool(damped)
    added = listed(parts + ["viscous damping"] * viscous)
    springs = outcome.fitted.restraint.springs if outcome.fitted.restraint else ()
    keeping = ["an autopilot"] * any(rudder.yaw[index] for rudder in analysis.structure.rudders)
    keeping += ["a gentle restraint"] * any(spring.row == index for spring in springs)
    state = f"free, with {added}" if added else "free"
    if keeping and not added:
        return f"on {listed(keeping)}"
    return f"{state}; on {listed(keeping)}" if keeping else state


def _restraint(page: Page, results: Results, outcome: Outcome) -> None:
    if not (outcome.fitted.restraint and "course_keeping_stiffness" in results):
        return
    rows = []
    for spring in outcome.fitted.restraint.springs:
        mode = str(results["mode"].values[spring.row])
        both = (
            Quantity(results, f"course_keeping_{name}")
            .trace(mode=mode, moving_mode=mode)
            .with_prefix()
            for name in ("stiffness", "damping")
        )
        rows.append(
            [sentence(mode_words(mode))[:-1], *(f"{number(t.values)} {t.units}" for t in both)]
        )
    page.table(
        "The restraint that stands for the helmsman and the engine, about the origin. It is the "
        "gentlest that keeps the ship on her course",
        ("Mode", "Stiffness", "Damping"),
        rows,
        words=True,
    )


def _modes(page: Page, results: Results, outcome: Outcome) -> None:
    modes = results["mode"].values.tolist()
    periods = results["natural_period"].values if "natural_period" in results else [0] * len(modes)
    bands, rows = Bands(results), []
    for index, (mode, period) in enumerate(zip(modes, periods, strict=True)):
        rough = period and 2 * math.pi / period > bands.top(None)
        shown = f"{'about ' * bool(rough)}{number(period)}" if period else NOTHING
        rows.append((sentence(mode_words(mode))[:-1], shown, _state(outcome, index)))
    caption = "Undamped natural periods, and the modes held"
    caption += ". At speed they are periods of encounter" * bool(bands.speed)
    page.table(caption, ("Mode", "Period (s)", "In this study"), rows, words=True)


def _conditions(results: Results, outcome: Outcome) -> Iterator[tuple[str, str]]:
    given, length = results.attributes, written_units(results["centre_of_gravity"].units)
    depth, size = given["depth"], outcome.size
    yield "Speed", speed_words(given["speed"], results)
    yield "Water depth", f"{depth:g} {length}" if math.isfinite(depth) else "deep"
    yield "Water density", f"{given['density']:g} {written_units(size.units('kg m-3'))}"
    yield "Gravity", f"{given['gravity']:g} {written_units(size.units('m s-2'))}"
    if headings := results.get("heading") or results.get("haskind_heading"):
        yield "Headings", ", ".join(f"{heading:g}{DEGREE}" for heading in headings.values)
    if "sinkage" in results:
        sinkage, trim = float(results["sinkage"]), float(results["trim"])
        yield (
            "In calm water",
            f"sinkage {sinkage:.3g} {length} amidships, and trim {abs(trim):.3g}{DEGREE} by the "
            f"{'bow' if trim > 0 else 'stern'}",
        )
    placement, frames = outcome.setting.placement, outcome.solution.setting_at_rest.bodies
    if len(frames) > 1:
        for body, frame in enumerate(frames, start=1):
            x, y, _ = (frame.origin + outcome.setting.shift) * size.length
            place = f"x = {x:z.5g} {length}, y = {y:z.5g} {length}"
            yield (
                f"Body {body}",
                f"its origin is at {place}, and it is turned {frame.turn:g}{DEGREE}",
            )
    elif placement.turn:
        yield "The body's x axis", f"is turned {placement.turn:g}{DEGREE} to port of the course"


def summary(page: Page, results: Results, outcome: Outcome, names: Iterable[str]) -> None:
    """`names` are those of all the results that the report holds."""
    is_short = len(results["mode"]) == 6
    with page.beside():
        _particulars(page, results, outcome)
        if is_short:
            _modes(page, results, outcome)
        page.table("Conditions", (), _conditions(results, outcome), words=True)
    if not is_short:
        _modes(page, results, outcome)
    _restraint(page, results, outcome)
    page.section("Conventions")
    page.items(_CONVENTIONS)
    if any(name.endswith("still_water_load") for name in names):
        page.say(_OF_LOADS)
    if not outcome.size.is_metric:
        unit = length_unit_for(results.attributes["gravity"])
        length = f"the mesh's unit of length{f', which is {unit.symbol}' if unit else ''}"
        page.say(f"L stands for {length}, and M for the density's unit of mass.")
    vertices = outcome.solution.setting_at_rest.hull.panels.vertices * outcome.size.length
    page.figure("The hull under water, as it was panelled", wetted_figure(vertices), dense=True)


def _bands(results: Results) -> Iterator[str]:
    if "frequency" not in results:
        return
    bands, tops = Bands(results), results.get("trusted_frequency_by_heading")
    ends = np.sort(tops.values)[[0, -1]] if tops else np.full(2, bands.top(0.0))
    if ends[-1] > bands.bottom:
        frequencies, periods = (_span(each) for each in (ends, 2 * math.pi / ends[::-1]))
        yield (
            f"The results are trusted up to a wave frequency of {frequencies} rad/s, which is a "
            f"period of {periods} s{', by the heading' * (' to ' in frequencies)}. Shorter waves "
            "are too fine for the calculation."
        )
    if bands.bottom:
        yield f"Motions slower than {bands.bottom:.3g} rad/s are not trusted."
    if bands.critical:
        low, high = bands.critical
        yield (
            "The theory fails where the waves that the body makes just keep pace with it. That is "
            "at \N{GREEK SMALL LETTER TAU} = 1/4, where \N{GREEK SMALL LETTER TAU} is the "
            "encounter frequency times the speed over gravity. Results are uncertain at encounter "
            f"frequencies from {low:.2g} to {high:.2g} rad/s, which are shaded amber in the plots."
        )


def _span(ends: Sequence[float] | Array) -> str:
    return " to ".join(dict.fromkeys(f"{end:.3g}" for end in ends))


def doubts(page: Page, results: Results, warnings: Iterable[str]) -> None:
    page.say(
        "The calculation is by potential flow, for waves and motions that are small beside the "
        "body. It has no viscous forces but those that were added to it."
    )
    page.items(_bands(results))
    if plain := list(map(plain_warning, warnings)):
        page.section("Warnings")
        page.items(plain, "warnings")
    else:
        page.say("The calculation gave no warnings.")
