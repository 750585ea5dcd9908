from tabular.causes import grouped, lines_of, listed
from tabular.problems import Problem
from tabular.wording import Message, joined


def lines(*problems, most=None):
    return [line for group in grouped(problems) for line in lines_of(group, str, most)]


def bad(row, text, column="strike"):
    return Problem(row, column, Message("“{text}” is not a number.", text=text))


def test_a_lone_error_keeps_its_wording():
    assert lines(bad(2, "x"), bad(3, "x", "price")) == [
        "Row 2, column strike: “x” is not a number.",
        "Row 3, column price: “x” is not a number.",
    ]


def test_a_group_names_its_rows_and_keeps_what_differs():
    assert lines(bad(2, "x"), bad(3, "x")) == ["Rows 2, 3, column strike: “x” is not a number."]
    assert lines(bad(2, "x"), bad(3, "y"), bad(4, "x"), bad(5, "z"), most=2) == [
        "Rows 2, 3, 4, 5, column strike: “…” is not a number.",
        "  Rows 2, 4: x",
        "  Row 3: y",
        "  ... and 1 more.",
    ]


def test_several_differing_values_are_given_in_their_sentence():
    problems = (Problem(n, None, Message("{a} is over {b}.", a=n * 10, b=n)) for n in (2, 3))
    assert lines(*problems) == ["Rows 2, 3: … is over ….", "  Row 2: 20 is over 2.", "  Row 3: 30 is over 3."]


def test_different_causes_in_one_wrapping_stay_apart():
    causes = [Message("{text}", text=text) for text in ("Too long.", "Taken.")]
    causes += [joined([Message("No price."), Message(why)]) for why in ("It is stale.", "It is zero.")]
    assert len(grouped(Problem(row, "a", cause) for row, cause in enumerate(causes, 2))) == 4


def test_many_rows_are_written_as_runs():
    assert listed([*range(2, 41), 45]) == "2–40, 45"
    assert listed(range(2, 1000, 2)).endswith("80 …")
