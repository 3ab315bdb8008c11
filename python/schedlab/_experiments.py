"""Runs, hunts, sweeps and claims.

An algorithm is a spec such as `"lateness-ptas:eps=1/4"` or `"list:key=p/w"`, or a function. A time is a text such
as `"500ms"`, a number of seconds or a `timedelta`.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from . import _native, _text
from ._functions import Algorithm, Function, Hosted, specs
from ._instances import PathLike, instance_json
from ._model import Instance
from ._results import CheckedClaim, Proof, Results, Run, WorstCase, read_results
from ._text import NumberLike, Time

Config = PathLike | Mapping[str, object]
Found = TypeVar("Found", WorstCase, Proof)


def solve(
    instance: Instance,
    algorithm: str | Function | Algorithm = "exact",
    *,
    time_limit: Time | None = None,
    work_limit: NumberLike | None = None,
    memory_limit: str | None = None,
    seed: int = 0,
    reference: bool = True,
    config: PathLike | None = None,
) -> Run:
    """Runs an algorithm, and then `exact` for its ratio unless `reference` is false.

    Each of the two gets the limits: 10 s if none is given. `config` is a file whose `[[external]]` programs can be
    named. A function that raises an exception gives a run with the status `failed`.
    """
    (spec,), functions = specs(algorithm)
    limits = _text.of_options(time_limit=time_limit, work_limit=work_limit, memory_limit=memory_limit)
    keys = dict(limits, seed=_text.whole("seed", seed), reference=bool(reference), config=_path(config))
    return Run(**_native.solve(instance_json(instance), spec, functions, keys))


def hunt(
    algorithm: str | Function | Algorithm,
    *,
    time_limit: Time | None = None,
    steps: NumberLike | None = None,
    seed: int = 0,
    repeats: int | None = None,
    target: NumberLike | None = None,
    start: Instance | None = None,
    where: str | Iterable[str] = (),
    against: str | Function | Algorithm | None = None,
    run_time_limit: Time | None = None,
    threads: int | None = None,
    config: PathLike | None = None,
    **keys: object,
) -> WorstCase:
    """Searches for the instance on which an algorithm does worst, as `schedlab hunt` does.

    The keys describe the instances, as in `objective="sum-wc", jobs=6, restriction="p=a"`. The hunt takes 60 s, or
    `time_limit`. With `steps` instead, its result depends only on the seed.

    - `target`: a formula such as `"3/2"`. The hunt ends at the first ratio above it.
    - `start`: an instance to begin from.
    - `where`: conditions such as `"a <= p"`, which every job must meet.
    - `against`: an algorithm that takes the place of the optimum.
    - `repeats`: from how many seeds a randomised algorithm's ratio is estimated. The default is enough for 1%.

    After Ctrl-C, the `result` of the `KeyboardInterrupt` is what it has found so far, or `None`.

    >>> hunt("lpt", restriction="p=a=w", steps=20_000).ratio > 1.9
    True
    """
    (spec, *rival), functions = specs(algorithm, *([] if against is None else [against]))
    if threads is None and functions:
        # The threads wait for the function in turn. With a few of them, it always has an instance at hand.
        threads = max(4, os.cpu_count() or 1)
    options = _text.of_options(time_limit=time_limit, steps=steps, target=target, run_time_limit=run_time_limit) | {
        "class": _text.of_keys(keys),
        "seed": _text.whole("seed", seed),
        "repeats": None if repeats is None else _text.whole("repeats", repeats, least=2),
        "start": None if start is None else instance_json(start),
        "conditions": _text.listed("where", where),
        "against": rival[0] if rival else None,
        "threads": _threads(threads),
        "config": _path(config),
    }
    worst = _found(WorstCase, _native.hunt, spec, functions, options)
    _warn_of(worst.findings)
    return worst


def prove(
    rule: str,
    *,
    where: str | Iterable[str] = (),
    time_limit: Time | None = None,
    threads: int | None = None,
    **keys: object,
) -> Proof:
    """The exact worst ratio of a list rule over all instances with up to `jobs` jobs, as `schedlab prove` gives it.

    The rule is a spec, and the keys are those of `hunt`. After 10 minutes, or `time_limit`, it returns its bounds.

    >>> prove("spt", objective="sum-c", restriction="p=a", jobs=4).supremum
    Fraction(9, 7)
    """
    (spec,), functions = specs(rule)
    if functions:
        raise _native.Error("a proof cannot look into a function; write the rule as `list:key=FORMULA`")
    limit = _text.of_options(time_limit=time_limit)["time_limit"]
    conditions = _text.listed("where", where)
    proof = _found(Proof, _native.prove, spec, _text.of_keys(keys), conditions, limit, _threads(threads))
    _warn_of(proof.findings)
    return proof


def sweep(
    config: Config,
    *,
    out: PathLike | None = None,
    algorithms: Mapping[str, Function | Algorithm] | None = None,
    threads: int | None = None,
    rerun: str | Iterable[str] = (),
    resume: bool = False,
    label: str | None = None,
) -> Results:
    """Runs or resumes a sweep, and writes its tables and its report to `out`, or else to `runs/NAME`.

    `config` is a TOML file, the name of a built-in experiment, or a dict with the same keys. The functions in
    `algorithms` run on every instance, beside the algorithms of the config. `rerun` names the algorithms whose
    stored runs are done again, or `"failed"`. `resume` goes on with an unfinished sweep whose programs declare
    neither `files` nor a `version`. `label` names the result in `history` and `table`.
    """
    keys = dict[str, object](
        threads=_threads(threads), rerun=_text.listed("rerun", rerun), resume=bool(resume), label=label
    )
    results = read_results(_native.sweep(_source(config), _hosted(algorithms), out, keys))
    _warn_of(results.findings)
    return results


def report(folder: PathLike) -> Results:
    """The results in the folder of a sweep, finished or not. Its tables are written anew, and nothing is run."""
    return read_results(_native.report(folder))


def check_claims(
    config: Config,
    *,
    out: PathLike | None = None,
    algorithms: Mapping[str, Function | Algorithm] | None = None,
    threads: int | None = None,
    names: str | Iterable[str] = (),
) -> list[CheckedClaim]:
    """Checks the `claims` of a config, which may name the functions in `algorithms`.

    With `names`, it checks only those claims, and writes no folder.
    """
    checked = _native.check_claims(
        _source(config), _hosted(algorithms), out, _threads(threads), _text.listed("names", names)
    )
    return [CheckedClaim(**fields) for fields in checked]


def _threads(count: int | None) -> int | None:
    return None if count is None else _text.whole("threads", count, least=1)


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def _source(config: Config) -> Path | dict[str, str]:
    return {"json": _text.of_config(config)} if isinstance(config, Mapping) else Path(config)


def _hosted(algorithms: Mapping[str, Function | Algorithm] | None) -> list[Hosted]:
    if not isinstance(algorithms, Mapping | None):
        raise TypeError('`algorithms` is a dict such as {"mine": mine}; the built-in ones are listed in the config')
    return [Hosted(name, function) for name, function in (algorithms or {}).items()]


def _found(kind: type[Found], search: Callable[..., dict[str, Any]], *arguments: object) -> Found:
    """The result of a search. A `KeyboardInterrupt` carries it."""
    result = None
    try:
        fields = search(*arguments)
        interruption = fields.pop("interruption")
        result = kind(**fields)
        if interruption is not None:
            raise interruption
    except KeyboardInterrupt as error:
        vars(error)["result"] = result
        raise
    return result


def _warn_of(findings: list[str]) -> None:
    """A script that reads only the figures would otherwise miss them."""
    if findings:
        more = f"\n... and {len(findings) - 1} more in `findings`" if len(findings) > 1 else ""
        warnings.warn(findings[0] + more, stacklevel=3)
