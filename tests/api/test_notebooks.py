"""The example notebooks run against a wheel that is installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "examples").glob("*.ipynb"))


def test_the_three_notebooks_are_kept_without_outputs():
    cells = [cell for file in NOTEBOOKS for cell in json.loads(file.read_text())["cells"]]
    assert len(NOTEBOOKS) == 3 and not any(cell.get("outputs") for cell in cells)


@pytest.mark.long
def test_the_notebooks_run_against_an_installed_wheel(tmp_path, monkeypatch):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    options = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *options, "--wheel-dir", tmp_path, source], check=True)
    subprocess.run(
        [*pip, "install", *options, "--target", site, *tmp_path.glob("*.whl")], check=True
    )
    shutil.rmtree(source)
    monkeypatch.setenv("PYTHONPATH", os.fspath(site))
    for file in NOTEBOOKS:
        notebook = nbformat.read(file, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell("print(idma.__file__)"))
        NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        shown = [kind for output in outputs for kind in output.get("data", {})]
        assert "image/png" in shown and "text/markdown" in shown
        assert outputs[-1]["text"].startswith(os.fspath(site))
        if file.stem == "your-own-code":
            assert "text/html" in shown  # the design's progress bar
    assert (tmp_path / "sweep.pdf").read_bytes().startswith(b"%PDF")
