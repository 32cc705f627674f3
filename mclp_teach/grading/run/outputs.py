"""A cell's outputs, kept to plain text and pictures, and to a size.

Formgrader and the feedback pages would run any HTML or script that was left in them.
"""

from typing import Any

from nbformat import NotebookNode

from mclp_teach.grading.cells import clean, pictures
from mclp_teach.grading.run.sandbox import OUTPUT_PER_CELL, TEXT_PER_CELL

CUT = "[The rest of the output was cut.]"


class Outputs:
    """Collects a kernel's messages as `items`. The first error is kept whatever the `room`."""

    def __init__(self, room: int = OUTPUT_PER_CELL) -> None:
        self.items: list[NotebookNode] = []
        self.size, self.failed, self.cut = 0, False, False
        self._room, self._text_room = room, TEXT_PER_CELL

    def add(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "error" and not self.failed:
            lines = "\n".join(map(clean, content.get("traceback", [])))[-TEXT_PER_CELL:]
            self.fail(clean(content.get("ename"))[:100], clean(content.get("evalue")), lines)
        elif kind == "stream":
            name = "stderr" if content["name"] == "stderr" else "stdout"
            if text := self._ration(content["text"]):
                self._keep(len(text), output_type=kind, name=name, text=text)
        elif kind in ("display_data", "execute_result"):
            data = pictures(content["data"])
            text = clean(content["data"].get("text/plain", ""))
            result = kind == "execute_result"
            # A short result can be a test's verdict, so it is never rationed.
            data["text/plain"] = text if result and len(text) < 100 else self._ration(text)
            count = {"execution_count": None} if result else {}
            size = sum(map(len, data.values()))
            if size:
                self._keep(size, output_type=kind, data=data, metadata={}, **count)

    def fail(self, name: str, words: str, lines: str = "") -> None:
        """End the outputs with an error, in place of any other."""
        words, self.failed = words[:TEXT_PER_CELL], True
        self.items = [item for item in self.items if item.output_type != "error"]
        traceback = (lines or words or name).split("\n")
        self.items.append(
            NotebookNode(output_type="error", ename=name, evalue=words, traceback=traceback)
        )

    def _ration(self, text: str) -> str:
        kept = clean(text[: self._text_room])
        self._text_room -= len(kept)
        if len(kept) < len(text) and not self.cut:
            self.cut = True
            return f"{kept}\n{CUT}\n"
        return kept

    def _keep(self, size: int, **item: Any) -> None:
        # An item costs something however small, so that their number is bounded too.
        if self.size + size > self._room + 1000:
            self.cut = True
        else:
            self.size += max(size, 200)
            self.items.append(NotebookNode(item))
