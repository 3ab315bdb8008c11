#!/usr/bin/env python3
"""Holds the JSON Schemas of `schedlab schema` against an independent validator."""

import argparse
import json
import tomllib
from pathlib import Path

from jsonschema import Draft7Validator

from harness import ROOT, Schedlab


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool = Schedlab(parser.parse_args().binary)
    config, instance = (Draft7Validator(json.loads(tool.call("schema", what))) for what in ("config", "instance"))
    for validator in (config, instance):
        Draft7Validator.check_schema(validator.schema)

    for path in [*ROOT.glob("configs/*.toml"), *ROOT.glob("examples/*.toml")]:
        config.validate(tomllib.loads(path.read_text()))
    for family in json.loads(tool.call("list", "families", "--json")):
        instance.validate(json.loads(tool.call("generate", family["name"])))

    wrong = [
        config.is_valid({"instances": [{"family": "thesis", "job": 3}]}),
        config.is_valid({"replicate": 3}),
        instance.is_valid({"objective": "cmax", "jobs": [{"p": -1}]}),
        instance.is_valid({"objective": "cmax", "jobs": [{"p": "soon"}]}),
        instance.is_valid({"objective": "fast", "jobs": [{"p": 1}]}),
    ]
    if any(wrong):
        raise SystemExit(f"the schemas accept the mistake number {wrong.index(True)}")


if __name__ == "__main__":
    main()
