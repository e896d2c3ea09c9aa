"""`make benchmark`: time the cases and write docs/performance.md. Run nothing else meanwhile.

Name some cases to run only those. With BENCHMARK_SHRINK set, the page goes to build/ instead.
"""

import sys
import tempfile
import time
from pathlib import Path

from benchmarks import (
    at_rest,
    at_speed,
    large,
    meshing,
    moored,
    operability,
    page,
    phases,
    scaling,
    splines,
    survival,
    waiting,
)
from benchmarks.size import SHRUNK
from impulsea_common.console import log
from verify.reference import REFERENCE
from verify.report import write_page

CASES = {
    case.__name__: case
    for case in (
        at_rest.hemispheres,
        at_rest.tanker,
        at_rest.semisubmersible,
        large.large_mesh,
        at_speed.wigley,
        at_speed.ship_at_speed,
        waiting.start_up,
        waiting.checking,
        waiting.many_headings,
        splines.splines,
        meshing.repanelling,
        scaling.growth,
        phases.phases,
        scaling.simulations,
        moored.moored,
        operability.operability,
        survival.kills,
        page.summary,
    )
}
_NEED_REFERENCE = (
    *("tanker", "semisubmersible", "large_mesh", "ship_at_speed"),
    *("repanelling", "phases", "moored", "operability"),
)
PREFACE = """# Performance

`make benchmark` writes this page; do not edit it. [Long runs](long-runs.md) explains the settings,
and [the last section](#all-the-cases) gives the range of the speed-ups.

## How it is measured

Times are of whole processes, on two threads of a two-core x86-64 virtual machine. Ours is that of
`potent` and `respon` together. A run that is not counted first warms the caches, Python's bytecode
among them. The programs then take turns for three runs each, and the median counts. The
simulations and the operability study are timed once.

A peer has the same panels, symmetry, modes, heading and frequencies as we do. It solves ten of the
frequencies, spread over the job's range, and only the time in its solver is scaled up to them all.
Its imports, tables, mesh and output are counted once. It has no lid against irregular frequencies,
which favours it, as ours adds unknowns. Each program's answer is checked, in added mass, damping
and the amplitude of the exciting force. An error is the worst of any curve, over that curve's peak.
Our own [trusted band](outputs.md#the-trusted-band) is given too, as it may end short of the job's
highest frequency.

| Peer | Setting | Why |
| --- | --- | --- |
| Both | Two threads, or two processes | A short trial in each case chooses. Processes are taken to share the work perfectly. |
| Capytaine 3.0 | The direct method | The indirect one is no faster, and is 2 % out on the hemisphere. It is used at speed, where it is needed. |
| | Single precision, in the boundary conditions too | It is about a sixth faster than double precision, with the same answers. |
| | Delhommeau's Green function, on the small `legacy` table | The default table, the other splittings of the singularities, and Liang, Wu and Noblesse's function are up to a third slower. |
| | In finite depth, the default method and Prony fit | The legacy method is no faster. The Fortran fit has more terms, and FinGreen3D takes four times as long. |
| | LU factors, in place | GMRES is in the hemisphere's trial. On a ship in short waves it needs hundreds of iterations. |
| HAMS, by pyHAMS 1.3 | One plane of symmetry, and no limits of frequency | It has no other settings that affect its speed. |
"""  # noqa: E501


def _measure(name):
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        section = CASES[name](Path(folder))
    print(f"  This case took {time.perf_counter() - began:.0f} s.", flush=True)
    return section


def main(names):
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {', '.join(sorted(unknown))}; choose from {', '.join(CASES)}.")
    names = names or [name for name in CASES if REFERENCE.is_dir() or name not in _NEED_REFERENCE]
    chosen = [*(name for name in names if name != "summary"), "summary"]
    page.PAGE.parent.mkdir(exist_ok=True)
    status = write_page(page.PAGE, PREFACE, CASES, chosen, _measure)
    # The bars are not meant for the shrunken cases.
    return 0 if SHRUNK else status


if __name__ == "__main__":
    log.disabled = True
    sys.exit(main(sys.argv[1:]))
