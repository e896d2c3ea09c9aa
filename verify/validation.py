"""`make validation`: run the studies and write docs/validation.md.

Name some studies to run only those; the page keeps the others' sections as they were.
"""

import importlib
import re
import sys
from concurrent.futures import ProcessPoolExecutor

from common.console import log
from verify.reference import ABSENT, REFERENCE, ROOT

PAGE = ROOT / "docs" / "validation.md"
STUDIES = (
    "green",
    "hemisphere",
    "wigley_tank",
    "wigley_numerics",
    "submerged",
    "real_hulls",
    "depth",
    "motions",
    "modes",
)
PREFACE = """# Validation

`make validation` writes this page; do not edit it. Unless a row says otherwise, an error is the
largest difference over the range, divided by the peak of the reference curve, and the lid, the
filter, the time step and the records are left automatic. None of it depends on the hardware.
"""


def _study(name):
    log.disabled = True
    return importlib.import_module(f"verify.studies.{name}").study()


def main(chosen):
    if not REFERENCE.is_dir():
        print(f"Skipped: {ABSENT}.")
        return 0
    marked = re.split(r"<!-- (\w+) -->\n", PAGE.read_text("utf-8") if PAGE.exists() else "")
    sections = dict(zip(marked[1::2], marked[2::2], strict=True))
    failures = []
    for name in chosen or STUDIES:
        print(name, flush=True)
        # Capytaine keeps its matrices until its process ends.
        with ProcessPoolExecutor(1) as process:
            section = process.submit(_study, name).result()
        sections[name] = section.text()
        failures += section.failures
        kept = [f"<!-- {key} -->\n{sections[key].rstrip()}\n" for key in STUDIES if key in sections]
        PAGE.write_text("\n".join([PREFACE, *kept]), "utf-8")
    print(f"Wrote {PAGE}. Unexplained misses: {', '.join(failures) or 'none'}.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
