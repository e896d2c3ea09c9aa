"""`make verification`: is this install sound?

The stored Wigley output is our own, so it shows only that this machine gives the same numbers.
The hemisphere is checked against Hulme's independent solution.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from impulsea_common.p2r import P2R_NAME, read_p2r
from verify import hulme
from verify.decks import read_numbers

HERE = Path(__file__).resolve().parent
STORED = HERE / "wigley" / "expected"
WORK = HERE.parent / "build" / "verification"
TOLERANCE, HULME_TOLERANCE = 5e-6, 0.01
# In these files the fifth column is a phase in degrees, which the two after it determine.
_WITH_PHASES, _PHASE = ("ifoptn.3", "ifoptn.4"), 4


def run_deck(source, folder):
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("expected"))
    for command in ("potent", "respon"):
        subprocess.run([Path(sys.executable).with_name(command), folder], check=True)


def differences(stored, computed):
    """A line for each value that is off by more than the tolerance, relative where it exceeds 1."""
    if not computed.exists():
        return [f"{stored.name}: not written"]
    expected, found = read_numbers(stored), read_numbers(computed)
    if [len(row) for row in expected] != [len(row) for row in found]:
        return [f"{stored.name}: the rows are not those of the stored file"]
    lines = []
    for number, (old, new) in enumerate(zip(expected, found, strict=True), start=1):
        size = max(1.0, old[3]) if stored.name in _WITH_PHASES else 1.0
        for column, (before, now) in enumerate(zip(old, new, strict=True)):
            gap = abs(now - before)
            if stored.name in _WITH_PHASES and column == _PHASE:
                gap = old[3] * np.radians(abs((now - before + 180) % 360 - 180))
            elif abs(before) > size:
                gap *= size / abs(before)
            if not gap <= TOLERANCE * size:
                lines.append(
                    f"{stored.name}, row {number}, column {column + 1}: {now} for {before}"
                )
    return lines


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", action="store_true", help="replace the stored output")
    store = parser.parse_args().store
    run_deck(HERE / "wigley", WORK / "wigley")
    run_deck(HERE.parent / "inputs" / "hemisphere", WORK / "hemisphere")
    if store:
        shutil.rmtree(STORED, ignore_errors=True)
        inputs = shutil.ignore_patterns("wigley.*", "FNAMES.TD", P2R_NAME, "respon.*")
        shutil.copytree(WORK / "wigley", STORED, ignore=inputs)

    files = sorted(STORED.iterdir())
    failures = [line for path in files for line in differences(path, WORK / "wigley" / path.name)]
    print(f"\nWigley hull at Fn 0.3, in {WORK / 'wigley'}:")
    print(
        f"  {len(files)} files compared; {len(failures)} values differ by more than {TOLERANCE:g}"
    )
    for line in failures:
        print(f"  {line}")
    worst = hulme.errors(read_p2r(WORK / "hemisphere" / P2R_NAME)).max()
    print(
        f"Hemisphere against Hulme: within {worst:.2%} of the peak ({HULME_TOLERANCE:.0%} allowed)"
    )
    passed = bool(files) and not failures and worst <= HULME_TOLERANCE
    print("Verification passed." if passed else "Verification FAILED.")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
