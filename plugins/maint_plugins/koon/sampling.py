"""A second opinion on the decision diagram: the blocks as written, tried on random states of their members."""

import numpy as np

from maint_plugins.koon import evaluation
from maint_plugins.koon.modules import Leaf
from maint_plugins.koon.study import Study
from maintcli.numerics import Array

TRIALS = 200


def disagreements(study: Study, seed: int) -> tuple[int, int]:
    """In how many trials the two differ, and in how many the system was up."""
    random = np.random.default_rng(seed)
    # From nearly all failed to nearly all working, so that both outcomes occur whatever the structure.
    share = 1 / (1 + np.exp(np.linspace(-7, 7, TRIALS)))
    working = {name: random.binomial(component.count, share) for name, component in study.members.items()}
    as_written = study.system.working(working)

    def state(leaf: Leaf, trials: Array) -> Array:
        return np.asarray(1.0 * (np.arange(leaf.size + 1)[:, None] == as_written[leaf.member][trials]))

    by_diagram = evaluation.in_batches(study.root, state, np.arange(TRIALS))[1]
    return int((by_diagram != as_written[study.system.root]).sum()), int(by_diagram.sum())
