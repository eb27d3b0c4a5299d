"""From text to a checked Model, with errors that name the place and the cure."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from dss.errors import InputError, suggest
from dss.model.schema import FORMAT, Model

T = TypeVar("T", bound=BaseModel)


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)


def _keys_at(table: type[BaseModel], place: Sequence[str | int]) -> list[str]:
    steps = iter(place)
    for step in steps:
        field = table.model_fields.get(str(step))
        if field and (inner := _table_in(field.annotation)):
            table = inner
            if getattr(field.annotation, "__origin__", None) in (dict, list):
                next(steps, None)  # the user's own name, or a position
    return list(table.model_fields)


def _explain(problem: Mapping[str, Any], table: type[BaseModel] | None) -> str:
    steps = [step for step in problem["loc"] if not (isinstance(step, str) and "[" in step)]
    place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
    given = problem["input"]
    if problem["type"] == "extra_forbidden":
        cure = suggest(str(steps[-1]), _keys_at(table, steps[:-1])) if table else "Check its spelling."
        return f"{place}: unknown key '{steps[-1]}'. {cure}"
    if problem["type"] == "missing":
        return f"{place} is missing. Add it."
    if problem["type"] == "value_error":
        return f"{place}: {problem['ctx']['error']}."
    if problem["type"] == "literal_error" and isinstance(given, str):
        choices = problem["ctx"]["expected"].split("'")[1::2]
        return f"{place}: '{given}' is not allowed. {suggest(given, choices)}"
    if problem["type"] == "too_short":
        return f"{place} has too few entries. Add some."
    if problem["type"] in ("dict_type", "model_type"):
        return f"{place} is {given!r:.40}. It should be a table: {{ key = value, ... }}."
    return f"{place} is {given!r:.40}. {problem['msg'].replace('Input', 'It', 1)}."


@contextmanager
def explained(table: type[BaseModel] | None = None) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        # An unknown key is usually the cause of a missing one, so it comes first.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise InputError(" ".join(_explain(problem, table) for problem in problems[:3])) from None


def checked(table: type[T], values: Mapping[str, Any]) -> T:
    with explained(table):
        return table.model_validate(values)


def merged(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The document with changes laid over it. A distribution or a block's kind is replaced whole."""
    result = dict(document)
    for key, change in changes.items():
        old = result.get(key)
        if isinstance(change, Mapping) and isinstance(old, Mapping) and "model" not in change:
            replaced = {"series", "parallel", "standby"} & change.keys() - old.keys()
            kept = {k: v for k, v in old.items() if k == "count"} if replaced else old
            result[key] = merged(kept, change)
        else:
            result[key] = change
    return result


def to_model(document: Mapping[str, Any]) -> Model:
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"it has format {version} and this release reads {FORMAT}. Upgrade ship-dss.")
    if version != FORMAT:
        raise InputError(f"its first line must be: format = {FORMAT}")
    return checked(Model, document)
