"""Which system each unit is proposed for, and the review of that."""

from itertools import chain

import pytest

from dss.errors import InputError
from dss.model import arranging
from dss.ship import review
from dss.workspace import plugin_kit
from tests.helpers import FLEET, needs_fleet
from tests.ships import ON, numbered, placed, take_aboard

SPELLINGS = {
    "Main engine": ["M/E", "Propulsion Engine (Port)", "M/E MAN B&W 6S60MC-C"],
    "Generators": [
        "#1 D/G",
        "G/E No. 2",
        "No.3 A/E",
        "No.6 D/G Yanmar 6EY18",
        "Diesel Generator 4",
        "Yanmar Aux Engine No.5",
    ],
    "Emergency generator": ["EMCY GEN"],
    "Lubricating oil": ["No.1 Main L.O. Pump", "Stand-by M/E Lub Oil Pump", "M/E LO Cooler"],
    "Sea-water cooling": ["#1 MAIN CSW PUMP", "No.2 Main Cooling Sea Water Pump"],
    "Low-temperature cooling": ["L.T. C.F.W. Pump A", "Central F.W. Cooler 1"],
    "High-temperature cooling": ["M/E Jacket Cooling Water Pump 1", "HT pump 2"],
    "Fuel supply and circulation": ["F.O. Feed Pump 1", "M/E F.O. Booster Pump 2"],
    "Fuel purifiers": ["H.F.O. Separator No.1", "FO Purifer No.2", "No.3 H.F.O. Purifier (Alfa Laval)"],
    "Lubricating-oil purifiers": ["Lube Oil Separator", "M/E L.O. Purifier"],
    "Generator oil purifier": ["G/E L.O. Purifier"],
    "Starting air": ["Starting Air Compressor 1", "No.2 Main Air Compressor"],
    "Steering": ["Steering Gear", "Steering Gear Pump (Stbd)"],
    "Boiler and feed": ["Composite Boiler", "No.1 Boiler Feed Water Pump", "No.2 Feed Pump"],
    "Fire pumps": ["Fire & G.S. Pump"],
    "Emergency fire pump": ["Emergency Fire Pump"],
}
IN_NO_SYSTEM = [
    *("Deck Air Compressor", "Fresh Water Generator", "FW Pump", "AC compressor No.1", "Ballast Pump"),
    *("HFO Transfer Pump", "Oily Water Separator", "Lifeboat Engine"),
    *("Emergency Air Compressor", "Stern Tube LO Pump", "Steering Gear Room Fan"),
]


def test_units_are_placed_however_they_are_spelt_and_no_others_are(dss, write, services):
    take_aboard(dss, write, [*chain(*SPELLINGS.values()), *IN_NO_SYSTEM])
    assert placed(services) == {system: set(units) for system, units in SPELLINGS.items()}
    assert set(services.layouts().of("Gannet").unplaced) == set(IN_NO_SYSTEM)


@needs_fleet
def test_tern_and_fulmar_leave_out_only_what_serves_no_system(dss, services):
    dss("import", FLEET / "history-2026-10.xlsx", FLEET / "job-list-fulmar.xlsx")
    others = {"AC compressor": 2, "Ballast pump": 2, "ER supply fan": 2, "Bow thruster": 1, "FW generator": 1}
    others |= {"HFO transfer pump": 1, "Oily water separator": 1, "Sewage treatment plant": 1}
    assert set(services.layouts().of("Tern").unplaced) == set(numbered(others))
    words = {
        "Main engine": ["main engine"],
        "Generators": ["aux engine", "generator engine"],
        "Emergency generator": ["emergency generator"],
        "Lubricating oil": ["lo pump"],
        "Sea-water cooling": ["sw "],
        "Low-temperature cooling": ["lt ", "central"],
        "High-temperature cooling": ["ht ", "jacket"],
        "Fuel supply and circulation": ["fo supply", "fo circ"],
        "Fuel purifiers": ["fo purifier"],
        "Lubricating-oil purifiers": ["lo purifier"],
        "Starting air": ["air compressor"],
        "Steering": ["steering"],
        "Boiler and feed": ["boiler"],
        "Fire pumps": ["fire"],
        "Emergency fire pump": ["emergency fire"],
        "Generator oil purifier": ["lo purifier"],
    }
    for vessel in ("Tern", "Fulmar"):
        for system, units in placed(services, vessel).items():
            assert all(any(word in unit.lower() for word in words[system]) for unit in units), (system, units)
    assert all(
        "blower" in name.lower() or "tank" in name.lower()
        for name in services.layouts().of("Fulmar").unplaced
    )


def groups(services, system, vessel="Gannet"):
    file = services.models.open(f"proposed:{vessel}/{system}")
    return [(group.size, group.need) for group in review.groups_of(file.document)]


@pytest.mark.parametrize(("count", "generators", "pumps"), [(1, 1, 1), (2, 1, 1), (3, 1, 2), (5, 3, 4)])
def test_how_many_must_run_follows_how_many_there_are(dss, write, services, count, generators, pumps):
    take_aboard(dss, write, numbered({"Aux engine": count, "Main SW cooling pump": count}))
    assert groups(services, "Generators") == [(count, generators)]
    assert groups(services, "Sea-water cooling") == [(count, pumps)]


def test_an_engine_and_its_alternator_are_one_set(dss, write, services):
    take_aboard(dss, write, numbered({"Aux engine": 3, "Alternator": 3}))
    assert groups(services, "Generators") == [(3, 1)]


def test_a_change_reaches_a_sister_with_her_own_units(dss, write, services):
    take_aboard(dss, write, numbered({"Aux engine": 3, "ME LO pump": 2}))
    take_aboard(dss, write, ["#1 D/G", "#2 D/G", "#3 D/G", *numbered({"ME LO pump": 2})], "Shag")
    assert services.ship_review().sisters_of("Gannet") == ["Shag"]
    services.ship_review().change(
        "proposed:Gannet/Generators", lambda model: arranging.set_need(model, "generators", 2)
    )
    assert groups(services, "Generators", "Shag") == [(3, 1)]
    services.ship_review().apply_to("Gannet", "Shag")
    assert groups(services, "Generators", "Shag") == [(3, 2)]
    assert placed(services, "Shag")["Generators"] == {"#1 D/G", "#2 D/G", "#3 D/G"}
    assert not any(file.is_proposed for file in services.layouts().of("Shag").systems)


def test_a_unit_that_was_missed_is_placed_by_hand(dss, write, services):
    take_aboard(dss, write, ["ME LO pump No.1", "Old Faithful"])
    services.ship_review().place("proposed:Gannet/Lubricating oil", "LO pumps", "Old Faithful")
    assert placed(services) == {"Lubricating oil": {"ME LO pump No.1", "Old Faithful"}}
    assert services.layouts().of("Gannet").unplaced == []


def test_twin_engines_each_have_their_own_pumps(dss, write, services):
    pumps = [f"ME {kind}LO Pump {side}" for side in ("Port", "Stbd") for kind in ("", "Standby ")]
    take_aboard(
        dss, write, ["Main Engine Port", "Main Engine Stbd", "HT FW Pump Port", "HT FW Pump Stbd", *pumps]
    )
    assert list(placed(services)) == ["Main engine"]
    out = ["Main Engine Port", *pumps[:2]]
    ship = dss("ship", "Gannet", *ON, *chain(*(("--out", unit) for unit in out)))
    assert ship["functions"][0]["risk"]["value"] < 0.4
    assert {each["unit"] for each in ship["single_points"]} == {"Main Engine Stbd", "HT FW Pump Stbd"}


def test_a_missed_engine_joins_its_alternator_or_starts_its_system(dss, write, services):
    take_aboard(dss, write, ["No.1 Alternator", "No.2 Alternator", "No.2 Thumper", "Big Bertha"])
    services.ship_review().place("proposed:Gannet/Generators", "generators", "No.2 Thumper")
    services.ship_review().start_system("Gannet", "Main engine", "main engines", "Big Bertha")
    assert groups(services, "Generators") == [(2, 1)]
    assert dss("ship", "Gannet", *ON)["single_points"][0]["unit"] == "Big Bertha"


def test_a_sister_keeps_her_own_change(dss, write, services):
    for vessel in ("Gannet", "Shag"):
        take_aboard(dss, write, numbered({"Aux engine": 3}), vessel)
    editor = services.ship_review()
    editor.change("proposed:Shag/Generators", lambda model: model.update(holds_hours=2))
    editor.change("proposed:Gannet/Generators", lambda model: arranging.set_need(model, "generators", 2))
    assert editor.apply_to("Gannet", "Shag").replaced == []
    assert groups(services, "Generators", "Shag") == [(3, 2)]
    assert services.models.open("proposed:Shag/Generators").model.holds_hours == 2


def test_a_model_or_plugin_that_cannot_be_read_is_named(dss, write):
    take_aboard(dss, write, ["Main engine"])
    write("workspace/models/typo.toml", "format = 1\nname = 'x'\nholds_hour = 1")
    write("workspace/plugins/pitch.toml", TEMPLATE.replace("propulsion", "propulsoin"))
    notes = " ".join(dss("ship", "Gannet", *ON)["notes"])
    assert "holds_hour" in notes and "propulsoin" in notes


TEMPLATE = """format = 1
[system_templates."Pitch control"]
serves = ["propulsion"]
groups."pitch pumps" = { takes = ["CPP pump"], need = 2 }
"""


def test_a_superintendents_own_template_is_proposed(dss, write, services):
    plugin_kit.add_toml_plugin(services.folder, "pitch.toml", TEMPLATE.encode())
    take_aboard(dss, write, numbered({"CPP pump": 3}))
    assert groups(services, "Pitch control") == [(3, 2)]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"propulsion"', '"cargo"', "no function 'cargo'"),
        ("need = 2", "need = 0", "need"),
        ("need = 2", "nead = 2", "nead"),
        ("need = 2", "common_cause = 5", "common_cause"),
        ('["CPP pump"]', "[]", "takes"),
    ],
)
def test_a_wrong_template_is_refused_by_its_key(services, old, new, said):
    with pytest.raises(InputError, match=said):
        plugin_kit.add_toml_plugin(services.folder, "pitch.toml", TEMPLATE.replace(old, new).encode())
