"""Exercises on outage tables."""

from reliabnb.adequacy.load import StraightLoadCurve
from reliabnb.adequacy.risk import loss_of_load
from reliabnb.indices.generating import unit_indices
from reliabnb.teaching.exercises.model import RARE_EVENT, Given, Slip, Solved, posed


@posed(
    "dadin-kowa-1",
    "probability",
    "By hand: in a year a unit had {forced} hours of forced outage and {planned} of planned "
    "outage, and ran for the rest. What is its forced outage rate?",
    forced=Given(240, 120, 400, 5),
    planned=Given(700, 400, 1000, 10),
)
def forced_outage_rate(forced: float, planned: float) -> Solved:
    return Solved(
        unit_indices(forced_hours=forced, planned_hours=planned).forced_outage_rate,
        f"It served for $8760 - {forced} - {planned} = {8760 - forced - planned}$ h, so FOR "
        f"is ${forced} / ({forced} + {8760 - forced - planned})$.",
        [
            Slip(forced / 8760, "Planned hours belong in neither the top nor the bottom."),
            Slip((forced + planned) / 8760, "That counts planned outages as forced."),
        ],
    )


@posed(
    "dadin-kowa-2",
    "hours a year",
    "Three 20 MW units, each with a forced outage rate of {rate}, serve a flat {load} MW. What is "
    "the exact LOLE?",
    rate=Given(0.04, 0.02, 0.09, 0.001),
    load=Given(35, 22, 39),
)
def three_units(rate: float, load: float) -> Solved:
    risk = loss_of_load({"capacity_mw": [20] * 3, "forced_outage_rate": rate}, load)
    return Solved(
        risk.lole_hours,
        rf"Load is lost with two or three units out: LOLP $= 3 \times {rate}^2 (1 - {rate}) + "
        rf"{rate}^3 = {risk.lolp:.5g}$. Multiply by 8,760.",
        [Slip(8760 * 3 * rate**2, RARE_EVENT)],
    )


@posed(
    "dadin-kowa-3",
    "MWh a year",
    "Two 20 MW units, each with a forced outage rate of {rate}, serve a load that falls in a "
    "straight line from {peak} to {base} MW. What is the EENS?",
    rate=Given(0.02, 0.01, 0.05, 0.002),
    peak=Given(36, 28, 40),
    base=Given(12, 6, 18),
)
def sloping_load(rate: float, peak: float, base: float) -> Solved:
    units = {"capacity_mw": [20, 20], "forced_outage_rate": rate}
    curve = StraightLoadCurve(peak_mw=peak, base_mw=base)
    return Solved(
        loss_of_load(units, curve).eens_mwh,
        f"With one unit out (probability {2 * rate * (1 - rate):.5g}), the load is above 20 "
        f"MW for {curve.hours_above(20):,.0f} h, and that triangle holds "
        f"{curve.energy_above_mwh(20):,.0f} MWh. "
        f"With both out ({rate**2:.5g}), all {curve.energy_mwh:,.0f} MWh is lost. Weight each "
        "by its probability, and add.",
        [Slip(loss_of_load(units, peak).eens_mwh, "That holds the peak all year.")],
    )


@posed(
    "dadin-kowa-4",
    "",
    "To meet 4.8 hours a year on a flat 36 MW, leaving planned work aside, would you add one 20 "
    "MW unit or two of 10 MW? Use the calculator, then say what could change your mind.",
)
def one_or_two() -> Solved:
    return Solved(
        None,
        "Both survive any single outage. With two 10 MW units, losing a large unit and either small "
        "one leaves 30 MW, so there are five fatal pairs against three: the LOLE is higher, and "
        "near the criterion. But most of those shortfalls are 6 MW, not 16, so compare EENS too. "
        "Small units cost more for each MW, and are easier to maintain in turn. Neither choice "
        "helps against a grid fault that trips every unit, or against a dry reservoir.",
    )
