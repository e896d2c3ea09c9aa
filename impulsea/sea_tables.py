"""The statistics in a sea, as lines of text."""

import math
from collections.abc import Iterator, Sequence

from impulsea_common.labelled import Results
from impulsea_common.modes import RIGID_MODE_NAMES

_QUANTITIES = ("motion", "velocity", "acceleration")
_HOUR = 3600.0


def _line(name: str, values: Sequence[float | str]) -> str:
    return f"{name:24}" + "".join(
        f"{v:>14}" if isinstance(v, str) else f"{v:14.4g}" for v in values
    )


def _of_motion(results: Results, prefix: str, factor: float, **labels: float | str) -> list[float]:
    names = [f"significant_{prefix}{each}" for each in _QUANTITIES] + [f"maximum_{prefix}motion"]
    values = [factor * float(results[name].sel(**labels)) for name in names if name in results]
    period = f"period_of_{prefix}motion"
    return values + ([float(results[period].sel(**labels))] if period in results else [])


def _of_named_point(results: Results, heading: float, point: str, length: str) -> Iterator[str]:
    def value(name: str, **labels: str) -> float:
        return float(results[name].sel(heading=heading, point=point, **labels))

    def each_axis(name: str) -> str:
        return ", ".join(f"{value(name, axis=axis):.4g}" for axis in "xyz")

    yield (
        f"    Acceleration with gravity's share, along x, y and z ({length}/s2): significant "
        f"{each_axis('significant_felt_acceleration')}; "
        f"largest {each_axis('maximum_felt_acceleration')}"
    )
    if "significant_relative_motion" in results:
        yield (
            f"    Relative motion ({length}): significant "
            f"{value('significant_relative_motion'):.4g}, largest "
            f"{value('maximum_relative_motion'):.4g}; the point's height over the water "
            f"is {float(results['clearance'].sel(point=point)):.4g}"
        )
        if float(results["clearance"].sel(point=point)) > 0:
            yield f"    Least air gap ({length}): {value('least_air_gap'):.4g}"
        for event in ("wetness", "emergence", "slamming"):
            if chance := value(f"{event}_probability"):
                rate = _HOUR * value(f"{event}_rate")
                yield f"    {event.capitalize()}: {rate:.3g} an hour; {chance:.3g} of the cycles"
    yield (
        f"    Motion sickness: a dose value of {value('sickness_dose'):.3g} {length}/s^1.5, "
        f"at which {value('sickness_incidence'):.1%} may vomit"
    )


def _of_slow_drift(
    results: Results, heading: float, free: Sequence[tuple[str, bool]], length: str
) -> Iterator[str]:
    yield _line("  Slow drift", ("mean force", "mean offset", "significant"))
    for mode, turns in free:
        unit, factor = ("deg", 180 / math.pi) if turns else (length, 1)
        factors = {"mean_drift_force": 1, "mean_offset": factor, "significant_slow_motion": factor}
        values = [
            by * float(results[name].sel(heading=heading, mode=mode))
            for name, by in factors.items()
            if name in results
        ]
        yield _line(f"  {mode} ({unit})", values)


def _of_lines(results: Results, heading: float) -> Iterator[str]:
    """At the end of each that has the greater mean tension."""
    means = results["mean_tension"]
    yield _line(f"  Tension ({means.units})", ("calm water", "significant", "largest swing"))
    for line, own in zip(results["line"].values, means.values, strict=True):
        end = "AB"[own.argmax()]
        swings = (
            float(results[f"{kind}_tension"].sel(heading=heading, line=line, line_end=end))
            for kind in ("significant", "maximum")
        )
        yield _line(f"  line {line}, end {end}", [own.max(), *swings])


def _of_field_points(results: Results, heading: float) -> Iterator[str]:
    for name, axis in (("elevation", "surface_point"), ("pressure", "field_point")):
        for number in results[axis].values if f"significant_field_{name}" in results else ():
            significant, largest = (
                results[f"{kind}_field_{name}"].sel(heading=heading, **{axis: number})
                for kind in ("significant", "maximum")
            )
            yield (
                f"  Field point {number}, {name} ({largest.units}): significant "
                f"{float(significant):.4g}, largest {float(largest):.4g}"
            )


def _of_cuts(results: Results, heading: float) -> Iterator[str]:
    for load, prefix, axis in (
        ("sectional_load", "", "x"),
        ("lengthwise_load", "lengthwise_", "y"),
    ):
        if f"significant_{load}" not in results:
            continue
        still = results[f"{prefix}still_water_load"]
        yield _line(f"  Loads ({still.units}; moments)", RIGID_MODE_NAMES)
        for index, place in enumerate(results[f"{prefix}cut"].values):
            yield _line(f"    {axis} = {place:g}, still", still.values[index].tolist())
            for name, words in (("significant", "significant"), ("maximum", "largest")):
                values = results[f"{name}_{load}"].sel(heading=heading).values[index]
                yield _line(f"      {words}", values.tolist())


def statistics_lines(results: Results, free: Sequence[tuple[str, bool]]) -> Iterator[str]:
    """`free` has each free mode's label, and whether it is a rotation."""
    length, duration = results["significant_motion"].units, float(results["duration"])
    yield "Significant amplitudes, which are twice the standard deviations; then the motion's most"
    yield f"probable largest amplitude in {duration:g} s, and its zero-crossing period:"
    for heading in results["heading"].values:
        yield _line(f"Heading {heading:g}", (*_QUANTITIES, "largest", "period (s)"))
        for mode, turns in free:
            unit, factor = ("deg", 180 / math.pi) if turns else (length, 1)
            yield _line(
                f"  {mode} ({unit})", _of_motion(results, "", factor, heading=heading, mode=mode)
            )
        for point in results["point"].values.tolist() if "point" in results else ():
            name = point if isinstance(point, str) else f"point {point}"
            for axis in "xyz":
                values = _of_motion(results, "point_", 1, heading=heading, point=point, axis=axis)
                yield _line(f"  {name}, {axis} ({length})", values)
            if isinstance(point, str):
                yield from _of_named_point(results, heading, point, length)
        yield from _of_field_points(results, heading)
        if "significant_tension" in results:
            yield from _of_lines(results, heading)
        yield from _of_cuts(results, heading)
        if "added_resistance" in results:
            force = results["added_resistance"].sel(heading=heading)
            yield f"  Mean added resistance: {float(force):.4g} {force.units}"
        if "mean_drift_force" in results:
            yield from _of_slow_drift(results, heading, free, length)
