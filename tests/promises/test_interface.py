"""A program or notebook that was written against a release still works."""

import json
from pathlib import Path

import interface
import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def recorded(name):
    return [
        pytest.param(key, value, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, value in json.loads((release / f"{name}.json").read_bytes()).items()
    ]


def broken_calls(then, now):
    """Yield each way in which a call that fitted the parameters `then` may not fit them `now`."""
    old, new = ([name for name, kind, _ in side if kind in POSITIONAL] for side in (then, now))
    if new[: len(old)] != old:
        yield f"the order was {old}, and is {new}"
    today = {name: (kind, default) for name, kind, default in now}
    for name, kind, default in then:
        kind_now, default_now = today.pop(name, (None, None))
        if kind_now != kind and (kind_now != "POSITIONAL_OR_KEYWORD" or "VAR" in kind):
            yield f"{name} was {kind}, and is {kind_now}"
        elif default not in (None, default_now):
            yield f"{name} was {default} by default, and is {default_now}"
    for name, (kind, default) in today.items():
        if default is None and "VAR" not in kind:
            yield f"{name} is new, and has no default"


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        (lambda S, p=1, *, T=None, new=0: 0, 0),
        (lambda S, p=1, T=None: 0, 0),
        (lambda p, S=1, *, T=None: 0, 2),
        (lambda S, p=2, *, T=None: 0, 1),
        (lambda S, *, p=1, T=None: 0, 2),
        (lambda S, p=1: 0, 1),
        (lambda S, p=1, *, T=None, new: 0, 1),
    ],
)
def test_a_break_would_be_seen(now, faults):
    then = interface.parameters(lambda S, p=1, *, T=None: 0)
    assert len(list(broken_calls(then, interface.parameters(now)))) == faults


@pytest.mark.parametrize(("path", "then"), recorded("names"))
def test_a_public_name_is_where_it_was_and_takes_the_same_calls(path, then):
    now = interface.describe(interface.find(path))
    assert list(broken_calls(then.get("parameters", []), now.get("parameters", []))) == []
    for key in ("members", "bases"):
        assert set(then.get(key, ())) <= set(now.get(key, ()))
    assert type(now.get("value")) is type(then.get("value"))


@pytest.mark.parametrize(("command", "then"), recorded("flags"))
def test_a_command_takes_the_same_arguments(command, then):
    now = interface.flags()[command]
    for name, was in then.items():
        today = now.pop(name)
        assert set(was["choices"]) <= set(today["choices"]) or not today["choices"], name
        assert today["required"] <= was["required"], name
        same = ("action", "nargs", "default")
        assert [today[key] for key in same] == [was[key] for key in same], name
    assert [name for name, new in now.items() if new["required"]] == []


@pytest.mark.parametrize(("name", "controls"), recorded("controls"))
def test_an_explorer_has_the_same_controls(name, controls):
    explorer = interface.find(f"mclp_teach.widgets:{name}")()
    assert set(controls) <= set(explorer.controls)
    assert explorer.summary
