"""The table of points that a PCF's FIELD_POINTS names."""

from impulsea_common.decks.records import FileName
from impulsea_common.decks.stated_units import conversion, length_unit_for
from impulsea_common.errors import Place
from impulsea_common.frozen import frozen
from impulsea_common.units import Array


@frozen
class GivenPoints:
    """`positions` (points, 3) are in the earth's axes and the mesh's unit, each from its place."""

    positions: Array
    places: list[Place]


def read_field_points(file: FileName, gravity: float) -> GivenPoints:
    """Lengths are converted if the table states their unit, and gravity shows the mesh's."""
    from impulsea_common.decks.columns import read_named_columns

    table = read_named_columns(path := file.find("table of field points"), "xyz")
    if not len(table.values):
        raise Place(path).error("this table lists no points")
    unit = length_unit_for(gravity)
    factors = [
        conversion(table.unit(column, "length"), unit, name, Place(path))
        for column, name in enumerate("xyz")
    ]
    return GivenPoints(table.values * factors, list(map(table.place, range(len(table.values)))))
