"""Share runs out among workers.

Runs come in blocks whose size depends on N alone, and each block has a random stream of its
own. So a seed gives the same result however the blocks are shared out.
"""

import os
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import reduce
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from symfix.progress import progress
from symfix.simulate.arena import Arena, Stage
from symfix.simulate.kernel import CAPPED, EXTINCT, FIXED, STUCK, run_many
from symfix.simulate.result import Simulation, Tally

NODES_PER_BLOCK = 1 << 16
MOST_BLOCKS_PER_TASK = 64
TASKS_IN_FLIGHT = 256
OUTCOMES = (EXTINCT, FIXED, STUCK, CAPPED)


def run(
    stage: Stage, r: float, runs: int, seed: int, most_steps: int, executor: Executor | None
) -> Simulation:
    arena = stage.arena(r)
    blocks = -(-runs // _block_size(arena))
    stride = min(max(1, blocks // 128), MOST_BLOCKS_PER_TASK)
    tasks = (range(low, min(low + stride, blocks)) for low in range(0, blocks, stride))
    # Each r has streams of its own, so that the rows of a sweep are independent.
    entropy = [seed, int(np.float64(r).view(np.uint64))]
    stop = np.zeros(1, dtype=bool)
    totals = [Tally()] * len(OUTCOMES)
    waiting: set[Future[list[Tally]]] = set()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(_cores()))
        advance = stack.enter_context(progress(f"simulating r = {r:g}", runs))
        try:
            while True:
                for task in islice(tasks, TASKS_IN_FLIGHT - len(waiting)):
                    waiting.add(
                        pool.submit(run_blocks, arena, entropy, task, runs, most_steps, stop)
                    )
                if not waiting:
                    break
                done, waiting = wait(waiting, timeout=0.5, return_when=FIRST_COMPLETED)
                parts = [future.result() for future in done]
                totals = _summed([totals, *parts])
                advance(sum(tally.runs for part in parts for tally in part))
        finally:
            stop[0] = bool(waiting)
            for future in waiting:
                future.cancel()
    extinct, fixed, stuck, capped = totals
    return Simulation(stage.process.description, r, seed, extinct, fixed, stuck.runs, capped.runs)


def run_blocks(
    arena: Arena,
    entropy: list[int],
    blocks: range,
    runs: int,
    most_steps: int,
    stop: NDArray[np.bool_],
) -> list[Tally]:
    """One task: a tally for each outcome."""
    size, parts = _block_size(arena), []
    for block in blocks:
        seed = np.random.SeedSequence(entropy, spawn_key=(block,)).generate_state(4, np.uint64)
        outcomes, steps = run_many(arena, seed, min(size, runs - block * size), most_steps, stop).T
        lengths = (steps[outcomes == outcome] for outcome in OUTCOMES)
        parts.append(
            [Tally(len(n), int(n.sum()), int(np.square(n, dtype=float).sum())) for n in lengths]
        )
    return _summed(parts)


def _summed(parts: list[list[Tally]]) -> list[Tally]:
    return [reduce(Tally.plus, tallies) for tallies in zip(*parts, strict=True)]


def _block_size(arena: Arena) -> int:
    return max(1, NODES_PER_BLOCK // len(arena.wiring.owners))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
