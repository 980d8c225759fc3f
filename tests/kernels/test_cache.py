"""The files of compiled kernels."""

import numpy as np
import pytest

from idma_core.kernels.cache import cache_folder, source_digest
from idma_core.kernels.jit import entry


def total(values):
    return values.sum()


@pytest.fixture(autouse=True)
def kernel_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))


def run_in_a_new_dispatcher(values):
    """The result, and whether the code came from the cache."""
    kernel = entry(total, allocates=True)
    return kernel(values), bool(kernel.stats.cache_hits)


def test_each_signature_has_its_own_file():
    assert run_in_a_new_dispatcher(np.arange(4)) == (6, False)
    assert run_in_a_new_dispatcher(np.full(3, 0.5)) == (1.5, False)
    assert run_in_a_new_dispatcher(np.arange(4)) == (6, True)
    assert len(list(cache_folder().iterdir())) == 2


def test_a_damaged_file_is_compiled_again():
    run_in_a_new_dispatcher(np.arange(4))
    (file,) = cache_folder().iterdir()
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    assert run_in_a_new_dispatcher(np.arange(4)) == (6, False)
    assert run_in_a_new_dispatcher(np.arange(4)) == (6, True)


def test_a_folder_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "kernels").write_text("a file, where the folder should be")
    assert run_in_a_new_dispatcher(np.arange(4)) == (6, False)


def test_closures_are_refused():
    with pytest.raises(TypeError, match="closure"):
        entry(lambda values: values)


def test_an_edit_to_an_imported_module_changes_the_digest(tmp_path):
    def digest(name, constant, unrelated):
        (tmp_path / name / "inner").mkdir(parents=True)
        files = {
            "inner/kernel.py": "from . import (\n    helper,\n)\n",
            "inner/helper.py": "from ..constants import LIMIT\n",
            "constants.py": f"LIMIT = {constant}\n",
            "unrelated.py": f"OTHER = {unrelated}\n",
        }
        for path, text in files.items():
            (tmp_path / name / path).write_text(text)
        return source_digest(tmp_path / name / "inner/kernel.py")

    assert digest("first", 1, 1) == digest("second", 1, 2) != digest("third", 2, 1)
