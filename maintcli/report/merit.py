"""What a scenario changes, and whether that is worth doing."""

import math
from collections import Counter
from collections.abc import Iterator

from maintcli.report.layout import currency, in_words
from maintcli.results import Metric, Run, Saving, Scenario
from maintcli.wording import listing, quantity, rounded

# A scenario is put forward on the first page if it pays back within so many years.
PATIENCE = 10


def is_worth_it(run: Run, scenario: Scenario) -> bool:
    """One with no investment may be a mere "what if", which nobody can carry out."""
    if not all(scenario.analyses[name].is_sound for name in scenario.rerun) or _turned(run, scenario, to_met=False):
        return False
    saving, years = scenario.saving, scenario.payback_years
    pays = saving is not None and saving.low > 0 and years is not None and years <= PATIENCE
    return bool(_turned(run, scenario, to_met=True)) or (pays and not any(_unpriced_falls(run, scenario)))


def outcome(run: Run, scenario: Scenario) -> str:
    parts = [_money(scenario, scenario.saving, currency(run))] if scenario.saving else []
    if scenario.investment:
        parts.append(f"The investment of {quantity(scenario.investment, currency(run))} {_payback(scenario)}.")
    parts += list(_unpriced_falls(run, scenario))[:1]
    for to_met, words in ((True, "then met"), (False, "no longer met")):
        if names := _turned(run, scenario, to_met):
            subject = f"requirements on {listing(names)} are" if names[1:] else f"requirement on {names[0]} is"
            parts.append(f"The {subject} {words}.")
    return " ".join(parts)


def change(before: Metric | None, after: Metric | None) -> float | None:
    """In per cent points for a probability."""
    if not before or not after or before.value is None or after.value is None:
        return None
    gap = 0.0 if math.isclose(after.value, before.value, rel_tol=1e-12) else after.value - before.value
    return gap * _scale(before) if math.isfinite(gap) else None


def is_clear(before: Metric, after: Metric) -> bool:
    return abs(change(before, after) or 0) > _scale(before) * math.hypot(before.margin, after.margin)


def _scale(metric: Metric) -> int:
    return 100 if metric.style == "probability" else 1


def _money(scenario: Scenario, saving: Saving, unit: str) -> str:
    if saving.low <= 0 <= saving.high:
        return "It makes no clear difference in money."
    better, worse = ("gains", "loses") if saving.in_profit else ("lowers costs by", "raises costs by")
    several = sum(not each.outweighed for each in scenario.savings.values()) > 1
    source = ", by the most cautious analysis" if several else ""
    return f"It {better if saving.value > 0 else worse} {rounded(abs(saving.value), unit)} a year{source}."


def _payback(scenario: Scenario) -> str:
    years, saving = scenario.payback_years, scenario.saving
    if years is None or saving is None:
        return "has no payback time, since no analysis that it touches gives money per year"
    if saving.low <= 0:
        never = "never pays back" if saving.high <= 0 else "may never pay back"
        return never if saving.in_profit else f"{never} from costs alone"
    if years < 1 / 12:
        return "pays back within a month"
    return f"pays back in {quantity(years, 'years', 2) if years >= 2 else quantity(12 * years, 'months', 2)}"


def _unpriced_falls(run: Run, scenario: Scenario) -> Iterator[str]:
    """Fewer repairs cost less, also where that is because the plant stands."""
    for name, saving in scenario.savings.items():
        before, after = (each.analyses[name].metrics.get("availability") for each in (run, scenario))
        unpriced = saving.value > 0 and not saving.in_profit and not saving.outweighed
        if unpriced and before and after and is_clear(before, after) and (change(before, after) or 0) < 0:
            fall = f"from {in_words(before)[0]} to {in_words(after)[0]}"
            yield f"But the availability falls {fall}, and no price is put on that."


def _turned(run: Run, scenario: Scenario, to_met: bool) -> list[str]:
    titles = Counter(each.title for each in run.requirements)
    pairs = zip(run.requirements, scenario.requirements, strict=True)
    turned = (before for before, after in pairs if (after.verdict == "met") == to_met != (before.verdict == "met"))
    return [f'"{each.title}" ({each.typed})' if titles[each.title] > 1 else f'"{each.title}"' for each in turned]
