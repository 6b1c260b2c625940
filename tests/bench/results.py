"""What has been measured so far, in results/bench.json. A run replaces only the cases it times."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from cases import PARTS
from model import Case, Times

FOLDER = Path("results")
FILE = FOLDER / "bench.json"

Cells = list[tuple[Case, Times]]


@dataclass
class Results:
    processor: str = ""
    versions: dict[str, str] = field(default_factory=dict)  # by worker
    times: dict[str, Times] = field(default_factory=dict)  # by case
    gaps: dict[str, dict[str, str]] = field(default_factory=dict)  # by case, why a method has none
    cliffs: str = ""  # what the search printed

    def cells(self, part: str) -> Cells:
        return [(case, self.times[case.name]) for case in PARTS[part][0]()
                if case.name in self.times]

    def save(self) -> None:
        FILE.write_text(json.dumps(asdict(self), indent=1))


def load() -> Results:
    saved = json.loads(FILE.read_text()) if FILE.exists() else {}
    return Results(**saved) if "processor" in saved else Results()  # or else it is release 0.1's
