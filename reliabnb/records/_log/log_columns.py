"""Finding a log's columns by what they hold, where their headings give nothing away."""

import re

from reliabnb._common import checks
from reliabnb.errors import InputError
from reliabnb.records import unused
from reliabnb.records._log import outage_types
from reliabnb.records._log.schema import BARE, BOOKKEEPING, END, START
from reliabnb.records.cells.contents import DATED, TIMELY, sample
from reliabnb.records.cells.date_parts import joined_date
from reliabnb.records.cells.headings import readings, unit_in, words
from reliabnb.records.cells.ranges import are_ranges, halves, split_ranges
from reliabnb.records.cells.sheet import Sheet
from reliabnb.records.sources.grid import distinct

# The fields that a run of columns with no telling headings must be, by what they hold.
_LAYOUTS = {
    ("moments", "moments"): ("start", "end"),
    ("dates", "moments"): ("start", "end"),
    ("moments", "dates"): ("start", "end"),
    ("dates", "dates"): ("start", "end"),
    ("dates", "times", "times"): ("start_date", "start_time", "end_time"),
    ("dates", "times", "dates", "times"): ("start_date", "start_time", "end_date", "end_time"),
    ("ranges",): ("start",),
    ("dates", "ranges"): ("start_date", "start_time"),
}


def discover(sheet: Sheet) -> None:
    for side in ("start", "end"):
        _join_date(sheet, side)
    _prefer_named_start(sheet)
    for fields in (START, END):
        _keep_one_whole(sheet, fields)
    guessed = _guess_times(sheet) | _guess_start_time(sheet)
    _split_range(sheet)
    if sheet.options.header is False and "asset" not in sheet.columns.keys() | sheet.declined:
        texts = sheet.unused("text")
        if texts and texts[0] < min(sheet.uses(), default=0):
            guessed["asset"] = texts[0]
            sheet.columns["asset"] = sheet.column(texts[0])
    if guessed:
        read_as = [f"{sheet.label(i)!r} as {name}" for name, i in guessed.items()]
        sheet.ledger.caution(
            "columns guessed",
            f"By what they hold, these were taken: {', '.join(read_as)}. If that is wrong, set columns=.",
        )
    outage_types.discover(sheet)
    if not _has(sheet, "event"):  # nothing says which rows are versions of one another
        sheet.columns.pop("revision", None)
    if "customer_hours" in sheet.columns:
        _settle_customer_hours(sheet)


def _has(sheet: Sheet, *fields: str) -> bool:
    return bool(sheet.columns.keys() & fields)


def _join_date(sheet: Sheet, side: str) -> None:
    fields = END
    if side == "start":
        fields = START
    positions = [sheet.columns[name].position for name in fields if name in sheet.columns]
    if any(sheet.holds(i) in (*DATED, "ranges") for i in positions):
        return
    if date := joined_date(sheet, "(start |outage )?" if side == "start" else "end "):
        sheet.columns[f"{side}_date"] = date


def _prefer_named_start(sheet: Sheet) -> None:
    """Beside a start that has its own dates, a bare Date or Timestamp is when the row was written."""
    given = {str(key) for key in sheet.options.columns or {}}
    starts = [name for name in START if name in sheet.columns]
    bare = [name for name in starts if re.fullmatch(BARE, words(sheet.columns[name].heading))]
    if not bare or given & set(START):
        return
    named = [sheet.columns[name].position for name in starts if name not in bare] + [
        i
        for i in sheet.unused()
        if any(reading.name in START for reading in readings(sheet.header[i], sheet.schema))
        and not re.fullmatch(BARE, words(sheet.header[i]))
    ]
    for position in named:
        if sheet.holds(position) == "moments" and _has_own_days(sheet, position):
            for name in starts:
                del sheet.columns[name]
            sheet.columns["start"] = sheet.column(
                position, unit_in(words(sheet.header[position]), "time")[0]
            )
            return


def _has_own_days(sheet: Sheet, position: int) -> bool:
    """A spreadsheet may put one made-up date before every time of day."""
    days = {
        str(value).split()[0][:10]
        for value in distinct(sheet.grid.columns[position])[1][:500]
        if value
    }
    return len(days) > 1


def _keep_one_whole(sheet: Sheet, fields: tuple[str, ...]) -> None:
    """A whole moment needs no other column. Of two, what actually happened wins."""
    present = [name for name in fields if name in sheet.columns]
    whole = [name for name in present if sheet.holds(sheet.columns[name].position) == "moments"]
    if len(present) < 2 or not (fields[0] in whole or len(whole) > 1):
        return
    given = [name for name in whole if name in (sheet.options.columns or {})]
    actual = [name for name in whole if "actual" in words(sheet.columns[name].heading)]
    kept = sheet.columns[(given or actual or whole)[0]]
    for name in present:
        del sheet.columns[name]
    sheet.columns[fields[0]] = kept


def _guess_start_time(sheet: Sheet) -> dict[str, int]:
    """A date alone is no start if the end has a time of day, or a column of times is left over."""
    starts = [name for name in START if name in sheet.columns]
    if len(starts) != 1 or sheet.holds(sheet.columns[starts[0]].position) != "dates":
        return {}
    clocks = sheet.unused("times", "ranges")
    if len(clocks) == 1 and not sheet.declined & {"start_time"} and _has(sheet, *END, "duration"):
        sheet.columns["start_date"] = sheet.columns.pop(starts[0])
        sheet.columns["start_time"] = sheet.column(clocks[0])
        return {"start_time": clocks[0]}
    ends = [sheet.holds(sheet.columns[name].position) for name in END if name in sheet.columns]
    if starts == ["start_date"] and ends and not set(ends) & {*DATED, "nothing"}:
        raise InputError(
            f"{sheet.name} gives a time of day for the end but only a date for the start. Name the "
            "start's time with columns={'start_time': 'its heading'}."
        )
    return {}


def _guess_times(sheet: Sheet) -> dict[str, int]:
    """Only if the columns of dates and times leave no choice."""
    free = [
        i
        for i in sheet.unused(*TIMELY)
        if not re.search(rf"\b({BOOKKEEPING})\b", words(sheet.header[i]))
    ]
    held = tuple(sheet.holds(i) for i in free)
    ends = _has(sheet, *END, "duration", "customer_hours")
    fields: tuple[str, ...] = ()
    if not _has(sheet, *START):
        fields = _LAYOUTS.get(held, ())
        if ends:
            starts = {
                ("moments",): START[:1],
                ("dates",): START[1:2],
                ("dates", "times"): START[1:],
            }
            fields = starts.get(held, () if _has(sheet, *END) else fields)
    elif not ends and not _has(sheet, "start", "start_time"):
        fields = _LAYOUTS.get(("dates", *held), ())[1:]
    elif not ends and held in (("moments",), ("times",), ("dates", "times")):
        if len(held) == 2:
            fields = END[1:]
        else:
            fields = END[:1]
    guessed = dict(zip(fields, free, strict=False))
    if guessed.keys() & sheet.declined:
        return {}
    sheet.columns |= {name: sheet.column(position) for name, position in guessed.items()}
    return guessed


def _split_range(sheet: Sheet) -> None:
    """A start that holds "08:00 - 15:00" holds the end too, and so does such a duration."""
    duration = sheet.columns.get("duration")
    if duration and sheet.holds(duration.position) == "ranges" and not _has(sheet, "start_time"):
        sheet.columns["start_time"] = sheet.columns.pop("duration")._replace(unit=None)
    for start, end in zip(START, END, strict=True):
        if start not in sheet.columns or end in sheet.columns or sheet.cells(start).dtype != object:
            continue
        texts, column = sample(sheet.cells(start)), sheet.columns[start]
        endless = not _has(sheet, *END, "duration", "customer_hours")
        if are_ranges(texts) or (endless and texts and all(map(_is_plain_range, texts))):
            for name, cells in zip((start, end), split_ranges(sheet.cells(start)), strict=True):
                sheet.columns[name] = sheet.derived(cells, column.position, unit=column.unit)


def _is_plain_range(text: object) -> bool:
    """ "2024-01-05 10:00-12:00", in a log that has no other end, is not an offset."""
    return isinstance(text, str) and "T" not in text and bool(halves(text))


def _settle_customer_hours(sheet: Sheet) -> None:
    column = sheet.columns["customer_hours"]
    if not column.unit:
        unit = "minutes"
        if words(column.heading) == "chi":
            unit = "hours"
        sheet.columns["customer_hours"] = column._replace(unit=unit)
    if not _has(sheet, *END, "duration", "customers"):
        raise InputError(
            f"{sheet.name} has {column.heading!r}, which is customers times duration, but neither "
            "of those. Add one, or name it with columns={'customers': 'its heading'}."
        )


def name_unused(sheet: Sheet) -> None:
    """Say which of the other columns could have changed the answer."""
    suspicions = [
        unused.headed(r"\b(tz|time ?zone)\b", "time zones; set timezone= if the clocks change"),
        _other_times,
        unused.headed(
            r"\b(cancel|withdraw|duplicate|exclu|valid|ignore)", "perhaps rows not to count"
        ),
        unused.saying(
            r"^(daily|recurring|weekdays)\b", "outages that recur, each counted unbroken"
        ),
        unused.yes_or_no,
        _finer_asset,
        unused.headed(r"\b(version|revision)\b", "versions of a record, all counted"),
        unused.headed(r"\b(momentary|sustained|major event|med)\b", "a class of outage"),
        unused.quantities,
    ]
    if not _has(sheet, "capacity_lost_mw", "capacity_lost_share", "available_mw"):
        suspicions.append(unused.saying(r"^(partial|derat)", "partial outages"))
    unused.name_unused(sheet, *suspicions)
    for name in sheet.columns.keys() & {"load_mw", "energy_mwh"}:
        if not sheet.columns[name].unit and sheet.holds(sheet.columns[name].position) == "numbers":
            unused.note_unit_assumed(sheet, name)
    if "asset" not in sheet.columns and "asset" not in sheet.declined:
        texts = [i for i in sheet.unused("text") if unused.varies(sheet, i)]
        if texts:
            keys = checks.listing(repr(sheet.key(i)) for i in texts)
            sheet.ledger.caution(
                "no asset column",
                "No column names the asset, so the whole log counts as one. If one of these does, "
                f"give it as columns={{'asset': ...}}: {keys}.",
            )


def _other_times(sheet: Sheet, position: int) -> str | None:
    """One date in every row is when the file was made."""
    made = sheet.holds(position) in DATED and len(sheet) > 2 and not unused.varies(sheet, position)
    if made:
        return None
    return unused.times(sheet, position)


def _finer_asset(sheet: Sheet, position: int) -> str | None:
    """A second column of names that splits what the first takes for one asset."""
    fields = {reading.name for reading in readings(sheet.header[position], sheet.schema)}
    if "asset" not in sheet.columns:
        return None
    ends = re.search(r"\b(from|to|bus|station)\b", words(sheet.header[position]))
    if not ("asset" in fields or ends or unused.places(sheet, position)):
        return None
    assets, names = distinct(sheet.cells("asset"))
    others, values = distinct(sheet.grid.columns[position])
    pairs = distinct(assets * len(values) + others)[1]
    if len(pairs) > len(names):
        return "may tell assets of one name apart"
    return None
