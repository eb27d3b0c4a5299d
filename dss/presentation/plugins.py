"""What the plugins provide."""

from collections.abc import Sequence

from dss.answer import Answer
from dss.presentation.wording import counted
from dss.registry import Plugin


def plugins(found: Sequence[Plugin]) -> Answer:
    aside = [plugin for plugin in found if plugin.problem]
    rows = [
        {
            "Plugin": plugin.name,
            "From": plugin.origin,
            "Version": plugin.version,
            "Kind": kind,
            "Provides": ", ".join(names),
        }
        for plugin in found
        for kind, names in plugin.provides.items()
    ]
    return Answer(
        finding=f"{counted(len(found) - len(aside), 'plugin')} working"
        + (f", and {len(aside)} set aside." if aside else "."),
        warnings=[f"{plugin.name} was set aside: {plugin.problem}" for plugin in aside],
        tables={"What each provides": rows},
    )
