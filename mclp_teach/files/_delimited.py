"""From bytes to rows of text, whatever the encoding and the delimiter."""

import codecs
import csv
import io
import itertools
import re
import unicodedata
from collections import Counter

from mclp_teach.files.table import ReadError, Reading

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f\u2009"), " ")
_SPACES |= dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\0\x1a"), "")


def decode(data: bytes, name: str, reading: Reading) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    start = data[:400]
    if encoding == "utf-8" and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        # If part of it is sound UTF-8, then the rest is damage, and not another encoding.
        if encoding != "utf-8" or not data.decode(errors="ignore").isascii():
            line = data[: error.start].count(b"\n") + 1
            raise ReadError(
                f"{name}, line {line}: This is not text in any one encoding. "
                "Save the table again as CSV UTF-8."
            ) from None
        text = data.decode("cp1252", errors="replace")
        reading.notes.append(f"{name}: It is not UTF-8, so it is taken as Windows-1252.")
    return text.lstrip("\ufeff")


def tidy(cell: str) -> str:
    """Remove what cannot be seen, and the ="..." with which some programs protect an id."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", cell.translate(_SPACES))
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def split(text: str, name: str) -> tuple[list[list[str]], str]:
    """Return the rows, and the delimiter: the one that gives most rows the same width."""
    if stated := re.match(r'"?sep=(.)"?\s*?(?=[\r\n])', text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max("\t;|,", key=lambda mark: _regularity(text[:100_000], mark))
        if not _regularity(text[:100_000], delimiter):
            delimiter = ","
    rows: list[list[str]] = []
    try:
        for row in _reader(text, delimiter):
            if any("\n" in cell and cell.count(delimiter) > 1 for cell in row if len(cell) > 3):
                _refuse_open_quote(row, rows, delimiter)
            rows.append([tidy(cell) for cell in row])
    except csv.Error:
        raise ReadError(
            f'{name}, row {len(rows) + 1}: A quotation mark (") seems to open here and never '
            "close. Remove it, or double it."
        ) from None
    return rows, delimiter


def _refuse_open_quote(row: list[str], rows: list[list[str]], delimiter: str) -> None:
    """Raise if a cell has swallowed whole rows."""
    width = max(map(len, rows[-19:]), default=0)
    lines = (line for cell in row for line in cell.splitlines()[1:])
    if width > 1 and any(line.count(delimiter) == width - 1 for line in lines):
        raise csv.Error


def _reader(text: str, delimiter: str) -> "csv._reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _regularity(sample: str, delimiter: str) -> int:
    try:
        widths = Counter(map(len, itertools.islice(_reader(sample, delimiter), 200)))
    except csv.Error:
        return 0
    return max((count for width, count in widths.items() if width > 1), default=0)
