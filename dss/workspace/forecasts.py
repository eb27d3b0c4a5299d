"""The forecast of a workspace's fleet, and its check against the past."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from dss.analyses import backtest
from dss.analyses.backtest import Check
from dss.analyses.estimates import Estimates
from dss.analyses.forecast import DEFAULT_HOURS, Forecast, forecast
from dss.analyses.reliability import Basis, Simulation
from dss.engine.running import Run
from dss.workspace.folder import Folder
from dss.workspace.snapshot import Snapshot

T = TypeVar("T")
WIDENED = (
    "On this fleet's own past, what happened fell outside the forecast's ranges too often. "
    "The ranges are therefore widened, far enough to have held."
)


class Forecasts:
    """Works out forecasts when they are first asked for, and keeps them until the log changes."""

    def __init__(self, folder: Folder, known: Snapshot) -> None:
        self._folder = folder
        self._known = known

    def estimates(self, day: dt.date) -> Estimates:
        """From what had been recorded by a day."""
        return self._known.logs.estimates_on(day)

    def _cut_off(self, day: dt.date) -> dt.date | None:
        """None for all days from the last record on, since they give the same answers."""
        logs = self._known.logs
        last = self._folder.kept("last record", logs.revision, lambda: logs.equipment.fleet.last_recorded)
        return None if day >= last else day

    def _kept(self, name: str, day: dt.date, inputs: object, work: Callable[[], T]) -> T:
        cut_off = self._cut_off(day)
        shelf = f"{name} on an earlier day" if cut_off else name
        return self._folder.kept(shelf, (self._known.logs.revision, cut_off, inputs), work)

    def check(self, day: dt.date, run: Run) -> Check:
        """How the forecast would have done on the log's own past."""

        def work() -> Check:
            return backtest.check(
                self.estimates(day).equipment.fleet,
                self._known.catalog,
                lambda share: run.progress(share, "Checking the forecast against the past"),
            )

        return self._kept("check", day, None, work)

    def forecast(self, day: dt.date, run: Run, hours: float = DEFAULT_HOURS) -> Forecast:
        """With its ranges widened, if they did not hold in the past."""
        found = self._kept("forecast", day, hours, lambda: forecast(self.estimates(day), day, hours))
        widening = self.check(day, run).widening
        if widening:
            found = replace(found.widened(widening), warnings=[WIDENED, *found.warnings])
        return replace(found, on=day)

    def widening(self, run: Run) -> float:
        """What the whole log's past calls for."""
        return self.check(dt.date.max, run).widening

    def checked(self, result: Simulation, run: Run) -> Simulation:
        """Widens a risk that rests on the estimate, as the forecast is widened."""
        if result.risk_basis != Basis.ESTIMATE:
            return result
        widening = self.widening(run)
        if not widening:
            return result
        return replace(result, risk=result.risk.widened(widening, most=1), notes=[*result.notes, WIDENED])
