"""Put today's course in a learner's folder, and lose nothing of theirs.

Only a file with a lesson's name is looked at. If it holds an earlier edition that is

- untouched, it is replaced;
- run but not edited, it is saved in a subfolder, then replaced;
- edited, or anything that we cannot vouch for, it stays, and the new edition goes beside it.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from . import course
from .basics.errors import DataError
from .basics.files import write_new
from .editions import Fingerprint, fingerprint, released

NEW = "-new-edition"
RUNS = "earlier-runs"
NOTE = "00-about-this-update.txt"
LINKS = (
    f"A link between lessons leads to the name without '{NEW}'. To make links open the new edition, "
    "rename your own notebook, and start the course again."
)


@dataclass(frozen=True)
class Lesson:
    """Today's edition of a notebook, and the editions that were released."""

    name: str
    content: bytes
    today: Fingerprint
    releases: list[Fingerprint]

    def is_today(self, found: Fingerprint) -> bool:
        """Whether a copy is of today's edition, edited or not: it has most of its cells, and is nearest to it."""
        if found.cells == self.today.cells:
            return True
        earlier = [release for release in self.releases if release.cells != self.today.cells]
        shared = found.shared_with(self.today)
        nearest = all(shared > found.shared_with(release) for release in earlier)
        return nearest and shared > len(self.today.cells) / 2

    def is_unedited(self, found: Fingerprint) -> bool:
        """Whether a copy has exactly the cells of a release."""
        return any(found.cells == release.cells for release in self.releases)


@dataclass
class Upgrade:
    """What was done in a folder. Everything is a file's name.

    Attributes:
        tour: The notebook to open.
        copied: The notebooks of today's edition that were written.
        renewed: The unedited ones of an earlier edition that made way for them.
        saved: Those among them that had been run, as they are now called in the subfolder.
        beside: The learner's own from an earlier edition, each with the name of the new edition.
        edited: The learner's own from today's edition.
        failures: What could not be done, and why.
    """

    tour: str = course.FIRST
    copied: list[str] = field(default_factory=list)
    renewed: list[str] = field(default_factory=list)
    saved: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)
    edited: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @contextmanager
    def noting_failure(self) -> Iterator[None]:
        """If a step fails, note why, and go on."""
        try:
            yield
        except (DataError, OSError) as error:
            self.failures.append(str(error))

    def news(self) -> list[str]:
        """What became of the notebooks of an earlier edition, a line each."""
        lines = []
        if self.renewed:
            lines.append(f"Renewed the notebooks that you had not edited ({len(self.renewed)}).")
        lines += [f"Saved the results that you ran as {name}." for name in self.saved]
        lines += [f"Kept your {own} as it is. The new edition is {new}." for own, new in self.beside.items()]
        return lines


def upgrade(folder: Path) -> Upgrade:
    """Bring a folder up to date, making it if need be. A lesson that fails does not stop the others."""
    done = Upgrade()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if _is_the_source(folder):
            return done
        names = sorted(os.listdir(folder))
    except OSError as error:
        problem = f"Cannot put the course in {folder}: {error.strerror}."
        raise DataError(f"{problem} Name another folder.") from None
    for lesson in _lessons():
        copies = [folder / name for name in names if _lesson_of(name) == lesson.name]
        with done.noting_failure():
            _upgrade_lesson(lesson, copies, folder, done)
    if done.renewed or set(done.beside.values()) & set(done.copied):
        with done.noting_failure():
            _add(folder / NOTE, _note(done).encode())
    return done


def _is_the_source(folder: Path) -> bool:
    """Whether these are the package's own notebooks, or a clone's, which git looks after."""
    in_a_clone = folder.name == "notebooks" and os.path.isfile(folder.parent / "edmviz" / "course.py")
    return in_a_clone or folder.samefile(course.folder())


def _lessons() -> Iterator[Lesson]:
    every_release = released()
    for source in sorted(course.folder().glob("*.ipynb")):
        content = source.read_bytes()
        today = fingerprint(content)
        if today is None:
            raise DataError(f"{source} is damaged. Install edmviz again.")
        releases = [found for stem, found in every_release if _lesson_of(f"{stem}.ipynb") == source.name]
        yield Lesson(source.name, content, today, releases)


def _lesson_of(name: str) -> str:
    """Today's name for a file that we may have named: a lesson's old name, or that of a new edition."""
    stem, suffix = os.path.splitext(name)
    stem = re.sub(rf"{NEW}(-\d+)?$", "", stem)
    return course.RENAMED.get(stem, stem) + suffix


def _has_old_name(path: Path) -> bool:
    return path.stem.partition(NEW)[0] in course.RENAMED


def _upgrade_lesson(lesson: Lesson, copies: list[Path], folder: Path, done: Upgrade) -> None:
    """Save what was run, then write the new edition, and only then remove the old: any step may fail."""
    current, stale, own = [], [], []
    for path in copies:
        content = _read(path)
        found = fingerprint(content)
        if found is None:
            own.append(path)
        elif _is_stale(lesson, path, found):
            stale.append(path)
            if found not in lesson.releases:
                done.saved.append(_save_run(path, content))
        elif lesson.is_today(found) and not _has_old_name(path):
            current.append(path)
            if found.cells != lesson.today.cells:
                done.edited.append(path.name)
        else:
            own.append(path)

    edition = _place_for_edition(folder / lesson.name, current, stale)
    if edition not in current:
        write_new(edition, lesson.content, overwrite=edition in stale)
        done.copied.append(edition.name)
    done.beside |= {path.name: edition.name for path in own}
    if lesson.name == course.FIRST:
        done.tour = edition.name

    for path in stale:
        if path != edition:
            path.unlink()
        done.renewed.append(path.name)


def _place_for_edition(usual: Path, current: list[Path], stale: list[Path]) -> Path:
    """The lesson's usual name if that is free, or a copy of today's edition, or else a new name beside it."""
    if usual in stale or usual in current or not os.path.lexists(usual):
        return usual
    if current:
        return current[0]
    spares = _numbered(usual.with_stem(usual.stem + NEW))
    return next(path for path in spares if path in stale or not os.path.lexists(path))


def _is_stale(lesson: Lesson, path: Path, found: Fingerprint) -> bool:
    """Whether a file is an unedited copy of an earlier edition, and ours to replace."""
    if path.is_symlink() or not os.access(path, os.W_OK) or not lesson.is_unedited(found):
        return False
    has_old_outputs = found in lesson.releases and found != lesson.today
    return _has_old_name(path) or has_old_outputs or found.cells != lesson.today.cells


def _read(path: Path) -> bytes:
    """A file's content, or nothing if it is a folder, a broken link or unreadable."""
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _save_run(path: Path, content: bytes) -> str:
    """Copy a notebook into the subfolder, and say where it went."""
    places = _numbered(path.with_name(RUNS))
    runs = next(place for place in places if place.is_dir() or not os.path.lexists(place))
    runs.mkdir(exist_ok=True)
    return f"{runs.name}/{_add(runs / path.name, content).name}"


def _add(path: Path, content: bytes) -> Path:
    """Write under this name, numbered if it is taken, unless the same content is there already."""
    place = next(each for each in _numbered(path) if not os.path.lexists(each) or _holds(each, content))
    return place if os.path.lexists(place) else write_new(place, content)


def _holds(path: Path, content: bytes) -> bool:
    return not path.is_symlink() and _read(path) == content


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    for number in count(2):
        yield path.with_stem(f"{path.stem}-{number}")


def _note(done: Upgrade) -> str:
    """For the learner who did not read the terminal."""
    opening = f"The course has a new edition. Start with {done.tour}.\nNothing that you wrote was changed."
    paragraphs = [opening, "\n".join(done.news())]
    moves = [f"{name} is now {_lesson_of(name)}" for name in done.renewed if _has_old_name(Path(name))]
    if moves:
        paragraphs.append("\n  ".join(["Some lessons have new names:", *moves]))
    if any(NEW in name for name in done.beside.values()):
        paragraphs.append(LINKS)
    return "\n\n".join([*paragraphs, "You may delete this note.\n"])
