"""The flow round a column in closed form, and round any body from Capytaine. Gravity is 1."""

import logging
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import special

from impulsea_common.waves.dispersion import wavenumber
from verify.peers import MODE_LABELS, peer_mesh

_TERMS = 40


def column_flow(frequencies, radius, depth, points):
    """(frequencies, points, 4): the pressure and the velocity round a column on the bed, in waves
    along +x (MacCamy and Fuchs 1954).
    """
    k, orders = wavenumber(frequencies, depth)[:, None], np.arange(_TERMS)[:, None, None]
    r, angle, z = np.hypot(*points[:, :2].T), np.arctan2(points[:, 1], points[:, 0]), points[:, 2]
    weights = np.where(orders, 2, 1) * (-1j) ** orders * special.jvp(orders, k * radius)
    weights = -weights / special.h2vp(orders, k * radius)
    value, slope = (
        weights * special.hankel2(orders, k * r),
        weights * k * special.h2vp(orders, k * r),
    )
    incident = np.exp(-1j * k * points[:, 0])
    elevation = incident + (value * np.cos(orders * angle)).sum(axis=0)
    outward = (slope * np.cos(orders * angle)).sum(axis=0)
    around = -(value * orders * np.sin(orders * angle)).sum(axis=0) / r
    by_x = outward * np.cos(angle) - around * np.sin(angle) - 1j * k * incident
    by_y = outward * np.sin(angle) + around * np.cos(angle)
    parts = [
        -1j * frequencies[:, None] * elevation,
        by_x,
        by_y,
        k * np.tanh(k * (z + depth)) * elevation,
    ]
    profile = np.cosh(k * (z + depth)) / np.cosh(k * depth)
    return np.stack(parts, axis=-1) * (1j * profile / frequencies[:, None])[..., None]


def _run_capytaine(vertices, symmetry, frequencies, depth, points, mass, damping, restoring):
    import capytaine
    from capytaine.bem.airy_waves import airy_waves_pressure, froude_krylov_force

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    labels = MODE_LABELS[::2]
    body = capytaine.FloatingBody(
        peer_mesh(vertices, symmetry),
        capytaine.rigid_body_dofs(only=labels, rotation_center=(0, 0, 0)),
    )
    solver, found = capytaine.BEMSolver(), []
    for frequency in frequencies:
        given = {"body": body, "omega": frequency, "water_depth": depth, "rho": 1.0, "g": 1.0}
        waves = capytaine.DiffractionProblem(wave_direction=0.0, **given)
        problems = [waves, *(capytaine.RadiationProblem(radiating_dof=d, **given) for d in labels)]
        solved = [solver.solve(problem) for problem in problems]
        forces = np.array([[each.forces[label] for each in solved] for label in labels])
        exciting = forces[:, 0] + [froude_krylov_force(waves)[label] for label in labels]
        own = restoring - 1j * frequency * damping - frequency**2 * mass
        motions = np.linalg.solve(own - forces[:, 1:], exciting)
        pressures = np.array([solver.compute_pressure(points, each) for each in solved])
        held = airy_waves_pressure(points, waves) + pressures[0]
        found.append([held, held + motions @ pressures[1:]])
    # Capytaine's time factor is the conjugate of ours.
    return np.conj(found).swapaxes(0, 1)


def capytaine_pressures(*arguments):
    """(held or free, frequencies, points), with its own motions in surge, heave and pitch."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_run_capytaine, *arguments).result()
