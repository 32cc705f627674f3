"""A table as it was typed, which knows where each cell came from, for the sake of messages."""

from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from mclp_teach.files import _headings
from mclp_teach.support.text import listing

Cell = str | float | int  # text, unless the source itself holds numbers


class ReadError(ValueError):
    """A file is wrong or ambiguous. The message says where, and how to mend it."""


class ReadWarning(UserWarning):
    """A file was read, but something in it may make the answer wrong."""


@dataclass
class Reading:
    """The options of one call to `read`, and what it has found so far."""

    columns: dict[str, str] = field(default_factory=dict)  # a heading for each role that was named
    decimal: str | None = None
    travel: str = "to_site"
    symmetric: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    columns: list[list[Cell]]
    rows: list[Any]  # what to call each row: its number in a spreadsheet, say
    reading: Reading
    row_word: str = "row"
    delimiter: str = ""
    geometry: str = ""  # "lon_lat" or "plane", if the last two columns come from shapes

    def note(self, words: str) -> None:
        self.reading.notes.append(f"{self.name}: {words}")

    def warn(self, words: str) -> None:
        self.reading.warnings.append(f"{self.name}: {words}")

    def fail(self, words: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Raise a ReadError. `row` and `column` are positions."""
        place = [self.name]
        if row is not None:
            place.append(self.at(row))
        if column is not None:
            place.append(f"column {self.title(column)}")
        raise ReadError(f"{', '.join(place)}: {words}")

    def at(self, row: int) -> str:
        return f"{self.row_word} {self.rows[row]}"

    def title(self, column: int) -> str:
        return repr(self.header[column]) if self.header[column] else str(column + 1)

    def titles(self, columns: Any = None) -> str:
        return listing(map(self.title, range(len(self.header)) if columns is None else columns), 20)

    def texts(self, column: int) -> list[str]:
        return [text(cell) for cell in self.columns[column]]

    def only(self, rows: list[int]) -> "Table":
        columns = [[cells[k] for k in rows] for cells in self.columns]
        return replace(self, columns=columns, rows=[self.rows[k] for k in rows])

    def called(self, heading: str) -> int | None:
        """Return the column with this heading, in any letter case."""
        wanted = "".join(_headings.words(heading))
        found = [k for k, h in enumerate(self.header) if h == heading] or [
            k for k, h in enumerate(self.header) if wanted and "".join(_headings.words(h)) == wanted
        ]
        if len(found) > 1:
            self.fail(f"{len(found)} columns are called {heading!r}. Rename all but one.")
        return found[0] if found else None

    def named(self, option: str, strict: bool = True) -> int | None:
        """Return the column that an option names. If `strict`, this table must have it."""
        if (heading := self.reading.columns.get(option)) is None:
            return None
        if (column := self.called(heading)) is None and strict:
            self.fail(
                f"The option `{option}` names {heading!r}, but the columns are {self.titles()}."
            )
        return column

    def usual(self, role: str) -> list[int]:
        """Return the columns with a usual name for the role, the most usual first."""
        ranks = {k: _headings.rank(heading, role) for k, heading in enumerate(self.header)}
        return [k for _, k in sorted((rank, k) for k, rank in ranks.items() if rank is not None)]

    def find(self, role: str, strict: bool = True) -> int | None:
        """Return the one column for a role: the one that its option names, or the usual one."""
        if (column := self.named(role, strict)) is not None:
            return column
        usual = self.usual(role)
        ranks = [_headings.rank(self.header[k], role) for k in usual]
        rivals = [k for k, rank in zip(usual, ranks, strict=True) if rank == ranks[0]]
        if any(self.columns[k] != self.columns[rivals[0]] for k in rivals):
            self.fail(
                f"The {role} could be in any of the columns {self.titles(rivals)}. "
                f"Name one with the option `{role}`, or delete the others."
            )
        return usual[0] if usual else None

    def counts_rows(self, column: int) -> bool:
        """Say whether a column is only the row numbers that some program has added."""
        if _headings.rank(self.header[column], "counter") is None:
            return False
        cells = self.texts(column)
        return any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))


def text(cell: Cell) -> str:
    """Return a cell as it would be typed, so that 7.0 from a spreadsheet is the id 7."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def short(cell: Cell) -> str:
    return repr(text(cell) if len(text(cell)) < 50 else text(cell)[:47] + "...")
