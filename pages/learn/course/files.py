"""Gathers the files of the static course: its page, its results, its scripts and their licences."""

import io
import zipfile
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from idma_core.plotting.theme import GRAPH_CONFIG, enlarged

from ...widgets.shared_results import Pending
from .. import parts
from ..exercises import EXERCISES
from ..lessons import LESSONS, NUMBERED, TITLES
from ..results import Ask, OnTheSpot
from .libraries import STATIC, library_files
from .page import index_page

_ASSETS = Path(__file__).resolve().parents[3] / "assets"
# The dashboard's own, in the order in which they load. pointer.js turns pixels into a plot's data.
_STYLES = ("style.css", "dark.css", "learn.css", "lesson_projector.css")
_SCRIPTS = ("theme.js", "pointer.js", "lesson.js", "lesson_projector.js", "exercises.js")
_DIGITS = 5  # of each number in a figure, which is finer than any screen


def course_files(
    ask: Ask | None = None, on_progress: Callable[[float], None] = lambda share: None
) -> dict[str, bytes]:
    """The content of each file of the course, by its name.

    Slow results, such as simulations, are computed on the spot, unless there is an `ask` that
    fetches them from the job queue. With one, this raises `Pending` until all are there.
    `on_progress` is given the share of the lessons that are done.
    """
    ask = ask or OnTheSpot()
    scenes = {}
    solutions = {}
    for name in LESSONS:
        scenes[name] = _scenes(name, ask)
        for index, exercise in enumerate(EXERCISES[name]):
            solutions[name, index] = parts.solution(exercise, ask)
        on_progress(len(scenes) / len(LESSONS))
    data = {"scenes": scenes, "numbered": NUMBERED, "config": GRAPH_CONFIG}
    # A script, since a page that is opened from a disk may not fetch JSON.
    results = b"window.idmaCourse = " + orjson.dumps(data) + b";\n"
    return {
        "index.html": index_page(solutions).encode(),
        "course.css": _joined([*(_ASSETS / name for name in _STYLES), STATIC / "course.css"]),
        "course.js": _joined([*(_ASSETS / name for name in _SCRIPTS), STATIC / "course.js"]),
        "results.js": results,
        **library_files(),
    }


def course_zip(ask: Ask) -> bytes:
    """The `course_files` in one archive, under a folder."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in course_files(ask).items():
            packed.writestr(f"idma-course/{name}", content)
    return archive.getvalue()


@lru_cache(maxsize=len(LESSONS))  # a page asks again and again, until the last lesson is done
def _scenes(name: str, ask: Ask) -> list[dict[str, Any]]:
    """What a lesson shows at each position of its slider."""
    lesson = LESSONS[name]
    scenes = {position: lesson.scene(position, ask) for position in lesson.slider.positions()}
    if any(scene.pending for scene in scenes.values()):
        raise Pending(f"Computing lesson {TITLES[name]}…")
    return [
        {
            "figure": _rounded(enlarged(scene.figure)),
            "reading": scene.reading,
            "system": scene.system,
            "setting": lesson.slider.setting(position),
        }
        for position, scene in scenes.items()
    ]


def _rounded(part: Any) -> Any:
    """A figure, or a part of one, in plain values with `_DIGITS` significant digits."""
    if isinstance(part, np.ndarray | np.generic):
        return _rounded(part.tolist())
    if isinstance(part, dict):
        return {key: _rounded(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_rounded(value) for value in part]
    return float(f"{part:.{_DIGITS}g}") if isinstance(part, float) else part


def _joined(files: list[Path]) -> bytes:
    return b"\n".join(file.read_bytes() for file in files)
