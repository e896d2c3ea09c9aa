"""The solvers' messages name a deck's settings. For a Python caller they name the arguments."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from impulsea_common.console import log
from impulsea_common.errors import InputError, RunError

# Advice that has another shape in Python. It is reworded first, and in this order.
_PHRASES = {
    r"[Ss]et FREE_SURFACE = panels in the PCF, or (free_surface=\S+) in Python": r"Give \1",
    r"; or add PANELS = (\d+) to the PCF": r"; or call the mesh's repanel(panels=\1)",
    r" \(in a PCF, [^)]*\)| \(MESH_MIRROR\)| in the PCF": "",
    r"run potent without --resume to start again": "remove this file to start again",
    r"which the P2R file lacks; run potent with IVEL = 1": "which need solve(velocities=True)",
    r"; use IFOPTN\(4\) = 2": "; leave out haskind_headings",
    r"the XGF has no deck": "whole_hull has no deck",
    r"with MESH_ORIGIN": "with the origin of load_mesh",
    r"run potent again": "solve again",
    r"set DELT = 0": "leave out time_step",
    r"DELT = 0 gives": "leaving it out gives",
    r"set IPOT = 1, ISOR = 0 and IVEL = 0": 'set formulation="potential" and velocities=False',
    r", IPOT = 1": "",
    r"ISOR = 1": 'formulation="source"',
    r"IVEL = 1": "velocities=True",
    r"DOMAIN = frequency": "solve(frequencies=)",
    r"(FREE_SURFACE|ATTITUDE|LID|FILTER|COMPRESSION|BASIS_FLOW) = ([a-z-]+)": r'\1="\2"',
    r"(ROLL_DAMPING|COURSE_KEEPING) = ([a-z]+)": r'\1="\2"',
    r"Set IS[XY] = 1(?: and ISY = 1)?": "Declare the symmetry",
    r"this mesh's GRAV": "this mesh's gravity",
    r"GENMOD = (\d+) modes": r"\1 modes",
    r"hold it with IRAD = 0 and MODE": "leave it out of the modes of solve",
    r"with ISTIFF": "in the Loading",
    r"--(up|bow|mirror) (-?[xyz]+)\b": r'\1="\2"',
    r"--(scale|draft|trim) (-?\d)": r"\1=\2",
}
_WORDS = {
    "U": "speed",
    "HBOT": "depth",
    "XBODY(3)": "the z of position",
    "XBODY(4)": "turn",
    "XBODY": "position",
    "DELT": "time_step",
    "MAXTR": "solve's duration",
    "MINTD": "wave_span[0]",
    "MAXTD": "wave_span[1]",
    "DLTSIM": "step",
    "KSPLIN": "spline_order",
    "MASS_DISTRIBUTION": "mass_distribution",
    "NPDIPOLE": "dipoles",
    "GAP_DAMPING": "gap_damping",
    "GAP_PERIOD": "gap_period",
    "GAP_OUTLINE": "gap_outlines",
    "MAXFRQ": "the highest frequency",
    "FREQUENCIES": "solve's frequencies",
    "RUDDER": "autopilot's rudder",
    "IFOPTN(8)": "momentum_drift",
    **{
        key: key.lower()
        for key in (
            *("FREE_SURFACE", "ATTITUDE", "CELL_SIZE", "BASIS_FLOW", "LID", "FILTER"),
            *("COMPRESSION", "MEMORY", "PANEL_SIZE", "DENSITY", "WAVE_AMPLITUDE"),
            *("ROLL_DAMPING", "BILGE_KEELS", "VISCOSITY", "COURSE_KEEPING"),
        )
    },
    **{f"--{name}": name for name in ("panels", "submergence", "draft", "mirror")},
}
# A word within a path, a quotation or a longer name is the user's own.
_WORD = re.compile(rf"(?<![\w/\\.'\"-])(?:{'|'.join(map(re.escape, _WORDS))})(?![\w/\\'\"-]|\.\w)")
_COMMAND = re.compile(r"(`[^`]*`)")


def _reworded(text: str) -> str:
    for phrase, plain in _PHRASES.items():
        text = re.sub(phrase, plain, text)
    return _WORD.sub(lambda found: _WORDS[found[0]], text)


def python_words(message: str) -> str:
    """A command in backquotes is left as it is."""
    return "".join(p if p.startswith("`") else _reworded(p) for p in _COMMAND.split(message))


@contextmanager
def in_python_words() -> Iterator[None]:
    """Reword what is logged or raised inside the block."""

    def reword(record: logging.LogRecord) -> bool:
        record.msg, record.args = python_words(record.getMessage()), None
        return True

    log.addFilter(reword)
    try:
        yield
    except (InputError, RunError) as error:
        error.args = (python_words(str(error)),)
        raise
    finally:
        log.removeFilter(reword)
