"""Pixels that need no script: a picture inside a page, a stand-in for an explorer, and a GIF."""

import base64
import html
import io
from collections.abc import Sequence

from PIL import Image


def address(png: bytes) -> str:
    """A picture as the `src` of an <img>, so that a page needs no other file."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def with_note(png: bytes, alt: str, note: str) -> str:
    """HTML for a picture under a line of text. It needs no script or style sheet, so it shows untrusted."""
    return (
        f'<div class="edm-still"><p class="edm-note"><b>{html.escape(note)}</b></p>'
        f'<img src="{address(png)}" alt="{html.escape(alt)}" style="max-width:100%"></div>'
    )


def gif(frames: Sequence[Image.Image], milliseconds: list[int]) -> bytes:
    """A GIF that shows each frame for so long, and then starts again."""
    buffer = io.BytesIO()
    frames[0].save(buffer, "gif", save_all=True, append_images=frames[1:], duration=milliseconds, loop=0)
    return buffer.getvalue()
