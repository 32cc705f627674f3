"""Rules that pick rows, such as "grade=I"."""

import re
from operator import eq, ge, gt, le, lt, ne

import numpy as np

from mclp_teach.files import _numbers
from mclp_teach.files.table import Table, short
from mclp_teach.support.text import listing

_TESTS = {"!=": ne, ">=": ge, "<=": le, "=": eq, ">": gt, "<": lt}


def matching(table: Table, rule: str) -> list[int]:
    """Return the rows that keep a rule such as "grade=I" or "schools > 0"."""
    parts = re.fullmatch(r"(.+?)(!=|>=|<=|==?|>|<)(.*)", rule)
    column = table.called(parts[1].strip()) if parts else None
    if not parts or column is None:
        table.fail(
            f"{rule!r} is not a rule such as 'grade=I' or 'schools>0' on one of the columns "
            f"{table.titles()}."
        )
    test, wanted = _TESTS[parts[2].replace("==", "=")], parts[3].strip().strip("'\"")
    limit = _numbers.readings(wanted)[0]
    if test in (eq, ne):
        cells = table.texts(column)
        keep = [test(_bare(cell), _bare(wanted)) for cell in cells]
    elif limit is None:
        table.fail(f"The rule {rule!r} needs a number after {parts[2]}.")
    else:
        values = _numbers.read(table, [column], gaps=True)[:, 0]
        if blank := int(np.isnan(values).sum()):
            table.warn(f"{blank} rows have no {table.title(column)}, and so fail {rule!r}.")
        keep = test(values, limit)
    if not any(keep):
        seen = listing(map(short, dict.fromkeys(table.columns[column])), 6)
        table.fail(f"No row has {rule}. The values are {seen}.", column=column)
    return [k for k, kept in enumerate(keep) if kept]


def _bare(text: str) -> str:
    """Drop what cannot matter, so that "fee=1.5" finds 1,50, but "code=7" does not find 007."""
    if re.fullmatch(r"-?\d+[.,]\d+", text) and not re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text):
        return text.replace(",", ".").rstrip("0").rstrip(".")
    return text.lower()  # 1,200 may be thousands, so that is compared as it was typed
