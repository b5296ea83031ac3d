"""Random plants, and what they mean by brute force."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def case(plugin, components, blocks, **keys):
    return {"components": components, "blocks": blocks, plugin: {"study": {"system": list(blocks)[-1], **keys}}}


@st.composite
def structures(draw, most_units=8):
    """Counts by component, and blocks of every kind that share members. The last block is the system."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    counts = {}
    while sum(counts.values()) < most_units - 2:
        counts[f"c{len(counts)}"] = int(random.choice([1, 1, 1, 2, 3]))
    blocks, fresh = {}, list(counts)
    share = draw(st.booleans())

    def some():
        pool = [*counts, *blocks] if share or not fresh else fresh
        chosen = random.choice(pool, min(len(pool), random.integers(2, 5)), replace=False).tolist()
        chosen = list(dict.fromkeys([*chosen, *list(blocks)[-1:]])) if random.random() < 0.7 else chosen
        fresh[:] = [name for name in fresh if name not in chosen]
        return chosen

    for number in range(draw(st.integers(1, 4))):
        members, kind = some(), random.choice(["series", "parallel", "of", "of", "paths", "edges", "edges"])
        if kind == "of":
            block = {"k": int(random.integers(1, 1 + sum(counts.get(m, 1) for m in members))), "of": members}
        elif kind == "paths":
            block = {"paths": [members, some(), some()]}
        elif kind == "edges":
            pairs = [[a, b] for a in ("in", *members) for b in (*members, "out") if (a, b) != ("in", "out")]
            chain = [list(pair) for pair in itertools.pairwise(["in", *members, "out"])]
            block = {"edges": chain + [pair for pair in pairs if random.random() < 0.3]}
        else:
            block = {str(kind): members}
        blocks[f"b{number}"] = block
        fresh.append(f"b{number}")
    return counts, blocks, random


def works(name, counts, blocks, failed):
    """`failed` is a set of (component, number of the unit)."""

    def units(member):
        if member in blocks:
            return [works(member, counts, blocks, failed)]
        return [(member, number) not in failed for number in range(counts[member])]

    block = blocks[name]
    if "paths" in block:
        return any(all(all(units(member)) for member in path) for path in block["paths"])
    if "edges" in block:
        reached = {"in"}
        for _ in block["edges"]:
            reached |= {b for a, b in block["edges"] if a in reached and (b == "out" or all(units(b)))}
        return "out" in reached
    flat = [unit for member in block.get("series") or block.get("parallel") or block["of"] for unit in units(member)]
    return sum(flat) >= (len(flat) if "series" in block else block.get("k", 1))


def truth_table(counts, blocks, fails):
    """{failed units: (probability, whether the system works)}, given each component's chance of failing."""
    units = [(name, number) for name, count in counts.items() for number in range(count)]
    table = {}
    for flags in itertools.product((False, True), repeat=len(units)):
        failed = frozenset(itertools.compress(units, flags))
        chance = math.prod(fails[unit[0]] if unit in failed else 1 - fails[unit[0]] for unit in units)
        table[failed] = (chance, works(list(blocks)[-1], counts, blocks, failed))
    return table
