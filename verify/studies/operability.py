"""Operability, against the statistics of each sea state by itself."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

import impulsea
from verify.hull_loads import ship_loading
from verify.operability import KCS_POINTS, one_of_each_kind, return_value, value_in
from verify.report import Section
from verify.towing import KCS

HEADING, YEARS = 60, 25
SEAS = np.array([(h, t, 100 * np.exp(-h / 2)) for h in (1.5, 4.5, 7.5, 10.5) for t in (10, 14)])


def _gaps(study, statistics, criteria, period):
    limits = study["limiting_height_by_criterion"].sel(wave_period=period).values[0, 0]
    for criterion, height in zip(criteria, limits, strict=True):
        if np.isfinite(height):
            value = value_in(statistics(height, period), criterion, HEADING)
            yield criterion.response, height, abs(value / criterion.limit - 1)


# The added resistance comes with any statistics, and is not wanted here.
@patch("respon.seas.resistance._FAR_FIELD_FREQUENCIES", 16)
def study(model=None):
    section = Section("Operability")
    section.say(
        f"The KCS at 24 knots, free in six modes and with Ikeda's roll damping, at a heading of "
        f"{HEADING} degrees. Each limiting height is checked by running `Model.statistics` in that "
        "very sea, with a peak period of 14 s. Criteria that no such sea breaks are left out."
    )
    model = model or impulsea.solve(KCS.mesh(), speed=KCS.speed, headings=[HEADING])
    loading = replace(ship_loading(model, KCS.height, 0.4 * KCS.beam), roll_damping="ikeda")
    criteria, shared = one_of_each_kind(bending=600), {"points": KCS_POINTS, "headings": HEADING}
    found = impulsea.operability(model, loading, criteria, SEAS, years=YEARS, **shared)

    def statistics(height, period):
        return model.statistics(impulsea.SeaState(height, period), loading, cuts=[0], **shared)

    for name, height, error in _gaps(found, statistics, criteria, 14):
        section.check(f"{name.capitalize()} against its limit, at {height:.3g} m", error, 0.01)
    each, shares = [statistics(*sea[:2]) for sea in SEAS], SEAS[:, 2] / SEAS[:, 2].sum()
    met = [all(value_in(own, c, HEADING) <= c.limit for c in criteria) for own in each]
    judged = float(found["operable_share"] + found["unjudged_share"])
    section.check(
        f"The share that meets all, {shares @ met:.3f}, of eight sea states",
        abs(judged - shares @ met),
        1e-9,
        "{:.0e}".format,
    )
    for response, name, labels, factor in (
        ("roll", "motion", {"mode": "roll"}, 180 / np.pi),
        ("relative motion at bow", "relative_motion", {"point": "bow"}, 1),
        ("vertical bending moment at x = 0", "sectional_load", {"mode": "pitch"}, 1e-6),
    ):
        amplitudes, periods = (
            np.array([float(own[f"{kind}_{name}"].sel(**labels)) for own in each])
            for kind in ("significant", "period_of")
        )
        expected = return_value(shares, factor * amplitudes, periods, YEARS)
        ours = float(found["overall_extreme"].sel(response=response))
        units = found["response_units"].sel(response=response).values
        section.check(
            f"The {YEARS}-year {response}, {expected:.4g} {units}", abs(ours / expected - 1), 0.005
        )
    return section
