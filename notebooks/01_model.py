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
# # 1. A network that makes mistakes
#
# Genes switch each other on and off, and sometimes a switch fails. Does one failure fade away, or
# does it spread until the network has forgotten what it was doing?
#
# Peixoto and Drossel ask this of random networks in "Noise in random Boolean networks",
# Phys. Rev. E 79, 036108 (2009). These notebooks redo their work and test their statements.
# Numbers of sections, equations and figures are those of the preprint, arXiv:0808.3087.
#
# This first notebook builds the model of Sec. II. Like the others, it starts with its parameters.
# The text describes the run with the defaults.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes in the largest network
steps = None  # length of the space-time pictures
realizations = None  # independent networks
k = None  # inputs per node in the pictures, one value or a list
p = None  # noise strengths in the pictures, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %%
import numpy as np
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "01_model", globals(),
    quick=dict(n=20_000, steps=60, realizations=150, k=[1, 2, 3], p=[0.01]),
    paper=dict(n=100_000, realizations=400),
)
seed, n, steps, realizations, ks, ps = study.values("seed n steps realizations k p")

# %% [markdown]
# ## A tiny network
#
# A Boolean network has $N$ nodes. Node $i$ has a state $\sigma_i$, which is 0 or 1, and a rule
# $f_i$ that reads a few nodes, its *inputs*. At each tick of a clock, all nodes apply their rules
# at once (Eq. 1).
#
# A rule is a *truth table*: the outputs for the input values 00, 01, 10 and 11, in that order.

# %%
tiny = rbnlib.Network(
    names=["A", "B", "C", "D", "E"],
    inputs=[[], [0, 2], [3], [1, 2], [2, 3]],
    # A is constant; B = A and C; C = not D; D = B or C; E = C xor D.
    tables=[[0], [0, 0, 0, 1], [1, 0], [0, 1, 1, 1], [0, 1, 1, 0]],
)
for name, inputs, table in zip(tiny.names, tiny.inputs, tiny.tables, strict=True):
    print(f"{name} reads {' and '.join(tiny.names[i] for i in inputs) or 'nothing':<8}", table)

# %%
fig, (left, right) = plots.panels(["Wiring", "States: black is 1"], height=3)
plots.wiring(left, tiny)
plots.picture(right, rbnlib.trajectory(tiny, steps=13, state=[1, 1, 1, 1, 1]).T, "states")
right.set(xlabel="time $t$", ylabel="node", yticks=range(5), yticklabels=tiny.names)
study.figure(fig, "tiny_network", "A network of five nodes, and its run from the state 11111.")

# %% [markdown]
# Under each figure stand a few of its numbers. They let the tests notice a change; you can skip
# them.
#
# There are only $2^N$ states, so sooner or later one comes back, and the run repeats itself from
# there. That cycle is an *attractor*, and its length is the *period*. An attractor of period 1 is
# a *fixed point*.
#
# The nodes play three parts.
#
# - A is constant, and that silences B. Nodes that constant rules freeze, directly or through other
#   nodes, form the *frozen core*.
# - C and D drive each other. Changing nodes that lie on a feedback loop, or feed one, are
#   *relevant*: they set the period.
# - E changes too, but only follows.

# %%
attractor, names = rbnlib.find_attractor(tiny, state=[1, 1, 1, 1, 1]), np.array(tiny.names)
print("period:     ", attractor.period)
print("frozen core:", *names[rbnlib.frozen_core(tiny)])
print("relevant:   ", *names[attractor.relevant])

# %% [markdown]
# ## Random networks, and noise
#
# In a *random* Boolean network, each node reads $K$ nodes picked at random, and each entry of its
# table is the toss of a coin. So all $2^{2^K}$ rules are equally likely, the two constant ones too.
#
# *Noise* flips each output with probability $p$, anew for every node and every step (Eq. 2):
#
# $$\sigma_i(t+1) = \begin{cases} f_i(\sigma(t)) & \text{with probability } 1-p, \\
# 1 - f_i(\sigma(t)) & \text{with probability } p. \end{cases}$$
#
# Each column below shows one network from one start: without noise on top, and with it underneath.

# %%
cases = [(k, p) for p in sorted({0, *ps}) for k in ks]
titles = [f"K = {k}, p = {p:g}" for k, p in cases]
fig, axes = plots.panels(titles, columns=len(ks), height=2.8, xlabel="time $t$", ylabel="node")
for ax, (k, p) in zip(axes, cases, strict=True):
    rng = np.random.default_rng([seed, k])
    net = rbnlib.random_network(80, k, seed=rng)
    plots.picture(ax, rbnlib.trajectory(net, steps, p, seed=rng).T, "states")
study.figure(fig, "space_time", "Runs of 80 nodes without and with noise. Black is 1.")

# %% [markdown]
# At $K=1$ the rows soon settle, and noise only adds specks. At $K=3$ most nodes keep changing, and
# noise rewrites the pattern. $K=2$ lies in between.
#
# ## Why two inputs are special
#
# Flip one node. On average $K$ nodes read it. Each of them now looks up another entry of its table,
# which differs from the old one half of the time. So one flip becomes $\lambda = K/2$ flips.
#
# Damage shrinks for $\lambda<1$, the *frozen* phase, and grows for $\lambda>1$, the *chaotic*
# phase. $K=2$ is *critical*.
#
# To check this we write an *experiment*: a function that builds one network from the random
# generator `rng` and measures it. `study.sweep` repeats it, and returns one row for each network.


# %%
def one_flip(rng: Generator, n: int, k: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    start = rng.integers(2, size=n)
    following = rbnlib.trajectory(net, 1, state=start)[1]
    flipped = [start ^ (np.arange(n) == node) for node in rng.integers(n, size=5)]
    damage = [np.sum(rbnlib.trajectory(net, 1, state=other)[1] != following) for other in flipped]
    readers = np.bincount(net.inputs.ravel(), minlength=n)
    return {"damage": np.mean(damage), "readers": readers.var(),
            "core": rbnlib.frozen_core(net).mean()}


flips = {k: study.sweep(one_flip, 2 * realizations, n=1000, k=k) for k in (1, 2, 3, 4)}

# %% [markdown]
# `study.claim` turns such rows into a verdict. We name the range in which the true value must lie
# if the paper is right. The verdict is *reproduced* if the 99% confidence interval of the mean lies
# inside that range, *differs* if it lies outside, and *inconclusive* if the run cannot tell.
#
# If a claim has several cases, their intervals are widened until all hold together with 99%, and
# the least favourable is printed. An `allowance` widens them further, by a rough estimate of what
# a finite network or a finite run may distort. That makes both clear verdicts harder to reach.
#
# The default run is small, so expect some open verdicts. `scale = "paper"` decides nearly all.

# %%
study.claim(
    "One flip becomes K/2 flips", "Sec. III B", "λ = K/2", "flips after one step, over K/2",
    {f"K = {k}": run["damage"] / (k / 2) for k, run in flips.items()}, near=(1, 0.25),
    why="a margin that tells K = 2 from K = 1 and 3",
)
study.claim(
    "The number of readers is Poisson distributed", "Sec. II", "variance K", "variance over K",
    {f"K = {k}": run["readers"] / k for k, run in flips.items()}, near=(1, 0.05),
    allowance=4 / 1000, why="at finite N it is binomial, with variance K(1 - K/N)",
)

# %% [markdown]
# ## How much freezes?
#
# Let $c$ be the share of nodes in the frozen core. Suppose that $j$ of a node's $K$ inputs are
# outside the core. Then $2^j$ entries of its table remain in use, and the node freezes if they are
# all equal, which has probability $2^{1-2^j}$. In an infinite network, therefore,
#
# $$c = \sum_{j=0}^{K} \binom{K}{j} c^{K-j} (1-c)^j \, 2^{1-2^j}.$$
#
# The core grows from nothing, so we want the smallest root.

# %%
for k, run in flips.items():
    mean, error = stats.mean_and_error(run["core"])
    exact = theory.frozen_core_size(k)
    print(f"K = {k}: {mean:.6f} ± {error:.6f} at N = 1000, and {exact:.6f} at N = ∞")
study.claim(
    "The frozen core shrinks as K grows", "Sec. II", "an ever smaller share",
    "loss from K to K + 1",
    {f"K = {k}": flips[k]["core"] - flips[k + 1]["core"] for k in (2, 3)}, above=0,
)

# %% [markdown]
# At $K=2$ an infinite network freezes completely, but one of 1000 nodes is far from that. The paper
# quotes a remainder of order $N^{2/3}$ nodes. Let us count them.


# %%
def outside_the_core(rng: Generator, sizes: list, k: int) -> list:
    return [np.sum(~rbnlib.frozen_core(rbnlib.random_network(n, k, seed=rng))) for n in sizes]


sizes = [max(10, n // divisor) for divisor in (100, 30, 10, 3, 1)]
outside = {k: study.sweep(outside_the_core, realizations, sizes=sizes, k=k) for k in (1, 2)}

fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="nodes $N$",
                          ylabel="nodes outside the frozen core")
for k in outside:
    plots.simulation(ax, sizes, outside[k], **plots.k_style(k))
guide = outside[2][:, 2].mean() * (np.divide(sizes, sizes[2])) ** (2 / 3)
plots.theory(ax, sizes, guide, "slope 2/3", legend=True)
ax.legend()
study.figure(fig, "frozen_core", "The nodes that the constant rules do not freeze.")

# %% [markdown]
# A slope comes from all networks together. `stats.jackknife` finds its error by leaving out a few
# of them at a time.

# %%
study.claim(
    "At K = 2, about N^(2/3) nodes lie outside the core", "Sec. II", "exponent 2/3", "exponent",
    stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0)), outside[2]),
    near=(2 / 3, 1 / 12), allowance=sizes[2] ** (-1 / 3) / 3,
    why="half-way to the exponent 1/2; corrections to scaling are of order N^(-1/3)",
)
study.claim(
    "At K = 1, all but a few nodes freeze", "Sec. II", "a small number", "nodes outside the core",
    outside[1][:, -1], below=10, why="in the largest network",
)
study.finish()

# %% [markdown]
# At $K=1$ only a couple of nodes escape the core, however large the network. At $K=2$ their number
# grows, but their *share* falls as $N^{-1/3}$. That fall is slow, and it will show whenever we
# compare a finite $K=2$ network with a theory for infinite ones.
#
# ## Things to try
#
# - Make A the constant 1 in the tiny network. Predict the core and the period, then run it.
# - Set `p = [0.001, 0.5]`. Can you still tell the three phases apart at $p=1/2$?
# - Set `k = [2]` and change the seed a few times. Critical networks differ widely.
#
# Next: [how far noise carries a network from its course](02_hamming.ipynb).
