"""A few frequencies of a run in time, solved again in the frequency domain."""

from impulsea_common.frozen import frozen
from impulsea_common.units import Array


@frozen
class CrossCheck:
    """Potentials integrated against each mode's normal, at rising `frequencies`.

    `radiated` is (frequencies, modes, radiating modes), for unit velocity, and `scattered` is
    (frequencies, modes, `headings`), for waves of unit amplitude.
    """

    frequencies: Array
    radiated: Array
    headings: Array
    scattered: Array
