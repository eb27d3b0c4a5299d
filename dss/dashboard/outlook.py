"""The forecast, as the Fleet, Ship and Equipment pages show it."""

import streamlit as st

from dss.analyses.forecast import Forecast
from dss.analyses.part_states import parts_of_unit
from dss.answer import Answer
from dss.dashboard import parts
from dss.dashboard.findings import without_vessel
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables
from dss.engine.running import Run
from dss.presentation import forecast as shown
from dss.presentation.parts import part_rows
from dss.ship.unit_record import UnitRecord

_MOST_UNITS = 8


def _forecast(vessel: str | None) -> Forecast:
    here = services()
    return parts.computed("forecast", lambda run: here.forecast(run, vessel))


def _lead(answer: Answer, title: str) -> None:
    st.markdown(f"**{title}.** {markdown(' '.join([answer.finding, *answer.details]))}")
    parts.warnings(answer.warnings)


def ahead(vessel: str | None = None) -> None:
    """The forecast of the fleet, or of one vessel."""
    forecast = _forecast(vessel)
    check = services().forecast_check(Run(), vessel)
    if not forecast.vessels:
        return
    answer = shown.forecast(forecast, check, _MOST_UNITS)
    _lead(answer, "Forecast")
    tables({title: rows if vessel is None else without_vessel(rows) for title, rows in answer.tables.items()})
    parts.chart(shown.check_chart(check.periods), "check")
    checked = shown.check(check)
    with st.expander("How the forecast is made and checked"):
        for text in [*answer.method, *checked.method, *checked.details]:
            st.caption(markdown(text))
        tables(checked.tables)


def of_unit(unit: UnitRecord) -> None:
    forecast = _forecast(unit.vessel)
    own = next((each for each in forecast.units if each.unit == unit.name), None)
    estimate = services().snapshot().logs.known_on(services().today).estimates.of_type(unit.type)
    if own and estimate:
        answer = shown.of_unit(own, estimate.summary(unit.vessel), forecast)
        _lead(answer, "Outlook")
        parts.support(answer, "outlook")


def parts_of(unit: UnitRecord) -> None:
    """A unit's parts, with their ages and chances."""
    here = services()
    estimates = here.snapshot().logs.known_on(here.day_of(unit.vessel)).estimates
    known = estimates.equipment.fleet.units.get(unit.key)
    widening = here.forecast_check(Run(), unit.vessel).widening
    rows = part_rows(parts_of_unit(known, estimates, widening)) if known else []
    tables({"Parts": [{key: row[key] for key in row if key not in ("Vessel", "Unit")} for row in rows]})
