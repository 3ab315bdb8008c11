"""A user's function as an algorithm."""

import inspect
import numbers
import threading
import traceback
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from . import _native
from ._model import Instance, Placement, as_json

Answer = Iterable[int] | Iterable[Placement] | Iterable[Mapping[str, object]] | Mapping[str, object]
Function = Callable[..., Answer]

MESSAGE_LENGTH = 2000
EXPECTED = "an order of the job numbers, a list of Placements, or a dict with `order` or `schedule`"


@dataclass(frozen=True)
class Algorithm:
    """A function with a version.

    A sweep runs a plain function again each time, since it cannot see whether that has changed. With a version, it
    takes the finished runs from its journal. So change the version whenever the function's answers may change.
    """

    function: Function
    version: str | int


class NoAnswer(Exception):
    """A function has returned something that is no answer."""


def answer_json(answer: object) -> str:
    """An answer as an external program would print it."""
    if type(answer) is not list:
        if isinstance(answer, Mapping):
            return _encoded(dict(answer))
        if not isinstance(answer, Iterable) or isinstance(answer, str | bytes | set | frozenset):
            raise NoAnswer(f"{answer!r:.80}, which is not {EXPECTED}")
    items = list(answer)
    if all(type(item) is int for item in items):
        return f'{{"order": {items}}}'
    if all(isinstance(item, Placement | Mapping) for item in items):
        return _encoded({"schedule": items})
    for item in items:
        if not isinstance(item, numbers.Integral) or isinstance(item, bool):
            raise NoAnswer(f"a list with {item!r:.80}, which is not {EXPECTED}")
    return _encoded({"order": items})


def _encoded(answer: dict[str, object]) -> str:
    try:
        return as_json(answer)
    except (TypeError, ValueError) as cause:
        raise NoAnswer(f"an answer in which {cause}") from None


class Hosted:
    """What the native part needs to call a function on this thread."""

    def __init__(self, name: str, algorithm: Function | Algorithm) -> None:
        if not isinstance(name, str) or not name or name != name.strip() or ":" in name or not name.isprintable():
            raise _native.Error(f"{name!r} cannot name an algorithm: it must be one line without a colon")
        function = algorithm.function if isinstance(algorithm, Algorithm) else algorithm
        if not callable(function):
            raise TypeError(f"{name}: expected a function, and got {function!r:.80}")
        # The `version` of any other object may be that of a library.
        is_ours = isinstance(algorithm, Algorithm) or inspect.isfunction(algorithm)
        version = getattr(algorithm, "version", None) if is_ours else None
        # `functools.wraps` copies the version of a function whose answers may be others.
        if version is getattr(getattr(algorithm, "__wrapped__", None), "version", None):
            version = None
        self.name = name
        self.revision = f"unversioned {uuid.uuid4().hex}" if version is None else f"version {version}"
        self.thread = threading.get_ident()
        self._function = function
        self._wanted = _parameters(function) & {"seed", "time_limit"}
        self.is_seeded = "seed" in self._wanted

    def call(self, instance: Instance, seed: int, time_limit: float) -> str:
        if not self._wanted:
            return answer_json(self._function(instance))
        offered = {"seed": seed, "time_limit": time_limit}
        return answer_json(self._function(instance, **{key: offered[key] for key in self._wanted}))

    @staticmethod
    def describe(error: BaseException) -> str:
        if isinstance(error, NoAnswer):
            message = f"it returned {error}"
        else:
            # The first frame is that of `call`.
            frames = error.__traceback__.tb_next if error.__traceback__ else None
            lines = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
            message = f"it raised {type(error).__name__}\n{lines[-MESSAGE_LENGTH:]}"
        return message.encode(errors="backslashreplace").decode()


def _parameters(function: Function) -> set[str]:
    """Those that it takes, and that no `functools.partial` has fixed."""
    try:
        return set(inspect.signature(function).parameters) - set(getattr(function, "keywords", ()))
    except (TypeError, ValueError):
        # Some functions in C have no signature.
        return set()


def specs(*algorithms: str | Function | Algorithm) -> tuple[list[str], list[Hosted]]:
    """What the lab calls each algorithm, and the functions among them. A function goes by its own name."""
    names: list[str] = []
    hosted: list[Hosted] = []
    for algorithm in algorithms:
        if isinstance(algorithm, str):
            names.append(algorithm)
            continue
        function = algorithm.function if isinstance(algorithm, Algorithm) else algorithm
        name = str(getattr(function, "__name__", ""))
        name = name if name.isidentifier() else "function"
        while name.lower() in _native.algorithms() or name in names:
            name = f"my-{name}"
        names.append(name)
        hosted.append(Hosted(name, algorithm))
    return names, hosted
