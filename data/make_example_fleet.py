"""Writes example-fleet/: three made-up sister ships, in the files that real ones keep."""

import csv
import datetime as dt
import random
from dataclasses import dataclass
from pathlib import Path

from example_jobs import Meter, job_rows

FOLDER = Path(__file__).with_name("example-fleet")
START = dt.date(2023, 12, 1)
END = dt.date(2026, 11, 30)
SHIPS = {"Curlew": 0.8, "Dunlin": 1.0, "Sanderling": 1.9}
"""How much more often than usual each one fails."""

PUMP_FAULTS = ["Mechanical seal leaking, renewed", "Bearing noisy, renewed", "Motor tripped on overload"]
ENGINE_FAULTS = ["Fuel injector leaking", "High exhaust temperature, valve renewed", "Governor hunting"]


@dataclass(frozen=True)
class Kind:
    name: str
    code: str
    units: int
    hours_a_day: float
    shape: float
    scale: float
    overhaul_hours: int
    faults: list[str]

    def unit(self, number: int) -> str:
        return f"{self.name} No.{number}" if self.units > 1 else self.name


KINDS = [
    Kind("Main engine", "601.001", 1, 16, 1.2, 12_000, 16_000, ENGINE_FAULTS),
    Kind("Aux engine", "651.001", 3, 11, 1.8, 7_000, 8_000, ENGINE_FAULTS),
    Kind("Main LO pump", "713.001", 2, 10, 2.2, 16_000, 12_000, PUMP_FAULTS),
    Kind("Main SW cooling pump", "721.001", 3, 13, 2.0, 8_000, 8_000, PUMP_FAULTS),
    Kind("HFO purifier", "702.001", 2, 12, 1.5, 4_500, 8_000, ["Bowl not closing", "High vibration"]),
    Kind("Main air compressor", "731.001", 2, 3.5, 1.5, 2_800, 4_000, ["HP valve broken", "Unloader stuck"]),
    Kind("Steering gear pump", "403.001", 2, 9, 1.0, 30_000, 20_000, ["Oil leak at the shaft seal"]),
]
ROUTINES = [("Inspection", "Monthly", 30, 1.0), ("Greasing and cleaning", "3 months", 91, 1.5)]
"""Title, interval as typed, days, man-hours."""
LEGS = [("Algeciras", 1350, "yes"), ("Genoa", 850, "no"), ("Piraeus", 970, "yes"), ("Rotterdam", 2830, "yes")]
BAD_REPAIR = ("Dunlin", "Main SW cooling pump No.2", [dt.date(2026, 10, 22), dt.date(2026, 11, 6), END])

HEADERS = {
    "history": "Vessel,Work Order,SFI Code,Component,Job Title,Job Class,Date Done,Man Hours,Downtime,Cost",
    "counters": "Vessel,Component,Reading Date,Counter",
    "job-list": "Vessel,Component,Part,Job Code,Job Title,Interval,Last Done,Last Done Hours,Remarks",
    "defects": "Defect No,Vessel,Component,Date Raised,Description,Target Date,Status",
}
DEFECTS = [
    [
        "D-41",
        "Sanderling",
        "No.2 HFO Separator",
        "2026-11-19",
        "Out of service: spindle worn, spares ordered",
    ],
    ["D-42", "Curlew", "#3 D/G", "2026-11-24", "Lub oil weeping at the filter head, still in use"],
]


def sail(
    rng: random.Random, ship: str, kind: Kind, number: int, rows: dict[str, list[list[object]]]
) -> Meter:
    """Adds one unit's three years to the rows, and gives its counter."""
    unit = kind.unit(number)
    counter = rng.uniform(6, 7) * 365 * kind.hours_a_day
    new_on = START - dt.timedelta(counter / kind.hours_a_day)
    readings = {new_on: 0}
    age = rng.uniform(0, kind.overhaul_hours)
    overhauled_on = START - dt.timedelta(age / kind.hours_a_day)
    overhaul_at = kind.overhaul_hours * rng.uniform(0.97, 1.12)
    last_done = {title: START - dt.timedelta(rng.randrange(days)) for title, _, days, _ in ROUTINES}

    def log(title: str, job_class: str, *figures: object) -> None:
        order = f"WO-{len(rows['history']) + 1000}"
        rows["history"].append([ship, order, f"{kind.code}.0{number}", unit, title, job_class, day, *figures])

    for day in (START + dt.timedelta(n) for n in range((END - START).days + 1)):
        run = kind.hours_a_day * rng.uniform(0.6, 1.4)
        chance = SHIPS[ship] * (((age + run) / kind.scale) ** kind.shape - (age / kind.scale) ** kind.shape)
        counter += run
        age += run
        repeats = (ship, unit) == BAD_REPAIR[:2] and day in BAD_REPAIR[2]
        if rng.random() < chance or repeats:
            down = round(rng.lognormvariate(2.0, 0.6), 1)
            title = kind.faults[0] if repeats else rng.choice(kind.faults)
            log(title, "Unplanned", round(1.5 * down, 1), down, 10 * round(rng.lognormvariate(5.0, 0.6)))
        if age > overhaul_at:
            log(f"{kind.overhaul_hours} h overhaul", "Planned", 40, 24, 4000)
            age = 0.0
            overhauled_on = day
            overhaul_at = kind.overhaul_hours * rng.uniform(0.97, 1.12)
        for title, _, days, man_hours in ROUTINES:
            if (day - last_done[title]).days >= days - 2 and rng.random() < 0.25:
                log(title, "Planned", man_hours, "", "")
                last_done[title] = day
        if (day + dt.timedelta(1)).day == 1:
            rows["counters"].append([ship, unit, day, round(counter)])
            readings[day] = round(counter)
    overhauled_at = round(counter - age)
    jobs = [[f"{kind.overhaul_hours} h overhaul", kind.overhaul_hours, overhauled_on, overhauled_at]]
    jobs += [[title, typed, last_done[title], ""] for title, typed, _, _ in ROUTINES]
    rows["job-list"] += [[ship, unit, "", "", *job, ""] for job in jobs]
    return Meter(list(readings), list(readings.values()), kind.overhaul_hours, overhauled_on, overhauled_at)


def schedule(ship: str, first_day: int) -> list[list[object]]:
    moment = dt.datetime(2026, 12, first_day, 6)
    rows: list[list[object]] = [[ship, "Rotterdam", "", f"{moment:%Y-%m-%d %H:%M}", "", "yes"]]
    for port, miles, workshop in LEGS * 6:
        arrival = moment + dt.timedelta(hours=round(miles / 14))
        moment = arrival + dt.timedelta(hours=48)
        rows.append([ship, port, f"{arrival:%Y-%m-%d %H:%M}", f"{moment:%Y-%m-%d %H:%M}", miles, workshop])
    return rows


def write(folder: Path, name: str, headers: str, rows: list[list[object]]) -> None:
    with (folder / f"{name}.csv").open("w", newline="") as file:
        title = [["SYNTHETIC: made-up ships and figures"], ["Date updated:", END]]
        csv.writer(file, lineterminator="\n").writerows([*title, headers.split(","), *rows])


def main(folder: Path = FOLDER) -> None:
    rng = random.Random(3)
    rows: dict[str, list[list[object]]] = {name: [] for name in HEADERS}
    for place, ship in enumerate(SHIPS):
        meters: dict[str, Meter] = {}
        for kind in KINDS:
            for number in range(1, kind.units + 1):
                meters[kind.unit(number)] = sail(rng, ship, kind, number, rows)
        rows["job-list"] += job_rows(ship, meters, END)
        write(
            folder,
            f"schedule-{ship.lower()}",
            "Vessel,Port,ETA,ETD,Distance (nm),Workshop",
            schedule(ship, 2 + 6 * place),
        )
    rows["defects"] = [[*defect, "2026-12-20", "Open"] for defect in DEFECTS]
    for name, headers in HEADERS.items():
        write(folder, name, headers, rows[name])


if __name__ == "__main__":
    main()
