import importlib.metadata
import json
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import helly


def test_the_case_traces_get_the_commands_reports(repository, command):
    paths = [
        path
        for kind in ("cases", "servers")
        for path in (repository / "tests/data" / kind).rglob("*.jsonl")
    ]
    verdicts = set()
    for path in paths:
        report, printed = helly.check(path), command(f"check '{path}' --json")
        assert report.to_dict() == json.loads(printed.stdout), path
        assert report.ok == bool(report) == (printed.returncode == 0) == (not report.failures)
        verdicts.add(report.verdict)
    assert verdicts == {"holds", "holds-within-tolerance", "violated"}


def test_an_array_is_checked_as_its_file_is(repository, command):
    path = repository / "tests/data/saved/traces/layers.npy"
    array, setting = np.load(path), {"t": 2, "model": "sync", "rule": "mda", "faulty": range(7, 9)}
    report = helly.check(array, **setting)
    assert report.ok and report.rounds == helly.check(path, **setting).rounds
    assert report.contraction_squared == Fraction(4, 9)
    assert isinstance(report.rounds[1].radius_squared, Fraction)

    Path("c.json").write_text(report.certificate())
    assert command(f"verify c.json '{path}'").returncode == 0
    assert helly.verify("c.json", array).ok and helly.verify(report.certificate(), path).ok
    assert not helly.verify("c.json", array, t=1).verified
    assert "digest" in str(helly.verify("c.json", 2 * array))


def test_an_undecided_report_is_not_ok():
    report = helly.check(np.ones((1, 5, 2)), t=1, model="sync", rule="mda")
    assert (report.verdict, report.ok) == ("undecided", False)


def test_a_weighted_aggregation_has_a_certificate_and_a_page():
    values, weights = [[0.0], [1.0], [2.0], [4.0], [90.0]], [1, 1, 2, 4, 1]
    setting = {"rule": "multi-krum", "t": 1}
    assert helly.check_step(values, [21 / 8], weights=weights, **setting).ok
    report = helly.check_step(values, [7 / 4], weights=weights, verify=True, **setting)
    assert "without the weights" in report.hints[0] and "violated" in repr(report)
    proved = helly.verify(report.certificate(), values, output=[7 / 4], weights=weights)
    assert (proved.verified, proved.verdict, proved.ok) == (True, "violated", False)

    frames = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: frames.append((tag, dict(attributes)))
    parser.feed(report._repr_html_())
    assert [(tag, found["srcdoc"]) for tag, found in frames] == [("iframe", report.to_html())]
    assert "<svg" in report.to_html()


def test_a_run_and_a_hunt_are_the_commands(command):
    helly.run(n=7, t=2, rounds=3, seed=4, adversary="split").save_trace("run.jsonl")
    printed = command("run --n 7 --t 2 --rounds 3 --seed 4 --adversary split")
    assert Path("run.jsonl").read_text() == printed.stdout

    found = helly.hunt(n=4, t=1, d=1, seed=2, budget=100)
    printed = json.loads(
        command("hunt --n 4 --t 1 --d 1 --seed 2 --budget 100 -o h.jsonl --json").stdout
    )
    assert found.ok and (found.worst, found.executions) == (printed["worst"], 100)
    wrong = helly.hunt(
        lambda values: values.mean(axis=0), n=4, t=1, d=1, rule="median", finite=True
    )
    assert wrong.outcome == wrong.report.verdict == "violated"


def test_single_answers_are_exact_and_certified():
    points = [[0, 0], [2, 0], [1, 2], [1, 1]]
    ball = helly.meb(points)
    assert (ball.center, ball.radius_squared) == ((1, Fraction(3, 4)), Fraction(25, 16))
    assert (ball.radius, ball.support) == (1.25, [0, 1, 2])
    assert helly.verify(ball.certificate(), points).ok
    assert not helly.verify(ball.certificate(), points[:3])
    huge = Fraction(10**5000 + 1, 3)
    assert helly.meb([[0], [2 * huge]]).center == (huge,)

    centers = [[0, 0], [4, 0]]
    apart = helly.intersect(centers, [1, 1])
    assert (apart.meet, apart.witness, apart.inflation_squared) == (False, [0, 1], (4, 4))
    assert helly.verify(apart.certificate(), centers, radii=[1, 1]).ok
    assert helly.intersect(centers, radii_squared=[4, 4]).point == (2, 0)
    assert helly.intersect(points, n=4, t=1).meet

    output = helly.step([[0], [1], [5], [100]], rule="midmeans", n=4, t=1, model="sync")
    assert isinstance(output, np.ndarray) and output.tolist() == [3.0]
    found = helly.bounds(n=7, t=2, d=2, epsilon=Fraction(1, 100))
    assert (found.applies, found.contraction_squared, found.least_n) == (True, Fraction(1, 2), 7)
    assert found.rounds == 16


def test_the_metadata_states_the_licences():
    metadata = importlib.metadata.metadata("helly")
    assert "LGPL-3.0-only" in metadata["License-Expression"]
    assert any("LGPL" in name for name in metadata.get_all("License-File"))


@pytest.mark.parametrize("name", helly.__all__)
def test_everything_public_has_a_docstring(name):
    assert getattr(helly, name).__doc__
