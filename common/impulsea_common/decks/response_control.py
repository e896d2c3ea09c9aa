"""The Response Control File (manual 4.5)."""

from dataclasses import field
from enum import Enum
from pathlib import Path

import numpy as np

from impulsea_common.console import log
from impulsea_common.decks.cut_keys import Cuts, cuts_from
from impulsea_common.decks.framing_keys import framing_from, framing_keys
from impulsea_common.decks.keys import read_keys
from impulsea_common.decks.potential_control import distinct_headings
from impulsea_common.decks.records import FileName, RecordReader, Value
from impulsea_common.decks.station_keys import SiteControl, site_control
from impulsea_common.errors import Place
from impulsea_common.frequency_grid import frequency_grid
from impulsea_common.frozen import frozen_value
from impulsea_common.limits import MAX_FREQUENCIES, MAX_HEADINGS, MAX_PANELS
from impulsea_common.meshes.framing import Framing
from impulsea_common.units import Array

SEA_WATER_DENSITY = 1025.0


class Integration(Enum):
    """How the convective part of the pressure is integrated over the hull."""

    DIRECT = "direct pressure integration"
    TUCK = "Tuck's theorem"


class Output(Enum):
    """What an RCF can ask for. The list of results says what each one gives."""

    STEADY_FORCES = "ITOPTN(1)"
    RADIATION_RESPONSES = "ITOPTN(2)"
    HASKIND_RESPONSES = "ITOPTN(3)"
    DIFFRACTION_RESPONSES = "ITOPTN(4)"
    SIMULATION = "ITOPTN(5)"
    SIMULATED_PRESSURES = "ITOPTN(6)"
    SIMULATED_VELOCITIES = "ITOPTN(7)"
    RADIATION_COEFFICIENTS = "IFOPTN(1)"
    HASKIND_FORCES = "IFOPTN(2)"
    DIFFRACTION_FORCES = "IFOPTN(3)"
    MOTIONS = "IFOPTN(4)"
    PRESSURES = "IFOPTN(5) = 1"
    VELOCITIES = "IFOPTN(5) = 2"
    FIELD_PRESSURES = "IFOPTN(6)"
    FIELD_VELOCITIES = "IFOPTN(7)"
    MOMENTUM_DRIFT = "IFOPTN(8)"
    PRESSURE_DRIFT = "IFOPTN(9)"
    DIFFERENCE_FORCES = "IFOPTN(9) = 2"


class FroudeKrylov(Enum):
    LINEAR = "linear"
    NONLINEAR = "nonlinear"


class SlowDrift(Enum):
    """The second-order force in a sea: none, the quadratic transfer function's, or Newman's."""

    OFF = "off"
    FULL = "full"
    NEWMAN = "newman"


_HIGHEST_VALUE = {
    "ITOPTN(2)": 2,
    "ITOPTN(4)": 2,
    "ITOPTN(5)": 2,
    "IFOPTN(4)": 2,
    "IFOPTN(5)": 3,
    "IFOPTN(9)": 2,
}
_RESERVED = ("ITOPTN(8)", "ITOPTN(9)")


@frozen_value
class FramedFile:
    path: Path
    framing: Framing


@frozen_value
class ExtendedFile:
    """The XGF, which the RCF's own keys frame: it need not have the units or axes of the GDF."""

    name: FileName
    framing: Framing

    def find(self, role: str) -> FramedFile:
        return FramedFile(self.name.find(role), self.framing)


@frozen_value
class ResponseControl:
    """An RCF, in the deck's own units. `outputs` holds the flag that asks for each."""

    path: Path
    title: str
    outputs: dict[Output, Value]
    radiation_integration: Integration
    diffraction_integration: Integration
    haskind_headings: tuple[float, ...]
    motions_by_haskind: bool
    wave_amplitude: float | None
    frequencies: Array
    frequency_place: Place
    body_file: FileName | None
    density: float | None
    cuts: Cuts
    listed_panels: tuple[Value, ...]
    wave_file: FileName | None
    # Given only for a simulation with nonlinear hydrostatics.
    extended_file: ExtendedFile | None
    froude_krylov: FroudeKrylov
    force_file: FileName | None = None
    site: SiteControl = field(default_factory=SiteControl)
    points_file: FileName | None = None
    slow_drift: SlowDrift = SlowDrift.OFF

    @property
    def moves(self) -> bool:
        """Whether the equations of motion are solved, in either domain."""
        return Output.MOTIONS in self.outputs or Output.SIMULATION in self.outputs


def _read_options(reader: RecordReader, array: str) -> dict[str, Value]:
    """The options of one array that are switched on."""
    chosen = {}
    for value in reader.record(*(f"{array}({index})" for index in range(1, 10))):
        if not value.flag(range(_HIGHEST_VALUE.get(value.name, 1) + 1)):
            continue
        if value.name in _RESERVED:
            raise value.error("is reserved, and not available in this release; set it to 0")
        chosen[value.name] = value
    return chosen


def _outputs(options: dict[str, Value]) -> dict[Output, Value]:
    outputs: dict[Output, Value] = {}
    for name, value in options.items():
        if name == "IFOPTN(5)":
            both = (1, Output.PRESSURES), (2, Output.VELOCITIES)
            outputs |= {output: value for bit, output in both if int(value.real) & bit}
        else:
            outputs[Output(name)] = value
        if name == "IFOPTN(9)" and value.real == 2:
            outputs[Output.DIFFERENCE_FORCES] = value
    return outputs


def _read_haskind_headings(reader: RecordReader) -> tuple[float, ...]:
    count, *values = reader.record("NBETAH", counted="BETAH")
    count.whole(1, MAX_HEADINGS)
    return distinct_headings(values)


def _read_frequencies(reader: RecordReader) -> tuple[Array, Place]:
    step, highest = reader.record("DLTFRQ", "MAXFRQ")
    if (grid := frequency_grid(step.positive(), highest.positive())) is not None:
        return grid, highest.place
    if highest.real < step.real:
        raise highest.error("is below DLTFRQ, which leaves no frequency")
    raise step.error(f"gives too many frequencies; the limit is {MAX_FREQUENCIES}")


def _read_listed_panels(reader: RecordReader, options: dict[str, Value]) -> tuple[Value, ...]:
    local = options.get("ITOPTN(6)") or options.get("ITOPTN(7)")
    if local is None:
        return ()
    if "ITOPTN(5)" not in options:
        raise local.error("needs a simulation; set ITOPTN(5) = 1")
    count, *values = reader.record("NPL", counted="PNLLST")
    count.whole(1, MAX_PANELS)
    return tuple(values)


def _read_file_names(reader: RecordReader, options: dict[str, Value]) -> list[FileName | None]:
    roles = ("BPF", "IWF", "XGF")
    files: list[FileName | None] = [reader.file_name(role) for role in roles if reader.has_record()]
    needs = {
        "IFOPTN(4)": 1,
        "ITOPTN(5)": 1 + int(options["ITOPTN(5)"].real) if "ITOPTN(5)" in options else 0,
    }
    for name, count in needs.items():
        if name in options and len(files) < count:
            raise options[name].error(
                f"needs more input; name a {' and '.join(roles[len(files) : count])} at the end of "
                "the records"
            )
    files = files[: max(1, needs["ITOPTN(5)"])]
    return files + [None] * (len(roles) - len(files))


def read_response_control(path: Path) -> ResponseControl:
    reader = RecordReader(path)
    title = reader.title()
    options = _read_options(reader, "ITOPTN")
    headings = _read_haskind_headings(reader) if "ITOPTN(3)" in options else ()
    listed_panels = _read_listed_panels(reader, options)
    transforms = _read_options(reader, "IFOPTN")
    options |= transforms

    def setting(name: str) -> int:
        return int(options[name].real) if name in options else 0

    frequencies, place = _read_frequencies(reader) if transforms else (np.empty(0), Place(path))
    for name in ("IFOPTN(2)", "IFOPTN(4)"):
        if setting(name) == 1 and not headings:
            # A count and a heading, since the name of a BPF may start with one number.
            if len(reader.upcoming_numbers()) < 2:
                raise options[name].error(
                    "uses the Haskind relations, so it needs ITOPTN(3) = 1 and the NBETAH line, or "
                    "that line alone after DLTFRQ MAXFRQ; IFOPTN(3) = 1 and IFOPTN(4) = 2 use the "
                    "diffraction problem instead"
                )
            headings = _read_haskind_headings(reader)
    if not transforms and len(reader.upcoming_numbers()) == 2:
        reader.record("DLTFRQ", "MAXFRQ")
    body_file, wave_file, extended_file = _read_file_names(reader, options)
    keys = read_keys(reader, "RCF")
    froude_krylov = keys.choice("FROUDE_KRYLOV", FroudeKrylov.LINEAR)
    if froude_krylov is FroudeKrylov.NONLINEAR and extended_file is None:
        raise keys.place("FROUDE_KRYLOV").error("FROUDE_KRYLOV = nonlinear needs ITOPTN(5) = 2")
    if "FORCE" in keys.entries and wave_file is None:
        log.warning(f"{keys.place('FORCE')}: FORCE is only for a simulation, so it is not used.")
    framing = framing_from(keys)
    if extended_file is None and (given := framing_keys(keys)):
        log.warning(
            f"{keys.place(given[0])}: in an RCF, {given[0]} is only for the XGF of ITOPTN(5) = 2, "
            "so it is not used. The PCF's keys frame the hull."
        )
    return ResponseControl(
        path=path,
        title=title,
        outputs=_outputs(options),
        radiation_integration=Integration.TUCK if setting("ITOPTN(2)") == 2 else Integration.DIRECT,
        diffraction_integration=(
            Integration.TUCK if setting("ITOPTN(4)") == 2 else Integration.DIRECT
        ),
        haskind_headings=headings,
        motions_by_haskind=setting("IFOPTN(4)") == 1,
        wave_amplitude=keys.length("WAVE_AMPLITUDE"),
        frequencies=frequencies,
        frequency_place=place,
        body_file=body_file,
        cuts=cuts_from(keys),
        listed_panels=listed_panels,
        wave_file=wave_file,
        extended_file=ExtendedFile(extended_file, framing) if extended_file else None,
        froude_krylov=froude_krylov,
        force_file=keys.file("FORCE"),
        site=site_control(keys, bool(wave_file)),
        points_file=keys.file("POINTS"),
        slow_drift=keys.choice("SLOW_DRIFT", SlowDrift.OFF),
        density=keys.positive("DENSITY", 0.0) or None,
    )
