"""A long call's progress bar, in a terminal or a notebook. Elsewhere nothing is shown."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

_QUIET_SECONDS = 1.0  # before a bar appears
_REDRAW_SECONDS = 0.25


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def in_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class _TerminalBar:
    def __init__(self, title: str) -> None:
        columns = title, BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
        self._progress = Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
        )
        self._task = self._progress.add_task(title, total=1)

    def show(self, share: float) -> None:
        self._progress.update(self._task, completed=share)
        self._progress.start()

    def remove(self) -> None:
        if self._progress.live.is_started:
            self._progress.stop()


class _NotebookBar:
    """Plain HTML, since rich's bars need ipywidgets in a notebook."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._handle: Any = None

    def show(self, share: float) -> None:
        bar = {"text/html": f'{self._title} <progress value="{share:.3f}"></progress> {share:.0%}'}
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(bar, raw=True, display_id=True)
        else:
            self._handle.update(bar, raw=True)

    def remove(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/html": ""}, raw=True)


@contextmanager
def progress_bar(
    title: str, progress: Callable[[], float], at_once: bool
) -> Iterator[Callable[[], None]]:
    """Yield the call that redraws the bar, which never goes backwards and is removed at the end.

    `progress` gives the share done. Unless `at_once`, the bar appears only after a short wait.
    """
    if not (in_notebook() or in_terminal()):
        yield lambda: None
        return
    bar = _NotebookBar(title) if in_notebook() else _TerminalBar(title)
    due = time.monotonic() + (0 if at_once else _QUIET_SECONDS)
    share = 0.0

    def redraw() -> None:
        nonlocal due, share
        if time.monotonic() >= due:
            share = max(share, progress())
            bar.show(share)
            due = time.monotonic() + _REDRAW_SECONDS

    try:
        redraw()
        yield redraw
    finally:
        bar.remove()
