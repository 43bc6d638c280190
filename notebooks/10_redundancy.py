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
import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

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
    """The workers of node 0, of node 1 and so on, and then the voters in the same order."""
    node = np.repeat(np.arange(net.n), r)
    k = net.inputs.shape[1]
    first_voter = net.n * r
    worker_inputs = first_voter + net.inputs[node] * r + rng.integers(r, size=(len(node), k))
    own_three = rbnlib.random_network(r, 3, seed=rng).inputs  # three different ones for each voter
    voter_inputs = node[:, None] * r + np.tile(own_three, (net.n, 1))
    # Idle inputs bring the workers to three as well, since even networks are built faster.
    padded_inputs = np.pad(worker_inputs, [(0, 0), (0, 3 - k)])
    padded_tables = np.repeat(net.tables[node], 2 ** (3 - k), axis=1)
    return rbnlib.Network(np.vstack([padded_inputs, voter_inputs]),
                          np.vstack([padded_tables, np.tile(MAJORITY, (len(node), 1))]))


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
# We try it on the hardest case. With XOR rules every flip of an input flips the output, so damage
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
# Count a right value as $+1$ and a wrong one as $-1$, and let $m$ be the mean over a large bundle
# of voters. XOR multiplies its inputs, and noise multiplies by $a=1-2p$, so the workers have the
# mean $x = a m^2$. Three of them give a majority with the mean $(3x-x^3)/2$. So one logical step is
#
# $$m' = a\,\frac{3x-x^3}{2}, \qquad x = a\,m^2.$$
#
# From $m=1$ this falls to its largest fixed point. The share of wrong voters, $(1-m)/2$, then stays
# at a *floor* of about $p+27p^2$. As $p$ grows, that fixed point meets an unstable one, and both
# vanish. Only $m=0$ is left, so the collapse is abrupt.

# %%
def error_floor(p: Array, k: int = 2) -> Array:
    a = 1 - 2 * p
    m = np.ones_like(p)
    for _ in range(3000):
        x = a * m**k
        m = a * (3 * x - x**3) / 2
    return (1 - m) / 2


def threshold(k: int) -> float:
    x = np.linspace(0.001, 1, 1000)
    majority = (3 * x - x**3) / 2
    a = (x / majority**k) ** (1 / (k + 1))  # at which this x is a fixed point
    return (1 - a.min()) / 2


critical = threshold(2)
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
    plots.theory(ax, curve[branch], error_floor(curve[branch]), "r = ∞", legend=True)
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
quartiles = [np.quantile(rows, [0.25, 0.5, 0.75], axis=0, method="lower") for rows in times]
early, median, late = np.stack(quartiles, axis=-1)
never = np.stack([np.isinf(rows).sum(axis=0) for rows in times], axis=-1)

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="copies $r$",
                          ylabel="median step of the first error", xticks=copies,
                          xticklabels=copies)
for i, noise in enumerate(ps):
    look = plots.style(i, f"p = {noise:g}")
    is_known = np.isfinite(median[i])
    plots.simulation(ax, copies[is_known], [median[i, is_known]], linestyle="-", **look)
    ax.fill_between(copies[is_known], early[i, is_known], late[i, is_known].clip(max=T),
                    color=look["color"], alpha=0.15, linewidth=0)
    ax.plot(copies[~is_known], np.full(np.sum(~is_known), T * 1.15 ** (i + 1)), linestyle="",
            color=look["color"], marker=look["marker"], fillstyle="none", markersize=5)
ax.axhline(T, color="black", linestyle=":", linewidth=0.8)
plots.key(fig, ax, {":": "end of the runs"}, columns=3)
study.figure(fig, "redundancy_first_error", "The first wrongly decoded state. A band holds the "
             "middle half of the runs, and an open symbol means that most runs never failed.")
study.table("redundancy_runs", "Runs that never failed.",
            {"copies": copies, "runs": tries} | {f"p={p:g}": never[i] for i, p in enumerate(ps)})


# %% [markdown]
# Below the threshold, a failure needs a rare conspiracy within a bundle, and the time shoots up
# with $r$. Above it, the errors grow by themselves, and more copies buy almost nothing.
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
# How does the threshold change for the parity of $K$ inputs? Why is parity the worst case?

# %% [markdown] tags=["solution"]
# *Solution.* The workers' mean becomes $x = a m^K$. Parity passes on the error of every single
# input, while any other rule absorbs some.

# %% tags=["solution"]
study.show({"K": [1, 2, 3, 4], "threshold": [round(threshold(k), 4) for k in (1, 2, 3, 4)]})

# %% [markdown]
# ## Further reading
#
# - J. von Neumann, in Automata Studies (Princeton University Press, 1956): multiplexing.
# - C. Gershenson, S. A. Kauffman and I. Shmulevich, arXiv:nlin/0511018: duplicate nodes, against
#   mutations and not noise.
# - T. P. Peixoto, "Redundancy and error resilience in Boolean networks", arXiv:0909.1740: one of
#   the paper's authors takes up this question.
#
# This is the last notebook. Back to [the model](01_model.ipynb).

# %% tags=["setup"]
study.finish()
