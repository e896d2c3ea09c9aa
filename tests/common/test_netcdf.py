"""Our NetCDF files, as the NetCDF library and xarray find them."""

import netCDF4
import numpy as np
import pytest

from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.netcdf import read_netcdf, write_netcdf

ATTRIBUTES = {"source": "impulsea", "gravity": 9.8, "finished": 1, "title": "Bjørn 船", "none": ""}


@pytest.fixture
def written(tmp_path):
    file = ResultsBuilder()
    file.add("volume", "", 2.5, "m3", "")
    file.axis("point", ["stern", "bøw"], "1", "a name")
    file.axis("frequency", [0.5, 1.0, 1.5], "rad s-1", "frequency")
    file.axis("line", np.arange(0), "1", "of which there are none")
    file.axis("part", [1, 2], "1", "whole numbers")
    file.add("rao", "frequency point", np.arange(6).reshape(2, 3).T * (1 + 2j), "m m-1", "motion")
    file.add("tension", "line frequency", np.zeros((0, 3)), "N", "tension")
    file.add("limit", "part point", np.full((2, 2), np.inf, np.float32), "m", "limit")
    file.add("cause", "part point", [["roll", ""], ["a", "slamming"]], "1", "text")
    write_netcdf(tmp_path / "a.nc", results := Results(file.variables, ATTRIBUTES))
    return tmp_path / "a.nc", results


def test_the_library_reads_back_every_kind_of_variable_in_order(written):
    path, results = written
    found = read_netcdf(path)
    assert list(found) == list(results) and list(found.attributes.items()) == [*ATTRIBUTES.items()]
    for ours, theirs in zip(results.values(), found.values(), strict=True):
        assert np.array_equal(ours.values, theirs.values)
        assert ours.values.dtype.kind == theirs.values.dtype.kind
        assert list(ours.axes) == list(theirs.axes)
        assert (ours.units, ours.description) == (theirs.units, theirs.description)


def test_the_library_can_add_to_the_file(written):
    path, _ = written
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("more", 1)
        file.createVariable("own", float, ("frequency", "more"))[:] = 7.0
        file["rao"].remark = file.remark = "a user's"
    with netCDF4.Dataset(path) as file:
        assert file["own"][:].tolist() == [[7.0]] * 3 and file["rao"].remark == "a user's"
        assert file["rao"].dimensions == ("complex", "frequency", "point")


def test_xarray_finds_the_labels(written):
    with pytest.importorskip("xarray").open_dataset(written[0]) as found:
        assert found["rao"].sel(complex="im", frequency=1.0, point="bøw") == 8
        assert found["volume"] == 2.5 and found.attrs["title"] == "Bjørn 船"
