"""The P2R file: a `Solution` in HDF5. docs/p2r.md gives the layout.

Released files must always open. A change of layout takes a new version and a migration here.
"""

import os
import re
from collections.abc import Callable
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from impulsea_common.cross_check import CrossCheck
from impulsea_common.damping_lid import DampingLid
from impulsea_common.decks.body_entries import Placement
from impulsea_common.errors import Place
from impulsea_common.field_points import FieldPoints
from impulsea_common.files import replacing
from impulsea_common.geometry.curved import CurvedPanels
from impulsea_common.geometry.elements import Elements
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.modes import BasisFlow, BodyFrame, Modes
from impulsea_common.p2r_surface import get_surface, put_surface
from impulsea_common.solution import (
    Diffraction,
    Fields,
    ImpulsiveFields,
    Provenance,
    Quantity,
    Radiation,
    Setting,
    Solution,
)
from impulsea_common.units import Array, Scales

Part = TypeVar("Part")

P2R_NAME = "TIMIT.P2R"
UNFINISHED_NAME = "TIMIT.P2R.partial"
FORMAT = "impulsea P2R"
# Version 2 adds curved hulls, 3 the panelled free surface, and 4 the damping lid and the field
# points of a run at speed. A file is written in the lowest version that holds it.
FORMAT_VERSION = 4
_ELEMENT_ARRAYS = ("nodes", "senses", "places")
# Wet panels alone cannot tell a ring round a post from a disc on a stub, so these are not mended.
_TOUCHING = re.compile(r"body \d+ touches body \d+, so ")
_OPEN_BODIES = (
    "this P2R file lacks the faces by which its bodies touch, so their volumes, floating masses "
    "and restoring may be wrong, and their motions with them; run potent again."
)


def _put(group: Any, name: str, values: Array) -> None:
    """With a checksum, so that a damaged file is refused rather than believed."""
    if values.size == 0:
        group[name] = values
        return
    chunks = (1, *values.shape[1:]) if values.ndim > 2 and values[0].size > 4096 else values.shape
    group.create_dataset(name, data=values, chunks=chunks, fletcher32=True)


def _put_fields(group: Any, name: str, values: Fields) -> None:
    inner = group.create_group(name)
    for quantity, array in values.items():
        _put(inner, quantity.value, array)


def _put_impulsive(group: Any, values: ImpulsiveFields) -> None:
    _put_fields(group, "impulse", values.impulse)
    _put_fields(group, "history", values.history)
    if values.settled:
        _put_fields(group, "settled", values.settled)


def _put_setting(file: Any, solution: Solution) -> None:
    setting, group = solution.setting, file.create_group("setting")
    group.attrs.update(
        length=setting.scales.length,
        gravity=setting.scales.gravity,
        placement=astuple(setting.placement),
        speed=setting.speed,
        depth=setting.depth,
        step=solution.step,
        symmetry=np.array(astuple(setting.hull.symmetry), int),
        origin_height=setting.hull.origin_height,
    )
    _put(group, "vertices", setting.hull.sector.vertices.reshape(-1, 12))
    if elements := setting.hull.sector.element_data:
        inner = group.create_group("elements")
        inner.attrs["points_per_side"] = elements["points_per_side"]
        for name in _ELEMENT_ARRAYS:
            _put(inner, name, elements[name])
    _put(group, "origins", setting.origins)
    for index, frame in enumerate(setting.bodies):
        group.create_group(f"bodies/{index}").attrs.update(vars(frame))
    for index, vertices in enumerate(setting.dry):
        _put(group.require_group("dry"), str(index), vertices.reshape(-1, 12))


def _put_diffraction(group: Any, diffraction: Diffraction) -> None:
    group.attrs.update(
        modes=diffraction.modes, whole=diffraction.whole, first_step=diffraction.first_step
    )
    _put(group, "headings", np.array([heading for heading, _ in diffraction.waves]))
    _put(group, "parts", np.array([part for _, part in diffraction.waves]))
    _put_fields(group, "scattered", diffraction.scattered)
    lingering = group.create_group("lingering")
    _put(lingering, "shapes", diffraction.shapes)
    _put_impulsive(lingering, diffraction.shape_fields)
    if diffraction.carried:
        _put_impulsive(group.create_group("carried"), diffraction.carried)
    if diffraction.wavenumbers is not None:
        _put(group, "wavenumbers", diffraction.wavenumbers)


def _put_solution(file: Any, solution: Solution) -> None:
    version = 2 if solution.setting.hull.sector.element_data else 1
    has_new_fields = solution.damping_lid or (solution.field_points and solution.setting.speed)
    version = 4 if has_new_fields else 3 if solution.surface else version
    file.attrs.update(format=FORMAT, format_version=version)
    provenance = asdict(solution.provenance)
    provenance["warnings"] = "\n".join(solution.provenance.warnings)
    inputs = provenance.pop("inputs")
    file.create_group("provenance").attrs.update(provenance)
    if inputs:
        file.create_group("provenance/inputs").attrs.update(inputs)
    _put_setting(file, solution)
    for name, arrays in (("modes", solution.modes), ("basis_flow", solution.basis_flow)):
        for key, values in vars(arrays).items():
            _put(file.require_group(name), key, values)
    if solution.radiation:
        group = file.create_group("radiation")
        group.attrs["modes"] = solution.radiation.modes
        _put_impulsive(group, solution.radiation.fields)
    if solution.diffraction:
        _put_diffraction(file.create_group("diffraction"), solution.diffraction)
    if solution.steady:
        _put_fields(file, "steady", solution.steady)
    if solution.frequencies is not None:
        _put(file, "frequencies", solution.frequencies)
    if solution.surface:
        put_surface(file.create_group("surface"), solution.surface, _put)
    for name, values in vars(solution.cross_check).items() if solution.cross_check else ():
        _put(file.require_group("cross_check"), name, values)
    for part in fields(DampingLid) if solution.damping_lid else ():
        _put(file.require_group("damping_lid"), part.name, getattr(solution.damping_lid, part.name))
    for name, values in vars(solution.field_points).items() if solution.field_points else ():
        if values is not None:
            _put(file.require_group("field_points"), name, values)


def write_p2r(path: Path, solution: Solution) -> None:
    # Through a Python file, a full disk is an ordinary OSError and no file lock is needed.
    with replacing(path) as scratch, scratch.open("w+b") as stream:
        with h5py.File(stream, "w", libver=("v110", "v110")) as file:
            _put_solution(file, solution)
        stream.flush()
        os.fsync(stream.fileno())


def _get_fields(group: Any) -> Fields:
    return {Quantity(name): dataset[()] for name, dataset in group.items()}


def _get_impulsive(group: Any) -> ImpulsiveFields:
    names = ["impulse", "history"] + ["settled"] * ("settled" in group)
    return ImpulsiveFields(*(_get_fields(group[name]) for name in names))


def _get_attributes(group: Any) -> dict[str, Any]:
    return {name: np.asarray(value).tolist() for name, value in group.attrs.items()}


def _get_bodies(group: Any) -> tuple[BodyFrame, ...]:
    listed = [_get_attributes(group[str(index)]) for index in range(len(group))]
    return tuple(BodyFrame(**{**each, "origin": np.array(each["origin"])}) for each in listed)


def _get_dry(group: Any) -> tuple[Array, ...]:
    count = len(group["dry"]) if "dry" in group else 0
    return tuple(group[f"dry/{index}"][()].reshape(-1, 4, 3) for index in range(count))


def _get_sector(group: Any) -> Panels:
    if "elements" not in group:
        return Panels(group["vertices"][()].reshape(-1, 4, 3))
    nodes, senses, places = (group["elements"][name][()] for name in _ELEMENT_ARRAYS)
    side = int(group["elements"].attrs["points_per_side"])
    return CurvedPanels.of(Elements(nodes, senses, places, side))


def _get_diffraction(group: Any) -> Diffraction:
    attributes = _get_attributes(group)
    return Diffraction(
        modes=tuple(attributes["modes"]),
        whole=attributes["whole"],
        waves=tuple(zip(group["headings"][()].tolist(), group["parts"][()].tolist(), strict=True)),
        first_step=attributes["first_step"],
        scattered=_get_fields(group["scattered"]),
        shapes=group["lingering/shapes"][()],
        shape_fields=_get_impulsive(group["lingering"]),
        carried=_get_impulsive(group["carried"]) if "carried" in group else None,
        wavenumbers=group["wavenumbers"][()] if "wavenumbers" in group else None,
    )


def _get_cross_check(group: Any) -> CrossCheck:
    return CrossCheck(*(group[field.name][()] for field in fields(CrossCheck)))


def _get_damping_lid(group: Any) -> DampingLid:
    return DampingLid(*(group[field.name][()] for field in fields(DampingLid)))


def _get_field_points(group: Any) -> FieldPoints:
    return FieldPoints(**{name: dataset[()] for name, dataset in group.items()})


def _get_provenance(file: Any) -> Provenance:
    provenance = _get_attributes(file["provenance"])
    provenance["warnings"] = tuple(provenance["warnings"].splitlines())
    if "inputs" in file["provenance"]:
        provenance["inputs"] = _get_attributes(file["provenance/inputs"])
    if "dry" not in file["setting"] and _OPEN_BODIES not in provenance["warnings"]:
        touch = any(_TOUCHING.match(warning) for warning in provenance["warnings"])
        provenance["warnings"] += (_OPEN_BODIES,) * touch
    return Provenance(**provenance)


def _get_solution(file: Any) -> Solution:
    values, dry = _get_attributes(file["setting"]), _get_dry(file["setting"])
    hull = Hull(
        _get_sector(file["setting"]),
        Symmetry(*map(bool, values["symmetry"])),
        values["origin_height"],
    )
    scales = Scales(values["length"], values["gravity"])
    radiation = None
    if "radiation" in file:
        modes = tuple(file["radiation"].attrs["modes"].tolist())
        radiation = Radiation(modes, _get_impulsive(file["radiation"]))
    return Solution(
        provenance=_get_provenance(file),
        setting=Setting(
            scales,
            Placement(*values["placement"]),
            hull,
            _get_bodies(file["setting/bodies"]),
            file["setting/origins"][()],
            values["speed"],
            values["depth"],
            dry,
        ),
        step=values["step"],
        modes=Modes(*(file["modes"][field.name][()] for field in fields(Modes))),
        basis_flow=BasisFlow(*(file["basis_flow"][field.name][()] for field in fields(BasisFlow))),
        radiation=radiation,
        diffraction=_get_diffraction(file["diffraction"]) if "diffraction" in file else None,
        steady=_get_fields(file["steady"]) if "steady" in file else None,
        frequencies=file["frequencies"][()] if "frequencies" in file else None,
        surface=get_surface(file["surface"]) if "surface" in file else None,
        cross_check=_get_cross_check(file["cross_check"]) if "cross_check" in file else None,
        damping_lid=_get_damping_lid(file["damping_lid"]) if "damping_lid" in file else None,
        field_points=_get_field_points(file["field_points"]) if "field_points" in file else None,
    )


def read_p2r(path: Path) -> Solution:
    return _read(path, _get_solution)


def read_provenance(path: Path) -> Provenance:
    """Quick, however large the file."""
    return _read(path, _get_provenance)


def _read(path: Path, get: Callable[[Any], Part]) -> Part:
    place = Place(path)
    if not path.is_file():
        if path.name == UNFINISHED_NAME:
            raise place.error("there is no unfinished run here, or it has no potentials yet")
        raise place.error("this file does not exist; run potent first")
    try:
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            if file.attrs.get("format") != FORMAT:
                raise place.error("this HDF5 file was not written by potent; run potent again")
            version = int(file.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise place.error(
                    f"the file has format version {version}, and this release reads up to "
                    f"{FORMAT_VERSION}; upgrade impulsea"
                )
            return get(file)
    except PermissionError as error:
        raise place.error(f"cannot be read: {error.strerror}") from None
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError):
        raise place.error(
            "the file is damaged, or was not written by impulsea's potent; run potent again"
        ) from None
