import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.analyses.fault_tree import solve
from dss.errors import InputError
from dss.model.fault_tree import tree_of
from dss.model.gates import FaultTree, Gate
from dss.model.open_psa import read_open_psa, write_open_psa
from tests.helpers import (
    AWKWARD,
    PUBLIC,
    agrees,
    example,
    exp,
    model,
    needs_public,
    public_answers,
    run,
    system,
)

EVENTS = {"a": 0.1, "b": 0.25, "c": 0.4, "d": 0.55, "e": 0.7}
TREES = "theatre two_train ne574 bscu three_motor chinese baobab2 das9205 baobab1 das9601 edf9201 das9209"


@needs_public
@pytest.mark.parametrize("name", TREES.split())
def test_public_trees_against_scram(dss, name):
    result, expected = (
        dss("tree", PUBLIC / "fault-trees" / f"{name}.xml"),
        public_answers("fault-trees")[name],
    )
    assert result["probability"] == pytest.approx(expected["probability"], rel=1e-5, abs=0)
    assert result["cut_set_count"] == (expected["cut_sets"] or pytest.approx(8.2e10, rel=0.01))


def test_a_single_point_has_infinite_risk_reduction_and_valid_json(dss):
    result = dss("tree", AWKWARD / "single-point.xml")
    worth = {row["name"]: row["risk_reduction"] for row in result["importance"]}
    assert (result["probability"], worth["A"], worth["B"]) == (0.375, None, 1.5)


def test_a_house_event_prunes_its_branch(dss):
    result = dss("tree", AWKWARD / "house-event.xml")
    assert (result["probability"], [each["events"] for each in result["cut_sets"]]) == (0.1, [["A"]])


@st.composite
def trees(draw):
    gates = {}
    for number in range(draw(st.integers(1, 5))):
        kind = draw(st.sampled_from(["and", "or", "atleast", "not", "xor"]))
        size = {"not": 1, "xor": 2}.get(kind, 3)
        inputs = draw(st.lists(st.sampled_from([*EVENTS, *gates]), min_size=size, max_size=size, unique=True))
        gates[f"g{number}"] = Gate(kind, tuple(inputs), 2 * (kind == "atleast"))
    return FaultTree("random", list(gates)[-1], gates, EVENTS)


def happens(tree, failed, name):
    if not (gate := tree.gates.get(name)):
        return name in failed
    count = sum(happens(tree, failed, each) for each in gate.inputs)
    return {
        "and": count == len(gate.inputs),
        "or": count > 0,
        "atleast": count >= 2,
        "not": not count,
        "xor": count == 1,
    }[gate.kind]


@given(trees())
def test_any_tree_against_its_truth_table(tree):
    subsets = [set(each) for size in range(6) for each in itertools.combinations(EVENTS, size)]
    failing = [each for each in subsets if happens(tree, each, tree.top)]

    def chance(given):
        return sum(
            math.prod(p if name in each else 1 - p for name, p in (EVENTS | given).items())
            for each in failing
        )

    result, top = solve(tree), chance({})
    minimal = [each for each in failing if not any(other < each for other in failing)]
    assert result.probability == pytest.approx(top)
    assert sorted(each.events for each in result.cut_sets) == sorted(map(sorted, minimal))
    assert result.cut_set_count == len(minimal)
    assert all(a.probability >= b.probability - 1e-12 for a, b in itertools.pairwise(result.cut_sets))
    assert sum(row.probability for row in result.states) == pytest.approx(1)
    assert sum(row.probability for row in result.states if row.system_failed) == pytest.approx(top)
    for row in result.importance if top else ():
        failed, sound = chance({row.name: 1}), chance({row.name: 0})
        expected = (failed - sound, 1 - sound / top, failed / top, top / sound if sound else math.inf)
        assert (row.birnbaum, row.fussell_vesely, row.risk_achievement, row.risk_reduction) == pytest.approx(
            expected
        )
    assert solve(read_open_psa(write_open_psa(tree))).probability == pytest.approx(top)


def test_cut_sets_are_counted_past_64_bits():
    written = model(
        components={"A": {"failure": exp(100), "count": 80}}, blocks={"top": {"parallel": ["A"], "need": 41}}
    )
    assert solve(tree_of(system(written))).cut_set_count == math.comb(80, 40)


def test_a_block_model_with_common_cause_against_the_simulation():
    components = {"A": {"failure": exp(300), "count": 3}, "B": {"failure": exp(2000)}}
    blocks = {"group": {"parallel": ["A"], "need": 2}, "top": {"series": ["group", "B"]}}
    written = model(
        components=components, blocks=blocks, common_causes={"sea": {"members": ["A"], "beta": 0.3}}
    )
    agrees(run(written, 1_000_000).unreliability, solve(tree_of(system(written))).probability)


def test_standby_and_crew_are_said_to_make_it_approximate():
    notes = " ".join(tree_of(system(example("pump3"))).notes)
    assert "approximation: standby" in notes and "crew" in notes


def test_a_model_written_out_reads_back_the_same(dss):
    written = dss("tree", "example:tanker", "--top", "half power", "--out", "tanker.xml")
    assert written["probability"] == pytest.approx(1 - 0.91862, abs=1e-5)
    again = dss("tree", "tanker.xml")
    assert (again["probability"], again["cut_set_count"]) == (pytest.approx(written["probability"]), 3600)


def document(event, more=""):
    gate = '<define-gate name="top"><or><event name="A"/></or></define-gate>'
    return (
        f'<opsa-mef><define-fault-tree name="T">{gate}<define-basic-event '
        f'name="A">{event}</define-basic-event>{more}</define-fault-tree></opsa-mef>'
    )


def test_arithmetic_parameters_deviates_and_mission_time():
    rate = (
        '<define-parameter name="r"><div><uniform-deviate><int value="1"/><int '
        'value="3"/></uniform-deviate><float value="1e3"/></div></define-parameter>'
    )
    text = document('<exponential><parameter name="r"/><system-mission-time/></exponential>', rate)
    assert solve(read_open_psa(text.encode(), hours=100)).probability == pytest.approx(1 - math.exp(-0.2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY x "0.1">]>' + document('<float value="&x;"/>'), "refused"),
        ('<!DOCTYPE a [<!ENTITY x SYSTEM "other.xml">]>' + document("&x;"), "refused"),
        ('<!DOCTYPE a SYSTEM "other.dtd">' + document('<float value="0.1"/>'), "refused"),
        (document("<Weibull/>"), "basic-event 'A': <Weibull> is not supported"),
        (
            document('<float value="0.1"/>', '<define-CCF-group name="c"/>'),
            "<define-CCF-group> is not supported",
        ),
        (document('<float value="1.5"/>'), "must be from 0 to 1"),
        (document('<parameter name="r"/>'), "parameter 'r' is not defined"),
        (document('<float value="0.1"/>')[:-3], "not valid XML"),
    ],
)
def test_bad_xml_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_open_psa(text.encode())
