"""The compiled simulator.

A focal node is proposed uniformly and accepted by its type, so a step needs no list of mutants.
Most steps are idle, and take one random number and a few loads.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from symfix.simulate.arena import INLINE, SLOT, Arena, Indices
from symfix.simulate.random import Random, U, bits, split, uniform

EXTINCT, FIXED, STUCK, CAPPED = range(4)
# The kind of the padding node. It makes no hyperedge look unanimous.
PADDING = 7
# How often a run looks at the stop flag.
DRAWS_BETWEEN_LOOKS = 1 << 24

Kinds = NDArray[np.uint8]


@njit(inline="always")
def _slot_of(
    arena: Arena, node: int, fraction: np.uint64, random: Random
) -> tuple[np.uint64, np.uint64, Random]:
    """One of a node's slots, by the alias method; and what is left of the random fraction."""
    offset, fraction = split(fraction, U(arena.wiring.widths[node]))
    slot = arena.wiring.lows[node] + offset
    if len(arena.alias):
        u, random = uniform(random)
        slot = slot if u < arena.keep[slot] else U(arena.alias[slot])
    return slot, fraction, random


@njit(inline="always")
def _skip_idle(
    arena: Arena, kinds: Kinds, draws: int, random: Random
) -> tuple[np.uint64, np.uint64, int, int, Random]:
    """Propose up to `draws` nodes, until a step may change something.

    Returns that step's node and slot (a node past the last if there is none), the steps taken,
    and the draws left.
    """
    slots, size, steps = arena.wiring.slots, U(len(kinds) - 1), 0
    never_idle = U(0 if arena.never_rejects else PADDING)
    while draws:
        draws -= 1
        fraction, random = bits(random)
        node, fraction = split(fraction, size)
        slot, fraction, random = _slot_of(arena, node, fraction, random)
        kind, at = kinds[node], slot * U(SLOT)
        accepted = fraction <= arena.focus[kind]
        steps += accepted
        seen = (
            never_idle + kinds[slots[at + U(1)]] + kinds[slots[at + U(2)]] + kinds[slots[at + U(3)]]
        )
        if accepted & (seen != U(INLINE) * kind):
            return node, slot, steps, draws, random
    return size, size, steps, 0, random


@njit(cache=True, nogil=True, _nrt=False)
def _gather(
    arena: Arena, node: int, pattern: int, members: Indices, chosen: Kinds, random: Random
) -> Random:
    """Draw one hyperedge of a pattern that holds the node."""
    firsts, owners, entries, classes, counts = arena.wiring[:5]
    members[0], chosen[node], count = node, 1, 1
    for entry in range(entries[pattern], entries[pattern + 1]):
        c = classes[entry]
        room, needed = firsts[c + 1] - firsts[c], count + counts[entry] - (c == owners[node])
        while count < needed:
            member = np.int64(firsts[c])
            if room > 1:
                u, random = uniform(random)
                member += np.int64(u * room)
            if not chosen[member]:
                members[count], chosen[member], count = member, 1, count + 1
    for k in range(count):
        chosen[members[k]] = 0
    return random


@njit(cache=True, nogil=True, _nrt=False, forceinline=True)
def _contest(
    arena: Arena,
    node: int,
    slot: int,
    kinds: Kinds,
    members: Indices,
    chosen: Kinds,
    random: Random,
) -> tuple[int, Random]:
    """Play out one step of a focal node, and return the change in the number of mutants."""
    slots, kind = arena.wiring.slots, kinds[node]
    while True:
        pattern = slots[slot * U(SLOT)]
        size = np.int64(arena.wiring.sizes[pattern])
        if slots[slot * U(SLOT) + U(1)] < len(chosen):
            members[INLINE], listed = node, np.int64(INLINE + 1)
            for k in range(INLINE):
                members[k] = slots[slot * U(SLOT) + U(1 + k)]
        else:
            random, listed = _gather(arena, node, pattern, members, chosen, random), size
        present = (size - listed) * kind  # the padding repeats the focal node
        for k in range(listed):
            present += kinds[members[k]]

        u, random = uniform(random)
        row = U(arena.offsets[size] + present)
        if u < arena.bids[row, kind, 1]:
            winner = np.int64(u < arena.bids[row, kind, 0])
            for k in range(listed):
                kinds[members[k]] = winner
            return winner * size - present, random
        if u < arena.bids[row, kind, 2]:
            return 0, random
        fraction, random = bits(random)  # the bid was rejected: same node, new hyperedge
        slot, _, random = _slot_of(arena, node, fraction, random)


@njit(cache=True, nogil=True, _nrt=False)
def _place(arena: Arena, kinds: Kinds, random: Random) -> Random:
    size, heat = len(kinds) - 1, arena.heat
    for each in range(size):
        kinds[each] = 0
    placed = 0
    while placed < arena.mutants:
        u, random = uniform(random)
        node = np.int64(arena.nodes[placed]) if len(arena.nodes) else np.int64(u * size)
        u, random = uniform(random)
        if not kinds[node] and (len(heat) == 0 or u < heat[node]):
            kinds[node], placed = 1, placed + 1
    return random


def run_many(
    arena: Arena,
    seed: NDArray[np.unsignedinteger],
    runs: int,
    most_steps: int,
    stop: NDArray[np.bool_],
) -> NDArray[np.int64]:
    """The outcome and the number of steps of each run."""
    size = len(arena.wiring.owners)
    kinds, chosen = np.full(size + 1, PADDING, dtype=np.uint8), np.zeros(size, dtype=np.uint8)
    members = np.zeros(size + INLINE, dtype=np.uint32)
    results = np.full((runs, 2), CAPPED)
    _run(arena, seed, most_steps, stop, (kinds, chosen, members), results)
    return results


@njit(cache=True, nogil=True, _nrt=False)
def _run(
    arena: Arena,
    seed: NDArray[np.unsignedinteger],
    most_steps: int,
    stop: NDArray[np.bool_],
    scratch: tuple[Kinds, Kinds, Indices],
    results: NDArray[np.int64],
) -> None:
    kinds, chosen, members = scratch
    size = len(chosen)
    random = (seed[0], seed[1], seed[2], seed[3] | U(1))

    for run in range(len(results)):
        random, mutants = _place(arena, kinds, random), arena.mutants
        steps, draws, outcome = 0, 256 + 2 * len(arena.keep), CAPPED
        while 0 < mutants < size and steps <= most_steps:
            left = min(draws, most_steps - steps + 1)
            while left and 0 < mutants < size:
                node, slot, taken, left, random = _skip_idle(arena, kinds, left, random)
                steps += taken
                if node < U(size):
                    change, random = _contest(arena, node, slot, kinds, members, chosen, random)
                    mutants += change
            if 0 < mutants < size:
                if stop[0]:
                    return
                if arena.may_stall and _is_stuck(arena, kinds, members):
                    outcome = STUCK
                    break
                draws = min(2 * draws, DRAWS_BETWEEN_LOOKS)

        if steps <= most_steps and not 0 < mutants < size:
            outcome = FIXED if mutants else EXTINCT
        if stop[0]:
            return
        results[run, 0], results[run, 1] = outcome, steps


@njit(cache=True, nogil=True, _nrt=False)
def _is_stuck(arena: Arena, kinds: Kinds, held: Indices) -> bool:
    """Whether neither kind could take over, even if it won every contest that it can win."""
    firsts, owners, entries, classes, counts, sizes = arena.wiring[:6]
    for kind in range(2):
        for c in range(len(firsts) - 1):
            held[c] = 0
        total = 0
        for node in range(len(owners)):
            held[owners[node]] += kinds[node] == kind
            total += kinds[node] == kind
        before = -1
        while before < total < len(owners):
            before = total
            for turn in range(1 - len(sizes), len(sizes)):
                pattern, allies = abs(turn), np.int64(0)
                for k in range(entries[pattern], entries[pattern + 1]):
                    allies += np.int64(min(counts[k], held[classes[k]]))
                for k in range(entries[pattern], entries[pattern + 1]):
                    c = classes[k]
                    # One of this class's places must go to the rival that is converted.
                    enough = allies - (held[c] >= counts[k]) >= arena.quorums[sizes[pattern], kind]
                    if enough and held[c] < firsts[c + 1] - firsts[c]:
                        held[c], total = held[c] + 1, total + 1
        if total == len(owners):
            return False
    return True
