"""Single answers, and the verifier."""

import json
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from . import _inputs, _native
from ._flags import Option, as_keywords, words
from ._reports import PASSES, Report, Verdict, optional_fraction
from ._values import Path, Value, fraction


class Answer:
    """It prints as the command does."""

    def __init__(self, printed: tuple[str, str, str | None]) -> None:
        self._text, self._json, _ = printed
        self._fields: dict[str, Any] = json.loads(self._json)

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._json

    def __repr__(self) -> str:
        return self._text


class Solved(Answer):
    def __init__(
        self,
        solve: Callable[[_native.Data, list[str]], tuple[str, str, str | None]],
        found: _inputs.Input,
        options: dict[str, Option],
    ) -> None:
        self._solve, self._data, self._flags = solve, found.data, words(options)
        with as_keywords():
            super().__init__(solve(self._data, self._flags))

    def certificate(self) -> str:
        """The certificate as JSON, which the verifier has accepted."""
        with as_keywords():
            _, again, certificate = self._solve(self._data, [*self._flags, "--certificate"])
        if again != self._json or certificate is None:
            raise ValueError("the input has changed since it was solved")
        return certificate


class Ball(Solved):
    """A minimum enclosing ball."""

    @property
    def center(self) -> tuple[Fraction, ...]:
        return tuple(map(fraction, self._fields["center"]))

    @property
    def radius_squared(self) -> Fraction:
        return fraction(self._fields["radius_squared"])

    @property
    def radius(self) -> float:
        """Rounded."""
        return float(self._fields["radius"])

    @property
    def support(self) -> list[int]:
        """At most d+1 rows on the sphere that already have this ball."""
        return list(self._fields["support"])


def meb(points: Any, /, **options: Option) -> Ball:
    """The smallest ball around `points`, exactly. They are rows, or the path of a point file."""
    return Ball(_native.meb, _inputs.points(points, "points"), options)


class Intersection(Solved):
    """Whether balls meet. It is true if they do."""

    @property
    def meet(self) -> bool:
        return bool(self._fields["intersect"])

    @property
    def point(self) -> tuple[Fraction, ...]:
        """The deepest common point, or else the one that is least outside."""
        return tuple(map(fraction, self._fields["point"]))

    @property
    def slack(self) -> Fraction:
        """The least r² − |point − centre|² of any ball. It is negative if they do not meet."""
        return fraction(self._fields["slack"])

    @property
    def witness(self) -> list[int]:
        """If they do not meet, at most d+1 that already do not."""
        return list(self._fields["witness"])

    @property
    def inflation_squared(self) -> tuple[Fraction, Fraction] | None:
        """Bounds on the square of the least factor by which the radii must grow, if one will do."""
        least = self._fields["inflation_squared"]
        return None if least is None else (fraction(least["lower"]), fraction(least["upper"]))

    @property
    def beta(self) -> int:
        """Every so many of the balls are known to meet."""
        return int(self._fields["beta_at_least"])

    def __bool__(self) -> bool:
        return self.meet


def intersect(
    centers: Any, radii: Value = None, /, *, radii_squared: Value = None, **options: Option
) -> Intersection:
    """Decides whether balls meet. They are `centers` with radii, or the path of a ball file.

    With `n` and `t` in place of radii, `centers` is a view, and the balls are its candidate balls.
    """
    is_view = options.get("t") is not None and radii is None and radii_squared is None
    found = (
        _inputs.points(centers, "the view")
        if is_view
        else _inputs.balls(centers, radii, radii_squared)
    )
    return Intersection(_native.intersect, found, options)


def step(values: Any, /, *, rule: str, t: int, **options: Option) -> Any:
    """What `rule` makes of a view, as the doubles nearest to the exact output.

    It has the shape of one value: an array, or a list or dict of layers. Without `n` the model is
    `server`. Values with NaN or an infinity are no messages.
    """
    found = _inputs.points(values, "values")
    model = "server" if options.get("n") is None else "sync"
    setting: dict[str, Option] = {"rule": rule, "t": t, "model": model}
    with as_keywords():
        output = _native.step(found.data, words(setting | options))
    if output is None:
        raise ValueError("the safe area is empty, so the rule has no output on this view")
    return found.layout.restore(output) if found.layout else output


class Bounds(Answer):
    """A setting's thresholds and constants."""

    @property
    def applies(self) -> bool:
        """Whether the rule's theorem applies."""
        return bool(self._fields["applies"])

    @property
    def least_n(self) -> int | None:
        least: int | None = self._fields["least_n"]
        return least

    @property
    def contraction_squared(self) -> Fraction | None:
        return optional_fraction(self._fields["contraction_squared"])

    @property
    def validity_squared(self) -> Fraction | None:
        return optional_fraction(self._fields["validity_squared"])

    @property
    def lambda_squared(self) -> Fraction | None:
        """The square of the inflation of the candidate balls."""
        return optional_fraction(self._fields["lambda_squared"])

    @property
    def rounds(self) -> int | None:
        """How many are proved to reach `epsilon` from the radius `r_max`."""
        rounds: int | None = self._fields["rounds"]
        return rounds


def bounds(*, n: int, t: int, **options: Option) -> Bounds:
    """The resilience and the constants of a setting, as `helly bounds` gives them."""
    with as_keywords():
        return Bounds(_native.bounds(words({"n": n, "t": t, **options})))


class Verification(Answer):
    """The verifier's answer. It prints as the statement that is proved, or as the rejection."""

    @property
    def verified(self) -> bool:
        """Whether the certificate proves its statement, be that a pass or a violation."""
        return bool(self._fields["verified"])

    @property
    def verdict(self) -> Verdict | None:
        """The verdict that is proved, if the certificate speaks of a trace."""
        verdict: Verdict | None = self._fields.get("verdict")
        return verdict

    @property
    def ok(self) -> bool:
        """Whether it is verified, and does not prove a violation or leave the verdict undecided."""
        return self.verified and self.verdict in (None, *PASSES)

    def __bool__(self) -> bool:
        return self.ok


def verify(
    certificate: Path | dict[str, Any],
    source: Any,
    /,
    *,
    output: Value = None,
    weights: Iterable[Value] | None = None,
    radii: Value = None,
    radii_squared: Value = None,
    **options: Option,
) -> Verification:
    """Proves again what a certificate states of its input, with the small verifier.

    `certificate` is JSON or a path. `source` is what was checked or solved, with the same `output`,
    `weights` or radii; or it is the report. Other keywords require that setting and tolerance.
    """
    stored = _stored(certificate)
    if isinstance(source, Report):
        data = source._native.data()
    elif output is not None:
        data = _inputs.aggregation(source, output, weights).data
    elif radii is not None or radii_squared is not None:
        data = _inputs.balls(source, radii, radii_squared).data
    elif stored.speaks_of_trace:
        data = _inputs.trace(source).data
    else:
        data = _inputs.points(source, "points").data
    with as_keywords():
        return Verification(_native.verify(stored, data, words(options)))


def _stored(certificate: Path | dict[str, Any]) -> _native.Certificate:
    if isinstance(certificate, dict):
        return _native.Certificate.parse(json.dumps(certificate))
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        return _native.Certificate.parse(certificate)
    return _native.Certificate.read(certificate)
