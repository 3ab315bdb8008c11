"""A program that stays: it answers each line that it reads with the order of the longest job first."""

import json
import sys
from fractions import Fraction

for line in sys.stdin:
    jobs = json.loads(line)["instance"]["jobs"]
    order = sorted(range(len(jobs)), key=lambda job: -Fraction(jobs[job]["p"]))
    print(json.dumps({"order": order}), flush=True)
