"""A list rule as an external program: the least demand for each unit of time goes first."""

import json
import sys
from fractions import Fraction

jobs = json.load(sys.stdin)["jobs"]  # a number is an integer, or a string such as "1/3"


def appetite(job: int) -> Fraction:
    demand = sum(map(Fraction, jobs[job].get("a", [])), Fraction(0))
    return demand / (Fraction(jobs[job]["p"]) or Fraction(1, 10**9))


json.dump({"order": sorted(range(len(jobs)), key=appetite)}, sys.stdout)
