"""From a file's bytes to text, whatever its encoding."""

import codecs
import io
import re
from contextlib import suppress
from itertools import islice

from crewpair import InputError
from crewpair_plugins.formats.sources.content import Content

WESTERN = "Windows-1252"
# What Windows, DOS, Unix and old Macs saved. Each rarer one would win more files than it wrote.
CODE_PAGES = (
    *(f"Windows-{number}" for number in range(1250, 1258)),
    *("Latin-1", "ISO-8859-2", "KOI8-R", "cp850", "cp866", "cp874", "MacRoman"),
    *("GB18030", "Big5", "cp932", "EUC-JIS-2004", "cp949"),
)
SAMPLED_LINES = 2000
LETTER, ACCENTED = "[A-Za-zÀ-ÿ]", "[À-ÿ]"
# Neither a letter, nor a mark that Western text puts beside one.
SYMBOL = r"[^\0-\x7fÀ-ÖØ-öø-ÿŒœŠšŽžªº°·«»“”’–—…\xa0\xb4]"
# Read as Western, other alphabets give runs of accents, or symbols in the middle of words.
NOT_WESTERN = re.compile(
    rf"[^\0-\x7f\xa0]{{3}}|{LETTER}{SYMBOL}{LETTER}|{SYMBOL}{ACCENTED}|{ACCENTED}{SYMBOL}"
)
# A schedule has few words, and on a few words the detector's first choice is nearly a toss-up.
# So text that looks Western is taken as that, unless another page is this many times as likely,
# and has more than the confidence that chance gives.
CLEAR_LEAD, BY_CHANCE = 1.5, 0.075
# With fewer different bytes than this beyond ASCII, even a clear lead is chance.
TELLING_BYTES = 4

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
EBCDIC = "cp037"
# Mainframes end a line with this character.
NEXT_LINE = "\x85"
PLAIN_TEXT = re.compile(rf"[ -~\t\r\n{NEXT_LINE}]{{20,}}")
MIXED = "mostly UTF-8"
# The encodings that nothing in a file can prove.
GUESSES = (*CODE_PAGES, MIXED)
# From the surrogate that stands for a byte which is not UTF-8, to that byte's Western letter.
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)}


def _likely_code_pages(data: bytes) -> list[str]:
    """The likeliest first."""
    words = _telling_words(data)
    looks_western = not NOT_WESTERN.search(words.decode(WESTERN, "replace"))
    if looks_western and sum(byte > 0x7F for byte in set(words)) < TELLING_BYTES:
        return [WESTERN]
    import chardet

    names = {codecs.lookup(name).name: name for name in CODE_PAGES}
    likelihood: dict[str, float] = {}
    for guess in chardet.detect_all(words, ignore_threshold=True, include_encodings=names):
        if guess["encoding"] and (name := names.get(codecs.lookup(guess["encoding"]).name)):
            likelihood.setdefault(name, guess["confidence"])
    # Windows-1252 has all of Latin-1's letters.
    western = max(likelihood.get(WESTERN, 0), likelihood.pop("Latin-1", 0))
    likelihood[WESTERN] = max(western * CLEAR_LEAD, BY_CHANCE) if looks_western else western
    return sorted(likelihood, key=likelihood.__getitem__, reverse=True)


def _telling_words(data: bytes) -> bytes:
    """Each cell that is not plain ASCII, once. Codes and times would only drown them."""
    lines = islice((line for line in io.BytesIO(data) if not line.isascii()), SAMPLED_LINES)
    cells = re.split(rb'[,;\t\r\n"]', b"".join(lines))
    return b" ".join(cell for cell in dict.fromkeys(cells) if not cell.isascii())


def first_text(head: bytes) -> str:
    """The start of a file, decoded well enough to tell its format."""
    text = head.decode(_evident_encoding(head) or "UTF-8", "replace")
    return text.lstrip("\ufeff")


def decode(content: Content, encoding: str | None = None) -> tuple[str, str]:
    """The file's text with "\\n" ending each line, and the name of its encoding."""
    if stated := encoding or _evident_encoding(content.data):
        text, name = _decode_as(content, stated), stated
    else:
        text, name = _decode_by_trial(content.data)
    # Files joined end to end have a mark at each joint, and old programs end with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\n" not in text:
        text = text.replace(NEXT_LINE, "\n")
    if not text or text.isspace():
        raise InputError(f"{content.place}: the file is empty. Save it again.")
    return text, name


def _decode_as(content: Content, encoding: str) -> str:
    try:
        return content.data.decode(encoding)
    except LookupError as error:
        raise InputError(f"--encoding {encoding}: no such encoding. Try cp1250 or gbk.") from error
    except UnicodeError as error:
        line = content.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{content.place}, line {line}: not {encoding} text. Save the file as UTF-8."
        ) from error


def _decode_by_trial(data: bytes) -> tuple[str, str]:
    try:
        return data.decode(), "UTF-8"
    except UnicodeError:
        if _is_mostly_utf8(data):
            return data.decode(errors="surrogateescape").translate(STRAY_BYTES), MIXED
    for name in _likely_code_pages(data):
        with suppress(UnicodeError):
            return data.decode(name), name
    return data.decode("Latin-1"), "Latin-1"


def _is_mostly_utf8(data: bytes) -> bool:
    """A line pasted in from elsewhere must not garble all the others."""
    sound = data.decode(errors="ignore")
    stray_bytes = len(data) - len(sound.encode())
    accented = len(sound) - len(sound.encode("ascii", "ignore"))
    return accented >= 2 * stray_bytes


def _evident_encoding(data: bytes) -> str | None:
    for mark, name in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    start = data[:200]
    # Without a mark, UTF-16 shows in the zero beside each Latin letter.
    even, odd = start[::2], start[1::2]
    if 2 * odd.count(0) > len(odd) and not even.count(0):
        return "UTF-16-LE"
    if 2 * even.count(0) > len(even) and not odd.count(0):
        return "UTF-16-BE"
    # Read as EBCDIC, the spaces, commas and digits of any other encoding are control characters.
    if not start.isascii() and PLAIN_TEXT.fullmatch(start.decode(EBCDIC)):
        return EBCDIC
    return None
