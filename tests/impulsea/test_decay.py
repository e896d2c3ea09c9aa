"""Fitting a roll decay, against records that are integrated here from known coefficients."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import impulsea

PERIOD, LINEAR, QUADRATIC = 2.4, 0.02, 0.25


@cache
def swing(linear=LINEAR, quadratic=QUADRATIC, cubic=0.0, cycles=10, samples=30):
    w, times = 2 * np.pi / PERIOD, np.arange(cycles * samples) * PERIOD / samples

    def rates(_, state):
        angle, v = state
        return v, -2 * linear * w * v - quadratic * v * abs(v) - cubic * v**3 / w - w * w * angle

    return times, solve_ivp(rates, times[[0, -1]], (0.2, 0), t_eval=times, rtol=1e-9, atol=1e-11).y[
        0
    ]


def as_measured():
    """In degrees: a wait, a pull, a hold, the decay, and a capture, on a drifting offset."""
    times, roll = swing(samples=120)
    caught = roll[-1] * np.exp(-np.arange(500) / 20)
    whole = np.degrees([*np.zeros(700), *np.linspace(0, 0.2, 90), *[0.2] * 200, *roll, *caught])
    times = 100 + times[1] * np.arange(len(whole))
    whole += np.random.default_rng(3).normal(0, 0.01, len(whole)) - 0.6 + 0.002 * (times - 100)
    whole[1500] += 25
    return times, whole


def assert_known(fit, tolerance=0.02):
    found = fit.period, fit.linear, fit.quadratic
    assert found == pytest.approx((PERIOD, LINEAR, QUADRATIC), rel=tolerance)


@pytest.mark.parametrize("samples", [8, 30])
def test_a_clean_decay_gives_its_coefficients(samples):
    fit = impulsea.fit_roll_decay(*swing(samples=samples))
    assert_known(fit, 1e-3)
    assert not fit.warnings
    # The closed form of the decrement: 4 / (3 pi) of the quadratic term for each radian.
    peaks = swing()[1][::30]
    decrement = np.log(peaks[2] / peaks[3]) / (2 * np.pi)
    assert fit.share_of_critical(peaks[2:4].mean()) == pytest.approx(decrement, rel=0.01)


@pytest.mark.parametrize("known", [(0.12, 0.0, 0.0), (0.0, 0.5, 0.0), (0.01, 0.1, 1.5)])
def test_other_laws_are_recovered(known):
    fit = impulsea.fit_roll_decay(*swing(*known), cubic=known[2] > 0)
    assert (fit.linear, fit.quadratic, fit.cubic) == pytest.approx(known, rel=0.02, abs=5e-4)


def test_a_record_as_measured_and_saved(tmp_path, command):
    times, degrees = as_measured()
    path = tmp_path / "run.csv"
    rows = (
        f"{i};{1000 * t:.1f};0,1;{r % 360:.4f}"
        for i, (t, r) in enumerate(zip(times, degrees, strict=True))
    )
    text = "Run 12\nSample;Time [ms];Pitch [deg];Roll angle [\u00b0]\n" + "\n".join(rows)
    path.write_text(text.replace(".", ","), "utf-16")
    fit = impulsea.fit_roll_decay(path)
    assert_known(fit)
    assert np.degrees(fit.offset) == pytest.approx(-0.54, abs=0.02)
    assert not fit.warnings
    line = command("impulsea", "decay", path, "--column", 4).splitlines()[-1]
    assert line == f"ROLL_DECAY = {fit.linear:.5g} {fit.quadratic:.5g}"


def test_a_roll_with_no_unit_is_told_by_its_size(tmp_path):
    times, roll = swing()
    for factor, doubted in ((1, True), (180 / np.pi, False)):
        np.savetxt(tmp_path / "plain.txt", np.column_stack([times, factor * roll]))
        fit = impulsea.fit_roll_decay(tmp_path / "plain.txt")
        assert_known(fit, 1e-3)
        assert bool(fit.warnings) == doubted


def test_other_columns_may_hold_anything_and_gaps_are_passed_over(tmp_path):
    cells = [f"{np.degrees(angle):.5f}" for angle in swing()[1]]
    cells[50:53] = "NaN", "", "n/a"
    rows = (f"12:00:{t:06.3f},{t:.4f},{cell},ok" for t, cell in zip(swing()[0], cells, strict=True))
    (tmp_path / "log.csv").write_text("timestamp,time,heel_deg,status\n" + "\n".join(rows))
    fit = impulsea.fit_roll_decay(tmp_path / "log.csv")
    assert_known(fit, 1e-3)
    assert "line 52: the roll is missing; 3 such rows" in fit.warnings[0]


def test_a_short_or_a_beating_record_is_doubted():
    assert (
        "hard to tell apart" in impulsea.fit_roll_decay(*swing(0.003, 0.02, cycles=5)).warnings[0]
    )
    times, roll = swing(0.01, 0.05, cycles=8)
    beating = roll + 0.02 * np.sin(2.1 * 2 * np.pi / PERIOD * times)
    assert any("misses" in each for each in impulsea.fit_roll_decay(times, beating).warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t, r: (t, np.degrees(r)), "in radians"),
        (lambda t, r: (t[::-1], r), "must rise"),
        (lambda t, r: (t[:50], r[:50]), "at least 2 cycles"),
        (lambda t, r: (t, r[::-1]), "at least 2 cycles"),
        (lambda t, r: (t, 0 * r), "at least 2 cycles"),
        (lambda t, r: (t, np.cos(2 * np.pi * t / PERIOD) / 10), "does not die away"),
        (lambda t, r: (t, r[1:]), "shape"),
        (lambda t, r: (t,), "both the times and the angles"),
    ],
)
def test_what_is_no_decay_is_refused(change, message):
    with pytest.raises(impulsea.InputError, match=message):
        impulsea.fit_roll_decay(*change(*swing()))


def test_a_bad_table_is_refused(tmp_path, command):
    path = tmp_path / "run.csv"
    for text, message in (
        ("t,a,b\n0,1,2\n1,2,3", "found t, a, b; choose"),
        ("t,roll\n0,1\n1,2\n0.5,3", "line 4: the time must rise"),
        ("t,roll\n0,1\n1,-9999\n2,3", "line 3: a roll of -9999"),
        ("t,roll (m)\n0,1\n1,2", "which is no angle"),
    ):
        path.write_text(text)
        assert message in command("impulsea", "decay", path, status=2)


def test_a_tanks_record_gives_its_period_and_decrement(reference):
    """SSPA's KVLCC2 at speed: its peaks fall from 8.45 to 2.07 degrees in about 17 cycles."""
    fit = impulsea.fit_roll_decay(reference / "design/roll_damping/kvlcc2_roll_decay_21340.csv")
    assert fit.period == pytest.approx(2.544, rel=0.005)
    decrement = np.log(8.45 / 2.07) / (2 * np.pi * 17)
    assert fit.share_of_critical(np.radians(4.5)) == pytest.approx(decrement, rel=0.05)
