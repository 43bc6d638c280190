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
# A random gene network is not as reliable as a cell. Can spare copies of its genes make it so?
# Every node errs with probability $p$ at each step, and so does any node that we add to correct the
# others.
#
# Peixoto and Drossel (2009) leave this question open, so there are no verdicts here. Von Neumann
# answered it for circuits in 1956, and we apply his idea. The text describes the run with the
# default parameters.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes of the network that is to be protected
steps = None  # its steps in one run
realizations = None  # independent networks
p = None  # noise strengths for the time to the first error, one value or a list
checks = True  # this chapter has no checks of the paper to leave out
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.optimize import bisect
from scipy.special import bdtrc

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "10_redundancy", globals(),
    quick=dict(n=30, steps=200, realizations=9, p=[0.005, 0.01, 0.015, 0.025]),
    paper=dict(steps=1000, realizations=25),
    kinds=dict(checks="flag"),
)
SEED, N, T, REALIZATIONS, ps = study.values("seed n steps realizations p")

COPY, OR, XOR = [0, 1], [0, 1, 1, 1], [0, 1, 1, 0]
MAJORITY = [0, 0, 0, 1, 0, 1, 1, 1]


# %% [markdown]
# ## One gene first
#
# A gene copies a signal, and a reader reports the gene. Both are noisy, so the report is wrong if
# just one of them errs: with probability $2p(1-p)$, which is 0.0198 at $p=0.01$. Does a second copy
# of the gene help, if the reader takes the OR of the two? Do three copies and a vote?
#
# We `pin` the signal, which holds it out of the noise's reach. For a network this small,
# `stationary` computes each node's long-run share of ones exactly.

# %%
def error_of_reader(rule: list, signal: int, p: float) -> float:
    copies = round(np.log2(len(rule)))
    genes = list(range(1, copies + 1))  # node 0 is the signal, and the last one the reader
    inputs = [[]] + [[0]] * copies + [genes]
    tables = [[signal]] + [COPY] * copies + [rule]
    net = rbnlib.Network(inputs, tables).pin({"x0": signal})
    reader_q = rbnlib.stationary(net, p).q[-1]
    return abs(reader_q - signal)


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


# %% tags=["plot"]
fig, (ax,) = plots.panels(height=3.1, xlim=(-0.6, 2.6), ylim=(-2.1, 5.7))
ax.set_axis_off()
sketch_rng = np.random.default_rng(SEED)
input_voters = {"A": 2.7 + 0.55 * np.arange(5), "B": -1.3 + 0.55 * np.arange(5)}  # their heights
bundle = 0.8 * np.arange(5) + 0.2
for i, height in enumerate(bundle):
    line = {"color": "black" if i == 2 else "lightgrey", "linewidth": 1, "zorder": int(i == 2)}
    for heights in input_voters.values():
        ax.plot([0, 1], [sketch_rng.choice(heights), height], **line)
    for worker in sketch_rng.choice(bundle, 3, replace=False):
        ax.plot([1, 2], [worker, height], **line)
voter_look = {"s": 110, "color": plots.style(0, "")["color"], "zorder": 3}
for name, heights in input_voters.items():
    ax.scatter(np.zeros(5), heights, **voter_look)
    ax.text(-0.12, heights.mean(), f"voters\nof {name}", ha="right", va="center")
ax.scatter(np.ones(5), bundle, s=110, marker="s", color=plots.style(1, "")["color"], zorder=3)
ax.scatter(np.full(5, 2), bundle, **voter_look)
ax.text(1, 4.1, "workers of C:\napply its rule", ha="center")
ax.text(2, 4.1, "voters of C:\nmajority of three", ha="center")
ax.annotate("to the nodes\nthat read C", (2.1, 1.8), (2.3, 1.8), va="center",
            arrowprops={"arrowstyle": "<-"})
study.figure(fig, "redundancy_bundle", "The bundle of a node C that reads A and B, for r = 5. "
             "Signals run from left to right. The links of one worker and one voter are black.")

# %% [markdown]
# We build such a network, and run it beside the original. The helper `joined` stacks the workers
# and the voters into one `Network`.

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
# First a case to check by hand: one node that inverts itself, with $r=3$ and no noise. Its three
# workers flip at one tick, and its three voters follow at the next.

# %%
blinker = rbnlib.Network(inputs=[[0]], tables=[[1, 0]])
bundled = multiplexed(blinker, 3, np.random.default_rng(SEED))
ticks = rbnlib.trajectory(bundled, 4, state=np.zeros(6))
study.show({"tick": range(5), "workers": ["".join(map(str, row[:3])) for row in ticks],
            "voters": ["".join(map(str, row[3:])) for row in ticks]})

# %% [markdown]
# Now a hard case. With XOR rules every flip of an input flips the output, so damage doubles at each
# step.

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
# Let $e$ be the share of wrong voters in a large bundle. A worker's XOR errs if just one of its two
# inputs is wrong. A vote errs if at least two of its three workers are. Noise acts on both. That
# takes $e$ to its value one logical step later.

# %%
def xor_errs(e: float) -> float:
    return 2 * e * (1 - e)


def next_error(e: float, p: float, rule_errs: Callable) -> float:
    worker_errs = p + (1 - 2 * p) * rule_errs(e)
    vote_errs = 3 * worker_errs**2 * (1 - worker_errs) + worker_errs**3
    return p + (1 - 2 * p) * vote_errs


def error_floor(p: float, rule_errs: Callable) -> float:
    e = 0
    for _ in range(3000):
        e = next_error(e, p, rule_errs)
    return e


study.show(f"At p = 0.001 the share of wrong voters settles at {error_floor(0.001, xor_errs):.6f}.")

# %% [markdown]
# We can get that *floor* by hand. A voter is wrong at least by its own noise, so $e \approx p$. A
# worker errs through either input or by itself, with probability $2e+p \approx 3p$. A vote fails if
# two of three workers err, with probability $3\,(3p)^2$. So
#
# $$e \approx p + 27p^2,$$
#
# which is 0.001027 at $p=0.001$. The voter's own $p$ remains, but the workers' errors add only a
# term of order $p^2$. That is the whole trick, and it works only while they are small. Beyond some
# *threshold* of noise, $e$ runs up to 1/2. We find that place by bisection.

# %%
def threshold(rule_errs: Callable) -> float:
    return bisect(lambda p: error_floor(p, rule_errs) - 1 / 4, 0, 0.1, xtol=1e-7)


critical = threshold(xor_errs)
study.show(f"For XOR rules of two inputs, the collapse comes at p = {critical:.5f}.")


# %% [markdown]
# To see why it ends so suddenly, we draw how much $e$ changes in one step.

# %% tags=["plot"]
fig, (ax,) = plots.panels(height=3.4, xlabel="share of wrong voters, $e$", xlim=(0, 0.14),
                          ylabel="its change in one step", ylim=(-0.017, 0.027))
share = np.linspace(0, 0.14, 1401)
ax.axhline(0, color="grey", linewidth=0.8)
for colour, noise in [(0, 0.01), (1, critical), (3, 0.023)]:
    look = plots.style(colour, f"p = {noise:.3g}")
    change = next_error(share, noise, xor_errs) - share
    plots.theory(ax, share, change, legend=True, **look)
    if colour == 0:
        floor, edge = share[np.flatnonzero(np.diff(change > 0))]
        ax.plot(floor, 0, "o", color=look["color"])
        ax.plot(edge, 0, "o", color=look["color"], markerfacecolor="white")
        ax.annotate("floor", (floor, 0), (floor - 0.002, -0.003), ha="right")
        ax.annotate("edge", (edge, 0), (edge + 0.002, -0.003))
    if colour == 1:
        meeting = share[change.argmin()]
        ax.plot(meeting, 0, "o", color=look["color"], fillstyle="left")
        ax.annotate("they meet", (meeting, 0), (meeting, -0.003), ha="center")
plots.key(fig, ax)
study.figure(fig, "redundancy_map", "Errors grow where a curve lies above zero, and shrink where "
             "it lies below. A third steady value, e = 1/2, lies off to the right.")

# %% [markdown]
# Where a curve crosses zero, $e$ has a *steady value*. Under weak noise there are two in view. The
# floor is stable: from either side, $e$ returns to it. The *edge* is unstable: beyond it, errors
# grow until $e=1/2$, where the voters are no better than coins.
#
# More noise lifts the curve. Floor and edge meet and vanish, in a *saddle-node bifurcation*. Only
# $e=1/2$ is left, so the collapse is abrupt: a transition of first order.
#
# That is for infinite bundles. Let us simulate finite ones.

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
# Below the threshold, a bundle fails only if many of its nodes happen to err at once, so the time
# shoots up with $r$. Above it, errors grow by themselves, and more copies buy only a few steps.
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
# A handful of copies buys little, and a hundred a great deal. The frozen network stays ahead: rules
# that ignore their inputs stop errors for free. Even at $K=2$ and 3, random rules pass on fewer
# errors than XOR, so they can survive noise beyond XOR's threshold.
#
# Do these curves end at a threshold? Our threshold came from errors that go round a loop, and pass
# the same rules again and again. A network needs a *live* loop for that, one that no constant rule
# breaks. At $K=1$ about half of all networks have none.

# %%
def has_live_loop(rng: Generator, n: int) -> bool:
    net = rbnlib.random_network(n, 1, seed=rng)
    return not rbnlib.frozen_core(net).all()  # at K = 1, whatever is not frozen hangs on a loop


study.show(f"Of the networks with K = 1 and {N} nodes, a share of "
           f"{stats.describe(study.sweep(has_live_loop, 400, n=N))} has a live loop.")

# %% [markdown]
# In the others, a value passes only a few noisy stages on its way from a constant. Each leaves a
# majority of the bundle right, at any $p<1/2$, so enough copies can always decode it. The curve for
# $K=1$ mixes networks with and without a threshold.
#
# ## Three things to remember
#
# 1. No node is more reliable than its own noise. Only a bundle can be.
# 2. In a loop, votes must repair errors faster than the rules spread them. That works up to a sharp
#    threshold.
# 3. Below the threshold, even a chaotic network can be made reliable. But that takes dozens of
#    copies of each gene: a proof of principle, and no model of a cell.
#
# ## Exercises
#
# **1.** XOR passes on every single error. Is it the worst case? Try AND rules that rest at all
# ones.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# No. In XOR, two wrong inputs cancel. AND at all ones errs whenever any input is wrong. Give
# `threshold` that chance, $1-(1-e)^2$, and it finds $p=0.01694$.
#
# </details>

# %% [markdown]
# **2. To program.** Adapt `error_of_reader` to a majority of 3, 5 or 7 copies, with the signal on.
# Row number `row` of a table has `row.bit_count()` inputs that are 1. Which error do you approach
# with ever more copies?

# %% tags=["task"]
def error_of_vote(copies: int, p: float) -> float | None:
    return None  # your code here


cases = [(3, 0.1), (5, 0.1), (7, 0.2)]
expected = []
for odd, noise in cases:
    vote_errs = bdtrc(odd // 2, odd, noise)  # the binomial chance that more than half err
    expected.append(noise + (1 - 2 * noise) * vote_errs)
study.answer([error_of_vote(odd, noise) for odd, noise in cases], expected, within=1e-6,
             function="error_of_vote")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The reader's own, $p$.
#
# ```python
# def error_of_vote(copies, p):
#     vote = [int(row.bit_count() > copies / 2) for row in range(2**copies)]
#     inputs = [[]] + [[0]] * copies + [list(range(1, copies + 1))]
#     tables = [[1]] + [COPY] * copies + [vote]
#     net = rbnlib.Network(inputs, tables).pin({"x0": 1})
#     return 1 - rbnlib.stationary(net, p).q[-1]
# ```
#
# </details>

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

