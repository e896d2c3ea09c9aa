"""Writing and running decks from Python, for the tests, the validation and the benchmarks."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from impulsea_common.decks.body_properties import BodyProperties, Loading
from impulsea_common.decks.potential_control import read_potential_control
from impulsea_common.decks.response_control import Integration
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.formats import read_mesh
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.intake import Panelling, take_in_mesh
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales
from potent.setup.run import prepare_run
from potent.solver import solver_of
from respon.analysis import Analysis
from respon.body import structure_of
from respon.drift.momentum import MomentumDrift
from respon.drift.pressure import PressureDrift
from respon.local import wave_cases

POTENTIAL, SOURCES = "1 0 0 0", "0 1 0 0"
DOUBLE_BODY = "BASIS_FLOW = double-body"
PLAIN = "LID = off\nFILTER = off"
DIRECT, TUCK = Integration.DIRECT, Integration.TUCK
QUADRANT = Symmetry(x=True, y=True)


@dataclass(frozen=True)
class Deck:
    """`mesh` is a file, an array of vertices, or the text of a GDF or a Python file.

    By default ULEN and GRAV are 1.
    """

    mesh: object
    symmetry: Symmetry = QUADRANT
    scales: Scales = field(default_factory=lambda: Scales(1.0, 1.0))
    flags: str = POTENTIAL
    speed: float = 0.0
    depth: float = -1.0
    placement: str = "0 0 0 0"
    modes: tuple = (1, 2, 3, 4, 5, 6)
    times: str = "0 0 0 0"
    headings: tuple = ()
    keys: str = ""
    bodies: int = 1
    generalized: int = 0
    rcf: str = "0 1 0 0 0 0 0 0 0\n1 0 0 0 0 0 0 0 0\n0.25 1.5"
    bpf: str = "0 0 0 -0.2\n0.5 0 0\n0 0.5 0\n0 0 0.5"

    def write(self, folder):
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        name = self.mesh
        if isinstance(self.mesh, np.ndarray):
            name = "body.gdf"
            (folder / name).write_text(
                gdf_text(Mesh("body", self.scales, self.symmetry, self.mesh))
            )
        elif isinstance(self.mesh, str) and "\n" in self.mesh:
            name = "body.py" if "def " in self.mesh else "body.gdf"
            (folder / name).write_text(self.mesh)
        records = [
            "potential control",
            f"{self.flags} {self.speed} {self.depth}",
            str(self.bodies),
            str(name),
            self.placement,
            f"{0 if self.modes else -1} {1 if self.headings else -1}",
            " ".join(str(int(mode in self.modes)) for mode in range(1, 7))
            + f" {self.generalized}" * bool(self.generalized),
            self.times,
            str(len(self.headings)),
            " ".join(map(str, self.headings)),
            self.keys,
        ]
        (folder / "run.pcf").write_text("\n".join(records) + "\n")
        (folder / "run.rcf").write_text(f"response control\n{self.rcf}\nrun.bpf\n")
        (folder / "run.bpf").write_text(f"body properties\n{self.bpf}\n")
        (folder / "FNAMES.TD").write_text("run.pcf\nrun.rcf\n")
        return folder

    def prepare(self):
        with tempfile.TemporaryDirectory() as folder:
            return prepare_run(read_potential_control(self.write(folder) / "run.pcf"))

    def solver(self):
        return solver_of(self.prepare())

    def solve(self):
        return self.solver().solve()


def take_in(path, height=0.0, depth=np.inf, **panelling):
    """A mesh file through the intake, without a deck."""
    return take_in_mesh(read_mesh(path), path, height, depth, Panelling(**panelling))


def analyse(
    solution, frequencies=(), method=DIRECT, gravity_height=0.0, radii=(0.4, 0.4, 0.4), **matrices
):
    """Of a freely floating body. Everything is in the internal units."""
    length = solution.setting.scales.length
    loading = Loading(True, length * np.array([0, 0, gravity_height]), length * np.diag(radii))
    properties = BodyProperties(Path(), [loading] * len(solution.setting.bodies), **matrices)
    body = structure_of(solution, properties, 1.0)
    headings = solution.diffraction.headings if solution.diffraction else ()
    return Analysis(solution, body, np.asarray(frequencies, float), method, method, headings)


def coefficients(analysis, force, motion):
    """Added mass and damping of one pair of modes, at the analysis's frequencies."""
    column = analysis.radiating_modes.index(motion)
    return [
        part[:, force - 1, column] for part in analysis.radiation.coefficients(analysis.frequencies)
    ]


def drift_forces(analysis, moving):
    """The surge and sway drift at the first heading, by pressure and by momentum."""
    case = next(wave_cases(analysis, moving))
    return PressureDrift(analysis).forces(case)[:, 0, :2], MomentumDrift(analysis).forces(case)[
        :, :2
    ]


def late_share(analysis):
    """For each mode: its kernel's last quarter, over the kernel's peak."""
    modes = np.array(analysis.radiating_modes)
    kernels = np.abs(analysis.radiation.kernel[:, modes - 1, np.arange(len(modes))])
    return kernels[3 * len(kernels) // 4 :].max(axis=0) / kernels.max(axis=0)


def error(ours, reference):
    """The largest difference, over the reference's peak."""
    return float(np.abs(np.asarray(ours) - reference).max() / np.abs(reference).max())


def read_numbers(path):
    """Each line of an output file that holds only numbers."""
    rows = []
    for line in Path(path).read_text("utf-8").splitlines():
        try:
            rows.append([float(word) for word in line.split()])
        except ValueError:
            continue
    return [row for row in rows if row]
