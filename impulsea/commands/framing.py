"""The options that frame a mesh, for every command that reads a mesh file."""

import argparse
import re
from dataclasses import fields
from typing import TYPE_CHECKING

from impulsea.commands.arguments import finite, positive
from impulsea_common.errors import InputError
from impulsea_common.meshes.framing_words import AXES, MIDSHIP, MIRRORS

if TYPE_CHECKING:
    from impulsea_common.meshes.framing import Framing


def _axis(text: str) -> str:
    return text.lower().removeprefix("+")


def add_framing(parser: argparse.ArgumentParser) -> None:
    # argparse takes the `-x` of `--bow -x` for an option, unless it passes for a negative number.
    parser._negative_number_matcher = re.compile(r"-\.?\d|-[xyzXYZ]$")
    group = parser.add_argument_group("framing a mesh file, in this order")
    group.add_argument(
        "--scale", type=positive, help="multiplies the file's numbers, in place of a stated unit"
    )
    for flag, meaning in (("--up", "upwards; default: z"), ("--bow", "forwards; default: x")):
        described = f"the file's axis, such as y or -x, that points {meaning}"
        group.add_argument(flag, type=_axis, choices=AXES, metavar="AXIS", help=described)
    group.add_argument(
        "--origin", nargs="+", metavar=("X", "Y"), help=f"the point that becomes 0, or {MIDSHIP}"
    )
    group.add_argument(
        "--draft", type=finite, help="the waterline's height over the file's z = 0, after scaling"
    )
    group.add_argument("--trim", type=finite, help="in degrees, bow down")
    group.add_argument(
        "--mirror",
        type=str.lower,
        choices=MIRRORS,
        help="the planes that complete a half or quarter",
    )


def _origin(words: list[str]) -> tuple[float, ...] | str:
    if [word.lower() for word in words] == [MIDSHIP]:
        return MIDSHIP
    try:
        x, y = map(finite, words)
    except (ValueError, argparse.ArgumentTypeError):
        raise InputError(
            f"--origin {' '.join(words)} is not allowed; give x and y, or {MIDSHIP}, after the "
            "name of the file"
        ) from None
    return x, y


def framing_of(options: argparse.Namespace) -> "Framing":
    from impulsea_common.meshes.framing import Framing

    values = {field.name: getattr(options, field.name) for field in fields(Framing)}
    values["origin"] = values["origin"] and _origin(values["origin"])
    return Framing(**{name: value for name, value in values.items() if value is not None})
