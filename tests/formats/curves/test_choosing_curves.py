"""A plot's question which curves to draw can be answered on the command and on the page."""

import base64

import pytest

from idma_core import load_preset
from idma_core.formats import Question
from pages.edits import apply_edit
from pages.workspace import Workspace
from tests.cli.test_paths import idma
from tests.formats.curves.test_curves_of_a_table import WIDE


def test_the_command_takes_the_flags_that_its_questions_name(tmp_path):
    (file := tmp_path / "runs.csv").write_text(WIDE + "\n" + WIDE)
    command = ["plot", "two-users", file, "-o", tmp_path / "figure.tex"]
    assert "--group order" in idma(*command).stderr
    assert "--curves 1-12" in idma(*command, "--group", "order").stderr
    assert "chosen from 40" in idma(*command, "--group", "order", "--curves", "1,40").stderr


def test_the_page_offers_the_room_that_is_left():
    action = {"op": "open_overlay", "content": base64.b64encode(WIDE.encode()).decode()}
    empty = Workspace(scenario=load_preset("two-users"))
    workspace = apply_edit(empty, action | {"hints": {"curves": "11-20"}}).workspace
    assert workspace.overlays[-1].name == "BER_it_20"
    with pytest.raises(Question, match="room for 2"):
        apply_edit(workspace, action)
