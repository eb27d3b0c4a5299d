"""Backups of a workspace. Each is read back before it is given out or put in place."""

import datetime as dt
import io
import re
import tempfile
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from dss.errors import InputError
from dss.files import check_size
from dss.workspace.folder import DATABASE, Folder

MAX_BYTES = 4_000_000_000
_MAX_UNPACKED_BYTES = 20_000_000_000
_OURS = re.compile(rf"{re.escape(DATABASE)}(\.wal)?|(models|plugins)/(?!\.+$)[^/\\:]+")


@dataclass(frozen=True)
class Contents:
    """What a backup was found to hold."""

    records: int
    models: int
    plugins: int


@dataclass(frozen=True)
class Backup:
    """A zip file which, unpacked, is a workspace."""

    content: bytes = field(repr=False)
    holds: Contents


@dataclass(frozen=True)
class Restored:
    """What a restore brought back, and where the workspace's earlier files went."""

    holds: Contents
    kept_in: Path
    """The folder with what the workspace held before."""
    left_out: list[str]
    """Python plugins of the backup that were not put in place."""


def _unpack(content: bytes, into: Path) -> None:
    for name in ("models", "plugins"):
        (into / name).mkdir()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [each for each in archive.infolist() if _OURS.fullmatch(each.filename)]
            check_size(sum(each.file_size for each in members), _MAX_UNPACKED_BYTES)
            archive.extractall(into, members)  # plugins keep their order, as they are packed oldest first
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"it is no zip file, or is damaged ({error}). Choose another backup.") from None
    if not (into / DATABASE).exists():
        raise InputError(f"it holds no {DATABASE}, so it is no backup of a workspace. Choose another.")


def _read_back(unpacked: Path, folder: Folder) -> Contents:
    try:
        records = folder.store_at(unpacked / DATABASE).count_records_reading_all()
    except InputError as error:
        reason = error.__cause__ or str(error).removeprefix(f"{unpacked / DATABASE}: ")
        raise InputError(f"its database cannot be read back ({reason}). Use an earlier backup.") from None
    return Contents(
        records=records,
        models=len(list((unpacked / "models").glob("*.toml"))),
        plugins=sum(path.suffix in (".py", ".toml") for path in (unpacked / "plugins").iterdir()),
    )


def make(folder: Folder) -> Backup:
    """Backs up a workspace. Raises if the database is damaged, as that backup would give false comfort."""
    files = [path for path in (*folder.models.iterdir(), *folder.plugins.iterdir()) if path.is_file()]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, content in folder.store.snapshot().items():
            archive.writestr(name, content)
        for path in sorted(files, key=lambda path: (path.stat().st_mtime_ns, path.name)):
            archive.write(path, path.relative_to(folder.path))
    with tempfile.TemporaryDirectory(prefix="dss-") as scratch:
        _unpack(packed.getvalue(), Path(scratch))
        try:
            return Backup(packed.getvalue(), _read_back(Path(scratch), folder))
        except InputError as error:
            raise InputError(
                f"no backup was made, because {folder.store.path} is damaged: {error} (dss restore FILE)"
            ) from None


def _keep_present_code(unpacked: Path, folder: Folder) -> list[str]:
    """Puts the workspace's Python plugins in place of the backup's. Returns those that differ."""
    theirs = {path.name: path.read_bytes() for path in unpacked.glob("plugins/*.[pP][yY]")}
    ours = {path.name: path.read_bytes() for path in folder.plugins.glob("*.py")}
    for name in theirs:
        (unpacked / "plugins" / name).unlink()
    for name, content in ours.items():
        (unpacked / "plugins" / name).write_bytes(content)
    return [name for name in theirs if theirs[name] != ours.get(name)]


def restore(folder: Folder, content: bytes, with_code: bool) -> Restored:
    """Restores a backup, deleting nothing. Pages pass `with_code` false: no upload may run on the server."""
    with tempfile.TemporaryDirectory(prefix=".restoring-", dir=folder.path) as scratch:
        unpacked = Path(scratch)
        _unpack(content, unpacked)
        holds = _read_back(unpacked, folder)
        left_out = [] if with_code else _keep_present_code(unpacked, folder)
        kept_in = folder.path / f"before-restore-{dt.datetime.now():%Y-%m-%d-%H%M%S-%f}"
        kept_in.mkdir()
        folder.store.give_way_to(folder.store_at(unpacked / DATABASE), kept_in)
        for present in (folder.models, folder.plugins):
            present.rename(kept_in / present.name)
            (unpacked / present.name).rename(present)
    return Restored(holds, kept_in, left_out)
