"""impulsea: a time-domain panel code for ships and offshore bodies in waves.

The names in `__all__` are the whole public API; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from impulsea_common.errors import InputError, RunError
from impulsea_common.version import __version__

if TYPE_CHECKING:
    from impulsea.api.bodies import Body
    from impulsea.api.decay import fit_roll_decay
    from impulsea.api.floating import float_mesh
    from impulsea.api.handling import Autopilot
    from impulsea.api.loading import Loading
    from impulsea.api.meshes import Mesh, generate_mesh, load_mesh
    from impulsea.api.model import Model, load_model, load_results
    from impulsea.api.operating import Criterion, operability
    from impulsea.api.random_seas import MeasuredSpectrum, SeaState
    from impulsea.api.solving import solve
    from impulsea.api.waves import RecordedWaves, RegularWave
    from impulsea.decay.fitting import RollDecay
    from impulsea_common.labelled import Results, Variable

__all__ = [
    "Autopilot",
    "Body",
    "Criterion",
    "InputError",
    "Loading",
    "MeasuredSpectrum",
    "Mesh",
    "Model",
    "RecordedWaves",
    "RegularWave",
    "Results",
    "RollDecay",
    "RunError",
    "SeaState",
    "Variable",
    "__version__",
    "fit_roll_decay",
    "float_mesh",
    "generate_mesh",
    "load_mesh",
    "load_model",
    "load_results",
    "operability",
    "solve",
]
_HOMES = {
    "impulsea_common.labelled": ("Results", "Variable"),
    "impulsea.api.bodies": ("Body",),
    "impulsea.api.floating": ("float_mesh",),
    "impulsea.api.decay": ("fit_roll_decay",),
    "impulsea.api.handling": ("Autopilot",),
    "impulsea.decay.fitting": ("RollDecay",),
    "impulsea.api.loading": ("Loading",),
    "impulsea.api.meshes": ("Mesh", "generate_mesh", "load_mesh"),
    "impulsea.api.model": ("Model", "load_model", "load_results"),
    "impulsea.api.random_seas": ("MeasuredSpectrum", "SeaState"),
    "impulsea.api.operating": ("Criterion", "operability"),
    "impulsea.api.solving": ("solve",),
    "impulsea.api.waves": ("RecordedWaves", "RegularWave"),
}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command line answers at once."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'impulsea' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
