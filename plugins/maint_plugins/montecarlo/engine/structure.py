"""Whether the system works, kept up to date by passing each change up through the blocks that it affects."""

import numpy as np

from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import NOBODY, World


@inlined
def change(w: World, node: np.int64, amount: np.int64) -> None:
    """So many more units of a component work. A parent in `lists` is a pair: the block, and the vertex in it."""
    w.nodes[node].count += amount
    w.nodes[node].up = w.nodes[node].count > 0
    waiting = 0
    while True:
        for link in range(w.nodes[node].parents_from, w.nodes[node].parents_to, 2):
            parent = w.lists[link]
            block = w.nodes[parent]
            block.count += amount
            up = block.count >= block.k
            if block.is_network:
                up = _network_works(w, parent, w.lists[link + 1], bool(amount > 0))
            if up != block.up:
                block.up = up
                w.stack[waiting] = parent
                waiting += 1
        if not waiting:
            return
        waiting -= 1
        node, amount = w.stack[waiting], np.sign(amount)


@called
def _network_works(w: World, network: np.int64, vertex: np.int64, better: bool) -> bool:
    """A working network keeps one way through in mind, and looks for another only when that one breaks."""
    block = w.nodes[network]
    if better == bool(block.up) or (block.up and not w.vertices[vertex].on_path):
        return bool(block.up)
    entry, exit_ = block.members_to - 2, block.members_to - 1
    for other in range(block.members_from, block.members_to):
        w.vertices[other].came_from, w.vertices[other].on_path = NOBODY, 0
    found = w.stack[len(w.nodes) :]
    found[0], taken, count = entry, 0, 1
    while taken < count and w.vertices[exit_].came_from == NOBODY:
        here, taken = found[taken], taken + 1
        for link in range(w.vertices[here].ahead_from, w.vertices[here].ahead_to):
            ahead = w.vertices[w.lists[link]]
            if ahead.came_from == NOBODY and (w.lists[link] == exit_ or w.nodes[ahead.node].up):
                ahead.came_from, found[count], count = here, w.lists[link], count + 1
    here = w.vertices[exit_].came_from
    while here not in (NOBODY, entry):
        w.vertices[here].on_path, here = 1, w.vertices[here].came_from
    return bool(here == entry)
