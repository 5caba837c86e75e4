import subprocess
import sys

import pytest

import dairy
import evo

STEPS = """
import sys
def absent(*names):
    assert not (found := [name for name in names if name in sys.modules]), found
import dairy, evo, dairy.errors, dairy.io.files
absent("numpy", "deap")
dairy.generate, dairy.check, evo.solve, evo.Variant
absent("numba", "dairy.tables", "dairy.diagnosis")
evo.PaperGA
absent("evo.memetic", "scipy.sparse", "highspy", "pandas", "dairy.tables")
"""


def test_a_library_is_imported_only_when_something_needs_it():
    subprocess.run([sys.executable, "-c", STEPS], check=True)


@pytest.mark.parametrize("package", [dairy, evo])
def test_every_public_name_is_listed_and_loads(package):
    assert set(package.__all__) <= set(dir(package))
    assert all(callable(getattr(package, name)) for name in package.__all__)
    with pytest.raises(AttributeError, match="no attribute 'absent'"):
        package.absent  # noqa: B018
