"""Tables, plots, histories, comparisons and verifications of result folders.

A folder is a path or the `Results` of a sweep. Keys, statistics and filters are those of `schedlab table`.
"""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _native, _text
from ._instances import PathLike
from ._native import Error
from ._results import Results, unchanged_folder
from ._text import NumberLike

if TYPE_CHECKING:
    import polars

Folder = PathLike | Results
Texts = str | Iterable[str]


@dataclass(frozen=True, repr=False)
class Table:
    """A table in each format. Printing it gives its `text`."""

    text: str
    markdown: str
    latex: str
    """A bare `tabular` for booktabs."""
    csv: str
    notes: list[str]
    """The footnotes, and what else a reader must know."""

    @property
    def frame(self) -> "polars.DataFrame":
        """The CSV. A column with an interval is text."""
        import polars

        names = {"label": polars.String, "folder": polars.String}
        return polars.read_csv(self.csv.encode(), infer_schema_length=None, schema_overrides=names)

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Figure:
    """A plot. A notebook shows it."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True, repr=False)
class History:
    """Quality over a series of folders. All fields but `text` are those of `schedlab history --json`."""

    folders: list[dict[str, Any]]
    trends: list[dict[str, Any]]
    changes: list[dict[str, Any]]
    warnings: list[str]
    text: str

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class Comparison:
    """A result against a baseline. The first five fields are those of `schedlab compare --format json`."""

    passed: bool
    algorithms: list[dict[str, Any]]
    regressions: list[dict[str, Any]]
    notes: list[dict[str, Any]]
    findings: list[str]
    text: str
    markdown: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text + "".join(f"finding: {finding}\n" for finding in self.findings[:20])


@dataclass(frozen=True, repr=False)
class Verification:
    """What was checked and found in a folder. All fields but `text` are those of `schedlab verify --json`."""

    verified: bool
    name: str
    instances: int
    proven: int
    certified: int
    """A part of the `proven`."""
    runs: int
    schedules: int
    failed_runs: int
    files: int
    not_checked: list[str]
    findings: list[dict[str, Any]]
    packed: list[str]
    """The files in the archive, if one was asked for."""
    text: str

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        sentences = (": ".join(filter(None, [each["instance"], each["text"]])) for each in self.findings[:20])
        return self.text + "".join(f"finding: {sentence}\n" for sentence in sentences)


def table(
    folders: Folder | Iterable[Folder],
    *,
    rows: Texts = (),
    columns: Texts = (),
    value: Texts = "mean(ratio)",
    where: Texts = (),
    decimals: int | None = None,
    labels: Mapping[str, str] | None = None,
) -> Table:
    """Statistics of the runs in one or more folders. By default it has a row for each class, and a column for each
    algorithm. `labels` has display names for algorithms, keys and statistics.
    """
    keys: dict[str, object] = {
        "rows": _text.listed("rows", rows),
        "columns": _text.listed("columns", columns),
        "values": _text.listed("value", value),
        "filters": _text.listed("where", where),
        "decimals": None if decimals is None else _text.whole("decimals", decimals),
        "labels": dict(labels or {}),
    }
    return Table(**_native.table(_paths(folders), keys))


def plot(
    folders: Folder | Iterable[Folder],
    *,
    x: str,
    y: str = "mean(ratio)",
    by: Texts = (),
    where: Texts = (),
    log_x: bool = False,
    log_y: bool = False,
    labels: Mapping[str, str] | None = None,
    out: PathLike | None = None,
) -> Figure:
    """A statistic against a key, by default with a line for each algorithm. `out` ends in `.pdf` or `.svg`."""
    keys: dict[str, object] = {
        "x": x,
        "y": y,
        "by": _text.listed("by", by),
        "filters": _text.listed("where", where),
        "log_x": bool(log_x),
        "log_y": bool(log_y),
        "labels": dict(labels or {}),
    }
    return Figure(_native.plot(_paths(folders), keys, out))


def history(folders: Iterable[Folder], *, out: PathLike | None = None) -> History:
    """Each algorithm's quality on each class, from the oldest folder to the newest. `out` gets an HTML page."""
    fields = _native.history(_paths(folders), out)
    return History(text=fields["text"], **json.loads(fields["json"]))


def compare(
    baseline: Folder,
    new: Folder,
    *,
    exact: bool = False,
    by: Literal["run", "class"] = "run",
    tolerance: NumberLike | None = None,
    max_slowdown: NumberLike | None = None,
) -> Comparison:
    """Finds the regressions of a new result, as `schedlab compare` does. The result is true if there are none."""
    if by not in ("run", "class"):
        raise Error(f"by: unknown value {by!r:.80}; choose from run, class")
    if exact and (by == "class" or tolerance is not None):
        raise Error("`exact` goes with neither `by` nor `tolerance`")
    limits = _text.of_options(tolerance=tolerance, max_slowdown=max_slowdown)
    keys = dict(limits, exact=bool(exact), by_class=by == "class")
    fields = _native.compare(_path(baseline), _path(new), keys)
    return Comparison(text=fields["text"], markdown=fields["markdown"], **json.loads(fields["json"]))


def verify(folder: Folder, *, archive: PathLike | None = None, config: PathLike | None = None) -> Verification:
    """Checks a sweep's folder or its archive, as `schedlab verify` does. The result is true if nothing is wrong.

    `archive` ends in `.tar.gz`, and gets the runs with their instances and the declared `files`. These are looked for
    beside `config`, by default where the config was.
    """
    fields = _native.verify(_path(folder), archive, config)
    return Verification(text=fields["text"], **json.loads(fields["json"]))


def _path(folder: Folder) -> Path:
    return unchanged_folder(folder) if isinstance(folder, Results) else Path(folder)


def _paths(folders: Folder | Iterable[Folder]) -> list[Path]:
    return [_path(folders)] if isinstance(folders, str | os.PathLike | Results) else [_path(each) for each in folders]
