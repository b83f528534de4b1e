import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import linalg, stats

import reliabnb as rn
from reliabnb.markov import _solve

TWO = rn.MarkovChain({("up", "down"): 0.001, ("down", "up"): 0.1})


@given(st.integers(2, 120), st.integers(0, 1000))
def test_any_chain_against_linear_algebra(size, seed):
    rng = np.random.default_rng(seed)
    rates = {(i, (i + 1) % size): rng.uniform(0.1, 1) for i in range(size)}
    rates |= {
        (a, b): rng.uniform(0, 2)
        for a, b in rng.integers(size, size=(2 * size, 2)).tolist()
        if a != b
    }
    chain = rn.MarkovChain(rates)
    q = chain.generator().to_numpy()
    null = linalg.null_space(q.T)[:, 0]
    assert chain.steady_state().to_numpy() == approx(null / null.sum())
    for hours in (0, 0.3, 40):
        assert chain.transient(hours, 0).to_numpy() == approx(linalg.expm(q * hours)[0], abs=1e-12)
    assert chain.mttf_hours(0, [size - 1]) == approx(
        np.linalg.solve(-q[:-1, :-1], np.ones(size - 1))[0]
    )


def test_two_states_in_closed_form():
    hours = np.array([0, 24, 1e12])
    assert TWO.transient(hours, "up")["down"].to_numpy() == approx(
        (1 - np.exp(-0.101 * hours)) / 101
    )
    down = TWO.frequency_duration().loc["down"]
    assert down.tolist() == approx([1 / 101, 8760 / 1010, 10])
    assert TWO.transient(5, {"up": 100 / 101, "down": 1 / 101}).tolist() == approx(
        TWO.steady_state().tolist()
    )


def test_tiny_rates_keep_their_digits():
    lam = 1e-12
    chain = rn.MarkovChain({(i, i + 1): lam for i in range(4)} | {(i + 1, i): 1 for i in range(4)})
    assert chain.steady_state().to_numpy() / lam ** np.arange(5) == approx(np.ones(5))
    assert chain.mttf_hours(0, [4]) == approx(lam**-4)
    assert chain.transient(1e6)[4] / lam**4 == approx(1)


def test_groups_ignore_moves_inside_them():
    chain = rn.MarkovChain(
        {("up", "found"): 0.01, ("found", "mending"): 0.5, ("mending", "up"): 0.25}
    )
    assert chain.frequency_duration({"down": ["found", "mending"]}).loc["down"].tolist() == approx(
        [6 / 106, 8760 / 106, 6]
    )


def test_absorbing_states():
    chain = rn.MarkovChain({("up", "safe"): 1, ("up", "wrecked"): 3})
    with pytest.raises(
        rn.InputError,
        match=r"no unique steady state.*safe.*wrecked|no unique steady state.*wrecked.*safe",
    ):
        chain.steady_state()
    assert chain.transient(100)["wrecked"] == approx(0.75)
    assert chain.mttf_hours("up", ["wrecked"]) == math.inf
    assert chain.mttf_hours("up", ["wrecked", "safe"]) == approx(0.25)
    assert rn.MarkovChain({("up", "dead"): 1}).steady_state().tolist() == [0, 1]


def test_a_simulated_history_gives_back_its_rates():
    history = TWO.simulate(3e6, seed=4)
    assert history.equals(TWO.simulate(3e6, seed=4))
    assert history["duration_hours"].sum() == approx(3e6)
    spells = history.groupby("state")["duration_hours"]
    counts = {("up", "down"): spells.size()["down"], ("down", "up"): spells.size()["up"] - 1}
    table = rn.MarkovChain.fit(counts, spells.sum().to_dict()).transitions(0.999)
    assert (table["low_per_hour"] < [0.001, 0.1]).all()
    assert (table["high_per_hour"] > [0.001, 0.1]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rn.MarkovChain({("a", "b"): -1}), "negative"),
        (lambda: rn.MarkovChain({("a", "a"): 1}), "different states"),
        (lambda: rn.MarkovChain({}), "needs rates"),
        (lambda: TWO.transient(1, "Up"), "choose from 'up', 'down'"),
        (lambda: TWO.transient(1, {"up": 0.5}), "add up"),
        (lambda: rn.MarkovChain.fit({("a", "b"): 2}, {"a": 0}), "no hours"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rn.InputError, match=message):
        call()


def test_a_chain_that_never_moves_stays_where_it_starts():
    still = rn.MarkovChain({("a", "b"): 0})
    assert still.transient([1, 2], "b").to_numpy().tolist() == [[0, 1], [0, 1]]


def test_a_large_chain_over_a_long_time_is_a_poisson_count():
    counter = rn.MarkovChain({(k, k + 1): 1 for k in range(700)})
    rows = counter.transient([500, 20]).to_numpy()[:, :700]
    assert rows == approx(stats.poisson.pmf(np.arange(700), [[500], [20]]), abs=1e-12)


def test_a_history_ends_in_a_state_with_no_way_out():
    history = rn.MarkovChain({("up", "dead"): 1}).simulate(1000, seed=1)
    assert history["state"].tolist() == ["up", "dead"]
    assert history["start_hours"].tolist() == [0, history["duration_hours"][0]]
    assert history["duration_hours"].sum() == approx(1000)


def test_a_history_branches_in_proportion_to_the_rates():
    chain = rn.MarkovChain({("up", "a"): 1, ("up", "b"): 3, ("a", "up"): 4, ("b", "up"): 4})
    visits = chain.simulate(2000, seed=1)["state"].value_counts()
    assert visits["up"] == approx(2000 / (1 / 4 + 1 / 4), rel=0.05)
    assert visits["b"] / visits["up"] == approx(0.75, abs=0.03)


def test_fitted_rates_and_their_intervals():
    counts = {("up", "down"): 4, ("down", "up"): 0, ("spare", "up"): 0}
    table = rn.MarkovChain.fit(counts, {"up": 800, "down": 40, "spare": 0}).transitions(0.9)
    assert table[["from", "to"]].to_numpy().tolist() == [list(pair) for pair in counts]
    assert table["rate_per_hour"].tolist() == [0.005, 0, 0]
    assert table["low_per_hour"].tolist() == approx([stats.chi2.ppf(0.05, 8) / 1600, 0, 0])
    assert table["high_per_hour"][0] == approx(stats.chi2.ppf(0.95, 10) / 1600)
    assert table["high_per_hour"][2] == math.inf


def test_one_failed_state_needs_no_list():
    assert TWO.mttf_hours("up", "down") == approx(1000)
    assert TWO.mttf_hours("down", "down") == 0
    pairs = rn.MarkovChain({((0, 0), (0, 1)): 0.5, ((0, 1), (1, 1)): 0.25})
    assert pairs.mttf_hours((0, 0), (1, 1)) == approx(2 + 4)
    assert pairs.mttf_hours((0, 0), ((0, 1), (1, 1))) == approx(2)


def test_the_working_balances_each_state():
    up, down = rn.MarkovChain({("up", "down"): 1, ("down", "up"): 3}).working().steps
    assert up.endswith(r"\frac{0.25 \times 3}{1} = 0.75")
    assert down.endswith(r"\frac{0.75 \times 1}{3} = 0.25")
    assert rn.MarkovChain({("up", "dead"): 1}).working().steps[1].endswith("&= 1")


def test_the_working_stops_at_eight_states():
    ring = rn.MarkovChain({(k, (k + 1) % 10): 1 for k in range(10)})
    assert len(ring.working().steps) == 8


def test_a_transient_of_too_many_steps_is_refused(monkeypatch):
    monkeypatch.setattr(_solve, "_MOST_STEP_WORK", 1e6)
    with pytest.raises(rn.TooLargeError, match="earlier time"):
        rn.MarkovChain({(k, k + 1): 1 for k in range(700)}).transient(500)
