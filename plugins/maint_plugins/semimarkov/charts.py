"""The charts of the model and of the log."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.semimarkov.kernel import Typed
from maint_plugins.semimarkov.stays import Observed
from maint_plugins.semimarkov.study import Evidence, Study
from maintcli.numerics import Array
from maintcli.plant import Exponential
from maintcli.plugin import quantity
from maintcli.records import label_key
from maintcli.results import Axis, BarChart, Bars, Chart, HeatMap, Line, LineChart

MOST_STATES, MOST_BARS, MOST_STEPS = 10, 12, 200
PLOTTED_ASSETS = PLOTTED_STAYS = 4


def draw(study: Study) -> Iterator[Chart]:
    evidence, kernel, unit = study.evidence, study.kernel, study.context.time_unit
    if np.count_nonzero(lost := study.run.shares * ~kernel.up) > 1:
        axis = Axis("Share of time", "probability")
        yield _bars("Downtime by state", "Each down state's share of all time.", axis, list(kernel.states), lost)
    if evidence:
        yield from _of_fleet(evidence, unit)
    if len(kernel.states) > 2:
        chances = np.where(kernel.probability > 0, kernel.probability, np.nan)
        yield _matrix(study, "Which state is next", "From the state of a row, the chance that each is next.", chances)
    if study.step:
        title = f"Where an asset is {quantity(study.step, unit)} later"
        yield _matrix(study, title, "From a random moment in the state of a row.", study.after_step.round(4))
    yield from filter(None, (_stay(study, *pair) for pair in _heaviest(study)))
    if evidence:
        yield from (_step_plot(evidence, asset, unit) for asset in _plotted(study, evidence))


def _of_fleet(evidence: Evidence, unit: str) -> Iterator[Chart]:
    if evidence.causes:
        names, times = [name for name, _, _ in evidence.causes], np.array([time for _, time, _ in evidence.causes])
        caption = "The fleet's downtime in the window, by cause."
        yield _bars("Weak points", caption, Axis(f"Downtime ({unit})"), names, times)
    if (norms := evidence.matrices.measures["norm"][: len(evidence.log.assets)]).max() > 1e-9:
        caption = "How far each asset's matrix is from the mean matrix. Few changes alone make this large."
        yield _bars("Deviation by asset", caption, Axis("Norm of the deviation"), list(evidence.log.assets), norms)


def _heaviest(study: Study) -> Iterator[tuple[int, int]]:
    """The kinds of stay that hold the most time: as many up as down."""
    kernel = study.kernel
    weight = study.run.entries[:, None] * kernel.probability * kernel.means
    pairs = [pair for pair in kernel.sojourns if weight[pair] and not kernel.final[pair[0]]]
    pairs.sort(key=lambda pair: -weight[pair])
    for up in (True, False):
        yield from [pair for pair in pairs if kernel.up[pair[0]] == up][: PLOTTED_STAYS // 2]


def _bars(title: str, caption: str, axis: Axis, names: list[str], values: Array) -> BarChart:
    order = np.argsort(-values, kind="stable")[: min(MOST_BARS, (values > 0).sum())]
    more = f" The {MOST_BARS} largest of {(values > 0).sum():,}." if (values > 0).sum() > MOST_BARS else ""
    return BarChart(
        title, caption + more, axis, [names[place] for place in order], [Bars(title, values[order].tolist())]
    )


def _matrix(study: Study, title: str, caption: str, values: Array) -> HeatMap:
    shown = np.sort(np.argsort(-study.run.shares, kind="stable")[:MOST_STATES])
    names = [study.kernel.states[state] for state in shown]
    cells = [[None if np.isnan(value) else value for value in row] for row in values[np.ix_(shown, shown)].tolist()]
    more = f" The {MOST_STATES} states with the most time." if len(values) > MOST_STATES else ""
    return HeatMap(title, caption + more, names, names, cells, "probability")


def _stay(study: Study, i: int, j: int) -> LineChart | None:
    sojourn, names = study.kernel.sojourns[i, j], study.kernel.states
    times = np.linspace(0, 1.05 * (sojourn.quantile(0.97) or sojourn.quantile(0.8) or 2 * sojourn.mean), 60)
    curves = {"Exponential": Exponential(sojourn.mean).tails(times)[1]}
    lines = []
    if isinstance(sojourn, Typed):
        lines.append(Line("As typed", times.tolist(), sojourn.distribution.tails(times)[1].tolist()))
    elif isinstance(sojourn, Observed) and study.evidence:
        if not (fit := study.evidence.fits.get((i, j))):
            return None
        fine = np.linspace(0, times[-1], MOST_STEPS)
        lines.append(Line("Observed", fine.tolist(), sojourn.ended(fine).tolist(), form="steps"))
        curves = {f"Fitted {fit.family}": fit.distribution.tails(times)[1]} | (
            curves if fit.family != "exponential" else {}
        )
    lines += [
        Line(label, times.tolist(), shares.tolist(), dashed=label == "Exponential") for label, shares in curves.items()
    ]
    caption = "The share of such stays that is over by each time. A plain Markov model takes the exponential curve."
    axes = Axis(f"Time in the state ({study.context.time_unit})"), Axis("Ended", "probability")
    return LineChart(f'Stay in "{names[i]}" before "{names[j]}"', caption, *axes, lines)


def _plotted(study: Study, evidence: Evidence) -> list[int]:
    """Those asked for; or else the least available."""
    keys = [label_key(name) for name in evidence.log.assets]
    time, downtime, _ = evidence.assets
    worst: list[int] = np.argsort(-(downtime / time)[: len(keys)], kind="stable")[:PLOTTED_ASSETS].tolist()
    return [keys.index(label_key(name)) for name in study.spec.show] or worst


def _step_plot(evidence: Evidence, asset: int, unit: str) -> LineChart:
    log = evidence.log
    every = np.flatnonzero(log.spells.asset == asset)
    spells = log.spells[every[-MOST_STEPS:]]
    levels = sorted(set(spells.state.tolist()), key=lambda state: (evidence.up[state], -state))
    heights = [levels.index(state) for state in spells.state]
    ticks = [(-0.5, ""), *((place, log.states[state]) for place, state in enumerate(levels)), (len(levels) - 0.5, "")]
    line = Line("State", [*spells.start.tolist(), log.until], [*heights, heights[-1]], form="steps")
    across = Axis(
        f"Time ({unit})" if log.clock.origin is None else "Date", ticks=log.clock.ticks(spells.start[0], log.until)
    )
    time, downtime, _ = evidence.assets
    caption = f"Up {quantity(100 * (1 - downtime[asset] / time[asset]), '%', 3)} of the time; up states are at the top."
    more = f" The last {MOST_STEPS} of its {len(every):,} stays." if len(every) > MOST_STEPS else ""
    return LineChart(f'The states of "{log.assets[asset]}"', caption + more, across, Axis("State", ticks=ticks), [line])
