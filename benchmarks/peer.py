"""A peer's process. It solves the `Task` in a file, and leaves its answer in the same file.

The seconds that it gives are only those that recur at each frequency. All else is its set-up.
"""

import pickle
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from verify import peers

_MODES = range(1, 7)
# Capytaine's fastest Green function, as the page's preface explains.
_GREEN_FUNCTION = {
    "floating_point_precision": "float32",
    "tabulation_grid_shape": "legacy",
    "tabulation_nr": 328,
    "tabulation_nz": 46,
    "tabulation_nb_integration_points": 251,
}
_MESH_PROPERTIES = (
    *("faces", "faces_centers", "faces_normals", "faces_areas", "faces_radiuses"),
    "quadrature_points",
)
LU, GMRES = "lu_decomposition_with_overwrite", "gmres"


@dataclass(frozen=True)
class Task:
    """In the internal units. The mesh is one sector, with the planes `x` and `y` of symmetry.

    It holds nothing of impulsea's, whose import would be charged to the peer.
    """

    program: str
    vertices: np.ndarray
    x: bool
    y: bool
    frequencies: np.ndarray
    depth: float = np.inf
    speed: float = 0.0
    heading: float = 180.0
    processes: int = 1
    threads: int = 1
    linear_solver: str = LU

    def trifle(self):
        """The same on two panels, which takes only the time of a call."""
        return replace(
            self, vertices=self.vertices[:2], frequencies=self.frequencies[-self.processes :]
        )


def _by_capytaine(solver, task):
    setting = {"depth": task.depth, "speed": task.speed, "heading": task.heading}
    problems = peers.capytaine_problems(task.vertices, task, task.frequencies, _MODES, **setting)
    for problem in problems:
        # Otherwise the direct method makes a double-precision copy of a matrix for each problem.
        problem.boundary_condition = problem.boundary_condition.astype(np.complex64)
    mesh = problems[0].body.mesh_including_lid
    # These are worked out on first use, which would be within the first frequency.
    for part in (mesh, mesh.merged(), getattr(mesh, "half", mesh)):
        for name in _MESH_PROPERTIES:
            getattr(part, name)
    solver.reset_timer()
    solved = solver.solve_all(
        problems,
        n_jobs=task.processes,
        n_threads=task.threads if task.processes > 1 else None,
        keep_details=False,
        progress_bar=False,
        _check_wavelength=False,
    )
    laps = [lap["timing"] for lap in solver.timer.timings if lap["step"] == "Total solve function"]
    assert len(laps) == len(problems)
    return sum(laps) / task.processes, solved


def capytaine(task, _):
    from capytaine import BEMSolver, DefaultMatrixEngine, Delhommeau

    engine = DefaultMatrixEngine(
        green_function=Delhommeau(**_GREEN_FUNCTION), linear_solver=task.linear_solver
    )
    solver = BEMSolver(engine=engine, method="indirect" if task.speed else "direct")
    # This starts its workers and makes its late imports.
    _by_capytaine(solver, task.trifle())
    solving, solved = _by_capytaine(solver, task)
    return solving, peers.capytaine_coefficients(solved, task.frequencies, _MODES)


def _by_hams(task, folder):
    from pyhams import pyhams

    laps = []
    for each in (task.trifle(), task):
        peers.write_hams(
            folder, each.vertices, each.frequencies, task.depth, task.heading, task.threads
        )
        began = time.perf_counter()
        pyhams.run_hams(str(folder))
        laps.append(time.perf_counter() - began)
    return laps[1] - laps[0], peers.hams_coefficients(folder, task.frequencies)


def hams(task, folder):
    """It has only threads, so for processes its frequencies are dealt out among several runs."""
    assert task.y and not task.x and not task.speed
    count = task.processes
    dealt = [np.arange(len(task.frequencies))[first::count] for first in range(count)]
    shares = [replace(task, frequencies=task.frequencies[own], processes=1) for own in dealt]
    with ProcessPoolExecutor(count) as pool:
        folders = [folder / f"hams{number}" for number in range(count)]
        laps, answers = zip(*pool.map(_by_hams, shares, folders), strict=True)
    order = np.argsort(np.concatenate(dealt))
    return np.mean(laps), [np.concatenate(part)[order] for part in zip(*answers, strict=True)]


def main(path):
    task = Task(**pickle.loads(path.read_bytes()))
    solve = {"Capytaine": capytaine, "HAMS": hams}[task.program]
    path.write_bytes(pickle.dumps(solve(task, path.parent)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
