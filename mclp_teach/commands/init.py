from pathlib import Path
from typing import Any

from mclp_teach.commands._shared import say


def add_to(commands: Any) -> None:
    commands.add_parser(
        "init",
        help="put the lessons and exercises in a folder of your own",
        description="Run it again after an upgrade. A file that you have changed is always kept.",
    ).add_argument("out", type=Path, metavar="DIR")


def run(out: Path) -> None:
    from mclp_teach.editions import folder

    for news in folder.lay_out(folder.shipped(), out):
        say(news)
    say("To begin, go to that folder and run: mclp-teach lab")
