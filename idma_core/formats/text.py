"""The one place where a file's bytes are limited and become text."""

import json
import re
import zlib
from pathlib import Path

from ..errors import InputError

MAX_BYTES = 40_000_000  # the largest matrix fits as an alist
MAX_INFLATED_BYTES = 64_000_000  # of a MAT-file, an npz or a workbook
MAX_LINES = 2_100_000

# Starts a comment, unless it is a spreadsheet's error value.
COMMENT = re.compile(r"#(?!N/A|NV|DIV/0|[A-Z]+[!?])|%|//")

_END_OF_FILE_MARK = "\x1a"  # Ctrl-Z, with which DOS ended a text
# Two dashes; then two no-break spaces, the byte order mark and Ctrl-Z.
_TO_ASCII = str.maketrans("−–\u00a0\u202f\ufeff" + _END_OF_FILE_MARK, "--    ")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]{0,20}m")  # which a log keeps from the terminal
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS  # zlib's way to ask for a gzip header


def read_file(file: str | Path, field: str = "file") -> bytes:
    """Return a file's bytes, up to `MAX_BYTES`. `field` is the input's name in an error."""
    try:
        with Path(file).open("rb") as stream:
            return check_size(stream.read(MAX_BYTES + 1), field)
    except OSError as error:
        raise InputError(field, f"cannot read {str(file)!r}: {error.strerror}") from None


def check_size(content: bytes, field: str = "") -> bytes:
    """Return `content` as it is, unless it is larger than `MAX_BYTES`."""
    if len(content) > MAX_BYTES:
        raise InputError(field, f"is larger than {MAX_BYTES // 10**6} MB, the most allowed")
    return content


def decode(content: bytes, is_json: bool = False) -> str:
    """Return the text of a file, which may be gzipped.

    The encoding is UTF-8, UTF-16 or UTF-32, marked or not, and else Windows-1252. Unless it
    `is_json`, typographic dashes and spaces become those of ASCII.
    """
    if check_size(content).startswith(_GZIP_MAGIC):
        content = _gunzip(content)
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text and is_json:
        raise InputError("", "is not text; save it as JSON in UTF-8")
    if "\0" in text:
        raise InputError(
            "", "is not text, nor a .mat, .xlsx, .npz or .pchk file; save it as one, or as CSV"
        )
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError("", f"has more than {MAX_LINES:,} lines, the most allowed")
    if not is_json and "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    if not is_json and (not text.isascii() or _END_OF_FILE_MARK in text):
        return text.translate(_TO_ASCII)
    return text


def is_unicode(content: bytes) -> bool:
    """Tell whether `decode` is sure of a file's letters, and need not assume Windows-1252."""
    if content.startswith(_GZIP_MAGIC):
        content = _gunzip(content)
    try:
        content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return False
    return True


def _gunzip(content: bytes) -> bytes:
    inflater = zlib.decompressobj(wbits=_GZIP_WINDOW_BITS)
    try:
        inflated = inflater.decompress(content, MAX_BYTES + 1)
    except zlib.error:
        inflated = b""
    if not inflater.eof or inflater.unused_data.strip(b"\0"):
        raise InputError("", f"is a damaged archive, or inflates past {MAX_BYTES // 10**6} MB")
    return inflated
