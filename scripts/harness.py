"""What the scripts share: the release binary, and reading its answers."""

import json
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Answer:
    """What a solver reached on one instance."""

    objective: Fraction | None
    lower_bound: Fraction | None
    seconds: float

    @classmethod
    def from_json(cls, run: dict[str, Any]) -> "Answer":
        objective, bound = (Fraction(run[key]) if key in run else None for key in ("objective", "lower_bound"))
        return cls(objective, bound, run["seconds"])

    @property
    def is_proven(self) -> bool:
        return self.objective is not None and self.objective == self.lower_bound

    def contradicts(self, other: "Answer") -> bool:
        """Whether either one's bound lies above the other's schedule."""
        pairs = [(self.lower_bound, other.objective), (other.lower_bound, self.objective)]
        return any(bound is not None and value is not None and bound > value for bound, value in pairs)


class Schedlab:
    """The command-line tool; built in release mode unless a binary is given."""

    def __init__(self, binary: Path | None) -> None:
        if binary is None:
            build = ["cargo", "build", "--release", "--bin", "schedlab", "--message-format=json-render-diagnostics"]
            output = subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
            binary = next(Path(path) for line in output.splitlines() if (path := json.loads(line).get("executable")))
        self.binary = binary

    def call(self, *arguments: str, stdin: str = "") -> str:
        command = [str(self.binary), *arguments]
        done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(command)} ended with code {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def solve(self, instance: str, seconds: float, algorithm: str | None = "exact") -> list[Answer]:
        """The runs of one algorithm, or of all that `solve` picks by itself, with `exact` last."""
        choice = ["--algorithm", algorithm] if algorithm else []
        lines = self.call("solve", "-", *choice, "--time-limit", f"{seconds}s", "--json", stdin=instance)
        return [Answer.from_json(json.loads(line)) for line in lines.splitlines()]
