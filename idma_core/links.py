"""The part of a dashboard's address that follows `#`: `s1=`, and deflated JSON in base64url."""

import base64
import binascii
import json
import zlib
from typing import Any

from .errors import InputError
from .formats.json_text import parse_json

MAX_LINK_CHARACTERS = 1_500_000
MAX_LINK_CONTENT = 8_000_000  # bytes of JSON that a link may inflate to


def pack_link(content: dict[str, Any]) -> str:
    text = json.dumps(content, separators=(",", ":")).encode()
    link = "s1=" + base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    if len(link) > MAX_LINK_CHARACTERS or len(text) > MAX_LINK_CONTENT:
        raise InputError(
            "link", "this is too much for a link; remove pins, vertices or users, or save a file"
        )
    return link


def unpack_link(link: str) -> dict[str, Any]:
    damaged = InputError(
        "link", "this link is damaged or cut short; ask for it again. Another scenario is shown"
    )
    kind, _, payload = link.partition("=")
    if kind != "s1" or len(link) > MAX_LINK_CHARACTERS:
        raise damaged
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(payload + "==="), MAX_LINK_CONTENT)
        content = parse_json(text, field="link")
    except (binascii.Error, zlib.error, ValueError):
        raise damaged from None
    if not inflater.eof:  # cut short, or more than MAX_LINK_CONTENT
        raise damaged
    return content
