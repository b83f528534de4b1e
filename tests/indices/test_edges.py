"""What the indices do at the edges of their data, and what they say there."""

import math

import pytest
from pytest import approx

import reliabnb as rn
from tests.indices.made_logs import log_of

TOTALS = {"outages": [2, 1], "outage_hours": [6, 1], "customers": [100, 300], "load_mw": [2, 3]}


def problems(result):
    return {note.problem: note for note in result.notes if isinstance(note, rn.Note)}


def monthly(**assets):
    rows = b"Month,Feeder,Outages,Outage hours\n2025-01,A,2,6\n2025-01,B,1,1\n2025-02,A,1,4\n2025-02,B,0,0"
    return rn.read_outages(rows, assets={"asset": ["A", "B"], **assets})


def test_out_for_the_whole_period():
    result = rn.basic_indices(outages=1, outage_hours=100, period_hours=100)
    assert (result.availability, result.unavailability, result.mttf_hours) == (0, 1, 0)
    assert "never in service" in repr(result)


def test_rows_that_touch_are_one_outage_and_the_note_counts_them():
    result = rn.basic_indices(log_of([0, 2, 10], 2, asset="A"))
    assert result.outages == 2
    assert "3 rows make 2" in problems(result)["overlaps"]
    assert "overlaps" not in problems(rn.basic_indices(log_of([0, 3], 2, asset="A")))


def test_the_steps_of_one_event_count_once():
    log = log_of([0, 10, 20, 30], 1, asset="A", event=["e", "e", None, None])
    assert (rn.basic_indices(log).outages, rn.basic_indices(log).outage_hours) == (3, 4)


def test_outages_of_a_few_customers_each_count_and_give_no_availability():
    assets = {"asset": ["A", "B"], "customers": [1000, 1000]}
    log = log_of(
        [0, 1, 2, 3, 4],
        10,
        assets,
        asset=list("AAAAB"),
        customers=5,
        event=["e", "e", None, None, "e"],
    )
    result = rn.basic_indices(log)
    assert (result.outages, result.outage_hours, result.mttr_hours) == approx((4, 41, 10.25))
    assert result.failures_per_year == approx(4 * 8760 / (2 * 1416))
    assert math.isnan(result.availability)
    assert "assets=" not in problems(result)["part of a feeder"]
    assert [line.split(" &")[0] for line in result.working().steps] == [
        r"\text{MTTR}",
        r"\text{MTBF}",
    ]


def test_one_cause_may_hit_few_customers_where_the_log_as_a_whole_does_not():
    assets = {"asset": ["A"], "customers": [1000]}
    log = log_of([0, 50], [10, 1], assets, customers=[1000, 5], cause=["Storm", "Fuse"])
    table = rn.basic_indices(log, by="cause")
    assert table["unavailability"].tolist() == approx([10 / 1416, math.nan], nan_ok=True)
    assert "few customers" in table.attrs["notes"][0]


def test_an_unlisted_feeder_is_judged_from_five_rows():
    def result(rows):
        return rn.basic_indices(log_of(range(0, 10 * rows, 10), 1, asset="A", customers=2))

    assert result(4).unavailability == approx(4 / 1416)
    assert "assets=" in problems(result(4))["part of a feeder"]
    assert math.isnan(result(5).availability)


@pytest.mark.parametrize(("overlaps", "merged"), [(1, True), (2, False)])
def test_unnamed_rows_are_of_many_assets_if_over_a_tenth_overlap(overlaps, merged):
    begins = [*range(0, 100, 10)[: 10 - overlaps], *range(1, 100, 10)[:overlaps]]
    result = rn.basic_indices(log_of(begins, 2, place=["Hill", "Dale"] * 5))
    assert result.outages == 10 - overlaps * merged
    assert ("many assets" in problems(result)) != merged


def test_monthly_totals():
    log = monthly(customers=[100, 300], load_mw=[2, None], cost_per_kwh=[3, None])
    customers, energy = rn.customer_indices(log), rn.energy_indices(log)
    assert (customers.saifi, customers.asui) == approx((1.5, 1300 / 400 / 1416))
    assert (energy.eens_mwh, energy.ecost) == (20, 60_000)
    assert problems(energy)["load unknown"].endswith("unknown: B.")
    for lacking in (monthly(), monthly(customers=[100, None], load_mw=[None, None])):
        with pytest.raises(rn.MissingDataError, match="customers of every asset"):
            rn.customer_indices(lacking)
        with pytest.raises(rn.MissingDataError, match="column of load"):
            rn.energy_indices(lacking)


def test_feeders_observed_for_different_times_share_the_longest_period():
    assert rn.customer_indices(TOTALS | {"period_hours": [100, 200]}).period_hours == 200


def test_an_option_that_has_no_effect_says_so():
    log = log_of([0, 30, 60], [1, 2, 3], customers=10)
    unused = [
        rn.customer_indices(log, 100, major_event_minutes=5),
        rn.customer_indices(TOTALS, cemi_n=4),
        rn.basic_indices(TOTALS, include_planned=False),
    ]
    assert all("option not used" in problems(result) for result in unused)
    used = [
        rn.customer_indices(log, 100),
        rn.customer_indices(log, 100, major_event_minutes=5, include_major_events=False),
        rn.customer_indices(TOTALS),
    ]
    assert not any("option not used" in problems(result) for result in used)


def test_with_one_asset_unlisted_every_row_is_a_share_of_the_system():
    assets = {"asset": ["A", "B"], "customers": [100, None], "cost_per_kwh": [2, None]}
    log = log_of([0, 9], [1, 2], assets, asset=["A", "B"], customers=[100, 50], load_mw=1)
    assert rn.customer_indices(log, 1000, by="asset")["saifi"].tolist() == approx([0.1, 0.05])
    energy = rn.energy_indices(log)
    assert (energy.eens_mwh, energy.aens_kwh, energy.ecost) == (3, None, None)
    with pytest.raises(rn.MissingDataError, match=r"'B' \(row 2 of the log\)"):
        rn.customer_indices(log)


def test_a_row_says_when_it_borrows_its_assets_load():
    assets = {"asset": ["A", "B"], "load_mw": [2, None]}
    some = log_of([0, 9, 20], 1, assets, asset=list("AAB"), load_mw=[5, None, None])
    assert rn.energy_indices(some).eens_mwh == 7
    notes = problems(rn.energy_indices(some))
    assert (list(notes["asset's load"].rows), list(notes["load unknown"].rows)) == ([2], [3])
    none = rn.energy_indices(log_of([0, 9], 1, assets, asset=list("AB")))
    assert "No row gives its load" in problems(none)["asset's load"]


def test_a_recloser_counts_each_operation():
    log = log_of([0, 5], 0.01, customers=[10, 30], operations=[3, None])
    assert rn.customer_indices(log, 100).maifi == approx(0.6)


def test_customers_hit_is_unknown_if_one_id_has_different_counts():
    log = log_of([0, 5, 9], 1, customers=[10, 30, 5], customer_id=list("aab"))
    assert rn.customer_indices(log, 100).caifi is None


def test_one_derating_of_unknown_size_withholds_the_equivalent_factors():
    unit = rn.unit_indices(log_of([0, 50], 5, kind=["forced", "derated"]))
    assert (unit.forced_hours, unit.equivalent_forced_outage_rate) == (5, None)


def test_units_that_never_ran():
    idle = rn.unit_indices(forced_hours=0, reserve_hours=8760)
    assert (idle.service_hours, idle.availability_factor) == (0, 1)
    assert "never called on" in repr(idle)
    assert "never called on" not in repr(rn.unit_indices(forced_hours=4380))


def test_the_working_has_the_numbers_of_the_result():
    unit = rn.unit_indices(
        period_hours=1000,
        forced_hours=50,
        reserve_hours=500,
        equivalent_forced_derated_hours=30,
        equivalent_planned_derated_hours=20,
        equivalent_forced_derated_reserve_hours=12,
    )
    assert "0.95 - 0.05 = 0.9" in unit.working().latex
    assert r"\frac{50 + 30}{50 + 450 + 12} = 0.15625" in unit.working().latex
    assert len(rn.unit_indices(forced_hours=50).working().steps) == 2
    energy = rn.energy_indices(TOTALS, cost_per_kwh=2, customers_served=400).working().latex
    assert r"\frac{15{,}000}{400} = 37.5" in energy
    assert r"\frac{30{,}000}{15{,}000} = 2" in energy
    assert len(rn.energy_indices(TOTALS, cost_per_kwh=0).working().steps) == 1


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (rn.basic_indices, {"outages": 1}, "Give outages and outage_hours"),
        (rn.basic_indices, {"outages": 1, "outage_hours": 1, "by": "asset"}, "by= needs"),
        (rn.basic_indices, {"log": TOTALS, "outages": 1}, "not both"),
        (rn.customer_indices, {"log": TOTALS, "cemi_n": 0}, "1 or more"),
        (rn.unit_indices, {}, "Give forced_hours"),
        (rn.unit_indices, {"forced_hours": 1, "by": "asset"}, "by= needs"),
        (
            rn.unit_indices,
            {"forced_hours": 8000, "equivalent_planned_derated_hours": 800},
            "add up to 8800",
        ),
        (
            rn.unit_indices,
            {"forced_hours": 1, "reserve_hours": 50, "equivalent_forced_derated_reserve_hours": 5},
            "more than either",
        ),
    ],
)
def test_arguments_that_cannot_go_together(function, arguments, message):
    with pytest.raises(rn.InputError, match=message):
        function(**arguments)


def test_a_row_with_no_count_is_said_to_hit_its_whole_feeder():
    assets = {"asset": ["A"], "customers": [100]}
    some = rn.customer_indices(log_of([0, 9], 1, assets, customers=[10, None]))
    assert (some.customer_interruptions, list(problems(some)["whole feeder"].rows)) == (110, [2])
    none = log_of([0, 9], 1, assets, kind=["forced", "planned"])
    assert "With no counts" in repr(rn.customer_indices(none, include_planned=False))
    unlisted = rn.customer_indices(log_of([0, 9], 1, customers=[10, None]), 100)
    assert (unlisted.saifi, list(problems(unlisted)["customers unknown"].rows)) == (0.1, [2])


def test_the_interval_is_for_each_unit_of_exposure():
    assert rn.rate_interval(0, 10) == approx((0, -math.log(0.05) / 10))
    assert rn.rate_interval(1, 10)[0] == approx(-math.log(0.95) / 10)


def test_reserve_hours_count_towards_the_period():
    with pytest.raises(rn.InputError, match="add up to 9000"):
        rn.unit_indices(forced_hours=5000, reserve_hours=4000)


def test_the_row_with_too_many_customers_is_named():
    with pytest.raises(rn.InputError, match="Row 2 interrupts 900"):
        rn.customer_indices(log_of([0, 9], 1, customers=[10, 900]), 100)
    with pytest.raises(rn.MissingDataError, match="need customers_served"):
        rn.customer_indices(log_of([0], 1, {"asset": ["A"], "customers": [0]}))


def test_one_row_with_no_customer_id_withholds_the_customers_hit():
    assert (
        rn.customer_indices(log_of([0, 9], 1, customer_id=["a", None], customers=1), 9).caifi
        is None
    )


def test_a_derating_that_cuts_nobody_off_is_no_outage():
    columns = {"capacity_mw": 100, "available_mw": [0, 75], "customers": 0}
    log = log_of([0, 50], 10, asset="G", **columns)
    result = rn.basic_indices(log)
    assert (result.outages, result.notes[-1]) == (1, "Rows used: 1 of 2.")
    assert rn.unit_indices(log).equivalent_forced_derated_hours == approx(2.5)


def test_a_loss_of_unknown_share_is_a_whole_outage_with_a_note():
    assets = {"asset": ["A", "B"], "capacity_mw": [50, None]}
    result = rn.basic_indices(log_of([0, 9], 1, assets, asset=["A", "B"], capacity_lost_mw=50))
    assert (result.outages, list(problems(result)["capacity unknown"].rows)) == (2, [2])


def test_reports_of_one_derating_do_not_add_up():
    assets = {"asset": ["G"], "capacity_mw": [100]}
    log = log_of([0, 5, 0], 10, assets, capacity_lost_mw=[20, 30, 10], event=["e", "e", "f"])
    assert rn.unit_indices(log).equivalent_forced_derated_hours == approx(5 * 0.2 + 10 * 0.3 + 1)


def test_rows_with_a_blank_keep_their_group():
    log = log_of([0, 9], [1, 2], customers=[5, None])
    assert rn.basic_indices(log, by="customers")["outage_hours"].tolist() == [1, 2]


@pytest.mark.parametrize(("hours", "noted"), [(4, False), (5, True)])
def test_a_table_by_month_says_when_an_outage_crosses_one(hours, noted):
    table = rn.basic_indices(log_of([740, 744], [hours, 2], asset=["A", "B"]), by="month")
    assert table["mttr_hours"].tolist() == approx([4, hours - 2])
    assert any("not the mean length" in note for note in table.attrs["notes"]) == noted
