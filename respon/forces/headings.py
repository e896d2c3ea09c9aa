"""Which headings are known, as solved or as mirror images, and how others are made from them."""

from functools import cache, cached_property

import numpy as np

from impulsea_common.damping_lid import DampingLid
from impulsea_common.frozen import frozen
from impulsea_common.solution import Setting
from impulsea_common.units import Array
from respon.forces.mirrors import SAME_HEADING, Isometry, symmetries_of

# In degrees. Across a wider gap there is nothing to estimate an error from.
_WIDEST_GAP = 90.0
# A heading that is nearer than this share of the gap to one already taken would magnify rounding.
_CROWDED = 0.4


def turn_between(first: Array | float, second: Array | float) -> Array:
    """From -180 to 180 degrees."""
    return (np.subtract(second, first) + 180) % 360 - 180


@frozen
class Image:
    """The flow at `heading` is that at `solved`, moved by the `isometry` if there is one."""

    heading: float
    solved: float
    isometry: Isometry | None = None


class KnownHeadings:
    def __init__(
        self, setting: Setting, solved: tuple[float, ...], lid: DampingLid | None = None
    ) -> None:
        self._setting, self._solved, self._lid = setting, solved, lid
        # A spread sea asks about each of its directions many times over.
        self.solved_as, self.image_at = cache(self._solved_as), cache(self._image_at)
        self.gap_at, self.stencil = cache(self._gap_at), cache(self._stencil)

    def _solved_as(self, heading: float) -> float | None:
        """The solved heading that is this one, but for whole turns."""
        if heading in self._solved:
            return heading
        return next((h for h in self._solved if abs(turn_between(h, heading)) < 1e-3), None)

    @cached_property
    def _symmetries(self) -> list[Isometry]:
        return symmetries_of(self._setting, self._lid)

    @property
    def has_images(self) -> bool:
        """Whether the panels have any symmetry. At speed it can only be about the course."""
        return len(self._symmetries) > 1

    @cached_property
    def _images(self) -> list[Image]:
        """In rising order, from 0 to 360 degrees."""
        turn, kept = self._setting.placement.turn, dict[float, Image]()
        own = [Image(h % 360, h) for h in self._solved]
        moved = [Image(s.heading(h, turn), h, s) for s in self._symmetries for h in self._solved]
        for image in own + moved:
            if not (np.abs(turn_between(np.array(list(kept)), image.heading)) < SAME_HEADING).any():
                kept[image.heading] = image
        return [kept[heading] for heading in sorted(kept)]

    def _outwards(self, heading: float, sense: int) -> list[tuple[float, Image]]:
        """Every image and its angle from the heading, going round one way."""
        pairs = [((sense * (each.heading - heading)) % 360, each) for each in self._images]
        return sorted(pairs, key=lambda pair: pair[0])

    def _image_at(self, heading: float) -> Image | None:
        if (solved := self.solved_as(heading)) is not None:
            return Image(heading, solved)
        near = (i for i in self._images if abs(turn_between(i.heading, heading)) < SAME_HEADING)
        return next(near, None)

    def _gap_at(self, heading: float) -> float:
        """In degrees, between the known headings on either side; 0 if this one is known."""
        if self.image_at(heading):
            return 0.0
        return sum(self._outwards(heading, sense)[0][0] for sense in (-1, 1))

    def lack(self, heading: float) -> str | None:
        """Why the flow at a heading cannot be had, as the end of a sentence on it; or None."""
        if self.gap_at(heading) <= _WIDEST_GAP + SAME_HEADING:
            return None
        first, last = (round(self._outwards(heading, s)[0][1].heading, 1) % 360 for s in (-1, 1))
        sector = f"between {first:g} and {last:g}" if first != last else f"but {first:g}"
        if self.has_images:
            cause = f"no heading {sector} was solved or is the mirror image of one that was"
        else:
            about = " about the course" * bool(self._setting.speed)
            cause = f"no heading {sector} was solved, and the panels have no symmetry{about}"
        return f"{cause}; solve headings there, 30 degrees apart or closer"

    def _stencil(self, heading: float, reach: int) -> list[tuple[Image, float]]:
        """Images and their weights, by Lagrange's rule through up to `reach` on either side."""
        if image := self.image_at(heading):
            return [(image, 1.0)]
        gap, nodes = self.gap_at(heading), dict[float, Image]()
        for sense in (-1, 1):
            (last, nearest), *others = self._outwards(heading, sense)
            side = {sense * last: nearest}
            for angle, each in others:
                if len(side) == reach or angle - last > _WIDEST_GAP + SAME_HEADING:
                    break
                if angle - last > _CROWDED * gap:
                    side[sense * (last := angle)] = each
            nodes |= side
        return [
            (each, float(np.prod([other / (other - own) for other in nodes if other != own])))
            for own, each in nodes.items()
        ]
