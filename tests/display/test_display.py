import re
from html.parser import HTMLParser

import pandas as pd
import pytest

import reliabnb as rn
from reliabnb.display.formatting import csv_text, number
from reliabnb.display.mathml import mathml
from reliabnb.running.report import markdown_html

AWKWARD = ["<b>x</b>", "=1+1", "$a_{$", "[a](b) *c* \\(d\\) &amp; 5% #^~"]


def parsed(markup):
    parser, tags, text = HTMLParser(), set(), []
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = text.append
    parser.feed(markup)
    return tags, "".join(text)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1e-18, "1e-18"),
        (0.99999996, "0.99999996"),
        (13649892.4, "13,649,892"),
        (0.25, "0.25"),
        (-0.0, "0"),
    ],
)
def test_numbers_are_never_rounded_to_nothing(value, text):
    assert number(value) == text


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text_in_tables_and_prose(name):
    table = rn.show(pd.DataFrame({name: [name]}, [name]), caption="t")._repr_html_()
    prose = markdown_html(rn.say("Worst: {name}.", name=name)._repr_markdown_())
    for markup, copies in ((table.replace("<b>t</b>", ""), 3), (prose, 1)):
        tags, text = parsed(markup)
        assert not tags & {"b", "a", "em", "math"}
        assert text.count(name) == copies
        assert "$" not in markup.replace("<span>$</span>", "")  # MathJax cannot pair these


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text_in_formulas(name):
    markup = mathml(rn.MarkovChain({(name, "up"): 1, ("up", name): 1}).working().latex, block=True)
    tags, text = parsed(markup)
    assert "math" in tags
    assert all(tag.startswith("m") for tag in tags)
    assert re.sub(r"\W", "", name) in re.sub(r"\W", "", text)


def test_a_formula_in_a_csv_is_defused():
    assert csv_text(pd.DataFrame({"@a": ["=1+1"], "b": [-1]})) == "'@a,b\n'=1+1,-1\n"


def test_rows_left_off_are_counted():
    shown = repr(rn.show(pd.DataFrame({"x": range(300)})))
    assert "199" in shown
    assert "The first 200 of 300 rows." in shown


def test_headings_are_for_people_and_the_table_keeps_its_own():
    table = pd.DataFrame({"saidi_hours": [1.5], "eens_mwh_per_year": [2], "north_line": [3]})
    assert repr(rn.show(table)).splitlines()[0] == "SAIDI (h)  EENS (MWh a year)  north_line"
    assert list(table) == ["saidi_hours", "eens_mwh_per_year", "north_line"]


@pytest.mark.parametrize(("outages", "rate", "low"), [(8, "8.14", "4.1"), (800, "813.9", "767")])
def test_an_estimate_gets_the_digits_that_it_deserves(outages, rate, low):
    totals = {"asset": ["A"], "outages": [outages], "outage_hours": [150]}
    for shown in (rn.basic_indices(totals), rn.show(rn.basic_indices(totals, by="asset"))):
        words = repr(shown).split()
        assert rate in words
        assert low in words


def test_a_figure_near_one_keeps_its_distance_from_one():
    assert "0.99941" in repr(rn.show(pd.DataFrame({"availability": [0.9994123]}), digits=3))
