"""What was typed is what runs."""

import pytest

from rbnlib._study import _parameters


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("n", "1e5", 100_000),
        ("p", ["1e-3", 0.1], [0.001, 0.1]),
        ("p", "0.2 0.1", [0.1, 0.2]),
        ("p", "0,0.1,1", [0, 0.1, 1]),
        ("p", "[0,1]", [0, 1]),
        ("p", "0,1e-4", [0, 1e-4]),
        ("out", 0.1, "0.1"),
        ("pin", "p53:1=0, Ca2+ = 1,E3 ligase=0,p53:1=0", {"p53:1": 0, "Ca2+": 1, "E3 ligase": 0}),
        ("pin", "{Rb: 0}", {"Rb": 0}),
        ("k", 3.0, [3]),
        ("pin", '{"NO": 0, "53": 1}', {"NO": 0, "53": 1}),
        ("pin", "NO=0,53=1", {"NO": 0, "53": 1}),
    ],
)
def test_forms_of_a_value(name, given, expected):
    assert _parameters.parse(name, given) == expected


@pytest.mark.parametrize(
    ("name", "given"),
    [("n", 100.5), ("n", True), ("p", "nan"), ("p", "[]"), ("pin", "Rb"), ("pin", "A=2,B=1")],
)
def test_impossible_values_are_named(name, given):
    with pytest.raises(ValueError, match=f"^{name} must"):
        _parameters.parse(name, given)


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        *(("p", text, "decimal comma") for text in ("0,01", "0,1", "0,1 0,2", "[0,05]", "1,5e-3")),
        ("pin", "A=0,A=1", "'A' in pin .* both 0 and 1"),
        ("pin", {False: 0}, "put them in quotes"),
    ],
)
def test_a_doubtful_value_is_refused_with_its_cause(name, given, cause):
    with pytest.raises(ValueError, match=cause):
        _parameters.parse(name, given)


@pytest.mark.parametrize(
    ("text", "default", "expected"),
    [
        ("0.3", 0.2, 0.3),
        ("1e3", 5, 1000),
        ("false", True, False),
        ("7", "a", "7"),
        ("1,2", [3], [1, 2]),
    ],
)
def test_a_readers_own_parameter_keeps_its_type(text, default, expected):
    assert repr(_parameters.parse_own("x", text, default)) == repr(expected)
