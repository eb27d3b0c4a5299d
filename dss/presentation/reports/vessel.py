"""A vessel's report: at most four printed pages, and a workbook with every row."""

import datetime as dt
from dataclasses import dataclass

from dss import __version__
from dss.analyses.advice.tasks import Origin
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.files import slug
from dss.presentation import chances, critical, exports, fits
from dss.presentation import ship as risk
from dss.presentation.advice import actions, crew, inspections, overhauls, phrases, spares, whole, work_list
from dss.presentation.answer import Figure, Rows
from dss.presentation.attention import name_of, overdue_on
from dss.presentation.reports import ship_files
from dss.presentation.reports.model_findings import Finding, findings, three_answers
from dss.presentation.reports.printing import Section, page, section
from dss.presentation.wording import day, listed
from dss.workspace.models import ModelFile
from dss.workspace.services import Services
from dss.workspace.ship_advice import ShipAdvice

NO_VESSEL = "No vessel"
_STEPS_PRINTED = 6
_WARNINGS_PRINTED = 3


@dataclass(frozen=True)
class Report:
    vessel: str
    on: dt.date
    advice: ShipAdvice | None
    """None for a vessel that has models, and no files."""
    figures: list[Figure]
    findings: list[Finding]
    warnings: list[str]
    basis: list[str]
    fits: Rows


@dataclass(frozen=True)
class _Step:
    text: str
    when: str
    worth: str
    why: str


def _by_vessel(files: list[ModelFile], services: Services) -> dict[str, list[ModelFile]]:
    found: dict[str, list[ModelFile]] = {name_of(vessel): [] for vessel in services.equipment().fleet.vessels}
    names = {services.snapshot().ships.key(name): name for name in found}
    for file in files:
        vessel = file.model.vessel or (name_of("") if name_of("") in found else NO_VESSEL)
        found.setdefault(names.setdefault(services.snapshot().ships.key(vessel), vessel), []).append(file)
    return found


def vessels(services: Services) -> dict[str, list[ModelFile]]:
    """Each with her saved models. The examples serve only in a workspace that has nothing else."""
    references = services.models.own() if services.equipment().fleet.vessels else services.models.fleet()
    return _by_vessel(services.models.open_all(references).files, services)


def models_for(services: Services, name: str) -> dict[str, list[ModelFile]]:
    """As `vessels`, but only the vessel of that name, or the one model of that name."""
    known = _by_vessel(services.models.open_all(services.models.fleet()).files, services)
    for vessel, files in known.items():
        if services.snapshot().ships.key(vessel) == services.snapshot().ships.key(name):
            return {vessel: files}
    try:
        file = services.models.open(name)
    except InputError:
        raise InputError(f"there is no vessel or model '{name}'. {suggest(name, known)}") from None
    return {file.model.vessel or file.model.name: [file]}


def _basis(services: Services, files: list[ModelFile], run: Run) -> list[str]:
    imports = [each["file"] for each in services.logbook.imports() if not each["undone_at"]]
    models = [f"{file.reference} ({file.digest[:8]})" for file in files]
    versions = ", ".join(f"{name} {version}" for name, version in services.folder.versions.items())
    return [
        f"Imported, the newest first: {listed(imports, 20) or 'nothing'}.",
        f"Saved models: {listed(models, 100) or 'none'}.",
        f"Made with seed {run.seed} by {versions}.",
    ]


def gather(services: Services, vessel: str, files: list[ModelFile], run: Run) -> Report:
    fleet = services.equipment().fleet
    aboard = next(
        (each for each in fleet.vessels if name_of(each) == vessel), fleet.register.vessel_named(vessel)
    )
    advice = None if aboard is None else services.advice(aboard, run)
    unread = [f"Left out, and it may be hers: {problem}" for problem in services.layouts().unread]
    ours = [
        fit
        for fit in services.snapshot().evidence.fits.values()
        if slug(fit.subject.vessel) in ("", slug(vessel))
    ]
    return Report(
        vessel=vessel,
        on=services.day_of(aboard),
        advice=advice,
        figures=whole.headlines(advice) if advice else three_answers(services, files, run),
        findings=findings(services, files, run, in_ship=advice is not None),
        warnings=[*risk.cautions(advice.ship), phrases.prices_note(advice.particulars)] if advice else unread,
        basis=_basis(services, files, run),
        fits=fits.history(ours),
    )


def _only(rows: Rows, *headers: str) -> Rows:
    """The columns whose headers start so."""
    return [{header: value for header, value in row.items() if header.startswith(headers)} for row in rows]


def _is_routine_at_sea(line: work_list.Line) -> bool:
    """These are the first to be left off a full page."""
    return not (line.stop or line.task.is_overhaul or line.task.origin != Origin.JOB_LIST)


def _ship_sections(advice: ShipAdvice, spare_lines: int) -> list[Section]:
    ship = advice.particulars
    functions = [
        f"{each.name} {chances.with_reach(each.risk)}" for each in advice.ship.functions if each.risk
    ]
    chance = f"The chance of losing {listed(functions)}." if functions else ""
    work = work_list.work_list(advice.work)
    jobs = [
        {"Where": f"{line.where}, {day(line.stop.date)}" if line.stop else line.where, "Unit": line.task.unit}
        | {"Work": line.task.title, "Due": day(line.task.due), "Note": line.note}
        for line in sorted(work_list.lines(advice.work), key=_is_routine_at_sea)
    ]
    routines = sorted(advice.inspections, key=lambda each: not each.is_change)
    manning = crew.crew(advice.crew, ship)
    return [
        section(
            f"Her systems {risk.when(advice.ship.passage)}",
            _only(risk.system_rows(advice.ship), "System", "Chance", "And", "Cannot"),
            16,
            chance,
            critical.critical_equipment(advice.ship).finding,
        ),
        section(
            "Work list",
            jobs,
            22 + spare_lines,
            f"{overdue_on(advice.planned_jobs, advice.on)} {work.finding}".strip(),
            *work.warnings,
        ),
        section(
            "Overhaul intervals",
            _only(overhauls.rows(advice.overhauls, ship), "Type", "In use", "Advice", "Saves", "That"),
            15,
        ),
        section(
            "Inspections",
            _only(inspections.rows(routines, ship), "Type", "Now", "Best", "Saves", "First"),
            13,
        ),
        section(
            "Spares",
            _only(spares.rows(advice.spares), "Type", "Sets", "Kee", "Kept", "Chance"),
            17,
            spares.terms(ship),
        ),
        section("Crew, for a year", crew.rows(advice.crew, ship), 12, manning.finding, *manning.details[:-1]),
    ]


def _finding_rows(report: Report) -> Rows:
    return [
        {"System": each.system, "Question": each.question, "Finding": each.answer.finding}
        | (
            {}
            if report.advice
            else {"Worth knowing": " ".join([*each.answer.details, *each.answer.warnings])}
        )
        for each in report.findings
    ]


def as_html(report: Report) -> bytes:
    advice = report.advice
    if advice:
        steps = [
            _Step(a.text, f"{a.when}." if a.when else "", a.worth, f"{a.why} {a.sure}")
            for a in actions.actions(advice)
        ]
        sections = _ship_sections(advice, spare_lines=0 if report.findings else 18)
    else:
        steps = [
            _Step(
                each.answer.finding,
                "",
                f"{each.system}: {each.question.lower()}.",
                " ".join(each.answer.details),
            )
            for each in report.findings
        ]
        sections = []
    if report.findings:
        title = "Models that describe their own case, each by its own figures and prices"
        sections.append(section(title, _finding_rows(report), 16 if advice else 130))
    return page(
        "vessel.html",
        f"Maintenance report: {report.vessel}",
        f"{day(report.on)}. ship-dss {__version__}. Ranges in brackets are 95%.",
        figures=report.figures,
        steps=steps[:_STEPS_PRINTED],
        more_steps=max(len(steps) - _STEPS_PRINTED, 0),
        nothing=actions.CHANGE_NOTHING,
        warnings=report.warnings[:_WARNINGS_PRINTED],
        sections=sections,
        notes=report.basis,
    )


def _notes(report: Report) -> Rows:
    notes = {"Take care": report.warnings, "Basis": [f"Made on {day(report.on)}.", *report.basis]}
    if report.advice:
        notes |= {"Systems": risk.method(report.advice.ship), "Work list": work_list.METHOD}
        notes |= {"Overhaul intervals": overhauls.METHOD, "Inspections": inspections.METHOD}
        notes |= {"Spares": spares.METHOD, "Crew": crew.METHOD, "Critical equipment": critical.METHOD}
    notes |= {
        f"{e.system}: {e.question}": [*e.answer.details, *e.answer.warnings, *e.answer.method]
        for e in report.findings
    }
    return [
        {"Vessel": report.vessel, "About": about, "Note": text} for about in notes for text in notes[about]
    ]


def as_workbook(report: Report) -> bytes:
    tables = ship_files.sheets(report.advice) if report.advice else {}
    tables["Models"] = [{"Vessel": report.vessel, **row} for row in _finding_rows(report)]
    sheets = {name: {name: rows} for name, rows in tables.items() if rows}
    details = {
        f"{each.system}: {each.question}: {title}": rows
        for each in report.findings
        for title, rows in each.answer.tables.items()
        if rows
    }
    if details:
        sheets["Model tables"] = details
    sheets["Notes"] = {"Notes": _notes(report)} | ({"Accepted fits": report.fits} if report.fits else {})
    return exports.workbook(sheets)
