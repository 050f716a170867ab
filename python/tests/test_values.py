import tracemalloc
from fractions import Fraction

import ml_dtypes
import numpy as np
import pytest

import helly

MEDIAN = {"rule": "median", "t": 1}


class Tensor:
    """As much of a PyTorch tensor with a gradient as helly may use."""

    def __init__(self, array, dtype="torch.float32", is_attached=True):
        self.array, self.dtype, self.is_attached = array, dtype, is_attached

    def detach(self):
        return Tensor(self.array, self.dtype, False)

    def cpu(self):
        return self

    def float(self):
        return Tensor(self.array, is_attached=self.is_attached)

    def numpy(self):
        assert not self.is_attached and self.dtype != "torch.bfloat16"
        return self.array


def clients(shape, dtype=np.float64):
    return np.random.default_rng(1).normal(size=(5, *shape)).astype(dtype)


@pytest.mark.parametrize(
    ("convert", "numbers"),
    [
        (lambda x: x.astype(np.float64), "f64"),
        (lambda x: x.astype(">f4"), "f32"),
        (lambda x: np.asfortranarray(x, np.float16), "f16"),
        (lambda x: x.astype(ml_dtypes.bfloat16), "bf16"),
        (lambda x: np.repeat(x, 2, axis=-1)[..., ::2], "f32"),
        (lambda x: x.astype(np.int8), "f64"),
        (lambda x: x.tolist(), "f64"),
        (lambda x: [[Fraction(int(y), 3) for y in row] for row in x], "exact"),
        (lambda x: [2**70 + int(y) for y in x.flat], "f64"),
        (Tensor, "f32"),
        (lambda x: Tensor(x, "torch.bfloat16"), "bf16"),
        (lambda x: {"w": Tensor(x), "steps": np.int64(7)}, "f32"),
        (lambda x: [x[0], x[1, :2]], "f32"),
    ],
)
def test_every_form_of_a_value_is_read_exactly_and_sets_the_type(convert, numbers):
    values = np.round(8 * clients((2, 3), np.float32))
    report = helly.check_step(map(convert, values), convert(np.median(values, axis=0)), **MEDIAN)
    assert (report.verdict, report.to_dict()["setting"]["numbers"]) == ("holds", numbers)
    assert helly.check_step(map(convert, values), convert(values[0]), ulps=0, **MEDIAN).ok is False


def test_a_large_integer_beside_floats_is_not_rounded():
    assert helly.meb([[2**53 + 1, 0.5]]).center == (2**53 + 1, Fraction(1, 2))


def test_a_failure_names_the_layer_and_the_index():
    weights, biases = clients((3, 4)), clients((2,))
    values = [{"bias": b, "weight": w} for b, w in zip(biases, weights, strict=True)]
    output = helly.step(values, **MEDIAN)
    np.testing.assert_array_equal(output["weight"], np.median(weights, axis=0))
    assert helly.check_step(values, dict(reversed(output.items())), **MEDIAN).ok
    output["weight"][2, 1] += 1e-3
    report = helly.check_step(values, output, **MEDIAN)
    failure = report.failures[0]
    assert (failure.check, failure.layer, failure.index) == ("replay", "weight", (2, 1))
    assert "(layer 'weight', index [2, 1])" in str(report)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_large_array_is_not_copied_and_a_change_to_it_is_noticed(dtype):
    values = clients((50_000,), dtype)
    output = np.median(values, axis=0)
    tracemalloc.start()
    report = helly.check_step(values, output, **MEDIAN)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert report.ok and peak < values.nbytes / 10
    output[0] += 1
    with pytest.raises(ValueError, match="has changed since"):
        report.certificate()


def endless():
    nested = []
    nested.append(nested)
    return nested


@pytest.mark.parametrize(
    ("values", "output", "error", "message"),
    [
        ([], 0, ValueError, "values is empty"),
        (np.zeros((3, 0)), [], ValueError, r"values\[0\] is empty"),
        (3.0, 3.0, TypeError, "must be an array or a list"),
        ("1 2 3", 2, TypeError, "must be an array or a list"),
        ({"a": [1, 2, 3]}, 2, TypeError, "must be an array or a list"),
        ([["1"], ["2"], ["3"]], [2], TypeError, r"values\[0\]\[0\]: expected a number"),
        (np.array([["1"]] * 3), [2], TypeError, "expected a number"),
        ([[1j]] * 3, [1], TypeError, "expected a number"),
        ([[1, None]] * 3, [1, 1], TypeError, "found None"),
        ([[1, 2], [3], [4, 5]], [3, 3], ValueError, r"values\[1\] has the shape \(1,\)"),
        (np.zeros((3, 2, 3)), np.zeros((3, 2)), ValueError, r"the output has the shape \(3, 2\)"),
        (np.zeros((3, 2)), np.zeros(3), ValueError, "the output has the shape"),
        ([{"a": 1}, {"b": 1}, {"a": 1}], {"a": 1}, ValueError, "'b' of shape"),
        ([[np.ones(2), np.ones(3)], [np.ones(3), np.ones(2)]], 0, ValueError, "0 of shape"),
        (np.ma.masked_less(clients((2,)), 0), [0, 0], ValueError, "masked"),
        ([endless()] * 3, 0, ValueError, "nested too deeply"),
        ([[1.0]], [1.0], ValueError, "t = 1 must be less than n = 1"),
    ],
)
def test_bad_values_raise_a_clear_error(values, output, error, message):
    with pytest.raises(error, match=message):
        helly.check_step(values, output, **MEDIAN)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: helly.bounds(n=7, t=2, rules="mda"), TypeError, "unexpected keyword 'rules'"),
        (lambda: helly.bounds(n=7, t=2, rule="mad"), ValueError, "invalid value 'mad' for `rule`"),
        (lambda: helly.intersect("balls.csv", [1, 2]), TypeError, "has its own radii"),
        (lambda: helly.bounds(n=7, t=-1), ValueError, "invalid value '-1'"),
        (lambda: helly.bounds(n=7, t=2, d=object()), TypeError, "d cannot be"),
        (lambda: helly.check("absent.jsonl"), ValueError, "absent.jsonl"),
        (lambda: helly.check(np.zeros((2, 4, 1))), ValueError, "give it with `t`"),
        (lambda: helly.check(np.zeros((2, 4)), t=1, model="sync"), ValueError, "with d=1"),
        (lambda: helly.check([[[1], [2]], [[1]]], t=0), ValueError, "round 1 has 1 values"),
        (lambda: helly.meb([[np.nan]]), ValueError, "finite|NaN"),
        (lambda: helly.intersect([[0], [1]], [1]), ValueError, "1 radii for 2"),
        (lambda: helly.intersect([[0], [1]], [1, -1]), ValueError, "negative"),
        (lambda: helly.run(n=9000, t=1, d=10**6, rounds=10**5, rule="median"), ValueError, "limit"),
        (lambda: helly.verify("{}", [[1]]), ValueError, "not a readable helly certificate"),
        (lambda: helly.step(np.eye(9), rule="mda", t=4, budget=1), helly.Undecided, "budget"),
    ],
)
def test_bad_calls_raise_a_clear_error(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_step_keeps_nested_layers_nested():
    clients = [{"a": {"w": np.full(2, x), "b": [np.full(1, x)]}} for x in (1.0, 2.0, 9.0)]
    output = helly.step(clients, n=None, **MEDIAN)
    assert output["a"]["w"].tolist() == [2, 2]
    assert output["a"]["b"][0].tolist() == [2]
    assert helly.check_step(clients, output, **MEDIAN).ok
