"""Bytes to text. Unicode proves itself; any older encoding is a guess, and a doubtful guess is a question."""

import codecs
import re
from contextlib import suppress
from itertools import pairwise

import charset_normalizer

from edmviz.basics.errors import DataError, listing
from edmviz.basics.unclear import Choice, Unclear

OLDER = {
    "cp1252": "Western European", "cp1250": "Central European", "mac_roman": "old Macintosh", "cp1251": "Cyrillic",
    "cp932": "Japanese", "gb18030": "simplified Chinese", "cp950": "traditional Chinese", "cp949": "Korean",
    "cp1253": "Greek", "cp1254": "Turkish", "cp1257": "Baltic", "cp850": "DOS", "iso8859_2": "ISO Latin-2",
    "cp1255": "Hebrew", "cp1256": "Arabic", "cp874": "Thai", "koi8_r": "KOI8 Cyrillic",
}  # fmt: skip
WESTERN = ("äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöæøéü")
# Signs that western text has within a word, and those that it has only at a word's edge.
SIGNS = re.compile(
    r"[°µ×·–—’\xa0]|(?<![a-z]{2})[±‘“”„…€‰§©®™²³¹º½¼¾†‡«»£](?!(?<=£)[a-z])|[‘“”…€‰®™²³¹º†‡»](?!\w)"
)
# Where western spelling puts no such letter, though a misread ñ, č, ě, ň, ř, ł, ń, ś, ć, ę, ő or ă would stand there.
MISPLACED = re.compile(
    r"[a-z][–—][a-z]{1,2}\b|è[aeiouy]|[ìò][a-z]|[aeouy]ò|[aeiouy][øæ]|ø[aoáí]|\b[bkpt]øe|[³¹][a-z]{2}"
    r"|ñ(?![aeiouáéíóú])|œ(?![uidns])|ê[bdgkz]|õ(?!e)|ù[a-z]"
    r"|[ae]è|è(k|j|t[iv]|n[ai]\b|no|v[ac])|[bjmnp]ì|[a-ln-z]³[a-z]|\bøe[ck]|støe[dlv]|œni|ê(st|p\b|tr[^e])"
    r"|ã[dglnrtuvz]|ãil|[bcgz]ã\b"
)
UNREADABLE = "This is not a text or Excel file that can be read. Save it again as CSV or .xlsx."


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The file's text."""
    used = encoding or _unicode(content) or _older(content)
    try:
        text = content.decode(used).lstrip("\ufeff").rstrip("\0")
    except (ValueError, LookupError, TypeError):
        if encoding:
            raise DataError(
                f"The file cannot be read in the encoding {encoding!r}. Try another, or none."
            ) from None
        raise DataError(UNREADABLE) from None
    if stray := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise DataError(f"{UNREADABLE} Line {line} holds an invisible control character.")
    if used != "utf-8":
        example = f", which gives {_sample(text)}" if not text.isascii() else ""
        notes.append(f"The text is encoded as {used}{example}.")
    return text


def _unicode(content: bytes) -> str | None:
    start = content[:400]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _older(content: bytes) -> str:
    """The encoding of a file that is not Unicode, judged by its cells that are not plain ASCII."""
    if re.search(rb"[\x00-\x08]", content.rstrip(b"\0")):
        raise DataError(UNREADABLE)
    lines = {n: line for n, line in enumerate(content.splitlines(), 1) if not line.isascii()}
    cells = dict.fromkeys(cell for line in lines.values() for cell in re.split(rb'[,;\t"]', line))
    odd = b"\n".join(cell for cell in cells if not cell.isascii())
    if _is_western(odd.decode("cp1252", "replace")):
        return "windows-1252"
    found = list(charset_normalizer.from_bytes(odd, cp_isolation=list(OLDER), preemptive_behaviour=False))
    if len(odd) > 100 and found and all(found[0].coherence > other.coherence + 0.2 for other in found[1:]):
        return found[0].encoding
    line, written = next(iter(lines.items()))
    raise Unclear(
        f"The file does not say how its accented or non-Latin letters are stored, as on line {line}. "
        "Which of these is right?",
        _readings(odd, [match.encoding for match in found]),
        [line],
        {line: re.split(r"[,;\t]", written.decode("ascii", "replace"))},
    )


def _readings(odd: bytes, likely: list[str]) -> list[Choice]:
    """Each different reading, the likeliest first. A heading or two is too little to rule any out."""
    readings: dict[str, Choice] = {}
    for encoding in [*likely, *OLDER]:
        with suppress(UnicodeError):
            text, name = odd.decode(encoding), OLDER.get(encoding, encoding)
            readings.setdefault(text, Choice(f"{_sample(text)} ({name})", {"encoding": encoding}))
    readable = [text for text in readings if "".join(text.split()).isprintable()]
    offered = sorted(readable or readings, key=lambda text: (_breaks_case(text), not _is_western(text)))
    return [readings[text] for text in offered]


def _is_western(text: str) -> bool:
    """Whether it reads as one language of western Europe. The detector cannot tell from a word or two."""
    letters = SIGNS.sub(" ", text.lower())
    accented = {letter for letter in letters if not letter.isascii()}
    is_odd = MISPLACED.search(text.lower()) or re.search(r"[^\0-~]{4}", text)
    return not is_odd and any(accented <= set(alphabet) for alphabet in WESTERN)


def _breaks_case(text: str) -> bool:
    return any(before.islower() and after.isupper() for before, after in pairwise(text))


def _sample(text: str) -> str:
    cells = dict.fromkeys(cell.strip()[:30] for cell in re.split(r'[,;\t"\r\n]', text) if not cell.isascii())
    return listing(map(repr, list(cells)[:2]))
