"""A sweep on a cluster that is empty, lost, small or set up wrongly."""

import socket
import sys
from contextvars import Context

import cloudpickle
import dask
import distributed
import pytest

from impulsea.meshing.shapes import box
from impulsea.sweeping import cluster
from impulsea_common.console import listening
from potent.running.machine import with_free_memory
from verify.decks import Deck

BOX = Deck(box(2, 1, 0.5, 2, 1, 1), modes=(3,))


@pytest.fixture
def sweep(tmp_path, command, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 2)
    monkeypatch.setattr(cluster, "_SECONDS_BETWEEN_LOOKS", 0.1)
    start = "impulsea", "sweep", BOX.write(tmp_path), "--depths", 4, "--scheduler"
    return lambda address, status: command(*start, address, status=status)


def empty_cluster(memory_limit=0):
    return distributed.LocalCluster(
        n_workers=0,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        threads_per_worker=2,
        memory_limit=memory_limit,
    )


def test_a_sweep_says_that_it_waits_and_takes_no_heed_of_its_own_memory(sweep):
    with (
        empty_cluster() as empty,
        listening(lambda line: "no workers" in line and Context().run(empty.scale, 1)),
        with_free_memory(0),
    ):
        said = sweep(empty.scheduler_address, 0)
    assert said.count("no workers") == 1 and "depth-4: solved" in said


def test_a_lost_scheduler(sweep):
    with empty_cluster() as empty, listening(lambda line: "no workers" in line and empty.close()):
        assert "the scheduler was lost" in sweep(empty.scheduler_address, 1)


def test_a_case_is_held_to_the_memory_of_its_worker(sweep):
    # The worker is in this process, which is already over its limit.
    unwatched = {f"distributed.worker.memory.{key}": False for key in ("target", "spill", "pause")}
    with dask.config.set(unwatched), empty_cluster("200MiB") as small:
        small.scale(1)
        assert "worker's memory limit is 200 MB" in sweep(small.scheduler_address, 1)


def test_addresses_that_are_no_scheduler(sweep, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        assert "needs certificates" in sweep(f"tls://{address}", 2)
        assert "no Dask scheduler answers" in sweep(f"tcp://{address}", 2)


def test_the_task_loads_where_impulsea_is_absent_and_then_says_so(monkeypatch):
    packed = cloudpickle.dumps(cluster._task())
    for name in [name for name in sys.modules if name.startswith(("impulsea", "potent"))]:
        monkeypatch.setitem(sys.modules, name, None)
    assert "install impulsea" in cloudpickle.loads(packed)(b"")
