"""Planes of symmetry, and the split of a field into its even and odd classes."""

from functools import cached_property

import numpy as np

from impulsea_common.frozen import frozen_value
from impulsea_common.units import Array


@frozen_value
class Symmetry:
    """Whether x = 0 and y = 0 are mirrors.

    A whole hull lists the meshed sector first, then its images in the order of `mirrors`.
    """

    x: bool = False
    y: bool = False

    @cached_property
    def mirrors(self) -> Array:
        """(images, 3): the sign of each coordinate in each image."""
        signs_x, signs_y = ((1.0, -1.0) if flag else (1.0,) for flag in (self.x, self.y))
        return np.array([(sign_x, sign_y, 1.0) for sign_x in signs_x for sign_y in signs_y])

    @property
    def order(self) -> int:
        return len(self.mirrors)

    @cached_property
    def characters(self) -> Array:
        """(classes, images): the sign that a field of each class takes in each image."""
        odd = self.mirrors < 0
        return np.where(odd[:, None, :], self.mirrors[None, :, :], 1.0).prod(axis=2)

    def mirror_vertices(self, vertices: Array) -> Array:
        """The whole hull's vertices, with every panel still anticlockwise from the fluid."""
        return np.concatenate(
            [
                (vertices if signs.prod() > 0 else vertices[:, ::-1]) * signs
                for signs in self.mirrors
            ]
        )

    def split(self, whole: Array) -> Array:
        """(..., whole panels) to (classes, ..., sector panels)."""
        by_image = whole.reshape(*whole.shape[:-1], self.order, whole.shape[-1] // self.order)
        weights = (self.characters / self.order).astype(whole.dtype)
        return np.tensordot(weights, by_image, axes=(1, -2))

    def join(self, classes: Array) -> Array:
        """The inverse of `split`."""
        by_image = np.moveaxis(np.tensordot(self.characters, classes, axes=(0, 0)), 0, -2)
        return by_image.reshape(*classes.shape[1:-1], self.order * classes.shape[-1])
