"""The synthetic fleet that a newcomer can try. It lives in a folder of its own, apart from their data."""

import datetime as dt
from tempfile import TemporaryDirectory

from dss.reading.options import ReadOptions
from dss.workspace.imports import EXAMPLE_FLEET, uploads_of
from dss.workspace.services import Services

_LAST_DAY = dt.date(2026, 11, 30)


class ExampleFleet:
    """Its folder is removed when nothing refers to it any more."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="ship-dss-example-", ignore_cleanup_errors=True)
        self.services = Services(self._folder.name, _LAST_DAY)
        self.services.importer.run(uploads_of([EXAMPLE_FLEET]), ReadOptions())
