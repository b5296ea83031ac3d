import pytest

from support import analyse, maint, write

PLANT = """\
[components]
pump = { count = 2, life = { dist = "exponential", mean = 500 }, repair = { dist = "exponential", mean = 5 } }
valve = { life = { dist = "exponential", mean = 900 }, repair = { dist = "exponential", mean = 2 } }
[blocks]
pumps = { parallel = ["pump"] }
line = { series = ["pumps", "valve"] }
[spares.seals]
stock = 1
lead_time = "2 wk"
[koon.line]
system = "line"
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("count = 2", "cuont = 2", 2, "Did you mean count?"),
        ("count = 2", "count = 0", 2, "greater than or equal to 1"),
        ("count = 2", "count = 2.5", 2, "whole number"),
        ("count = 2", "reliability = 0.9", 2, "reliability and life"),
        ("count = 2", 'spare = "seal"', 2, "Did you mean seals?"),
        ("count = 2", 'suspends = "vlave"', 2, "Did you mean valve?"),
        ("count = 2", 'renews = ["pump"]', 2, "itself"),
        ('life = { dist = "exponential", mean = 900 }', "life = 9, common_cause = 0.1", 3, "constant failure rate"),
        ("mean = 900", "mena = 900", 3, "Did you mean mean?"),
        ('parallel = ["pump"]', 'k = 3, of = ["pump"]', 5, "needs 3 working members, but has only 2"),
        ('parallel = ["pump"]', 'of = ["pump"]', 5, "k and of go together"),
        ('parallel = ["pump"]', "parallel = []", 5, "too few"),
        ('parallel = ["pump"]', 'parallel = ["pump"], standby = "warm"', 5, "Choose from: cold"),
        ('parallel = ["pump"]', 'parallel = ["line"]', 5, "pumps holds line holds pumps"),
        ('parallel = ["pump"]', 'edges = [["in", "pump"], ["out", "pump"]]', 5, "No chain of edges"),
        ('parallel = ["pump"]', 'edges = [["in", "pump", "out"]]', 5, "two ends"),
        ('"pumps", "valve"', '"pumps", "valves"', 6, "Did you mean valve?"),
        ("stock = 1\n", "", 7, "stock is missing"),
        ('system = "line"', 'system = "lien"', 11, "Did you mean line?"),
        ('parallel = ["pump"]', 'parallel = ["pump", "valve"], standby = "cold"', 11, "also serves elsewhere"),
    ],
)
def test_a_fault_of_the_plant_is_named_once_with_its_line(faults_of, old, new, line, said):
    (fault,) = faults_of(PLANT.replace(old, new))
    assert said in str(fault)
    assert fault.line == line


def test_faults_of_the_plant_and_of_an_analysis_come_together(faults_of):
    faults = faults_of(PLANT.replace("count = 2", "count = -2").replace('system = "line"', 'system = "x"'))
    assert [fault.line for fault in faults] == [2, 11]


@pytest.mark.parametrize(
    ("plugin", "key"),
    [
        *(
            (plugin, key)
            for plugin in ("koon", "markov")
            for key in ('spare = "seals"', "hidden = true", "warning = 5", "restoration = 0")
        ),
        *(
            ("koon", key)
            for key in ("stop_cost = 5", "downtime_cost = 5", 'suspends = ["valve"]', 'renews = ["valve"]')
        ),
    ],
)
def test_a_key_that_a_method_cannot_honour_is_named(plugin, key):
    text = PLANT.replace("count = 2", f"count = 2, {key}").replace("koon", plugin)
    (warning,) = analyse(text).warnings
    assert f'{key.split()[0]} of "pump"' in warning
    assert warning in maint("check", write(text)).stderr


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[blocks]", 'power = { life = 100, suspends = ["pump"] }\n[blocks]', 'suspends of "power"'),
        ('system = "line"', 'system = "pump"', "all are taken to be needed"),
        ("valve = { life", "valve = { common_cause = 0.1, life", "only the units of one component"),
        ('series = ["pumps", "valve"]', 'parallel = ["pumps"]', "adds no redundancy"),
        ('"pumps", "valve"', '"valve", "valve"', "is one thing"),
        (
            'series = ["pumps", "valve"]',
            'edges = [["in", "pumps"], ["pumps", "out"], ["valve", "out"]]',
            'passes "valve"',
        ),
        ('{ dist = "exponential", mean = 900 }', "900", "exactly that age"),
    ],
)
def test_what_is_easy_to_misread_is_warned_of(old, new, said):
    (warning,) = analyse(PLANT.replace(old, new)).warnings
    assert said in warning


def test_a_component_that_no_analysis_covers_is_named():
    assert (
        'No analysis covers "valve"'
        in maint("check", write(PLANT.replace('system = "line"', 'system = "pumps"'))).stderr
    )
