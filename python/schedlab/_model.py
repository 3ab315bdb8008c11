"""Instances and schedules. Their numbers are exact: an `int`, or a `Fraction` if they are not whole."""

import json
import numbers
import operator
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from . import _native, _text
from ._text import Number, NumberLike


def exact(value: NumberLike) -> Number:
    """A float stands for the decimal that Python prints for it, so 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | str):
        raise TypeError(f"expected a number, and got {value!r:.80}")
    try:
        number = Fraction(value if isinstance(value, int | Fraction) else str(value))
    except (ValueError, ZeroDivisionError):
        raise _native.Error(f"{value!r:.80} is not a finite number") from None
    return number.numerator if number.denominator == 1 else number


def _all_exact(values: Iterable[NumberLike] | NumberLike) -> tuple[Number, ...]:
    if isinstance(values, Mapping | set):
        raise TypeError(f"expected a number for each resource in turn, and got {values!r:.80}")
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(exact, values))
    return (exact(values),)


def _all_of(kind: type, items: Iterable[object]) -> list[object]:
    listed = list(items)
    for item in listed:
        if not isinstance(item, kind):
            raise TypeError(f"expected a {kind.__name__}, and got {item!r:.80}")
    return listed


@dataclass(frozen=True, init=False)
class Job:
    """A job. Its fields are the keys of an instance's JSON."""

    p: Number
    """Its processing time."""
    w: Number
    """Its weight."""
    r: Number
    """Its release date."""
    d: Number | None
    """Its due date."""
    a: tuple[Number, ...]
    """What it consumes of each resource when it starts."""
    machine: int | None
    """The machine on which it must run, counted from 0."""
    beta: Number | None
    """Its own deterioration rate, if it has one. `Instance.rate` gives the rate that counts."""
    name: str | None

    def __init__(
        self,
        p: NumberLike,
        w: NumberLike = 1,
        r: NumberLike = 0,
        d: NumberLike | None = None,
        a: Iterable[NumberLike] | NumberLike = (),
        machine: int | None = None,
        beta: NumberLike | None = None,
        name: str | None = None,
    ) -> None:
        self.__dict__.update(
            p=exact(p),
            w=exact(w),
            r=exact(r),
            d=None if d is None else exact(d),
            a=_all_exact(a),
            machine=None if machine is None else operator.index(machine),
            beta=None if beta is None else exact(beta),
            name=name,
        )


@dataclass(frozen=True, init=False)
class Supply:
    """A delivery of resources, which can be used from its time on."""

    time: Number
    amounts: tuple[Number, ...]
    """One for each resource."""

    def __init__(self, time: NumberLike, amounts: Iterable[NumberLike] | NumberLike) -> None:
        self.__dict__.update(time=exact(time), amounts=_all_exact(amounts))


@dataclass(frozen=True, init=False)
class Placement:
    """When and where a job runs. A schedule has one for each job."""

    job: int
    """Counted from 0, in the order of `Instance.jobs`."""
    start: Number
    machine: int

    def __init__(self, job: int, start: NumberLike, machine: int = 0) -> None:
        self.__dict__.update(job=operator.index(job), start=exact(start), machine=operator.index(machine))


@dataclass(frozen=True, init=False)
class Instance:
    """A valid instance. The constructor raises `Error` for any other.

    >>> Instance("cmax", [Job(p=0.5, a=2)], [Supply(3, 2)]).jobs[0].p
    Fraction(1, 2)
    """

    objective: str
    """`cmax`, `lmax`, `sum-c`, `sum-wc`, `sum-t`, `sum-wt`, `sum-u` or `sum-wu`."""
    jobs: tuple[Job, ...]
    supplies: tuple[Supply, ...]
    machines: int
    beta: Number
    """The deterioration rate: a job that starts at s ends at s + p + beta * s."""
    name: str | None

    def __init__(
        self,
        objective: str,
        jobs: Iterable[Job],
        supplies: Iterable[Supply] = (),
        machines: int = 1,
        beta: NumberLike = 0,
        name: str | None = None,
    ) -> None:
        given = dict(objective=objective, jobs=_all_of(Job, jobs), supplies=_all_of(Supply, supplies), name=name)
        self.__dict__.update(given, machines=operator.index(machines), beta=exact(beta))
        try:
            self.__dict__.update(vars(_native.parse_instance(as_json(self))))
        except _native.Error as error:
            # The user has never seen that JSON.
            raise _native.Error(re.sub(r"( It is)? at line \d+ column \d+$", "", str(error))) from None

    @staticmethod
    def from_json(text: str) -> "Instance":
        """Reads the format of `schedlab generate`."""
        return _native.parse_instance(text)

    def to_json(self) -> str:
        """The text that `from_json` and the command read."""
        return _native.format_instance(as_json(self))

    def rate(self, job: int) -> Number:
        """The deterioration rate of the job with this number: its own, or else the instance's."""
        own = self.jobs[job].beta
        return self.beta if own is None else own


def _plain(value: object) -> object:
    if isinstance(value, Instance | Job | Supply | Placement):
        # `json` would write an int by `str`, which refuses a long one.
        return {key: _long_as_text(inner) for key, inner in vars(value).items()}
    if _text.is_bool(value):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return _text.of_value(value)
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        return list(value)
    raise TypeError(f"{value!r:.80} is of no use here")


def _long_as_text(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_long_as_text, value))
    return _text.of_value(value) if isinstance(value, int) and value.bit_length() > 64 else value


as_json = json.JSONEncoder(default=_plain).encode
"""An instance or an answer, for the native part."""
