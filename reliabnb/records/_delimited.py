"""The cells of a CSV or TSV file, whatever its encoding and separator."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from reliabnb.errors import InputError, TooLargeError

MAX_CELLS = 50_000_000
MAX_COLUMNS = 2_000
HEAD_ROWS = 60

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
_ONE_COLUMN = "\x1f"


def decoded(data: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed."""
    head = data[:4096]
    known = encoding or next(
        (codec for mark, codec in _MARKS.items() if data.startswith(mark)), None
    )
    if not known and head.count(0) > len(head) / 5:
        known = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, guess = data.decode(known or "utf-8"), None
    except LookupError:
        raise InputError(
            f"encoding is {encoding!r}; give one such as 'utf-8' or 'cp1252'."
        ) from None
    except UnicodeError as error:
        if known:
            raise InputError(f"{name} is not valid {known} ({error}); set encoding=.") from None
        text, guess = data.decode("utf-8", "surrogateescape"), "UTF-8 with stray cp1252 bytes"
        if len(_STRAY.findall(text)) < len(re.findall("[\x80-\ud7ff]", text)):
            text = _STRAY.sub(
                lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
            )
        else:
            guess = _legacy_encoding(data)
            text = data.decode(guess, "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(
            f"{name} holds NUL bytes, so it is damaged or is not text; save it again as CSV."
        )
    if re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text[:200], re.IGNORECASE):
        raise InputError(
            f"{name} is not a table that can be read; save it as CSV, xlsx, xls or ods."
        )
    return text, guess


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
    return best.encoding if best else "latin-1"


def cells(
    text: str, name: str, separator: str | None, score: Callable[[Sequence[str]], int]
) -> tuple[pd.DataFrame, str]:
    """Every row as text, and the separator: the one that gives the best header by `score`."""
    if declared := re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = {"tab": "\t", r"\t": "\t"}.get(separator or "", separator)
    if separator and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"separator is {separator!r}; give one character, or 'tab'.")

    def rows(source: str, mark: str, strict: bool = False) -> Iterator[list[str]]:
        return csv.reader(
            io.StringIO(source, newline=""), delimiter=mark, skipinitialspace=True, strict=strict
        )

    def merit(mark: str) -> tuple[int, int, int]:
        best = max(heads[mark], key=score, default=[])
        widths = Counter(len(row) for row in heads[mark] if len(row) > 1)
        regular = widths[len(best)] if score(best) else max(widths.values(), default=0)
        return score(best), regular, mark == _ONE_COLUMN

    try:
        marks = [separator] if separator else ["\t", ";", ",", "|", _ONE_COLUMN]
        heads = {
            mark: list(itertools.islice(rows(text[:120_000], mark), HEAD_ROWS)) for mark in marks
        }
        separator = max(heads, key=merit)
        width, height = (
            max(map(len, heads[separator]), default=1) or 1,
            max(text.count("\n"), text.count("\r")),
        )
        _check_size(width, height, name)
        try:
            options = {
                "dtype": object,
                "na_filter": False,
                "skip_blank_lines": False,
                "skipinitialspace": True,
            }
            frame = pd.read_csv(
                io.BytesIO(text.encode()), sep=separator, names=range(width), **options
            )
        except (pd.errors.ParserError, pd.errors.EmptyDataError):  # a long row, or an open quote
            ragged = list(rows(text, separator, strict=True))
            _check_size(max(map(len, ragged), default=0), len(ragged), name)
            frame = pd.DataFrame(ragged, dtype=object).fillna("")
    except csv.Error as error:
        raise InputError(
            f"{name} cannot be split into cells ({error}); look for a quote that is never closed."
        ) from None
    return frame, separator


def _check_size(width: int, height: int, name: str) -> None:
    if width > MAX_COLUMNS or width * height > MAX_CELLS:
        raise TooLargeError(
            f"{name} has {width:,} columns and {height:,} rows; the limits are {MAX_COLUMNS:,} "
            f"columns and {MAX_CELLS:,} cells. Remove unused columns, or split it."
        )
