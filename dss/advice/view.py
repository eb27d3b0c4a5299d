"""The read-only view of a ship that an advisor is given."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from dss.advice.context import ShipContext
from dss.advice.equipment import EquipmentType
from dss.advising import JobView, PartView, ShipView, TypeView, UnitView
from dss.descriptions import Array


@dataclass(frozen=True)
class ReadOnlyShip:
    """The ShipView of a context. Its parts are copies, so an advisor cannot change what another reads."""

    vessel: str
    on: dt.date
    stated: frozenset[str]
    _context: ShipContext

    @cached_property
    def units(self) -> tuple[UnitView, ...]:
        register = self._context.equipment.register(self.vessel)
        return tuple(
            UnitView(each.unit, each.code, each.type, each.hours, each.hours_per_day) for each in register
        )

    @cached_property
    def jobs(self) -> tuple[JobView, ...]:
        names = [each.name for each in fields(JobView)]
        return tuple(JobView(*(getattr(job, name) for name in names)) for job in self._context.jobs)

    @cached_property
    def types(self) -> tuple[TypeView, ...]:
        return tuple(map(self._type, self._context.types))

    def _type(self, equipment: EquipmentType) -> TypeView:
        breakdowns = equipment.breakdowns
        breakdowns.flags.writeable = False
        known = self._context.known
        is_engine = known.logs.naming.is_engine(equipment.name)
        stocked = equipment.breakdowns_by_part if is_engine else [part.part for part in equipment.parts]
        parts = [
            PartView(
                name,
                equipment.breakdowns_by_part[name].copy(),
                known.spares_carried(self.vessel, f"{equipment.name}: {name}"),
            )
            for name in stocked
        ]
        return TypeView(
            parts=tuple(parts),
            is_engine=is_engine,
            name=equipment.name,
            units=tuple(equipment.units),
            breakdowns=breakdowns,
            is_logged=equipment.is_logged,
            reserves=min((member.reserves for member in equipment.members if member.serves), default=None),
            is_for_safety=equipment.is_for_safety,
            keeps_failing=tuple(member.name for member in equipment.members if member.item.keeps_failing),
            spares_carried=known.spares_carried(self.vessel, equipment.name),
        )

    @property
    def particulars(self) -> Mapping[str, Any]:
        return MappingProxyType(self._context.prices.with_prices(self._context.particulars))

    def cost(self, **quantities: ArrayLike) -> Array:
        return self._context.prices.added(quantities)


def view_of(context: ShipContext) -> ShipView:
    """The view that advisors get of a context."""
    return ReadOnlyShip(context.vessel, context.on, frozenset(context.particulars.model_fields_set), context)


def context_of(view: ShipView) -> ShipContext:
    """The whole context behind a view, which only the built-in advisors use."""
    assert isinstance(view, ReadOnlyShip)
    return view._context
