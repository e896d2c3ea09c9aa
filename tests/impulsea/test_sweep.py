import os
import signal
import threading
from dataclasses import replace

import distributed
import numpy as np
import pytest

import impulsea
from impulsea.meshing.shapes import box
from verify.bodies import wigley_hull
from verify.decks import Deck, error

SHIP = Deck(
    wigley_hull(8, 2),
    modes=(3, 5),
    headings=(180,),
    times="0.2 8 -4 6",
    rcf="1 1 0 1 0 0 0 0 0\n1 0 1 2 0 0 0 0 0\n0.5 2",
    bpf="0 0 0 0\n.1 0 0\n0 .25 0\n0 0 .25",
)


def test_a_local_sweep_gives_each_case_and_skips_the_solved(tmp_path, command):
    folder = SHIP.write(tmp_path / "all")
    command("impulsea", "sweep", folder, "--speeds", 0, 0.3, "--depths", "deep", 0.5)
    swept = impulsea.load_results(folder / "sweep.nc")
    command("potent", replace(SHIP, speed=0.3, depth=0.5).write(tmp_path / "one"))
    command("respon", tmp_path / "one")
    alone = impulsea.load_results(tmp_path / "one")
    for name in ("rao", "added_mass", "steady_force"):
        assert error(swept[name].sel(speed=0.3, depth=0.5).values, alone[name].values) < 1e-5
    assert not swept["steady_force"].sel(speed=0, depth=np.inf).values.any()
    again = command("impulsea", "sweep", folder, "--speeds", 0.3, "--depths", "deep", 0.5)
    assert again.count("already solved") == 2
    replace(SHIP, mesh=1.01 * SHIP.mesh).write(folder)
    assert "already" not in command("impulsea", "sweep", folder, "--speeds", 0.3, "--depths", 0.5)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_sweep_on_a_cluster_survives_a_lost_worker(tmp_path, command):
    tall = box(2, 1, 1, 3, 2, 4) + np.array([0, 0, 0.5])
    folder = replace(SHIP, mesh=tall, rcf="0 1 0 0 0 0 0 0 0\n9*0", times="0.1 60 -4 6").write(
        tmp_path
    )
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        with distributed.Client(cluster) as client:
            processes, killed, finished = client.run(os.getpid), [], threading.Event()

        def kill_a_busy_worker():
            while not killed and not finished.wait(0.01):
                busy = [a for a, w in list(cluster.scheduler.workers.items()) if w.processing]
                killed.extend(os.kill(processes[address], signal.SIGKILL) for address in busy[:1])

        threading.Thread(target=kill_a_busy_worker, daemon=True).start()
        drafts = ("--drafts", 0.3, 0.4, 0.6)
        command("impulsea", "sweep", folder, *drafts, "--scheduler", cluster.scheduler_address)
        finished.set()
    assert killed
    assert np.allclose(impulsea.load_results(folder / "sweep.nc")["volume"], [[0.6], [0.8], [1.2]])


def test_a_bad_case_is_refused_before_any_is_solved(tmp_path, command):
    sweep = ("impulsea", "sweep", SHIP.write(tmp_path))
    assert "depth-0.01: " in command(*sweep, "--depths", 1, 0.01, status=2)
    assert "draft-0.5: " in command(*sweep, "--drafts", 0.5, status=2)
    assert "give --speeds" in command(*sweep, status=2) and not list(tmp_path.rglob("*.P2R"))
