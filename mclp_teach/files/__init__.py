"""Your own tables in, and plans out. docs/own-data.md is the manual."""

from mclp_teach.files.results import write
from mclp_teach.files.study import Study, read
from mclp_teach.files.table import ReadError, ReadWarning

__all__ = ["ReadError", "ReadWarning", "Study", "read", "write"]
