import math
import re
import subprocess

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

import reliabnb as rn
from tests.systems.test_system import build, trees

EVENTS = "".join(
    f'<define-basic-event name="{n}"><float value="0.1"/></define-basic-event>' for n in "ab"
)
A_AND_B = '<and><event name="a"/><event name="b"/></and>'
TIMED = '<exponential><float value="1e-4"/><system-mission-time/></exponential>'
GROUP = f"""<define-CCF-group name="g" model="beta-factor">
<members><basic-event name="a"/><basic-event name="b"/><basic-event name="unused"/></members>
<distribution>{TIMED}</distribution>
<factor level="3"><float value="0.2"/></factor></define-CCF-group>"""


def model(formula=A_AND_B, rest=EVENTS):
    tree = f'<define-fault-tree name="t"><define-gate name="top">{formula}</define-gate>'
    return f"<opsa-mef>{tree}{rest}</define-fault-tree></opsa-mef>".encode()


def test_parameters_house_events_and_nested_formulas():
    rest = """<define-parameter name="rate" unit="hours-1"><parameter name="base"/></define-parameter>
    <define-parameter name="base"><float value="1e-3"/></define-parameter>
    <define-house-event name="on"><constant value="true"/></define-house-event>
    <define-basic-event name="a">
    <exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="b">
    <exponential><parameter name="rate"/><int value="100"/></exponential></define-basic-event>"""
    system = rn.read_open_psa(
        model(
            f'<nor><nand><house-event name="on"/>{A_AND_B}</nand><constant value="false"/></nor>',
            rest,
        )
    )
    assert system.unreliability(500) == approx(math.expm1(-0.5) * math.expm1(-0.1))
    assert system.cut_sets() == [{"a", "b"}]


def test_a_timed_common_cause_group():
    system, q = rn.read_open_psa(model(rest=GROUP)), -math.expm1(-1)
    assert system.unreliability(10_000) == approx(0.2 * q + (1 - 0.2 * q) * (0.8 * q) ** 2)
    assert system.mttf_hours() == math.inf


def test_common_cause_splits_the_rate():
    pair = rn.common_cause([rn.Component(n, failures_per_hour=1e-3) for n in "ab"], beta=0.1)
    assert rn.parallel(*pair).mttf_hours() == approx(2 / 1e-3 - 1 / 1.9e-3)
    worn = [rn.Component(n, weibull_scale_hours=100, weibull_shape=2) for n in "ab"]
    assert rn.common_cause(worn, beta=0.3)[0].reliability(70) == approx(worn[0].reliability(70))
    with pytest.raises(rn.InputError, match="same data"):
        rn.common_cause([worn[0], rn.Component("c", mttf_hours=1)], beta=0.1)


@given(trees(["or", "and", "vote", "xor", "nor"]))
def test_what_is_written_reads_back(tmp_path_factory, tree):
    system, path = build(tree)[0], tmp_path_factory.mktemp("tree") / "tree.xml"
    rn.write_open_psa(system, path)
    again = rn.read_open_psa(path)
    assert again.components == system.components
    assert again.unavailability() == approx(system.unavailability())


def awkward_systems():
    a, b, c = (rn.Component(name, failures_per_year=1) for name in ("1", "<b>x</b> & y", "top"))
    worn = rn.Component("worn--out", weibull_scale_hours=9000, weibull_shape=2)
    grid = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(grid, 0.1, "failure_probability")
    yield rn.or_gate(rn.vote_gate(2, a, b, c, a), rn.and_gate(worn), rn.k_of_n(1, b, c), name="top")
    yield rn.and_gate(rn.xor_gate(a, b, c), rn.not_gate(worn))
    yield rn.parallel(*rn.common_cause([a, b], beta=0.1), c).given(out=["top"])
    yield rn.Network.from_networkx(grid, [(0, 0)]).supply_to((2, 2))
    yield rn.read_open_psa(model(rest=GROUP))


@pytest.mark.parametrize("system", list(awkward_systems()))
def test_scram_reads_what_is_written_and_agrees(program, tmp_path, system):
    rn.write_open_psa(system, path := tmp_path / "tree.xml")
    assert rn.read_open_psa(path).unreliability(8760) == approx(system.unreliability(8760))
    with pytest.raises(rn.InputError, match="exists"):
        rn.write_open_psa(system, path)
    report = subprocess.check_output(
        [program("scram"), "--bdd", "--probability", "true", "--ccf", "true", path], text=True
    )
    assert float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report)[1]) == approx(
        system.unreliability(8760), rel=1e-5
    )


def test_depth_is_no_limit(tmp_path):
    nested = rn.read_open_psa(model("<not>" * 5001 + '<event name="a"/>' + "</not>" * 5001))
    rn.write_open_psa(nested, tmp_path / "chain.xml")
    assert rn.read_open_psa(tmp_path / "chain.xml").unavailability() == approx(0.9)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            model(
                '<or><gate name="g"/></or>',
                '<define-gate name="g"><gate name="top"/></define-gate>',
            ),
            "cycle: .*g -> top",
        ),
        (
            model('<or><event name="ghost"/></or>'),
            "'top' uses the event 'ghost', which is not defined",
        ),
        (model('<or><gate name="a"/></or>'), "the gate 'a'"),
        (model('<imply><event name="a"/><event name="b"/></imply>'), "<imply>"),
        (model(rest=EVENTS + '<define-substitution name="s"/>'), "<define-substitution>"),
        (model(rest=EVENTS.replace('<float value="0.1"/>', "<GLM/>")), "<GLM>"),
        (model(rest=EVENTS.replace("0.1", "1.5")), "1.5"),
        (model(rest=EVENTS + EVENTS), "defined twice"),
        (model(rest=GROUP.replace("beta-factor", "MGL")), "MGL"),
        (
            model(
                rest=EVENTS + '<define-parameter name="p"><parameter name="p"/></define-parameter>'
            ),
            "cycle: p -> p",
        ),
        (
            model(
                rest=EVENTS
                + '<define-parameter name="p" unit="fit"><float value="1"/></define-parameter>'
            ),
            "'fit'",
        ),
        (model(rest=EVENTS + f'<define-gate name="other">{A_AND_B}</define-gate>'), "top="),
        (model('<atleast min="3"><event name="a"/><event name="b"/></atleast>'), "3 of only 2"),
        (b'<!DOCTYPE x [<!ENTITY e "a">]>' + model(), "entities"),
        (model()[:-5], "well-formed"),
        (b"<html/>", "opsa-mef"),
    ],
)
def test_a_bad_file_names_its_fault(data, message):
    with pytest.raises(rn.InputError, match=message):
        rn.read_open_psa(data)


def test_the_small_reference_files(third_party):
    folder = third_party("fault-trees", "format")
    for file, top, probability, note in pd.read_csv(folder / "expected.csv").fillna("").to_numpy():
        if note:
            with pytest.raises(rn.InputError, match=r"alpha-factor|<GLM>"):
                rn.read_open_psa(folder / file)
        else:
            system = rn.read_open_psa(folder / file)
            assert (system.name, system.unreliability(8760)) == (
                top,
                approx(probability, rel=1e-5),
            ), file


def test_the_aralia_trees(third_party):
    folder = third_party("fault-trees", "aralia")
    for tree in pd.read_csv(folder / "expected.csv").itertuples():
        system = rn.read_open_psa(folder / f"{tree.name}.xml")
        if tree.name in ("das9701", "nus9601"):
            with pytest.raises(rn.TooLargeError):
                system.with_max_nodes(200_000).unavailability()
            continue
        assert system.unavailability() / tree.probability == approx(1, rel=1e-5), tree.name
        assert math.isnan(tree.cut_set_count) or system.count_cut_sets() == tree.cut_set_count, (
            tree.name
        )
