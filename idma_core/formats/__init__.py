"""Readers and writers of the files and texts that people bring and take away."""

from .alist import format_alist
from .ber_file import BerCurve, parse_ber_curve
from .code_file import parse_code_file
from .code_text import EXAMPLES, format_code, require_code_text
from .complex_text import format_complex_matrix, parse_complex_matrix
from .distribution_text import format_distribution, parse_distribution, parse_regular
from .latex import format_latex, is_latex, parse_latex
from .quasi_cyclic import format_quasi_cyclic, shift_table
from .table import format_csv

__all__ = [
    "EXAMPLES",
    "BerCurve",
    "format_alist",
    "format_code",
    "format_complex_matrix",
    "format_csv",
    "format_distribution",
    "format_latex",
    "format_quasi_cyclic",
    "is_latex",
    "parse_ber_curve",
    "parse_code_file",
    "parse_complex_matrix",
    "parse_distribution",
    "parse_latex",
    "parse_regular",
    "require_code_text",
    "shift_table",
]
