"""A rule for the source that ruff cannot check: `if` chooses, not a product with a truth value."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ["idma_core", "pages", "crosscheck"]


def is_a_test(node):
    """Whether the expression is a truth value by its very form."""
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", None) in ("bool", "any", "all", "isinstance")
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    return isinstance(node, ast.Compare | ast.BoolOp) and not is_a_default(node)


def is_a_default(node):
    """As in `(count or 1)`."""
    return isinstance(node, ast.BoolOp) and not any(map(is_a_test, node.values))


def lines_that_multiply_by_a_test(source):
    return [
        node.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.BinOp)
        and isinstance(node.op, ast.Mult)
        and (is_a_test(node.left) or is_a_test(node.right))
    ]


@pytest.mark.parametrize(
    "trick", ["'s' * (n > 1)", "[x] * bool(y)", "(not a) * b", "t * (a or b < 1)"]
)
def test_such_products_are_found(trick):
    assert lines_that_multiply_by_a_test(f"y = 2 * (n or 1)\nz = {trick}") == [2]


def test_nothing_is_multiplied_by_a_truth_value():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    found = [
        f"{file.relative_to(ROOT)}:{line}"
        for file in files
        for line in lines_that_multiply_by_a_test(file.read_text(encoding="utf-8"))
    ]
    assert len(files) > 100 and not found, "write these with `if`, or np.where"


def test_no_style_makes_the_page_depend_on_what_it_holds():
    """With `body:has(...)`, every redrawing of a plot restyles the whole page."""
    styles = {file.name: file.read_text(encoding="utf-8") for file in ROOT.glob("assets/*.css")}
    spans_a_plot = re.compile(r"\b(body|main|card)\S*:has\(")
    assert spans_a_plot.search("body.learning:has(.glossary) aside")
    assert styles and [name for name, text in styles.items() if spans_a_plot.search(text)] == []
