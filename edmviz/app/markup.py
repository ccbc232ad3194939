"""The small parts that the page is built from. Each escapes the words that it is given, but not the HTML."""

import html
import json
from collections.abc import Iterable, Mapping

from edmviz.basics.text import escape

from .fields import FIELDS


def act(action: str, *arguments: object) -> str:
    """The attribute that makes an element do something. The browser sends it back, with any value."""
    return f'data-act="{html.escape(json.dumps([action, *arguments]))}"'


def named(label: str) -> str:
    """The attribute that names a control, for those who cannot see it."""
    return f'aria-label="{html.escape(label)}"'


def div(kind: str, *parts: str, key: str = "", role: str = "") -> str:
    """A block of HTML. By its `key`, the browser knows it again when the page is redrawn."""
    attributes = {"class": kind, "role": role, "data-key": key}
    written = "".join(f' {name}="{value}"' for name, value in attributes.items() if value)
    return f"<div{written}>{''.join(parts)}</div>"


def only_if(condition: object, attribute: str) -> str:
    """An attribute such as `disabled`, which counts by being there."""
    return f" {attribute}" if condition else ""


def button(label: str, action: str, kind: str = "", *, name: str = "", enabled: bool = True) -> str:
    """A button. `action` comes from `act`, and `name` is a fuller label."""
    attributes = f"{action} {named(name or label)}{only_if(not enabled, 'disabled')}"
    return f'<button type="button" class="wb-button {kind}" {attributes}>{escape(label)}</button>'


def labelled(label: str, control: str) -> str:
    """A control under its name. `control` is its tag, which is given that name too."""
    control = control.replace(" ", f" {named(label)} ", 1)
    return f'<label class="wb-field"><span>{escape(label)}</span>{control}</label>'


def menu(label: str, action: str, options: Mapping[str, str], chosen: str) -> str:
    """A menu of values, each with its words."""
    lines = [
        f'<option value="{html.escape(value)}"{only_if(value == chosen, "selected")}>{html.escape(words)}</option>'
        for value, words in options.items()
    ]
    return labelled(label, f"<select {action}>{''.join(lines)}</select>")


def setting(name: str, value: object) -> str:
    """The menu or the box for a setting."""
    field, action = FIELDS[name], act("set", name)
    text = field.text_of(value)
    if field.menu:
        return menu(field.label, action, {words: words for words in (*field.menu, text)}, text)
    texts = f'value="{html.escape(text)}" placeholder="e.g. {html.escape(field.example)}"'
    return labelled(field.label, f'<input type="text" {action} {texts} spellcheck="false">')


def fold(title: str, body: str, hint: str = "", *, opened: bool = False) -> str:
    """Something folded away. Once drawn, it stays as the reader leaves it, unless `opened` turns true."""
    hint = f"<small>{escape(hint)}</small>" if hint else ""
    return (
        f'<details class="wb-fold" data-key="{html.escape(title)}"{only_if(opened, "open data-opened")}>'
        f"<summary><span>{escape(title)}</span>{hint}</summary><div>{body}</div></details>"
    )


def piece(name: str, edition: object, waiting: str, kind: str = "") -> str:
    """Room for something slow or large. The browser asks for it when it is unfolded, and when `edition` changes."""
    name = html.escape(name)
    return (
        f'<div class="wb-piece {kind}" data-key="{name}" data-piece="{name}" data-edition="{edition}">'
        f'<p class="wb-waiting">{escape(waiting)}…</p></div>'
    )


def section(title: str, body: str, kind: str = "", number: int | None = None) -> str:
    """A part of the page, numbered if it is a step."""
    badge = "" if number is None else f'<span class="wb-number" aria-hidden="true">{number}</span>'
    return f'<section class="wb-section {kind}" data-key="{title}"><h2>{badge}{title}</h2>{body}</section>'


def items(texts: Iterable[str]) -> str:
    """A list of sentences."""
    return f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in texts if text)}</ul>"


def paragraph(text: str, kind: str = "") -> str:
    """A paragraph, unless there is nothing to say."""
    return f'<p class="{kind}">{escape(text)}</p>' if text else ""
