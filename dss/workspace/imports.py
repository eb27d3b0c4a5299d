"""Importing a drop of files: reading each sheet, storing them as one, and saying what became of them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dss.analyses.equipment import Equipment
from dss.errors import InputError, at
from dss.files import DATA, read_bytes, words
from dss.progress import report_progress
from dss.reading.files import FileReader, OpenFile, open_files
from dss.reading.mapping import header_named
from dss.reading.opening import MAX_BYTES, Upload
from dss.reading.options import Question, ReadOptions
from dss.reading.sheet_context import SheetContext
from dss.reading.vocabulary import Vocabulary
from dss.ship.editions import ListChanges
from dss.ship.queries import Query
from dss.ship.register import Decision, Doubt
from dss.ship.sheets import Sheet, SheetType, TitleGroup
from dss.ship.vessels import VesselDoubt
from dss.store.database import values_of
from dss.store.lists import remembered_mappings
from dss.workspace.folder import Folder
from dss.workspace.stored_fleet import StoredFleet

if TYPE_CHECKING:
    from dss.store.importing import Stored

EXAMPLE_LOG = "example:fleet-log"
EXAMPLE_FLEET = "example:fleet"
_SHEETS_NAMED = 3
_FILES_STORED_WITHOUT_A_WAIT = 10
_NO_VESSEL = "It names no vessel, so its rows go to none of your ships. Say whose it is (--vessel)."


def upload_of(path: str | Path) -> Upload:
    """Reads a file from disk, or the example log."""
    found = DATA / "synthetic-fleet-log.csv" if str(path) == EXAMPLE_LOG else Path(path)
    with at(str(path)):
        return Upload(found.name, read_bytes(found, MAX_BYTES))


def uploads_of(paths: Sequence[str | Path]) -> Iterator[Upload]:
    """The files at these paths, one in memory at a time. The example fleet stands for all of its files."""
    example = sorted((DATA / "example-fleet").glob("*.csv"))
    return (upload_of(each) for path in paths for each in (example if path == EXAMPLE_FLEET else [path]))


@dataclass(frozen=True)
class SheetReport:
    """What one sheet was read as, or why it was passed over."""

    file: str
    name: str
    kind: SheetType | None
    reason: str | None
    """Why the sheet was passed over, if it was."""
    rows: int
    columns_not_read: list[str]


@dataclass(frozen=True)
class ListRead:
    """An edition of a job list that an import brings."""

    vessel: str
    file: str
    day: dt.date | None
    stands: bool
    """Whether it stands. If not, a newer edition has taken its place, and it adds only history."""


@dataclass(frozen=True)
class ImportResult:
    """What an import added, and what the user should look at."""

    id: int | None
    """The import's number, or None for a dry run."""
    added: int
    duplicates: int
    rejected: list[dict[str, Any]]
    jobs: int
    """Planned jobs read: those of job lists, and those that a history shows as not yet done."""
    defects: int
    open_defects: int
    legs: int
    new_units: int
    sheets: list[SheetReport]
    columns: Mapping[str, str]
    """Field -> header, in the first sheet that was read."""
    vessels: list[str]
    types: list[str]
    doubts: list[Doubt]
    notes: list[str]
    titles: list[TitleGroup] = field(repr=False)
    editions: Sequence[ListRead] = ()
    list_changes: Sequence[ListChanges] = ()
    queries: Sequence[Query] = ()
    """The queries on these files, as far as no newer list has replaced them."""
    vessel_doubts: Sequence[VesselDoubt] = ()

    @property
    def is_empty(self) -> bool:
        """Whether the files held nothing that could be used."""
        return not (self.added or self.duplicates or self.jobs or self.defects or self.legs)


class Importer:
    """Takes files in three steps, so that a page can show each: open, read and store."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def open(self, uploads: Iterable[Upload], options: ReadOptions) -> Iterator[OpenFile]:
        """Opens files. One that cannot be opened comes back with a single sheet that says why."""
        return open_files(uploads, options, self._folder.vocabulary)

    def read(self, drop: Iterable[OpenFile], count: int = 1) -> list[Sheet]:
        """What each sheet of each of `count` files says. Nothing is stored."""
        with self._folder.store.reading() as db:
            remembered = remembered_mappings(db)
            vessels = values_of(db, "SELECT DISTINCT vessel FROM spellings")
        vocabulary = self._folder.vocabulary
        context = SheetContext(vocabulary, self._folder.naming, vessels, remembered)
        read: dict[int, list[Sheet]] = {}
        for place, file in _named_first(drop, vocabulary):
            if count > max(len(read), 1):
                report_progress(len(read) / count, f"Reading file {len(read) + 1} of {count}")
            try:
                with at(file.name):
                    read[place] = FileReader(file, context).read()
            except Question as question:
                question.file = file.name
                raise
            brought = {vessel for sheet in read[place] for vessel in sheet.vessels}
            context = replace(context, known_vessels=sorted({*context.known_vessels, *brought}))
        sheets = [sheet for place in sorted(read) for sheet in read[place]]
        for sheet in sheets:
            if sheet.lacks_vessel and any(context.known_vessels):
                sheet.notes.insert(0, _NO_VESSEL)
        return sheets

    def store(
        self,
        sheets: Sequence[Sheet],
        options: ReadOptions,
        dry_run: bool = False,
        meanings: Mapping[str, str] | None = None,
        decisions: Sequence[Decision] = (),
    ) -> ImportResult:
        """Stores sheets. `meanings` and `decisions` are the user's answers on titles and doubtful units."""
        from dss.store.importing import Statements, store_sheets  # Arrow is slow to import

        read = [sheet for sheet in sheets if sheet.kind]
        if not read:
            raise _nothing_to_read(sheets)
        for sheet in read:
            _give_remembered_types(sheet)
        stated = Statements(options.hours_per_day, options.types, meanings or {}, decisions)
        if len({sheet.file for sheet in read}) > _FILES_STORED_WITHOUT_A_WAIT:
            report_progress(0.9, "Storing, and checking the lists")
        with self._folder.store.writing(keep=not dry_run) as db, at(read[0].file):
            stored = store_sheets(db, read, stated, self._folder.naming)
            result = _result(sheets, stored, options, dry_run)
            if any(sheet.kind in (SheetType.JOB_LIST, SheetType.COUNTERS) for sheet in read):
                vessels = [*stored.vessels, *([""] if any(sheet.lacks_vessel for sheet in read) else [])]
                fleet = StoredFleet.read(lambda: nullcontext(db), self._folder.naming, vessels)
                result = _with_lists(result, fleet, stored.id)
        return result

    def run(
        self, uploads: Iterable[Upload], options: ReadOptions, dry_run: bool = False, count: int = 1
    ) -> ImportResult:
        """Opens, reads and stores files, all with the same options. `count` is for the progress."""
        drop: Iterable[OpenFile] = self.open(uploads, options)
        if options.columns:
            drop = list(drop)
            _check_columns_exist(drop, options)
        return self.store(self.read(drop, count), options, dry_run)


def _named_first(drop: Iterable[OpenFile], vocabulary: Vocabulary) -> Iterator[tuple[int, OpenFile]]:
    """Each file with its place. One that names no vessel comes last, as it may be named after another's."""
    nameless = []
    for place, file in enumerate(drop):
        if file.names_vessels(vocabulary):
            yield place, file
        else:
            nameless.append((place, file))
    yield from nameless


def _check_columns_exist(drop: Sequence[OpenFile], options: ReadOptions) -> None:
    """Refuses a column that the user names, unless at least one of the sheets has it."""
    tables = [sheet.table for file in drop for sheet in file.sheets if sheet.table]
    for name in filter(None, options.columns.values()):
        errors = []
        for table in tables:
            try:
                header_named(name, table)
            except InputError as error:
                errors.append(error)
        if tables and len(errors) == len(tables):
            raise InputError(f"{drop[0].name}: {errors[-1]}")


def _give_remembered_types(sheet: Sheet) -> None:
    types = {words(unit): kind for unit, kind in sheet.stated.get("types", {}).items()}
    columns = sheet.entries.columns
    if types and "type" in columns:
        by_unit = {unit: types.get(words(unit)) for unit in set(columns["unit"])}
        columns["type"] = [
            by_unit[unit] or own for unit, own in zip(columns["unit"], columns["type"], strict=True)
        ]


def _nothing_to_read(sheets: Sequence[Sheet]) -> InputError:
    """The reason of the sheet that came nearest to being read."""
    if not sheets:
        return InputError("there is no sheet to read. Choose a file with a table in it.")
    nearest = max(sheets, key=lambda sheet: (sheet.failed, len(sheet.headers), len(sheet.source.row_numbers)))
    return InputError(f"{nearest.place if len(sheets) > 1 else nearest.file}: {nearest.reason}")


def _notes(sheets: Sequence[Sheet]) -> list[str]:
    """The sheets' notes, with what was not stored first. One that several share is given once."""
    places: dict[str, list[Sheet]] = {}
    by_size = sorted(sheets, key=lambda sheet: -len(sheet.source.row_numbers))
    for sheet in sheets:
        if sheet.unused:
            names = ", ".join(f"'{header}'" for header in sheet.unused)
            cure = "To use one, say what it holds (--map FIELD=COLUMN)."
            note = f"These columns look like hours, counts or dates, but were not used: {names}. {cure}"
            places.setdefault(note, []).append(sheet)
    read_files = {sheet.file for sheet in sheets if sheet.kind}
    job_sheets = Counter(sheet.file for sheet in sheets if sheet.kind == SheetType.JOB_LIST)
    for sheet in by_size:
        looks_like_records = len(sheet.headers) >= 3 and len(sheet.source.row_numbers) > 1
        if job_sheets[sheet.file] > 2:  # among machine sheets, a table with no jobs holds measurements
            looks_like_records = looks_like_records and bool(
                sheet.headers.keys() & {"title", "interval", "event"}
            )
        if not sheet.kind and (sheet.failed or sheet.file not in read_files or looks_like_records):
            places.setdefault(f"Not read: {sheet.reason}", []).append(sheet)
    for sheet in sheets:
        for note in dict.fromkeys(sheet.notes):
            places.setdefault(note, []).append(sheet)
    several_files = len({sheet.file for sheet in sheets}) > 1
    notes = [
        _placed(note, shared, several_files) if len(sheets) > 1 else note for note, shared in places.items()
    ]
    files: dict[str, list[str]] = {}
    for sheet in sheets:
        for note in sheet.file_notes:
            files.setdefault(note, []).append(sheet.file)
    notes += [f"{', '.join(names)}: {note}" if several_files else note for note, names in files.items()]
    return notes


def _placed(note: str, sheets: Sequence[Sheet], several_files: bool) -> str:
    names = [sheet.place if several_files else f"'{sheet.name}'" for sheet in sheets[:_SHEETS_NAMED]]
    more = f" and {len(sheets) - _SHEETS_NAMED} more sheets" if len(sheets) > _SHEETS_NAMED else ""
    return f"{'; '.join(names)}{more}: {note}"


def _result(sheets: Sequence[Sheet], stored: "Stored", options: ReadOptions, dry_run: bool) -> ImportResult:
    read = [sheet for sheet in sheets if sheet.kind]
    questions = [
        f"{doubt.question} Say so if they are (dss vessel NAME --rename OTHER)."
        for doubt in stored.vessel_doubts
    ]
    notes = [*questions, *_notes(sheets), *stored.notes]
    stated_type = options.values.get("type")
    if stated_type and stored.duplicates and stated_type not in stored.types:
        notes.append(
            "Records already stored keep their type. "
            f"To make it '{stated_type}', regroup their units (--group UNIT=TYPE)."
        )
    defects = Counter(defect.is_open for sheet in read for defect in sheet.defects)
    return ImportResult(
        id=None if dry_run else stored.id,
        added=stored.added,
        duplicates=stored.duplicates,
        rejected=[
            {"row": row, "reason": reason, "file": sheet.file, "sheet": sheet.name}
            for sheet in read
            for row, reason in sheet.rejected.items()
        ],
        jobs=sum(len(sheet.jobs) for sheet in read),
        defects=defects.total(),
        open_defects=defects[True],
        legs=sum(sheet.rows_read for sheet in read if sheet.routes),
        new_units=stored.new_units,
        sheets=[
            SheetReport(
                sheet.file,
                sheet.name or sheet.file,
                sheet.kind,
                sheet.reason or None,
                sheet.rows_read,
                sheet.not_read,
            )
            for sheet in sheets
        ],
        columns=read[0].headers,
        vessels=stored.vessels,
        types=stored.types,
        doubts=stored.doubts,
        notes=notes,
        titles=stored.titles,
        vessel_doubts=stored.vessel_doubts,
    )


def _with_lists(result: ImportResult, stored: StoredFleet, import_id: int) -> ImportResult:
    """Adds the editions that the import brings, what they change, and the queries on its files."""
    equipment = Equipment(stored.on(None))
    files = {sheet.file for sheet in result.sheets}
    standing = {each.edition for each in equipment.fleet.editions}
    brought = [each for each in stored.editions if each.import_id == import_id and each.is_job_list]
    brought.sort(key=lambda edition: (edition.vessel, edition.placed_on, edition.number))
    changes = stored.changes(equipment.fleet)
    return replace(
        result,
        editions=[ListRead(each.vessel, each.file, each.day, each in standing) for each in brought],
        list_changes=[each for each in changes if each.file in files],
        queries=[query for query in stored.queries(equipment) if query.file in files],
    )
