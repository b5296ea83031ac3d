import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings

from maint_plugins.koon import diagram
from maintcli import InputError
from plants import case, structures, truth_table
from support import analyse, close, row, values


def solved(drawn):
    counts, blocks, random = drawn
    fails = {name: float(random.choice([1e-12, 1e-4, 0.1, 0.5, 0.99]) * random.uniform(0.5, 1)) for name in counts}
    components = {name: {"count": count, "unreliability": fails[name]} for name, count in counts.items()}
    result = analyse(case("koon", components, blocks))
    used = {found["component"]: found["count"] for found in result.tables["components"].rows}
    table = truth_table(used, blocks, fails)
    down = [failed for failed, (_, up) in table.items() if not up]
    cuts = [failed for failed in down if all(table[failed - {unit}][1] for unit in failed)]
    return result, table, cuts, fails, used


@settings(max_examples=150)
@given(structures())
def test_chances_and_importance_match_brute_force(drawn):
    result, table, cuts, _, used = solved(drawn)
    down = sum(chance for chance, up in table.values() if not up)
    assert values(result)["unreliability"] == close(down)
    assert values(result)["reliability"] == close(sum(chance for chance, up in table.values() if up))
    for name in used:
        unit = {(name, 0)}
        outcomes = [(chance, table[f - unit][1], table[f | unit][1], f) for f, (chance, _) in table.items()]
        found = row(result, "importance", component=name)
        if_working = sum(chance for chance, with_it, _, _ in outcomes if not with_it)
        critical = [(chance, failed) for chance, with_it, without, failed in outcomes if with_it and not without]
        in_cut = sum(chance for chance, _, _, failed in outcomes if any(unit <= cut <= failed for cut in cuts))
        assert found["birnbaum"] == pytest.approx(sum(chance for chance, _ in critical), rel=1e-9, abs=1e-15)
        assert found["criticality"] == pytest.approx(
            sum(c for c, failed in critical if unit <= failed) / down, abs=1e-12
        )
        mine = {(name, number) for number in range(used[name])}
        cured = sum(chance for failed, (chance, up) in table.items() if not up and table[failed - mine][1])
        assert found["whole"] == pytest.approx(cured / down, abs=1e-12)
        assert found["fussell_vesely"] == close(in_cut / down)
        assert found["raw"] == close(sum(chance for chance, _, without, _ in outcomes if not without) / down)
        assert found["rrw"] == (close(down / if_working) if if_working else None)


@settings(max_examples=150)
@given(structures())
def test_cut_sets_match_brute_force_most_probable_first(drawn):
    result, _, cuts, fails, used = solved(drawn)
    expected = {
        ", ".join(sorted(f"{name} #{n + 1}" if used[name] > 1 else name for name, n in cut)): math.prod(
            fails[name] for name, _ in cut
        )
        for cut in cuts
    }
    rows = result.tables["cut_sets"].rows
    assert {found["members"]: found["probability"] for found in rows} == close(expected)
    assert [found["probability"] for found in rows] == close(sorted(expected.values(), reverse=True))
    singles = {name for cut in cuts if len(cut) == 1 for name, _ in cut}
    said = " ".join(finding.text for finding in result.findings if "ingle point" in finding.text)
    assert singles == {name for name in used if f'"{name}"' in said} or sum(used.values()) == 1


@given(structures())
def test_the_polynomial_matches_brute_force_in_rational_numbers(drawn):
    counts, blocks, _ = drawn
    result = analyse(case("koon", {name: {"count": n, "reliability": 0.9} for name, n in counts.items()}, blocks))
    p = Fraction(1000, 1009)
    expected = sum(chance for chance, up in truth_table(counts, blocks, dict.fromkeys(counts, 1 - p)).values() if up)
    assert sum(found["coefficient"] * p ** found["power"] for found in result.tables["polynomial"].rows) == expected


@pytest.mark.parametrize(("k", "metric"), [(300, "unreliability"), (700, "reliability")])
def test_both_far_tails_match_the_binomial_sum(k, metric):
    result = analyse(case("koon", {"unit": {"count": 1000, "reliability": 0.5}}, {"vote": {"k": k, "of": ["unit"]}}))
    tail = range(k) if metric == "unreliability" else range(k, 1001)
    assert values(result)[metric] == close(sum(math.comb(1000, n) for n in tail) / 2**1000)
    assert row(result, "polynomial", power=1000)["coefficient"] == math.comb(999, k - 1)
    assert "most probable" in result.tables["cut_sets"].note


def test_nines_are_taken_as_typed():
    result = analyse(case("koon", {"a": {"count": 2, "reliability": "99.9999999999%"}}, {"b": {"parallel": ["a"]}}))
    assert values(result)["unreliability"] == close(1e-24, 1e-14)
    assert values(result)["reliability"] < 1


def grid(size):
    names = [[f"n{r}_{c}" for c in range(size)] for r in range(size)]
    links = [pair for line in (*names, *zip(*names, strict=True)) for pair in itertools.pairwise(line)]
    edges = [["in", names[0][0]], [names[-1][-1], "out"], *map(list, links), *([b, a] for a, b in links)]
    return {name: {"reliability": 0.8} for line in names for name in line}, {"grid": {"edges": edges}}


def test_a_grid_with_loops_matches_brute_force():
    components, blocks = grid(3)
    table = truth_table(dict.fromkeys(components, 1), blocks, dict.fromkeys(components, 0.2))
    assert values(analyse(case("koon", components, blocks)))["reliability"] == close(
        sum(c for c, up in table.values() if up)
    )


def test_a_bad_order_in_the_case_is_not_followed():
    components = {f"{side}{n}": {"reliability": 0.9} for side in "ab" for n in range(60)}
    blocks = {"any": {"parallel": [f"a{n}" for n in range(60)]}} | {
        f"p{n}": {"parallel": [f"a{n}", f"b{n}"]} for n in range(60)
    }
    result = analyse(case("koon", components, blocks | {"all": {"series": list(blocks)}}))
    assert values(result)["reliability"] == close(0.99**60 - 0.09**60)


def test_a_diagram_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(diagram, "MOST_STEPS", 5000)
    with pytest.raises(InputError, match=r"limit of 5,000 steps.*montecarlo"):
        analyse(case("koon", *grid(8)))
