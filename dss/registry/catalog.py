"""Everything that the loaded plugins provide, by kind and name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dss.advising import Advisor
from dss.descriptions import (
    ComponentType,
    CostModel,
    FailureModel,
    LogFormat,
    OverhaulPolicy,
    Practice,
    ProcessModel,
    RepairPolicy,
    SystemTemplate,
)
from dss.errors import InputError, suggest
from dss.files import slug

Item = TypeVar("Item")

KINDS: dict[type, str] = {
    FailureModel: "failure model",
    ComponentType: "component type",
    SystemTemplate: "system template",
    RepairPolicy: "repair policy",
    OverhaulPolicy: "overhaul policy",
    CostModel: "cost model",
    ProcessModel: "process model",
    LogFormat: "log format",
    Practice: "practice",
    Advisor: "advisor",
}


@dataclass(frozen=True)
class Plugin:
    name: str
    version: str
    origin: str
    provides: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    problem: str | None = None
    """Why it was set aside."""


@dataclass
class Catalog:
    plugins: list[Plugin] = field(default_factory=list)
    items: dict[tuple[type, str], Any] = field(default_factory=dict)

    def every(self, kind: type[Item]) -> list[Item]:
        return [item for (its_kind, _), item in self.items.items() if its_kind is kind]

    def names(self, kind: type) -> list[str]:
        return [item.name for (its_kind, _), item in self.items.items() if its_kind is kind]

    def find(self, kind: type[Item], name: str) -> Item | None:
        return self.items.get((kind, slug(name)))

    def get(self, kind: type[Item], name: str) -> Item:
        item = self.find(kind, name)
        if item is None:
            cure = suggest(name, self.names(kind))
            raise InputError(f"there is no {KINDS[kind]} '{name}'. {cure}{self.set_aside()}")
        return item

    def providers(self, item: Any) -> list[Plugin]:
        """The plugins that provide something of this kind and name. The last is the one that counts."""
        kind = next(words for kind, words in KINDS.items() if isinstance(item, kind))
        return [each for each in self.plugins if slug(item.name) in map(slug, each.provides.get(kind, ()))]

    def with_role(self, role: str) -> FailureModel:
        for family in self.every(FailureModel):
            if family.role == role:
                return family
        raise InputError(f"no plugin provides a {role} failure model. Reinstall ship-dss.")

    def set_aside(self) -> str:
        return "".join(
            f" It may belong to the plugin '{plugin.name}', which was set aside: {plugin.problem}"
            for plugin in self.plugins
            if plugin.problem
        )

    @property
    def cache_key(self) -> object:
        """The plugins with their versions, which stand for all that they provide."""
        return self.plugins

    @property
    def versions(self) -> dict[str, str]:
        return {plugin.name: plugin.version for plugin in self.plugins if not plugin.problem}
