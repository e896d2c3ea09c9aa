"""The KCS, free in six modes, for three hours at each of seven headings in a short-crested sea."""

import numpy as np

import impulsea
from impulsea.api.cuts import cuts_of
from impulsea.api.random_seas import sea_fields
from impulsea_common.modes import RIGID_MODE_NAMES
from respon.answering import outcome_of
from verify.hull_loads import DENSITY, GRAVITY, ship_loading
from verify.report import Section, panels
from verify.towing import KCS

SEA, HEADINGS, DURATION = impulsea.SeaState(5, 11, spreading=2), range(0, 181, 30), 3 * 3600.0
_NAMES = "Heave, m", "Pitch, degrees", "Roll, degrees", "Bending, MN m"
_UNITS = np.array([1, np.degrees(1), np.degrees(1), 1e-6])


def _significant(model, loading):
    """(headings, 4), by the statistics. Their mean resistance would take far longer."""
    fields = sea_fields(SEA, list(HEADINGS), None) | {"results": {"significant_motion": "a sea"}}
    request = model._request(None, loading, cuts=cuts_of([0], None, 0), **fields)
    outcome = outcome_of(request, model._solution)
    statistics, size = outcome.statistics, outcome.size
    motions = statistics.moments(statistics.modes).significant * size.motion
    loads = statistics.moments(outcome.loads().reading).significant * size.force
    return np.column_stack([motions[:, [2, 4, 3]], loads[:, 4]])


def _simulated(model, loading, heading):
    run = model.simulate(SEA, loading, heading=heading, duration=DURATION, step=0.25, cuts=[0])
    assert run["simulation_time"].values[-1] == DURATION
    bending = run["simulated_sectional_load"].values[:, 0, 4]
    return 2 * np.column_stack([run["displacement"].values[:, [2, 4, 3]], bending]).std(axis=0)


def _sagging_and_hogging(section, model, loading):
    section.say(
        "With nonlinear buoyancy and incident pressure, her flare and her flat stern make sagging "
        "larger than hogging. These are the peaks of the midship moment in a head wave of her own "
        "length, over rho g a B L^2, without the still-water moment."
    )
    period, rows = 2 * np.pi / KCS.frequencies(1.0), []
    whole = {"whole_hull": KCS.mesh(), "froude_krylov": "nonlinear"}
    figure, axes = panels(1, 1)
    for amplitude, options in ((1.0, {}), (0.1, whole), (1.5, whole), (3.0, whole)):
        wave = impulsea.RegularWave(amplitude, period)
        run = model.simulate(wave, loading, heading=180, duration=240, cuts=[0], **options)
        unit = DENSITY * GRAVITY * amplitude * KCS.beam * KCS.length**2
        moment = run["simulated_sectional_load"].values[1500:1700, 0, 4] / unit
        label = f"a = {amplitude:g} m" if options else "Linear"
        rows.append([label, f"{-moment.min():.4f}", f"{moment.max():.4f}"])
        axes[0, 0].plot(run["simulation_time"].values[1500:1700], moment, label=label)
    axes[0, 0].set(xlabel="time, s", ylabel="hogging moment", xticks=range(150, 171, 5))
    figure.set_figwidth(6)
    figure.legend(loc="outside right")
    section.table(["Wave", "Sagging", "Hogging"], rows)
    section.plot(figure, "sagging_and_hogging", "The KCS's midship bending moment in a head wave")


def study():
    section = Section("A ship in a sea")
    model = KCS.solve(modes=RIGID_MODE_NAMES, headings=np.arange(0, 181, 15))
    options = {"roll_damping": "ikeda", "bilge_keels": (-35, 35, 0.4)}
    loading = ship_loading(model, KCS.height, 0.39 * KCS.beam, **options)
    section.say(
        "The KCS runs at 24 knots, free in six modes, with the default course keeping and Ikeda's "
        "roll damping. The sea is of 5 m and 11 s, spread as cos^2. Each entry is the significant "
        "amplitude by the statistics, and then how far that of a three-hour simulation is from it. "
        "The bending moment is amidships."
    )
    expected = _significant(model, loading)
    gaps = np.array([_simulated(model, loading, heading) for heading in HEADINGS]) / expected - 1
    rows = (
        [heading, *(f"{value:.3g}; {100 * gap:+.1f} %" for value, gap in zip(*pair, strict=True))]
        for heading, *pair in zip(HEADINGS, expected * _UNITS, gaps, strict=True)
    )
    section.table(["Heading", *_NAMES], rows)
    for name, own in zip(_NAMES, gaps.T, strict=True):
        section.check(f"{name.partition(',')[0]}, at the worst heading", np.abs(own).max(), 0.07)
    _sagging_and_hogging(section, model, loading)
    return section
