"""What became of an import's rows."""

from dss.presentation.answer import Answer
from dss.presentation.wording import counted, listed
from dss.store.importing import ImportResult


def imported(result: ImportResult) -> Answer:
    counts = (
        f"{counted(result.added, 'record')}; {counted(result.duplicates, 'duplicate')}, "
        f"{counted(len(result.rejected), 'row')} rejected."
    )
    details = [
        "Columns: " + ", ".join(f"{field} from '{header}'" for field, header in result.columns.items()) + "."
    ]
    return Answer(
        finding=f"Importing would add {counts}"
        if result.id is None
        else f"Import {result.id} added {counts}",
        details=details + [f"Types: {listed(result.types, 12)}."] * bool(result.types),
        warnings=result.notes,
        tables={
            "Rejected rows": [
                {"Row": str(each["row"]), "Because": each["reason"]} for each in result.rejected
            ]
        },
    )
