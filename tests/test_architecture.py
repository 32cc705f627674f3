"""The package is laid out, and imports, as docs/architecture.md says."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "mclp_teach"
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", PAGE, re.MULTILINE)
ALLOWED = {part: re.findall(r"`(\w+)`", imports) for part, imports in ROWS}
FILES = {path.relative_to(PACKAGE).as_posix(): path for path in sorted(PACKAGE.rglob("*.py"))}
OLD = [name[:-3].split("/")[1:] for name in FILES if name.startswith("_compat/")]


def nodes(name):
    return list(ast.walk(ast.parse(FILES[name].read_text(encoding="utf-8"))))


def imports(found):
    """Yield the dotted path, within the package, of everything that is imported from it."""
    for node in found:
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "import by the full name"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for path in (start + alias.name for alias in node.names):
                if path.startswith("mclp_teach.") and path != "mclp_teach.__version__":
                    yield path.split(".")[1:]


def part_of(name):
    return name.split("/")[0].removesuffix(".py")


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def trespasses(found, folder):
    """Return the private names that some code takes from another module, or another folder."""
    defined = {getattr(node, "name", None) for node in found}
    defined |= {
        getattr(node, "id", None) or node.attr
        for node in found
        if isinstance(node, ast.Name)
        and isinstance(node.ctx, ast.Store)
        or isinstance(node, ast.Attribute)
        and getattr(node.value, "id", "") == "self"
    }
    attributes = {n.attr for n in found if isinstance(n, ast.Attribute) and is_private(n.attr)}
    imported = {
        name
        for path in imports(found)
        for k, name in enumerate(path)
        if is_private(name)
        and not (path[:k] == folder and any(Path(PACKAGE, *folder).glob(f"{name}*")))
    }
    return (attributes - defined - {"_exit"}) | imported  # os._exit is public


def test_the_table_has_every_part_and_the_page_names_real_files():
    assert {part_of(name) for name in FILES} - {"__init__", "__main__"} == set(ALLOWED)
    for name in re.findall(r"`([\w/]+(?:/|\.py))`", PAGE):
        assert list(PACKAGE.glob(f"**/{name}")) or (ROOT / name).exists(), name


@pytest.mark.parametrize("part", ALLOWED)
def test_a_part_imports_just_what_the_table_says(part):
    used = {path[0] for name in FILES if part_of(name) == part for path in imports(nodes(name))}
    assert used - {part, "support"} == set(ALLOWED[part])


def test_imports_run_one_way():
    TopologicalSorter(ALLOWED).prepare()  # it raises at a cycle
    machinery = {"files", "classroom", "grading", "editions", "commands"}
    read = PAGE.split("**What students read**")[1].split("**The machinery**")[0]
    into_machinery = {
        name
        for name in FILES
        if f"\n| `{part_of(name)}` |" in read and machinery & {p[0] for p in imports(nodes(name))}
    }
    assert into_machinery == {"widgets/upload.py"}


def test_a_stage_of_grading_imports_no_later_one():
    stages = ["collect", "run", "report"]
    for k, stage in enumerate(stages):
        names = [name for name in FILES if name.startswith(f"grading/{stage}/")]
        used = {path[1] for name in names for path in imports(nodes(name)) if path[0] == "grading"}
        assert names
        assert used & set(stages[k + 1 :]) == set()


def test_no_module_takes_a_private_name_of_another_or_an_old_path():
    for name in FILES:
        assert trespasses(nodes(name), name.split("/")[:-1]) == set(), name
        assert [path for path in imports(nodes(name)) if path[:1] in OLD or path[:2] in OLD] == []


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("instance._column", "_column"),
        ("from mclp_teach.solver.mip import _program", "_program"),
        ("from mclp_teach.files import _numbers", "_numbers"),
    ],
)
def test_a_trespass_would_be_seen(code, name):
    assert trespasses(list(ast.walk(ast.parse(code))), ["solver"]) == {name}
