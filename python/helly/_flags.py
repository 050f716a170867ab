"""Keywords as the command's flags, so that both mean the same."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from numbers import Number
from typing import TypeAlias

import numpy as np

Option: TypeAlias = bool | float | Fraction | str | Iterable[int | str] | Mapping[str, str] | None

# These flags are given once for each item. Any other takes its items with commas.
_REPEATED = {"column", "ignore"}


def words(options: Mapping[str, Option]) -> list[str]:
    """The command line for `options`. `None` leaves a flag out."""
    given = ((name, value) for name, value in options.items() if value is not None)
    return [word for name, value in given for word in _words(name, value)]


def _words(name: str, value: Option) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if isinstance(value, bool | np.bool_):
        # Only this one can also undo what a header says.
        if name == "inflated":
            return [f"{flag}={str(value).lower()}"]
        if name == "groups" and not value:
            return ["--no-groups"]
        return [flag] if value else []
    if isinstance(value, str | Number):
        return [f"{flag}={value}"]
    if isinstance(value, Mapping):
        return [f"{flag}={field}={source}" for field, source in value.items()]
    if not isinstance(value, Iterable):
        raise TypeError(f"{name} cannot be a {type(value).__name__}")
    items = [str(item) for item in value]
    if name in _REPEATED:
        return [f"{flag}={item}" for item in items]
    return [f"{flag}={','.join(items) or 'none'}"]


@contextmanager
def as_keywords() -> Iterator[None]:
    """Makes helly's own errors speak of keywords. Those of a user's rule pass through."""
    try:
        yield
    except ValueError as error:
        if type(error) is not ValueError or getattr(error, "__notes__", None):
            raise
        message = str(error)
        if unknown := re.match(r"unexpected argument '--([\w-]+)", message):
            raise TypeError(f"unexpected keyword {unknown[1].replace('-', '_')!r}") from None
        flag = r"(')?(?<![\w/-])--(?P<name>[a-z][\w-]*)(?: <[^>]*>)?(?(1)')"
        raise ValueError(re.sub(flag, _keyword, message)) from None


def _keyword(flag: re.Match[str]) -> str:
    return f"`{flag['name'].replace('-', '_')}`"
