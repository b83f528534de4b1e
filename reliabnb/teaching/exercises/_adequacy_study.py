"""Exercises on meeting a criterion."""

from reliabnb.adequacy.capacity_value import capacity_needed
from reliabnb.adequacy.risk import FORECAST_STEPS, loss_of_load
from reliabnb.teaching.exercises.model import RARE_EVENT, Given, Slip, Solved, posed


@posed(
    "adequacy-study-1",
    "probability",
    "By hand: a 40 MW unit with a forced outage rate of {large}, and two 20 MW units with {small} "
    "each, serve a flat 50 MW. What is the exact LOLP?",
    large=Given(0.08, 0.05, 0.12, 0.002),
    small=Given(0.1, 0.08, 0.16, 0.002),
)
def mixed_fleet(large: float, small: float) -> Solved:
    return Solved(
        loss_of_load(
            {"capacity_mw": [40, 20, 20], "forced_outage_rate": [large, small, small]}, 50
        ).lolp,
        r"Load is lost if the large unit is out, or if it is in and both small ones are out: "
        rf"${large} + (1 - {large}) \times {small}^2$.",
        [Slip(large + small**2, RARE_EVENT)],
    )


@posed(
    "adequacy-study-2",
    "MW",
    "Four {size} MW units, each with a forced outage rate of 0.03, serve a flat {load} MW. How "
    "much firm capacity must be added for an LOLE of at most 4.8 hours a year?",
    size=Given(25, 20, 30, 0.5),
    load=Given(78, 65, 80),
)
def firm_capacity(size: float, load: float) -> Solved:
    units = {"capacity_mw": [size] * 4, "forced_outage_rate": 0.03}
    two, three = (loss_of_load(units, (k + 0.5) * size).lole_hours for k in (2, 1))
    return Solved(
        capacity_needed(units, load, lole_hours=4.8),
        rf"Two or more units are out for {two:.3g} h a year, which is too much; three or more "
        rf"for {three:.2g} h, which is allowed. So two units and the addition must carry the "
        rf"load: ${load} - 2 \times {size}$.",
        [Slip(max(0, load - 3 * size), "Covering a single outage is not enough here.")],
    )


@posed(
    "adequacy-study-3",
    "hours a year",
    "Three 50 MW units each have a forced outage rate of {rate}. The flat load is forecast at 97 "
    "MW, with a standard deviation of 2 %. The seven steps from −3 to +3 deviations have "
    "probabilities 0.006, 0.061, 0.242, 0.382, 0.242, 0.061 and 0.006. What is the LOLE?",
    rate=Given(0.02, 0.01, 0.06, 0.001),
)
def forecast_error(rate: float) -> Solved:
    units = {"capacity_mw": [50] * 3, "forced_outage_rate": rate}
    high = FORECAST_STEPS[2] + FORECAST_STEPS[3]  # the steps at +2 and +3 deviations
    below, above = (loss_of_load(units, mw).lole_hours for mw in (97, 101))
    return Solved(
        loss_of_load(units, 97, load_uncertainty=0.02).lole_hours,
        rf"Only the top two steps pass 100 MW. There one outage is a loss ({above:.4g} h); "
        rf"otherwise it takes two ({below:.4g} h). So LOLE $= {high:.3f} \times {above:.4g} + "
        rf"{1 - high:.3f} \times {below:.4g}$.",
        [Slip(below, "That leaves out the forecast error.")],
    )


@posed(
    "adequacy-study-4",
    "",
    "Why 4.8 hours? Suppose firm capacity costs 80,000 a year for each MW, and a lost MWh does "
    "5,000 of harm. What criterion would you argue for?",
)
def choosing_a_criterion() -> Solved:
    return Solved(
        None,
        "One more firm MW saves one MWh in each hour of shortfall, so it is worth LOLE x 5,000 a "
        "year. Build until that equals 80,000, which is an LOLE of 16 hours. A stricter criterion "
        "implies a higher value for lost energy: 4.8 hours implies about 17,000. Then allow for "
        "what the model omits, such as maintenance, fuel shortages and common causes.",
    )
