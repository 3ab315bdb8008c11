#!/usr/bin/env python3
"""Holds the JSON Schemas of `schedlab schema` against an independent validator."""

import argparse
import json
import subprocess
import tomllib
from collections.abc import Iterator
from pathlib import Path

from jsonschema import Draft7Validator

from harness import ROOT, Schedlab

# For each key, values that are right and values that are wrong.
Values = dict[str, tuple[list[object], list[object]]]
JOB_VALUES: Values = {
    "p": (
        [0, -0.0, 0.5, "-0", "-0.0e3/7", "0/-3", "-1/-2", "+.5", "5.", "1E-2", "1e1/2.5e-1", " 1 / 3\u00a0"],
        [None, True, [1], -1, " -1", "1/-2", "-1e-2", "", ".", "1.2.3", "1,5", "1/0", "1/0.0e1", "1e401", "soon"],
    ),
    "w": ([None, "2"], [-1]),
    "r": ([None], ["-1/2"]),
    "d": ([None, -1, "1/-2"], ["--1", "\ufeff1"]),
    "a": ([None, [], ["1/2"], [0] * 1000], [1, [None], [-1], [0] * 1001]),
    "machine": ([None, 0.0, "-0", "1.0", "4/2", 999_999, "999999"], [-1, 0.5, "1.5", 10**6, " 1000000"]),
    "beta": ([None, "0"], [-1]),
    "name": ([None, ""], [1]),
    "NAME": (["x"], [1]),
    "P": ([], [1]),
    "due": ([], [1]),
}
INSTANCE_VALUES: Values = {
    "objective": (["SUM-wc"], [None, "fast", "cmax "]),
    "machines": ([None, 2.0, "2", "1e1", 10**6, "1000000"], [0, "0", "0e1", 1.5, 10**6 + 1, "1000001"]),
    "beta": ([None, "1/10"], [-1]),
    "jobs": ([[{"P": 1}]], [None, [], {"p": 1}, [[1]], [{"w": 1}], [{"P": -1}]]),
    "supplies": (
        [None, [], [{"Time": "0", "AMOUNTS": []}]],
        [[{"time": 0}], [{"time": -1, "amounts": []}], [{"time": 0, "amounts": 1}], {"time": 0, "amounts": []}],
    ),
    "$schema": ([None, "schema.json"], [1]),
    "Jobs": ([], [[{"p": 1}]]),
}


def variations(base: dict[str, object], values: Values) -> Iterator[tuple[dict[str, object], bool]]:
    for key, (right, wrong) in values.items():
        yield from ((base | {key: value}, True) for value in right)
        yield from ((base | {key: value}, False) for value in wrong)


def check_instances(tool: Schedlab, schema: Draft7Validator) -> None:
    """The schema and the command must both take each right instance, and both refuse each wrong one."""
    for family in json.loads(tool.call("list", "families", "--json")):
        schema.validate(json.loads(tool.call("generate", family["name"])))
    base: dict[str, object] = {"objective": "cmax", "jobs": [{"p": 1}]}
    cases = [
        ({key.upper(): value for key, value in base.items()}, True),
        *variations(base, INSTANCE_VALUES),
        *((base | {"machines": 10**6, "jobs": [job]}, is_right) for job, is_right in variations({"p": 1}, JOB_VALUES)),
    ]
    for instance, is_right in cases:
        text = json.dumps(instance)
        command = subprocess.run([tool.binary, "convert", "-"], input=text, capture_output=True, text=True, check=False)
        for judge, accepts in (("schema", schema.is_valid(json.loads(text))), ("command", command.returncode == 0)):
            if accepts != is_right:
                raise SystemExit(f"the {judge} {'accepts' if accepts else 'refuses'} {text:.200}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool = Schedlab(parser.parse_args().binary)
    config, instance = (Draft7Validator(json.loads(tool.call("schema", what))) for what in ("config", "instance"))
    for validator in (config, instance):
        Draft7Validator.check_schema(validator.schema)

    for path in [*ROOT.glob("configs/*.toml"), *ROOT.glob("examples/*.toml")]:
        config.validate(tomllib.loads(path.read_text()))
    check_instances(tool, instance)

    wrong = [
        config.is_valid({"instances": [{"family": "thesis", "job": 3}]}),
        config.is_valid({"replicate": 3}),
    ]
    if any(wrong):
        raise SystemExit(f"the schemas accept the mistake number {wrong.index(True)}")


if __name__ == "__main__":
    main()
