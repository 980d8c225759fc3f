import json
import shlex

import pytest
from typer.testing import CliRunner

from idma_core import InputError
from idma_core.cli import app


def printed(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_a_sweep_is_repeated_by_its_command_and_plotted_from_its_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = "--vary snr_db=-5,0 --vary users=1,2 --snr-unit user_snr --bler 0.1 --frames 9 --seed 4"
    text = printed(
        "sweep", "5g", "--code", "5g k=40 n=200", *flags.split(), "--workers=1", "--json"
    )
    (tmp_path / "sweep.json").write_text(text)
    report = json.loads(text)
    assert [(row["user_snr_db"], row["users"]) for row in report["rows"]][1:3] == [(0, 1), (-5, 2)]
    again = printed(*shlex.split(report["command"])[1:], "--workers=1", "--json")
    assert json.loads(again)["rows"] == report["rows"]
    printed("plot", "sweep.json", "-o", "sweep.tex")
    assert "K = 2" in (tmp_path / "sweep.tex").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--vary users", "--vary: must be a key and values"),
        ("--vary users=a", "--vary: 'a' is not a number"),
        ("--vary users=1 --vary users=2", "--vary: takes one variable, or two different"),
        ("--vary users=1 --seconds 0", "--seconds: must be greater"),
    ],
)
def test_bad_flags_are_named(flags, cause):
    with pytest.raises(InputError, match=cause):
        printed("sweep", "5g", *flags.split())
