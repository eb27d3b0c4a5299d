"""Checks the names that a user gives, and the numbers for a plugin's family or policy."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from dss.descriptions import FailureModel, Parameter
from dss.errors import InputError, suggest
from dss.registry.catalog import Catalog


def check_known(names: Iterable[Any], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"there is no {what} '{name}'. {suggest(str(name), known)}")


def _number(parameter: Parameter, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{parameter.name} is {value!r}. Give a number, without quotes.")
    if value < parameter.low or (value == parameter.low and not parameter.threshold):
        least = "at least" if parameter.threshold else "above"
        raise InputError(f"{parameter.name} is {value:g}. It must be {least} {parameter.low:g}.")
    if value >= parameter.high:
        raise InputError(f"{parameter.name} is {value:g}. It must be below {parameter.high:g}.")
    return float(value)


def check_numbers(
    owner: str, parameters: Sequence[Parameter], given: Mapping[str, Any], also: Sequence[str] = ()
) -> dict[str, float]:
    names = [parameter.name for parameter in parameters]
    for key in given:
        if key not in names:
            raise InputError(f"'{owner}' takes no '{key}'. {suggest(key, [*names, *also])}")
    missing = [name for name in names if name not in given]
    if missing:
        raise InputError(f"'{owner}' needs {' or '.join([' and '.join(missing), *also])}. Add it.")
    return {parameter.name: _number(parameter, given[parameter.name]) for parameter in parameters}


def family_and_parameters(
    written: Mapping[str, Any], catalog: Catalog
) -> tuple[FailureModel, dict[str, float]]:
    """Read `{ model = "...", shape = ... }`."""
    given = dict(written)
    name = given.pop("model", None)
    if not isinstance(name, str):
        raise InputError(f'add model = "...". {suggest("", catalog.names(FailureModel))}')
    family = catalog.get(FailureModel, name)
    for key, convert in family.alternatives.items():
        if key in given:
            converted = convert(_number(Parameter(key), given.pop(key)))
            both = converted.keys() & given.keys()
            if both:
                raise InputError(f"give {key} or {', '.join(both)}, not both.")
            given |= converted
    return family, check_numbers(family.name, family.parameters, given, list(family.alternatives))
