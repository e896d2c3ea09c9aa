"""Awkward folders, read-only installations and limited memory."""

import sys
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from impulsea_common.errors import InputError
from impulsea_common.labelled import Results, Variable
from impulsea_common.netcdf import read_netcdf, write_netcdf
from potent.running import machine

GB = 2**30


@pytest.mark.skipif(sys.platform != "linux", reason="other systems forbid some of these names")
@pytest.mark.parametrize("name", ["a\\b", "Bjørn 船", "caf\udce9", "file:", "x#mode=zarr", "c:"])
def test_netcdf_in_a_folder_of_any_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a/b").mkdir(parents=True)
    path, axis = (tmp_path / name / "respon.nc").relative_to(tmp_path), {"x": np.arange(2.0)}
    path.parent.mkdir()
    variables = {
        "x": Variable(axis["x"], axis, "m", "x"),
        "force": Variable(np.array([1j, 2]), axis, "N", "force"),
    }
    write_netcdf(path, Results(variables, {"source": "impulsea", "gravity": 9.8}))
    assert np.array_equal(read_netcdf(path)["force"].values, [1j, 2])
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [tmp_path / path]
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_netcdf(path)


@pytest.mark.parametrize(
    ("groups", "files", "free"),
    [
        ("", {}, 3),
        ("0::/", {"memory.max": "max"}, 3),
        ("0::/", {"memory.max": 2 * GB, "memory.stat": f"anon {GB}\nfile {GB}"}, 1),
        ("0::/job/step", {"job/memory.max": 2 * GB, "job/step/memory.max": "max"}, 2),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": GB}, 1),
        ("5:cpu:/\n4:memory:/job", {"memory/job/memory.limit_in_bytes": 2 * GB}, 2),
    ],
)
@pytest.mark.parametrize("is_listed", [True, False])
def test_free_memory_is_what_is_available_within_every_limit(
    tmp_path, monkeypatch, groups, files, free, is_listed
):
    for name, text in {**files, "own": groups}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "_MEMORY", tmp_path / "meminfo")
    if is_listed:
        (tmp_path / "meminfo").write_text(f"MemFree: 1 kB\nMemAvailable: {3 * GB // 1024} kB\n")
    memory = SimpleNamespace(total=64 * GB, available=0 if is_listed else 3 * GB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    assert machine.free_memory() == free * GB
