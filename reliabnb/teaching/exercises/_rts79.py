"""Exercises on hourly adequacy and simulation."""

from reliabnb.adequacy.capacity_value import elcc
from reliabnb.adequacy.risk import loss_of_load
from reliabnb.teaching.exercises.model import Given, Slip, Solved, posed


@posed(
    "rts79-1",
    "hours a year",
    "By hand: two 100 MW units each have a forced outage rate of {rate}. The load is 150 MW for "
    "{high} hours, and exactly 100 MW for the rest of the 8,760. What is the LOLE?",
    rate=Given(0.05, 0.02, 0.09, 0.002),
    high=Given(500, 200, 1200, 20),
)
def two_levels(rate: float, high: int) -> Solved:
    units = {"capacity_mw": [100, 100], "forced_outage_rate": rate}
    either = 1 - (1 - rate) ** 2
    return Solved(
        loss_of_load(units, [150] * high + [100] * (8760 - high)).lole_hours,
        rf"At 150 MW either outage is a loss; at 100 MW only both are. LOLE $= {high} \times "
        rf"{either:.5g} + {8760 - high} \times {rate}^2$.",
        [Slip(8760 * either, "A capacity equal to the load is not a loss.")],
    )


@posed(
    "rts79-2",
    "years",
    "A pilot simulation gives an LOLE near {mean} hours, with a standard deviation of {spread} "
    "hours between years. How many years bring the standard error down to {percent} % of the "
    "LOLE?",
    mean=Given(9, 5, 12, 0.2),
    spread=Given(16, 12, 24, 0.5),
    percent=Given(2, 1, 5, 0.5),
)
def years_needed(mean: float, spread: float, percent: float) -> Solved:
    ratio = spread / (mean * percent / 100)
    return Solved(
        ratio**2,
        rf"Set $s / \sqrt{{Y}} = {percent / 100} \times {mean}$, so $Y = ({spread} / "
        rf"{mean * percent / 100:.4g})^2$.",
        [
            Slip(ratio, "The error falls with the square root of the years, so square that."),
            Slip(
                (ratio / 100) ** 2, "The percentage was used as a fraction. Divide it by 100 first."
            ),
        ],
    )


@posed(
    "rts79-3",
    "MW",
    "With the package: what is the ELCC of a new {size} MW unit, with a forced outage rate of "
    "{rate}, on the RTS-79 at its standard load?",
    size=Given(400, 250, 500, 10),
    rate=Given(0.12, 0.06, 0.14, 0.01),
)
def large_unit(size: float, rate: float) -> Solved:
    from reliabnb.cases import rts79

    added = {"capacity_mw": [size], "forced_outage_rate": [rate]}
    return Solved(
        elcc(rts79.units(), rts79.load(), added_units=added),
        f"Call `rn.elcc(case.units(), case.load(), added_units={added})`. It is well below the unit's "
        "mean output, because losing a large unit is itself a main cause of shortfalls.",
        [
            Slip(
                size * (1 - rate), "That is the unit's mean output, not the load that it can carry."
            )
        ],
    )


@posed(
    "rts79-4",
    "",
    "Would a second wind farm beside the first be worth as much? Would a second battery? Test "
    "both, and say how you would pay for capacity.",
)
def more_wind() -> Solved:
    return Solved(
        None,
        "Compare `rn.elcc` for `wind` and `2 * wind`. The second farm is worth less, because the "
        "risk that remains lies in the calm hours, when both are still. A farm on other weather "
        "(another `seed` in `synthetic_wind`) keeps more of its value. Batteries also saturate: "
        "once the short shortfalls are covered, those left outlast four hours. Paying each "
        "addition for its own ELCC, given what is already built, rewards what is still scarce.",
    )
