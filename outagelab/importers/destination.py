"""Where an import goes: the tables, and beside them its report and the defaults that it used."""

from dataclasses import dataclass
from pathlib import Path

from outagelab.network.files import check_network_destination, network_files
from outagelab.network.model import Network
from outagelab.tables.write_safely import write_files


@dataclass(frozen=True)
class Destination:
    """A folder or a workbook. It is checked on creation, before a long import begins."""

    out: Path
    overwrite: bool

    def __post_init__(self) -> None:
        check_network_destination(self.out, overwrite=self.overwrite)

    @property
    def report(self) -> Path:
        return self._beside("import-report.txt")

    def write(self, network: Network, report: str, defaults: str) -> None:
        files = network_files(network, self.out) | {self.report: report.encode(errors="replace")}
        # A copy that is already there may hold the user's edits.
        if not (copy := self._beside("import-defaults.toml")).exists():
            files[copy] = defaults.encode()
        write_files(files)

    def _beside(self, name: str) -> Path:
        is_workbook = self.out.suffix.lower() == ".xlsx"
        return self.out.with_name(f"{self.out.stem}-{name}") if is_workbook else self.out / name
