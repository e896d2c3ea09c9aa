"""`make validation`: run the studies and write docs/validation.md.

Name some studies to run only those; the page keeps the others' sections as they were.
"""

import importlib
import sys

from impulsea_common.console import log
from verify.reference import ABSENT, REFERENCE, ROOT
from verify.report import write_page

PAGE = ROOT / "docs" / "validation.md"
STUDIES = (
    "ships",
    "calm_water",
    "roll",
    "surface",
    "green",
    "compression",
    "hemisphere",
    "wigley_tank",
    "wigley_numerics",
    "submerged",
    "real_hulls",
    "repanelling",
    "depth",
    "motions",
    "drift",
    "moorings",
    "seas",
    "modes",
    "frequency",
    "gaps",
    "state_space",
    "patches",
    "random_bodies",
    "sections",
    "operability",
    "field",
    "hull_loads",
    "ship_in_a_sea",
)
PREFACE = """# Validation

`make validation` writes this page; do not edit it. Unless a row says otherwise, an error is the
largest difference over the range, divided by the peak of the reference curve, and the lid, the
filter, the time step and the records are left automatic. None of it depends on the hardware.
"""


def _study(name):
    return importlib.import_module(f"verify.studies.{name}").study()


def main(chosen):
    if not REFERENCE.is_dir():
        print(f"Skipped: {ABSENT}.")
        return 0
    log.disabled = True
    return write_page(PAGE, PREFACE, STUDIES, chosen, _study)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
