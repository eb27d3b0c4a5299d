"""The steps of the Build page, one for each part of a model."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dss.dashboard import forms
from dss.dashboard.draft import Draft
from dss.dashboard.labels import WORDS
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.descriptions import QUANTITIES, ProcessModel
from dss.model import schema
from dss.model.editing import KINDS


def _asking(draft: Draft, table: type[schema.Table], *names: str) -> Callable[[Any, str], Any]:
    return lambda given, key: draft.form(table, given, key).ask(*names).values


def _with_its_units_type(draft: Draft, values: dict[str, Any]) -> dict[str, Any]:
    logged = (
        services().snapshot().logs.age_of(draft.at("vessel") or "", values["unit"], "")
        if "unit" in values
        else None
    )
    if not logged:
        return values
    age = (
        "not known" if logged.since_overhaul is None else f"{logged.since_overhaul:,.0f} h since its overhaul"
    )
    st.caption(markdown(f"In the register it is of the type {logged.type}, and its age is {age}."))
    return values if "failure" in values else {"type": logged.type} | values


def components(draft: Draft) -> None:
    def fill(given: Any, key: str) -> Any:
        form = draft.form(schema.Component, given, key).ask(
            "unit", "type", "count", "age_hours", "failure", "repair"
        )
        if draft.file.model.is_dynamic:
            form.ask("behaviour", "inputs", "need", "power", "command", "start")
        with st.expander("Tests, waits, spares, people and policies"):
            form.ask(
                "test_every_hours",
                "out_until_hours",
                "wait",
                "startup",
                "spare",
                "demand_failure",
                "repairable",
                "people",
                "rank",
                "priority",
                "policy",
                "renewal_hours",
            )
        return _with_its_units_type(draft, form.values)

    draft.entries(["components"], "component", fill)


def groups(draft: Draft) -> None:
    def fill(given: Any, key: str) -> Any:
        form = draft.form(schema.Block, given, key)
        left, right = st.columns(2)
        old = next((kind for kind in KINDS if kind in given), KINDS[0])
        kind = left.selectbox(
            "Arrangement", KINDS, KINDS.index(old), WORDS.__getitem__, key=f"{form.key} kind"
        )
        options = list(dict.fromkeys([*given.get(old, []), *form.choices["top"]]))
        members = right.multiselect(
            "Members, in order of duty", options, given.get(old, []), key=f"{form.key} members"
        )
        asked = ["count"] if kind == "series" else ["need", "count"]
        if kind == "standby":
            asked.append("standby_ageing")
        return {kind: members} | {
            name: value for name, value in form.ask(*asked).values.items() if name in asked
        }

    draft.entries(["blocks"], "group", fill)


def operation(draft: Draft) -> None:
    draft.ask(schema.Model, [], "description", columns=1)
    draft.ask(schema.Model, [], "top", "ages_while_down", columns=2)
    draft.ask(schema.Model, [], "follows_log", "at_daily_use", columns=2)
    draft.ask(schema.Model, [], "serves", "holds_hours", columns=3)
    draft.ask(schema.Repair, ["repair"], "repairers", "restart", "policy", columns=3)
    st.divider()
    draft.entries(["spares"], "spare part", _asking(draft, schema.Spare, "on_board", "resupply_hours"))
    st.divider()
    draft.entries(["common_causes"], "common cause", _asking(draft, schema.CommonCause, "members", "beta"))
    st.divider()
    draft.entries(
        ["criteria"],
        "success criterion",
        lambda given, key: _asking(draft, schema.Model, "top")({"top": given or None}, key).get("top", ""),
    )


def crew(draft: Draft) -> None:
    def lineup(given: Any, key: str) -> list[str]:
        ranks = st.column_config.SelectboxColumn(options=list(draft.at("staffing", "ranks")))
        people = forms.rows(
            "One row a person, in the order of hiring",
            [{"Rank": r} for r in given],
            {"Rank": "string"},
            f"{draft.identity} {key}",
            Rank=ranks,
        )
        return [row["Rank"] for row in people]

    draft.ask(schema.Staffing, ["staffing"], "on_watch", "safe_manning", "call_out")
    draft.entries(
        ["staffing", "ranks"], "rank", _asking(draft, schema.Rank, "hourly_pay", "daily_pay", "works")
    )
    st.divider()
    draft.entries(["staffing", "lineups"], "line-up", lineup)
    with st.expander("The crew now on board, for the voyage risk"):
        on_board = lineup(draft.at("staffing", "on_board"), "on board")
        if on_board != (draft.at("staffing", "on_board") or []):
            draft.change((("staffing", "on_board"), on_board))
            draft.refresh()
    st.divider()
    draft.ask(schema.Costs, ["costs"], "currency", "add")
    prices = forms.prices(draft.at("costs", "prices"), draft.identity, list(QUANTITIES))
    draft.change((("costs", "prices"), prices or None))


def inspections(draft: Draft) -> None:
    st.caption("Give a type, and whatever you leave empty comes from its log or its defaults.")
    names = [name for name in schema.Inspection.model_fields if name != "prices"]
    draft.entries(["inspections"], "inspection", _asking(draft, schema.Inspection, *names))


def overhauls(draft: Draft) -> None:
    def asked(table: type[schema.Table], given: Any, key: str, *not_asked: str) -> forms.Form:
        """A table's form, which does not ask again what a component says already."""
        form = draft.form(table, given, key)
        if draft.at("components"):
            form.choices = {**form.choices, "unit": list(draft.at("components"))}
            known = ("type", "runs") if table is schema.Part else ("type", "failure", "age_hours", "runs")
            not_asked += tuple(name for name in known if name not in given)
        return form.ask("unit", *(name for name in table.model_fields if name not in ("unit", *not_asked)))

    def part(given: Any, key: str) -> Any:
        return asked(schema.Part, given, key, "causes").ask("causes", columns=1).values

    def pair(given: Any, key: str) -> Any:
        return asked(schema.Overhauled, given, key, "prices").values

    draft.ask(schema.Risk, ["risk"], *schema.Risk.model_fields)
    draft.entries(["parts"], "part", part, lambda each: f"{each['unit']} {each['part']}")
    st.divider()
    draft.entries(["overhauls"], "duty and spare pair", pair)


def network(draft: Draft) -> None:
    if draft.at("blocks"):
        st.info(
            "This system is made of groups. "
            "For a signal network or a tank, start from nothing or from such an example."
        )
        return
    catalog = services().folder.catalog
    process = draft.at("process")
    draft.ask(schema.Network, ["network"], "outputs", "need", "signals", columns=3)
    event = _asking(draft, schema.TimedEvent, *schema.TimedEvent.model_fields)
    draft.entries(
        ["network", "events"],
        "timed event",
        event,
        lambda each: f"at {each['hours']} h {each.get('name', '')}",
    )
    st.divider()
    names = catalog.names(ProcessModel)
    picked = st.selectbox(
        "Continuous process",
        names,
        names.index(process["model"]) if process.get("model") in names else None,
        placeholder="None",
    )
    settings = None
    if picked:
        given = (
            {k: v for k, v in process.items() if k != "model"}
            if picked == process.get("model")
            else catalog.get(ProcessModel, picked).example
        )
        caption = "' > ' nests a setting. Commas make a list, so write 1.5 with a point. Rates are per hour."
        with st.expander("Method: the process's settings"):
            settings = {"model": picked} | forms.settings(caption, given, f"{draft.identity} {picked}")
    if st.button("Update process"):
        draft.change((("process",), settings))
        draft.refresh()
    elif settings != (process or None):
        draft.unfinished = "process"


def what_ifs(draft: Draft) -> None:
    st.caption("Saved what-ifs appear on the System page and in reports. One-off ones can be tried there.")

    def fill(given: Any, key: str) -> Any:
        caption = "Each row changes one setting, such as: components > P1 > count"
        with st.expander("Method: the settings that it changes"):
            return forms.settings(caption, given, f"{draft.identity} {key}")

    draft.entries(["what_ifs"], "what-if", fill)


STEPS = {
    "Components": components,
    "Groups": groups,
    "Operation": operation,
    "Crew and prices": crew,
    "Inspections": inspections,
    "Overhauls": overhauls,
    "Network": network,
    "What-ifs": what_ifs,
}
