"""Real ships in waves at speed, against the towing tank."""

from functools import partial

import numpy as np

from impulsea_common.errors import RunError
from verify.reference import table
from verify.report import Section, panels
from verify.steady_waves import steady_waves_in_the_flow
from verify.towing import DELFT, KCS, KVLCC2, S175, WIGLEY, ship_table

# Heave, pitch and added resistance.
BARS = {
    KCS: (0.09, 0.07, 0.2),
    KVLCC2: (0.08, 0.13, 0.2),
    S175: (0.1, 0.09),
    DELFT[0]: (0.12, 0.08),
    DELFT[1]: (0.12, 0.08),
    DELFT[2]: (),
    DELFT[3]: (),
    WIGLEY[0]: (0.04, 0.12, 0.2),
    WIGLEY[1]: (0.09, 0.16, 0.2),
    WIGLEY[2]: (0.14, 0.32, 0.2),
}
KNOWN_MISSES = {(S175, 0), (WIGLEY[2], 1), (WIGLEY[2], 2)}
CURVES = "heave / a", "pitch / (k a)", "R L / (rho g a^2 B^2)"
METHODS = "Panels", "Green function", "Capytaine"
PLOTTED = KCS, KVLCC2, S175, DELFT[1], WIGLEY[1]
PEER_PANELS = 800
IN_PLANE = "surge", "heave", "pitch"


def _listed(values):
    return " / ".join(f"{value:.3f}" if value < 10 else f"{value:.0f}" for value in values)


def _predictor(ship, panels=1200, **options):
    """None if the run is refused."""
    try:
        model = ship.solve(panels, **options)
        predict = partial(ship.responses, model, drift=len(ship.measured()) > 2)
        predict([1.0], options.get("headings", [180])[0])
    except RunError:
        return None
    predict.running = _runs(model)
    return predict


def _runs(model):
    surface = model._solution.surface
    return bool(surface and surface.attitude and surface.attitude.at_rest)


def _draw(axes, ship, ours, green, peer):
    lengths = np.geomspace(0.5, 2.6, 70)
    for label, predict in zip(METHODS, (ours, green), strict=False):
        for plot, curve in zip(axes, predict(lengths) if predict else (), strict=False):
            plot.plot(lengths, curve, label=label)
    for plot, curve in zip(axes, peer[1], strict=False):
        plot.plot(peer[0], curve, "C2x:", label=METHODS[2])
    for plot, name, (own, values) in zip(axes, CURVES, ship.measured(), strict=False):
        plot.plot(own, values, "ko", markersize=4, label="Tank")
        limits = {"xlim": (0.25, 2.7), "ylim": (0, 1.9 * values.max())}
        plot.set(title=str(ship), xlabel="wavelength / L", ylabel=name, **limits)
    for plot in axes[len(ship.measured()) :]:
        plot.set_axis_off()


def _head_seas(section):
    section.say(
        "Each hull has 1,200 panels from `repanel` and the defaults, and is free in heave and "
        "pitch. The errors are rms, in head seas: heave over the wave's amplitude a / pitch over "
        "its slope, for waves of 0.5 L and more / added resistance over the measured peak. The "
        f"Green function and Capytaine have {PEER_PANELS} panels. The last column is a trial that "
        "the product does not keep, in which the steady waves' own velocities join the basis flow. "
        "The tests are FORCE's for the KCS (Tokyo 2015), Lee and others' (2013) for the KVLCC2, "
        "the ITTC's for the S-175, van 't Veer's (1998) for Delft 372 and Journee's (1992) for "
        "Wigley III."
    )
    figure, axes = panels(len(PLOTTED), 3)
    rows, errors, totals = [], {}, []
    for ship in BARS:
        ours, green = _predictor(ship), _predictor(ship, PEER_PANELS, free_surface="green")
        with steady_waves_in_the_flow():
            trial = _predictor(ship)
        lengths = np.unique(np.concatenate([own for own, _ in ship.measured()[:2]]))
        sampled = np.geomspace(lengths[0], lengths[-1], 16) if len(lengths) > 16 else lengths
        peer = sampled, ship.by_capytaine(sampled, panels=PEER_PANELS)
        found = [
            None if predict is None else ship.errors(predict)
            for predict in (ours, green, partial(_between, *peer), trial)
        ]
        errors[ship] = found[0]
        if BARS[ship]:
            totals.append([np.full(2, np.inf) if e is None else e[:2] for e in found[::3]])
        name = f"{ship}{'' if ours and ours.running else ' (static)'}"
        rows.append([name, *("refused" if e is None else _listed(e) for e in found)])
        print(" ", *rows[-1], sep=" | ", flush=True)
        if ship in PLOTTED:
            _draw(axes[PLOTTED.index(ship)], ship, ours, green, peer)
    rms = np.sqrt(np.mean(np.square(totals), axis=0))
    rows.append(["All but Delft 372 above Fn 0.45", _listed(rms[0]), "", "", _listed(rms[1])])
    section.table(["Hull", *METHODS, "With the steady waves"], rows)
    axes[0, 0].legend()
    section.plot(figure, "ships", "Heave, pitch and added resistance in head seas")
    return errors


def _between(sampled, curves, lengths):
    from scipy.interpolate import PchipInterpolator

    return PchipInterpolator(sampled, curves, axis=1)(lengths)


def _against_bars(section, errors):
    section.say(
        "The aims are 0.05 for the motions and 0.10 for the added resistance, and most ships miss "
        "them. Three figures also miss their bars, and finer panels or cells do not lower them. "
        "The S-175's points were read by eye to about 0.1, and its offsets stop 1.5 m above the "
        "water, below its bow wave, so the flare there is lost. On Wigley III at Fn 0.4 the pitch "
        "resonance is a quarter too high, and the added resistance follows it."
    )
    for ship, bars in BARS.items():
        shares = errors[ship][: len(bars)] / bars if bars else ()
        misses = [index for index, share in enumerate(shares) if share > 1]
        if bars:
            known = all((ship, index) in KNOWN_MISSES for index in misses)
            name = f"{ship}: the largest error over its bar, of {' / '.join(map(str, bars))}"
            section.check(name, max(shares), 1, "{:.2f}".format, known)


def _in_plane(ship, headings):
    """Each method's heave and pitch, from the wavelengths and the heading."""
    options = {"modes": IN_PLANE, "headings": headings}
    models = ship.solve(**options), ship.solve(PEER_PANELS, free_surface="green", **options)
    peer = partial(ship.by_capytaine, modes=(1, 3, 5), panels=PEER_PANELS)
    return [*(partial(ship.responses, model) for model in models), peer]


def _oblique_seas(section):
    section.say(
        "The KCS in waves of its own length, free also in surge, against FORCE and IIHR's tests "
        "(Tokyo 2015): heave / pitch. A heading of 180 degrees is head seas."
    )
    headings, rows = [180, 135, 90, 45, 0], []
    methods = _in_plane(KCS, headings)
    for heading in headings:
        tank = [
            ship_table("kcs/t2015_case2_11_oblique_waves", quantity=name, heading_deg=heading)["a1"]
            for name in ("heave", "pitch")
        ]
        curves = [tank, *(predict([1.0], heading) for predict in methods)]
        rows.append([heading, *("{:.2f} / {:.2f}".format(*np.ravel(each)) for each in curves)])
    section.table(["Heading", "Tank", *METHODS], rows)
    section.say("The S-175 in oblique seas, free also in surge: rms errors.")
    methods, rows = _in_plane(S175, [90, 60, 30]), []
    for row, heading in ((0, 90), (0, 60), (1, 90), (1, 30)):
        name = IN_PLANE[1 + row]
        data = table("s175_ittc_motions_fn0275.csv", quantity=name, heading_deg=heading)
        lengths = 2 * np.pi / data["omega_sqrt_L_g"] ** 2
        kept = lengths >= 0.5
        lengths, places = np.unique(lengths[kept], return_inverse=True)
        gaps = [each(lengths, heading)[row][places] - data["observed"][kept] for each in methods]
        rows.append([f"{name}, {heading}", *(_listed([np.sqrt(np.mean(g**2))]) for g in gaps)])
    section.table(["Motion and heading", *METHODS], rows)


def study():
    section = Section("Real ships at speed")
    _against_bars(section, _head_seas(section))
    _oblique_seas(section)
    return section
