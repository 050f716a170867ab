"""What a check found."""

from __future__ import annotations

import html
import json
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from . import _native
from ._flags import as_keywords
from ._layout import Layout
from ._values import Path, fraction

Verdict: TypeAlias = Literal["holds", "holds-within-tolerance", "violated", "undecided"]
PASSES = ("holds", "holds-within-tolerance")


def optional_fraction(text: str | None) -> Fraction | None:
    return None if text is None else fraction(text)


@dataclass(frozen=True)
class Failure:
    """A check that is violated or undecided at one place."""

    check: str
    """Such as `replay`, `validity` or `contraction`."""
    verdict: Verdict
    round: int | None
    """The round whose view produced the output."""
    process: int | None
    """The process at fault. It is `None` for a server."""
    layer: Any
    """The key of the worst coordinate's layer, if the value is a list or a dict of layers."""
    index: tuple[int, ...] | None
    """Where the worst coordinate lies in that layer, or in the value."""
    message: str
    detail: dict[str, Any] = field(repr=False)
    """The figures of the message, as in the JSON."""


@dataclass(frozen=True)
class Round:
    """The size of one round's correct values."""

    round: int
    radius_squared: Fraction | None
    """Of their smallest ball. It is `None` if one of them is not finite."""
    diameter_squared: Fraction | None
    """Where a claim speaks of it."""
    verdict: Verdict | None
    """Of the outputs that came of this round."""
    noise_floor: bool
    """Whether the tolerance is so large beside the radius that the round's checks say little."""


class Report:
    """The verdict on an execution. It prints as the command does, and is true if it is `ok`."""

    def __init__(self, native: _native.Report, layout: Layout | None = None) -> None:
        self._native = native
        self._layout = layout
        self._text, self._json, _ = native.printed()
        self._fields: dict[str, Any] = json.loads(self._json)

    @property
    def verdict(self) -> Verdict:
        verdict: Verdict = self._fields["verdict"]
        return verdict

    @property
    def ok(self) -> bool:
        """Whether everything holds, exactly or within the tolerance. Undecided is no pass."""
        return self.verdict in PASSES

    @property
    def failures(self) -> list[Failure]:
        """All that is violated or undecided, the earliest first."""
        found = (entry for entry in self._fields["checks"] if entry["verdict"] not in PASSES)
        return sorted(map(self._failure, found), key=lambda failure: failure.round or 0)

    @property
    def hints(self) -> list[str]:
        """Likely causes of a failure. They are guesses, and no part of the verdict."""
        return [hint["message"] for hint in self._fields["hints"]]

    @property
    def notes(self) -> list[str]:
        """What was assumed or ignored in reading the input."""
        return list(self._fields["notes"])

    @property
    def ulps_needed(self) -> int | None:
        """The least tolerance at which everything holds, if there is one and it is known."""
        needed: int | None = self._fields["ulps_needed"]
        return needed

    @property
    def contraction_squared(self) -> Fraction | None:
        """The square of the claimed factor of each round."""
        return optional_fraction(self._fields["contraction_squared"])

    @property
    def validity_squared(self) -> Fraction | None:
        """The square of the claimed factor of ball validity."""
        return optional_fraction(self._fields["validity_squared"])

    @property
    def rounds(self) -> list[Round]:
        return [
            Round(
                entry["round"],
                optional_fraction(entry["radius_squared"]),
                optional_fraction(entry.get("diameter_squared")),
                entry.get("verdict"),
                entry["noise_floor"],
            )
            for entry in self._fields["rounds"]
        ]

    def to_dict(self) -> dict[str, Any]:
        """`to_json`, parsed."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def to_json(self) -> str:
        """What `helly check --json` prints."""
        return self._json

    def to_html(self) -> str:
        """The report as one self-contained page, with a picture of the round that went wrong."""
        with as_keywords():
            return self._native.html()

    def certificate(self) -> str:
        """The certificate as JSON, which the verifier has accepted.

        It is made on request, so the input must not have changed since it was checked.
        """
        with as_keywords():
            return self._native.certificate()

    def save_trace(self, path: Path) -> None:
        """Writes what was checked, for `helly check` and `helly verify`."""
        with as_keywords():
            self._native.save_trace(path)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self._with_places(self._text)

    def __repr__(self) -> str:
        return f"<helly.Report: {self._fields['headline']}>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles apart from the notebook's.
        page = html.escape(self.to_html())
        style = "width: 100%; height: 40em; border: 0"
        return f'<iframe sandbox title="helly report" style="{style}" srcdoc="{page}"></iframe>'

    def _failure(self, entry: dict[str, Any]) -> Failure:
        layer = None
        index: tuple[int, ...] | None = None
        if (coordinate := entry["detail"].get("coordinate")) is not None:
            index = (coordinate,)
            if self._layout:
                found, index = self._layout.locate(coordinate)
                layer = found.name
        place = entry.get("round"), entry.get("process"), layer, index
        message = self._with_places(entry["message"])
        return Failure(entry["check"], entry["verdict"], *place, message, entry["detail"])

    def _with_places(self, text: str) -> str:
        """Says after each coordinate in `text` where it lies in the user's value."""
        layout = self._layout
        if layout is None or layout.is_flat:
            return text

        def placed(found: re.Match[str]) -> str:
            layer, index = layout.locate(int(found[1]))
            name = f"layer {layer.name!r}, " if layer.keys else ""
            return f"{found[0]} ({name}index {list(index)})"

        return re.sub(r"\bcoordinate (\d+)", placed, text)
