"""A generator: no job consumes more than its length, and two thirds of the resource come late."""

import json
import random
import sys

n, seed = map(int, sys.argv[1:])
rng = random.Random(seed)
jobs, work, demand = [], 0, 0
for _ in range(n):
    p, w = rng.randint(1, 50), rng.randint(1, 50)
    a = rng.randint(1, p)
    jobs.append({"p": p, "w": w, "a": [a]})
    work, demand = work + p, demand + a
supplies = [{"time": 0, "amounts": [demand // 3]}, {"time": work // 2, "amounts": [demand - demand // 3]}]
print(json.dumps({"objective": "sum-wc", "jobs": jobs, "supplies": supplies}))
