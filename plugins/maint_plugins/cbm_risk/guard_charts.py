"""The charts of a guard-band analysis."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from maint_plugins.cbm_risk.guard_band import Pair
from maint_plugins.cbm_risk.guard_study import GuardStudy
from maintcli.numerics import Array
from maintcli.plugin import Context, quantity
from maintcli.results import Axis, Chart, Drawing, HeatMap, Line, LineChart, Mark

LABELS = ("Correct run", "Needless stop", "Missed fault", "Correct stop")
_FILLS = (("#d9efe7", ""), ("#cfe7f7", "///"), ("#f8d3b4", "xxx"), ("#e9edf1", ""))
_POINTS = 250
_GUARD = Axis("Guard band, inward")


def draw(study: GuardStudy, context: Context) -> Iterator[Chart]:
    decision, random = study.decision, np.random.default_rng(context.seed)
    x, error = (law.at_scores(random.standard_normal(_POINTS)) for law in (decision.process, decision.error))
    caption = "Each dot is a simulated check. The limits cut the true value; the action limits, the reading."
    yield Drawing("The four outcomes", caption, partial(_regions, x, x + error, decision.limits, study.accepted))
    if not study.is_trivial and not decision.error.is_fixed:
        yield _against_guard(study, context.currency)
    if any(ratio is not None for _, _, ratio in study.surface):
        errors, ratios = (list(dict.fromkeys(part)) for part in list(zip(*study.surface, strict=True))[:2])
        savings = [None if ratio is None else max(round(1 - ratio, 4), 0.0) for _, _, ratio in study.surface]
        yield HeatMap(
            "What a guard band saves",
            "The share of the loss from wrong decisions that the best guard band avoids. Rows: the gauge's standard "
            "deviation. Columns: the loss from a missed fault over that from a needless stop.",
            [f"Gauge {quantity(error, digits=3)}" for error in errors],
            [f"{quantity(ratio, digits=3)} to 1" for ratio in ratios],
            [savings[first : first + len(ratios)] for first in range(0, len(savings), len(ratios))],
            "probability",
        )


def _regions(true: Array, read: Array, limits: Pair, accepted: Pair, axes: Any) -> None:
    values = np.concatenate([true, read, [end for end in (*limits, *accepted) if np.isfinite(end)]])
    low, high = values.min() - 0.08 * np.ptp(values), values.max() + 0.08 * np.ptp(values)
    across = np.clip([low, *limits, high], low, high)
    upward = np.clip([low, *(accepted if accepted[0] < accepted[1] else (low, low)), high], low, high)
    patches = {}
    for column, row in np.ndindex(3, 3):
        outcome = 2 * (column != 1) + (row != 1)
        colour, hatch = _FILLS[outcome]
        style = {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0.5}
        patches[LABELS[outcome]] = axes.fill_between(across[column : column + 2], *upward[row : row + 2], **style)
    axes.plot(true, read, "o", color="#1c2733", markersize=1.8, markeredgewidth=0)
    axes.set(xlim=(low, high), ylim=(low, high), xlabel="True value", ylabel="Reading")
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(nbins=5)
    axes.legend(
        [patches[label] for label in LABELS],
        LABELS,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        frameon=False,
    )


def _against_guard(study: GuardStudy, currency: str) -> LineChart:
    chosen = [study.guard(side) for side in study.sides if np.isfinite(study.guard(side))]
    reach = 1.5 * study.decision.error.moments[1]
    guards = np.linspace(min(0, *chosen) - reach / 2, max(0, *chosen) + reach, 41).tolist()
    return _costs(study, guards, chosen, currency) if study.spec.priced else _risks(study, guards)


def _risks(study: GuardStudy, guards: list[float]) -> LineChart:
    both = np.array([study.decision.chances(study.decision.with_guard(guard, guard)) for guard in guards])
    lines = [Line(LABELS[n], guards, both[:, n].tolist(), dashed=n == 1) for n in (2, 1)]
    caption = "A wider band trades one risk for the other."
    return LineChart("Risks against the guard band", caption, _GUARD, Axis("Chance", "probability"), lines)


def _costs(study: GuardStudy, guards: list[float], chosen: list[float], currency: str) -> LineChart:
    def cost(side: int, guard: float) -> float:
        moved = study.decision.with_guard(guard, guard)
        accepted = (moved[0], study.accepted[1]) if side == 0 else (study.accepted[0], moved[1])
        return study.cost(study.decision.chances(accepted))

    lines = [
        Line(("Lower limit", "Upper limit")[side], guards, [cost(side, guard) for guard in guards], dashed=n > 0)
        for n, side in enumerate(study.sides)
    ]
    marks = [Mark(quantity(guard, digits=3), guard, study.cost(study.chances)) for guard in chosen]
    caption = "The expected cost of one decision."
    if len(lines) > 1:
        caption += " Each curve moves one band, and holds the other."
    return LineChart("Cost against the guard band", caption, _GUARD, Axis(f"Cost ({currency})"), lines, marks)
