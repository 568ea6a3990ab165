import numpy as np
import pytest

from worlds.errors import InputError
from worlds.formats import values


@pytest.mark.parametrize(
    "typed",
    [
        "-3.5, 2",
        "-3.5,2",
        " (-3.5, 2) ",
        "[-3.5 2]",
        "-3,5; 2",
        "-3,5 2",
        "-3,5, 2,0",
        "\u22123.5,\xa02",
        "-35e-1\t+2.",
        ["-3.5", 2],
        {"X": -3.5, "y": 2},
        np.array([-3.5, 2]),
    ],
)
def test_a_point_however_it_is_typed(typed):
    assert values.point(typed) == (-3.5, 2)


@pytest.mark.parametrize(
    "typed",
    ["3,5,2,5", "3", "3,", "1 2 3", "nan,1", "1e999,0", "1_0,2", [True, 1], [10**400, 1], None],
)
def test_what_is_not_clearly_a_point_is_refused(typed):
    with pytest.raises(InputError):
        values.point(typed)


@pytest.mark.parametrize("typed", ["1,200.5", "1.200,5", "1 200,5", "1'200.5", "1200,5"])
def test_thousands_are_read_where_the_marks_tell(typed):
    assert values.number(typed) == 1200.5


def test_a_comma_before_three_digits_is_ambiguous():
    with pytest.raises(InputError, match=r"Write 1234 or 1\.234"):
        values.number("1,234")
    assert values.number("0,196") == 0.196
    assert values.number("1.234") == 1.234
