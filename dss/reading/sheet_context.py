"""Finds the vessel and the unit of rows that do not name them: in labels, bands, and the names of sheets."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import PurePath
from typing import Any

from dss.files import words
from dss.reading.columns import Columns
from dss.reading.options import ReadOptions
from dss.reading.table import Table
from dss.reading.vocabulary import Vocabulary
from dss.ship.names import Naming
from dss.ship.sheets import Sheet, SheetType
from dss.time_names import english_month


@dataclass(eq=False)
class Found:
    """A sheet whose kind is known, and what its file says of it."""

    sheet: Sheet
    table: Table
    kind: SheetType
    headers: dict[str, str]
    options: ReadOptions
    vessel: str = ""
    unit: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.table.grid.sheet.strip()

    def has_column(self, name: str) -> bool:
        """Whether a column holds this field, and is not empty."""
        return name in self.headers and bool(self.table.sample(self.headers[name]))


def _with_parents(bands: Mapping[int, str]) -> dict[int, str]:
    """The bands' full names. One right above another heads it and later ones: 'Engine 1', 'Turbocharger'."""
    if sum(position + 1 in bands for position in bands) < 2:
        return dict(bands)
    named = {}
    parent = ""
    for position, text in bands.items():
        if position + 1 in bands:
            parent = text
        else:
            named[position] = f"{parent} {text}".strip()
    return named


@dataclass(frozen=True)
class SheetContext:
    """Judges names by the plugins' words and by the vessels that are known already."""

    vocabulary: Vocabulary
    naming: Naming
    known_vessels: Sequence[str]
    remembered: Mapping[str, Mapping[str, Any]]
    """A sheet's layout -> what the user stated for it last time."""

    def _own_words(self, name: str) -> list[str]:
        """The words of a name that are not 'Sheet', 'History', a year or the like."""
        split = re.sub(r"\d+", " ", words(name))
        for word_list in ("plain-name", "counter-sheet", "defect-sheet"):
            split = self.vocabulary.lists[word_list].removed_from(split)
        is_plain = self.vocabulary.lists["plain-name"].holds
        own = [word for word in split.split() if not is_plain(self.vocabulary.lists.plain(word))]
        return [word for word in own if not english_month(word)]

    def known_vessel_in(self, name: str) -> str | None:
        """The known vessel whose name is part of this one, such as a file's."""
        key = f"-{self.naming.vessel_key(name)}-"
        named = [each for each in self.known_vessels if each and f"-{self.naming.vessel_key(each)}-" in key]
        return max(named, key=len, default=None)

    def name_vessel_after_file(self, found: Found) -> None:
        """Gives a sheet that names no vessel anywhere the one in its file's name, and says so."""
        in_labels = any("vessel" in each for each in found.table.inner_labels.values())
        if found.vessel or found.has_column("vessel") or in_labels or found.options.values.get("vessel"):
            return
        sheet = found.sheet
        found.vessel = self._vessel_in_file_name(sheet.file, found.kind == SheetType.SCHEDULE)
        sheet.vessel_is_guessed = bool(found.vessel) or found.kind == SheetType.SCHEDULE
        if found.vessel:
            sheet.notes.append(f"It names no vessel, so it was taken to be {found.vessel}'s (--vessel).")

    def _vessel_in_file_name(self, file: str, must_guess: bool) -> str:
        """The vessel in a file's name, unless it would double the records that are stored with no vessel."""
        stem = PurePath(file).stem
        known = self.known_vessel_in(stem)
        if known and (must_guess or "" not in self.known_vessels):
            return known
        if not must_guess:
            return ""
        own_words = self._own_words(stem)
        if own_words:
            return " ".join(own_words).title()
        named = {self.naming.vessel_key(each): each for each in self.known_vessels if each}
        return named.popitem()[1] if len(named) == 1 else ""

    def name_units(self, sheets: Sequence[Found]) -> None:
        """Gives a sheet about one machine its unit, from a label or else from the sheet's own name."""
        layouts = Counter(sheet.table.layout for sheet in sheets)
        for sheet in sheets:
            label = sheet.table.labels.get("unit")
            if sheet.kind == SheetType.JOB_LIST and label is not None:
                sheet.unit = sheet.name if not label or self._adds_number(sheet.name, label) else label
            elif sheet.kind == SheetType.SCHEDULE or sheet.has_column("unit"):
                continue
            elif label:
                sheet.unit = label
            elif self._own_words(sheet.name) or self.naming.component_type(sheet.name):
                is_one_of_many = layouts[sheet.table.layout] > 1 or sheet.kind == SheetType.JOB_LIST
                if is_one_of_many or self.naming.component_type(sheet.name):
                    sheet.unit = sheet.name

    def _adds_number(self, name: str, label: str) -> bool:
        """Whether a name only adds a number or side to a label, as 'No.1 Ballast Pump' to 'Ballast Pump'."""
        one = self.naming.read(name or label)
        other = self.naming.read(label)
        return one.type_key == other.type_key and not (other.numbers or other.sides) and one.key != other.key

    def _by_machine(self, sheets: Sequence[Found]) -> list[list[Found]]:
        """The job sheets that are about one machine, with those of the same vessel and machine together."""
        sharing = defaultdict(list)
        for sheet in sheets:
            if sheet.kind == SheetType.JOB_LIST and sheet.unit:
                sharing[self.naming.vessel_key(sheet.vessel), self.naming.read(sheet.unit).key].append(sheet)
        return list(sharing.values())

    def hidden_copies(self, sheets: Sequence[Found]) -> list[Found]:
        """The hidden job sheets whose machine also has a sheet in sight."""
        copies = []
        for group in self._by_machine(sheets):
            hidden = [sheet for sheet in group if sheet.table.grid.is_hidden]
            if len(hidden) < len(group):
                copies += hidden
        return copies

    def part_shared_names(self, sheets: Sequence[Found]) -> None:
        """Gives each job sheet its own name, where several of a vessel are labelled as 'Ballast Tanks' is."""
        for group in self._by_machine(sheets):
            if len(group) == 1:
                continue
            for sheet in group:
                code = sheet.table.labels.get("code", "")
                if self._own_words(sheet.name) or self.naming.component_type(sheet.name):
                    sheet.unit = sheet.name
                elif len({each.table.labels.get("code") for each in group}) == len(group):
                    sheet.unit = f"{sheet.unit} {code}".strip()

    def name_vessels(self, sheets: Sequence[Found], file: str, options: ReadOptions) -> list[str]:
        """Gives each sheet its vessel, and returns notes on what was judged."""
        for sheet in sheets:
            sheet.vessel = sheet.table.labels.get("vessel", "")
        notes = self._mend_copied_sheets(sheets, file)
        named = {self.naming.vessel_key(sheet.vessel): sheet.vessel for sheet in sheets if sheet.vessel}
        nameless = [sheet for sheet in sheets if not sheet.vessel and not sheet.has_column("vessel")]
        if not named and not options.values.get("vessel"):
            notes += self._vessels_from_sheet_names(nameless, options)
        for sheet in sheets:
            if sheet.has_column("vessel"):
                named |= {self.naming.vessel_key(v): v for v in sheet.table.sample(sheet.headers["vessel"])}
        for sheet in nameless:
            if len(named) == 1:
                sheet.vessel = sheet.vessel or next(iter(named.values()))
            elif not sheet.vessel:
                sheet.vessel = self.known_vessel_in(sheet.name) or ""
        return notes

    def _mend_copied_sheets(self, sheets: Sequence[Found], file: str) -> list[str]:
        """Renames sheets copied from a sister with her name on. A real second ship has the same machines."""
        by_vessel: dict[str, list[Found]] = defaultdict(list)
        for sheet in sheets:
            if sheet.vessel and sheet.unit:
                by_vessel[self.naming.vessel_key(sheet.vessel)].append(sheet)
        if len(by_vessel) < 2:
            return []
        in_file_name = [key for key in by_vessel if f"-{key}-" in f"-{self.naming.vessel_key(file)}-"]
        by_size = sorted(by_vessel, key=lambda key: len(by_vessel[key]), reverse=True)
        own_key = in_file_name[0] if len(in_file_name) == 1 else by_size[0]
        own = by_vessel.pop(own_key)
        name = Counter(sheet.vessel for sheet in own).most_common(1)[0][0]
        machines = {self.naming.read(sheet.unit).key for sheet in own}
        notes = []
        for others in by_vessel.values():
            twins = sum(self.naming.read(sheet.unit).key in machines for sheet in others)
            is_few = len(others) <= len(own) / 2 or len(in_file_name) == 1
            are_other_machines = twins <= len(others) / 2
            is_very_few = len(others) <= len(own) / 4
            if is_very_few or (is_few and are_other_machines):
                shown = ", ".join(f"'{sheet.name}'" for sheet in others[:6])
                notes.append(
                    f"Sheets that carry the name {others[0].vessel} were taken as copies that now belong "
                    f"to {name}, like the rest: {shown}."
                )
                for sheet in others:
                    sheet.vessel = name
        return notes

    def _vessels_from_sheet_names(self, sheets: Sequence[Found], options: ReadOptions) -> list[str]:
        by_kind: dict[SheetType, list[Found]] = defaultdict(list)
        for sheet in sheets:
            if sheet.name and not sheet.unit:
                by_kind[sheet.kind].append(sheet)
        notes: list[str] = []
        for alike in by_kind.values():
            units: dict[str, set[str]] = {sheet.name: set() for sheet in alike}
            for sheet in alike:
                if "unit" in sheet.headers:
                    units[sheet.name] = set(sheet.table.sample(sheet.headers["unit"]))
            if self._are_vessels(units, "sheets", options, notes):
                for sheet in alike:
                    sheet.vessel = self.known_vessel_in(sheet.name) or sheet.name
        return notes

    def _are_vessels(
        self, units: Mapping[str, set[str]], what: str, options: ReadOptions, notes: list[str]
    ) -> bool:
        """Whether the names in `units` are vessels. Sister ships share units, and departments do not."""
        if options.named_vessels is not None:
            return options.named_vessels
        if len(units) < 2 or not all(map(self._own_words, units)):
            return False
        if all(map(self.known_vessel_in, units)):
            return True
        if any(map(self.naming.component_type, units)):
            return False
        shown = ", ".join(f"'{name}'" for name in list(units)[:6])
        question = f"Are the {what} {shown} named after vessels?"
        if any(one & other for one, other in combinations(units.values(), 2)):
            notes.append(
                f"{question} They hold the same units, so they were taken to be (--no-named-vessels)."
            )
            return True
        notes.append(
            f"{question} They hold different units, so they were taken as one ship (--named-vessels)."
        )
        return False

    def spread(self, sheet: Found, columns: Columns) -> None:
        """Gives each row the vessel and unit that stand above it."""
        table = sheet.table
        marks = {position: dict(labels) for position, labels in table.inner_labels.items()}
        band_field = self._what_bands_are(sheet, columns)
        if band_field:
            columns.headings |= table.bands.keys()
            bands = _with_parents(table.bands) if band_field == "unit" else table.bands
            for position, text in bands.items():
                marks[position] = {band_field: text}
        above = {"vessel": sheet.vessel, "unit": sheet.unit}
        if sheet.kind == SheetType.JOB_LIST and sheet.unit:
            above |= {name: table.labels.get(name, "") for name in ("counter", "code")}
        if not marks:
            columns.around = {name: [value] * len(columns) for name, value in above.items() if value}
            return
        columns.around = {name: [] for name in above}
        for position in range(len(columns)):
            mark = marks.get(position, {})
            if mark.get("unit"):  # the next machine does not inherit this one's counter
                above |= {name: "" for name in ("counter", "code") if name in above}
            above |= {name: value for name, value in mark.items() if value and name in above}
            for name, value in above.items():
                columns.around[name].append(value)

    def _what_bands_are(self, sheet: Found, columns: Columns) -> str | None:
        """What the bands name, or None if they are only rows with a single cell, and so to be rejected."""
        table = sheet.table
        if not table.bands:
            return None
        units = table.tidied(sheet.headers["unit"]) if "unit" in sheet.headers else [""] * len(columns)
        under: dict[str, set[str]] = defaultdict(set)
        band = ""
        for position, unit in enumerate(units):
            band = table.bands.get(position, band)
            if band and table.is_record(position):
                under[band].add(unit)
        if under and all(named == {""} for named in under.values()):
            return "section" if sheet.unit and sheet.table.labels.get("unit") else "unit"
        starts_with_one = min(table.bands) <= len(table.inner_labels)
        if not starts_with_one:
            return None
        has_vessel = sheet.vessel or sheet.has_column("vessel") or sheet.options.values.get("vessel")
        if not has_vessel and self._are_vessels(under, "bands", sheet.options, columns.notes):
            return "vessel"
        return "section"
