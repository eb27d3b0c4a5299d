"""Which parts a title names and renews."""

import pytest

from dss.ship.part_names import PartNames
from tests.ship.test_severity import NAMING

NAMES = PartNames.of("Main engine", NAMING)
WHOLE_SET = [None]


@pytest.mark.parametrize(
    ("title", "positions"),
    [
        ("Fuel valve No.3 renewed", [3]),
        ("F.O. valve #5 renewed", [5]),
        ("Fuel valves No.1-6 renewed", [1, 2, 3, 4, 5, 6]),
        ("Fuel valves cyl 1,2,3 renewed", [1, 2, 3]),
        ("Fuel valves No.1 and No.4 overhauled", [1, 4]),
        ("Fuel valve No.2 overhauled at 8,000 h", [2]),
        ("Renewed 6 fuel valves", WHOLE_SET),
        ("No.3 cyl fuel valve failed, all fuel valves renewed", WHOLE_SET),
        ("Renewed 2 fuel valves", []),
        ("Fuel valve No.3 renewal postponed, no spares", []),
        ("Fuel valve No.3 not renewed", []),
        ("Spare fuel valve overhauled in workshop", []),
        ("Overhauled spare fuel valve", []),
        ("Fuel valve No.4 to be overhauled next port", []),
        ("Fuel valve cooling pipe renewed", []),
        ("Fuel valve No.3 O-ring renewed", []),
    ],
)
def test_what_a_title_renews(title, positions):
    renewed = [each for each in NAMES.renewed("", title) if each.key == NAMES.key_of("Fuel valve")]
    assert [each.position for each in renewed] == positions


@pytest.mark.parametrize(
    ("cell", "title", "expected"),
    [
        ("", "No.3 unit exh v/v burnt", ("Exhaust valve", 3)),
        ("", "T/C surging", ("Turbocharger", None)),
        ("", "No.4 unit overhauled", ("Cylinder", 4)),
        ("", "HP pipe unit 1 burst", None),
        ("", "Turbocharger tachometer replaced", None),
        ("", "Thermometer on exhaust valve No.2 broken", None),
        ("Filter air cylinder", "Disassemble", ("Filter air cylinder", None)),
        ("High-pressure pipes Cyl #2", "Overhaul", ("High-pressure pipes", 2)),
        ("Piston No.1", "Piston ring renewal", ("Piston ring", 1)),
    ],
)
def test_what_a_job_names(cell, title, expected):
    named = NAMES.named(cell, title)
    assert (named and (named.spelling, named.position)) == expected
