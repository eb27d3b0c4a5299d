"""Writes synthetic-fleet-log.csv: five made-up years of three ships, messy in the ordinary ways."""

import datetime as dt
import math
import random
from collections.abc import Iterator
from pathlib import Path

START, DAYS = dt.date(2021, 12, 1), 1825
VESSELS = ("Example ferry", "Example tanker", "Example liner")

PUMP = {"shape": 1.8, "scale": 2600.0}
PUMP_REPAIR = {"mu": 2.0, "sigma": 0.5}
PUMP_OVERHAUL_HOURS = 4000
COMPRESSOR_TREND = {"shape": 2.0, "scale": 3000.0}
COOLER_MEAN = 120_000.0
PURIFIER = {"defect_rate": 0.002, "shape": 1.6, "scale": 350.0}
PURIFIER_INSPECTION_HOURS = 250

WORDS = {
    "installed": ["Installed"],
    "failure": ["Breakdown", "BREAKDOWN", "Corrective", "unplanned repair", "PM01"],
    "overhaul": ["Overhaul", "Renewed", "overhauled"],
    "inspection": ["Inspection", "inspection "],
    "defect": ["Defect found"],
    "reading": ["Counter reading"],
}

Job = tuple[float, str, float | None]  # running hours, event, how long it took


def pump(rng: random.Random, end: float) -> Iterator[Job]:
    hours = 0.0
    while True:
        life = rng.weibullvariate(PUMP["scale"], PUMP["shape"])
        if (hours := hours + min(life, PUMP_OVERHAUL_HOURS)) > end:
            return
        if life < PUMP_OVERHAUL_HOURS:
            yield hours, "failure", rng.lognormvariate(PUMP_REPAIR["mu"], PUMP_REPAIR["sigma"])
        else:
            yield hours, "overhaul", 6.0


def compressor(rng: random.Random, end: float) -> Iterator[Job]:
    hazard = rng.expovariate(1)
    while (hours := COMPRESSOR_TREND["scale"] * hazard ** (1 / COMPRESSOR_TREND["shape"])) < end:
        yield hours, "failure", rng.uniform(3, 9)
        hazard += rng.expovariate(1)


def cooler(rng: random.Random, end: float) -> Iterator[Job]:
    hours = 0.0
    while (hours := hours + rng.expovariate(1 / COOLER_MEAN)) < end:
        yield hours, "failure", None


def purifier(rng: random.Random, end: float) -> Iterator[Job]:
    step, arises = PURIFIER_INSPECTION_HOURS, 0.0
    yield from ((hours, "inspection", 1.0) for hours in range(step, int(end), step))
    while (arises := arises + rng.expovariate(PURIFIER["defect_rate"])) < end:
        breaks = arises + rng.weibullvariate(PURIFIER["scale"], PURIFIER["shape"])
        found = math.ceil(arises / step) * step
        if min(breaks, found) < end:
            yield (breaks, "failure", rng.uniform(24, 48)) if breaks < found else (found, "defect", None)


UNITS = [  # name, type, SFI code, running hours a day, its history
    *((f"SW pump {n}", "Centrifugal pump", f"721.0{n}0", 14, pump) for n in (1, 2, 3)),
    ("Start air compressor", "Air compressor", "731.010", 7, compressor),
    ("Central cooler", "Plate cooler", "722.030", 20, cooler),
    *((f"FO purifier {n}", "Fuel purifier", f"702.0{n}0", 9, purifier) for n in (1, 2)),
]


def european(number: float, decimals: int) -> str:
    return f"{number:,.{decimals}f}".translate(str.maketrans(",.", ".,"))


def log_text(seed: int = 1) -> str:
    rng, rows = random.Random(seed), list[str]()
    for vessel in VESSELS:
        for unit, kind, code, per_day, history in UNITS:
            end = per_day * DAYS
            for hours, event, took in [(0, "installed", None), *history(rng, end), (end, "reading", None)]:
                date = START + dt.timedelta(days=hours // per_day)
                name = rng.choices([unit, unit.upper(), f" {unit} "], [20, 1, 1])[0]
                job = [
                    rng.choice(WORDS[event]),
                    european(hours, 0),
                    european(took, 1) if took else rng.choice(["N/A", "-", ""]),
                ]
                rows.append(
                    ";".join([vessel, name, kind, code, f"WO-{len(rows) + 1001}", f"{date:%d/%m/%Y}", *job])
                )
    rows += rng.sample(rows, 6)  # exported twice
    rows.append(f"{VESSELS[0]};SW pump 1;Centrifugal pump;721.010;WO-9001;0/1/00;Overhaul;N/A;")  # never done
    rng.shuffle(rows)
    rows.insert(len(rows) // 2, ";;;;;;;;")
    headers = (
        "Vessel;Component;Equipment Type;SFI Code;WO No;Completion Date;Job Type;Running Hours (h);Repair "
        "time (h)"
    )
    lines = [
        "SYNTHETIC job history: made-up ships and figures",
        "",
        headers,
        *rows,
        f"Total;{len(rows) - 1} jobs",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("synthetic-fleet-log.csv").write_bytes(log_text().encode("utf-8-sig"))
