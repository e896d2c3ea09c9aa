"""Setting BENCHMARK_SHRINK makes every case tiny, which shows only that its code works."""

import os

SHRUNK = bool(os.environ.get("BENCHMARK_SHRINK"))


def sized(full, shrunk):
    return shrunk if SHRUNK else full
