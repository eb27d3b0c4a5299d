"""The workspace's folder: its store, its plugins, and its cache."""

import os
import threading
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from platformdirs import user_data_path

from dss import __version__
from dss.descriptions import ComponentType, LogFormat
from dss.errors import InputError
from dss.files import stamp_of
from dss.reading.vocabulary import Vocabulary
from dss.registry import Catalog, loading
from dss.registry.trial import Trials
from dss.ship.names import Naming
from dss.store.database import Connection, Store
from dss.store.register import keep_attached_parts_apart
from dss.workspace.cache import Cache

DATABASE = "fleet.duckdb"
_LAST_FORMAT_WITHOUT_EDITIONS = 2
_LAST_FORMAT_WITHOUT_PARTS = 4


@dataclass
class _Plugins:
    """The plugins as they were last loaded. `stamp` tells how their files stood then."""

    stamp: object
    catalog: Catalog
    cache: Cache

    @cached_property
    def naming(self) -> Naming:
        return Naming(self.catalog.every(LogFormat), self.catalog.every(ComponentType))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.catalog.every(LogFormat), self.naming.lists)


class Folder:
    """A workspace on disk. Opening one creates its folders, if they are not there."""

    def __init__(self, path: str | Path | None) -> None:
        chosen = path or os.environ.get("DSS_WORKSPACE") or user_data_path("ship-dss", appauthor=False)
        self.path = Path(chosen).expanduser().resolve()
        self.models = self.path / "models"
        self.plugins = self.path / "plugins"
        try:
            self.models.mkdir(parents=True, exist_ok=True)
            self.plugins.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{self.path}: it cannot be used as a workspace ({error.strerror}). "
                "Name a folder you can write to."
            ) from error
        self.store = self.store_at(self.path / DATABASE)
        self._plugins: _Plugins | None = None
        self._lock = threading.Lock()

    def store_at(self, path: Path) -> Store:
        """A database, which this workspace's plugins help to upgrade if an earlier release wrote it."""
        return Store(path, self._upgrade)

    def _upgrade(self, db: Connection, version: int) -> None:
        from dss.workspace.upgrading import upgrade  # Arrow is slow to import

        if version <= _LAST_FORMAT_WITHOUT_PARTS:
            keep_attached_parts_apart(db, self.naming)
        if version == _LAST_FORMAT_WITHOUT_EDITIONS:
            upgrade(db, self.vocabulary, self.naming)

    def trials(self) -> Trials:
        """The record of which plugins have been seen to load without hanging."""
        return Trials(self.path / ".plugins-tried")

    def _loaded(self) -> _Plugins:
        files = loading.plugin_files(self.plugins)
        stamp = stamp_of(files)
        with self._lock:
            if not self._plugins or self._plugins.stamp != stamp:
                catalog = loading.load(files, trials=self.trials())
                self._plugins = _Plugins(stamp, catalog, Cache(self.path / "cache", catalog.plugins))
            return self._plugins

    @property
    def catalog(self) -> Catalog:
        """What the plugins bring. It is loaded again whenever a plugin file changes."""
        return self._loaded().catalog

    @property
    def vocabulary(self) -> Vocabulary:
        """The plugins' headers and job words."""
        return self._loaded().vocabulary

    @property
    def naming(self) -> Naming:
        """The plugins' abbreviations and equipment names. It keeps the names that it has read."""
        return self._loaded().naming

    @property
    def versions(self) -> dict[str, str]:
        """The versions of the program and of each plugin."""
        return {"ship-dss": __version__, **self.catalog.versions}

    @property
    def cache(self) -> Cache:
        """The results that were worked out with the present plugins."""
        return self._loaded().cache
