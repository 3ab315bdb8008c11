import os
import re
import runpy
import tomllib
from fractions import Fraction
from pathlib import Path

import polars
import pytest

import schedlab

ROOT = Path(__file__).resolve().parents[2]
CONFIG = {"algorithms": ["lpt"], "replicates": 3, "instances": [{"family": "random", "jobs": [4, 6], "p": "1..9"}]}


def lpt(instance):
    return sorted(range(len(instance.jobs)), key=lambda j: -instance.jobs[j].p)


def values(results, algorithm):
    return results.runs.filter(polars.col("algorithm") == algorithm)["objective"].to_list()


def test_a_sweep_takes_a_dict_or_a_file_and_gives_frames():
    results = schedlab.sweep(CONFIG, out="a[1]", algorithms={"mine": lpt})
    assert values(results, "mine") == values(results, "lpt") and results.runs.height == 12
    assert results.summary["param_jobs"].to_list() == [4, 4, 6, 6] and "mine" in str(results)
    instance, schedule = results.schedule(-1)
    assert instance == schedlab.generate("random", jobs=6, p="1..9", replicate=2)
    assert str(schedlab.check(instance, schedule)) == values(results, "mine")[-1]
    assert schedlab.report("a[1]").runs.equals(results.runs)

    Path("c.toml").write_text(
        "algorithms = ['mine']\nreplicates = 3\n[[instances]]\nfamily = 'random'\njobs = [4, 6]\np = '1..9'"
    )
    again = schedlab.sweep("c.toml", algorithms={"mine": lpt})
    assert again.runs["objective"].to_list() == values(results, "lpt") and again.folder == Path("runs/c").absolute()


def test_a_functions_runs_are_reused_only_under_the_same_version():
    calls = []

    def counted(instance):
        calls.append(instance)
        return lpt(instance)

    versions = [(None, 6), (None, 6), ("1", 6), ("1", 0), (2, 6), (None, 6)]
    for version, expected in versions:
        calls.clear()
        mine = counted if version is None else schedlab.Algorithm(counted, version=version)
        results = schedlab.sweep(CONFIG, algorithms={"mine": mine})
        assert len(calls) == expected and values(results, "mine") == values(results, "lpt")


def test_the_version_of_another_object_is_not_taken_for_one():
    class Solver:
        version = "1.0"

        def __call__(self, instance):
            os.chdir("/")
            return lpt(instance)

    out = Path("out").absolute()
    assert schedlab.sweep(CONFIG, out="out", algorithms={"mine": Solver()}).folder == out
    assert schedlab.sweep(CONFIG, out=out, algorithms={"mine": Solver()}).reused_runs == 6 + 6  # lpt and exact


def test_the_checkout_is_the_same_package_as_its_folder_python():
    outer, inner = (tomllib.loads((ROOT / folder / "pyproject.toml").read_text()) for folder in (".", "python"))
    assert [outer["project"], outer["build-system"]] == [inner["project"], inner["build-system"]]


def test_a_function_that_fails_does_not_end_the_sweep():
    def fails_on_six(instance):
        assert len(instance.jobs) < 6, "too many"
        return lpt(instance)

    with pytest.warns(UserWarning, match="AssertionError: too many"):
        results = schedlab.sweep(CONFIG, algorithms={"mine": fails_on_six})
    assert values(results, "mine") == values(results, "lpt")[:3] + [None] * 3 and len(results.findings) == 3


def test_an_interrupted_sweep_keeps_its_runs_and_stores_no_failure():
    calls = []

    def interrupted_once(instance):
        calls.append(instance)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return lpt(instance)

    algorithms = {"mine": schedlab.Algorithm(interrupted_once, version=1)}
    with pytest.raises(KeyboardInterrupt):
        schedlab.sweep(CONFIG, algorithms=algorithms, threads=1)
    results = schedlab.sweep(CONFIG, algorithms=algorithms)
    assert len(calls) == 7 and values(results, "mine") == values(results, "lpt")


def test_a_seeded_function_is_repeated():
    def seeded(instance, seed):
        return {"order": lpt(instance), "counters": {"seed": seed}}

    config = {"algorithms": [], "seed": 5, "repeats": 3, "instances": {"family": "tight-lpt"}}
    runs = schedlab.sweep(config, algorithms={"mine": seeded}).runs
    assert runs["count_seed"].to_list() == runs["seed"].to_list() and runs["seed"].n_unique() == 3


@pytest.mark.parametrize(
    ("config", "algorithms", "cause"),
    [
        (CONFIG | {"replicate": 2}, {}, "^config: unknown key `replicate`"),
        (CONFIG, {"lpt": lpt}, "there is already an algorithm named `lpt`"),
        (CONFIG, {"a:b": lpt}, "cannot name an algorithm"),
        ({"claims": {"algorithm": "spt", "bound": 2}}, {}, "holds claims, and is no sweep"),
    ],
)
def test_a_mistake_in_a_sweep_is_named(config, algorithms, cause):
    with pytest.raises(schedlab.Error, match=cause):
        schedlab.sweep(config, algorithms=algorithms)


def test_a_hunt_finds_for_a_function_what_it_finds_for_the_built_in_rule():
    mine, built_in = (schedlab.hunt(rule, restriction="p=a=w", jobs=6, steps=20_000) for rule in (lpt, "lpt"))
    assert (mine.ratio, mine.instance, mine.steps) == (built_in.ratio, built_in.instance, built_in.steps)
    # Györgyi and Kis, Theorem 4.
    assert 1.98 < mine.ratio < 2 and mine.proven
    assert mine.ratio == schedlab.check(mine.instance, lpt(mine.instance)) / schedlab.solve(mine.instance).objective


def test_a_hunt_takes_a_start_conditions_and_a_rival():
    start = schedlab.generate("tight-lpt", size=5)
    worst = schedlab.hunt(lpt, start=start, where=["a = p", "w = p"], against=lambda i: lpt(i)[::-1], steps=500)
    order = lpt(worst.instance)
    assert worst.ratio == schedlab.check(worst.instance, order) / schedlab.check(worst.instance, order[::-1])
    assert all(job.p == job.w == job.a[0] for job in worst.instance.jobs) and not worst.proven


def test_a_hunt_ends_at_a_small_instance_on_which_the_function_fails():
    with pytest.warns(UserWarning, match="ZeroDivisionError"):
        worst = schedlab.hunt(lambda i: sorted(range(len(i.jobs)), key=lambda j: 1 / i.jobs[j].a[0]), steps=5000)
    assert worst.ratio is None and [job.a for job in worst.instance.jobs] == [(0,)]


def test_claims_may_name_a_function():
    claim = {"algorithm": "mine", "restriction": "p=a=w", "jobs": 4}
    config = {"tiny": 200, "random": 50, "hunt": 3000, "claims": [claim | {"bound": b} for b in (2, Fraction(3, 2))]}
    holds, refuted = schedlab.check_claims(config, algorithms={"mine": lpt})
    assert (holds.outcome, holds.counterexample, refuted.outcome) == ("no-violation", None, "refuted")
    assert Fraction(3, 2) < schedlab.solve(refuted.counterexample, "lpt").ratio <= refuted.worst_ratio < 2


def test_the_example_and_the_code_in_the_manual_run(capsys):
    runpy.run_path(str(ROOT / "examples" / "function.py"), run_name="__main__")
    assert "ratio" in capsys.readouterr().out
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})


def test_a_proof_has_grahams_bound_and_a_witness_that_solve_confirms():
    proof = schedlab.prove("lpt", objective="cmax", machines=2, resources=0, jobs=5)
    assert proof.supremum == proof.sizes[5] == Fraction(7, 6)
    assert schedlab.solve(proof.instance, "lpt").ratio == proof.ratio == Fraction(7, 6)
    assert schedlab.prove("ectf", jobs=12, time_limit="50ms").supremum is None
    with pytest.raises(schedlab.Error, match="cannot look into a function"):
        schedlab.prove(lambda instance: [0])
