"""Capytaine and HAMS, run as peers on our own meshes."""

import logging
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

MODE_LABELS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")


def peer_mesh(vertices, symmetry):
    import capytaine

    faces = np.arange(4 * len(vertices)).reshape(-1, 4)
    mesh = capytaine.Mesh(vertices.reshape(-1, 3), faces, auto_check=False)
    for plane, mirrored in (("yOz", symmetry.x), ("xOz", symmetry.y)):
        if mirrored:
            mesh = capytaine.ReflectionSymmetricMesh(mesh, plane=plane)
    return mesh


def capytaine_results(*arguments, **options):
    """In a process of its own, because Capytaine keeps gigabytes of matrices until that ends."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(run_capytaine, *arguments, **options).result()


def capytaine_problems(
    vertices, symmetry, frequencies, modes, *, lid=None, depth=np.inf, speed=0.0, heading=180.0
):
    """Of radiation and diffraction, with density and gravity 1."""
    import capytaine
    import xarray
    from capytaine.io.xarray import problems_from_dataset

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    labels = [MODE_LABELS[mode - 1] for mode in modes]
    body = capytaine.FloatingBody(
        peer_mesh(vertices, symmetry),
        capytaine.rigid_body_dofs(only=labels, rotation_center=(0, 0, 0)),
        lid_mesh=None if lid is None else peer_mesh(lid, symmetry),
    )
    cases = xarray.Dataset(
        coords={
            "omega": frequencies,
            "wave_direction": np.radians([heading]),
            "radiating_dof": labels,
            "water_depth": [depth],
            "forward_speed": [speed],
            "rho": [1.0],
            "g": [1.0],
        }
    )
    return problems_from_dataset(cases, body)


def capytaine_coefficients(solved, frequencies, modes):
    """A and B (frequencies, force, motion) and the exciting force."""
    import capytaine

    labels = [MODE_LABELS[mode - 1] for mode in modes]
    data = capytaine.assemble_dataset(solved, hydrostatics=False)
    data = data.sel(omega=frequencies, influenced_dof=labels, radiating_dof=labels)

    def values(name, *axes):
        array = data[name].transpose(..., "omega", *axes).values
        return array.reshape(array.shape[-1 - len(axes) :])

    pair = ("influenced_dof", "radiating_dof")
    # Capytaine's time factor is the conjugate of ours.
    forces = values("excitation_force", "influenced_dof").conj()
    return values("added_mass", *pair), values("radiation_damping", *pair), forces


def run_capytaine(vertices, symmetry, frequencies, modes, *, method="direct", **setting):
    """With its default Green function, in double precision."""
    import capytaine

    problems = capytaine_problems(vertices, symmetry, frequencies, modes, **setting)
    solver = capytaine.BEMSolver(method=method)
    solved = solver.solve_all(problems, keep_details=False, progress_bar=False)
    return capytaine_coefficients(solved, frequencies, modes)


def write_hams(folder, vertices, frequencies, depth=np.inf, heading=180.0, threads=2):
    """Six modes and one heading, on the side y >= 0 of a hull. Gravity is 1."""
    from pyhams import pyhams

    pyhams.create_hams_dirs(str(folder))
    points, faces = np.unique(vertices.reshape(-1, 3).round(9) + 0.0, axis=0, return_inverse=True)
    faces = [list(dict.fromkeys(face)) for face in (faces.reshape(-1, 4) + 1).tolist()]
    lines = ["Hull", "", "# Counts", f"{len(faces)} {len(points)} 0 1", "", "#Nodes"]
    lines += [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(points.tolist(), 1)]
    lines += ["#End", "", "#Panels"]
    lines += [f"{n} {len(face)} {' '.join(map(str, face))}" for n, face in enumerate(faces, 1)]
    (folder / "Input" / "HullMesh.pnl").write_text("\n".join([*lines, "#End", "", "End", ""]))
    pyhams.write_hydrostatic_file(str(folder), mass=np.eye(6))
    # HAMS takes a negative depth for deep water, and pyHAMS 1.3 negates the one that it is given.
    # Its Fortran format needs the decimal point.
    wanted = float(depth) if np.isfinite(depth) else -1.0
    pyhams.write_control_file(
        str(folder),
        waterDepth=-wanted,
        incFLim=0,
        iFType=1,
        oFType=1,
        numFreqs=len(frequencies),
        freqList=list(np.square(frequencies)),
        minHeading=heading,
        numHeadings=-1,
        numThreads=threads,
    )
    words = (folder / "Input" / "ControlFile.in").read_text().split()
    written = float(words[words.index("Waterdepth") + 1].replace("D", "E"))
    if written != wanted:
        raise RuntimeError(f"this pyHAMS wrote a depth of {written} for {wanted}")


def hams_coefficients(folder, frequencies):
    """As `capytaine_coefficients`, from a run whose frequencies rise."""
    from pyhams import pyhams

    added_mass, damping, _ = pyhams.read_wamit1(next((folder / "Output").rglob("*.1")))
    _, _, real, imaginary, *_ = pyhams.read_wamit3(next((folder / "Output").rglob("*.3")))
    damping = damping * frequencies
    return np.moveaxis(added_mass, -1, 0), np.moveaxis(damping, -1, 0), (real + 1j * imaginary)[0].T
