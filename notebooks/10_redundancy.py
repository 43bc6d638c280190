# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. What makes a noisy network reliable?
#
# Peixoto and Drossel (2009) end with a question: what does redundancy do under noise, and what does
# reliable dynamics need? Every node errs with probability $p$ at each step, and so does any node
# that we add to correct the others.
#
# Von Neumann answered this for circuits in 1956. Here we apply his idea to Boolean networks. None
# of it is new, and none of it is a statement of the paper, so this notebook gives no verdicts.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes of the network that is to be protected
steps = None  # its steps in one run
realizations = None  # independent networks
p = None  # noise strengths for the time to the first error, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.optimize import bisect

import rbnlib
from rbnlib import plots

study = rbnlib.Study(
    "10_redundancy", globals(),
    quick=dict(n=30, steps=200, realizations=9, p=[0.005, 0.01, 0.015, 0.025]),
    paper=dict(steps=1000, realizations=25),
)
SEED, N, T, REALIZATIONS, ps = study.values("seed n steps realizations p")

COPY, OR, XOR = [0, 1], [0, 1, 1, 1], [0, 1, 1, 0]
MAJORITY = [0, 0, 0, 1, 0, 1, 1, 1]


# %% [markdown]
# ## One gene first
#
# A gene copies a signal, and a reader reports the gene. Both are noisy, so the report is wrong with
# a probability of about $2p$. Does a second copy help, if the reader takes the OR of the two? Do
# three copies and a vote?

# %%
def error_of_reader(rule: list, signal: int, p: float) -> float:
    copies = len(rule).bit_length() - 1
    inputs = [[]] + [[0]] * copies + [list(range(1, copies + 1))]
    tables = [[signal]] + [COPY] * copies + [rule]
    net = rbnlib.Network(inputs, tables).pin({"x0": signal})
    return abs(rbnlib.stationary(net, p).q[-1] - signal)


designs = {"one gene": COPY, "two, read through OR": OR, "three and a vote": MAJORITY}
errors = np.array([[error_of_reader(rule, signal, p=0.01) for signal in (0, 1)]
                   for rule in designs.values()])
study.show({"error at p = 0.01": list(designs), "signal off": errors[:, 0],
            "signal on": errors[:, 1], "mean": errors.mean(axis=1)})


# %% [markdown]
# A duplicate guards against a gene that fails to fire, but either copy can now raise a false alarm.
# Against noise that flips both ways, it gains nothing.
#
# The vote removes nearly all of the genes' errors, but not the voter's own. No single node can be
# wrong less often than $p$. So a reliable value must never live in a single node.
#
# ## A network of bundles
#
# Von Neumann's remedy is *multiplexing*. Each node becomes a bundle of $r$ *workers* and $r$
# *voters*.
#
# - A worker applies the node's rule to one random voter of each input.
# - A voter takes the majority of three random workers of its own node.
#
# All of them are noisy, and one logical step takes two ticks. To *decode* a node, we ask what most
# of its voters say.

# %%
def multiplexed(net: rbnlib.Network, r: int, rng: Generator) -> rbnlib.Network:
    workers = np.arange(net.n * r).reshape(net.n, r)  # row i numbers the workers of node i
    voters = workers + workers.size
    k = net.inputs.shape[1]
    picks = rng.integers(r, size=(net.n, r, k))  # which voter of each input a worker reads
    triples = rbnlib.random_network(r, 3, seed=rng).inputs  # which three workers a voter reads
    worker_inputs = np.vstack([voters[net.inputs[i], picks[i]] for i in range(net.n)])
    voter_inputs = np.vstack([workers[i][triples] for i in range(net.n)])
    return joined(worker_inputs, np.repeat(net.tables, r, axis=0), voter_inputs)


# %% tags=["setup"]
def joined(worker_inputs: Array, worker_tables: Array, voter_inputs: Array) -> rbnlib.Network:
    """Workers get inputs that they ignore, since one in-degree for all is faster to build."""
    idle = 3 - worker_inputs.shape[1]
    inputs = [np.pad(worker_inputs, [(0, 0), (0, idle)]), voter_inputs]
    tables = [np.repeat(worker_tables, 2**idle, axis=1), np.tile(MAJORITY, (len(voter_inputs), 1))]
    return rbnlib.Network(np.vstack(inputs), np.vstack(tables))


# %%
def wrong_voters(net: rbnlib.Network, big: rbnlib.Network, p: float, steps: int,
                 rng: Generator) -> Array:
    """For each logical step and node, the share of its voters that contradict the noiseless run."""
    clean = rbnlib.trajectory(net, steps, seed=rng)
    if big is net:  # no redundancy
        return rbnlib.trajectory(net, steps, p, state=clean[0], seed=rng) != clean
    r = big.n // (2 * net.n)
    start = np.tile(np.repeat(clean[0], r), 2)
    ticks = rbnlib.trajectory(big, 2 * steps, p, state=start, seed=rng)
    voters = ticks[::2, net.n * r:].reshape(steps + 1, net.n, r)
    return np.abs(voters.sum(axis=2, dtype=np.int16) / r - clean)


def xor_network(rng: Generator) -> rbnlib.Network:
    wiring = rbnlib.random_network(N, 2, seed=rng).inputs
    return rbnlib.Network(wiring, np.tile(XOR, (N, 1)))


# %% [markdown]
# We try it on a hard case. With XOR rules every flip of an input flips the output, so damage
# doubles at each step.

# %% tags=["plot"]
rng = np.random.default_rng(SEED)
chaotic = xor_network(rng)
bare = wrong_voters(chaotic, chaotic, 0.01, 100, rng)
protected = wrong_voters(chaotic, multiplexed(chaotic, 243, rng), 0.01, 100, rng)
fig, axes = plots.panels(["The bare network", "243 voters for each node"], height=2.8,
                         xlabel="logical step", ylabel="node")
for ax, wrong in zip(axes, (bare, protected), strict=True):
    image = plots.picture(ax, wrong.T, "share that is wrong", cmap="Reds")
fig.colorbar(image, ax=axes, label="share that is wrong")
study.figure(fig, "redundancy_damage", "A chaotic network at p = 0.01. Multiplexed, it follows its "
             "noiseless course: in every bundle only a small minority is wrong.")


# %% [markdown]
# ## The floor and the threshold
#
# Let $e$ be the share of wrong voters in a large bundle. XOR errs if just one of its two inputs is
# wrong. A vote errs if at least two of its three workers are. Noise acts on both.

# %%
def xor_errs(e: float) -> float:
    return 2 * e * (1 - e)


def error_floor(p: float, rule_errs: Callable) -> float:
    e = 0
    for _ in range(3000):
        worker_errs = p + (1 - 2 * p) * rule_errs(e)
        vote_errs = 3 * worker_errs**2 * (1 - worker_errs) + worker_errs**3
        e = p + (1 - 2 * p) * vote_errs
    return e


# %% [markdown]
# Under weak noise, $e$ settles on a *floor* of about $p+27p^2$. As $p$ grows, that fixed point
# meets an unstable one, and both vanish. Only $e=1/2$ is left, so the collapse is abrupt. We find
# its place by bisection.

# %%
def threshold(rule_errs: Callable) -> float:
    return bisect(lambda p: error_floor(p, rule_errs) - 1 / 4, 0, 0.1, xtol=1e-7)


critical = threshold(xor_errs)
study.show(f"For XOR rules of two inputs, the collapse comes at p = {critical:.5f}.")


# %%
def late_error(rng: Generator, r: int, p: Array) -> list:
    net = xor_network(rng)
    big = multiplexed(net, r, rng)
    return [wrong_voters(net, big, noise, 120, rng)[60:].mean() for noise in p]


scan = np.array([0.002, 0.006, 0.01, 0.013, 0.015, 0.017, 0.019, 0.021, 0.025])
floors = {r: study.sweep(late_error, min(REALIZATIONS, 5), r=r, p=scan) for r in (81, 1000)}

# %% tags=["plot"]
fig, (ax,) = plots.panels(yscale="log", xlabel="noise strength $p$", ylabel="share of wrong voters")
curve = np.linspace(0.001, 0.026, 500)
for branch in (curve < critical, curve > critical):
    plots.theory(ax, curve[branch], error_floor(curve[branch], xor_errs), "r = ∞", legend=True)
for i, (r, rows) in enumerate(floors.items()):
    plots.simulation(ax, scan, rows, **plots.style(1 + 2 * i, f"r = {r}"))
ax.axvline(critical, color="black", linestyle=":", linewidth=0.8)
plots.key(fig, ax, {":": "threshold"})
study.figure(fig, "redundancy_floor", "Multiplexed XOR networks after 60 to 120 logical steps.")


# %% [markdown]
# Large bundles sit on the floor, and collapse at the threshold. Small ones collapse earlier,
# because chance can push a bundle over the edge.
#
# ## How long until the first mistake?
#
# We note the first logical step at which any node is decoded wrongly. Some runs never fail within
# our time. Dropping them would make the design look worse than it is, so they count as longer than
# all others. The median is then still right, as long as most runs fail.

# %%
def first_error(rng: Generator, r: int, p: list, steps: int) -> list:
    net = xor_network(rng)
    big = multiplexed(net, r, rng)
    times = []
    for noise in p:
        has_failed = (wrong_voters(net, big, noise, steps, rng) > 1 / 2).any(axis=1)
        times.append(np.argmax(has_failed) if has_failed.any() else np.inf)
    return times


copies = np.array([3, 9, 27, 81, 243, 729])
tries = np.where(copies < 100, 5 * REALIZATIONS, REALIZATIONS)  # small bundles scatter more
times = [study.sweep(first_error, count, r=r, p=ps, steps=T)
         for r, count in zip(copies.tolist(), tries, strict=True)]

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="copies $r$",
                          ylabel="median step of the first error", xticks=copies,
                          xticklabels=copies)
never = {}
for i, noise in enumerate(ps):
    look = plots.style(i, f"p = {noise:g}")
    by_copies = [rows[:, i] for rows in times]
    never[f"p={noise:g}"] = [np.isinf(runs).sum() for runs in by_copies]
    quartiles = [np.quantile(runs, [0.25, 0.5, 0.75], method="lower") for runs in by_copies]
    early, median, late = np.transpose(quartiles)
    is_known = np.isfinite(median)
    plots.simulation(ax, copies[is_known], [median[is_known]], linestyle="-", **look)
    ax.fill_between(copies[is_known], early[is_known], late[is_known].clip(max=T),
                    color=look["color"], alpha=0.15, linewidth=0)
    above_the_end = T * 1.15 ** (len(ps) - i)  # the weakest noise on top
    ax.plot(copies[~is_known], np.full(np.sum(~is_known), above_the_end), linestyle="",
            color=look["color"], marker=look["marker"], fillstyle="none", markersize=5)
ax.axhline(T, color="black", linestyle=":", linewidth=0.8)
plots.key(fig, ax, {":": "end of the runs"}, columns=3)
study.figure(fig, "redundancy_first_error", "The first wrongly decoded state. A band holds the "
             "middle half of the runs, and an open symbol means that most runs never failed.")
study.table("redundancy_runs", "Runs that never failed.",
            {"copies": copies, "runs": tries, **never})


# %% [markdown]
# Below the threshold, a failure needs a rare conspiracy within a bundle, and the time shoots up
# with $r$. Above it, the errors grow by themselves, and more copies buy only a few steps.
#
# ## The price
#
# How much noise do the extra nodes buy? For random networks with $K=1$, 2 and 3 inputs, we search
# for the strongest noise at which a run of 50 logical steps is decoded without a mistake.

# %%
def noise_survived(rng: Generator, k: int, r: int) -> float:
    net = rbnlib.random_network(N, k, seed=rng)
    big = multiplexed(net, r, rng) if r else net
    low, high = 1e-5, 0.3
    for _ in range(7):
        middle = np.sqrt(low * high)
        survives = wrong_voters(net, big, middle, 50, rng).max() < 1 / 2
        low, high = (middle, high) if survives else (low, middle)
    return low


bundles = [0, 3, 9, 27, 81, 243]  # 0 stands for the bare network
survived = {k: np.transpose([study.sweep(noise_survived, REALIZATIONS, k=k, r=r) for r in bundles])
            for k in (1, 2, 3)}

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="nodes spent for each logical node",
                          ylabel="noise strength survived")
spent = np.maximum(1, 2 * np.array(bundles))
for (k, rows), phase in zip(survived.items(), ("frozen", "critical", "chaotic"), strict=True):
    look = plots.k_style(k) | {"label": f"K = {k}, {phase}"}
    plots.simulation(ax, spent, rows, linestyle="-", linewidth=0.8, **look)
plots.key(fig, ax)
study.figure(fig, "redundancy_price", f"What redundancy buys in random networks of {N} nodes.")

# %% [markdown]
# A handful of copies buys little, and a hundred a great deal. Then each curve flattens towards a
# threshold of its own, and the frozen network stays ahead: rules that ignore their inputs stop
# errors for free.
#
# ## Three things to remember
#
# 1. No node is more reliable than its own noise. Only a bundle can be.
# 2. Votes must repair errors faster than the rules spread them. That works up to a sharp threshold.
# 3. Below the threshold, even a chaotic network can be made reliable. Above it, no number of copies
#    helps this design.
#
# ## Exercise
#
# XOR passes on every single error. Is it the worst case? Try AND rules that rest at all ones.

# %% [markdown] tags=["solution"]
# *Solution.* It is not. In XOR, two wrong inputs cancel. AND at all ones errs whenever any input is
# wrong, and no rule can do worse than that. So it collapses first.

# %% tags=["solution"]
study.show(f"AND collapses at p = {threshold(lambda e: 1 - (1 - e) ** 2):.5f}.")

# %% [markdown]
# ## Further reading
#
# - J. von Neumann, in Automata Studies (Princeton University Press, 1956): multiplexing.
# - C. Gershenson, S. A. Kauffman and I. Shmulevich, arXiv:nlin/0511018: duplicate nodes, against
#   mutations and not noise.
# - T. P. Peixoto, "Redundancy and error resilience in Boolean networks", arXiv:0909.1740: one of
#   the paper's authors takes up this question.
#
# Next: [whether any of this depends on the clock](11_clock.ipynb).

# %% tags=["setup"]
study.finish()
