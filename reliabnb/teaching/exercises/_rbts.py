"""Exercises on composite adequacy."""

from reliabnb.adequacy.composite.curtailed_load import composite_loss_of_load
from reliabnb.component import Component
from reliabnb.teaching.exercises.model import Given, Slip, Solved, posed


@posed(
    "rbts-1",
    "MW",
    "By hand: an ample generator feeds a {load} MW load through two lines, each rated {rating} "
    "MW, with reactances of 0.1 and {reactance}. With both in service, how much load must be "
    "shed?",
    load=Given(110, 100, 130),
    rating=Given(60, 45, 64),
    reactance=Given(0.3, 0.2, 0.5, 0.02),
)
def unequal_lines(load: float, rating: float, reactance: float) -> Solved:
    lines = {"from_bus": 1, "to_bus": 2, "reactance_pu": [0.1, reactance], "rating_mw": rating}
    result = composite_loss_of_load(
        {"bus": [1], "capacity_mw": load, "forced_outage_rate": 0},
        lines | {"failures_per_year": 0, "repair_hours": 0},
        {"bus": [1, 2], "peak_load_mw": [0, load]},
    )
    return Solved(
        result.edns_mw,
        rf"The first line fills first. The second then carries ${rating} \times 0.1 / "
        rf"{reactance} = {rating * 0.1 / reactance:.4g}$ MW, and the rest is shed.",
        [
            Slip(
                max(0, load - 2 * rating),
                "The lines cannot both be full: flow divides by reactance.",
            )
        ],
    )


@posed(
    "rbts-2",
    "MWh a year",
    "A bus with a peak of {load} MW hangs on one line, which fails {rate} times a year and takes "
    "{minutes} minutes to repair. What annualized EENS does that line cause?",
    load=Given(20, 10, 40),
    rate=Given(1.5, 0.5, 4, 0.1),
    minutes=Given(720, 360, 1200, 30),
)
def spur(load: float, rate: float, minutes: float) -> Solved:
    out = Component("line", failures_per_year=rate, repair_hours=minutes / 60).unavailability()
    return Solved(
        8760 * load * out,
        rf"The line is out $U = \lambda r / (1 + \lambda r) = {out:.5g}$ of the time, and EENS "
        rf"$= U \times {load} \times 8760$.",
        [
            Slip(load * rate * minutes, "The minutes were used as hours."),
            Slip(load * out, "That is the mean MW shed. Multiply by 8,760."),
        ],
    )


@posed(
    "rbts-3",
    "MWh a year",
    "With the package: a factory adds {extra} MW to the peak at bus 6 of the standard RBTS. What "
    "is the system's annualized EENS, enumerated to order 3?",
    extra=Given(10, 4, 30, 0.5),
)
def growth(extra: float) -> Solved:
    from reliabnb.cases import rbts

    buses = rbts.buses().astype({"peak_load_mw": float})
    buses.loc[buses["bus"] == 6, "peak_load_mw"] += extra
    return Solved(
        composite_loss_of_load(rbts.units(), rbts.lines(), buses, max_order=3).eens_mwh,
        f"Add {extra} to bus 6's `peak_load_mw` in `case.buses()`, and call "
        "`rn.composite_loss_of_load` with `max_order=3`. "
        "Look at `.buses`: much of the increase lands on bus 3, which is shed first.",
    )


@posed(
    "rbts-4",
    "",
    "Instead of a second line, bus 6 could have a 20 MW generator of its own. Compare the two, "
    "both annualized and on the hourly load. Which would you build?",
)
def local_generation() -> Solved:
    return Solved(
        None,
        "Add a row to `units` at bus 6 and run both studies. The generator covers the loss of L9, "
        "and adds to the reserve as well, so it cuts the annualized EENS far more than the line "
        "does. On the hourly load generation is seldom short, and the two are closer. The model "
        "assumes that the unit starts at once and can run as an island; a real one needs the "
        "controls for that, and fuel. Compare the yearly cost of each with the energy it saves.",
    )
