"""Refitting a type, and accepting or rolling back the fit."""

import streamlit as st

from dss.answer import Answer
from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import tables, wrapped_table
from dss.descriptions import ComponentType
from dss.fitting.curves import kaplan_meier, mean_cumulative_failures
from dss.fitting.refit import GENERIC_UPDATE, POWER_LAW, Refit
from dss.fitting.unit_clock import Observation
from dss.model.estimated import ESTIMATE
from dss.model.evidence import AcceptedFit, Subject
from dss.presentation import fits
from dss.reading.opening import Upload
from dss.reading.options import ReadOptions

_CHOICES = {
    ESTIMATE: "the estimate, which follows the log",
    GENERIC_UPDATE: "the generic rate, updated with this log",
    POWER_LAW: "a trend, where a repair does not renew it",
}
_PLAIN_COLUMNS = ("Version", "Of", "Accepted", "Status", "Failures")
_MOST_LIVES = 2000


def _next_steps(subject: Subject) -> None:
    with st.container(horizontal=True):
        link("fleet", "See what it does to the fleet")
        units = [unit for unit in services().equipment().units() if unit.type == subject.type]
        first_aboard = {unit.vessel: unit for unit in reversed(units)}
        for vessel in sorted(first_aboard)[:6]:
            label = f"Make a system on {vessel}" if vessel else "Make a system"
            link("equipment", label, vessel=vessel, unit=first_aboard[vessel].name, make="system")


def _is_the_same(current: AcceptedFit, proposal: AcceptedFit) -> bool:
    if current.model != proposal.model or current.method != proposal.method:
        return False
    if current.is_pinned:
        return current.data_digest == proposal.data_digest
    return current.options == proposal.options


def _accept(found: Refit) -> None:
    known = services().snapshot()
    refits = services().refits()

    def label(name: str) -> str:
        plain = _CHOICES.get(name, name)
        if name == found.recommended and (name == ESTIMATE or not trending):
            return f"{plain} (recommended)"
        return plain

    trending = bool(found.trend and found.trend.significant)
    choice = st.selectbox("Model to accept", found.choices, format_func=label, width=420)
    proposal = found.proposal(known.catalog, choice)
    current = known.evidence.fits.get(found.subject.key)
    outgrown = current and known.evidence.outgrown(current)
    if outgrown:
        st.warning(markdown(outgrown))
    if proposal.is_pinned and found.recommended == ESTIMATE:
        parts.warnings(found.warnings)
    if current and _is_the_same(current, proposal):
        st.success(f"This is the fit in use (version {current.version}).")
        _next_steps(found.subject)
        return
    wrapped_table(
        fits.old_against_new(known.evidence.life(None, found.subject), proposal.life(known.catalog))
    )
    files = services().models.open_all(services().models.own()).files
    effects = parts.computed("effects", lambda run: refits.effects(proposal, run, files))
    tables({"What it does to each system": fits.effects(effects)})
    for note in dict.fromkeys(note for effect in effects for note in effect.notes):
        st.warning(markdown(note))
    if not effects:
        st.caption(
            "Accepting it changes none of your systems. Those that follow the log use the estimate already. "
            "To make one, open a unit of this type on the Units page."
        )
    sure = (
        not trending
        or choice in (POWER_LAW, ESTIMATE)
        or st.checkbox("Accept a model that ignores the trend")
    )
    if st.button("Accept this fit", type="primary", disabled=not sure):
        accepted = refits.accept(proposal, found.lives)
        parts.announce(f"Accepted as fit {accepted.version}. {known.evidence.reach(accepted)}")


def _present(found: Refit) -> None:
    answer = fits.refit(found, services().folder.catalog, kaplan_meier(found.lives))
    parts.finding(answer)
    if found.choices and found.subject.type:
        with st.container(border=True), parts.guarded():
            _accept(found)
    parts.support(parts.folded(answer), "refit")


def _from_logs() -> None:
    logs = services().snapshot().logs
    refits = services().refits()
    if not logs.types:
        st.info("There is nothing to fit yet.")
        link("logs", "Import a job history")
        return
    with st.container(horizontal=True):
        kind = parts.chosen("Type", "type", logs.types)
        part = parts.chosen(
            "Part", "part", ["", *logs.names("part", kind)], lambda name: name or "The whole unit"
        )
        vessel = parts.chosen(
            "Vessel",
            "vessel",
            ["", *logs.names("vessel", kind)],
            lambda name: name or "The fleet",
            carried=False,
        )
        quantity = parts.chosen(
            "Fit", "fit", ["life", "repair"], {"life": "Lives", "repair": "Repair times"}.__getitem__
        )
    with st.expander("More about this log"), st.container(horizontal=True):
        start = st.date_input("The log is complete from", None, min_value="1950-01-01")
        per_day = st.number_input("Running hours a day, where it has dates only", 0.1, 24.0, None)
        like = st.selectbox(
            "With few failures, start from the generic rate of",
            [each.name for each in logs.catalog.every(ComponentType) if each.rate_sd],
            None,
            placeholder="Its own type",
        )
    subject = Subject(kind, part, vessel, quantity)
    stated = Observation(start, per_day)
    with st.spinner("Fitting"):
        found = refits.of_log(subject, None, like, stated)
    _present(found)
    if found.trend:
        st.divider()
        curve = mean_cumulative_failures(logs.history(subject, stated).spans)
        parts.show(fits.trend(found.subject, found.trend, curve), "trend")


def _from_table() -> None:
    upload = st.file_uploader(
        "A life table: hours, event (failure, or suspension if it had not failed), and optionally count"
    )
    with st.container(horizontal=True):
        label = "The type that it describes, if you mean to accept the fit"
        kind = st.selectbox(label, services().snapshot().types, None, accept_new_options=True) or ""
        sheet = st.text_input("Sheet, if there are several")
        decimal = st.selectbox("Decimal mark", ["point", "comma"], None, placeholder="As the file shows")
    if upload:
        options = ReadOptions(sheet=sheet or None, decimal=decimal)
        table = Upload(upload.name, upload.getvalue())
        subject = Subject(kind.strip())
        _present(parts.computed("table", lambda run: services().refits().of_table(table, subject, options)))


def _accepted() -> None:
    known = services().snapshot()
    for warning in filter(None, map(known.evidence.outgrown, known.evidence.fits.values())):
        st.warning(markdown(warning))
    history = fits.history(known.history)
    tables({"Accepted fits": [{key: row[key] for key in _PLAIN_COLUMNS} for row in history]})
    in_use = {fit.version: fit for fit in known.evidence.fits.values()}
    if not in_use:
        st.info(
            "No fit is accepted. A system that follows the log uses the estimate, and any other the defaults."
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        version = st.selectbox(
            "Fit in use",
            list(in_use),
            format_func=lambda number: f"{number}: {in_use[number].subject}",
            width=420,
        )
        if st.button("Roll back"):
            services().refits().roll_back(version)
            parts.announce(f"Fit {version} is rolled back. What counted before it counts again.")
    lives = services().refits().data(version)["lives"][:_MOST_LIVES]
    parts.method(Answer("", more_tables={"Each fit": history, "The lives that it was fitted to": lives}))


VIEWS = {"From the logs": _from_logs, "From a life table": _from_table, "Accepted fits": _accepted}


def show() -> None:
    view = parts.chosen("View", "refit", list(VIEWS), tabs=True)
    parts.announcement()
    VIEWS[view]()
