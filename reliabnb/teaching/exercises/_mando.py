"""Exercises on Markov chains."""

import math

from reliabnb.markov.chain import MarkovChain
from reliabnb.teaching.exercises.model import PER_YEAR, RARE_EVENT, Given, Slip, Solved, posed


@posed(
    "mando-1",
    "probability",
    "By hand: a line runs for {up} hours on average, and takes {down} hours to repair. What is "
    "the steady-state probability that it is down?",
    up=Given(600, 300, 900, 10),
    down=Given(25, 15, 45),
)
def steady_state(up: float, down: float) -> Solved:
    chain = MarkovChain({("up", "down"): 1 / up, ("down", "up"): 1 / down})
    return Solved(
        chain.steady_state()["down"],
        rf"With $\lambda = 1/{up}$ and $\mu = 1/{down}$, $U = \lambda / (\lambda + \mu) = "
        rf"{down} / {up + down}$.",
        [Slip(down / up, RARE_EVENT)],
    )


@posed(
    "mando-2",
    "probability",
    "A line that fails {rate} times a year, and takes {repair} hours to repair, is up now. What "
    "is the probability that it is down {hours} hours from now?",
    rate=Given(12, 6, 20),
    repair=Given(20, 12, 40),
    hours=Given(10, 6, 18),
)
def transient(rate: float, repair: float, hours: float) -> Solved:
    lam, mu = rate / 8760, 1 / repair

    def down(failures: float) -> float:
        return MarkovChain({("up", "down"): failures, ("down", "up"): mu}).transient(hours)["down"]

    return Solved(
        down(lam),
        rf"Per hour, $\lambda = {lam:.5g}$ and $\mu = {mu:.5g}$. Then $U(t) = "
        rf"\frac{{\lambda}}{{\lambda + \mu}} (1 - e^{{-(\lambda + \mu) t}})$ at $t = {hours}$.",
        [
            Slip(lam / (lam + mu), "That is the steady state, which has not been reached yet."),
            Slip(
                -math.expm1(-lam * hours),
                "That is the chance of any failure; the line may have been repaired.",
            ),
            Slip(down(rate), PER_YEAR),
        ],
    )


@posed(
    "mando-3",
    "times a year",
    "Two such lines share one repair crew. Each fails {rate} times a year in service, and a "
    "repair takes {repair} hours. How often does the state with both lines down begin?",
    rate=Given(30, 20, 50),
    repair=Given(24, 15, 40),
)
def one_crew(rate: float, repair: float) -> Solved:
    lam, mu = rate / 8760, 1 / repair
    chain = MarkovChain({(0, 1): 2 * lam, (1, 0): mu, (1, 2): lam, (2, 1): mu})
    x = lam / mu
    return Solved(
        chain.frequency_duration().loc[2, "frequency_per_year"],
        rf"With $x = \lambda / \mu = {x:.5g}$, the states with 0, 1 and 2 lines down are in "
        r"the ratio $1 : 2x : 2x^2$. "
        rf"So $p_2 = {chain.steady_state()[2]:.5g}$, and the frequency is $8760\,p_2\,\mu$.",
        [Slip(2 * rate * x, RARE_EVENT)],
    )


@posed(
    "mando-4",
    "",
    "The chain gives every repair the same constant rate. Do the logbook's durations look like "
    "that, and how would you improve the model?",
)
def memory() -> Solved:
    return Solved(
        None,
        "A constant rate means exponential durations, for which the median is about 0.69 of the "
        "mean. In 2023 half the outages were under an hour while the mean was near 190 hours, so "
        "the log mixes quick reclosures with major repairs. Split `forced` into a short and a long "
        "state. The steady-state availability stays the same, since it depends only on total "
        "hours, but the transient and the spread between years change a great deal.",
    )
