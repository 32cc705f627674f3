from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import course_folder, say


def add_to(commands: Any) -> None:
    add = commands.add_parser("site", help="build the web edition").add_argument
    add("out", nargs="?", default="_site", type=Path, metavar="DIR", help="default: _site")


def run(out: Path) -> None:
    from mclp_teach.editions import site

    say("Building, which takes up to a minute.")
    site.build(course_folder(), out)
    say(f"Open {out / 'index.html'}")
