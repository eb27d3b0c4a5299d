"""Checks a block diagram and writes out its repeated equipment."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from dss.errors import InputError, suggest
from dss.model.schema import Model

MAX_COMPONENTS = 5000
MAX_BLOCKS = 5000
MAX_NESTING = 50
MAX_CRITERIA = 8


@dataclass(frozen=True)
class Group:
    kind: str
    members: tuple[str, ...]
    need: int
    standby_ageing: float = 0.0


@dataclass
class Structure:
    components: dict[str, str] = field(default_factory=dict)
    """Each single component -> its name in the file."""
    groups: dict[str, Group] = field(default_factory=dict)
    """Each group by its name. Members come before the groups that hold them."""
    criteria: dict[str, str] = field(default_factory=dict)
    """Success criterion -> its group or component. The first is the model's top."""

    @property
    def top(self) -> str:
        """The group or component of the first criterion."""
        return next(iter(self.criteria.values()))

    def within(self, name: str) -> set[str]:
        """A group or component, with every group and component in it."""
        held = {name}
        for group in reversed(self.groups):
            if group in held:
                held.update(self.groups[group].members)
        return held

    def under(self, name: str) -> list[str]:
        """A component, or all those in a group."""
        held = self.within(name)
        return [component for component in self.components if component in held]

    def stopped_by(self, down: Iterable[str]) -> set[str]:
        """These components, and the groups that cannot work while they are down."""
        stopped = set(down)
        for name, group in self.groups.items():
            if sum(member not in stopped for member in group.members) < group.need:
                stopped.add(name)
        return stopped


class _Expansion:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.structure = Structure()
        self.owner: dict[str, str] = {}
        self.origin: dict[str, str] = {}
        self.height: dict[str, int] = {}

    def copies(self, name: str, place: str, prefix: str = "", path: tuple[str, ...] = ()) -> list[str]:
        model = self.model
        entry = model.components.get(name) or model.blocks.get(name)
        if entry is None:
            cure = suggest(name, [*model.components, *model.blocks])
            raise InputError(f"{place}: there is no component or block '{name}'. {cure}")
        if name in path:
            cycle = " -> ".join((*path[path.index(name) :], name))
            raise InputError(f"{place}: the blocks form a cycle, {cycle}. Take one out of the other.")
        self._check_nesting(len(path), place)
        owner = next((step for step in reversed(path) if model.blocks[step].count > 1), "")
        if self.owner.setdefault(name, owner) != owner:
            raise InputError(
                f"{place}: "
                f"'{name}' is used both inside and outside the repeated block '{owner or self.owner[name]}'. "
                "Each copy has its own members: give the other use its own name."
            )
        self._check_size(entry.count)
        names = [f"{prefix}{name} {n + 1}" if entry.count > 1 else prefix + name for n in range(entry.count)]
        for copy in names:
            if self.origin.get(copy, name) != name:
                raise InputError(f"{place}: '{copy}' is also the name of a numbered copy. Rename one.")
            if copy in self.origin:
                continue
            if name in model.components:
                self.structure.components[copy] = name
            else:
                self._add_group(copy, f"{copy} / " if entry.count > 1 else prefix, (*path, name))
            self.origin[copy] = name
        return names

    def _add_group(self, copy: str, prefix: str, path: tuple[str, ...]) -> None:
        block = self.model.blocks[path[-1]]
        place = f"blocks.{path[-1]}"
        members = [each for name in block.members for each in self.copies(name, place, prefix, path)]
        if len(set(members)) < len(members):
            raise InputError(f"{place}: a member is listed twice. For several alike, give it count = N.")
        need = len(members) if block.series else block.need or 1
        if need > len(members):
            raise InputError(f"{place}: need is {need} but it has {len(members)} members. Lower it.")
        self.height[copy] = 1 + max(self.height.get(member, 0) for member in members)
        self._check_nesting(self.height[copy], place)
        self.structure.groups[copy] = Group(block.kind, tuple(members), need, block.standby_ageing)

    def _check_nesting(self, depth: int, place: str) -> None:
        if depth > MAX_NESTING:
            raise InputError(f"{place}: blocks are nested over {MAX_NESTING} deep. Flatten them.")

    def _check_size(self, more: int) -> None:
        if more > MAX_COMPONENTS or len(self.structure.components) > MAX_COMPONENTS:
            raise InputError(f"the model has over {MAX_COMPONENTS:,} components. Split it into systems.")
        if len(self.structure.groups) > MAX_BLOCKS:
            raise InputError(f"the model has over {MAX_BLOCKS:,} blocks. Split it into systems.")

    def criterion(self, label: str, name: str, place: str) -> None:
        copies = self.copies(name, place)
        self._check_size(0)
        if len(copies) > 1:
            raise InputError(f"{place}: '{name}' has several copies. Put it in a block, and name that block.")
        self.structure.criteria[label] = copies[0]


def expand(model: Model) -> Structure:
    both = model.components.keys() & model.blocks.keys()
    if both:
        raise InputError(f"'{min(both)}' is both a component and a block. Rename one.")
    if model.top is None:
        raise InputError('top is missing. Name the block that must work: top = "..."')
    if len(model.criteria) > MAX_CRITERIA:
        raise InputError(f"criteria: the limit is {MAX_CRITERIA}. Remove some.")
    expansion = _Expansion(model)
    top_label = next((label for label, name in model.criteria.items() if name == model.top), model.top)
    if model.criteria.get(top_label, model.top) != model.top:
        raise InputError(f"criteria.{top_label} has the name of the top block but means another. Rename it.")
    expansion.criterion(top_label, model.top, "top")
    for label, name in model.criteria.items():
        expansion.criterion(label, name, f"criteria.{label}")
    return expansion.structure
