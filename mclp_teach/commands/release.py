from typing import Any

from mclp_teach.commands._shared import course_folder, say


def add_to(commands: Any) -> None:
    commands.add_parser("release", help="regenerate exercises/ from solutions/, losing no work")


def run() -> None:
    from mclp_teach.grading.release import release_all

    for news in release_all(course_folder()):
        say(news)
