"""Prints the figures of docs/performance.md: `make bench`, or `make bench ONLY="peers logs"`."""

import sys

from dss.cli import collect_garbage_seldom
from tests.benchmarks import engine, estimates, product, real_fleet, ships

PARTS = {
    "peers": engine.peers,
    "scaling": engine.scaling,
    "cases": engine.cases,
    "commands": product.commands,
    "logs": product.logs,
    "real-fleet": real_fleet.real_fleet,
    "real-speed": real_fleet.speed,
    "refit": estimates.refit,
    "calibration": estimates.calibration,
    "parts": estimates.parts,
    "inspection-advice": estimates.inspection_advice,
    "fleet": product.fleet,
    "ship": ships.ship,
    "week": ships.week,
    "year": ships.year,
    "first-answers": ships.first_answers,
    "dashboard": product.dashboard,
    "long-views": product.long_views,
}

if __name__ == "__main__":
    collect_garbage_seldom()  # as the commands and the dashboard do
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}", flush=True)
        for line in PARTS[name]():
            print(f"  {line}", flush=True)
