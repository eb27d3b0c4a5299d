"""Synthetic ships, made from the names of their units."""

import datetime as dt

import numpy as np

from tests import sheets

ON = ("--on", sheets.TODAY.isoformat())

MOTOR_SHIP = {
    "Main engine": 1,
    "Aux engine": 3,
    "Emergency generator": 1,
    "ME LO pump": 2,
    "ME LO cooler": 1,
    "Main SW cooling pump": 3,
    "LT FW cooling pump": 2,
    "Central cooler": 2,
    "HT FW cooling pump": 2,
    "Jacket water cooler": 1,
    "FO supply pump": 2,
    "FO circulating pump": 2,
    "HFO purifier": 2,
    "LO purifier": 2,
    "Main air compressor": 2,
    "Steering gear": 1,
    "Steering gear pump": 2,
    "Aux boiler": 1,
    "Boiler feed pump": 2,
    "Fire pump": 2,
    "Emergency fire pump": 1,
}


def numbered(counts):
    return [
        kind if count == 1 else f"{kind} No.{number}"
        for kind, count in counts.items()
        for number in range(1, count + 1)
    ]


def job_list(units, vessel="Gannet", jobs=None):
    """A workbook with a sheet for each unit. `jobs` has the rows of some units, by name."""
    usual = [sheets.job("Check condition", "Annual", sheets.ago(20))]
    return sheets.workbook(
        {
            f"M{number}": sheets.machine(name, 20_000, (jobs or {}).get(name, usual), vessel)
            for number, name in enumerate(units)
        }
    )


def take_aboard(dss, write, units, vessel="Gannet", jobs=None):
    dss("import", write(f"{vessel}.xlsx", job_list(units, vessel, jobs)))


def placed(services, vessel="Gannet"):
    """Each system's name -> its units."""
    return {
        file.model.name: {component.unit for component in file.model.components.values()}
        for file in services.layouts().of(vessel).systems
    }


def history(vessel="Gannet", currency="", factor=1, years=5):
    """A synthetic log as CSV. Her two lubricating oil pumps wear, and her main engine fails at random."""
    rng = np.random.default_rng(4)
    rows = ["vessel,unit,date,event,hours,man_hours,cost"]

    def add(unit, hours, event, man_hours, cost):
        date = sheets.TODAY - dt.timedelta(365 * years - round(hours / 16))
        rows.append(f"{vessel},{unit},{date},{event},{hours:.0f},{man_hours},{currency} {cost * factor}")

    for unit, shape, scale in (
        ("Main engine", 1, 3000),
        ("ME LO pump No.1", 4, 5000),
        ("ME LO pump No.2", 4, 5000),
    ):
        for start in range(0, 16 * 365 * years - 6000, 6000):
            add(unit, start, "overhaul", 10, 1000)
            age = scale * rng.weibull(shape)
            while age < 6000:
                add(unit, start + age, "failure", 8, 9000)
                age += scale * rng.weibull(shape)
    return "\n".join(rows)
