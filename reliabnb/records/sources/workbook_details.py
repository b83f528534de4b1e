"""What the values of a workbook do not say: errors, percentages, the first day, and its true size.

calamine, which reads the values, gives a formula's error as a blank and drops every format.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from reliabnb.errors import InputError
from reliabnb.records.sources import limits

Place = tuple[int, int]  # row and column, from 0

NOT_CALCULATED = "#UNCALCULATED!"  # a formula that no spreadsheet has yet worked out

_PERCENT_FORMAT = re.compile(r'(?:[^"\\%]|"[^"]*"|\\.)*%')
_CELL = rb"""<(?:\w+:)?c\s(?=[^>]*?\br=["']([A-Za-z]{1,9})(\d{1,18})["'])"""


@dataclass
class Details:
    """Those of one sheet."""

    errors: dict[Place, str] = field(default_factory=dict)
    percentages: list[Place] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # where calamine has none
    from_1904: bool = False


def workbook_details(data: bytes, name: str) -> dict[str, Details]:
    """By the title of the sheet."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), name)
        members = archive.namelist()
        if any(member.endswith(".bin") and "worksheets" in member for member in members):
            raise InputError(f"{name} is a binary workbook (xlsb); save it as xlsx or CSV.")
        if "content.xml" in members:
            return _ods(_member(archive, "content.xml"), name)
        for member in members:  # one far cell would make calamine allocate all that lies before it
            limits.check_extent(_xlsx_extent(_member(archive, member)), name)
        return _xlsx(archive)


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        return b"<none/>"
    with archive.open(name) as file:
        return file.read(archive.getinfo(name).file_size)  # fails if the stated size was false


def _place(cell: re.Match[bytes]) -> Place:
    column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(cell[1].upper())))
    return int(cell[2]) - 1, column - 1


def _xlsx_extent(xml: bytes) -> int:
    height, columns = 0, {}
    for cell in re.finditer(_CELL + rb"[^>]*[^>/]>", xml):
        height, columns[cell[1]] = max(height, int(cell[2])), cell
    return height * max((1 + _place(cell)[1] for cell in columns.values()), default=0)


def _xlsx(archive: zipfile.ZipFile) -> dict[str, Details]:
    book, links, styles = (
        ElementTree.fromstring(_member(archive, f"xl/{part}"))
        for part in ("workbook.xml", "_rels/workbook.xml.rels", "styles.xml")
    )
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    from_1904 = any(p.get("date1904") in ("1", "true") for p in book.iterfind("{*}workbookPr"))
    percent_formats = {"9", "10"} | {
        form.get("numFmtId")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if _PERCENT_FORMAT.match(form.get("formatCode", ""))
    }
    percent_styles = b"|".join(
        b"%d" % i
        for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in percent_formats
    )
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        xml = _member(archive, posixpath.join("/xl", targets.get(link, "")).lstrip("/"))
        found[sheet.get("name", "")] = _xlsx_sheet(xml, percent_styles, from_1904)
    return found


def _xlsx_sheet(xml: bytes, percent_styles: bytes, from_1904: bool) -> Details:
    details = Details(from_1904=from_1904)
    formula = rb"<(?:\w+:)?f(?:\s[^>]*)?(?:/>|>[^<]*</[\w:]+>)"
    if re.search(rb"[<:]f[\s>]", xml):
        no_value = rb"(?:<(?:\w+:)?v\s*(?:/>|></[\w:]+>))?</"
        # A formula whose result is empty text is marked t="str", and is an honest blank.
        for cell in re.finditer(_CELL + rb'(?![^>]*\bt="str")[^>]*>' + formula + no_value, xml):
            details.errors[_place(cell)] = NOT_CALCULATED
    if b't="e"' in xml:
        error = rb'[^>]*\bt="e"[^>]*>(?:' + formula + rb")?<(?:\w+:)?v>([^<]{1,20})"
        for cell in re.finditer(_CELL + error, xml):
            details.errors[_place(cell)] = cell[3].decode(errors="replace")
    if percent_styles:
        styled = _CELL + rb'[^>]*\bs="(?:' + percent_styles + rb')"'
        details.percentages = [_place(cell) for cell in re.finditer(styled, xml)]
    return details


def _ods(xml: bytes, name: str) -> dict[str, Details]:
    """One walk along the tags, counting the rows and cells that stand for many alike."""
    found: dict[str, Details] = {}
    details, row, rows, column, height, width = Details(), 0, 0, 0, 0, 0
    for tag in re.finditer(rb"<\w+:(table|table-row|(?:covered-)?table-cell)(\s[^>]*)?>", xml):
        attributes = tag[2] or b""
        repeats = _ods_count(attributes, b"-repeated")
        if tag[1] == b"table":
            title = re.search(rb':name=("[^"]*")', attributes)
            details, row, rows, height, width = Details(), 0, 0, 0, 0
            if title:
                found[ElementTree.fromstring(b"<a n=%s/>" % title[1]).attrib["n"]] = details
        elif tag[1] == b"table-row":
            row, rows, column = row + rows, repeats, 0
        else:
            if b"value" in attributes:
                height, width = row + rows, max(width, column + repeats)
                limits.check_extent(height * width, name)
                if b'value-type="percentage"' in attributes or b'type="error"' in attributes:
                    places = [(row + y, column + x) for y in range(rows) for x in range(repeats)]
                    if b'type="error"' in attributes:
                        details.errors |= dict.fromkeys(places, "#ERROR!")
                    else:
                        details.percentages += places
            if (spanned := _ods_count(attributes, b"rows-spanned")) > 1:
                details.merged.append(((row, column), (row + spanned - 1, column)))
            column += repeats
    return found


def _ods_count(attributes: bytes, name: bytes) -> int:
    count = re.search(name + rb"""=["'](\d{1,18})""", attributes)
    if count:
        return int(count[1])
    return 1


def _xls(data: bytes) -> dict[str, Details]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except Exception as error:  # xlrd raises whatever a damaged file leads it to
        raise RuntimeError(error) from None
    percent_styles = {
        i
        for i, style in enumerate(book.xf_list)
        if (form := book.format_map.get(style.format_key))
        and _PERCENT_FORMAT.match(form.format_str or "")
    }
    found = {}
    for sheet in book.sheets():
        details = found[sheet.name] = Details(from_1904=bool(book.datemode))
        for y in range(sheet.nrows):
            for x, cell in enumerate(sheet.row(y)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    details.errors[y, x] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
                elif cell.xf_index in percent_styles:
                    details.percentages.append((y, x))
    return found
