"""A heaving buoy with a linear power take-off, against the theory of wave-energy absorbers."""

import numpy as np

import impulsea

LOADING = impulsea.Loading(
    centre_of_gravity=-2, radii_of_gyration=(3, 3, 4), damping=[0, 0, 0, 0, 1e6, 0]
)


def absorbed_and_predicted(model, period, periods=60, amplitude=0.5):
    """The mean powers in a regular wave, with the best passive damping.

    That is the size of the buoy's own impedance Z = B + i (omega (m + A) - C / omega). The power
    is then |X|^2 / (4 (B + |Z|)), which is the most of b |X / (Z + b)|^2 / 2.
    """
    frequency = 2 * np.pi / period
    linear = model.responses([frequency], LOADING)
    mass, restoring = (linear[name].values[2, 2] for name in ("mass", "restoring"))
    added, damping = (
        linear[name].sel(mode="heave", radiating_mode="heave").values[0]
        for name in ("added_mass", "damping")
    )
    force = amplitude * abs(linear["exciting_force"].sel(mode="heave").values[0, 0])
    best = np.hypot(damping, frequency * (mass + added) - restoring / frequency)
    simulated = model.simulate(
        impulsea.RegularWave(amplitude, period),
        LOADING,
        duration=periods * period,
        step=period / 40,
        force=lambda t, displacement, velocity: {"heave": -best * velocity[2]},
    )
    # Over whole periods, clear of both ends of the record.
    first, last = periods // 2, 3 * periods // 4
    energy = simulated["absorbed_energy"].values[::40]
    mean = (energy[last] - energy[first]) / ((last - first) * period)
    return mean, force**2 / (4 * (damping + best))
