"""Reads the sheets of an `.xlsx` file as tab-separated text."""

import io
import re
import warnings
import zipfile
from typing import Any

from ...errors import InputError
from ..text import MAX_INFLATED_BYTES

_MOST_CELLS = 2_000_000
_MOST_SHEETS = 50


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK") and b"xl/workbook" in content


def workbook_sheets(content: bytes) -> dict[str, str]:
    """Return by title the text of each sheet that has two numbers side by side.

    Formulas give the values that were saved with them.
    """
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            files = archive.infolist()
            size = sum(file.file_size for file in files)
            # Only deflate is read in bounded steps.
            is_unbounded = any(file.compress_type > zipfile.ZIP_DEFLATED for file in files)
            if size > MAX_INFLATED_BYTES or is_unbounded:
                raise InputError(
                    "", f"inflates past {MAX_INFLATED_BYTES // 10**6} MB; save it as CSV"
                )
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: _text(sheet) for sheet in book.worksheets[:_MOST_SHEETS]}
    except InputError:
        raise
    except Exception:  # its parsers raise many kinds
        raise InputError("", "is a workbook that is damaged or locked; save it as CSV") from None
    return {title: text for title, text in sheets.items() if re.search(r"\d\t+-?\d", text)}


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()
    lines = []
    cells = 0
    for row in sheet.iter_rows():
        cells += len(row) + 1  # empty rows count too
        if cells > _MOST_CELLS:
            raise InputError("", f"has a sheet of over {_MOST_CELLS:,} cells; save it as CSV")
        lines.append("\t".join(map(_cell, row)))
    return "\n".join(lines)


def _cell(cell: Any) -> str:
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        return f"{100 * cell.value:.15g}%"
    return "" if cell.value is None else " ".join(str(cell.value).split())
