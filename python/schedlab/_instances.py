"""Drawing and reading instances, and checking a schedule."""

import os
from fractions import Fraction

from . import _native, _text
from ._functions import Answer, NoAnswer, answer_json
from ._model import Instance, as_json

PathLike = str | os.PathLike[str]
READING_KEYS = ("format", "objective", "machines", "beta", "decimal", "problem")


def generate(family: str, *, seed: int = 0, replicate: int = 0, **parameters: object) -> Instance:
    """An instance of a built-in family, as `schedlab generate` prints it.

    A value is a number, a text such as `"1..50"`, or a `range`.

    >>> len(generate("thesis", jobs=30, seed=1).jobs)
    30
    """
    return _native.generate(
        family, _text.of_keys(parameters), _text.whole("seed", seed), _text.whole("replicate", replicate)
    )


def read_all(path: PathLike, *, supplies: PathLike | None = None, **keys: object) -> list[Instance]:
    """Every instance in a file: JSON, a CSV table of jobs with one of `supplies`, or a public benchmark.

    The keys are the flags of `schedlab convert`: `format`, `objective`, `machines`, `beta`, `decimal` and `problem`.
    """
    for key in keys.keys() - READING_KEYS:
        raise TypeError(f"unknown key `{key}`; choose from supplies, {', '.join(READING_KEYS)}")
    return _native.read(path, supplies, dict(_text.of_keys(keys)))


def read(path: PathLike, *, supplies: PathLike | None = None, **keys: object) -> Instance:
    """The one instance in a file. It takes the keys of `read_all`."""
    instances = read_all(path, supplies=supplies, **keys)
    if len(instances) > 1:
        raise _native.Error(f"{path}: it holds {len(instances)} instances; choose a `problem`, or use `read_all`")
    return instances[0]


def check(instance: Instance, answer: Answer) -> Fraction:
    """The value of an order or a schedule. If that is not feasible, `Error` says why."""
    try:
        return _native.check(instance_json(instance), answer_json(answer))
    except NoAnswer as cause:
        raise TypeError(f"got {cause}") from None


def instance_json(instance: Instance) -> str:
    if not isinstance(instance, Instance):
        raise TypeError(f"expected an Instance, and got {instance!r:.80}; `schedlab.read` reads one from a file")
    return as_json(instance)
