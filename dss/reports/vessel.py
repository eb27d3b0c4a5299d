"""A vessel's report: a web page to print, and a workbook with every row."""

import datetime as dt
from dataclasses import dataclass, replace

from dss import __version__
from dss.advice import phrases
from dss.advice.ship_advice import CHANGE_NOTHING, ShipAdvice, advise, title_of
from dss.advising import MOST_ACTIONS
from dss.answer import Answer, Figure, Rows
from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.files import slug
from dss.presentation import chances, exports, fits
from dss.presentation import ship as risk
from dss.presentation.attention import name_of
from dss.presentation.printing import Section, page, section
from dss.presentation.wording import day, listed
from dss.reports import workbook
from dss.reports.model_findings import Finding, findings, three_answers
from dss.reports.ship import headlines
from dss.workspace.models import ModelFile
from dss.workspace.services import Services

NO_VESSEL = "No vessel"
_STEPS_EXPLAINED = 4
_WARNINGS_PRINTED = 3
_MOST_ROWS = 8
_MOST_ROWS_OF_WORK = 16
_MOST_ROWS_OF_MODELS = 60


@dataclass(frozen=True)
class Report:
    vessel: str
    on: dt.date
    advice: ShipAdvice | None
    """Her advice, or None for a vessel that has models and no files."""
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


def _bare(step: _Step) -> _Step:
    """A step without its reasons, so that all fit on the first page."""
    return replace(step, worth="", why="")


def _by_vessel(files: list[ModelFile], services: Services) -> dict[str, list[ModelFile]]:
    found: dict[str, list[ModelFile]] = {name_of(vessel): [] for vessel in services.equipment().fleet.vessels}
    names = {services.snapshot().ships.key(name): name for name in found}
    for file in files:
        vessel = file.model.vessel or (name_of("") if name_of("") in found else NO_VESSEL)
        found.setdefault(names.setdefault(services.snapshot().ships.key(vessel), vessel), []).append(file)
    return found


def vessels(services: Services) -> dict[str, list[ModelFile]]:
    """Each vessel with her saved models. The examples serve only in a workspace that has nothing else."""
    references = services.models.own() if services.equipment().fleet.vessels else services.models.fleet()
    return _by_vessel(services.models.open_all(references).files, services)


def models_for(services: Services, name: str) -> dict[str, list[ModelFile]]:
    """The vessel of that name with her models, or the one model of that name."""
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
        f"Imported for the fleet, the last first: {listed(imports, 20) or 'nothing'}.",
        f"Saved models: {listed(models, 100) or 'none'}.",
        f"Made with seed {run.seed} by {versions}.",
    ]


def _cautions(advice: ShipAdvice) -> list[str]:
    ship = advice.context
    return [*advice.set_aside.values(), *risk.cautions(ship.risk), phrases.prices_note(ship.prices)]


def gather(services: Services, vessel: str, files: list[ModelFile], run: Run) -> Report:
    fleet = services.equipment().fleet
    aboard = next(
        (each for each in fleet.vessels if name_of(each) == vessel), fleet.register.vessel_named(vessel)
    )
    advice = None if aboard is None else advise(services, aboard, run)
    unread = [f"Left out, and it may be hers: {problem}" for problem in services.layouts().unread]
    ours = [
        fit
        for fit in services.snapshot().evidence.fits.values()
        if slug(fit.subject.vessel) in ("", slug(vessel))
    ]
    figures = list(headlines(advice).values()) if advice else three_answers(services, files, run)
    return Report(
        vessel=vessel,
        on=services.day_of(aboard),
        advice=advice,
        figures=figures,
        findings=findings(services, files, run, in_ship=advice is not None),
        warnings=_cautions(advice) if advice else unread,
        basis=_basis(services, files, run),
        fits=fits.history(ours),
    )


def _systems_section(advice: ShipAdvice) -> Section:
    ship = advice.context.risk
    functions = [f"{each.name} {chances.with_reach(each.risk)}" for each in ship.functions if each.risk]
    chance = f"The chance of losing {listed(functions)}." if functions else ""
    rows = [{**row, "Serves": ""} for row in risk.system_rows(ship)]
    return section(f"Her systems {risk.when(ship.passage)}", rows, _MOST_ROWS_OF_WORK, chance)


def _printed(answer: Answer) -> Rows:
    return next(iter(answer.tables.values()), []) if answer.printed is None else answer.printed


def _advisors_sections(advice: ShipAdvice) -> list[Section]:
    """A section for each advisor, with the first rows of its table."""
    sections = []
    for name, answer in advice.answers.items():
        most = _MOST_ROWS_OF_WORK if name == "work" else _MOST_ROWS
        texts = (answer.finding, *answer.warnings[:1], *answer.details[:1])
        sections.append(section(title_of(advice.advisors[name]), _printed(answer), most, *texts))
    return sections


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
            _Step(
                a.text,
                f"{a.when}." if a.when and not a.is_for_now else "",
                a.worth,
                f"{a.back_because} {a.why} {a.sure}",
            )
            for a in advice.actions
        ]
        sections = [_systems_section(advice), *_advisors_sections(advice)]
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
        sections.append(section(title, _finding_rows(report), _MOST_ROWS if advice else _MOST_ROWS_OF_MODELS))
    return page(
        "vessel.html",
        f"Maintenance report: {report.vessel}",
        f"{day(report.on)}. ship-dss {__version__}. Ranges in brackets are 95%.",
        figures=report.figures,
        steps=[*steps[:_STEPS_EXPLAINED], *map(_bare, steps[_STEPS_EXPLAINED:MOST_ACTIONS])],
        more_steps=max(len(steps) - MOST_ACTIONS, 0),
        nothing=advice.no_action if advice else CHANGE_NOTHING,
        warnings=report.warnings[:_WARNINGS_PRINTED],
        sections=sections,
        notes=report.basis,
    )


def _notes(report: Report) -> Rows:
    notes = {"Take care": report.warnings, "Basis": [f"Made on {day(report.on)}.", *report.basis]}
    if report.advice:
        notes["Systems"] = risk.method(report.advice.context.risk)
        for name, answer in report.advice.answers.items():
            title = title_of(report.advice.advisors[name])
            notes[title] = [
                *notes.get(title, ()),
                answer.finding,
                *answer.details,
                *answer.warnings,
                *answer.method,
            ]
    notes |= {
        f"{e.system}: {e.question}": [*e.answer.details, *e.answer.warnings, *e.answer.method]
        for e in report.findings
    }
    return [
        {"Vessel": report.vessel, "About": about, "Note": text} for about in notes for text in notes[about]
    ]


def as_workbook(report: Report) -> bytes:
    tables = workbook.sheets(report.advice) if report.advice else {}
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
