"""From a Python function to a table and a worst case. Install the package first: `pip install ./python`."""

from fractions import Fraction

import polars

import schedlab


def thrifty(instance: schedlab.Instance) -> list[int]:
    """Smith's rule, with a job's demand counted as time."""
    jobs = instance.jobs
    return sorted(range(len(jobs)), key=lambda j: Fraction(jobs[j].p + sum(jobs[j].a), jobs[j].w))


config = {
    "name": "thrifty",
    "replicates": 20,
    "algorithms": ["wspt"],
    "instances": [{"family": "random", "objective": "sum-wc", "jobs": [8, 12]}],
}
results = schedlab.sweep(config, algorithms={"thrifty": thrifty})
print(results)
ratios = polars.col("ratio_high")
print(results.runs.group_by("jobs", "algorithm", maintain_order=True).agg(mean=ratios.mean(), max=ratios.max()))

worst = schedlab.hunt(thrifty, objective="sum-wc", jobs=4, where="a <= p", steps=20_000)
print(worst.evidence)
print(worst.instance.to_json())
