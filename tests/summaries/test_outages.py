import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn

RISING = [1, 2, 2, 4, 5, 5, 7, 8, 8, 10, 11, 12]


def year_of(counts, assets=None, **columns):
    """A log of 2023 with so many outages of an hour in each month."""
    starts = [
        pd.Timestamp(2023, month, 1 + i % 28, 2 * (i // 28))
        for month, count in enumerate(counts, start=1)
        for i in range(count)
    ]
    table = pd.DataFrame({"start": pd.to_datetime(starts), "duration_hours": 1.0, **columns})
    return rn.read_outages(table, assets=assets, period_start=2023, period_end=2023)


def text(log, *arguments):
    return " ".join(rn.summarise_outages(log, *arguments).findings)


@pytest.mark.parametrize(
    ("counts", "sentence"),
    [
        (RISING, "became more frequent: 3.2 a month in the first half, and 9.3 in the second"),
        (
            RISING[::-1],
            "became less frequent: 9.4 a month in the first half, and 3.1 in the second",
        ),
        ([6, 5, 7, 6, 4, 8, 6, 5, 7, 6, 6, 5], "No steady rise or fall"),
        ([2] * 11 + [60], "No steady rise or fall"),  # one storm is no trend
        ([0] * 9 + [2, 2, 3], "With 7 outages, there are too few"),
    ],
)
def test_the_trend_is_that_of_the_chart(counts, sentence):
    summary = rn.summarise_outages(year_of(counts))
    assert summary.timelines["Outages by month"].tolist() == counts
    assert sentence in " ".join(summary.findings)


@settings(max_examples=25)
@given(st.lists(st.integers(0, 12), min_size=12, max_size=12), st.booleans())
def test_a_stated_trend_never_goes_against_the_chart(counts, ordered):
    if ordered:
        counts = sorted(counts, reverse=counts[0] % 2)
    said = text(year_of(counts))
    if "more frequent" in said:
        assert sum(counts[6:]) > sum(counts[:6])
    if "less frequent" in said:
        assert sum(counts[6:]) < sum(counts[:6])


def test_overlapping_rows_count_in_the_trend_as_they_do_in_the_chart():
    early = pd.date_range("2023-01-01", periods=180, freq="D")  # all within one long outage
    late = pd.date_range("2023-07-02", periods=90, freq="2D")
    rows = {"asset": "A", "start": early.append(late), "duration_hours": [30] * 180 + [1] * 90}
    summary = rn.summarise_outages(rn.read_outages(pd.DataFrame(rows)))
    assert summary.timelines["Outages by month"].tolist()[:7] == [1, 0, 0, 0, 0, 0, 15]
    assert "more frequent" in " ".join(summary.findings)


@pytest.mark.parametrize("columns", [{}, {"asset": "Hill"}])
def test_one_asset_is_not_ranked(columns):
    summary = rn.summarise_outages(year_of(RISING, **columns))
    assert not summary.rankings
    assert summary.findings[2] == "On average, an outage began every 4.9 days."
    assert "worst asset" not in repr(summary)
    assert "(all)" not in repr(summary)


def test_no_outage():
    summary = rn.summarise_outages(
        year_of([], {"asset": ["A", "B"], "customers": [5, 5]}, asset="A")
    )
    # Two asset-years with none leave a rate of -ln(0.05) / 2.
    assert summary.findings == (
        "No outage was recorded. That does not prove that there will be none: the average asset "
        "may still fail up to 1.5 times a year.",
    )
    assert summary.figures.loc["SAIFI", "value"] == 0
    assert summary.figures.loc["Outages", "high"] == approx(-np.log(0.05))
    assert "undefined" not in repr(summary)


def test_the_worst_asset_is_by_customer_hours_when_they_are_known():
    assets = {"asset": ["Town", "Farm"], "customers": [900, 100]}
    rows = {"asset": ["Town"] * 3 + ["Farm"] * 9, "cause": ["Cable"] * 3 + ["Tree"] * 9}
    summary = rn.summarise_outages(year_of([1] * 12, assets, **rows))
    assert summary.rankings["Customer-hours by asset"].to_dict() == {"Town": 2700, "Farm": 900}
    assert summary.findings[:2] == (
        "The worst asset is “Town”, with 75 % of the customer-hours.",
        "The worst cause is “Cable”, with 75 % of the customer-hours.",
    )
    assert summary.figures.loc[["SAIFI", "SAIDI"], "value"].tolist() == approx([3.6, 3.6])
    assert "“Farm”, with 75 % of the time out" in text(year_of([1] * 12, **rows))


def test_ties_and_unknown_causes_name_no_culprit():
    said = text(year_of([1] * 12, asset=list("AB") * 6, cause=["Unknown"] * 9 + ["Tree"] * 3))
    assert "No one asset is worst: “A” and “B” each have 50 %" in said
    assert "75 %, has no stated cause. Next is “Tree”, with 25 %" in said


def test_a_storm_and_planned_work_have_their_shares():
    log = year_of([1] * 12, duration_hours=[1] * 11 + [9], kind=["planned"] * 5 + ["forced"] * 7)
    assert "one day, 1 December 2023, brought 45 % of the time out" in text(log)
    assert "Planned work accounts for 25 %" in text(log)
    assert "lasted 60 min; the longest lasted 9 h, from 1 December 2023" in text(log)


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"duration_hours": [1] * 27 + [None] * 9}, "9 of 36 rows could not be used"),
        ({"customers": [5] * 27 + [None] * 9}, "25 % of the rows do not say how many customers"),
        ({"load_mw": [1] * 35 + [965]}, "Row 36 alone is 96 % of the energy not supplied"),
        ({"duration_hours": [1] * 35 + [105]}, "Row 36 alone is 75 % of the time out"),
    ],
)
def test_a_grave_doubt_comes_before_the_figures(columns, warning):
    summary = rn.summarise_outages(year_of([3] * 12, **columns))
    assert len(summary.warnings) == 1
    page = summary._repr_html_()
    assert page.index(warning) < page.index("<table")
    assert summary.trust.startswith("Only with the doubts")


def test_lesser_doubts_and_cancelled_rows_are_no_warning():
    log = year_of(
        [3] * 12, duration_hours=[1] * 35 + [None], status=["Cancelled"] * 9 + ["Done"] * 27
    )
    summary = rn.summarise_outages(log)
    assert summary.warnings == ()
    assert summary.trust.startswith("No grave doubt was found. The results rest on 26 of 36 rows")


def test_an_empty_end_of_the_period_is_a_warning_and_no_fall():
    starts = pd.date_range("2024-01-01", "2024-02-02", freq="6h")
    summary = rn.summarise_outages(rn.read_outages({"start": starts, "hours": [1] * len(starts)}))
    assert "on 1 January 2024 and the last on 2 February 2024" in summary.warnings[0]
    assert summary.findings[0].startswith("From 1 Jan to 2 Feb: no steady rise or fall")


def test_an_outage_that_outlasts_the_period_is_not_said_to_have_ended():
    log = year_of([0] * 11 + [1], duration_hours=2000)
    assert "lasted 31 days within the period, having begun on 1 December 2023" in text(log)


def test_monthly_totals():
    months = [f"2023-{month:02}" for month in range(1, 13)]
    rows = {"month": months * 2, "asset": ["A"] * 12 + ["B"] * 12, "outages": RISING + [1] * 12}
    summary = rn.summarise_outages(rn.read_outages(rows | {"outage_hours": [3] * 12 + [1] * 12}))
    assert summary.findings[0] == "The worst asset is “A”, with 75 % of the time out."
    assert "more frequent" in summary.findings[1]
    assert summary.figures.loc["Outages", ["low", "high"]].tolist() == approx(
        rn.rate_interval(87, 1)
    )


def test_names_stay_text():
    page = rn.summarise_outages(year_of([3], asset=["<i>$x$"] * 2 + ["B"]))._repr_html_()
    assert "&lt;i&gt;" in page
    assert "<i>" not in page
    assert "$" not in page
