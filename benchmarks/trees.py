"""The Aralia fault trees, which are found as the tests find them."""

import multiprocessing
import os
import re
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from xml.etree import ElementTree

import repyability

import reliabnb as rn
from benchmarks.timing import agree, best, row

FOLDER = Path(
    os.environ.get("RELIABNB_REFERENCE_FILES", Path(__file__).parents[2] / "shared"), "fault-trees"
)
TOO_HARD = ("das9701", "nus9601")
PATIENCE_SECONDS = 30


def with_repyability(path: Path) -> tuple[float, float] | None:
    """Its time and answer, not counting the parsing; None if the tree has gates that it lacks."""
    model, gates = ElementTree.parse(path), {}
    if model.find(".//not") is not None or model.find(".//xor") is not None:
        return None
    for gate in model.iter("define-gate"):
        formula = gate[-1]
        inputs = list(
            dict.fromkeys(item.get("name") for item in (formula if len(formula) else [formula]))
        )
        kind = (
            ("vote", int(formula.get("min")))
            if formula.tag == "atleast"
            else ("and" if formula.tag == "and" else "or",)
        )
        gates[gate.get("name")] = (*kind, inputs)
    used = {name for gate in gates.values() for name in gate[-1]}
    events = {
        e.get("name"): float(e[-1].get("value"))
        for e in model.iter("define-basic-event")
        if e.get("name") in used
    }
    return best(lambda: float(repyability.FaultTree(gates, events).top_event_probability()), 3, 3)


def with_scram(path: Path, report: Path) -> float:
    # Cut sets are limited to order 1, which spares SCRAM most of the work of listing them.
    subprocess.run(
        ["scram", "--bdd", "--probability", "true", "-l", "1", path, "-o", report], check=True
    )
    return float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report.read_text())[1])


def main() -> None:
    paths = [path for path in sorted(FOLDER.glob("aralia/*.xml")) if path.stem not in TOO_HARD]
    if not paths:
        print(
            "Fault trees skipped: set RELIABNB_REFERENCE_FILES, as docs/contributing.md explains."
        )
        return
    whole, pairs = {}, {}
    for path in paths:
        whole[path] = best(lambda: rn.read_open_psa(path).unavailability(), 3)
        system = rn.read_open_psa(path)
        ours = best(lambda: system.with_max_nodes(10_000_000).unavailability(), 3)[0]
        with multiprocessing.Pool(1) as pool:
            try:
                peer = pool.apply_async(with_repyability, [path]).get(PATIENCE_SECONDS)
            except (multiprocessing.TimeoutError, NotImplementedError, ValueError, RecursionError):
                peer = None
        if peer:
            agree(whole[path][1], peer[1], 1e-6)
            pairs[path.stem] = ours, peer[0]
    ours, theirs = map(geometric_mean, zip(*pairs.values(), strict=True))
    row(
        f"Aralia top probability, geometric mean of the {len(pairs)} it solves",
        "repyability",
        ours,
        theirs,
        3,
    )
    worst = min(pairs, key=lambda name: pairs[name][1] / pairs[name][0])
    row(f"… the least favourable, {worst}", "repyability", *pairs[worst])

    if not shutil.which("scram"):
        print("SCRAM skipped: install it with `apt-get install scram`.")
        return
    with tempfile.TemporaryDirectory() as folder:
        report, trivial = Path(folder, "report.xml"), Path(folder, "trivial.xml")
        rn.write_open_psa(rn.or_gate(rn.Component("a", failure_probability=0.5)), trivial)
        start_up = best(partial(with_scram, trivial, report))[0]
        scram = {}
        for path in paths:
            seconds, probability = best(partial(with_scram, path, report), 3)
            agree(whole[path][1], probability, 1e-5)
            scram[path] = max(seconds - start_up, 1e-3)
    slow = [path for path in paths if scram[path] > 0.1]
    ours, theirs = (
        geometric_mean(whole[path][0] for path in slow),
        geometric_mean(scram[path] for path in slow),
    )
    row(
        f"With parsing, geometric mean of the {len(slow)} that take it over 0.1 s",
        "SCRAM",
        ours,
        theirs,
        0.5,
    )
    longest = max(set(paths) - set(slow), key=lambda path: whole[path][0])
    row(f"… the slowest of the others, {longest.stem}", "one second", whole[longest][0], 1, 1)
