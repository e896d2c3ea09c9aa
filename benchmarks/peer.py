"""Run one peer on a job that `timing.peer` wrote, and print the seconds that it spent solving."""

import pickle
import sys
import time
from pathlib import Path

from verify.peers import run_capytaine, run_hams

if __name__ == "__main__":
    job = Path(sys.argv[1])
    name, vertices, frequencies, options = pickle.loads(job.read_bytes())
    if name == "HAMS":
        began = time.perf_counter()
        run_hams(job.parent, vertices, frequencies, options["depth"])
    else:
        options |= {"modes": range(1, 7), "floating_point_precision": "float32"}
        # Loads its tables and starts its workers, which are not to be charged to each frequency.
        run_capytaine(vertices[:2], frequencies=frequencies[:2], **options)
        began = time.perf_counter()
        run_capytaine(vertices, frequencies=frequencies, **options)
    print(time.perf_counter() - began)
