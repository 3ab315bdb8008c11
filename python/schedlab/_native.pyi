from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from ._functions import Hosted
from ._model import Instance, Placement

__all__ = [
    "VERSION",
    "Error",
    "algorithms",
    "check",
    "check_claims",
    "compare",
    "format_instance",
    "generate",
    "history",
    "hunt",
    "main",
    "parse_instance",
    "plot",
    "prove",
    "read",
    "report",
    "set_up",
    "solve",
    "stored_run",
    "sweep",
    "table",
    "verify",
]

_Path = str | PathLike[str]
_Config = Path | dict[str, str]

VERSION: str

class Error(ValueError):
    """Bad input. The message names the place and the cause."""

def set_up(library: _Path, python: _Path | None) -> None: ...
def main(arguments: list[str]) -> int: ...
def algorithms() -> list[str]: ...
def parse_instance(json: str) -> Instance: ...
def format_instance(json: str) -> str: ...
def generate(family: str, keys: list[tuple[str, str]], seed: int, replicate: int) -> Instance: ...
def read(path: _Path, supplies: _Path | None, keys: dict[str, str]) -> list[Instance]: ...
def check(instance: str, answer: str) -> Fraction: ...
def solve(instance: str, spec: str, functions: list[Hosted], keys: dict[str, object]) -> dict[str, Any]: ...
def hunt(spec: str, functions: list[Hosted], keys: dict[str, object]) -> dict[str, Any]: ...
def prove(
    spec: str, keys: list[tuple[str, str]], conditions: list[str], time_limit: object, threads: int | None
) -> dict[str, Any]: ...
def sweep(
    config: _Config,
    functions: list[Hosted],
    out: _Path | None,
    threads: int | None,
    rerun: list[str],
    label: str | None,
) -> dict[str, Any]: ...
def report(folder: _Path) -> dict[str, Any]: ...
def table(folders: list[Path], keys: dict[str, object]) -> dict[str, Any]: ...
def plot(folders: list[Path], keys: dict[str, object], out: _Path | None) -> str: ...
def history(folders: list[Path], out: _Path | None) -> dict[str, str]: ...
def compare(baseline: _Path, new: _Path, keys: dict[str, object]) -> dict[str, str]: ...
def verify(folder: _Path, archive: _Path | None, config: _Path | None) -> dict[str, str]: ...
def stored_run(folder: _Path, row: int, expected: tuple[Any, ...]) -> tuple[Instance, tuple[Placement, ...] | None]: ...
def check_claims(
    config: _Config, functions: list[Hosted], out: _Path | None, threads: int | None, names: list[str]
) -> list[dict[str, Any]]: ...
