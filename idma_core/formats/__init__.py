"""Readers and writers of the files and texts that people bring and take away."""

from .code_file import parse_code_file, parse_curves
from .csv_text import format_csv
from .curves.ber_file import BerCurve
from .json_text import parse_json
from .matrices.alist import format_alist
from .matrices.bundle import Bundle, format_bundle
from .matrices.puncturing import format_puncturing, format_repetition, punctured
from .matrices.quasi_cyclic import format_quasi_cyclic, shift_table
from .reading import Hints, Question
from .typed.code_text import EXAMPLES, format_code, require_code_text
from .typed.complex_text import format_complex_matrix, parse_complex_matrix
from .typed.distribution_text import format_distribution, parse_distribution, parse_regular
from .typed.latex import format_latex, is_latex, parse_latex

__all__ = [
    "EXAMPLES",
    "BerCurve",
    "Bundle",
    "Hints",
    "Question",
    "format_alist",
    "format_bundle",
    "format_code",
    "format_complex_matrix",
    "format_csv",
    "format_distribution",
    "format_latex",
    "format_puncturing",
    "format_quasi_cyclic",
    "format_repetition",
    "is_latex",
    "parse_code_file",
    "parse_complex_matrix",
    "parse_curves",
    "parse_distribution",
    "parse_json",
    "parse_latex",
    "parse_regular",
    "punctured",
    "require_code_text",
    "shift_table",
]
