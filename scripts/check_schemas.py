#!/usr/bin/env python3
"""Holds the JSON Schemas of `schedlab schema` against an independent validator."""

import argparse
import json
import subprocess
import tempfile
import tomllib
from collections.abc import Iterator, Sequence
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
SETTINGS_VALUES: Values = {
    "algorithms": (["spt", ["SPT", "lpt"]], [[["spt"]], {"name": "spt"}]),
    "replicates": ([1, 2.0, "2", "1e1"], [0, "0", -1, 1.5, True, [1], 10**7 + 1]),
    "Repeats": ([2], [0]),
    "time_limit": ([1, 0.5, "1", "500MS", "1.5 min", "1/2s", "1e-1h"], [0, "0s", "-1s", "soon", "10 days", ["1s"]]),
    "work_limit": ([1e9, "1e9", 5], [0, "1s"]),
    "memory_limit": (["2GB", "1.5 mib", "100B"], [500, "500", "2TB", "0GB"]),
    "reference": (
        [{}, {"Enabled": False}, {"time_limit": "1s"}, {"certify": True}],
        [False, {"enabled": "no"}, {"replicates": 2}, {"certify": "yes"}],
    ),
    "replicate": ([], [3]),
}
PROGRAM = {"name": "mine", "command": "sh"}
SWEEP_VALUES: Values = SETTINGS_VALUES | {
    "name": (["a b", 7], ["a/b", "..", ""]),
    "seed": ([0, "7"], [-1, 0.5, "x"]),
    "layout": (["Thesis-Cuts"], ["wide"]),
    "instances": (
        [{"FAMILY": "Thesis"}],
        [[], [{}], [{"family": "theses"}], [{"family": "thesis", "files": "i.json"}]],
    ),
    "external": (
        [[], PROGRAM, PROGRAM | {"grace": 0, "exit_codes": [0, "10"]}, PROGRAM | {"command": ["sh", "{k}"], "k": [1]}],
        [{"name": "mine"}, PROGRAM | {"name": "a:b"}, PROGRAM | {"command": []}, PROGRAM | {"exit_codes": 256}],
    ),
    "External": ([PROGRAM | {"persistent": True}], [PROGRAM | {"persistent": "yes"}]),
    "tiny": ([], [5]),
}
FAMILY_VALUES: Values = SETTINGS_VALUES | {"JOBS": ([30, "30", [30, 50]], [[], [[30]]]), "job": ([], [3])}
FILES_VALUES: Values = {
    "files": ([["i.json"]], [[]]),
    "format": (["JSON"], ["xml"]),
    "objective": (["Sum-C"], ["fast"]),
    "machines": ([2, "2"], [0, 10**6 + 1]),
    "beta": ([0.5, "1/2"], [-1, "steep"]),
    "decimal": (["Comma"], ["dot"]),
    "jobs": ([], [3]),
    "name": (["mine"], ["a:b"]),
}
COMMAND_VALUES: Values = SETTINGS_VALUES | {
    "command": ([["sh", "{k}", "{seed}"]], [[]]),
    "k": ([1, [0.5, "x"]], [[], [[1]]]),
    "name": (["mine"], ["a:b"]),
    "files": (["i.json"], [[]]),
    "version": ([1, "a"], []),
    "command_time_limit": (["1m"], [0]),
}
# The schema takes any other key for a parameter.
del COMMAND_VALUES["replicate"]
CLAIM_VALUES: Values = {
    "bound": (["2 + 1/n"], [[2]]),
    "optimum": ([], [2]),
    "expect": (["Refuted"], ["maybe"]),
    "ours": ([True], ["true"]),
    "hunt": ([0, "1e3"], [-1]),
    "p": (["1..5"], [[]]),
    "size": ([], [3]),
    "where": (["a <= p", ["a <= p", "n > 2"]], [[]]),
    "files": (["i.json"], [[]]),
    "command": (["sh"], [[]]),
    "memory_limit": ([], ["1GB"]),
}


def variations(base: dict[str, object], values: Values) -> Iterator[tuple[dict[str, object], bool]]:
    for key, (right, wrong) in values.items():
        yield from ((base | {key: value}, True) for value in right)
        yield from ((base | {key: value}, False) for value in wrong)


def expect(is_right: bool, text: str, is_valid: bool, command: Sequence[str | Path], folder: str = ".") -> None:
    done = subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True, check=False)
    for judge, accepts in (("schema", is_valid), ("command", done.returncode == 0)):
        if accepts != is_right:
            raise SystemExit(f"the {judge} {'accepts' if accepts else 'refuses'} {text:.200}")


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
        expect(is_right, text, schema.is_valid(json.loads(text)), [tool.binary, "convert", "-"])


def toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(inner)}" for key, inner in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def check_configs(tool: Schedlab, schema: Draft7Validator) -> None:
    """The same for configs. The values of a family's parameters, names and formulas are left to the command."""
    for path in [*ROOT.glob("configs/*.toml"), *ROOT.glob("examples/*.toml")]:
        schema.validate(tomllib.loads(path.read_text()))
    blocks = [
        ("instances", variations({"family": "thesis"}, FAMILY_VALUES)),
        ("instances", variations({"files": "i.json"}, FILES_VALUES)),
        ("instances", variations({"command": ["sh", "{k}", "{seed}"], "k": 2}, COMMAND_VALUES)),
        ("claims", variations({"algorithm": "spt", "bound": 2}, CLAIM_VALUES)),
    ]
    cases = list(variations({"instances": [{"family": "thesis"}]}, SWEEP_VALUES))
    cases.extend(({key: [block]}, is_right) for key, kinds in blocks for block, is_right in kinds)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "i.json").write_text('{"objective": "cmax", "jobs": [{"p": 1}]}')
        for config, is_right in cases:
            text = "\n".join(f"{key} = {toml(value)}" for key, value in config.items())
            command: list[str | Path] = [tool.binary.resolve(), "run", "-", "--dry-run"]
            expect(is_right, text, schema.is_valid(tomllib.loads(text)), command, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool = Schedlab(parser.parse_args().binary)
    config, instance = (Draft7Validator(json.loads(tool.call("schema", what))) for what in ("config", "instance"))
    for validator in (config, instance):
        Draft7Validator.check_schema(validator.schema)
    check_configs(tool, config)
    check_instances(tool, instance)


if __name__ == "__main__":
    main()
