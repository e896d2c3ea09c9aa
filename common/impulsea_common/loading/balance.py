"""How far a body's weight is from floating it as it was meshed. All is in the mesh's own units."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen
from impulsea_common.geometry.hydrostatics import Hydrostatics
from impulsea_common.units import Array

# A coarse mesh lacks 1 or 2 % of its hull's volume. A shift of the waterline by more than this
# share of the draft, or a tilt of more than so many degrees, is the loading's doing.
_NOTICED_SHIFT, _NOTICED_TILT = 0.03, 1.0
_UPRIGHT = slice(2, 5)


@frozen
class Balance:
    """`mass` is over the density, and `stiffness` (6, 6), from outside, over the specific weight.

    `free` says which of heave, roll and pitch are. `points` are the wetted hull's vertices.
    """

    statics: Hydrostatics
    mass: float
    centre_of_gravity: Array
    stiffness: Array
    free: Array
    points: Array

    @cached_property
    def _load(self) -> Array:
        """What buoyancy and weight leave of the heave force and the roll and pitch moments."""
        statics = self.statics
        lever = statics.volume * statics.centre_of_buoyancy - self.mass * self.centre_of_gravity
        return np.array([statics.volume - self.mass, lever[1], -lever[0]])

    @cached_property
    def _restoring(self) -> Array:
        own = self.statics.restoring(self.mass, self.centre_of_gravity) + self.stiffness
        return own[_UPRIGHT, _UPRIGHT]

    @cached_property
    def _restored(self) -> Array:
        """The free modes, but for the heave of a body that has no waterplane and no spring."""
        return np.nonzero(self.free & [self._restoring[0, 0] != 0, True, True])[0]

    @cached_property
    def is_stable(self) -> bool:
        own = self._restoring[np.ix_(self._restored, self._restored)]
        return bool((np.linalg.eigvalsh(own + own.T) > 0).all())

    def _attitude(self) -> list[str]:
        """Each way in which the body would settle noticeably, by linear hydrostatics."""
        rows, motion = self._restored, np.zeros(3)
        motion[rows] = np.linalg.solve(self._restoring[np.ix_(rows, rows)], self._load[rows])
        waterplane, (length, beam, depth) = self.statics.waterplane[0], np.ptp(self.points, axis=0)
        # At the centre of flotation, so that the origin does not matter.
        rise = waterplane @ motion / waterplane[0] if waterplane[0] > 0 else motion[0]
        heel, trim = np.degrees(np.arctan(motion[1:]))
        shifts = np.abs([rise, motion[1] * beam / 2, motion[2] * length / 2])
        if shifts.max() < _NOTICED_SHIFT * depth and max(abs(heel), abs(trim)) < _NOTICED_TILT:
            return []
        ways = (
            f"{'rise' if rise > 0 else 'sink'} by {abs(rise):.3g}",
            f"heel {abs(heel):.3g} degrees towards {'-y' if heel > 0 else '+y'}",
            f"trim {abs(trim):.3g} degrees by the {'bow' if trim > 0 else 'stern'}",
        )
        return [way for way, shift in zip(ways, shifts, strict=True) if shift > 0.02 * shifts.max()]

    def doubt(self) -> str:
        """What the loading would do to the body, in words; '' if it floats as it was meshed."""
        ratio = self.mass / self.statics.volume
        apart = (self.centre_of_gravity - self.statics.centre_of_buoyancy)[:2]
        # Less than this is the mesh's own error in the centre of buoyancy.
        off = np.abs(apart) > 1e-3 * np.ptp(self.points, axis=0)[:2]
        if self.is_stable:
            ways = self._attitude()
        else:
            ways = ["turn over, as nothing rights it"] * bool((off & self.free[:0:-1]).any())
        if self.free[0] and 0 not in self._restored and abs(ratio - 1) > _NOTICED_SHIFT:
            ways.insert(0, "go to the bottom" if ratio > 1 else "come to the surface")
        if not ways:
            return ""
        causes = [f"its mass is {ratio:.4g} times that displaced"] * bool(abs(ratio - 1) > 1e-3)
        causes += [
            f"its centre of gravity is {gap:+.3g} in {name} from the centre of buoyancy"
            for name, gap in zip("xy", apart, strict=True)
            if abs(gap) > 0.02 * np.abs(apart).max() + 1e-6 * np.ptp(self.points)
        ]
        return f"{', and '.join(causes)}. Left free, it would {' and '.join(ways)}"
