"""Write a moving picture to a file. Explorers and stories both do."""

import io
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PIL import Image

from edmviz.basics.errors import DataError
from edmviz.basics.files import check_writable, path_of, write_new


def save_as(path: str | Path, what: str, makers: Mapping[str, Callable[[], bytes]], overwrite: bool) -> Path:
    """Write whichever form the name's ending asks for. A bad name is refused before the slow drawing."""
    path = path_of(path)
    if path.suffix.lower() not in makers:
        raise DataError(f"Cannot save {what} as {path.name!r}. End the name with {' or '.join(makers)}.")
    check_writable(path, overwrite)
    return write_new(path, makers[path.suffix.lower()](), overwrite=overwrite)


def as_gif(frames: Sequence[Image.Image], milliseconds: list[int]) -> bytes:
    """A GIF that shows each frame for so long, and then starts again."""
    buffer = io.BytesIO()
    frames[0].save(buffer, "gif", save_all=True, append_images=frames[1:], duration=milliseconds, loop=0)
    return buffer.getvalue()
