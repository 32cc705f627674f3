"""Lines that are in solutions/ and in nothing that a student is meant to have."""

import re
from functools import cache

from published import COURSE

from mclp_teach.support import notebooks


def words(text):
    """Text as bare words, so that neither markup nor JSON's escapes can hide it."""
    return " ".join(re.findall(r"[A-Za-z0-9]+", text.replace("\\n", " ")))


def lines_of(pattern):
    cells = [cell for path in COURSE.glob(pattern) for cell in notebooks.read(path).cells]
    return {words(line) for cell in cells for line in cell.source.splitlines()}


@cache
def secrets():
    public = " ".join(lines_of("exercises/*/*.ipynb") | lines_of("notebooks/*.ipynb"))
    long = {line for line in lines_of("solutions/*/*.ipynb") if len(line) > 45}
    return {line for line in long if line not in public} | {"BEGIN SOLUTION"}


def leaks(text):
    text = words(text)
    return [secret for secret in secrets() if secret in text]
