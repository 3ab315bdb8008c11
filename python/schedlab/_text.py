"""Python's values as the texts that schedlab reads."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from ._native import Error

Number = int | Fraction
NumberLike = int | Fraction | float | Decimal | str
Time = str | float | timedelta


def is_bool(value: object) -> bool:
    """Numpy's is no subclass of Python's, nor of any number."""
    return isinstance(value, bool) or (type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_"))


def of_value(value: object) -> str:
    """A parameter's value. A float stands for the decimal that Python prints for it."""
    match value:
        case _ if is_bool(value):
            return str(value).lower()
        case numbers.Integral():
            # `str` refuses an int of more than 4,300 digits.
            return format(Decimal(int(value)), "f")
        case Fraction():
            return f"{of_value(value.numerator)}/{of_value(value.denominator)}".removesuffix("/1")
        case timedelta():
            return str(value.total_seconds())
        case range(step=1):
            return f"{value.start}..{value.stop - 1}"
        case os.PathLike():
            return os.fsdecode(value)
        case str() | Decimal() | numbers.Real():
            return str(value)
    raise TypeError(f"expected a number, a text or a range, and got {value!r:.80}")


def whole(key: str, value: int, least: int = 0) -> int:
    if not isinstance(value, numbers.Integral) or not least <= value < 2**64:
        raise Error(f"{key}: {value!r:.80} is not a whole number from {least} to 2^64 - 1")
    return int(value)


def listed(key: str, texts: str | Iterable[str]) -> list[str]:
    items = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    if not all(isinstance(text, str) for text in items):
        raise TypeError(f"{key}: expected a text or a list of texts, and got {texts!r:.80}")
    return items


def of_keys(keys: Mapping[str, object]) -> list[tuple[str, str]]:
    """The keys that have a value, with its text."""
    pairs = []
    for key, value in keys.items():
        try:
            pairs += [] if value is None else [(key, of_value(value))]
        except TypeError as cause:
            raise TypeError(f"{key}: {cause}") from None
    return pairs


def of_options(**values: object) -> dict[str, object]:
    """Every key, with its text or with `None`."""
    return dict.fromkeys(values) | dict(of_keys(values))


def of_config(config: Mapping[str, object]) -> str:
    """A config as JSON with only the kinds of value that TOML has."""

    def plain(value: object) -> object:
        if isinstance(value, Mapping):
            return {key: plain(inner) for key, inner in value.items() if inner is not None}
        if isinstance(value, range):
            raise TypeError(f'write {list(value)!r:.40} to sweep {value!r}, or a text such as "1..50" to draw from')
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [plain(inner) for inner in value]
        return bool(value) if is_bool(value) else of_value(value)

    return json.dumps(plain(config))
