"""Credit ratings in the letters of DBRS, Fitch, Moody's or S&P. Plain Python, for the desk and for files alike."""

import re
from enum import IntEnum
from functools import lru_cache


class Grade(IntEnum):
    """A rating without its notch: A (low), A- and A3 are all A. A better grade is greater."""

    D = 0
    C = 1
    B = 2
    BB = 3
    BBB = 4
    A = 5
    AA = 6
    AAA = 7


_NOTCH = r"(?:[-+123]|H|L)?U?"
# Short-term ratings stand for the long-term grade with which they usually go.
_GRADES = {
    Grade.AAA: r"AAAU?",
    Grade.AA: rf"AA{_NOTCH}",
    Grade.A: rf"A{_NOTCH}|(?:A-|[RPF]-?)1[+HML]?",
    Grade.BBB: rf"(?:BBB|BAA){_NOTCH}|(?:A-|[RPF]-?)[23][HML]?",
    Grade.BB: rf"(?:BB|BA){_NOTCH}",
    Grade.B: rf"B{_NOTCH}|R-?4|NP",
    Grade.C: rf"(?:C{{1,3}}|CAA|CA){_NOTCH}|R-?5",
    Grade.D: r"D{1,3}|SD|RD",
}
_UNRATED = re.compile(r"NR|WR|WD|NA|NONE|UNRATED|NOTRATED|NONCOT[ÉE]E?|AUCUNE|-*")
_ASIDES = re.compile(
    r"\b(?:HIGH|MIDDLE|MID|LOW|[ÉE]LEV[ÉE]E?|HAUT|MOYEN|FAIBLE|BAS|STABLE|POSITIVE|NEGATIVE|SF|DBRS|FITCH|MOODY'?S|S&P)\b"
    r"|\(P\)|\*[-+]?|\bN/A\b|[\s():]"
)


@lru_cache(maxsize=1024)
def grades(rating: str) -> tuple[Grade, ...] | None:
    """Return the grade of each rating in a text such as "A (low) / Baa1", or None if one cannot be read."""
    found = []
    for letters in re.split("[/,;]", _ASIDES.sub("", re.sub("[−–]", "-", rating.upper()))):
        if not _UNRATED.fullmatch(letters):
            grade = next((grade for grade, pattern in _GRADES.items() if re.fullmatch(pattern, letters)), None)
            if grade is None:
                return None
            found.append(grade)
    return tuple(found)
