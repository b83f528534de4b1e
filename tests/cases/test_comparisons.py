import pytest

import reliabnb as rn
from reliabnb.cases._data import agrees

CASES = ["ajaokuta", "mando", "iraq", "dadin_kowa", "rts79", "rbts", "radial"]


@pytest.mark.parametrize("case", CASES)
def test_every_difference_has_a_cause(case):
    table = getattr(rn.cases, case).comparison()
    assert "reproduced" in set(table["verdict"])
    assert table.query("verdict != 'reproduced' and why == ''").empty


def test_a_verdict_goes_by_the_digits_printed():
    assert agrees("0.98", 0.9831)
    assert not agrees("0.9800", 0.9831)
    assert not agrees("23", 24)


def test_the_ajaokuta_data_give_back_its_tables():
    checks = rn.cases.ajaokuta.table_checks().set_index(["tables", "quantity"])
    missed = (checks["cells"] - checks["reproduced"]).loc[lambda n: n > 0]
    assert missed.to_dict() == {("10", "failures_per_hour"): 1, ("12 and 13", "caidi_hours"): 13}


def test_june_2023_is_flagged_and_kept():
    months = rn.cases.mando.monthly(2023)
    assert months["availability"].dropna().between(0, 1).all()
    assert months["outage_hours"].sum() == pytest.approx(1508.69)
    assert "Month 6" in months.attrs["notes"][-1]


def test_the_iraqi_cut_sets_mix_two_loads():
    table = rn.cases.iraq.published_cut_sets()
    assert table[["bg", "local", "any"]].sum().tolist() == [11, 8, 1]
    assert table.loc[table["any"], "cut_set"].item() == set("1234")
