"""Whether an outage log can be trusted."""

from reliabnb._common.notes import KEPT, LEFT_OUT
from reliabnb.records.cells.rows import NOT_SELECTED
from reliabnb.records.log import OutageLog
from reliabnb.summaries import trust
from reliabnb.summaries.wording import counted, date


def customers_lacking(log: OutageLog, notes: list[str]) -> list[str]:
    consequence = "do not say how many customers were cut off, so customers' figures are too low"
    return trust.lacking(notes, "customers unknown", len(log.events), consequence)


def warnings_on(log: OutageLog, notes: list[str]) -> list[str]:
    if log.summary is not None:
        return trust.warnings_on(notes, len(log.summary))
    warnings = []
    if trust.about(notes, "quiet edge"):
        first, last = log.events["start"].agg(["min", "max"])
        warnings.append(
            f"The first outage is on {date(first)} and the last on {date(last)}, so much of the period "
            "is empty. If the log does not cover that time, failure rates are too low and "
            "availability too high; the totals hold either way."
        )
    unchosen = trust.rows_in(trust.about(notes, NOT_SELECTED), LEFT_OUT)
    row_count = len(log.events) + log.rows_left_out - unchosen
    warnings += trust.warnings_on(notes, row_count, log.events.set_index("row")["duration_hours"])
    warnings += customers_lacking(log, notes)
    consequence = "do not say what load was lost, so the energy not supplied is too low"
    warnings += trust.lacking(notes, "load unknown", len(log.events), consequence)
    if trust.about(notes, "no asset column") and not trust.about(notes, "many assets"):
        warnings.append("No column is known to name the asset, so the whole log counts as one's.")
    return warnings


def rows_used(log: OutageLog) -> str:
    if log.summary is not None:
        return "Monthly totals cannot be checked outage by outage."
    used = f"The results rest on {len(log.events):,} of {counted(len(log.events) + log.rows_left_out, 'row')}"
    if doubtful := trust.rows_in(log.all_notes, KEPT):
        used += f", {doubtful:,} of them doubtful or incomplete"
    if trust.about(log.all_notes, "no asset column"):
        used += ". Assets are not ranked, since no column is known to name them"
    return f"{used}."
