"""The text of a file, whatever its encoding."""

import codecs
import itertools
import re

from reliabnb.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman"]
_OTHER_SCRIPTS = [
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "cp949",
    "gb18030",
    "big5",
]
_STRAY = re.compile("[\udc80-\udcff]")
_ACCENTED = re.compile("[\x80-\ud7ff]")


def as_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, str | None]:
    """The text as UTF-8, which takes least memory, and the encoding if it had to be guessed."""
    guess = None
    if encoding or not data.isascii() or b"\0" in data[:4096]:
        text, guess = _decoded(data, name, encoding)
        data = text.lstrip("\ufeff").encode(errors="replace")
    data = data.rstrip(b"\x1a\0")
    if b"\0" in data:
        raise InputError(
            f"{name} holds NUL bytes, so it is damaged or is not text; save it again as CSV."
        )
    if re.match(rb"\s*(%PDF|<\?xml|<!doctype|<html|<table)", data[:200], re.IGNORECASE):
        raise InputError(
            f"{name} is not a table that can be read; save it as CSV, xlsx, xls or ods."
        )
    return data, guess


def _decoded(data: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    head = data[:4096]
    known = encoding or next(
        (codec for mark, codec in _MARKS.items() if data.startswith(mark)), None
    )
    if not known and head.count(0) > len(head) / 5:
        known = "utf-16-be"
        if head[1::2].count(0) > head[::2].count(0):
            known = "utf-16-le"
    try:
        return data.decode(known or "utf-8"), None
    except LookupError:
        raise InputError(
            f"encoding is {encoding!r}; give one such as 'utf-8' or 'cp1252'."
        ) from None
    except UnicodeError as error:
        if known:
            raise InputError(
                f"{name} is not valid {known} ({error.args[-1]}); set encoding= to the one that "
                "it was saved in."
            ) from None
    text = data.decode("utf-8", "surrogateescape")
    if _count(_STRAY, text) < _count(_ACCENTED, text):
        text = _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return text, "UTF-8 with stray cp1252 bytes"
    del text
    guess = _legacy_encoding(data)
    return data.decode(guess, "replace"), guess


def _count(pattern: re.Pattern[str], text: str) -> int:
    return sum(1 for _ in pattern.finditer(text))


def _legacy_encoding(data: bytes) -> str:
    """Detectors guess wildly from a few accents, so Western European wins wherever it reads well."""
    from charset_normalizer import from_bytes

    words = [
        m[0]
        for m in itertools.islice(
            re.finditer(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][^\x00-\x40]*", data), 2000
        )
    ]
    sample = b" ".join(words)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    other_script = 2 * in_runs > sum(byte > 127 for byte in sample)
    western = sample.decode("cp1252", "replace")
    if not other_script and not re.search(
        r"[\ufffd‚ƒ†‡ˆ‰‹›˜¡¢¤¥¦¨¬¯¸]|[a-z][À-ÞŽŠ]|[^\W\d][£©®±¹³„”¼-¿][a-z]", western
    ):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS if other_script else _LATIN).best()
    if best:
        return best.encoding
    return "latin-1"
