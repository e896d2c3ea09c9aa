"""An operability study's criteria and extremes, worked out again sea by sea."""

import numpy as np
from scipy.optimize import brentq

from impulsea import Criterion

GRAVITY, YEAR = 9.80665, 365.25 * 86400
# For each criterion: its result in `Model.statistics`, its labels, and the factor to its unit.
_IN_STATISTICS = {
    "roll": ("significant_motion", {"mode": "roll"}, 90 / np.pi),
    "pitch": ("maximum_motion", {"mode": "pitch"}, 180 / np.pi),
    "lateral acceleration": ("significant_felt_acceleration", {"axis": "y"}, 0.5 / GRAVITY),
    "relative velocity": ("significant_relative_velocity", {}, 1),
    "deck wetness": ("wetness_probability", {}, 1),
    "slamming": ("slamming_rate", {}, 3600),
    "propeller emergence": ("emergence_probability", {}, 100),
    "motion sickness": ("sickness_incidence", {}, 100),
    "vertical bending moment": ("significant_sectional_load", {"mode": "pitch"}, 1e-6),
}
KCS_POINTS = {
    "bow": (112, 0, 9),
    "keel": (80, 0, -10.7),
    "propeller": (-110, 0, -4),
    "bridge": (-60, 0, 30),
}
KCS_CRITERIA = """name,response,statistic,limit,unit,x,y,z
Roll,roll,rms,4,deg
Acceleration forward,vertical acceleration,rms,0.1,g,112,0,9
Lateral acceleration on the bridge,lateral acceleration,rms,0.1,g,-60,0,30
Green water,deck wetness,probability,5,%,112,0,9
Slamming,slamming,probability,1,%,80,0,-10.7
Propeller emergence,propeller emergence,probability,10,%,-110,0,-4
Sickness on the bridge,motion sickness,incidence,10,%,-60,0,30
"""


def one_of_each_kind(bending=None):
    """For a ship with the points bow, keel, propeller and bridge. `bending` is in MN m."""
    criteria = [
        Criterion("roll", "rms", 3, "deg"),
        Criterion("pitch", "maximum", 5, "deg"),
        Criterion("lateral acceleration", "rms", 0.06, "g", point="bridge"),
        Criterion("relative velocity", "significant", 6, "m/s", point="bow"),
        Criterion("deck wetness", "probability", 0.05, point="bow"),
        Criterion("slamming", "per hour", 5, point="keel"),
        Criterion("propeller emergence", "probability", 10, "%", point="propeller"),
        Criterion("motion sickness", "incidence", 15, "%", point="bridge", hours=3),
    ]
    loads = [Criterion("vertical bending moment", "significant", bending, "MN m", x=0)]
    return criteria + loads * bool(bending)


def value_in(statistics, criterion, heading):
    name, labels, factor = _IN_STATISTICS[criterion.response]
    place = {"point": criterion.point} if criterion.point else {}
    place |= {} if criterion.x is None else {"cut": criterion.x}
    return factor * float(statistics[name].sel(heading=heading, **labels, **place))


def return_value(shares, significant, periods, years):
    """The amplitude that Rayleigh's distribution, summed over the sea states, has passed once."""
    cycles = years * YEAR * np.asarray(shares) / periods

    def excess(level):
        return cycles @ np.exp(-2 * (level / np.asarray(significant)) ** 2) - 1

    return brentq(excess, 0, 10 * max(significant), rtol=1e-12)


def even_scatter():
    """Ten heights by ten zero-crossing periods, all of which occur."""
    heights, periods = np.arange(0.5, 10), np.arange(5.5, 15)
    counts = 1 + 1000 * np.exp(
        -heights[:, None] / 2 - (periods - 7 - heights[:, None] / 2) ** 2 / 6
    )
    rows = [["Hs\\Tz", *periods], *np.column_stack([heights, counts.round()])]
    return "\n".join(",".join(map(str, row)) for row in rows)
