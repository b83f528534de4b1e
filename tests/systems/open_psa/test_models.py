"""Models in several files, with private names, with no probabilities, and at the size limits."""

import doctest
import io
import math
import re
import subprocess
import tracemalloc

import matplotlib.pyplot as plt
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import reliabnb as rn
from reliabnb.systems.open_psa import names as psa_names
from reliabnb.systems.open_psa import reader
from tests.systems.test_system import build, table, trees


def define(kind, name, *body, role=""):
    attribute = f' role="{role}"' if role else ""
    return f'<define-{kind} name="{name}"{attribute}>{"".join(body)}</define-{kind}>'


def event(name, chance=None, role=""):
    return define("basic-event", name, "" if chance is None else number(chance), role=role)


def number(value):
    return f'<float value="{value}"/>'


def use(name, kind="event"):
    return f'<{kind} name="{name}"/>'


def gate(name, *inputs, role="", logic="and"):
    formula = "".join(map(use, inputs))
    if len(inputs) > 1:
        formula = f"<{logic}>{formula}</{logic}>"
    return define("gate", name, formula, role=role)


def group(name, members, distribution, role=""):
    listed = "".join(use(member, "basic-event") for member in members)
    body = f"<members>{listed}</members><distribution>{distribution}</distribution>"
    text = define("CCF-group", name, body, f'<factor level="2">{number(0.2)}</factor>', role=role)
    return text.replace("<define-CCF-group", '<define-CCF-group model="beta-factor"')


def tree(name, *body):
    return define("fault-tree", name, *body)


def component(name, *body, role=""):
    return define("component", name, *body, role=role)


def data(*body):
    return f"<model-data>{''.join(body)}</model-data>"


def file(*body):
    return f"<opsa-mef>{''.join(body)}</opsa-mef>".encode()


@pytest.fixture
def scram(program, tmp_path):
    """Run SCRAM on the contents of some files."""

    def run(files, probability="true"):
        paths = [tmp_path / f"scram{i}.xml" for i in range(len(files))]
        for path, content in zip(paths, files, strict=True):
            path.write_bytes(content)
        options = ["--bdd", "--probability", probability, "--ccf", probability]
        return subprocess.run([program("scram"), *options, *paths], capture_output=True, text=True)

    return run


def top_probability(done):
    assert done.returncode == 0, done.stderr
    return float(
        re.search(r'<sum-of-products name="top"[^>]* probability="([^"]+)"', done.stdout)[1]
    )


def written(system, folder):
    rn.write_open_psa(system, folder / "written.xml", overwrite=True)
    return (folder / "written.xml").read_bytes()


LOGIC = file(tree("T", gate("top", "a", "both", logic="or"), gate("both", "b", "c")))
DATA = file(data(event("a", 0.1), event("b", 0.2), event("c", 0.3)))


def test_the_example_in_the_docstring():
    assert doctest.testmod(reader) == (0, 4)


# Several files


def test_any_kinds_of_source_in_any_order(tmp_path):
    (path := tmp_path / "tree.xml").write_bytes(LOGIC)
    upload = {"name": "data.xml", "content": memoryview(DATA)}
    for sources in ([path, DATA], (upload, str(path)), [io.BytesIO(DATA), LOGIC]):
        assert rn.read_open_psa(sources).unavailability() == approx(1 - 0.9 * (1 - 0.2 * 0.3))


RATE = define("basic-event", "a", use("p", "parameter"))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (LOGIC, DATA[:-3], "^two.xml: it is not well-formed"),
        (LOGIC, DATA.replace(b"0.2", b"20"), "^two.xml: .*'b' is 20.* Write 0.2"),
        (
            LOGIC,
            DATA.replace(b'"c"', b'"d"'),
            "^one.xml: .*'both' uses the event 'c'.*list the file",
        ),
        (DATA, DATA, "^two.xml: .*'a' is defined twice, here and in one.xml"),
        (file(RATE), file(define("parameter", "p", number(7))), "^two.xml: .*'p' is 7"),
        (file(RATE), file(), "^one.xml: .*uses the parameter 'p'"),
        (file(gate("g", "h")), file(gate("h", "g")), "^one.xml, two.xml: .*cycle"),
        (LOGIC, b"<html/>", "^two.xml: its root"),
    ],
)
def test_an_error_names_the_file_at_fault(first, second, message):
    uploads = [{"name": "one.xml", "content": first}, {"name": "two.xml", "content": second}]
    with pytest.raises(rn.InputError, match=message):
        rn.read_open_psa(uploads)


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ([], "at least one"),
        ([LOGIC, b"<"], "^file 2: it is not well-formed"),
        ([LOGIC, None], "^file 2: None is not a path"),
        ([LOGIC, "absent.xml"], "'absent.xml' cannot be opened"),
        ([{"name": "m.xml", "content": DATA}] * 2, r"^m.xml \(file 2\): .* m.xml \(file 1\)"),
    ],
)
def test_a_file_with_no_name_of_its_own_is_numbered(sources, message):
    with pytest.raises(rn.InputError, match=message):
        rn.read_open_psa(sources)


@pytest.mark.parametrize("tag", ["include", "xi:include"])
def test_an_include_is_never_followed(tmp_path, tag):
    (path := tmp_path / "data.xml").write_bytes(DATA)
    include = f'<{tag} file="{path}" href="{path}"/>'
    with pytest.raises(rn.InputError, match=f"<{tag}> is not followed.*list the files"):
        rn.read_open_psa(file(tree("T", gate("top", "a"), include)))


# Private and dotted names

PRIVATE = "private"
HIDDEN = component("C", event("a", 0.1), role=PRIVATE)
TRUE = '<constant value="true"/>'

SCOPED = {  # the files, the top probability by hand, and the components
    "local before global": (
        [tree("T", gate("top", "a"), event("a", 0.1, PRIVATE)), data(event("a", 0.2))],
        0.1,
        ["T.a"],
    ),
    "scopes in between are not searched": (
        [
            tree("T", event("a", 0.1, PRIVATE), component("C", gate("top", "a"))),
            data(event("a", 0.2)),
        ],
        0.2,
        ["a"],
    ),
    "a relative path before a full one": (
        [tree("T", gate("top", "C.a"), HIDDEN), tree("C", event("a", 0.3, PRIVATE))],
        0.1,
        ["T.C.a"],
    ),
    "one public event by name and by path": (
        [tree("T", gate("top", "a", "g"), gate("g", "U.a")), tree("U", event("a", 0.3))],
        0.3,
        ["a"],
    ),
    "two private events of one name": (
        [
            tree("T", gate("top", "a", "U.g"), event("a", 0.3, PRIVATE)),
            tree("U", gate("g", "a", role=PRIVATE), event("a", 0.3, PRIVATE)),
        ],
        0.09,
        ["T.a", "U.a"],
    ),
    "a role is inherited": (
        [
            tree(
                "T",
                gate("top", "a", "T.B.C.a"),
                component("B", component("C", event("a", 0.1)), role=PRIVATE),
            ),
            data(event("a", 0.2)),
        ],
        0.02,
        ["a", "T.B.C.a"],
    ),
    "a role is overridden": (
        [tree("T", gate("top", "a"), component("C", event("a", 0.1, "public"), role=PRIVATE))],
        0.1,
        ["a"],
    ),
    "a typed reference passes over other kinds": (
        [
            tree(
                "T",
                define("gate", "top", use("a", "basic-event")),
                define("house-event", "a", TRUE, role=PRIVATE),
            ),
            data(event("a", 0.2)),
        ],
        0.2,
        ["a"],
    ),
    "a private house event": (
        [
            tree("T", gate("top", "on", "a"), define("house-event", "on", TRUE, role=PRIVATE)),
            data(event("a", 0.2), define("house-event", "on", '<constant value="false"/>')),
        ],
        0.2,
        ["a"],
    ),
    "a parameter is read in its own scope": (
        [
            tree(
                "T",
                gate("top", "a"),
                define("basic-event", "a", use("U.p", "parameter")),
                define("parameter", "q", number(0.1), role=PRIVATE),
            ),
            tree(
                "U",
                define("parameter", "p", use("q", "parameter"), role=PRIVATE),
                define("parameter", "q", number(0.7), role=PRIVATE),
            ),
        ],
        0.7,
        ["a"],
    ),
    "a group in a component": (
        [tree("T", gate("top", "a", "b"), component("C", group("g", "ab", number(0.1))))],
        0.02 + 0.98 * 0.08**2,
        ["a", "b", "g (common cause)"],
    ),
}


@pytest.mark.parametrize("case", SCOPED)
def test_a_name_is_looked_up_as_the_format_says(tmp_path, case):
    parts, expected, names = SCOPED[case]
    system = rn.read_open_psa([file(part) for part in parts])
    assert system.unavailability() == approx(expected)
    assert set(system.components) == set(names)
    again = rn.read_open_psa(written(system, tmp_path))
    assert again.components == system.components
    assert again.unavailability() == approx(expected)


@pytest.mark.parametrize("case", SCOPED)
def test_scram_looks_up_names_in_the_same_way(scram, tmp_path, case):
    parts, expected, _ = SCOPED[case]
    files = [file(part) for part in parts]
    assert top_probability(scram(files)) == approx(expected)
    assert top_probability(scram([written(rn.read_open_psa(files), tmp_path)])) == approx(expected)


OUT_OF_SCOPE = [
    (tree("T", gate("top", "a")) + tree("U", event("a", 0.1, PRIVATE)), "needs its path: 'U.a'"),
    (tree("T", gate("top", "a"), HIDDEN), "needs its path: 'T.C.a'"),
    (tree("T", component("D", gate("top", "C.a")), HIDDEN), "'C.a', which is not defined"),
    (tree("T", gate("top", "a"), event("a", 0.1, PRIVATE), event("a", 0.2)), "defined twice"),
    (tree("T", gate("top", "a"), event("a", 0.1)) + tree("U", event("a", 0.1)), "defined twice"),
    (tree("T", gate("top", "a"), event("a", 0.1, "secret")), "role of .*'a' is 'secret'"),
    (
        tree(
            "T", gate("top", "a", "c"), group("g", "ab", number(0.1)), group("g", "cd", number(0.1))
        ),
        "group 'g' is defined twice",
    ),
]


@pytest.mark.parametrize(("text", "message"), OUT_OF_SCOPE)
def test_a_name_out_of_scope_is_refused_as_scram_refuses_it(request, text, message):
    with pytest.raises(rn.InputError, match=message):
        rn.read_open_psa(file(text))
    assert request.getfixturevalue("scram")([file(text)]).returncode != 0


TIMED = f"<exponential>{number(1e-4)}<system-mission-time/></exponential>"


@pytest.mark.parametrize(("law", "q"), [(number(0.1), 0.1), (TIMED, -math.expm1(-0.876))])
def test_two_private_groups_of_one_name_are_independent(request, tmp_path, law, q):
    """SCRAM 0.16.2 cannot refer to a private group's members, so it checks what is written."""
    first = component("C", gate("both", "a", "b"), group("g", "ab", law), role=PRIVATE)
    second = tree("U", gate("other", "a", "b"), group("g", "ab", law, PRIVATE))
    system = rn.read_open_psa(file(tree("T", gate("top", "C.both", "other"), first), second))
    expected = (0.2 * q + (1 - 0.2 * q) * (0.8 * q) ** 2) ** 2
    assert system.unreliability(8760) == approx(expected)
    assert system.cut_sets(2) == [{"T.C.g (common cause)", "U.g (common cause)"}]
    again = rn.read_open_psa(text := written(system, tmp_path))
    assert again.components == system.components
    assert again.unreliability(8760) == approx(expected)
    assert top_probability(request.getfixturevalue("scram")([text])) == approx(expected, rel=1e-5)


def test_top_may_be_a_path():
    text = file(
        tree("T", gate("g", "a", role=PRIVATE), component("C", gate("h", "a", "b"), role=PRIVATE)),
        tree("U", gate("g", "b", role=PRIVATE), gate("k", "c")),
    )
    for top, expected in {"T.g": 0.1, "U.g": 0.2, "T.C.h": 0.02, "h": 0.02, "U.k": 0.3}.items():
        assert rn.read_open_psa([text, DATA], top=top).unavailability() == approx(expected)
    with pytest.raises(rn.InputError, match=r"choose from 'T.g', 'U.g'\.$"):
        rn.read_open_psa([text, DATA], top="g")
    with pytest.raises(rn.InputError, match=r"4 top gates \(T.g, T.C.h, U.g, k\)"):
        rn.read_open_psa([text, DATA])


def test_a_name_that_is_clear_is_kept_even_if_private_or_dotted():
    events = event("a", 0.1, PRIVATE), event("T.a", 0.2), event("v1.2", 0.5, PRIVATE)
    text = file(tree("T", gate("top.1", "a", "T.a", "v1.2", role=PRIVATE), *events))
    system = rn.read_open_psa(text, top="top.1")
    assert (system.name, set(system.components)) == ("top.1", {"a", "T.a", "v1.2"})
    assert system.unavailability() == approx(0.01)
    with pytest.raises(rn.InputError, match="is also a name"):
        rn.read_open_psa([text, DATA])


def test_components_nest_deeply():
    def nested(depth):
        inner = gate("top", "a") + event("a", 0.1, PRIVATE)
        return file(
            tree("T", '<define-component name="C">' * depth, inner, "</define-component>" * depth)
        )

    assert rn.read_open_psa(nested(3000)).unavailability() == approx(0.1)
    with pytest.raises(rn.TooLargeError, match="less deeply"):
        rn.read_open_psa(nested(20_000))


SCOPES = ["T", "T.C", "T.C.D", "U", "U.C"]


@given(trees(["or", "and", "vote", "xor", "nor"]), st.randoms(use_true_random=False))
def test_a_tree_scattered_over_files_and_scopes_keeps_its_probability(
    tmp_path_factory, drawn, random
):
    system, fails = build(drawn)
    held, placed = {scope: [] for scope in SCOPES}, {}

    def place(part):
        """Define the part in some scope. Private names repeat from one scope to the next."""
        scope, role = random.choice(SCOPES), random.choice(["public", PRIVATE])
        slot = len(held[scope])
        held[scope].append("")
        name = f"x{slot}" if role == PRIVATE else f"{scope.replace('.', '')}{slot}"
        placed[part] = scope, name, role
        if isinstance(part, rn.Component):
            held[scope][slot] = event(name, part.unavailability(), role)
            return
        inputs = "".join(use(reference(child, scope)) for child in part.inputs)
        tag = "atleast" if part.gate == "vote" else part.gate
        formula = f'<{tag} min="{part.failures_needed}">{inputs}</{tag}>'
        held[scope][slot] = define("gate", name, formula, role=role)

    def reference(part, used_in):
        if part not in placed:
            place(part)
        scope, name, role = placed[part]
        ways = [f"{scope}.{name}", f"{scope}.{name}".removeprefix(f"{used_in}.")]
        if role == "public":
            ways.append(name)
        return random.choice(ways)

    top = reference(system, "")
    files = [
        file(tree("T", *held["T"], component("C", *held["T.C"], component("D", *held["T.C.D"])))),
        file(tree("U", *held["U"], component("C", *held["U.C"]))),
    ]
    random.shuffle(files)
    read = rn.read_open_psa(files, top=top)
    expected = sum(p for out, p in table(system).items() if fails(out))
    assert read.unavailability() == approx(expected)
    assert len(read.components) == len(system.components)
    again = rn.read_open_psa(written(read, tmp_path_factory.mktemp("tree")))
    assert again.components == read.components
    assert again.unavailability() == approx(expected)


# No probabilities

BARE = file(data(event("a"), event("b"), event("c")))


@pytest.mark.parametrize("sources", [LOGIC, [LOGIC, BARE]])
def test_a_tree_with_no_probabilities_has_its_logic(tmp_path, sources):
    system = rn.read_open_psa(sources)
    assert repr(system) == "System('top', 3 components, 3 with no probability)"
    assert system.cut_sets() == [{"a"}, {"b", "c"}]
    assert system.count_cut_sets() == 2
    assert system.path_sets() == [{"a", "b"}, {"a", "c"}]
    assert system.works(out=["b"])
    assert not system.works(out=["b", "c"])
    ax = rn.plots.fault_tree(system)
    assert {"a", "b", "c"} <= {text.get_text() for text in ax.texts}
    plt.close(ax.figure)
    assert rn.read_open_psa(written(system, tmp_path)).components == system.components


def test_scram_finds_the_same_cut_sets_in_what_is_written(scram, tmp_path):
    system = rn.read_open_psa(LOGIC)
    products = scram([written(system, tmp_path)], "false").stdout.split("<product ")[1:]
    found = {frozenset(re.findall(r'<basic-event name="(\w+)"', text)) for text in products}
    assert found == set(system.cut_sets())


def test_an_event_with_no_probability_keeps_an_awkward_name(tmp_path):
    first = tree("T", gate("top", "a", "U.a"), event("a", role=PRIVATE))
    system = rn.read_open_psa(file(first, tree("U", event("a", role=PRIVATE))))
    assert rn.read_open_psa(written(system, tmp_path)).cut_sets() == [{"T.a", "U.a"}]


@pytest.mark.parametrize(
    "ask",
    [
        rn.System.availability,
        rn.System.unavailability,
        rn.System.failures_per_year,
        rn.System.mean_down_hours,
        rn.System.mttf_hours,
        rn.System.likeliest_cut_sets,
        rn.System.importance,
        rn.System.fussell,
        rn.System.working,
        lambda system: system.reliability(1),
        lambda system: system.unreliability([]),
        lambda system: system.importance(1),
        lambda system: rn.series(system, rn.Component("d", mttf_hours=1)).unreliability(1),
    ],
)
def test_whatever_needs_a_probability_names_the_events_without_one(ask):
    system = rn.read_open_psa([LOGIC, file(data(event("a"), event("b", 0.2), event("c")))])
    with pytest.raises(rn.MissingDataError, match=r"for 'a', 'c', so .* list it too"):
        ask(system)


def test_no_probability_is_ever_invented():
    system = rn.read_open_psa([LOGIC, file(data(event("a"), event("b", 0.2), event("c", 0.3)))])
    part = system.components["a"]
    for ask in (
        part.unavailability,
        lambda: part.reliability(1),
        lambda: rn.common_cause([part, part], beta=0.1),
    ):
        with pytest.raises(rn.MissingDataError, match="'a'"):
            ask()
    assert system.given(perfect=["a"]).unavailability() == approx(0.06)
    with pytest.raises(rn.InputError, match="needs exactly one of"):
        rn.Component("a")


@pytest.mark.parametrize(
    ("reference", "rest"),
    [
        (use("ghost", "gate"), ""),
        (use("ghost", "house-event"), ""),
        ('<event name="ghost" type="gate"/>', ""),
        (use("U.ghost"), ""),
        (use("ghost"), tree("U", gate("ghost", "a", role=PRIVATE))),
        (use("ghost", "basic-event"), data(define("house-event", "ghost"))),
        (use("ghost", "basic-event"), data(event("a"))),
        (use("ghost", "basic-event"), data(event("a", 0.1))),
    ],
)
def test_a_misspelt_name_does_not_become_an_event(reference, rest):
    text = file(tree("T", define("gate", "top", f"<or>{use('a')}{reference}</or>")), rest)
    with pytest.raises(rn.InputError, match="ghost', which is not defined"):
        rn.read_open_psa(text, top="top")


# Size limits


def test_elements_are_counted_exactly_over_all_files(monkeypatch):
    sources = [LOGIC, DATA + b"<!-- <a/> <b/> -->"]  # 10 elements and 8
    monkeypatch.setattr(reader, "MAX_ELEMENTS", 18)
    assert rn.read_open_psa(sources).count_cut_sets() == 2
    monkeypatch.setattr(reader, "MAX_ELEMENTS", 17)
    with pytest.raises(rn.TooLargeError, match=r"^file 2: .* 17 elements"):
        rn.read_open_psa(sources)


def test_too_many_elements_are_refused_in_little_memory():
    text = file("<a/>" * 2_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(rn.TooLargeError, match="2,000,000 elements"):
            rn.read_open_psa(text)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20_000_000


def test_bytes_are_counted_over_all_files():
    with pytest.raises(rn.TooLargeError, match=r"^file 2: .* 50 MB"):
        rn.read_open_psa([file(" " * 26_000_000)] * 2)


def test_only_paths_that_are_kept_count_towards_their_limit(monkeypatch):
    monkeypatch.setattr(psa_names, "_MOST_PATH_CHARACTERS", 5)
    text = """<opsa-mef><define-fault-tree name="Supply">
        <define-gate name="Top" role="{}"><basic-event name="a"/></define-gate>
    </define-fault-tree></opsa-mef>"""
    assert rn.read_open_psa(text.format("public").encode()).cut_sets() == [{"a"}]
    with pytest.raises(rn.TooLargeError, match="dotted names"):
        rn.read_open_psa(text.format("private").encode())
