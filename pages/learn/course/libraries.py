"""The libraries that the static course carries, taken from the installed packages."""

import re
from importlib import metadata, resources
from pathlib import Path

from idma_core import InputError

STATIC = Path(__file__).resolve().parent / "static"


def library_files() -> dict[str, bytes]:
    """Plotly, MathJax, and their licences, by file name."""
    mathjax = (resources.files("dash") / "dcc" / "async-mathjax.js").read_bytes()
    return {
        "plotly.min.js": (resources.files("plotly") / "package_data/plotly.min.js").read_bytes(),
        "mathjax.js": _standing_alone(mathjax),
        "LICENCES.txt": _licences().encode(),
    }


def _standing_alone(chunk: bytes) -> bytes:
    """Dash's bundle of MathJax, between the two halves of the loader that runs it without Dash."""
    before, after = re.split(rb"// CHUNK\r?\n", (STATIC / "mathjax_loader.js").read_bytes())
    return before + chunk + b"\n" + after


def _licences() -> str:
    notices = {
        "plotly.min.js is Plotly's plotly.js. The notices of its parts stand in that file.": (
            _licence_of("plotly")
        ),
        "mathjax.js is MathJax with its Speech Rule Engine, (c) The MathJax Consortium and Volker "
        "Sorge.\nIt is unchanged, apart from the loader around it.": (
            (STATIC / "apache-2.0.txt").read_text(encoding="utf-8")
        ),
        "That copy of MathJax was bundled by Plotly's Dash.": _licence_of("dash"),
    }
    return "\n\n".join(f"{'=' * 80}\n{what}\n\n{text}" for what, text in notices.items())


def _licence_of(package: str) -> str:
    """The text of an installed package's own licence."""
    installed = metadata.distribution(package)
    (name, *_) = installed.metadata.get_all("License-File") or ["LICENSE"]
    text = installed.read_text(f"licenses/{name}") or installed.read_text(name)
    if not text:
        raise InputError("", f"the installed {package} lacks its licence, which the course needs")
    return text
