"""The model in plain Python, and slow, obvious twins of the fast kernels.

Node i reads the nodes `inputs[i]`, and looks their values up in its truth table, `tables[i]`.
The first four functions are the whole model.
"""

from itertools import product

import numpy as np
from scipy.stats import poisson


def output(sources, table, state):
    """One node's rule. Its inputs, read as a binary number, give the row of its table."""
    row = 0
    for source in sources:
        row = 2 * row + int(state[source])
    return int(table[row])


def step(inputs, tables, state):
    """Eq. 1: all nodes apply their rules at once."""
    return tuple(output(*rule, state) for rule in zip(inputs, tables, strict=True))


def noisy_step(inputs, tables, state, p, rng):
    """Eq. 2: each output is inverted with probability p."""
    return tuple(1 - value if rng.random() < p else value for value in step(inputs, tables, state))


def measure(inputs, tables, start, p, steps, rng):
    """Each node's share of time in state 1 (Eq. 8), and apart from a noiseless copy (Eq. 4)."""
    clean = noisy = start
    ones, apart = np.zeros(len(start)), np.zeros(len(start))
    for _ in range(steps):
        clean = step(inputs, tables, clean)
        noisy = noisy_step(inputs, tables, noisy, p, rng)
        ones += noisy
        apart += np.not_equal(noisy, clean)
    return ones / steps, apart / steps


def mixed_network(rng, n, widest):
    """Inputs and tables with in-degrees from 0 to `widest`. A node may read another twice."""
    inputs = [rng.integers(n, size=k).tolist() for k in rng.integers(widest + 1, size=n)]
    return inputs, [rng.integers(2, size=2 ** len(sources)).tolist() for sources in inputs]


def trajectory(inputs, tables, state, steps):
    states = [tuple(state)]
    for _ in range(steps):
        states.append(step(inputs, tables, states[-1]))
    return np.array(states)


def cycle(inputs, tables, state):
    seen, state = {}, tuple(state)
    while state not in seen:
        seen[state] = len(seen)
        state = step(inputs, tables, state)
    return list(seen)[seen[state] :]


def completions(sources, held):
    """All values of a node's inputs that agree with the held ones."""
    free = sorted(set(sources) - set(held))
    return [held | dict(zip(free, bits, strict=True)) for bits in product((0, 1), repeat=len(free))]


def frozen_core(inputs, tables):
    held = {}
    for _ in inputs:
        for node, (sources, table) in enumerate(zip(inputs, tables, strict=True)):
            outputs = {output(sources, table, state) for state in completions(sources, held)}
            if len(outputs) == 1:
                held[node] = outputs.pop()
    return [node in held for node in range(len(inputs))]


def relevant(inputs, tables, states):
    """Nodes from which a path of links that matter leads to a loop of such links."""
    n = len(inputs)
    held = {i: states[0][i] for i in range(n) if len({state[i] for state in states}) == 1}
    reaches = np.zeros((n, n), bool)
    for node in set(range(n)) - set(held):
        rule = inputs[node], tables[node]
        for source in set(inputs[node]) - set(held):
            reaches[source, node] = any(
                output(*rule, state | {source: 0}) != output(*rule, state | {source: 1})
                for state in completions(inputs[node], held)
            )
    for via in range(n):
        reaches |= reaches[:, [via]] & reaches[[via], :]
    return reaches[:, reaches.diagonal()].any(axis=1)


def markov_chain(inputs, tables, p):
    """All 2^N states, and the probabilities of going from each to each under Eq. 2."""
    states = np.array(list(product((0, 1), repeat=len(inputs))))
    targets = np.array([step(inputs, tables, state) for state in states])
    flips = (targets[:, None] != states).sum(axis=2)
    return states, p**flips * (1 - p) ** (len(inputs) - flips)


def tick_rates(inputs, tables, p):
    """All 2^N states, and the generator of the asynchronous process: expm(t * rates) is t steps."""
    n = len(inputs)
    states = np.array(list(product((0, 1), repeat=n)))
    rates = np.zeros((2**n, 2**n))
    for number, state in enumerate(states):
        for node, wanted in enumerate(step(inputs, tables, state)):
            rates[number, number ^ (1 << (n - 1 - node))] = p if wanted == state[node] else 1 - p
    return states, rates - np.diag(rates.sum(axis=1))


def random_words(seed):
    """The 64-bit draws that the asynchronous kernels make for a seed, if the start is given."""
    counter = int(np.random.default_rng(seed).integers(2**64, dtype=np.uint64))
    while True:
        counter = (counter + 0xA0761D6478BD642F) % 2**64
        high, low = divmod(counter * (counter ^ 0xE7037ED1A0B428DB), 2**64)
        yield high ^ low


def asynchronous_trajectory(inputs, tables, state, steps, p, words, pinned=()):
    n, state, states = len(inputs), list(state), [tuple(state)]
    for _ in range(steps):
        for _ in range(int(poisson.ppf(next(words) / 2**64, n))):
            node, rest = divmod(next(words) * n, 2**64)
            flip = rest >> 32 < round(p * 2**32)
            if node not in pinned:
                state[node] = output(inputs[node], tables[node], state) ^ flip
        states.append(tuple(state))
    return np.array(states)


def asynchronous_course(inputs, tables, chances, steps, p, runs, words, pinned=()):
    total = 0
    for _ in range(runs):
        start = [int(next(words) >> 32 < round(chance * 2**32)) for chance in chances]
        total += asynchronous_trajectory(inputs, tables, start, steps, p, words, pinned)
    return total / runs


def stationary(transitions):
    size = len(transitions)
    return np.linalg.solve(transitions.T - np.eye(size) + 1, np.ones(size))


def assert_mean(samples, expected):
    """The mean of independent rows lies within five standard errors of `expected`."""
    samples = np.asarray(samples, float)
    error = samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    np.testing.assert_array_less(np.abs(samples.mean(axis=0) - expected), 5 * error + 1e-12)


def assert_count(count, trials, chance):
    """A binomial count lies within five standard errors of its mean."""
    error = np.sqrt(trials * chance * (1 - chance))
    np.testing.assert_array_less(np.abs(count - trials * chance), 5 * error + 1e-9)
