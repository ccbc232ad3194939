"""The picture that stands in for an explorer wherever it cannot run."""

import base64
import html


def address(png: bytes) -> str:
    """A picture as the `src` of an <img>, so that a page needs no other file."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def with_note(png: bytes, alt: str, note: str) -> str:
    """HTML for a picture under a line of text. It needs no script or style sheet, so it shows untrusted."""
    return (
        f'<div class="edm-still"><p class="edm-note"><b>{html.escape(note)}</b></p>'
        f'<img src="{address(png)}" alt="{html.escape(alt)}" style="max-width:100%"></div>'
    )
