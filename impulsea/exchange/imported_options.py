"""From WAMIT's choice of problems and results to one that `potent` and `respon` both accept."""

from dataclasses import dataclass, replace

import numpy as np

from impulsea.exchange.wamit_force import Force
from impulsea.exchange.wamit_potential import Potential
from impulsea_common.console import log
from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.units import Array

# The values of IRAD and IDIF; of IFOPTN(4); and of IFOPTN(5).
NO_MODES, SELECTED_MODES, ALL_MODES = -1, 0, 1
_BY_HASKIND, _BY_DIFFRACTION = 1, 2
_PRESSURES, _VELOCITIES = 1, 2


@dataclass(frozen=True)
class Options:
    """IRAD, IDIF and MODE (bodies, 6); then the values of IFOPTN; and HELD_MODES."""

    radiation: int
    diffraction: int
    selected: Array
    coefficients: int
    haskind_forces: int
    diffraction_forces: int
    motions: int
    local: int
    momentum_drift: int
    pressure_drift: int
    held: tuple[int, ...] = ()

    @property
    def radiates(self) -> bool:
        return self.radiation != NO_MODES

    @property
    def diffracts(self) -> bool:
        return self.diffraction != NO_MODES

    @property
    def uses_haskind(self) -> bool:
        return bool(self.haskind_forces) or self.motions == _BY_HASKIND

    @property
    def velocities(self) -> bool:
        return bool(self.local & _VELOCITIES)

    @property
    def needs_flow(self) -> bool:
        return bool(self.local or self.momentum_drift or self.pressure_drift)

    @property
    def moving(self) -> Array:
        """(bodies, 6): a mode moves if both its radiation and its wave force are solved."""
        scopes = (self.radiation, self.diffraction if self.motions == _BY_DIFFRACTION else None)
        return self.selected | (SELECTED_MODES not in scopes)


def _mode_names(chosen: Array) -> str:
    return ", ".join(
        RIGID_MODE_NAMES[mode] + f" of body {body + 1}" * (len(chosen) > 1)
        for body, mode in np.argwhere(chosen)
    )


def _as_asked(potential: Potential, force: Force) -> Options:
    selected = np.array([body.selected for body in potential.bodies], bool)
    radiation, diffraction = potential.scopes
    if not selected.any():
        radiation, diffraction = radiation or NO_MODES, diffraction or ALL_MODES
    coefficients, haskind, forces, motions, local, _, _, momentum, pressure = force.options[:9]
    return Options(
        radiation,
        diffraction if potential.headings else NO_MODES,
        selected,
        bool(coefficients),
        bool(haskind),
        bool(forces),
        min(motions, _BY_DIFFRACTION),
        local,
        bool(momentum),
        bool(pressure),
    )


def _left_out(force: Force, numbers: list[int], cause: str) -> None:
    if asked := [f"IOPTN({number})" for number in numbers if force.options[number - 1]]:
        verb = "are" if len(asked) > 1 else "is"
        log.warning(f"{force.path}: {', '.join(asked)} {verb} left out, as {cause}.")


def _with_possible_results(options: Options, force: Force, has_headings: bool) -> Options:
    _left_out(
        force,
        [6, 7],
        "field points and control surfaces are not imported. Name the points by FIELD_POINTS in "
        "the PCF; the drift by IFOPTN(9) needs no control surface",
    )
    _left_out(force, list(range(10, len(force.options) + 1)), "a deck is of the first order")
    if not options.radiates:
        _left_out(force, [1, 2, 4], "no radiation problem is solved")
        options = replace(options, coefficients=0, haskind_forces=0, motions=0)
    elif not has_headings:
        _left_out(force, [2, 4], "there is no heading")
        options = replace(options, haskind_forces=0, motions=0)
    if not options.diffracts:
        unsolved = options.motions == _BY_DIFFRACTION
        _left_out(force, [3, 4] if unsolved else [3], "no diffraction problem is solved")
        options = replace(options, diffraction_forces=0, motions=0 if unsolved else options.motions)
    if options.motions and not (moving := options.moving & force.free).any():
        _left_out(force, [4], "every mode is fixed")
        options = replace(options, motions=0)
    if options.motions and (weightless := moving & ~force.inertia.is_given).any():
        _left_out(force, [4], f"it gives no inertia in {_mode_names(weightless)}")
        options = replace(options, motions=0)
    if options.motions and not options.diffracts:
        _left_out(force, [5, 8, 9], "the flow in waves needs IDIFF = 1")
        options = replace(options, local=0, momentum_drift=0, pressure_drift=0)
    return options


def _without_plate_velocities(options: Options) -> Options:
    if options.velocities or options.pressure_drift:
        log.warning(
            "dipole plates give no velocities and no drift by pressure; those are left out."
        )
    return replace(options, local=options.local & _PRESSURES, pressure_drift=0)


def _moving_only(options: Options, free: Array, force: Force) -> Options:
    if not (held := options.moving & ~free).any():
        return options
    log.info(f"{force.path}: {_mode_names(held)} will be held, by HELD_MODES in the BPF.")
    return replace(options, held=tuple((np.flatnonzero(held) + 1).tolist()))


def options_of(potential: Potential, force: Force, has_plates: bool) -> Options:
    """Whatever is asked for and cannot be given is named in a warning."""
    has_headings = bool(potential.headings or force.haskind_headings)
    options = _with_possible_results(_as_asked(potential, force), force, has_headings)
    options = _without_plate_velocities(options) if has_plates else options
    free = options.moving & force.free
    if options.needs_flow and options.diffracts:
        options = replace(options, diffraction=ALL_MODES)
        if options.radiates and not options.motions and free.any():
            log.warning(
                f"{force.path}: without motions, the pressures and drift are those on a body that "
                "is held. For a free body, give its inertia and set IOPTN(4) = 2."
            )
    return _moving_only(options, free, force) if options.motions else options
