"""Shortening a stored formula for a reader, by leaving out of its sums whatever is worth nothing."""

import re
from collections.abc import Collection

_SIGN = re.compile(r" ([+−]) ")
_ATOM = re.compile(r"\{(\w+)\}")


def without_nothing(formula: str, nil: Collection[str]) -> str:
    """Return the formula less each added or subtracted product that has one of the `nil` terms as a factor.

    The value is unchanged. The operands of `max` and `min` all stay, since a zero there may be what decides.
    """
    return ", ".join(_sum(operand, nil) for operand in _split(formula, ", ")) if nil else formula


def _sum(text: str, nil: Collection[str]) -> str:
    sides = _split(text, " > ")
    if len(sides) > 1:
        return " > ".join(_sum(side, nil) for side in sides)
    # A sign is kept with the product that follows it.
    first, *others = _split(_SIGN.sub("\0\\1 ", text), "\0")
    products = [part.replace("\0", " ") for part in (f"+ {first}", *others)]
    kept = [each for each in products if not _is_nil(each[2:], nil)]
    # A sum keeps its first term if it would otherwise be empty, or open with a minus.
    if not kept or kept[0].startswith("−"):
        kept = [products[0], *kept]
    return " ".join(_within_brackets(each, nil) for each in kept)[2:]


def _is_nil(product: str, nil: Collection[str]) -> bool:
    factors = (_ATOM.fullmatch(factor) for factor in _split(product, " × "))
    return any(factor and factor[1] in nil for factor in factors)


def _within_brackets(text: str, nil: Collection[str]) -> str:
    shortened, depth, start = "", 0, 0
    for place, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if character == "(" and depth == 1:
            shortened, start = shortened + text[start : place + 1], place + 1
        elif character == ")" and depth == 0:
            shortened, start = shortened + without_nothing(text[start:place], nil), place
    return shortened + text[start:]


def _split(text: str, separator: str) -> list[str]:
    """Split at each separator that is outside every bracket."""
    parts: list[str] = []
    for piece in text.split(separator):
        if parts and parts[-1].count("(") > parts[-1].count(")"):
            parts[-1] += separator + piece
        else:
            parts.append(piece)
    return parts
