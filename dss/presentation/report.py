"""A vessel's report: one self-contained HTML file, and the same as an Excel workbook."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from html import escape

from dss.engine.running import Run
from dss.errors import InputError, suggest
from dss.files import slug
from dss.presentation import fits, forecast, inspection, planning, reliability, staffing, weak_points
from dss.presentation.answer import Answer, Rows, headers_of
from dss.presentation.exports import workbook
from dss.presentation.wording import cell, counted
from dss.workspace.desk import Desk
from dss.workspace.models import ModelFile

NO_VESSEL = "No vessel"
_PRINTED_ROWS = 25
_STYLE = """
body { font: 14px/1.45 system-ui, sans-serif; color: #1c2530; max-width: 720px; margin: 2em auto; }
h2 { margin-top: 2em; border-bottom: 1px solid #ccd; break-after: avoid; } h3 { break-after: avoid; }
table { border-collapse: collapse; font-size: 11px; width: 100%; }
th, td { border-bottom: 1px solid #dde; padding: 3px 6px; text-align: left; vertical-align: top; }
tr, figure { break-inside: avoid; } figure { margin: 0; }
.finding { font-size: 16px; font-weight: 600; } .method { color: #556; font-size: 12px; }
.warning { border-left: 3px solid #e0861a; padding-left: 8px; }
"""


@dataclass(frozen=True)
class Report:
    vessel: str
    sections: list[tuple[str, Answer]]


def vessels(desk: Desk) -> dict[str, list[ModelFile]]:
    names: dict[str, str] = {}
    found: dict[str, list[ModelFile]] = {}
    for file in desk.models.open_all(desk.models.fleet())[0]:
        vessel = file.model.vessel or NO_VESSEL
        found.setdefault(names.setdefault(slug(vessel), vessel), []).append(file)
    return found


def models_for(desk: Desk, name: str) -> tuple[str, list[ModelFile]]:
    """A vessel's models, or the one model of that name."""
    known = vessels(desk)
    for vessel, files in known.items():
        if slug(vessel) == slug(name):
            return vessel, files
    try:
        file = desk.models.open(name)
    except InputError:
        raise InputError(f"there is no vessel or model '{name}'. {suggest(name, known)}") from None
    return file.model.vessel or file.model.name, [file]


def _inspection(desk: Desk, file: ModelFile, run: Run, name: str) -> Answer:
    return inspection.inspection(desk.inspect(file, run, name)[0])


def _questions(desk: Desk, file: ModelFile, run: Run) -> Iterator[tuple[str, Callable[[], Answer]]]:
    model = file.model
    if model.components:
        yield "voyage risk", lambda: reliability.simulation(model.name, desk.simulate(file, run))
        if not model.is_dynamic:
            yield "weak points", lambda: weak_points.tree(desk.tree(file))
        if model.what_ifs:
            yield "what if", lambda: weak_points.comparison(desk.compare(file, {}, run))
        if any(item.repair or item.type for item in model.components.values()):
            yield "crew", lambda: staffing.staffing(desk.staff([file], run))
    for name in model.inspections:
        yield f"inspection of {name}", partial(_inspection, desk, file, run, name)
    if model.overhauls:
        yield "overhauls", lambda: planning.overhauls(desk.plan(file))
    if model.parts:
        yield "parts due", lambda: planning.risk(desk.risk(file))


def _data_used(desk: Desk, vessel: str, files: list[ModelFile], run: Run) -> Answer:
    known = desk.knowledge()
    ours = [fit for fit in known.evidence.fits.values() if slug(fit.subject.vessel) in ("", slug(vessel))]
    imports = [
        {"File": each["file"], "Imported": each["imported_at"], "Records added": each["added"]}
        for each in desk.logbook.imports()
        if not each["undone_at"]
    ]
    models = [
        {
            "System": f.model.name,
            "Model": f.reference,
            "Digest": f.digest[:12],
            "Voyage, h": f.model.mission_hours,
            "Restarts": f.model.repair.restart,
            "Ages while down": "yes" if f.model.ages_while_down else "no",
            "About": f.model.description,
        }
        for f in files
    ]
    unread = desk.models.open_all(desk.models.own())[1]
    return Answer(
        finding=(
            f"This report rests on {counted(len(files), 'model')}, {counted(len(imports), 'imported log')} "
            f"and {counted(len(ours), 'accepted fit')}."
        ),
        warnings=[f"Left out, and it may belong to this vessel: {problem}" for problem in unread.values()],
        tables={"Models": models, "Logs in the workspace": imports, "Accepted fits": fits.history(ours)},
        method=[
            f"Made on {dt.date.today()} with seed {run.seed}.",
            "Versions: " + ", ".join(f"{k} {v}" for k, v in desk.folder.versions.items()) + ".",
        ],
    )


def _forecast(desk: Desk, vessel: str, run: Run) -> list[tuple[str, Answer]]:
    name = desk.equipment().fleet.register.vessel_named(vessel)
    if not name:
        return []
    forecasts = desk.forecasts()
    ahead = forecasts.forecast(desk.today, run).of_vessel(name)
    return [("Forecast", forecast.forecast(ahead, forecasts.check(desk.today, run).of_vessel(name)))]


def gather(desk: Desk, vessel: str, files: list[ModelFile], run: Run) -> Report:
    sections = []
    for file in files:
        for title, work in _questions(desk, file, run):
            try:
                answer = work()
            except InputError as error:
                answer = Answer(f"This could not be worked out. {error}")
            sections.append((f"{file.model.name}: {title}", answer))
    return Report(
        vessel,
        [
            *sections,
            *_forecast(desk, vessel, run),
            ("Assumptions and data", _data_used(desk, vessel, files, run)),
        ],
    )


def _html_table(title: str, rows: Rows) -> str:
    headers = headers_of(rows)
    lines = ["".join(f"<th>{escape(header)}</th>" for header in headers)]
    lines += [
        "".join(f"<td>{escape(cell(row.get(header)))}</td>" for header in headers)
        for row in rows[:_PRINTED_ROWS]
    ]
    body = "".join(f"<tr>{line}</tr>" for line in lines[1:])
    rest = f"<p class=method>The workbook has all {len(rows):,} rows.</p>" * (len(rows) > _PRINTED_ROWS)
    return f"<h3>{escape(title)}</h3><table><thead><tr>{lines[0]}</tr></thead>{body}</table>{rest}"


def as_html(report: Report) -> bytes:
    from plotly.io import to_html
    from plotly.offline import get_plotlyjs

    title = escape(f"Maintenance report: {report.vessel}")
    advice = "".join(
        f"<li><b>{escape(name)}.</b> {escape(answer.finding)}</li>" for name, answer in report.sections[:-1]
    )
    parts = [f"<h1>{title}</h1><p>{dt.date.today()}</p><h2>Advice</h2><ul>{advice}</ul>"]
    for name, answer in report.sections:
        parts.append(f"<h2>{escape(name)}</h2><p class=finding>{escape(answer.finding)}</p>")
        parts += [f"<p>{escape(text)}</p>" for text in answer.details]
        parts += [f"<p class=warning>{escape(text)}</p>" for text in answer.warnings]
        parts += [
            f"<p>{escape(f.label)}: "
            f"<b>{escape(f.value)}</b>{escape(f' ({f.detail})' if f.detail else '')}</p>"
            for f in answer.figures
        ]
        for chart in answer.charts:
            sized = chart | {"layout": chart["layout"] | {"width": 700, "template": "plotly_white"}}
            drawing = to_html(sized, {"staticPlot": True}, include_plotlyjs=False, full_html=False)
            parts.append(f"<figure>{drawing}</figure>")
        parts += [_html_table(title, rows) for title, rows in answer.tables.items() if rows]
        parts += [f"<p class=method>{escape(text)}</p>" for text in answer.method]
    head = (
        "<meta "
        f'charset="utf-8"><title>{title}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script>'
    )
    return f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{"".join(parts)}</body></html>'.encode()


def as_workbook(report: Report) -> bytes:
    sheets: dict[str, dict[str, Rows]] = {
        "Advice": {"Advice": [{"About": name, "Finding": answer.finding} for name, answer in report.sections]}
    }
    for name, answer in report.sections:
        words = [answer.finding, *answer.details, *answer.warnings, *answer.method]
        tables: dict[str, Rows] = {
            name: [{"Finding and method": text} for text in words],
            **answer.tables,
            **answer.more_tables,
        }
        sheets[f"{name.rpartition(': ')[2]}, {name}" + " " * len(sheets)] = {
            title: rows for title, rows in tables.items() if rows
        }
    return workbook(sheets)
