"""Capytaine, run as a peer on our own meshes."""

import logging

import numpy as np

MODE_LABELS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")


def _mesh(vertices, symmetry):
    import capytaine

    faces = np.arange(4 * len(vertices)).reshape(-1, 4)
    mesh = capytaine.Mesh(vertices.reshape(-1, 3), faces, auto_check=False)
    for plane, mirrored in (("yOz", symmetry.x), ("xOz", symmetry.y)):
        if mirrored:
            mesh = capytaine.ReflectionSymmetricMesh(mesh, plane=plane)
    return mesh


def capytaine_results(
    vertices,
    symmetry,
    frequencies,
    modes,
    *,
    lid=None,
    depth=np.inf,
    speed=0.0,
    method="direct",
    **green,
):
    """A and B (frequencies, force, motion) and the head-sea force, with density and gravity 1."""
    import capytaine
    import xarray

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    labels = [MODE_LABELS[mode - 1] for mode in modes]
    body = capytaine.FloatingBody(
        _mesh(vertices, symmetry),
        capytaine.rigid_body_dofs(only=labels, rotation_center=(0, 0, 0)),
        lid_mesh=None if lid is None else _mesh(lid, symmetry),
    )
    cases = xarray.Dataset(
        coords={
            "omega": frequencies,
            "wave_direction": [np.pi],
            "radiating_dof": labels,
            "water_depth": [depth],
            "forward_speed": [speed],
            "rho": [1.0],
            "g": [1.0],
        }
    )
    solver = capytaine.BEMSolver(method=method, green_function=capytaine.Delhommeau(**green))
    data = solver.fill_dataset(cases, body, hydrostatics=False, progress_bar=False)
    data = data.sel(omega=frequencies, influenced_dof=labels, radiating_dof=labels)

    def values(name, *axes):
        array = data[name].transpose(..., "omega", *axes).values
        return array.reshape(array.shape[-1 - len(axes) :])

    pair = ("influenced_dof", "radiating_dof")
    # Capytaine's time factor is the conjugate of ours.
    forces = values("excitation_force", "influenced_dof").conj()
    return values("added_mass", *pair), values("radiation_damping", *pair), forces
