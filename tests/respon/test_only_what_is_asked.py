"""Work that no result needs is not done, and work that headings share is done once."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import potent.cli
from impulsea.meshing.shapes import hemisphere
from impulsea_common.waves.regular import WaveTrain
from respon.drift.kochin import Sources
from respon.drift.mean_forces import MeanDrift
from respon.forces import domains
from respon.local import wave_cases
from respon.transforms import tails
from verify.bodies import wigley_hull
from verify.decks import Deck, analyse, error

KERNELS = "0 1 1 1 0 0 0 0 0\n{count} {headings}\n1 1 1 2 0 0 0 0 0\n0.25 1.5"
HEAVY = "numba scipy netCDF4 xarray pandas respon.drift respon.simulation respon.sea_statistics"


def buoy(headings, **changes):
    rcf = KERNELS.format(count=len(headings), headings=" ".join(map(str, headings)))
    return replace(Deck(hemisphere(1, 4, 4), headings=headings, rcf=rcf), **changes)


def solved(deck, folder):
    assert potent.cli.main([str(deck.write(folder))]) == 0
    return folder


def counted(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or original(*given))
    return calls


@pytest.mark.parametrize(
    "changes", [{}, {"depth": 2.0}, {"keys": "DOMAIN = frequency\nFREQUENCIES = 0.25 1.5"}]
)
def test_linear_results_load_no_heavy_library_and_no_other_subject(tmp_path, changes):
    code = "import sys, respon.cli; assert not respon.cli.main(sys.argv[1:]); print(*sys.modules)"
    folder = solved(buoy((180,), **changes), tmp_path)
    ran = subprocess.run([sys.executable, "-c", code, folder], capture_output=True, check=True)
    loaded = set(ran.stdout.decode().splitlines()[-1].split())
    assert "respon.job" in loaded and not loaded & set(HEAVY.split())


def test_more_headings_need_no_more_transforms(tmp_path, monkeypatch, command):
    folders = [solved(buoy(tuple(range(0, 181, step))), tmp_path / str(step)) for step in (90, 15)]
    transforms = counted(monkeypatch, tails, "filon_weights")
    on_panels = counted(monkeypatch, WaveTrain, "profiles")
    counts = []
    for folder in folders:
        command("respon", folder)
        counts.append(len(transforms) - sum(counts))
    assert counts[0] == counts[1] > 0 and not on_panels


@pytest.fixture(scope="module")
def ship():
    return Deck(wigley_hull(10, 2), speed=0.2, headings=(150,)).solve()


def test_an_analysis_at_other_frequencies_reads_the_radiation_no_more(ship, monkeypatch):
    first, reads = analyse(ship, [2.0]), counted(monkeypatch, domains, "radiation_response")
    other = replace(first, frequencies=np.array([1.0, 2.0]))
    assert np.allclose(first.motions[:, 0], other.motions[:, 1]) and len(reads) == 1


def test_the_resistance_alone_needs_no_moment(ship, monkeypatch):
    analysis = analyse(ship, [1.5, 2.0])
    cases = list(wave_cases(analysis, True))
    whole, sums = MeanDrift(analysis, cases).total, counted(monkeypatch, Sources, "kochin")
    assert error(MeanDrift(analysis, cases, with_moment=False).total, whole[..., :2]) < 1e-5
    assert sums and not any(turns for *_, turns in sums)
