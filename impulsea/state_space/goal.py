"""What a user can ask of the state-space fits."""

from dataclasses import dataclass

from impulsea_common.errors import InputError

# Higher orders would only follow the noise of the kernels, and take long to do it.
_HIGHEST_ORDER = 60


@dataclass(frozen=True)
class Goal:
    """Each kernel gets the lowest even order that is within `tolerance` of its peaks."""

    tolerance: float = 0.01
    highest_order: int = 20

    def __post_init__(self) -> None:
        if self.tolerance >= 0.5:
            raise InputError(
                f"a tolerance of {self.tolerance:g} leaves nothing to fit; give a share of the "
                "peak, such as 0.01, and not a percentage"
            )
        if not 2 <= self.highest_order <= _HIGHEST_ORDER:
            raise InputError(
                f"the highest order is {self.highest_order}; give from 2 to {_HIGHEST_ORDER}"
            )
