"""The parts of the static course that need no results. tests/browser opens the whole of it."""

import io
import zipfile

import pytest
from dash import dcc, html

from idma_core import InputError, course
from pages.learn.course import course_zip, files
from pages.learn.course.markup import to_html
from pages.widgets.shared_results import Answer, Pending


def test_text_is_escaped_and_markdown_leaves_formulas_alone():
    page = html.P(["a < b", dcc.Markdown(r"**If** $x_1 < \rho^*$ and $y_1 \, \rho^*$")], id="p")
    assert to_html(page) == (
        '<p id="p">a &lt; b<div class="maths"><p><strong>If</strong> '
        "\\(x_1 &lt; \\rho^*\\) and \\(y_1 \\, \\rho^*\\)</p>\n</div></p>"
    )


def test_a_download_waits_for_the_queue_and_then_holds_the_files(monkeypatch):
    def busy(*_, **__):
        return Answer(None, "Computing.", pending=True)

    with pytest.raises(Pending, match="What IDMA is"):
        course_zip(busy)
    monkeypatch.setattr(files, "course_files", lambda _: {"index.html": b"page"})
    assert zipfile.ZipFile(io.BytesIO(course_zip(busy))).read("idma-course/index.html") == b"page"


def test_someones_own_site_and_a_file_are_refused_as_the_folder(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    (tmp_path / "results.js").write_text("mine too")
    with pytest.raises(InputError, match="another index"):
        course(tmp_path)
    with pytest.raises(InputError, match="cannot make"):
        course(tmp_path / "index.html")
    assert (tmp_path / "index.html").read_text() == "mine"
