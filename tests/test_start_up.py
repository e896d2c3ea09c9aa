"""An ordinary run at rest must not wait for libraries that are slow to import."""

import os
import subprocess
import sys

import pytest

from impulsea.meshing.shapes import hemisphere
from impulsea_common.compiling import kernel
from verify.decks import Deck

SLOW = {"matplotlib", "netCDF4", "numba", "psutil", "scipy", "shapely", "tqdm"}
SCRIPT = """
import sys
import potent.cli, respon.cli
for folder in sys.argv[1:]:
    assert potent.cli.main([folder]) == respon.cli.main([folder]) == 0
print(*sys.modules)
"""


@pytest.mark.skipif(not kernel._LOADS_CODE, reason="numba's dispatcher does it all")
def test_a_second_run_imports_no_slow_library_and_compiles_nothing(command, tmp_path):
    folders = []
    for depth in (-1.0, 2.0):
        for keys in ("", "DOMAIN = frequency\nFREQUENCIES = 0.25 1.5"):
            deck = Deck(hemisphere(1, 4, 4), depth=depth, headings=(180,), keys=keys)
            folders.append(deck.write(tmp_path / str(len(folders))))
            command("potent", folders[-1])
            command("respon", folders[-1])
    settings = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    ending = subprocess.run(
        [sys.executable, "-c", SCRIPT, *folders], env=settings, capture_output=True, text=True
    )
    assert ending.returncode == 0, ending.stderr
    assert "Compiling" not in ending.stdout
    assert not SLOW & set(ending.stdout.splitlines()[-1].split())
