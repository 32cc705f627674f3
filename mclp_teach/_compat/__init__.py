"""Import paths that an earlier release had. Python looks here last, and nothing of ours does."""

from importlib import import_module

from mclp_teach.methods import set_covering
from mclp_teach.solver import curves, lscp

for _part in ("", ".classroom", ".files", ".methods"):
    import_module(f"mclp_teach{_part}").__path__.append(__path__[0] + _part.replace(".", "/"))
for _name in ("curves", "exact"):  # these were attributes of `methods` from the start
    import_module(f"mclp_teach.methods.{_name}")
vars(set_covering).update(set_cover=lscp.set_cover, smallest_S=curves.smallest_S)
