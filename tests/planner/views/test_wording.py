import pytest

from planner.views.wording import column, safe_name, shortened


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([60.38799, 7.0], ["60.39", "7.00"]),
        ([0.00123456, None, float("nan")], ["0.001235", "-", "-"]),
        ([5_000_123.4], ["5000123"]),
        ([1.23456e-7, 0.0], ["1.235e-07", "0.000e+00"]),
        ([-1e-9, 1.0], ["0.000", "1.000"]),
        ([0.0], ["0"]),
    ],
)
def test_numbers_read_well_at_any_scale(values, cells):
    assert column(values) == cells


def test_spare_digits_appear_only_to_tell_values_apart():
    assert column([10.0001, 10.002], spare=3) == ["10.000", "10.002"]
    assert column([10.0, 12.0], spare=3) == ["10.00", "12.00"]


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("map_1.v2", "map_1.v2"),
        ("../../etc/x", "etc-x"),
        ("C:\\a b*?", "C-a-b"),
        ("..", "unnamed"),
        ("NUL.txt", "_NUL.txt"),
        ("Halle Süd 倉庫", "Halle-Süd-倉庫"),
        ("a" * 300, "a" * 60),
    ],
)
def test_any_name_makes_one_harmless_file_name(name, safe):
    assert safe_name(name) == safe


def test_a_long_title_loses_its_middle():
    assert shortened("abcdefghijkl", 8) == "abc…ijkl"
