"""The derivative of each long-run measure by every parameter, from one adjoint solve per measure.

With g the relative values of a reward, a relative change in the rate of the arc from i to j changes the measure
by the arc's flow times (g[j] - g[i] + the reward on the arc).
"""

from collections.abc import Iterator

import numpy as np

from maint_plugins.markov import balance
from maint_plugins.markov.chain import Chain, Reward
from maint_plugins.markov.classes import Classes
from maint_plugins.markov.long_run import Balanced, LongRun, ending_of_exits
from maintcli.numerics import Array


def slopes(chain: Chain, classes: Classes, long_run: LongRun, rewards: list[Reward]) -> Array:
    """d measure / d ln parameter: a row per parameter and a column per reward."""
    total = np.zeros((len(chain.parameters), len(rewards)))
    rates = []
    for chance, piece in zip(long_run.endings, long_run.closed, strict=True):
        part = piece.part
        own = [Reward(r.in_state[part.states], None if r.on_arc is None else r.on_arc[part.kept]) for r in rewards]
        rates.append([reward.rate(part.arcs, piece.probability) for reward in own])
        total += chance * _by_parameter(chain, piece, own)
    if passage := long_run.passage:
        # Leaving for a class earns what that class's long run has over the mean of all.
        part = passage.part
        advantage = np.zeros((len(rewards), len(part.arcs.source)))
        advantage[:, part.exits] = (rates - long_run.endings @ rates)[ending_of_exits(chain.arcs, classes, part)].T
        own = [Reward(np.zeros(part.arcs.size), on_arc) for on_arc in advantage]
        total += _by_parameter(chain, passage, own) / passage.exit_flow.sum()
    return np.asarray(total * chain.powers[:, None])


def _by_parameter(chain: Chain, piece: Balanced, rewards: list[Reward]) -> Array:
    parameter = chain.parameter_of_arc[piece.part.kept]
    return np.column_stack([np.bincount(parameter, s, len(chain.parameters)) for s in _by_arc(piece, rewards)])


def _by_arc(piece: Balanced, rewards: list[Reward]) -> Iterator[Array]:
    arcs, probability = piece.part.arcs, piece.probability
    earned = np.column_stack([reward.by_state(arcs) for reward in rewards])
    values = balance.relative_values(arcs, probability, earned - probability @ earned)
    flow = arcs.flow(probability)
    for reward, value in zip(rewards, np.ascontiguousarray(values.T), strict=True):
        yield flow * (value[arcs.target] - value[arcs.source] + (0 if reward.on_arc is None else reward.on_arc))
