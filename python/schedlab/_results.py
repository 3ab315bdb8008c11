"""What the calls return. A finding is a sentence on something that the checks found wrong."""

import hashlib
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._model import Instance, Placement

if TYPE_CHECKING:
    import polars


@dataclass(frozen=True)
class Run:
    """One algorithm on one instance. Its schedule has passed the checker."""

    algorithm: str
    status: str
    """`optimal`, `feasible`, `timeout`, `not-applicable`, `infeasible`, `invalid` or `failed`."""
    objective: Fraction | None
    schedule: tuple[Placement, ...] | None = field(repr=False)
    lower_bound: Fraction | None
    """What the algorithm itself claims."""
    optimum: Fraction | None
    """The instance's optimum, if that is proven."""
    ratio: Fraction | float | None
    """The exact ratio to that, or `math.inf`. For `lmax` it is the ratio of L'."""
    ratio_low: float | None
    """The ratio to the best schedule known."""
    ratio_high: float | None
    """The ratio to the best lower bound."""
    guarantee: str | None
    """The factor that a theorem proves on this instance."""
    verdict: str | None
    """Whether the run kept it: `holds`, `violated` or `open`."""
    seconds: float
    stopped_by: str | None
    """The limit that ended it: `time`, `work` or `memory`."""
    counters: dict[str, int | float]
    message: str | None
    """Why it does not apply or has failed, with a function's traceback."""
    findings: list[str]


@dataclass(frozen=True)
class WorstCase:
    """The worst instance that a hunt has found."""

    ratio: Fraction | float | None
    """It is exact, or `math.inf`. It is `None` if the algorithm has failed on the instance; `evidence` says how."""
    ratio_interval: tuple[float, float] | None
    """For a randomised algorithm, `ratio` is that of its mean value, and this its 99% confidence interval."""
    instance: Instance = field(repr=False)
    steps: int
    """How many instances were tried."""
    skipped: int
    """How many of them were skipped, because a run reached `run_time_limit`."""
    proven: bool
    """Whether the ratio is to a proven optimum. If not, the ratio to the optimum is at least as large."""
    evidence: str
    """The values and the ratio, in words."""
    passes_target: bool | None
    """Whether the ratio is above `target`, if one was given."""
    findings: list[str]


@dataclass(frozen=True)
class Proof:
    """What is proven about the worst ratio of a list rule."""

    supremum: Fraction | None
    """Over all instances of the class. It is `None` if the time limit has ended the proof."""
    lower_bound: Fraction
    upper_bound: Fraction
    sizes: dict[int, Fraction]
    """For each number of jobs that was finished, the supremum up to it."""
    instance: Instance | None = field(repr=False)
    """It comes within 0.01% of the lower bound."""
    ratio: Fraction | None
    """The rule's ratio on that instance."""
    findings: list[str]


@dataclass(frozen=True)
class CheckedClaim:
    """What was seen of a claim."""

    name: str
    outcome: str
    """`no-violation`, which is only evidence, `proven` up to the size in `verdict`, `refuted` or `not-checked`."""
    verdict: str
    """That in words, with its figures."""
    instances: int
    """On how many different instances it held."""
    worst_ratio: Fraction | float | None
    ratio_interval: tuple[float, float] | None
    """For a randomised algorithm, `worst_ratio` is that of its mean value, and this its 99% confidence interval."""
    counterexample: Instance | None = field(repr=False)
    evidence: str | None
    """The figures of the counterexample, in words."""
    findings: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A sweep. Printing it gives the summary that the command prints."""

    folder: Path
    """It has the tables, and `report.html`."""
    text: str
    findings: list[str]
    reused_runs: int
    """How many runs were taken from the journal."""
    missing_runs: int
    """How many runs no table includes, since the sweep is unfinished or a generator has failed."""

    _runs: bytes
    _summary: bytes
    _state: bytes

    @cached_property
    def runs(self) -> "polars.DataFrame":
        """A row for each run: the table `runs.parquet`."""
        return _frame(self._runs)

    @cached_property
    def summary(self) -> "polars.DataFrame":
        """A row for each class and algorithm: the table `summary.csv`."""
        import polars

        return _frame(self._summary).with_columns(polars.selectors.integer().cast(polars.Int64))

    def schedule(self, row: int) -> tuple[Instance, tuple[Placement, ...] | None]:
        """The instance and the schedule of a row of `runs`. Each call reads and checks the whole folder."""
        expected = self.runs.select("instance", "algorithm", "repeat", "objective").row(row)
        return _native.stored_run(unchanged_folder(self), row % self.runs.height, expected)

    def __repr__(self) -> str:
        missing = [f"UNFINISHED: {self.missing_runs} runs are missing"] if self.missing_runs else []
        return "\n".join([self.text, *missing, *(f"finding: {finding}" for finding in self.findings[:20])])


def read_results(fields: dict[str, Any]) -> Results:
    folder = fields["folder"] = Path(fields["folder"]).absolute()
    return Results(_runs=(folder / "runs.parquet").read_bytes(), _state=_state(folder), **fields)


def unchanged_folder(results: Results) -> Path:
    """Their folder, unless it now holds other results."""
    if _state(results.folder) != results._state:
        cause = "a later sweep has written to it, so give each sweep its own `out`"
        raise _native.Error(f"{results.folder} has changed since these results were made: {cause}")
    return results.folder


def _state(folder: Path) -> bytes:
    journal = sorted((file.name, file.stat().st_size) for file in (folder / "journal").glob("*.jsonl"))
    return hashlib.sha256((folder / "manifest.json").read_bytes() + repr(journal).encode()).digest()


def _frame(parquet: bytes) -> "polars.DataFrame":
    # Imported late, since it takes longer than all the rest.
    import polars

    return polars.read_parquet(parquet)
