"""Which names are one unit, and which one type."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.descriptions import ComponentType, LogFormat
from dss.ship.names import Naming
from tests.helpers import catalog

NAMING = Naming(catalog().every(LogFormat), catalog().every(ComponentType))
UNITS = [
    ["No.2 Aux Engine", "Aux engine #2", "#2 D/G", "G/E No. 02", "A/E 2", "Generator Engine No.2", "DG2"],
    ["No.1 Aux Engine"],
    ["#1 MAIN CSW PUMP RUN HOUR", "No.1 Main Cooling SW Pump", "Main S.W. cooling p/p 1"],
    ["Steering gear pump P", "Port steering gear pump", "Steering Gear Pump (PS)"],
    ["Steering gear pump S", "Steering gear pump stbd"],
    ["Emergency generator", "Emcy D/G", "EM'CY GEN"],
    ["Fresh Water Generator", "FW generator", "F.W.G."],
    ["FO Separators No.02", "No.2 F.O. purifier"],
    ["LO purifier 2"],
    ["AE 1 LO pump 2"],
    ["AE 2 LO pump 1"],
    ["Air Compressor II", "Air compressor No.2"],
    ["DO to FO transfer pump"],
    ["FO to DO transfer pump"],
    ["LO cooler pump"],
    ["LO pump cooler"],
    ["Port ME Stbd turbocharger"],
    ["Stbd ME Port turbocharger"],
    ["651.001 Pump"],
    ["651.002 Pump"],
    ["601.010"],
    ["601.10"],
]


def test_spellings_of_one_unit_match_and_no_others():
    keys = [{NAMING.read(name).key for name in names} for names in UNITS]
    assert [len(each) for each in keys] == [1] * len(UNITS)
    assert len(set().union(*keys)) == len(UNITS)


FORMS = st.sampled_from(["No.{n} {name}", "{name} #{n}", "{name} {n}", "#{n} {name}", "{name} No. {n:02}"])


@given(
    st.sampled_from(["D/G", "SW pump", "Crane", "Kühlpumpe"]),
    FORMS,
    FORMS,
    st.integers(1, 12),
    st.integers(1, 12),
)
def test_a_number_alone_tells_units_of_a_type_apart(name, form, other_form, number, other_number):
    first = form.format(name=name, n=number)
    second = other_form.format(name=name, n=other_number)
    assert NAMING.read(first).type_name == NAMING.read(second).type_name == name
    assert (NAMING.read(first).key == NAMING.read(second).key) == (number == other_number)
    assert NAMING.may_be_one(first, second) == (number == other_number)


@given(st.text(min_size=1, max_size=30).filter(str.strip))
def test_any_name_has_a_key_and_a_type(name):
    assert NAMING.read(name).key and NAMING.read(name).type_name


@pytest.mark.parametrize("name", ["FW Pump", "Control Air Compressor", "Main engine turbocharger"])
def test_a_name_that_only_contains_a_known_one_has_no_known_type(name):
    assert NAMING.component_type(name) is None


def log(*units, vessel="Tern", day="2024-01-01"):
    return "vessel,unit,date,event\n" + "".join(f"{vessel},{unit},{day},failure\n" for unit in units)


def register(dss, *fields):
    return [tuple(unit[field] for field in fields) for unit in dss("units")["units"]]


def test_a_respelt_export_doubles_nothing_and_sisters_share_a_type(dss, write):
    dss("import", write("a.csv", log("Aux engine #1", "Thruster port", "Thruster starboard")))
    assert dss("import", write("b.csv", log("No.1 D/G", vessel="M/V TERN")))["added"] == 0
    dss("import", write("c.csv", log("Generator Engine No.1", vessel="Skua")))
    assert register(dss, "vessel", "type") == [
        ("Skua", "Aux engine"),
        ("Tern", "Aux engine"),
        *[("Tern", "Thruster")] * 2,
    ]


def test_a_doubtful_match_is_asked_and_a_merge_can_be_undone(dss, write):
    dss("import", write("a.csv", log("Main LO pump 1", "Main LO pump 2", "Fire pump", "Emergency fire pump")))
    (doubt,) = dss("import", write("b.csv", log("LO pump 1", "Deck fire pump")))["doubts"]
    assert (doubt["unit"], doubt["other"]) == ("LO pump 1", "Main LO pump 1")
    before = dss("records")["records"]
    assert "different numbers" in dss.refuses("units", "--merge", "LO pump 1=Main LO pump 2")
    assert len(dss("units", "--merge", "LO pump 1=Main LO pump 1")["units"]) == 5
    assert len(dss("records")["records"]) == 5  # the one failure was in both files
    assert dss("units", "--separate", "LO pump 1")["doubts"] == []
    assert dss("records")["records"] == before


def test_a_match_by_name_can_be_undone_and_made_again(dss, write):
    dss("import", write("a.csv", log("FO separator 1")))
    dss("import", write("b.csv", log("FO purifier 1", day="2024-05-05")))
    assert len(dss("units", "--separate", "FO purifier 1")["units"]) == 2
    assert len(dss("units", "--merge", "FO purifier 1=FO separator 1")["units"]) == 1


def test_a_numberless_name_cannot_join_no_1_to_no_2(dss, write):
    dss("import", write("a.csv", log("Fan 1", "Fan 2", "Fan")))
    dss("units", "--merge", "Fan=Fan 1")
    assert "different numbers" in dss.refuses("units", "--merge", "Fan=Fan 2")


def test_daily_use_from_the_counter_else_sisters_else_the_type(dss, write):
    readings = [("2024-01-01", 9000), ("2024-01-11", 9080), ("2024-01-21", 5), ("2024-01-31", 85)]
    rows = "".join(f"Tern,Crane 1,{day},reading,{hours}\n" for day, hours in readings)
    rows += "".join(f"Tern,{unit},2024-01-01,failure,\n" for unit in ("Crane 2", "Main engine", "Whistle"))
    dss("import", write("a.csv", f"vessel,unit,date,event,hours\n{rows}"))
    usual = catalog().get(ComponentType, "main-engine").hours_per_day
    assert register(dss, "hours_per_day", "use_is_assumed") == [
        (8, False),
        (8, True),
        (usual, True),
        (24, True),
    ]


def test_a_fit_and_a_model_follow_a_type_that_an_undo_renames(dss, write):
    def history(vessel, unit):
        return "vessel,unit,hours,event\n" + "".join(f"{vessel},{unit},{n}00,failure\n" for n in (1, 3, 6))

    dss("import", write("a.csv", history("Tern", "Aux engine 1")))
    dss("import", write("b.csv", history("Skua", "D/G 1")))
    dss("fit", "--type", "generator engine", "--model", "exponential", "--accept")
    dss("imports", "--undo", 1)
    model = 'format = 1\nname = "G"\nmission_hours = 10\ntop = "g"\n[components.g]\ntype = "Aux engine"'
    assert "accepted fit 1 " in dss.text("simulate", write("g.toml", model), "--histories", 100)


def test_sister_ships_can_have_systems_of_one_name(services):
    cooling = services.models.open("example:cooling").document
    saved = [services.models.add(cooling | {"vessel": vessel}).reference for vessel in ("Tern", "Skua")]
    assert saved == ["main-engine-cooling", "skua-main-engine-cooling"]
    with pytest.raises(ValueError, match="already saved"):
        services.models.add(cooling | {"vessel": "Skua"})


def test_a_users_own_type_takes_the_place_of_a_built_in_one_of_its_name(dss, write, services):
    mine = 'source = "mine"\nfailure = { model = "exponential", mean = 900 }'
    write("workspace/plugins/mine.toml", f'format = 1\n[component_types."Main engine"]\n{mine}')
    assert not any(plugin["problem"] for plugin in dss("plugins", "list")["plugins"])
    assert services.folder.naming.component_type("M/E").source == "mine"
