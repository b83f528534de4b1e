"""Names as people write them: which two are the same, and in what order they come."""

import re
import unicodedata
from typing import Any


def tidy(value: Any) -> str:
    """Text with its spacing made plain."""
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def name_key(value: Any) -> str:
    """What two spellings of one name share. 7 and 7.0 are alike; "007" is not."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tidy(value).casefold().replace(" ", "")


def natural(name: str) -> tuple[list[Any], str]:
    """A sort key that puts "2" before "10"."""
    parts: list[Any] = re.split(r"([0-9]{1,30})", name)
    parts[1::2] = map(int, parts[1::2])  # text and digits alternate
    return parts, name
