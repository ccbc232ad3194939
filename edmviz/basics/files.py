"""Writing files whole or not at all, and without losing what is there."""

import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from .errors import DataError

OVERWRITE = "pass overwrite=True"


def path_of(path: object) -> Path:
    """The path that a user named, with `~` as their home folder."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise DataError(f"A path is a name in quotes, or a Path; got {type(path).__name__}.")
    return Path(os.path.expanduser(os.fsdecode(path)))


def check_writable(path: Path, overwrite: bool, remedy: str = OVERWRITE) -> None:
    """Refuse now, before any slow work, a file that could not be written afterwards."""
    if overwrite not in (True, False, None):  # "no" would count as yes.
        raise DataError(f"overwrite must be True or False; got {overwrite!r}.")
    if not os.path.isdir(path.parent):
        raise DataError(f"Cannot write {path}. There is no folder {path.parent}. Make it, or choose another.")
    if os.path.lexists(path) and not overwrite:
        raise _taken(path, remedy)
    if os.path.exists(path) and not (os.path.isfile(path) and os.access(path, os.W_OK)):
        raise DataError(f"Cannot write {path}: it is a folder, or is read-only. Choose another name.")


def write_new(path: Path, content: bytes, *, overwrite: bool = False) -> Path:
    """Write a file, refusing to replace one unless told to."""
    write_all({path: content}, overwrite=overwrite)
    return path


def write_all(contents: Mapping[Path, bytes], *, overwrite: bool = False) -> None:
    """Write every file or none. Each is drafted in its own folder, and moved into place once all are whole.

    Old files are copied until the last is in place, so put the largest last.
    """
    for path in contents:
        check_writable(path, overwrite)
    places = {path: Path(os.path.realpath(path)) for path in contents}  # A link stays a link.
    move = os.replace if overwrite else _move_if_free
    *_, last = contents
    try:
        with ExitStack() as tidy, ExitStack() as undo:
            drafts = {}
            for path, place in places.items():
                drafts[path] = _draft(place, contents[path], tidy)
            for path, place in places.items():
                must_keep = overwrite and place.exists() and path != last
                spare = _draft(place, place.read_bytes(), tidy) if must_keep else None
                move(drafts[path], place)
                if spare:
                    undo.callback(os.replace, spare, place)
                elif path != last:
                    undo.callback(_discard, place)
            undo.pop_all()
    except FileExistsError:  # `path` is the one that failed.
        raise _taken(path, OVERWRITE) from None
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose a folder you can write to."
        ) from None


def _taken(path: Path, remedy: str) -> DataError:
    return DataError(f"{path} already exists. Choose another name, or {remedy}.")


def _draft(place: Path, content: bytes, tidy: ExitStack) -> Path:
    """A hidden file beside `place`, with the permissions of what is there, or else those of any new file."""
    draft = place.with_name(f".edmviz-{secrets.token_hex(8)}.tmp")
    tidy.callback(_discard, draft)
    with draft.open("xb") as file:
        with suppress(OSError):  # Nothing is there yet, or this disk keeps no permissions.
            shutil.copymode(place, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _move_if_free(draft: Path, place: Path) -> None:
    """Give the draft its name, or raise FileExistsError, even if another program took the name just now."""
    try:
        os.link(draft, place)
    except FileExistsError:
        raise
    except OSError:  # No hard links, as on a USB stick. Claim the name first, then move onto it.
        place.touch(exist_ok=False)
        try:
            os.replace(draft, place)
        except BaseException:
            _discard(place)
            raise


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
