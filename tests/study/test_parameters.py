"""What was typed is what runs."""

import jupytext
import pytest

import rbnlib
from rbnlib._book.load_notebook import Notebook
from rbnlib._study import own_parameters, parameters

KINDS = {"model_p": "probability", "duration": "count", "attractor": "index", "outputs": "names"}
KINDS |= {"checks": "flag", "phenotypes": "formulas"}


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
        ("start", "A=1,*=0.5", {"A": 1, "*": 0.5}),
        ("start", "PI(4,5)P2=1e-3,[Ca2+]=1", {"PI(4,5)P2": 0.001, "[Ca2+]": 1}),
        ("pin", "A=0,PI(3,4,5)P3=1,PI(4,5)P2=0", {"A": 0, "PI(3,4,5)P3": 1, "PI(4,5)P2": 0}),
        ("pin", '{"NO": 0, "53": 1}', {"NO": 0, "53": 1}),
        ("pin", "NO=0,53=1", {"NO": 0, "53": 1}),
    ],
)
def test_forms_of_a_value(name, given, expected):
    assert parameters.parse(name, given) == expected


@pytest.mark.parametrize(
    ("name", "given"),
    [("n", 100.5), ("n", True), ("p", "nan"), ("p", "[]"), ("pin", "Rb"), ("pin", "A=2,B=1")],
)
def test_impossible_values_are_named(name, given):
    with pytest.raises(ValueError, match=f"^{name} must"):
        parameters.parse(name, given)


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
        parameters.parse(name, given)


@pytest.mark.parametrize(
    ("text", "default", "expected"),
    [
        ("0.3", 0.2, 0.3),
        ("1e3", 5, 1000),
        ("1e23", 5, 10**23),
        ("false", True, False),
        ("7", "a", "7"),
        ("1,2", [3], [1, 2]),
        ("0", True, False),
        ("no", True, False),
        ("None", 5, None),
        ("true,False", [True], [True, False]),
        ("007,1e3", ["a"], ["007", "1e3"]),
        ("[]", [1], []),
        ("(1, 2), (3, 4)", [(0, 0)], [(1, 2), (3, 4)]),
        ('{"a": false}', {"a": True}, {"a": False}),
        ("1,2", {3}, {1, 2}),
        ("1,2", (3,), (1, 2)),
        ('["Cell cycle","Rb"]', ["a"], ["Cell cycle", "Rb"]),
        ("Cell cycle, Rb", ["a"], ["Cell cycle", "Rb"]),
        ("Ca(2+)", ["a"], ["Ca(2+)"]),
        ("[Ca2+],PI(4,5)P2,[K+]", ["a"], ["[Ca2+]", "PI(4,5)P2", "[K+]"]),
        ("[a, 'b']", ["a"], ["a", "b"]),
        ("5'UTR,3'", ["a"], ["5'UTR", "3'"]),
        ("53,1e3,None", ["a"], ["53", "1e3", "None"]),
        ("1e3,1e4", [10, 20], [1000, 10_000]),
        ("[1e3, 2.5]", [10, 20], [1000, 2.5]),
        ("10 20", [1], [10, 20]),
        ("10,100", [1], [10, 100]),
        ("0.5,0.05", [0.1], [0.5, 0.05]),
        ("1/4,1/2", [0.1], [0.25, 0.5]),
        ("{3: 4}", {1: 2}, {3: 4}),
        ("false", None, False),
        ("TRUE", None, True),
        ("[1, 'a b']", None, [1, "a b"]),
        ("1,2", None, [1, 2]),
        ("53#a", None, "53#a"),
        ("1/4", 0.5, 0.25),
        ("'1/3'", 0.5, "1/3"),
        ("1e-3", ..., 0.001),
    ],
)
def test_a_readers_own_parameter_keeps_its_type(text, default, expected):
    assert repr(own_parameters.parse_own("x", text, default)) == repr(expected)


@pytest.mark.parametrize(
    ("text", "default"),
    [
        *(("10,000", default) for default in (5, 0.5, [10, 20], None, ...)),
        ("1,000,000", [10]),
        *((text, 0.5) for text in ("2**3", "10%", "1/0", "0,5", "1..5", "")),
        ("10k,20k", [10]),
        ("a=1", {"a": 2}),
        ('"a,b",c', ["a"]),
        ("f(a,b", ["a"]),
        ("maybe", True),
    ],
)
def test_a_value_whose_meaning_is_unclear_is_refused(text, default):
    with pytest.raises(ValueError, match="^x must"):
        own_parameters.parse_own("x", text, default)


@pytest.mark.parametrize(
    ("text", "default", "expected"),
    [("auto", 0.5, "auto"), ("a b", ["c"], ["a", "b"]), ("1/3", None, "1/3"), ("007", None, 7)],
)
def test_a_reading_that_may_surprise_is_announced(text, default, expected):
    with pytest.warns(UserWarning, match="^x is the"):
        assert own_parameters.parse_own("x", text, default) == expected


def through_study(name, given):
    return rbnlib.Study("x", {name: given}, {}, {}, kinds=KINDS).values(name)[0]


def through_command(name, text, tmp_path):
    script = f'# %% tags=["parameters"]\n{name} = None\n\n# %%\nrbnlib.Study(kinds={KINDS})'
    notebook = Notebook(tmp_path / "x.py", jupytext.reads(script, "py:percent"))
    namespace = {}
    exec(notebook.with_settings({name: text}).cells[1].source, namespace)
    return namespace[name]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("model_p", "1e-3", 0.001),
        ("model_p", "0", 0.0),
        ("duration", "1e3", 1000),
        ("attractor", "0", 0),
        ("checks", "false", False),
        ("outputs", '["A", "b, c"]', ["A", "b, c"]),
        ("phenotypes", "a=X & !Y; b=PI(4,5)P2", {"a": "X & !Y", "b": "PI(4,5)P2"}),
        *(("outputs", text, text) for text in ("PI(4,5)P2,A", "007", "1e3", "NaN")),
    ],
)
def test_a_declared_kind_gives_the_type(name, text, expected, tmp_path):
    assert repr(through_study(name, text)) == repr(expected)
    assert repr(through_command(name, text, tmp_path)) == repr(expected)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *(("model_p", given) for given in ("0.01,0.1", [0.01, 0.1], "0,01", 2, True)),
        *(("duration", given) for given in (3.8, "3.8", 0, "many")),
        ("attractor", -1),
        ("outputs", ["A", False]),
    ],
)
def test_a_declared_kind_refuses_a_value_under_its_own_name(name, given, tmp_path):
    with pytest.raises(ValueError, match=f"^{name} must"):
        through_study(name, given)
    with pytest.raises(ValueError, match=f"^{name} must"):
        through_command(name, given, tmp_path)


def test_another_notebook_may_mean_something_else_by_those_names():
    own = {"duration": 3.8, "runs": [1, 2], "bias": -4, "attractor": "largest"}
    study = rbnlib.Study("x", own, {"duration": 3, "runs": 2, "bias": 0.5, "attractor": 0}, {})
    assert study.values(" ".join(own)) == list(own.values())


OWN = """
# %% tags=["parameters"]
flag = None
sizes = None
label = None
count = None
weights = [w / 2 for w in range(3)]
free = None
pairs = [(0, 0)]
table = {1: 2}

# %%
LARGE = {"count": [5]}
study = rbnlib.Study(
    "x", globals(), dict(flag=True, sizes=[10, 20], label="a", count=5), paper=LARGE
)
"""


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"flag": "False"}, False),
        ({"flag": "false"}, False),
        ({"sizes": "30,40"}, [30, 40]),
        ({"sizes": "30"}, [30]),
        ({"label": "007"}, "007"),
        ({"count": "1e3"}, 1000),
        ({"count": "7", "scale": "paper"}, [7]),
        ({"weights": "0.5,2"}, [0.5, 2]),
        ({"free": "False"}, False),
        ({"flag": "0"}, False),
        ({"pairs": "[(1, 2)]"}, [(1, 2)]),
        ({"free": "a,b"}, "a,b"),
        ({"table": "{3: [(4, None)]}"}, {3: [(4, None)]}),
        ({"count": "inf"}, float("inf")),
    ],
)
def test_the_type_comes_from_the_value_that_would_be_used(tmp_path, settings, expected):
    notebook = Notebook(tmp_path / "x.py", jupytext.reads(OWN, "py:percent"))
    namespace = {"rbnlib": rbnlib}
    for cell in notebook.with_settings(settings).cells:
        exec(cell.source, namespace)
    assert repr(namespace["study"].values(next(iter(settings)))) == repr([expected])


@pytest.mark.parametrize(
    ("text", "default", "expected"),
    [
        ("false", True, False),
        ("1e-3", 0.5, 0.001),
        ("[30, 40]", range(3), [30, 40]),
        ("a,b", ["c"], ["a", "b"]),
        ("auto", True, "auto"),
        ("all", [1, 2], "all"),
    ],
)
def test_papermills_text_takes_the_type_of_the_scales_value_if_it_can(text, default, expected):
    assert repr(rbnlib.Study("x", {"x": text}, {"x": default}, {}).values("x")) == repr([expected])
