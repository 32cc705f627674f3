"""Find whose files are whose, in a folder or a zip. Nothing is unpacked or changed."""

import contextlib
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from mclp_teach.grading.cells import clean
from mclp_teach.grading.collect.restore import Ungradable
from mclp_teach.support import CourseError

MOST_FILES = 10_000
MOST_UNPACKED_MB = 1000
MOST_FILE_MB = 100

# Canvas writes name_[LATE_]user_attachment_file, or [LATE_]anon_code_attachment_file.
_CANVAS = re.compile(
    r"(?P<prefix>(?:(?P<name>\w*?)_)??(?P<late>(?:LATE|late)_)?(?P<id>\d+|anon_[A-Za-z0-9]+)_"
    r"(?:\d+_|(?=(?:text|link)\.html$)))(?P<rest>.+)"
)
# Moodle writes Full Name_participant_assignsubmission_file, as a folder or before each file's name.
_MOODLE = re.compile(
    r"(?P<prefix>(?P<name>.*)_(?P<id>\d+)_assignsubmission_)[a-z]+_?(?P<rest>.*)", re.DOTALL
)
_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class File:
    parts: tuple[str, ...]
    size: int
    _load: Callable[[], bytes]

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        if self.size > MOST_FILE_MB * 10**6:
            raise Ungradable("too_large", f"It is over {MOST_FILE_MB} MB. Clear its outputs.")
        try:
            return self._load()
        except (OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            why = getattr(error, "strerror", None) or error
            raise Ungradable("corrupt", f"It cannot be read: {why}.") from None


@dataclass
class Student:
    id: str
    name: str = ""
    lms_id: str = ""
    late: bool = False
    prefix: str = ""  # of a file that Canvas or Moodle would hand back to this student
    knows_id: bool = True  # false while the id is only a number from Canvas or Moodle
    files: list[File] = field(default_factory=list)


def key(student_id: str) -> str:
    """Return what two spellings of one id have in common."""
    return unicodedata.normalize("NFKC", student_id).strip().casefold()


def usable_id(text: str) -> bool:
    """Say whether an id can be the name of a folder."""
    return text.isprintable() and bool(re.fullmatch(r"[^./\\][^/\\]{0,59}", text))


def on_disk(path: Path, parts: tuple[str, ...]) -> File:
    def load() -> bytes:
        if path.is_symlink() or not path.is_file():  # a link could lead to the solutions
            raise OSError("it is a link, or not an ordinary file")
        return path.read_bytes()

    return File(tuple(map(_tidy, parts)), path.lstat().st_size, load)


@contextlib.contextmanager
def find(
    source: Path, assignment: str, assignments: Collection[str]
) -> Iterator[tuple[list[Student], list[str]]]:
    """Give the students, whose files can be read meanwhile, and the files that are nobody's."""
    if source.is_dir():
        if [path.name for path in source.iterdir() if not _litter(path.name)] == ["submitted"]:
            source /= "submitted"
        folders = [p.name for p in source.iterdir() if p.is_dir() and not _litter(p.name)]
        yield _sort(list(_walk(source)), folders, assignment, assignments)
        return
    if not source.is_file():
        raise CourseError(f"There is no folder or zip called {source}.")
    try:
        archive = zipfile.ZipFile(source)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise CourseError(
            f"{source} is not a folder or a whole zip. If it is a download, fetch it again. "
            "To grade one notebook, put it in FOLDER/STUDENT_ID/ and give FOLDER."
        ) from None
    with archive:
        yield _sort(_unwrapped(_members(archive, source), assignment), [], assignment, assignments)


def _litter(name: str) -> bool:
    return name.startswith(".") or name in _LITTER


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", clean(name))


def _walk(source: Path) -> Iterator[File]:
    for top in sorted(path for path in source.iterdir() if not _litter(path.name)):
        if not top.is_dir():
            yield on_disk(top, (top.name,))
        for parent, folders, names in os.walk(top):
            folders[:] = sorted(name for name in folders if not _litter(name))
            for path in (Path(parent, name) for name in sorted(names) if not _litter(name)):
                yield on_disk(path, path.relative_to(source).parts)


def _members(archive: zipfile.ZipFile, source: Path) -> list[File]:
    def refuse(why: str) -> None:
        raise CourseError(f"{source} was refused, and nothing was graded: {why}")

    entries = archive.infolist()
    mend = "If you trust it, unzip it and give the folder."
    if len(entries) > MOST_FILES:
        refuse(f"it holds {len(entries):,} files, and the limit is {MOST_FILES:,}. {mend}")
    if (mb := sum(entry.file_size for entry in entries) / 10**6) > MOST_UNPACKED_MB:
        refuse(f"it unpacks to {mb:,.0f} MB, and the limit is {MOST_UNPACKED_MB:,}. {mend}")
    files = []
    for entry in entries:
        name = entry.filename
        if not entry.flag_bits & 0x800:  # many programs write UTF-8 and do not say so
            with contextlib.suppress(UnicodeError):
                name = name.encode("cp437").decode()
        parts = re.split(r"[/\\]", name)
        if ".." in parts or not parts[0] or re.fullmatch("[A-Za-z]:", parts[0]):
            refuse(f"the path {name!r} leads outside it.")
        if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            refuse(f"{name!r} has a password, or an unusual compression. {mend}")
        parts = [_tidy(part) for part in parts if part not in ("", ".")]
        if parts and not entry.is_dir() and not any(map(_litter, parts)):
            files.append(File(tuple(parts), entry.file_size, partial(_unpack, archive, entry)))
    return sorted(files, key=lambda file: file.parts)


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)  # no more than it claims, whatever it holds


def _unwrapped(files: list[File], assignment: str) -> list[File]:
    """Drop the one folder that a zip of a folder has round everything, unless it is a student."""
    if len({file.parts[0] for file in files}) != 1 or _MOODLE.match(files[0].parts[0]):
        return files
    inner = [File(file.parts[1:], file.size, file._load) for file in files if file.parts[1:]]
    owners = {key(found[0].id) for file in inner if (found := _owner(file.parts))}
    named = files[0].parts[0].casefold() in ("submitted", "submissions")
    return inner if inner and (named or len(owners) > 1 and assignment not in owners) else files


def _owner(parts: tuple[str, ...]) -> tuple[Student, tuple[str, ...]] | None:
    """Return the student whom a path names, and the rest of it."""
    moodle = _MOODLE.fullmatch(parts[0])
    if match := moodle or (len(parts) == 1 and _CANVAS.fullmatch(parts[0])):
        prefix = match["prefix"] + ("file_" if moodle else "")
        late = bool(match.groupdict().get("late"))
        student = Student(match["id"], match["name"] or "", match["id"], late, prefix, False)
        return student, tuple(filter(None, (match["rest"], *parts[1:])))
    return (Student(parts[0].strip()), parts[1:]) if len(parts) > 1 else None


def _sort(
    files: list[File], folders: list[str], assignment: str, assignments: Collection[str]
) -> tuple[list[Student], list[str]]:
    students: dict[str, Student] = {}
    strays = []
    for file in files:
        found = _owner(file.parts)
        if not found or not usable_id(found[0].id) or not found[1]:
            strays.append(file.name)
            continue
        student, rest = students.setdefault(key(found[0].id), found[0]), found[1]
        if len(rest) == 1 or rest[0] == assignment or rest[0] not in assignments:
            student.files.append(File(rest, file.size, file._load))
    for folder in folders:  # an empty one is a student too
        if (found := _owner((_tidy(folder), ""))) and usable_id(found[0].id):
            students.setdefault(key(found[0].id), found[0])
    return list(students.values()), strays
