"""The public call that writes the lessons as static files."""

import importlib
from pathlib import Path

from ..errors import InputError, quote
from ..saving import write_file
from .progress_bars import progress_bar

# The line of its index.html by which an earlier course is told from someone's own site.
_MARK = b'<meta name="generator" content="idma course">'


def course(folder: str | Path) -> Path:
    """Write the lessons and their exercises into a folder, and return the path of its index.html.

    The files need no server and no network. Their results are computed now, in under a minute
    once the kernels are compiled. An earlier course in the folder is replaced.

    >>> course("idma-course")  # doctest: +SKIP
    PosixPath('idma-course/index.html')
    """
    folder = Path(folder)
    index = folder / "index.html"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("folder", f"cannot make {quote(str(folder))}: {error.strerror}") from None
    if index.exists() and not (index.is_file() and _MARK in index.read_bytes()):
        raise InputError(
            "folder", f"{quote(str(folder))} has another index.html; choose a folder of its own"
        )
    # The lessons belong to the dashboard, which the core does not otherwise know.
    lessons = importlib.import_module("idma_web.pages.learn.course")
    shares_done = [0.0]
    with progress_bar("Computing the lessons", lambda: shares_done[-1], at_once=True) as redraw:

        def report(share: float) -> None:
            shares_done.append(share)
            redraw()

        files = lessons.course_files(on_progress=report)
    for name, content in files.items():
        write_file(folder / name, content, "folder")
    return index
