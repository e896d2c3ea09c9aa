"""Using a state-space system as another program would, from its matrices alone."""

import numpy as np
from scipy.linalg import expm


def transfer(a, b, c, frequencies):
    """(frequencies, forces, motions): C (i omega - A)^-1 B."""
    return np.array([c @ np.linalg.solve(1j * w * np.eye(len(a)) - a, b) for w in frequencies])


def rebuilt(fit, frequencies):
    """The added mass, with c folded in, and the damping."""
    memory = transfer(
        *(fit[f"{n}_matrix"].values for n in ("state", "input", "output")), frequencies
    )
    column = np.asarray(frequencies)[:, None, None]
    mass = fit["infinite_added_mass"].values - fit["speed_restoring"].values / column**2
    return mass + memory.imag / column, fit["speed_damping"].values + memory.real


def free_decay(fit, simulated):
    """Each (times, fitted modes): the fit's exact motion, and the one that was `simulated`."""
    rows = np.nonzero(np.isin(simulated["mode"].values, fit["mode"].values))[0]

    def total(fitted, *own):
        return fit[fitted].values + sum(simulated[n].values[np.ix_(rows, rows)] for n in own)

    a, b, c = (fit[f"{name}_matrix"].values for name in ("state", "input", "output"))
    stiffness = total("speed_restoring", "restoring", "external_stiffness")
    forces = np.hstack([stiffness, total("speed_damping", "external_damping"), c])
    rates = np.vstack(
        [
            np.eye(len(rows), forces.shape[1], len(rows)),
            -np.linalg.solve(total("infinite_added_mass", "mass"), forces),
            np.hstack([0 * b, b, a]),
        ]
    )
    times = simulated["simulation_time"].values
    step, states = expm(rates * (times[1] - times[0])), np.zeros((len(times), len(rates)))
    states[0, : len(rows)] = simulated["displacement"].values[0, rows]
    for index in range(1, len(times)):
        states[index] = step @ states[index - 1]
    return states[:, : len(rows)], simulated["displacement"].values[:, rows]
