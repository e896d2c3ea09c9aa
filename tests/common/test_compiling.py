"""Kernels loaded as machine code, against numba's own dispatcher and against plain Python."""

import logging
import math
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
import psutil
import pytest

from impulsea_common.compiling import (
    cached_njit,
    dispatchers,
    entry_point,
    inlined_njit,
    kernel,
    shortcuts,
    store,
)
from impulsea_common.console import aside, listening
from impulsea_common.green import rankine

loads_code = pytest.mark.skipif(not kernel._LOADS_CODE, reason="numba's dispatcher does it all")
SCALE = np.array([2.0, 3.0])


class Pair(NamedTuple):
    grid: np.ndarray
    weight: float


@inlined_njit()
def scaled(x):
    return SCALE[1] * x


def thrice(x):
    return scaled(x)


def weighed(pair, rest, shift=1.5):
    total = shift
    for i in range(pair.grid.shape[0]):
        for j in range(pair.grid.shape[1]):
            total += pair.grid[i, j] * math.sin(i + 10.0 * j) * pair.weight
    return total, rest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.fixture
def compilations(monkeypatch):
    made, real = [], entry_point.machine_code
    monkeypatch.setattr(entry_point, "machine_code", lambda *a: made.append(a) or real(*a))
    return made


@pytest.fixture
def detours():
    """Why kernels went through numba's dispatcher."""
    lines = []
    aside.setLevel(logging.DEBUG)
    with listening(lambda line: "through numba" in line and lines.append(line), 1, aside):
        yield lines
    aside.setLevel(logging.INFO)


@loads_code
def test_every_layout_of_array_gives_numbas_own_result(detours):
    grid = np.random.default_rng(0).normal(size=(4, 6))
    ours, theirs = cached_njit()(weighed), numba.njit(weighed)
    for view in (grid, grid.T, grid[::-1, 1::2], np.broadcast_to(grid[0], (3, 6)), grid[:0]):
        assert ours(Pair(view, 0.7), None, 2.0) == theirs(Pair(view, 0.7), None, 2.0)
    single = Pair(grid.astype(np.float32), 0.7)
    assert ours(rest=None, pair=single) == pytest.approx(weighed(single, None))
    assert not detours


@loads_code
def test_numbers_of_every_kind_pass_in_and_out(detours):
    numbers = (True, np.False_, -(2**63), np.int8(-3), np.uint32(2**32 - 1), np.float32(0.1))
    numbers += ((1 - 2j, np.complex64(3j), ()), -math.inf, None)
    found = cached_njit()(lambda given: given)(numbers)
    assert found == numbers
    assert [type(each) for each in found[:6]] == [bool, bool, int, int, int, float]
    assert not detours


@loads_code
def test_a_kernel_allocates_frees_and_raises(detours):
    @cached_njit()
    def filled(size, divisor):
        room = np.empty(size)
        for i in range(size):
            room[i] = i
        return room[size // divisor], room.ctypes.data % 32

    assert filled(10, 2) == (5.0, 0)
    before = psutil.Process().memory_info().rss
    for _ in range(200):
        filled(2**17, 2)
    assert psutil.Process().memory_info().rss - before < 50e6
    with pytest.raises(ZeroDivisionError):
        filled(10, 0)
    with pytest.raises(ValueError, match="negative dimensions"):
        filled(-1, 1)
    with pytest.raises(MemoryError):
        filled(2**58, 1)
    assert not detours


def test_a_read_only_array_is_never_written():
    @cached_njit()
    def clear(values):
        values[0] = 0

    clear(values := np.ones(2))
    assert values.tolist() == [0, 1]
    values[0], values.flags.writeable = 1, False
    with pytest.raises(numba.TypingError):
        clear(values)
    assert values[0] == 1


@loads_code
def test_a_file_is_used_again_unless_it_is_damaged_or_stale(folder, compilations, monkeypatch):
    def compiled_afresh(answer=6.0, **options):
        compilations.clear()
        assert cached_njit(**options)(thrice)(2.0) == answer
        return bool(compilations)

    assert compiled_afresh()
    assert not compiled_afresh()
    (file,) = folder.iterdir()
    whole = file.read_bytes()
    for damaged in (b"", whole[:-1], whole[:-200] + bytes([whole[-200] ^ 1]) + whole[-199:]):
        file.write_bytes(damaged)
        assert compiled_afresh()
        assert not compiled_afresh()
    assert compiled_afresh(fastmath=True)
    monkeypatch.setitem(globals(), "SCALE", np.array([2.0, 4.0]))
    assert compiled_afresh(8.0, fastmath=True)
    monkeypatch.setitem(globals(), "scaled", inlined_njit()(lambda x: SCALE[1] + x + 1))
    assert compiled_afresh(7.0, fastmath=True)
    monkeypatch.setattr(store, "_compiler", lambda: b"another release")
    assert compiled_afresh(7.0, fastmath=True)
    assert list(folder.iterdir()) == [file]
    monkeypatch.setattr(store, "_machine", lambda: "another processor")
    assert compiled_afresh(7.0, fastmath=True)
    assert len(list(folder.iterdir())) == 2


@loads_code
def test_numpys_numbers_share_the_code_of_pythons(compilations):
    for number in (2, np.int64(2), 2.0, np.float64(2), 2 + 0j, np.complex128(2)):
        assert cached_njit()(thrice)(number) == 6
    assert len(compilations) == 3


@loads_code
def test_a_callee_is_compiled_once_for_all_constants_and_never_on_its_own(detours):
    @cached_njit()
    def power(x, n):
        return x**n

    @cached_njit()
    def cubic(x):
        return power(x, 1) + power(x, 2) + power(x, 3)

    assert cubic(2.0) == 14.0
    assert not detours
    (draft,) = dispatchers.inner_dispatcher(power, shortcuts.Drafting).overloads.values()
    assert not draft.library._codegen._engine
    assert "resolve_function_type" not in vars(draft.typing_context)


@loads_code
def test_numba_takes_over_if_its_internals_have_changed(detours, monkeypatch):
    monkeypatch.delattr(shortcuts._Draft, "get_pointer_to_function")
    assert cached_njit()(thrice)(2.0) == 6.0
    assert "AttributeError" in detours[0]


@loads_code
def test_threads_that_all_miss_compile_once(compilations):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cached_njit()(thrice), range(8))) == list(range(0, 24, 3))
    assert len(compilations) == 1


@loads_code
@pytest.mark.parametrize(
    ("function", "argument", "answer", "reason"),
    [
        (lambda x: x[1:], np.arange(2.0), 1.0, "it returns array"),
        (lambda x: len(x), "text", 4, "argument of type str"),
        (lambda x: x, 2**63, 2**63, "argument of type int"),
        (lambda x: (print(x), x)[1], 3, 3, "it needs"),
    ],
)
def test_what_does_not_suit_goes_through_numba(function, argument, answer, reason, detours):
    assert cached_njit()(function)(argument) == answer
    assert reason in detours[0]


@loads_code
@pytest.mark.parametrize("fault", ["platform", "internals", "symbol"])
def test_numba_takes_over_where_loading_fails(fault, folder, detours, monkeypatch):
    if fault == "platform":
        monkeypatch.setattr(kernel, "_LOADS_CODE", False)
    elif fault == "internals":
        monkeypatch.setattr(entry_point, "_entry_module", lambda compiled: compiled.renamed)
    else:
        unknown = "declare void @unknown()\ndefine void @f() {\ncall void @unknown()\nret void\n}"
        monkeypatch.setattr(entry_point, "_RUNTIME", entry_point._RUNTIME + unknown)
        monkeypatch.setattr(entry_point, "_check_needs", lambda *modules: None)
    assert cached_njit()(thrice)(2.0) == 6.0
    assert len(detours) == 1
    assert any(folder.rglob("*.nbi"))


def test_numbas_cache_follows_a_change_in_what_a_kernel_calls(monkeypatch):
    monkeypatch.setattr(kernel, "_LOADS_CODE", False)
    assert cached_njit()(thrice)(2.0) == 6.0
    monkeypatch.setitem(globals(), "scaled", inlined_njit()(lambda x: 5 * x))
    assert cached_njit()(thrice)(2.0) == 10.0


def test_kernels_run_as_python_when_compiling_is_off(folder, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert cached_njit()(thrice)(2.0) == 6.0
    assert not any(folder.iterdir())


def test_a_kernel_is_pickled_by_name():
    assert pickle.loads(pickle.dumps(rankine.assemble_rankine)) is rankine.assemble_rankine


_SCRIPT = """
import sys
from impulsea_common.compiling import cached_njit
from impulsea_common.console import listening, run_command

@cached_njit()
def twice(x):
    return 2 * x

journal = []
with listening(journal.append):
    run_command("", lambda: print(twice(20) + twice(True), "numba" in sys.modules))
print(journal)
"""


def _run(tmp_path, **settings):
    (tmp_path / "kernel.py").write_text(_SCRIPT)
    settings |= {"PYTHONPATH": os.pathsep.join(sys.path), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, tmp_path / "kernel.py"]
    ending = subprocess.run(command, env=settings, capture_output=True, text=True)
    assert ending.returncode == 0 and not ending.stderr, ending.stderr
    return ending.stdout.splitlines()


@pytest.mark.skipif(os.name != "posix", reason="needs users and modes")
@pytest.mark.parametrize(("mode", "is_kept"), [(0o700, True), (0o777, False)])
def test_a_first_run_says_so_once_even_with_no_writable_install_or_home(tmp_path, mode, is_kept):
    """A file in the place of a folder stops even root from writing there."""
    (tmp_path / "__pycache__").touch()
    (private := tmp_path / f"impulsea-kernels-{os.getuid()}").mkdir()
    private.chmod(mode)
    closed = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "__pycache__"))
    notice, *rest = _run(tmp_path, TMPDIR=str(tmp_path), **closed)
    assert "only on the first run" in notice
    assert rest == ["42 True", "[]"]
    assert any(private.iterdir()) == is_kept
    if is_kept:
        again = _run(tmp_path, TMPDIR=str(tmp_path), **closed)
        assert again == [f"42 {not kernel._LOADS_CODE}", "[]"]
