import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from dairy.support.packing import packed

KERNELS = """
from dairy.support.jit import kernel
from .steps import step

@kernel(fastmath=True)
def twice(x):
    return step(step(x))
"""
STEPS = """
from dairy.support.jit import helper
from sample.sizes import STEP

@helper
def step(x):
    return x + STEP
"""
CALL = """
from sample.kernels import twice
value = twice(1)
print(value, sum(twice.stats.cache_hits.values()) if hasattr(twice, "stats") else "plain")
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "sample"
    folder.mkdir()
    for name, text in {
        "__init__": "",
        "kernels": KERNELS,
        "steps": STEPS,
        "sizes": "STEP = 1",
        "other": "",
    }.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def start(package, before="", **variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    command = [sys.executable, "-B", "-c", before + CALL]
    return subprocess.Popen(
        command,
        cwd=package.parent,
        env=environment | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def call(package, before="", **variables):
    """The kernel's value and its cache hits, in a new process."""
    process = start(package, before, **variables)
    output, _ = process.communicate()
    assert process.returncode == 0
    return output.strip()


def cached_files(package):
    return list(package.glob("__pycache__/*"))


def test_the_cache_follows_what_the_kernel_uses_and_survives_damage(package):
    assert call(package) == "3 0"
    (package / "other.py").write_text("UNRELATED = 1")
    assert call(package) == "3 1"
    (package / "sizes.py").write_text("STEP = 10")
    assert call(package) == "21 0"
    for path in cached_files(package):
        data = path.read_bytes()
        path.write_bytes(data[:-900] + bytes(100) + data[-800:])
    assert call(package) == "21 0"


def test_an_edit_in_another_top_level_package_is_noticed(package):
    (elsewhere := package.with_name("elsewhere.py")).write_text("STEP = 1")
    (package / "sizes.py").write_text("from elsewhere import STEP")
    assert call(package) == "3 0"
    elsewhere.write_text("STEP = 10")
    assert call(package) == "21 0"


def test_an_edit_behind_a_re_export_is_noticed(package):
    (package / "sizes.py").unlink()
    (sizes := package / "sizes").mkdir()
    (sizes / "__init__.py").write_text("from sample.sizes.inner import STEP")
    (sizes / "inner.py").write_text("STEP = 1")
    assert call(package) == "3 0"
    (sizes / "inner.py").write_text("STEP = 10")
    assert call(package) == "21 0"


def test_an_edit_of_a_modules_attribute_is_noticed(package):
    steps = STEPS.replace("from sample.sizes import STEP", "import sample.sizes")
    (package / "steps.py").write_text(steps.replace("x + STEP", "x + sample.sizes.STEP"))
    assert [call(package), call(package)] == ["3 0", "3 1"]
    (package / "sizes.py").write_text("STEP = 10")
    assert call(package) == "21 0"


def test_a_failed_write_leaves_no_way_to_the_old_code(package):
    quota = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
"""
    assert call(package) == "3 0"
    files = cached_files(package)
    (package / "sizes.py").write_text("STEP = 10")
    assert call(package, quota) == "21 0"
    assert cached_files(package) == files
    assert call(package) == "21 0"


def test_a_process_that_imported_older_code_does_not_spoil_the_cache(package):
    wait = "import sample.steps; print('imported', flush=True); input()"
    older = start(package, wait)
    assert older.stdout.readline() == "imported\n"
    (package / "sizes.py").write_text("STEP = 10")
    newer = [start(package) for _ in range(2)]
    assert {process.communicate()[0].split()[0] for process in newer} == {"21"}
    assert older.communicate("\n")[0].split()[0] == "3"
    assert call(package) == "21 1"


def test_swapped_fields_of_an_argument_are_noticed(package):
    (package / "kernels.py").write_text(
        KERNELS.replace("step(step(x))", "x.first") + "\ncompiled = twice\n"
        "from sample.other import Pair\n"
        "def twice(x): return compiled(Pair(first=x, second=0))\n"
    )
    for fields in ("first second", "second first"):
        (package / "other.py").write_text(
            f"import collections\nPair = collections.namedtuple('Pair', '{fields}')"
        )
        assert call(package) == "1 plain"


def test_a_kernel_runs_with_no_writable_cache_folder(package, capfd):
    # Files in the way stop root too, which permissions would not.
    (blocked := package / "__pycache__").write_text("")
    assert call(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "3 0"
    assert "every run compiles them again" in capfd.readouterr().err


def test_a_kernel_runs_with_compilation_off(package):
    assert call(package, NUMBA_DISABLE_JIT="1") == "3 plain"


def test_kernels_compile_side_by_side_with_news_and_only_once(package):
    before = """
from dairy.support.compile_progress import compile_progress
from dairy.support.compiling import compile_side_by_side
from sample.kernels import twice
for _ in range(2):
    with compile_progress(print):
        compile_side_by_side([(twice, [1])])
"""
    first, *_, last = lines = call(package, before).splitlines()
    assert (lines.count(first), last) == (1, "3 1")
    assert first.startswith("compiling")


class Inner(NamedTuple):
    table: np.ndarray
    scale: float


class Outer(NamedTuple):
    count: int
    flag: bool
    inner: Inner
    absent: None = None


def test_a_packed_tuple_shares_its_arrays_and_keeps_its_numbers():
    @numba.njit
    def fill(outer):
        outer.inner.table[1][outer.count] = outer.inner.scale * outer.flag
        return outer.inner.table.shape, outer.absent

    table = np.zeros((2, 6))[:, ::2]
    assert fill(packed(Outer(-1, True, Inner(table, 2.5)))) == ((2, 3), None)
    assert table.tolist() == [[0, 0, 0], [0, 0, 2.5]]
