"""What happens at named points in a random sea, in the internal units."""

from functools import cached_property

import numpy as np

from impulsea_common.decks.stated_units import STANDARD_GRAVITY
from impulsea_common.units import Array
from respon.points.readings import PointReadings
from respon.points.sickness import sickness_incidence, sickness_weighting
from respon.seas.moments import Moments, exceedance
from respon.seas.transfer import SeaResponse

# Ochi's (1964) least velocity of re-entry for a slam, over sqrt(g L): 12 ft/s for a ship of 520 ft.
_SLAMMING_VELOCITY = 0.093


class Events:
    """Arrays are (..., points), as the moments are. A probability is for one cycle of the relative
    motion. Points that are dry at rest can be wetted, and the others can emerge and slam.
    """

    def __init__(self, points: PointReadings, relative_motion: Moments) -> None:
        self._points, self.relative_motion = points, relative_motion

    @cached_property
    def _reached(self) -> Array:
        """The probability that the water's surface passes the point."""
        clearance = np.where(self._points.is_dry, 1, -1) * self._points.clearance
        return exceedance(clearance.clip(0), self.relative_motion.m0)

    @property
    def wetness_probability(self) -> Array:
        return self._reached * self._points.is_dry

    @property
    def emergence_probability(self) -> Array:
        return self._reached * ~self._points.is_dry

    @property
    def slamming_probability(self) -> Array:
        """It emerges, and comes down fast enough. A motion and its velocity are independent."""
        least = _SLAMMING_VELOCITY * np.sqrt(self._points.lengths)
        return self.emergence_probability * exceedance(least, self.relative_motion.m2)

    @property
    def wetness_rate(self) -> Array:
        return self.wetness_probability * self.relative_motion.rate_above(0.0)

    @property
    def emergence_rate(self) -> Array:
        return self.emergence_probability * self.relative_motion.rate_above(0.0)

    @property
    def slamming_rate(self) -> Array:
        return self.slamming_probability * self.relative_motion.rate_above(0.0)


class PointStatistics:
    """Each array has a value for each point."""

    def __init__(self, points: PointReadings, response: SeaResponse, duration: float) -> None:
        self._points, self._response, self._duration = points, response, duration
        self._seconds = response.analysis.solution.setting.scales.time

    @cached_property
    def felt_acceleration(self) -> Moments:
        """Along x, y and z, point by point."""
        return self._response.moments(self._points.felt_acceleration)

    @cached_property
    def relative_motion(self) -> Moments:
        return self._response.moments(self._points.relative_motion)

    @cached_property
    def events(self) -> Events:
        return Events(self._points, self.relative_motion)

    @property
    def significant_relative_velocity(self) -> Array:
        return 2 * np.sqrt(self.relative_motion.m2)

    @cached_property
    def sickness_acceleration(self) -> Array:
        """The rms of the vertical acceleration, with the weighting of ISO 2631-1."""
        response = self._response
        weighting = sickness_weighting(response.met / self._seconds)
        return np.sqrt(
            response.moments_of(response.raos(self._points.vertical_acceleration), weighting)[0]
        )

    @property
    def sickness_dose(self) -> Array:
        return self.sickness_acceleration * np.sqrt(self._duration)

    @property
    def sickness_incidence(self) -> Array:
        return sickness_incidence(STANDARD_GRAVITY * np.sqrt(self._seconds) * self.sickness_dose)
