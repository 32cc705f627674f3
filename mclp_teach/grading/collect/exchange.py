"""A `collect` that trusts less of what students put in nbgrader's exchange."""

import os
from pathlib import Path
from typing import Any

from nbgrader.exchange.default import ExchangeCollect


class Collect(ExchangeCollect):
    """Pass over a submission that holds a link, or that one student made in another's name.

    nbgrader follows a link with the instructor's rights, which could fetch the solutions. What
    is passed over stays in the exchange, and the student's latest sound submission is collected.
    """

    def init_src(self) -> None:
        self._faults: dict[str, str] = {}
        super().init_src()
        self.src_records: list[dict[str, Any]] = [r for r in self.src_records if not self._fault(r)]
        for name, fault in self._faults.items():
            if fault:
                self.log.warning("Not collected, because %s: %s", fault, name)

    def _sort_by_timestamp(self, records: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return sorted(super()._sort_by_timestamp(records), key=lambda r: bool(self._fault(r)))

    def _fault(self, record: dict[str, Any]) -> str:
        path, fault = Path(self.inbound_path, record["filename"]), ""
        if path.is_symlink() or any(inner.is_symlink() for inner in path.rglob("*")):
            fault = "it holds a symbolic link"
        elif self.check_owner and path.stat().st_uid != os.getuid():
            try:
                owner = path.owner()
            except KeyError:
                owner = "an unknown account"
            fault = "" if owner == record["username"] else f"it was sent by {owner}"
        self._faults[path.name] = fault
        return fault
