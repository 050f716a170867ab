import pickle
import textwrap
import traceback

import numpy as np
import pytest
from scipy import stats

import helly


def median(values):
    return np.median(values, axis=0)


def merges_repeats(values):
    return np.median(np.unique(values, axis=0), axis=0)


def trims_by_position(values):
    return values[2:-2].mean(axis=0)


def krum(distances, values):
    return values[np.sort(distances, axis=1)[:, : len(values) - 3].sum(axis=1).argmin()]


def careful_krum(values):
    return krum(np.square(values[:, None] - values).sum(axis=2), values)


def cancelling_krum(values):
    squares = np.square(values).sum(axis=1)
    return krum(squares[:, None] + squares - 2 * values @ values.T, values)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (median, {"rule": "median"}),
        (median, {"rule": "median", "numbers": "f16", "budget": 200}),
        (lambda values: stats.trim_mean(values, 0.25), {"rule": "trimmed-mean"}),
        (careful_krum, {"rule": "krum", "numbers": "f32"}),
    ],
)
def test_right_rules_pass(function, options):
    helly.assert_rule(function, n=9, t=2, finite=True, **options)


@pytest.mark.parametrize(
    ("function", "options", "diagnosis"),
    [
        (merges_repeats, {"rule": "median"}, "equal values were merged"),
        (trims_by_position, {"rule": "trimmed-mean"}, "trims by position"),
        (cancelling_krum, {"rule": "krum", "numbers": "f32"}, "distances that cancelled"),
        (median, {"rule": "trimmed-mean"}, "trim=4"),
        (median, {"rule": "median", "finite": False}, "pass finite=True"),
    ],
)
def test_a_wrong_rule_is_explained_with_code_that_fails_again(function, options, diagnosis):
    def violation():
        with pytest.raises(helly.Violation) as raised:
            helly.assert_rule(function, n=9, t=2, **({"finite": True} | options))
        return raised.value

    found = violation()
    message = str(found)
    assert diagnosis in message and "right output:" in message
    assert str(violation()) == message == str(pickle.loads(pickle.dumps(found)))
    assert helly.verify(found.report.certificate(), found.report).verdict == "violated"

    code = textwrap.dedent(message.split("Falsifying example:\n")[1].split("\n\n")[0])
    names = {"np": np, "helly": helly, function.__name__: function}
    with pytest.raises(AssertionError):
        exec(code, names)  # noqa: S102
    np.testing.assert_array_equal(names["values"], found.values)
    np.testing.assert_array_equal(names["output"], found.output)


def test_a_rule_of_a_network_gets_its_step():
    def trimmed_mean(values, step, slip=0):
        assert len(step.senders) == len(values) and step.process < step.n
        return np.sort(values, axis=0)[step.t + slip : len(values) - step.t].mean(axis=0)

    setting = {"rule": "trimmed-mean", "n": 4, "t": 1, "d": 1, "model": "sync", "finite": True}
    helly.assert_rule(trimmed_mean, budget=100, **setting)
    with pytest.raises(helly.Violation, match=r"step = helly\.Step\(round=0") as raised:
        helly.assert_rule(lambda values, step: trimmed_mean(values, step, -1), **setting)
    assert raised.value.output != raised.value.expected


def test_undecided_raises():
    with pytest.raises(helly.Violation, match="undecided"):
        helly.assert_rule(median, rule="custom", n=3, t=1, finite=True, budget=10)


@pytest.mark.parametrize("numbers", ["f64", "f32", "f16", "bf16"])
def test_the_values_have_the_type_that_numbers_names(numbers):
    seen = set()

    def first(values):
        seen.add((values.dtype.name, values.shape))
        return values[0]

    helly.run(first, rule="median", model="server", n=3, t=0, d=2, rounds=1, numbers=numbers)
    assert seen == {(numbers.replace("f", "float"), (3, 2))}


@pytest.mark.parametrize("kind", [ValueError, ZeroDivisionError])
def test_an_exception_keeps_its_traceback_and_gains_its_view(kind):
    def fragile(values):
        if np.isnan(values).any():
            raise kind("--no NaN, please")
        return median(values)

    with pytest.raises(kind, match="^--no NaN, please") as raised:
        helly.assert_rule(fragile, rule="median", n=5, t=1)
    assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "fragile"
    assert "np.nan" in raised.value.__notes__[0]


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (np.median, ValueError, r"has the shape \(\), where the shape \(3,\) is expected"),
        (lambda values: None, TypeError, "found None"),
        (lambda values: "1 2 3", TypeError, "found '1 2 3'"),
        ("median", TypeError, "must be a function"),
    ],
)
def test_what_is_no_rule_is_refused(function, error, message):
    with pytest.raises(error, match=message):
        helly.assert_rule(function, rule="median", n=5, t=1)


@pytest.mark.parametrize("groups", [False, True])
def test_the_kind_of_search_is_no_keyword_of_a_step(groups):
    with pytest.raises(helly.Violation, match="right output"):
        helly.assert_rule(lambda values: values[0], rule="median", n=5, t=1, groups=groups)


def test_a_hint_speaks_of_keywords():
    from helly._assertion import _with_keywords

    hint = "fits --middle high; or --contraction and --validity, or --trim K"
    assert _with_keywords(hint) == 'fits middle="high"; or `contraction` and `validity`, or trim=K'
