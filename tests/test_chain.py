import naive
import pytest
import sympy
from hypothesis import given
from strategies import blocks, families, fitnesses, models, processes

import symfix as sf
from symfix import N, i, r


@given(processes())
def test_the_matrix_is_stochastic(process):
    structure, _, keywords = process
    chain = sf.chain(structure, **keywords)
    assert chain.matrix.shape == (len(chain.states),) * 2
    assert all(sum(row) == 1 and min(row) >= 0 for row in chain.matrix.subs(r, 3).tolist())


@given(blocks(), models, fitnesses)
def test_each_entry_matches_the_naive_step(pair, model, fitness):
    structure, edges = pair
    chain, left = sf.chain(structure, model=model), structure.sizes[0]
    for state, row in zip(chain.states, chain.matrix.subs(r, fitness).tolist(), strict=True):
        mutants = frozenset([*range(1, state[0] + 1), *range(left + 1, left + state[1] + 1)])
        expected = dict.fromkeys(chain.states, 0)
        for target, chance in naive.step(edges, mutants, fitness, model).items():
            expected[sum(n <= left for n in target), sum(n > left for n in target)] += chance
        assert row == list(expected.values())


def test_the_stars_states_are_in_the_papers_order():
    assert sf.chain(sf.star(4)).states == [(hub, leaves) for hub in (0, 1) for leaves in range(4)]


@pytest.mark.parametrize("model", [1, 2, "dB"])
@pytest.mark.parametrize("family", [sf.complete, sf.cyclic, sf.star])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_symbolic_transitions_hold_over_their_whole_range(family, k, model):
    general = sf.chain(family(N, k), model=model, mutants=1)
    for size in (general.valid_from, general.valid_from + 1, 13):
        stated = {}
        for each in general.transitions:
            low, high = (end.subs(N, size) for end in each.range) if each.range else (0, 0)
            for level in range(low, high + 1):
                values = {N: size, i: level, r: 5}
                ends = sympy.Tuple(each.source, each.target).subs(values)
                stated[ends] = each.probability.subs(values)
        own = sf.chain(family(size, k), model=model, mutants=1).transitions
        actual = {
            sympy.Tuple(each.source, each.target): each.probability.subs(r, 5) for each in own
        }
        assert {ends: p for ends, p in stated.items() if p} == actual


def test_the_cycles_special_rows():
    chain = sf.chain(sf.cyclic(N), model=2)
    found = {(each.source, each.target): each for each in chain.transitions}
    assert chain.valid_from == 5
    assert found[i, i + 1].range == (2, N - 2)
    assert sympy.cancel(found["2*", 1].probability - 8 / (3 * (2 * r + N - 2))) == 0


@given(families(), models)
def test_printed_chains_verify(pair, model):
    structure, _ = pair
    chain = sf.chain(structure, model=model)
    assert sf.verify(str(chain), structure, model=model)
    assert sf.verify(chain.latex(), structure, model=model)
