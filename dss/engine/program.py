"""A compiled model: plain arrays, which any worker can run without the plugins that described it."""

import mmap
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dss.engine.layout import NONE, SIM
from dss.engine.tables import inverse_hazard_table
from dss.errors import InputError
from dss.model.life import Life


@dataclass(frozen=True)
class Labels:
    """The names behind a program's numbers."""

    components: list[str] = field(default_factory=list)
    criteria: list[str] = field(default_factory=list)
    states: list[str] = field(default_factory=list)
    modes: list[str] = field(default_factory=lambda: ["no-output"])
    variables: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Program:
    """A model as plain numbers and arrays, which the kernel can run without any plugin."""

    values: Mapping[str, Any]
    arrays: Mapping[str, NDArray[Any]]
    labels: Labels

    def changed(self, **values: Any) -> "Program":
        """A copy of the program with other settings."""
        return replace(self, values={**self.values, **values})

    def load(self, seed: int) -> NDArray[np.void]:
        """Fresh memory for one run. An anonymous map costs only the pages that get used."""
        memory = np.frombuffer(mmap.mmap(-1, SIM.itemsize), dtype=SIM)
        for name, value in self.values.items():
            memory[name] = value
        for name, array in self.arrays.items():
            # As bytes, because NumPy copies records one field at a time.
            memory[name][0, : len(array)].view(np.uint8)[:] = array.view(np.uint8)
        memory["key"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        return memory


class Draft:
    """A program while it is being written."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.rows: dict[str, list[Any]] = defaultdict(list)
        self.arrays: dict[str, NDArray[Any]] = {}
        """The arrays that are made whole, and not row by row."""
        self.labels = Labels()
        self.table_error = 0.0
        self._floats: list[NDArray[np.float64]] = []
        self._float_count = 0
        self._distributions: dict[tuple[Any, ...], int] = {}

    def add(self, array: str, row: Any) -> int:
        """Appends a row to an array, and returns its index."""
        self.rows[array].append(row)
        return len(self.rows[array]) - 1

    def extend(self, array: str, rows: list[Any]) -> tuple[int, int]:
        """Appends rows to an array, and returns where they begin and end."""
        first = len(self.rows[array])
        self.rows[array] += rows
        return first, first + len(rows)

    def floats(self, values: ArrayLike) -> int:
        self._floats.append(np.asarray(values, dtype=float))
        self._float_count += len(self._floats[-1])
        if self._float_count > SIM["floats"].shape[0]:
            raise InputError("the model has over 500 different tabulated distributions. Share some by type.")
        return self._float_count - len(self._floats[-1])

    def law(self, life: Life | None) -> int:
        if life is None:
            return NONE
        key = life.key
        if key not in self._distributions:
            form = life.closed_form
            if form:
                row = {"location": form.location, "scale": form.scale, "power": form.power, "table": NONE}
            else:
                ages, error = inverse_hazard_table(life)
                self.table_error = max(self.table_error, error)
                row = {"table": self.floats(ages)}
            self._distributions[key] = self.add("laws", row)
        return self._distributions[key]

    def finish(self) -> Program:
        arrays = {"floats": np.concatenate([np.empty(0), *self._floats]), **self.arrays}
        for name, rows in self.rows.items():
            if len(rows) >= SIM[name].shape[0]:
                limit = SIM[name].shape[0] - 1
                raise InputError(
                    f"the model has {len(rows):,} {name} and the limit is {limit:,}. Simplify it."
                )
            array = arrays[name] = np.zeros(len(rows), dtype=SIM[name].base)
            if not array.dtype.names:
                array[:] = rows
                continue
            for key in set().union(*rows):
                array[key] = [row.get(key, 0) for row in rows]
        if self.table_error:
            self.labels.notes.append(
                f"Tabulated distributions err by at most {self.table_error:.0e} in probability."
            )
        return Program(
            self.values, {name: array for name, array in arrays.items() if len(array)}, self.labels
        )
