"""What became of a drop of files."""

from collections.abc import Sequence

from dss.answer import Answer, Rows
from dss.presentation.editions import list_changes_in_words
from dss.presentation.queries import finds_in_words, kinds_in_words, still_open
from dss.presentation.wording import counted, day, listed, sentence
from dss.ship.register import Doubt
from dss.ship.sheets import SheetType, TitleGroup
from dss.workspace.imports import ImportResult, SheetReport

_MOST_SHEETS_SHOWN = 6
_MOST_CHANGES_TOLD = 2


def _finding(result: ImportResult) -> str:
    lead = "Importing would add" if result.id is None else f"Import {result.id} added"
    rejected = f"{counted(len(result.rejected), 'row')} rejected"
    others = []
    if result.jobs:
        others.append(counted(result.jobs, "planned job"))
    if result.defects:
        others.append(f"{counted(result.defects, 'defect')} ({result.open_defects:,} open)")
    if result.legs:
        others.append(f"a route of {counted(result.legs, 'leg')}")
    if result.jobs and not any(sheet.kind == SheetType.HISTORY for sheet in result.sheets):
        # A list's counters stand in two of its sheets, which is no news.
        stored = listed([*others, *([counted(result.added, "counter reading")] if result.added else [])])
        return f"{lead} {stored}; {rejected}."
    has_records = result.added or result.duplicates or not others
    stored = listed([counted(result.added, "record"), *others] if has_records else others)
    return f"{lead} {stored}; {counted(result.duplicates, 'duplicate')}, {rejected}."


def _sheet_rows(sheets: Sequence[SheetReport]) -> Rows:
    """The table of what was read. A file's many sheets of one kind share a row."""
    groups: dict[tuple[str, str], list[SheetReport]] = {}
    for sheet in sheets:
        groups.setdefault(
            (sheet.file, sheet.kind or f"passed over: {(sheet.reason or '').partition('. ')[0]}"), []
        ).append(sheet)
    rows = []
    for (file, kind), alike in groups.items():
        names = [sheet.name for sheet in alike if sheet.name != file]
        is_read = alike[0].kind is not None
        rows.append(
            {
                "File": file,
                "Sheets": listed(names, 3 if is_read else len(names)),
                "Read as": sentence(kind),
                "Rows": sum(sheet.rows for sheet in alike) if is_read else None,
                "Columns not read": listed(list(dict.fromkeys(h for s in alike for h in s.columns_not_read))),
            }
        )
    return rows


def title_rows(groups: Sequence[TitleGroup]) -> Rows:
    return [
        {
            "Class": group.job_class,
            "Title": group.title,
            "For example on": group.unit,
            "Jobs": group.jobs,
            "Taken as": group.taken_as,
            "Doubtful": group.doubtful,
        }
        for group in groups
    ]


def question(doubt: Doubt) -> str:
    aboard = f" on {doubt.vessel}" if doubt.vessel else ""
    return f"Is '{doubt.unit}'{aboard} the same unit as '{doubt.other}'? {sentence(doubt.because)}."


def doubt_rows(doubts: Sequence[Doubt]) -> Rows:
    return [
        {"Kept apart until you say (dss units --merge, --different)": question(doubt)} for doubt in doubts
    ]


def _of_lists(result: ImportResult) -> list[str]:
    """How the lists were dated, what they change, and what is queried."""
    standing = [each for each in result.editions if each.stands]
    days = listed([day(each) for each in sorted({each.day for each in standing if each.day})])
    details = [f"The newest {'lists are' if len(standing) > 1 else 'list is'} of {days}."] if days else []
    undated = [each.file for each in standing if not each.day]
    if undated:
        details.append(
            f"No date was found in or on {listed(undated, 2)}, so its counters are taken as today's."
        )
    older = len(result.editions) - len(standing)
    if older:
        details.append(f"{counted(older, 'older edition adds', 'older editions add')} only history.")
    details += map(list_changes_in_words, result.list_changes[:_MOST_CHANGES_TOLD])
    queries = still_open(result.queries)
    if queries:
        count = counted(len(queries), "query", "queries")
        details += [
            f"{count} for the ship (dss queries): {kinds_in_words(queries)}.",
            finds_in_words(queries),
        ]
    return list(filter(None, details))


def imported(result: ImportResult) -> Answer:
    details = []
    if result.vessels:
        details.append(f"For {listed(result.vessels)}, with {counted(result.new_units, 'new unit')}.")
    details += _of_lists(result)
    passed_over = list(dict.fromkeys(f"'{sheet.name}'" for sheet in result.sheets if not sheet.kind))
    if passed_over:
        details.append(f"Passed over: {listed(passed_over, _MOST_SHEETS_SHOWN)}.")
    doubtful = [group for group in result.titles if group.doubtful]
    if doubtful:
        jobs = counted(sum(group.jobs for group in doubtful), "job")
        details.append(f"The kind of {jobs} is in doubt: check their titles (dss titles).")
    several = len(result.sheets) > 1
    rejected = [
        {
            "Sheet": (each["sheet"] or each["file"]) if several else "",
            "Row": str(each["row"]),
            "Because": each["reason"],
        }
        for each in result.rejected
    ]
    columns = ", ".join(f"{field} from '{header}'" for field, header in result.columns.items())
    method = [f"Columns: {columns}."] if columns else []
    if result.types:
        method.append(f"Types: {listed(result.types, 12)}.")
    tables = {"What was read": _sheet_rows(result.sheets), "Rejected rows": rejected}
    return Answer(_finding(result), details, result.notes, tables=tables, method=method)
