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
# Kauffman proposed in 1969 to study such questions on networks that are wired at random. Peixoto
# and Drossel added lasting noise to them, in "Noise in random Boolean networks", Phys. Rev. E 79,
# 036108 (2009). These notebooks teach their results and test them. Numbers of sections, equations
# and figures are those of the preprint, [arXiv:0808.3087](https://arxiv.org/abs/0808.3087).
#
# Each notebook starts with two cells of settings. The first holds the parameters, such as `n`. The
# second checks them, and hands them on under other names, such as `N`. So change a value in the
# first, and run both again. The text describes the run with the defaults.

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

# %% tags=["setup"]
import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "01_model", globals(),
    quick=dict(n=20_000, steps=60, realizations=150, k=[1, 2, 3], p=[0.01]),
    paper=dict(n=100_000, realizations=400),
)
SEED, N, T, REALIZATIONS, ks, ps = study.values("seed n steps realizations k p")

# %% [markdown]
# ## A tiny network
#
# A Boolean network has $N$ nodes. Node $i$ has a state $\sigma_i$, which is 0 or 1, and a rule
# $f_i$ that reads a few nodes, its *inputs*. At each tick of a clock, all nodes apply their rules
# at once (Eq. 1). [Notebook 11](11_clock.ipynb) asks whether that clock matters.
#
# A rule is a *truth table*. With two inputs, it lists the outputs for 00, 01, 10 and 11.

# %%
tiny = rbnlib.Network(
    names=["A", "B", "C", "D", "E"],
    inputs=[[], [0, 2], [3], [1, 2], [2, 3]],
    tables=[
        [0],           # A is constant
        [0, 0, 0, 1],  # B = A and C
        [1, 0],        # C = not D
        [0, 1, 1, 1],  # D = B or C
        [0, 1, 1, 0],  # E = C xor D
    ],
)
tiny_run = rbnlib.trajectory(tiny, steps=13, state=[1, 1, 1, 1, 1])

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Wiring", "States: black is 1"], height=3)
plots.wiring(left, tiny)
plots.picture(right, tiny_run.T, "states")
right.set(xlabel="time $t$", ylabel="node", yticks=range(5), yticklabels=tiny.names)
study.figure(fig, "tiny_network", "A network of five nodes, and its run from the state 11111.")


# %% [markdown]
# There are only $2^N$ states, so sooner or later one comes back, and the run repeats itself. That
# cycle is an *attractor*, and its length is the *period*, here 4. An attractor of period 1 is a
# *fixed point*. The nodes play three parts.
#
# - A is constant, and that silences B. Nodes that constant rules freeze, directly or through other
#   nodes, form the *frozen core*.
# - C and D drive each other. Nodes that keep changing and lie on a feedback loop, or feed one, are
#   *relevant*: they set the period.
# - E changes too, but only follows.
#
# ## Random networks, and noise
#
# In a *random* Boolean network, each node reads $K$ nodes picked at random, and each entry of its
# table is the toss of a coin. So all $2^{2^K}$ rules are equally likely, the two constant ones too.
#
# *Noise* flips each output with probability $p$, anew for every node and every step (Eq. 2). That
# is the whole model, and it takes five lines.

# %%
def noisy_step(net: rbnlib.Network, state: Array, p: float, rng: Generator) -> Array:
    place_values = 2 ** np.arange(net.inputs.shape[1])[::-1]
    row = state[net.inputs] @ place_values  # the inputs, read as a binary number
    output = net.tables[np.arange(net.n), row]
    flipped = rng.random(net.n) < p
    return output ^ flipped


# %% [markdown]
# The library does the same, only faster. Without noise the two must agree in every node, and with
# noise both must depart from that in a share $p$ of the nodes.

# %%
rng = np.random.default_rng(SEED)
example = rbnlib.random_network(50_000, 2, seed=rng)
start = rng.integers(2, size=example.n)
correct = noisy_step(example, start, 0, rng)

ours, library = [], []
for noise in (0, 0.1):
    ours.append(np.mean(noisy_step(example, start, noise, rng) != correct))
    following = rbnlib.trajectory(example, 1, noise, state=start, seed=rng)[1]
    library.append(np.mean(following != correct))
study.show({"p": [0, 0.1], "share flipped, our step": ours, "in the library": library})


# %% [markdown]
# ## Damage
#
# Start two copies of a network in the same state, and give noise to one. The nodes in which they
# differ are the *damage*.

# %%
def run_and_damage(k: int, p: float, nodes: int = 80) -> tuple[Array, Array]:
    rng = np.random.default_rng([SEED, k])
    net = rbnlib.random_network(nodes, k, seed=rng)
    noisy = rbnlib.trajectory(net, T, p, seed=rng)
    clean = rbnlib.trajectory(net, T, state=noisy[0])
    return clean, clean != noisy


# %% tags=["plot"]
pictures = {f"K = {K}, without noise": run_and_damage(K, 0)[0] for K in ks}
pictures |= {f"K = {K}, damage at p = {p:g}": run_and_damage(K, p)[1] for p in ps for K in ks}
fig, axes = plots.panels([*pictures], columns=len(ks), height=2.8, xlabel="time $t$", ylabel="node")
for ax, (title, states) in zip(axes, pictures.items(), strict=True):
    label, colours = ("damage", "Reds") if "damage" in title else ("states", "Greys")
    plots.picture(ax, states.T, label, cmap=colours)
study.figure(fig, "space_time", "Top: runs of 80 nodes, where black is 1. Below: the nodes in "
             "which a noisy copy differs from that run, in red.")


# %% [markdown]
# At $K=1$ the damage is a few specks that heal. At $K=3$ it takes over the network. $K=2$ lies in
# between. Try other values with the sliders.

# %% tags=["plot"]
def draw_damage(K: int = 2, p: float = 0.003) -> Figure:
    damage = run_and_damage(K, p, nodes=300)[1]
    fig, (left, right) = plots.panels([f"K = {K}, p = {p:g}", "Its size"], height=2.8,
                                      xlabel="time $t$")
    plots.picture(left, damage.T, "damage", cmap="Reds")
    plots.theory(right, np.arange(T + 1), damage.mean(axis=1), "damage", color="darkred")
    left.set(ylabel="node")
    right.set(ylabel="share of damaged nodes", ylim=(0, 0.6))
    return fig


study.explorer(draw_damage, "Damage in one network of 300 nodes.",
               K=[1, 2, 3], p=[0.0003, 0.003, 0.03, 0.5])


# %% [markdown]
# ## Why two inputs are special
#
# Flip one node. On average $K$ nodes read it. Each of them now looks up another entry of its table,
# which differs from the old one half of the time. So one flip becomes $\lambda = K/2$ flips, as
# Derrida and Pomeau argued in 1986.
#
# Damage shrinks for $\lambda<1$, the *frozen* phase, and grows for $\lambda>1$, the *chaotic*
# phase. $K=2$ is *critical*.
#
# To see this we write an *experiment*: a function that builds one network from the random generator
# `rng` and measures it. `study.sweep` repeats it, and returns one row for each network. The scatter
# of those rows gives the error bars. For a ratio or a fit, `stats.jackknife` finds the error by
# leaving out one network at a time.

# %%
def single_flips(rng: Generator, n: int, k: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    clean = rbnlib.trajectory(net, 32, seed=rng)
    sizes = []
    for node in rng.integers(n, size=8):
        start = clean[0].copy()
        start[node] ^= 1
        damaged = rbnlib.trajectory(net, 32, state=start, seed=rng)
        sizes.append(np.count_nonzero(damaged != clean, axis=1))
    return {"size": np.mean(sizes, axis=0), "alive": np.mean(np.array(sizes) > 0, axis=0)}


flips = {K: study.sweep(single_flips, REALIZATIONS, n=max(10, N // 10), k=K) for K in (1, 2, 3)}


# %% tags=["plot"]
def surviving(size: Array, alive: Array) -> Array:
    return size.sum(axis=0) / alive.sum(axis=0)


times = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32])
late = times[times >= 4]
fig, (left, right) = plots.panels(["All flips", "Only damage that is still alive"],
                                  yscale="log", xlabel="time $t$", ylabel="damaged nodes")
right.set(xscale="log", xticks=2 ** np.arange(6), xticklabels=2 ** np.arange(6))
survivors = {K: stats.jackknife(surviving, run["size"], run["alive"]) for K, run in flips.items()}
for K, run in flips.items():
    plots.simulation(left, times, run["size"][:, times], **plots.k_style(K))
    plots.theory(left, times, (K / 2) ** times, **plots.k_style(K))
    plots.simulation(right, times, survivors[K][:, times], **plots.k_style(K))
left.set(ylim=(3e-5, N / 5))
plots.theory(right, late, late, "slope 1", linestyle="--")
plots.key(fig, left, {"-": r"$\lambda^t$", "--": "proportional to $t$"})
study.figure(fig, "one_flip_in_time", "The damage from one flip, without further noise, in "
             f"{REALIZATIONS} networks of {max(10, N // 10)} nodes. A point in (b) needs survivors "
             "in two of them.")


# %% [markdown]
# The mean damage follows $\lambda^t$, until a chaotic network has no more room for it. At $K=2$ the
# mean stays near one node, but that hides a lottery. Most damage dies, and the rest grows about in
# proportion to $t$: as a power, not exponentially. At $K=1$, a rare flip lands on a loop and stays.
#
# ## How much freezes?
#
# Let $c$ be the share of nodes in the frozen core. Suppose that $j$ of a node's $K$ inputs are
# outside the core. Then $2^j$ entries of its table remain in use, and the node freezes if they are
# all equal, which has probability $2^{1-2^j}$. In an infinite network, therefore,
#
# $$c = \sum_{j=0}^{K} \binom{K}{j} c^{K-j} (1-c)^j \, 2^{1-2^j}.$$
#
# The core grows from nothing, so we want the smallest root. It is 1 for $K \le 2$, but only 0.012
# for $K=3$. How many nodes does a finite network leave out?

# %%
def outside_the_core(rng: Generator, sizes: list, k: int) -> list:
    nets = [rbnlib.random_network(size, k, seed=rng) for size in sizes]
    return [np.sum(~rbnlib.frozen_core(net)) for net in nets]


sizes = [max(10, N // divisor) for divisor in (100, 30, 10, 3, 1)]
outside = {K: study.sweep(outside_the_core, REALIZATIONS, sizes=sizes, k=K) for K in (1, 2)}

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="nodes $N$",
                          ylabel="nodes outside the frozen core")
for K in outside:
    plots.simulation(ax, sizes, outside[K], **plots.k_style(K))
guide = outside[2][:, 2].mean() * np.divide(sizes, sizes[2]) ** (2 / 3)
plots.theory(ax, sizes, guide, "slope 2/3", legend=True)
plots.key(fig, ax)
study.figure(fig, "frozen_core", "The nodes that the constant rules do not freeze.")

# %% [markdown]
# At $K=1$ only a couple of nodes escape the core, however large the network. At $K=2$ their number
# grows as $N^{2/3}$, so their *share* falls as $N^{-1/3}$. That fall is slow, and it will show
# whenever we compare a finite $K=2$ network with a theory for infinite ones.
#
# ## Three things to remember
#
# 1. Noise flips each output with probability $p$, afresh at every step.
# 2. One flip becomes $\lambda = K/2$ flips. That separates frozen from chaotic networks.
# 3. A critical network freezes completely only as $N \to \infty$, and slowly.
#
# ## Exercises
#
# **1.** Make A the constant 1 in the tiny network. Predict the frozen core and the period.

# %% [markdown] tags=["solution"]
# *Solution.* B now copies C, so the core is A alone. D = B or C stays on for a step longer than
# before, which stretches the cycle to five steps.

# %% tags=["solution"]
changed = rbnlib.Network(tiny.inputs, [[1], *tiny.tables[1:]], tiny.names)
core = np.compress(rbnlib.frozen_core(changed), changed.names)
period = rbnlib.find_attractor(changed, state=[1, 1, 1, 1, 1]).period
study.show(f"The core is {', '.join(core)}, and the period is {period}.")

# %% [markdown]
# **2.** Can the damage tell the three phases apart at $p=1/2$?

# %% [markdown] tags=["solution"]
# *Solution.* No. Each output is then a fair coin whatever the rule says, so half of the nodes
# differ.

# %% tags=["solution"]
shares = [run_and_damage(K, 0.5, nodes=1000)[1][1:].mean() for K in (1, 2, 3)]
study.show({"K": [1, 2, 3], "share of damaged nodes": np.round(shares, 2)})


# %% [markdown]
# ## Further reading
#
# - S. A. Kauffman, J. Theor. Biol. 22, 437 (1969): random Boolean networks as models of genes.
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): why $K=2$ is critical.
# - B. Drossel, in Reviews of Nonlinear Dynamics and Complexity, vol. 1 (Wiley, 2008): a review.
#
# Next: [how far noise carries a network from its course](02_hamming.ipynb).
#
# ## Checks of the paper
#
# You can skip this part, here and in the other notebooks. It tests the paper's statements one by
# one, and each line opens to show the evidence.
#
# We name the range in which a quantity must lie if the paper is right, and measure its 99%
# confidence interval on independent networks. A statement is *reproduced* if the interval lies
# inside that range in every case. It *differs* if one lies outside, even after widening for the
# number of cases. Otherwise it is *inconclusive*, and `scale = "paper"` may decide it.
#
# An `allowance` widens the intervals by a rough estimate of what a finite network or run may
# distort. The ranges are our reading of the paper's words. Where a verdict would depend on how we
# fit or weigh the data, we give none.

# %% tags=["check"]
def wiring_and_core(rng: Generator, n: int, k: int) -> list:
    net = rbnlib.random_network(n, k, seed=rng)
    readers = np.bincount(net.inputs.ravel(), minlength=n)
    return [readers.var() / k, rbnlib.frozen_core(net).mean()]


counted = {K: study.sweep(wiring_and_core, 50, n=2000, k=K) for K in (2, 3, 4)}
study.claim(
    "One flip becomes K/2 flips", where="Sec. III B", stated="λ = K/2", kind="background",
    quantity="flips after one step, over K/2",
    samples={f"K = {K}": run["size"][:, 1] / (K / 2) for K, run in flips.items()},
    near=(1, 0.25), why="a margin that tells K = 2 from K = 1 and 3",
)
study.claim(
    "At K = 2, damage grows in proportion to time", where="Sec. I", stated="algebraic growth",
    kind="background", quantity="exponent of the surviving damage, from t = 4 to 32",
    samples=stats.jackknife(
        lambda size, alive: stats.slope(late, surviving(size, alive)[late]),
        flips[2]["size"], flips[2]["alive"]),
    near=(1, 0.5), why="a critical branching process gives 1, and no growth 0",
)
study.claim(
    "The number of readers is Poisson distributed", where="Sec. II", stated="variance K",
    kind="background", quantity="variance over K",
    samples={f"K = {K}": rows[:, 0] for K, rows in counted.items()},
    near=(1, 0.05), allowance=4 / 2000, why="at finite N it is binomial",
)
study.claim(
    "The frozen core shrinks as K grows", where="Sec. II", stated="an ever smaller share",
    kind="background", quantity="loss from K to K + 1",
    samples={f"K = {K}": counted[K][:, 1] - counted[K + 1][:, 1] for K in (2, 3)}, above=0,
)
study.claim(
    "At K = 2, about N^(2/3) nodes lie outside the core", where="Sec. II", stated="exponent 2/3",
    kind="background", quantity="exponent",
    samples=stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0)), outside[2]),
    near=(2 / 3, 1 / 12), allowance=sizes[2] ** (-1 / 3) / 3,
    why="half-way to the exponent 1/2; corrections to scaling are of order N^(-1/3)",
)
study.claim(
    "At K = 1, all but a few nodes freeze", where="Sec. II", stated="a small number",
    kind="background", quantity="nodes outside the core of the largest network",
    samples=outside[1][:, -1], below=10,
)
study.finish()
