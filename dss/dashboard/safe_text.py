"""Users' text and our messages as Markdown that shows them as they are."""

import re

from dss.dashboard.labels import LABELS


def markdown(text: str) -> str:
    """Text that Markdown leaves as it is. An invisible joiner stops it becoming a link or an emoji."""
    unlinked = re.sub(
        r"(:(?=\S)|@|www(?=\.)|[<-](?=[-=>]))", "\\1\u2060", " ".join(text.split()), flags=re.IGNORECASE
    )
    return re.sub(r"([][\\`*_<>#|~$&]|^[-+]|(?<=\d)[.)](?= ))", r"\\\1", unlinked)


def without_flags(message: str) -> str:
    """As Markdown, in the pages' words. They have a control for each of the command line's options."""
    message = re.sub(r" \((--|dss )[^)]*\)", "", message)
    keys = {key: f"'{label}'" for key, label in LABELS.items() if "_" in key}
    return markdown(re.sub(r"\b(?<!')\w+_\w+\b", lambda found: keys.get(found[0].lower(), found[0]), message))
