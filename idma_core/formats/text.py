"""The one place where a file's bytes are limited and become text."""

import json
import re
import zlib
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 40_000_000  # the largest matrix fits as an alist
MAX_INFLATED_BYTES = 64_000_000
MAX_LINES = 2_100_000

# Starts a comment, unless it is a spreadsheet's error value.
COMMENT = re.compile(r"#(?!N/A|NV|DIV/0|[A-Z]+[!?])|%|//")

_PLAIN = str.maketrans("−–\u00a0\u202f\ufeff\x1a", "--    ")


def read_file(file: str | Path, field: str = "file") -> bytes:
    try:
        with Path(file).open("rb") as stream:
            return check_size(stream.read(MAX_BYTES + 1), field)
    except OSError as error:
        raise InputError(field, f"cannot read {str(file)!r}: {error.strerror}") from None


def check_size(content: bytes, field: str = "") -> bytes:
    if len(content) > MAX_BYTES:
        raise InputError(field, f"is larger than {MAX_BYTES // 10**6} MB, the most allowed")
    return content


def decode(content: bytes, plain: bool = True) -> str:
    """UTF-8, UTF-16 or UTF-32, marked or not, and else Windows-1252; gzipped or not.

    If `plain`, typographic dashes and spaces become those of ASCII.
    """
    if check_size(content).startswith(b"\x1f\x8b"):
        content = _gunzip(content)
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(
            "", "is not text, nor a .mat, .xlsx, .npz or .pchk file; save it as one, or as CSV"
        )
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError("", f"has more than {MAX_LINES:,} lines, the most allowed")
    if not plain:
        return text
    return text if text.isascii() and "\x1a" not in text else text.translate(_PLAIN)


def _gunzip(content: bytes) -> bytes:
    inflater = zlib.decompressobj(wbits=31)
    try:
        inflated = inflater.decompress(content, MAX_BYTES + 1)
    except zlib.error:
        inflated = b""
    if not inflater.eof or inflater.unused_data.strip(b"\0"):
        raise InputError("", f"is a damaged archive, or inflates past {MAX_BYTES // 10**6} MB")
    return inflated
