"""Reads the reports of the command's, the frames' and R's benchmarks, which have their own runs.

Each is a file in results/ with one table, whose first column names a job, and which has columns
Lead and Target. A row holds the word "missed" if its target is. A line outside the table
states a target of its own if it ends with "is met." or "is missed."
"""

import re
from typing import NamedTuple

from plot import markdown_table
from results import FOLDER

NAMES = ("command", "frames", "r")


class Report(NamedTuple):
    rows: list[dict[str, str]]  # by column
    notes: list[str]  # the lines outside the table

    def find(self, job: str) -> dict[str, str]:
        """The first row whose job starts so, if it has a lead."""
        return next((row for row in self.rows if job_of(row).startswith(job) and has_lead(row)), {})

    def for_users(self) -> str:
        if not self.rows:
            return "This was not measured."
        head = [column for column in self.rows[0] if column not in ("Target", "")]
        table = markdown_table(head, [[row[column] for column in head] for row in self.rows])
        table = re.sub(r"[\d.]+e\+\d+", lambda large: f"{float(large[0]):,.0f}", table)
        notes = [re.sub(r"; the target .*", ".", note) for note in self.notes]
        return "\n\n".join([table, *notes])


def job_of(row: dict[str, str]) -> str:
    return next(iter(row.values()))


def has_lead(row: dict[str, str]) -> bool:
    return row["Lead"][:1].isdigit()


def read(name: str) -> Report:
    file = FOLDER / f"{name}.md"
    lines = file.read_text().splitlines() if file.exists() else []
    table = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:1] == "|"]
    return Report([dict(zip(table[0], row)) for row in table[2:]],
                  [line for line in lines if line[:1] not in ("", "|")])


def verdicts(name: str) -> list[str]:
    report, lines = read(name), []
    for row in report.rows:
        is_missed = any(cell.endswith("missed") for cell in row.values())
        word = "absent" if not has_lead(row) else "MISSED" if is_missed else "met"
        lines.append(f"{word:8}{job_of(row)}: {row['Lead']}, "
                     f"target {row['Target'].removesuffix(', missed')}")
    lines += [f"{word:8}{note}" for note in report.notes for word in ("met", "MISSED")
              if note.endswith(f"is {word.lower()}.")]
    return lines or [f"{'not run':8}make bench-{name}"]
