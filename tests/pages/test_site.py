"""What making the app does to its process."""

import subprocess
import sys

import pytest

from idma_core import MatrixCode
from idma_core.codes.kinds import matrix_code
from pages.widgets.shared_results import ask_matrix_facts


@pytest.mark.long
def test_a_first_export_imports_nothing_that_other_requests_would_see_half_loaded():
    script = """
import sys, idma_web.app
watched = {"PIL.Image", "pandas", "numpy"}  # Plotly's encoder looks these up in sys.modules
before = watched & set(sys.modules)
from idma_core import load_preset
from idma_core.plotting.exit_chart import area_figure
from idma_core.plotting.export import figure_file
figure_file(area_figure(load_preset("two-users"), range(2)), "png", 1)
sys.exit(", ".join(watched & set(sys.modules) - before) or None)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_a_program_that_has_made_the_app_still_finds_a_large_matrixs_rank(monkeypatch):
    monkeypatch.setattr(matrix_code, "large_facts", ask_matrix_facts)
    monkeypatch.setattr(MatrixCode, "is_large", True)
    assert MatrixCode.from_matrix([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).rank == 2
