"""Records that are too short for some frequencies, or for any."""

import pytest

import impulsea
from impulsea.plots.curves import Plotter
from impulsea.plots.sources import Source

BARGE = impulsea.generate_mesh("box", length=60, beam=16, draft=5, panels=(12, 4, 2))
LOADING = impulsea.Loading(centre_of_gravity=-1, radii_of_gyration=(5, 15, 15))
SEA = impulsea.SeaState(2, 12)


def solved(**records):
    return impulsea.solve(BARGE, modes=["heave", "pitch"], **records)


def told(results, *words):
    return any(all(word in warning for word in words) for warning in results.warnings)


def grey_spans(results):
    plot = Plotter([Source("barge", results)]).raos().axes[0]
    spans = (patch.get_extents().transformed(plot.transData.inverted()) for patch in plot.patches)
    return [end for span in spans for end in span.intervalx]


def test_a_kernel_cut_very_short_leaves_no_band(caplog):
    caplog.set_level("INFO", "impulsea")
    model = solved(duration=4)
    results = model.responses([0.5, 2.0], LOADING)
    assert told(results, "no frequency can be trusted for added mass", "Lengthen solve's duration")
    assert "Trusted band" not in caplog.text
    top = results.attributes["highest_trusted_frequency"]
    assert grey_spans(results) == pytest.approx([0, top, top, 2])
    assert told(model.statistics(SEA, LOADING), "distrust the statistics")


def test_a_kernel_cut_short_raises_the_bottom_of_the_band():
    model = solved(duration=10)
    results = model.responses(loading=LOADING)
    bottom = results.attributes["lowest_trusted_frequency"]
    assert bottom == pytest.approx(6.283 / 10, rel=0.05)
    assert not told(results, "no frequency")
    assert grey_spans(results) == pytest.approx([0, bottom], abs=1e-9)
    assert told(model.statistics(SEA, LOADING), "distrust the statistics", f"below {bottom:.3g}")


def test_a_diffraction_record_that_holds_no_wave_is_named():
    """In 8 m of water the longest waves take 3.4 s from the bow to amidships."""
    model = solved(depth=8, time_step=0.3, duration=30, wave_span=(-1.5, 10))
    results = model.responses()
    assert told(results, "no frequency can be trusted for diffraction", "wave_span[0]", "widen")
    assert results["frequency"].values.max() > 0.5
    with pytest.raises(
        impulsea.InputError, match=r"is empty\. It is set by the diffraction record"
    ):
        model.statistics(SEA, LOADING)
