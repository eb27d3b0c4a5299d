"""The forecast of a workspace's fleet, and its check against the past."""

import datetime as dt
from dataclasses import replace

from dss.analyses import backtest
from dss.analyses.backtest import Check
from dss.analyses.estimates import Estimates
from dss.analyses.forecast import DEFAULT_HOURS, Forecast, forecast
from dss.analyses.reliability import Basis, Simulation
from dss.engine.running import Run
from dss.workspace.folder import Folder, fingerprint
from dss.workspace.knowledge import Knowledge

WIDENED = (
    "On this fleet's own past, what happened fell outside the forecast's ranges too often. "
    "The ranges are therefore widened, far enough to have held."
)


class Forecasts:
    def __init__(self, folder: Folder, known: Knowledge) -> None:
        self._folder = folder
        self._known = known

    def estimates(self, day: dt.date) -> Estimates:
        """From what had been recorded by a day."""
        return self._known.logs.estimates_on(day)

    def _inputs(self, day: dt.date) -> tuple[int, dt.date | None]:
        """All days from the last record on give the same answers."""
        logs = self._known.logs
        return logs.revision, None if logs.estimates_on(day) is logs.estimates else day

    def check(self, day: dt.date, run: Run) -> Check:
        """It takes seconds, so the latest is kept in the store."""
        store = self._folder.store
        inputs = ("check", backtest.METHOD, *self._inputs(day))
        key = fingerprint(inputs, self._folder.versions)

        def work() -> Check:
            stored = store.documents("check").get(key)
            if stored:
                return Check.from_json(stored)
            found = backtest.check(
                self.estimates(day).equipment.fleet,
                self._known.catalog,
                lambda share: run.progress(share, "Checking the forecast against the past"),
            )
            if found.periods and self.estimates(day) is self._known.logs.estimates:
                store.keep_results("check", {key: found.as_json()})
            return found

        return self._folder.remembered(inputs, work)

    def forecast(self, day: dt.date, run: Run, hours: float = DEFAULT_HOURS) -> Forecast:
        """With its ranges widened, if they did not hold in the past."""
        inputs = ("forecast", *self._inputs(day), hours)
        found = self._folder.remembered(inputs, lambda: forecast(self.estimates(day), day, hours))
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
