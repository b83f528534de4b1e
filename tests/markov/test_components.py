import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn
from reliabnb.markov import _solve, components

A, B = (rn.Component(name, failures_per_hour=0.01, repair_hours=10) for name in "AB")


def test_one_crew_and_cold_standby_in_closed_form():
    assert rn.ComponentChain([A, B], crews=1).steady_state()["A, B"] == approx(0.02 / 1.22)
    spare = rn.ComponentChain([A, B], standby={B: A})
    assert spare.rates["all up", "B"] == 0
    assert spare.mttf_hours("all up", ["A, B"]) == approx((2 * 0.01 + 0.1) / 0.01**2)


def test_weather_bunches_failures():
    def both_out(share):
        weather = rn.Weather(
            normal_hours=198, adverse_hours=2, adverse_failure_share=share, repair_in_adverse=True
        )
        chain = rn.ComponentChain([A, B], weather=weather)
        assert chain.steady_state().filter(like="adverse").sum() == approx(0.01)
        return chain.steady_state()[chain.failed_states(rn.parallel(A, B))].sum()

    assert both_out(0.01) == approx(rn.parallel(A, B).unavailability())
    # In each weather, the chances that one given component is out, and that both are, balance.
    lam, weather = 0.01 * np.array([0.2 / 0.99, 0.8 / 0.01]), np.array([[1, -99], [-1, 99]]) / 198
    one = np.linalg.solve(weather + np.diag(lam + 0.1), lam * [0.99, 0.01])
    assert both_out(0.8) == approx(
        np.linalg.solve(weather + 2 * np.diag(lam + 0.1), 2 * lam * one).sum()
    )


def test_16384_states_against_independent_components():
    parts = [
        rn.Component(f"c{i}", failures_per_hour=10.0 ** -(3 + i % 7), repair_hours=10.0 ** (i % 6))
        for i in range(14)
    ]
    chain, system = rn.ComponentChain(parts), rn.k_of_n(11, *parts)
    steady, failed = chain.steady_state(), chain.failed_states(system)
    assert steady.min() / math.prod(part.unavailability() for part in parts) == approx(1, rel=1e-9)
    row = chain.frequency_duration({"failed": failed}).loc["failed"]
    assert row["probability"] / system.unavailability() == approx(1, rel=1e-9)
    assert row["frequency_per_year"] / system.failures_per_year() == approx(1, rel=1e-9)
    up = [
        1 - p.unavailability() * -math.expm1(-24 * (p.failures_per_hour + 1 / p.repair_hours))
        for p in parts
    ]
    assert chain.transient(24)["all up"] == approx(math.prod(up), rel=1e-10)


def test_one_crew_for_many_like_components_is_a_queue():
    parts = [rn.Component(i, failures_per_hour=0.002, repair_hours=20) for i in range(13)]
    chain = rn.ComponentChain(parts, crews=1)
    queue = rn.MarkovChain(
        {(k, k + 1): (13 - k) * 0.002 for k in range(13)} | {(k + 1, k): 0.05 for k in range(13)}
    )
    assert chain.steady_state()["all up"] == approx(queue.steady_state()[0], rel=1e-9)
    assert chain.mttf_hours("all up", chain.failed_states(rn.vote_gate(9, *parts))) == approx(
        queue.mttf_hours(0, [9]), rel=1e-9
    )


def test_a_long_thin_chain():
    n = 16_384
    chain = rn.MarkovChain(
        {(k, k + 1): 0.999 for k in range(n - 1)} | {(k + 1, k): 1 for k in range(n - 1)}
    )
    weights = 0.999 ** np.arange(n)
    assert chain.steady_state().to_numpy() / (weights / weights.sum()) == approx(
        np.ones(n), rel=1e-9
    )


@given(st.integers(0, 10**6))
def test_sweeps_agree_with_elimination_on_stiff_chains(seed):
    rng = np.random.default_rng(seed)
    parts = [
        rn.Component(
            i, failures_per_hour=10 ** rng.uniform(-9, -1), repair_hours=10 ** rng.uniform(0, 5)
        )
        for i in range(7)
    ]
    weather = rn.Weather(
        normal_hours=10 ** rng.uniform(1, 4),
        adverse_hours=10 ** rng.uniform(-1, 2),
        adverse_failure_share=0.6,
    )
    rates = rn.ComponentChain(parts, crews=rng.integers(1, 5), weather=weather)._matrix
    assert _solve._by_sweeps(rates) / _solve.stationary(rates) == approx(np.ones(256), rel=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rn.ComponentChain([A, A]), "only once"),
        (lambda: rn.ComponentChain([rn.Component("x", mttf_hours=5)]), "repair_hours"),
        (lambda: rn.ComponentChain([A, B], crews=0), "crews"),
        (lambda: rn.ComponentChain([A, B], standby={"C": "A"}), "'C'"),
        (
            lambda: rn.ComponentChain(
                [rn.Component(i, mttf_hours=5, repair_hours=1) for i in range(40)]
            ),
            "32,768",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rn.InputError, match=message):
        call()


@pytest.mark.parametrize(("repair_in_adverse", "mu"), [(False, 0), (True, 0.1)])
def test_repair_pauses_in_adverse_weather_unless_asked(repair_in_adverse, mu):
    weather = rn.Weather(
        normal_hours=80,
        adverse_hours=20,
        adverse_failure_share=0.6,
        repair_in_adverse=repair_in_adverse,
    )
    calm, storm = 0.01 * 0.4 / 0.8, 0.01 * 0.6 / 0.2
    # Flow in equals flow out for "A is out", in each weather; they take 0.8 and 0.2 of the time.
    balance = [[calm + 0.1 + 1 / 80, -1 / 20], [-1 / 80, storm + mu + 1 / 20]]
    out = np.linalg.solve(balance, [0.8 * calm, 0.2 * storm])
    steady = rn.ComponentChain([A], weather=weather).steady_state()
    assert steady[["normal: A", "adverse: A"]].tolist() == approx(out)


def test_a_warm_spare_waits_until_any_of_its_mains_is_out():
    spare = rn.Component("S", failures_per_hour=0.04, repair_hours=5)
    rates = rn.ComponentChain([A, B, spare], standby={"S": ["A", "B"]}, standby_factor=0.25).rates
    assert rates["all up", "S"] == approx(0.01)
    assert rates["A", "A, S"] == rates["B", "B, S"] == approx(0.04)


def test_a_crew_takes_the_first_listed():
    rates = rn.ComponentChain([A, B], crews=1).rates
    assert {pair: rate for pair, rate in rates.items() if pair[0] == "A, B"} == {("A, B", "B"): 0.1}


def test_the_limit_on_states_may_be_reached_and_counts_the_weather(monkeypatch):
    monkeypatch.setattr(components, "MAX_STATES", 4)
    assert len(rn.ComponentChain([A, B]).states) == 4
    weather = rn.Weather(normal_hours=80, adverse_hours=20, adverse_failure_share=0.6)
    with pytest.raises(rn.TooLargeError):
        rn.ComponentChain([A, B], weather=weather)
