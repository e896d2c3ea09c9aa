"""`make benchmark`: time the cases and write docs/performance.md. Run nothing else meanwhile.

Name some cases to run only those.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks import meshing, moored, operability, scaling, splines, survival, versus
from impulsea_common.console import log
from verify.reference import REFERENCE, ROOT
from verify.report import write_page

CASES = {
    case.__name__: case
    for case in (
        versus.hemispheres,
        versus.wigley,
        versus.ship_at_speed,
        versus.real_hulls,
        versus.frequency_domain,
        splines.splines,
        meshing.repanelling,
        scaling.growth,
        scaling.phases,
        scaling.simulations,
        moored.moored,
        operability.operability,
        survival.kills,
    )
}
PREFACE = """# Performance

`make benchmark` writes this page; do not edit it. [Long runs](long-runs.md) explains the settings.

Times are of whole processes, with warm caches, on two threads of a two-core x86-64 virtual machine.
Capytaine 3.0 runs its direct method in single precision, with two threads or two processes,
whichever is faster. HAMS runs through pyHAMS. A peer's time is its start-up, plus its rate over a
sample of the frequencies.
"""


def _measure(name):
    with tempfile.TemporaryDirectory() as folder:
        return CASES[name](Path(folder))


if __name__ == "__main__":
    log.disabled = True
    outside = (
        ()
        if REFERENCE.is_dir()
        else ("ship_at_speed", "real_hulls", "repanelling", "moored", "operability")
    )
    chosen = sys.argv[1:] or [name for name in CASES if name not in outside]
    sys.exit(write_page(ROOT / "docs" / "performance.md", PREFACE, CASES, chosen, _measure))
