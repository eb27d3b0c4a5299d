"""How good the estimate is on known truths, and what it costs."""

import itertools

import numpy as np

from dss.analyses import backtest
from dss.analyses.estimates import Estimates
from dss.engine.running import Run
from dss.reading.options import ReadOptions
from dss.workspace.imports import uploads_of
from dss.workspace.services import Services
from tests import part_truths, truths
from tests.benchmarks.measure import best_seconds, new_folder
from tests.helpers import FLEET, catalog
from tests.inspection_truths import record_of_advice

LOGS = 300


def calibration():
    for name, truth in truths.TRUTHS.items():
        found = truths.calibration(truth, LOGS, seed=2)
        yield f"{name}: held {found.held:.1%}, far too low {found.far_too_low:.1%}, width {found.width:.1f}"


def parts():
    for filing in part_truths.FILINGS:
        found = part_truths.record_of(filing, 25, new_folder, seed=10 + part_truths.FILINGS.index(filing))
        ranges = f"held {np.mean(found.held):.0%} of {len(found.held)}, width {np.median(found.widths):.1f}"
        gains = f"mean {np.mean(found.gains):.0%}, least {min(found.gains):.0%} of {len(found.gains)}"
        yield f"filed by {filing}: {ranges}; share of the best saving: {gains}"


def inspection_advice():
    found = record_of_advice(1000, seed=7)
    yield f"{found.changes} changes advised: {found.paid:.0%} pay, and {found.said_to_pay:.0%} were said to"
    yield f"ranges held {found.ranges_held:.0%}; true over claimed savings {found.true_over_claimed:.2f}"


def _refit_seconds(equipment):
    def estimate_every_type():
        estimates = Estimates(equipment, catalog())
        return [estimates.of_type(unit.type) for unit in equipment.units()]

    return best_seconds(estimate_every_type, repeats=3)[0]


def _risk_seconds(services):
    units = [unit for unit in services.equipment().units("Tern") if unit.type == "Aux engine"]
    file = services.models.add(services.snapshot().logs.proposer.system_of_type("Power", units, 2))
    services.studies.simulate(file, Run())
    hours = itertools.count(721)
    return best_seconds(
        lambda: services.studies.simulate(file.changed({"mission_hours": next(hours)}), Run())
    )[0]


def refit():
    if FLEET.is_dir():
        services = Services(new_folder())
        services.importer.run(uploads_of(sorted(FLEET.glob("history-*.xlsx"))), ReadOptions())
        equipment = services.equipment()
        types = len({unit.type for unit in equipment.units()})
        yield f"the shared fleet's {types} types: {_refit_seconds(equipment):.1f} s"
        seconds, *_ = best_seconds(lambda: backtest.check(equipment.fleet, catalog()), repeats=1)
        yield f"its check against the past: {seconds:.1f} s"
        yield f"a risk with its range, for Tern's three generators: {_risk_seconds(services):.2f} s"
    rng = np.random.default_rng(1)
    for ships, types in ((4, 10), (16, 10), (64, 10), (4, 40), (4, 160)):
        events = []
        for number in range(types):
            truth = truths.TRUTHS["Constant rate"]
            events += truths.fleet_log(truth, rng, ships, failures=None, kind=f"Kind{number}x")[0]
        yield f"{ships} ships, {types} types: {_refit_seconds(truths.estimates_of(events).equipment):.2f} s"
