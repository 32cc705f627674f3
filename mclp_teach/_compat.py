"""Import paths that an earlier release had. They keep working, and nothing here uses them."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each old module, the modules in which its names are now.
MOVED = {
    "classroom.exchange": ["grading.collect.exchange"],
    "classroom.preprocessors": ["grading.preprocessors"],
    "classroom.release": ["grading.release"],
    "cli": ["commands", "commands._shared"],
    "files._table": ["files.table"],  # pickles name it
    "geography": ["datasets.stand_ins"],
    "measures": ["distance_sources"],
    "methods.curves": ["solver.curves"],
    "methods.exact": ["solver.mclp"],
    "methods.set_covering": ["solver.lscp", "solver.curves"],  # this one still exists
    "units": ["support.units"],
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: Any = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "mclp_teach" and old in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        for new in (import_module(f"mclp_teach.{name}") for name in MOVED[old]):
            for name, value in vars(new).items():
                if not name.startswith("_"):
                    vars(module).setdefault(name, value)
        if old == "measures":  # every instance that was pickled then names this module
            sys.modules["mclp_teach"].Instance.__setstate__ = _unpickle


def _unpickle(instance: object, state: dict[str, Any]) -> None:
    vars(instance).update({key.replace("_measure", "distance_source"): state[key] for key in state})


def install() -> None:
    sys.meta_path.append(finder := _OldPaths())
    for name in ("curves", "exact"):  # these were attributes of `methods` from the start
        import_module(f"mclp_teach.methods.{name}")
    finder.exec_module(import_module("mclp_teach.methods.set_covering"))
