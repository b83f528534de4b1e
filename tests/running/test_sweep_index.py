"""The charts on a sweep's page."""

import html
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from reliabnb.display.headings import heading
from reliabnb.running import sweep_charts
from reliabnb.running.sweep_index import index


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each chart, and the notes."""
    monkeypatch.setattr(sweep_charts, "_rendered", lambda figure: figure.axes[0])
    return sweep_charts.charts


def test_a_line_for_each_value_of_a_second_parameter_with_gaps(drawn):
    settings = [{"case": case, "mw": mw, "fixed": 1} for case in "ba" for mw in (30, 10, 20)]
    results = [{"saidi_hours": value, "same": 0.1 * 3} for value in (3, 1, None, 6, 4, 5)]
    results[0]["same"], results[3] = 0.3, None
    (ax,), notes = drawn(settings, results)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (heading("mw"), heading("saidi_hours"))
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["b", "a"]
    np.testing.assert_equal(ax.lines[0].get_xydata(), [[10, 1], [20, np.nan], [30, 3]])
    np.testing.assert_equal(ax.lines[1].get_xydata(), [[10, 4], [20, 5], [30, np.nan]])
    assert "gap" in notes[0]


@pytest.mark.parametrize(
    "settings",
    [[{"a": "x"}, {"a": "y"}], [{"a": None}, {"a": 1}], [{"a": 1, "b": 5}, {"a": 2, "b": 6}]],
)
def test_bars_where_no_line_would_be_true(drawn, settings):
    (ax,), _ = drawn(settings, [{"r": 2}, {"r": 3}])
    assert [bar.get_width() for bar in ax.patches] == [2, 3]


def test_what_is_not_drawn_is_counted(drawn):
    settings = [{"a": a, "b": b} for a in range(10) for b in range(9)]
    results = [{f"r{i}": sum(setting.values()) for i in range(15)} for setting in settings]
    charts, notes = drawn(settings, results)
    assert (len(charts), len(charts[0].lines)) == (12, 7)
    assert "3 of the 15" in notes[0]
    assert "first 7 of 9 lines" in notes[1]
    assert drawn(settings[:2], [None, None])[0] == []


def test_users_text_stays_text_and_paths_stay_at_home():
    names, folder = ['"><script>', "$a_{$ 北", "/home/me/logs/a.csv"], Path("/home/me/out")
    problems = ["", "", f"The notebook so far is {folder / 'run-3' / 'toy.failed.ipynb'}"]
    summary = pd.DataFrame(
        {"run": ["run-1", "run-2", "run-3"], "status": ["done", "done", "failed"], "name": names}
    ).assign(problem=problems)
    figures = pyplot.get_fignums()
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        results = [{"$b^{$<i>": 2}, {"$b^{$<i>": 1}, None]
        page = index("toy", summary, [{"name": name} for name in names], results, folder)
    assert not warned
    assert pyplot.get_fignums() == figures
    (alt,) = re.findall(r'<img alt="([^"]+)" [^>]*src="data:image/svg\+xml;base64,', page)
    assert 'Highest is "><script> at 2' in html.unescape(alt)
    assert [text for text in ("<script", "<i>", "/home/me", "://") if text in page] == []
