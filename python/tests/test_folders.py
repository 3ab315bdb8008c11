from pathlib import Path

import pytest

import schedlab

CONFIG = {"algorithms": ["spt"], "instances": [{"files": "n*.json"}]}


@pytest.fixture
def versions():
    """Two sweeps. The function's ratios are 1 in the first, and 5/4 and 3/2 in the second."""
    for long in [2, 4]:
        Path(f"n{long}.json").write_text(f'{{"objective": "sum-c", "jobs": [{{"p": {long}}}, {{"p": 1}}]}}')
    functions = {"good": lambda _: [1, 0], "bad": lambda _: [0, 1]}
    return [
        schedlab.sweep(CONFIG, out=name, label=name.upper(), algorithms={"mine": f}) for name, f in functions.items()
    ]


def test_a_table_takes_results_or_paths(versions):
    table = schedlab.table(versions, rows="label", value=["mean(ratio)"], where="jobs = 2", labels={"mine": "Ours"})
    assert table.frame.rows() == [("GOOD", 1, 1.0), ("BAD", 1, 1.375)]
    assert "Ours" in table.latex and "1.3750" in str(table)
    assert schedlab.table("bad", rows="algorithm", value="max(gap)").csv == "algorithm,max(gap)\nspt,0\nmine,50\n"
    with pytest.raises(schedlab.Error, match="unknown key `size`; choose from"):
        schedlab.table("bad", rows="size")


def test_a_plot_is_written_and_returned(versions):
    figure = schedlab.plot(versions, x="label", y="mean(gap)", labels={"mine": "Ours"}, out=Path("f.pdf"))
    assert "Ours" in figure.svg and Path("f.pdf").read_bytes().startswith(b"%PDF")


def test_history_and_compare_find_the_regression(versions):
    (change,) = schedlab.history(versions, out="h.html").changes
    assert (change["label"], change["change"], change["instance"]) == ("BAD", "worse", "n4.json")
    assert "Quality got worse at BAD" in Path("h.html").read_text()
    comparison = schedlab.compare(*versions, tolerance=0.25)
    assert not comparison and [each["instance"] for each in comparison.regressions] == ["n4.json"]
    assert schedlab.compare(*versions, tolerance="50%") and not schedlab.compare("bad", "good", exact=True)


def test_verify_takes_a_function_s_folder_and_finds_a_changed_cell(versions):
    verification = schedlab.verify(versions[1], archive="bad.tar.gz")
    assert verification and (verification.instances, verification.proven, verification.certified) == (2, 2, 0)
    assert "mine: it is a function" in str(schedlab.verify("bad.tar.gz"))
    runs = Path("bad/runs.csv")
    runs.write_text(runs.read_text().replace(",1.25,", ",1.0,", 1))
    changed = schedlab.verify("bad")
    assert not changed and [each["kind"] for each in changed.findings] == ["changed-table"]
    assert "runs.csv:3: the column `ratio_low` has `1.0`, and the runs give `1.25`" in str(changed)
