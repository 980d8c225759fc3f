import contextvars
import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

import pytest

from idma_core.cli import main


def idma(*arguments):
    """Run the command in this process, which saves seconds of imports, and return its output."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with (
        patch.object(sys, "argv", ["idma", *map(str, arguments)]),
        patch.dict(os.environ, IDMA_WORKERS="1"),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        contextvars.Context().run(main)
    texts = (stream.buffer.getvalue().decode() for stream in (out, err))
    return subprocess.CompletedProcess(arguments, ended.value.code or 0, *texts)


def test_a_solved_scenario_gives_its_rates(tmp_path):
    solved = tmp_path / "solved.json"
    solved.write_text(idma("solve", "case-1", "--rates", "0.15,0.3,0.55").stdout)
    result = json.loads(idma("rates", solved, "--json").stdout)
    assert result["gaussian"] == pytest.approx([0.15, 0.3, 0.55], abs=1e-8)
    assert result["sum_capacity"] == pytest.approx(1)
    assert "0.55" in idma("rates", solved).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "case-1", "--rates", "0.5,0.3,0.2"], "raise the SNR"),
        (["rates", "case-9"], "case-1, case-2"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, words):
    result = idma(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("command", ["simulate --help", "export case-1 --as latex", "rates case-1"])
def test_output_survives_a_windows_code_page(command, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    result = subprocess.run(
        [sys.executable, "-m", "idma_core", *command.split()], capture_output=True
    )
    assert (result.returncode, result.stderr) == (0, b"")
