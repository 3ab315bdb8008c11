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
