"""What a backup holds, and what restoring one did."""

from dss.answer import Answer
from dss.presentation.wording import counted, listed
from dss.workspace.backups import Contents, Restored


def contents(holds: Contents) -> str:
    return listed(
        [counted(holds.records, "record"), counted(holds.models, "model"), counted(holds.plugins, "plugin")]
    )


def restored(result: Restored) -> Answer:
    warnings = []
    if result.left_out:
        warnings.append(
            f"Python plugins cannot be added from a page, so {listed(result.left_out)} stayed out. "
            "Copy them from the backup into the workspace's plugins folder."
        )
    return Answer(
        f"Restored {contents(result.holds)}.",
        [f"What the workspace held before is kept in its folder {result.kept_in.name}."],
        warnings,
    )
