"""What `edm.stories` and `edm.animate` return."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from edmviz.basics.arguments import checks_names
from edmviz.show.render.saving import save_as

from . import film, page
from .script import Script
from .tables import work_out
from .words import plain


class Story:
    """One idea, told in a few beats. It displays itself, and plays with no kernel and no network."""

    def __init__(self, script: Script) -> None:
        self.reel = work_out(script)

    @property
    def notes(self) -> list[str]:
        """Where the data come from, and what the picture leaves out."""
        return [plain(note) for note in self.reel.script.notes]

    @checks_names
    def save(self, path: str | Path, *, overwrite: bool = False) -> Path:
        """Write the story as an .html page that plays anywhere, or as a .gif."""
        makers = {
            ".html": lambda: page.document(self.reel.script.title, self._html).encode(),
            ".gif": lambda: film.gif(self.reel),
        }
        return save_as(path, "a story", makers, overwrite)

    @cached_property
    def _still(self) -> bytes:
        return film.still(self.reel)

    @cached_property
    def _html(self) -> str:
        return page.piece(self.reel, self._still)

    def __repr__(self) -> str:
        return f"<Story: {self.reel.script.title}>"

    def _repr_html_(self) -> str:
        return self._html

    def _repr_mimebundle_(self, **_: object) -> tuple[Mapping[str, object], Mapping[str, object]]:
        """The story, and its still for whatever cannot show HTML."""
        data = {"text/plain": repr(self), "text/html": self._html, "image/png": self._still}
        return data, {"image/png": {"alt": self.reel.script.alt}}
