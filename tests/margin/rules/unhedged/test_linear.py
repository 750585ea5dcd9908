from fractions import Fraction as F

from margin.rules.unhedged.linear import Constraint, minimize


def test_the_best_vertex_is_exact():
    # 3x + 2y = 7 and 2x + 5y = 11 meet at (13/11, 19/11). The other vertices give x + y = 7/3 and 11/5.
    constraints = [Constraint({0: F(3), 1: F(2)}, F(7)), Constraint({0: F(2), 1: F(5)}, F(11))]
    assert minimize([F(-1), F(-1)], constraints) == {0: F(13, 11), 1: F(19, 11)}
