"""Significant motions against the sea's peak period, which a report gives with no sea named."""

import math
from dataclasses import replace

import numpy as np

from impulsea.plots import sheets
from impulsea.plots.layout import DEGREE
from impulsea.plots.quantities import Quantity, with_units, written_units
from impulsea.reporting.page import Page, numbers
from impulsea.reporting.showing import chunks
from impulsea.reporting.wording import mode_words
from impulsea_common.labelled import Results, Variable
from impulsea_common.units import Array
from impulsea_common.waves.random_sea import RandomSea
from impulsea_common.waves.spectrum import Spectrum
from respon.outcome import Outcome
from respon.seas.transfer import SeaTransfer

_GAMMA, _PERIODS = 3.3, 24
# The peak periods run over these multiples of that of a wave as long as the body, and the longest
# is at least the second of them times the shortest that is trusted.
_SHORTEST, _LONGEST = 0.4, 2.2
# A sea is left out if more of it than this is above the trusted band.
_MOST_LEFT_OUT = 0.25
# The height, over the body's length, for which any nonlinear damping is linearised.
_HEIGHT = 1 / 50
_MOST_COLUMNS = 6


def _significant(outcome: Outcome, height: float, periods: Array) -> Array:
    """(headings, periods, modes), over the height. It is NaN for a sea that is left out."""
    analysis = outcome.analysis
    seas = [RandomSea.of(Spectrum(height, period, _GAMMA)) for period in periods.tolist()]
    transfer = SeaTransfer(analysis, seas)

    def amplitudes(sea: RandomSea, heading: float) -> Array:
        response = transfer.in_sea(sea, heading)
        if response.energy_left_out > _MOST_LEFT_OUT:
            return np.full(len(outcome.solution.modes), np.nan)
        return 2 * np.sqrt(response.moments_of(response.motions)[0])

    found = [[amplitudes(sea, heading) for sea in seas] for heading in analysis.driving.headings]
    return np.array(found) * outcome.size.motion / height


def motions_by_period(page: Page, outcome: Outcome, results: Results) -> None:
    if "rao" not in results:
        return
    length, given = results["wetted_length"].values.max(), results.attributes
    as_long = math.sqrt(2 * math.pi * length / given["gravity"])
    longest = _LONGEST * max(as_long, 1.5 * 2 * math.pi / given["highest_trusted_encounter"])
    periods, height = (
        np.linspace(_SHORTEST / _LONGEST * longest, longest, _PERIODS),
        float(f"{_HEIGHT * length:.1g}"),
    )
    values, headings = (
        _significant(outcome, height, periods),
        np.array(outcome.analysis.driving.headings),
    )
    if not np.isfinite(values).any():
        return
    axes = {"heading": headings, "peak_period": periods, "mode": results["mode"].values}
    # They have the units of an RAO, and so are shown as one.
    scaled = Variable(np.nan_to_num(values), axes, results["rao"].units)
    traces = Quantity(Results({**dict(results.items()), "rao": scaled}, given), "rao").traces(
        list(axes)[:2]
    )
    named = [(mode_words(trace.labels["mode"]), trace) for trace in traces if not trace.is_noise]
    words = "Significant amplitude over significant wave height"
    sea = f"long-crested JONSWAP seas with a peak enhancement of {_GAMMA}"
    if not outcome.analysis.is_linear:
        sea += f" and a height of {height:g} {written_units(results['wetted_length'].units)}"
    page.section("Motions in seas of any period")
    page.say(
        f"These are in {sea}. A sea is left out if over {100 * _MOST_LEFT_OUT:g} % of its energy "
        "is in waves that are too short for the calculation."
    )
    natural = results["natural_period"].values
    if (2 * np.pi / natural[natural > 0] > given["highest_trusted_encounter"]).any():
        page.say("A resonance lies in those short waves too, so its motion is understated here.")
    counted = np.isfinite(values[..., 0])
    labels = [f"{heading:g}{DEGREE}" for heading in headings]
    for some in chunks(named, _MOST_COLUMNS):
        columns = (
            [
                f"{text} ({period:.3g}\N{NO-BREAK SPACE}s)" if peak > trace.noise else text
                for text, peak, period in zip(
                    numbers(np.where(counted.any(axis=1), trace.cleaned.max(axis=1), np.nan)),
                    trace.values.max(axis=1),
                    periods[trace.values.argmax(axis=1)],
                    strict=True,
                )
            ]
            for _, trace in some
        )
        head = ["Heading", *(with_units(name, trace.units) for name, trace in some)]
        caption = f"{words}: the largest at peak periods up to {longest:.3g} s, with its period"
        page.table(caption, head, zip(labels, *columns, strict=True))
    gapped = (replace(t.variable, values=np.where(counted, t.values, np.nan)) for _, t in named)
    whole = [(name, replace(t, variable=own)) for (name, t), own in zip(named, gapped, strict=True)]
    curves, legend = sheets.fewer_headings(whole, headings)
    for some in chunks(curves, 9):
        page.figure(words, sheets.along(some, "peak period (s)", legend))
