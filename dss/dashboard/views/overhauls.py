"""What to overhaul, when, and in which port."""

import datetime as dt
from collections.abc import Callable
from typing import Any

import streamlit as st

from dss.answer import Rows
from dss.dashboard import forms, parts
from dss.dashboard.navigation import no_system_yet
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.views import ship_advice
from dss.descriptions import CostModel
from dss.errors import at
from dss.files import file_stem
from dss.model.schema import Costs, Model, Risk
from dss.presentation import exports, planning
from dss.reading.options import ReadOptions
from dss.reading.routes import read_route_table
from dss.workspace.models import ModelFile

_LEGS = {"to": "string", "miles": "float", "knots": "float", "port_hours": "float"}
_DATES = {"arrival": "datetime64[us]", "departure": "datetime64[us]"}
_HEADERS = {
    "to": "To",
    "miles": "Distance, nm",
    "knots": "Speed, kn",
    "port_hours": "In port, h",
    "arrival": "Arrival",
    "departure": "Departure",
}


def _downloads(model: Model, work: Callable[[], Rows]) -> None:
    title = model.name
    with st.container(horizontal=True):
        parts.download_table("Work list for Excel", f"{file_stem(title)}-work.xlsx", work, "Work list")
        parts.download(
            "Work list for a calendar",
            f"{file_stem(title)}-work.ics",
            lambda: exports.calendar(model.vessel or title, exports.entries_of(title, work())),
        )


def _parts_due(file: ModelFile) -> None:
    lead = st.container()
    with st.expander("Try other limits"):
        form = forms.asked_of(file.model.risk, file.digest, *Risk.model_fields)
    tried = file.changed({"risk": form.values | {"risk_limit": form.entered["risk_limit"]}})
    result = services().studies.risk(tried)
    _downloads(file.model, lambda: planning.risk_work(result))
    parts.show(planning.risk(result), "risk", lead)


def _least_cost(file: ModelFile) -> None:
    lead = st.container()
    model = file.model
    with st.container(horizontal=True, vertical_alignment="bottom"):
        unit = st.selectbox("Unit", list(model.overhauls), width=300)
        with st.container(width=300):
            every = services().folder.catalog.every(CostModel)
            choices = {"add": [each.name for each in every if each.analysis == "voyage" and not each.default]}
            form = forms.Form(Costs, {"add": model.costs.add}, file.digest, choices).ask("add", columns=1)
        sweeps = st.toggle("Also try other speeds and leg lengths")
    with st.expander("Try other prices"):
        prices = forms.prices(model.costs.prices, file.digest, ["voyage"])
    tried = file.changed({"costs": form.entered | {"prices": prices}})
    alone = tried.changed({"overhauls": None}).changed(
        {"overhauls": {unit: file.document["overhauls"][unit]}}
    )
    studies = services().studies
    result = parts.computed("plan", lambda run: studies.plan(alone, sweeps=run if sweeps else None))
    _downloads(model, lambda: planning.overhaul_work(studies.plan(tried)))
    parts.show(planning.overhauls(result), "plan", lead)


def _day(label: str, moment: dt.datetime | None, key: str) -> Any:
    day = st.date_input(
        label, moment and moment.date(), dt.date(1990, 1, 1), dt.date(2100, 1, 1), key=f"{key} {label}"
    )
    return moment if moment and day == moment.date() else day


def _route(file: ModelFile) -> None:
    vessel = file.model.vessel or file.model.name
    route = services().snapshot().route_for(file.model)
    st.subheader(markdown(f"The route of {vessel}, which all its systems share."), anchor=False)
    key = f"{vessel} {route}"
    with st.expander("Fill it from a spreadsheet"):
        label = (
            "Columns: port, miles, knots, port hours, workshop; "
            "for a dated schedule also arrival and departure"
        )
        upload = st.file_uploader(label, key=f"{key} upload")
        order = st.radio(
            "If a date reads 01/02/2025, it is", ["day-first", "month-first"], None, horizontal=True
        )
        decimal = st.radio(
            "If a number reads 1.250, the decimal mark is", ["point", "comma"], None, horizontal=True
        )
    given: dict[str, Any] = route.model_dump() if route else {"legs": [], "repeat": True}
    if upload:
        with at(upload.name):
            options = ReadOptions(date_order=order, decimal=decimal)
            given |= read_route_table(upload.getvalue(), services().folder.vocabulary, options)
        key = f"{vessel} {given}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        entered = {
            "departure": _day("First departure", given.get("departure"), key),
            "docking": _day("Next docking", given.get("docking"), key),
        }
        entered["docking_hours"] = forms.number(
            "Or hours to docking", given.get("docking_hours"), f"{key} docking hours"
        )
        entered["knots"] = forms.number("Usual speed, kn", given.get("knots"), f"{key} knots")
        entered["repeat"] = st.checkbox("A repeating rotation", given["repeat"], key=f"{key} repeat")
    caption = "One row for each leg. A rotation ends in the port that it starts from, and takes no dates."
    entered["legs"] = forms.rows(caption, given["legs"], _LEGS | _DATES, f"{key} legs", **_HEADERS)
    ports = list(dict.fromkeys(leg["to"] for leg in entered["legs"] if leg.get("to")))
    ticked = [
        port for port in ports if any(leg["to"] == port and leg.get("workshop") for leg in given["legs"])
    ]
    workshops = st.multiselect("Ports with a workshop, for all ships", ports, ticked, key=f"{key} {ports}")
    entered["legs"] = [leg | {"workshop": leg.get("to") in workshops} for leg in entered["legs"]]
    if st.button("Save route", type="primary"):
        services().models.save_route(vessel, entered)
        services().settings.workshops(
            {port: port in workshops for port in ports if (port in workshops) != (port in ticked)}
        )
        parts.announce(f"The route of {vessel} is saved.")


def show() -> None:
    choices = st.container(horizontal=True)
    with choices:
        file = parts.chosen_model(
            lambda model: (
                model.parts or model.overhauls or services().snapshot().logs.proposer.units_of(model)
            )
        )
    if not file:
        no_system_yet("None of your systems has parts, or a duty and spare pair, to plan for.")
        return
    if not (file.model.parts or file.model.overhauls):
        ship_advice.for_system(file, "overhauls")
        return
    views = {"Parts due": _parts_due} if file.model.parts else {}
    views |= ({"Least cost": _least_cost} if file.model.overhauls else {}) | {"Route": _route}
    with choices:
        view = parts.chosen("View", "plan", list(views), tabs=True)
    st.caption(markdown(f"{file.model.description} {parts.OWN_CASE}"))
    parts.announcement()
    views[view](file)
