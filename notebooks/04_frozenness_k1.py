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
# # 4. How frozen is a noisy node? One input
#
# A cell type is a pattern of genes that are on or off. But noise flips each node's output with
# probability $p$ at each step, so no gene stays put for ever. Is there still a pattern, if we
# average over time?
#
# We start with networks of $N$ nodes that have $K=1$ input each, where everything can be worked out
# by hand. This notebook follows Secs. IV A and IV B of Peixoto and Drossel (2009), and draws their
# Fig. 5. Its noise strengths other than 0.01 are our choice. The text describes the run with the
# default parameters.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes
steps = None  # steps that are averaged, T in the text
burn_in = None  # steps before that
realizations = None  # independent networks
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from itertools import pairwise

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "04_frozenness_k1", globals(),
    quick=dict(n=5000, steps=10_000, burn_in=500, realizations=24, p=[0.01, 0.05, 0.1, 0.3]),
    paper=dict(n=100_000, realizations=100),
    kinds=dict(checks="flag"),
)
SEED, N, T, BURN_IN, REALIZATIONS, ps = study.values("seed n steps burn_in realizations p")
(CHECKS,) = study.values("checks")
noises = sorted({*ps, 0.01, 0.1})  # more noise strengths in one run cost next to nothing


# %% [markdown]
# ## Frozenness
#
# Let $q$ be the share of time that a node's state $\sigma$ is 1, in a long run of $T$ steps:
#
# $$q = \lim_{T\to\infty} \frac{1}{T} \sum_{t=1}^{T} \sigma(t). \tag{8}$$
#
# Its *lean* $m=2q-1$ runs from $-1$, always off, to $+1$, always on. We care how strongly it leans,
# and not which way. So its *frozenness* is
#
# $$\Omega = m^2 = (2q-1)^2. \tag{9}$$
#
# A node that reads 1101111011 has $q=0.8$, $m=0.6$ and $\Omega=0.36$. One that never changes has
# $\Omega=1$, and a fair coin has 0.
#
# The mean over all nodes, $\langle\Omega\rangle$, is our second *order parameter*: 1 for a network
# at rest, and 0 for pure chance. Unlike the Hamming distance of [notebook 2](02_hamming.ipynb), it
# needs no noiseless copy.
#
# Why the square? In a magnet all spins lean the same way, and the mean of $m$ shows the order. With
# random rules, as many nodes freeze at 0 as at 1, so that mean is zero even when nothing moves.
# Spin glasses freeze in such random patterns too. There, the mean of $m^2$ is known as the
# *Edwards–Anderson order parameter*.
#
# ## A chain
#
# With one input there are four rules: two constants, copy and invert. Follow a node's input
# backwards, and you almost always come to a constant. Call the number of links to it the node's
# *depth*, $d$.
#
# Noise turns $q$ into $q(1-p)+(1-q)p$. Put in $q=(1+m)/2$, and you find that it multiplies $m$ by
#
# $$a = 1-2p.$$
#
# A constant rule has $|m|=1$ before the noise, so after it
#
# $$\Omega_0 = a^2. \tag{10}$$
#
# Copying keeps $m$, and inverting only changes its sign. But each node on the way adds its own
# noise, and so another factor $a$:
#
# $$\Omega_d = m_d^2 = a^{2(d+1)}. \tag{13}$$
#
# At $p=0.1$ we have $a=0.8$, so we expect 0.64, 0.41, 0.26 and 0.17.

# %%
constant, copy, invert = [1], [0, 1], [1, 0]
chain = rbnlib.Network(inputs=[[], [0], [1], [2]], tables=[constant, copy, invert, copy])
along = rbnlib.measure(chain, p=0.1, steps=100_000, seed=SEED)

depth = np.arange(4)
study.show({"depth": depth, "q": along.q, "Ω": along.frozenness,
            "predicted Ω": 0.8 ** (2 * depth + 2)})


# %% [markdown]
# Half of all rules are constant. To have depth $d$, a node needs $d$ rules that are not, and then
# one that is. So the share of such nodes is
#
# $$w_d = \left(\frac{1}{2}\right)^{d+1}. \tag{14}$$
#
# The mean frozenness is then a geometric series, with the ratio $a^2/2$:
#
# $$\langle\Omega\rangle = \sum_{d=0}^{\infty} w_d\,\Omega_d = \frac{a^2}{2-a^2}. \tag{15}$$

# %%
rng = np.random.default_rng(SEED)
flicker = rbnlib.trajectory(chain, 60, p=0.1, state=[1, 1, 0, 0], seed=rng)

example = rbnlib.random_network(4000, 1, seed=rng)
example_omega = rbnlib.measure(example, p=0.1, steps=10_000, seed=rng).frozenness
even_edges = np.linspace(0, 0.75, 76)
histogram = stats.shares(example_omega, even_edges)  # the share of the nodes in each bin

# %% tags=["plot"]
fig, (left, right) = plots.panels(["The chain: black is 1", "A network of 4000 nodes"], height=3)
plots.picture(left, flicker.T, "states")
left.set(xlabel="time $t$", ylabel="depth $d$", yticks=range(4))
left.hlines([0.5, 1.5, 2.5], -0.5, 60.5, color="grey")
middles = (even_edges[1:] + even_edges[:-1]) / 2
look = plots.k_style(1) | {"label": "measured", "marker": "", "linestyle": "-"}
plots.simulation(right, middles, [histogram], drawstyle="steps-mid", **look)
right.fill_between(middles, histogram, step="mid", color=look["color"], alpha=0.4)
for d in range(4):
    place, top = 0.64 ** (d + 1), 0.24 - 0.055 * d
    plots.theory(right, [place, place], [0, top], "Eq. 13", linestyle=":")
    right.annotate(f"d = {d}\nshare 1/{2 ** (d + 1)}", (place, top + 0.005), ha="center", size=8)
right.set(xlabel="frozenness Ω", ylabel="share of the nodes in a bin", ylim=(0, 0.29))
study.figure(fig, "flicker_k1", "One input, at p = 0.1. A flip travels down the chain, one link in "
             "each step, so deeper nodes flicker more. In a network, each depth makes one peak. "
             "Its place (dotted) and its share are those of Eqs. 13 and 14.")

# %% [markdown]
# Each depth makes one peak. In an endless run, its nodes would all have exactly the same $\Omega$.
# A peak with a weight but no width is a *delta peak*.
#
# ## From a histogram to a density
#
# Towards $\Omega=0$ the peaks crowd together, so we want narrower bins there. But a wide bin
# catches more nodes just by being wide. So we divide each bin's share by its width, and call that
# the *density* $\rho(\Omega)$. The area under it, between two values, is the share of nodes between
# them.
#
# What is the density where the peaks crowd? Number them by $j=d+1$, and take three steps.
#
# 1. Peak $j$ lies at $\Omega=a^{2j}$, so $j = \ln\Omega/(2\ln a)$.
# 2. Its weight is $2^{-j}$. Put in that $j$, and you get $\Omega^{\alpha/2}$, where
#    $\alpha = \ln(1/2)/\ln a$.
# 3. It stands for a stretch of one unit in $j$, whose width is
#    $|d\Omega/dj| = 2\,|\ln a|\,\Omega = (2\ln 2/\alpha)\,\Omega$.
#
# Weight over width is the average density:
#
# $$\rho(\Omega) = \frac{\alpha}{2 \ln 2}\, \Omega^{\alpha/2-1}.$$
#
# That is a *power law*, a straight line on logarithmic axes. It arises because both weight and
# position fall exponentially with the depth.
#
# ## What a finite run sees
#
# A run lasts only $T$ steps. A node's states at different times come from different flips, so
# measuring $q$ is like tossing a bent coin $T$ times. The measured $q'$ scatters around the true
# $q$, nearly as a Gaussian:
#
# $$\begin{aligned}
# g(q' \mid q) &= \frac{e^{-(q'-q)^2/2v}}{\sqrt{2\pi v}}, \\
# v &= q(1-q)/T.
# \end{aligned} \tag{18}$$
#
# (The paper prints $v=q/T$, which holds only for small $q$.) That gives each peak a width. Half of
# the nodes at depth $d$ lean each way, with $q_d^\pm = (1 \pm a^{d+1})/2$. So the density of the
# measured $q'$ is a sum of broadened peaks,
#
# $$\rho_q(q') = \sum_{d,\,\pm} \frac{w_d}{2}\, g(q' \mid q_d^\pm). \tag{19}$$
#
# Last, we change the variable to $\Omega$. Two values, $q' = (1\pm\sqrt{\Omega})/2$, give the same
# $\Omega$. They are equally likely, and each has $|dq'/d\Omega| = 1/(4\sqrt{\Omega})$. Together,
#
# $$\rho(\Omega) = \frac{1}{2\sqrt{\Omega}}\;
# \rho_q\!\left(\frac{1+\sqrt{\Omega}}{2}\right). \tag{20}$$
#
# `theory.frozenness_distribution` holds the peaks, and its method `shares` broadens and bins them.
# The experiment counts real nodes into the same bins, after a *burn-in* of discarded steps in which
# the network forgets its start.

# %% tags=["setup"]
# The bins are narrow near 0, and again near 1, where weak noise puts its peaks.
coarse = stats.frozenness_bins(T, 140)
fine = stats.frozenness_bins(T, 2000)
edges = np.concatenate([coarse[coarse < 0.7], fine[fine >= 0.7]])

# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    omega = run.frozenness  # a row for each noise strength
    return {"mean": omega.mean(axis=1), "shares": stats.shares(omega, edges)}


runs = study.sweep(frozenness, REALIZATIONS, n=N, p=noises, steps=T, burn_in=BURN_IN, edges=edges)
measured = {p: runs["shares"][:, i] for i, p in enumerate(noises)}
peaks = {p: theory.frozenness_distribution(1, p) for p in noises}
predicted = {p: peaks[p].shares(edges, T) for p in noises}

# %% tags=["setup"]
# Save what each single network gave.
asked_for = [noises.index(noise) for noise in ps]
columns = {"frozenness": runs["mean"][:, asked_for]}
for i, (low, high) in enumerate(pairwise(edges)):
    columns[f"share_{low:.10g}_to_{high:.10g}"] = runs["shares"][:, asked_for, i]
study.samples("frozenness_k1", "Each network of Fig. 5: its mean Ω, and the share of its nodes in "
              "each bin of Ω.", {1: columns}, n=N, p=ps)

# %% tags=["plot"]
logarithmic = dict(xscale="log", yscale="log", xlim=(1e-4, 1.5), ylim=(1 / (N * REALIZATIONS), 3e3))
fig, axes = plots.panels([f"p = {p:g}" for p in ps], height=3.2, xlabel="frozenness Ω",
                         ylabel="density ρ(Ω)")
for ax, noise in zip(axes, ps, strict=True):
    if noise > 0.01:
        ax.set(**logarithmic)
        views = [ax]  # the last view is always logarithmic
    else:  # the peaks crowd against 1, so the whole range goes into an inset
        ax.set(xlim=(0.74, 1.01))
        inset = ax.inset_axes([0.15, 0.5, 0.45, 0.48], **logarithmic)
        inset.tick_params(labelsize=7)
        inset.minorticks_off()
        inset.set_xlabel("Ω", size=8, labelpad=0)
        inset.set_ylabel("ρ(Ω)", size=8, labelpad=0)
        views = [ax, inset]
    ax.minorticks_off()
    for view in views:
        plots.density(view, edges, measured[noise], predicted[noise], **plots.k_style(1))
    if 0 < noise < 0.5:
        alpha = np.log(1 / 2) / np.log(1 - 2 * noise)
        span = np.array([1e-4, (1 - 2 * noise) ** 2])
        average = alpha / (2 * np.log(2)) * span ** (alpha / 2 - 1)
        plots.theory(views[-1], span, average, "power law", linestyle="--", color="grey")
plots.key(fig, axes[0], {"-": "broadened peaks, Eq. 19", "--": "their average, the power law"})
study.figure(fig, "fig5", f"Fig. 5. Density of the frozenness for K = 1: {REALIZATIONS} networks, "
             f"N = {N}, T = {T}. On logarithmic axes, an error bar that would reach zero is drawn "
             "upward only.")


# %% [markdown]
# Panel (c) is our histogram again, now as a density on logarithmic axes. The rightmost peak holds
# the constants, the next one the nodes at depth 1, and so on. At small $\Omega$ the peaks merge
# into the power law. The axis begins at $\Omega=1/T$, where a run can no longer tell a node from a
# fair coin, and the scatter of Eq. 18 takes over.
#
# At $p=0.01$ all peaks lie close to 1, so (a) shows them on linear axes. Its inset has the whole
# range.
#
# ## The stray nodes
#
# That inset shows nodes far to the left of all peaks. They also lift the symbols above the line at
# the left of (b) and (c). At $p=0.01$ a chain would need a depth of 34 to bring $\Omega$ below 1/4,
# and only one node in $10^{10}$ has that.
#
# The cause is loops. A chain that closes on itself before it meets a constant has no favourite
# state. Follow a node's inputs back through $L$ nodes. None is constant with probability $2^{-L}$,
# and the last reads one of those $L$ with probability $L/N$. So we expect $N \sum_L 2^{-L} L/N = 2$
# such nodes in a network of any size, and their share vanishes as $N$ grows.

# %%
is_far_left = edges[1:] <= 1 / 4
stray_count = N * measured[0.01][:, is_far_left].sum(axis=1)
study.show(f"At p = 0.01, our networks have {stats.describe(stray_count)} nodes each in the bins "
           "below Ω = 1/4.")

# %% [markdown]
# ## Three things to remember
#
# 1. Each noisy link multiplies a node's lean by $1-2p$. So a pattern of genes survives weak
#    noise, but fades along each chain.
# 2. At $K=1$, the distance from a constant is all that matters, so $\Omega$ takes discrete values.
# 3. A finite run blurs these peaks, and a few loops add nodes that are not frozen at all.
#
# ## Exercises
#
# **1.** Let a share $\lambda$ of the rules copy their input, and the rest be constant. What is
# $\langle\Omega\rangle$ now?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Depth $d$ has the share $(1-\lambda)\lambda^d$, so the series gives
# $(1-\lambda)a^2/(1-\lambda a^2)$. Longer chains collect more noise.
#
# </details>

# %% [markdown]
# **2.** At which noise strength is the density flat near $\Omega=0$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The exponent vanishes for $\alpha=2$, so $a^2=1/2$ and $p = (1-1/\sqrt{2})/2 \approx 0.146$. Each
# peak then has a weight equal to its position.
#
# </details>

# %% [markdown]
# **3. To program.** Predict every node's $q$ from the wiring, without running the network. Node `i`
# reads node `net.inputs[i, 0]`, and `net.tables[i]` holds its outputs for the inputs 0 and 1. Start
# with $q=1/2$, and update all nodes until the values settle. The check compares your array with a
# simulation.

# %% tags=["task"]
def predicted_q(net: rbnlib.Network, p: float) -> Array | None:
    return None  # your code here


trial = rbnlib.random_network(500, 1, seed=SEED)
simulated_q = rbnlib.measure(trial, [0.1, 0.2], steps=50_000, seed=SEED, hamming=False).q
study.answer([predicted_q(trial, 0.1), predicted_q(trial, 0.2)], simulated_q, within=0.03,
             function="predicted_q")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def predicted_q(net, p):
#     if_off, if_on = net.tables.T
#     q = np.full(net.n, 0.5)
#     for _ in range(50):
#         q_input = q[net.inputs[:, 0]]
#         without_noise = if_off * (1 - q_input) + if_on * q_input
#         q = p + (1 - 2 * p) * without_noise
#     return q
# ```
#
# </details>

# %% [markdown]
# **4. To investigate.** A biologist sees the genes flicker, but not the wiring. Knowing $p$, can
# she read each gene's depth off a run of 1000 steps? Plot the share that she gets right against
# $p$. How much noise serves her best, and why?

# %% [markdown]
# ## Further reading
#
# - B. Drossel, T. Mihaljev and F. Greil, Phys. Rev. Lett. 94, 088701 (2005): the loops and
#   attractors of networks with one input.
#
# Next: [two inputs, and peaks within peaks](05_frozenness_k2.ipynb).

# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.


# %% tags=["check"]
def by_depth(rng: Generator, n: int, p: list, steps: int) -> dict:
    """For the depths 0 to 4, the number of nodes and the sum of their Ω."""
    net = rbnlib.random_network(n, 1, seed=rng)
    omega = rbnlib.measure(net, p, steps, burn_in=10, seed=rng, hamming=False).frozenness
    is_constant = net.tables[:, 0] == net.tables[:, 1]
    at_depth = [is_constant]
    for _ in range(4):
        reads_last_depth = at_depth[-1][net.inputs[:, 0]]
        at_depth.append(reads_last_depth & ~is_constant)
    sums = [omega[:, mask].sum(axis=1) for mask in at_depth]
    return {"count": np.sum(at_depth, axis=1), "sum": np.transpose(sums)}


def with_copies(rng: Generator, n: int, share: float) -> float:
    copies = rng.random(n) < share
    tables = np.where(copies[:, None], [0, 1], [1, 1])
    net = rbnlib.Network(rng.integers(n, size=(n, 1)), tables)
    omega = rbnlib.measure(net, 0.1, steps=1000, burn_in=100, seed=rng, hamming=False).frozenness
    return stats.unbiased(omega.mean(), 1000)  # a run of T steps adds (1 - Ω)/T


def strays(rng: Generator, n: int) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    omega = rbnlib.measure(net, 0.01, steps=2000, burn_in=500, seed=rng, hamming=False).frozenness
    is_stray = omega < 1 / 4
    is_fed_by_a_loop = ~rbnlib.frozen_core(net)
    return {"all": is_stray.sum(), "from loops": np.sum(is_stray & is_fed_by_a_loop)}


def pooled(sums: Array, counts: Array) -> Array:
    return sums.sum(axis=0) / counts.sum(axis=0)


if CHECKS:
    finite_size = dict(allowance=10 / N, why="loops, which the theory omits, spoil some ten nodes")
    study.claim(
        "At K = 1 the distribution is a set of delta peaks, which a finite run broadens",
        where="Sec. IV B, Fig. 5", kind="main result", argued_in="A chain",
        stated="very good agreement",
        quantity="share below each bin edge, minus Eq. 19 with the binomial width",
        samples={f"p = {p:g}": np.cumsum(measured[p] - predicted[p], axis=1) for p in noises},
        near=(0, 0.02), **finite_size,
    )

    depths = study.sweep(by_depth, REALIZATIONS, n=N, p=noises, steps=1000)
    position = stats.unbiased(stats.jackknife(pooled, depths["sum"], depths["count"]), 1000)
    study.claim(
        "At K = 1, each depth has the frozenness of Eq. 13", where="Secs. IV A and IV B",
        stated="Ω = (1 - 2p)^(2d + 2)", quantity="Ω minus Eq. 13, depths 0 to 4",
        samples={f"p = {p:g}": position[:, i] - peaks[p].omega[:5] for i, p in enumerate(noises)},
        near=(0, 0.005), why="the bias (1 - Ω)/T of a finite run is removed",
    )
    study.claim(
        "At K = 1, each peak has half the weight of the one before", where="Sec. IV B, Eq. 14",
        stated="weight 2^-(d + 1)", quantity="share minus Eq. 14, depths 0 to 4",
        samples=depths["count"] / N - peaks[0.1].weights[:5], near=(0, 0.01), **finite_size,
    )

    lambdas = np.array([0.2, 0.5, 0.8])
    general = np.transpose([study.sweep(with_copies, REALIZATIONS, n=N, share=x) for x in lambdas])
    series = (1 - lambdas) * 0.8**2 / (1 - lambdas * 0.8**2)
    study.claim(
        "With a share λ of non-constant rules, the weights are (1 - λ) λ^d",
        where="Sec. IV B, Eq. 14", stated="for K = 1",
        quantity="⟨Ω⟩ at p = 0.1 minus their series, for λ = 0.2, 0.5 and 0.8",
        samples=general - series, near=(0, 0.01), **finite_size,
    )

    sizes = [100, 400, 1600]
    counted = [study.sweep(strays, 300, n=size) for size in sizes]
    study.show({"N": sizes, "nodes with Ω < 1/4": [stats.describe(run["all"]) for run in counted]})
    all_strays = np.column_stack([run["all"] for run in counted])
    from_loops = np.column_stack([run["from loops"] for run in counted])
    study.claim(
        "At K = 1, loops cause the excess at small Ω", where="Sec. IV B, Fig. 5",
        stated="at p = 0.01", quantity="share of the nodes with Ω < 1/4 that a loop feeds",
        samples=stats.jackknife(lambda a, b: a.sum() / b.sum(), from_loops, all_strays), above=0.95,
    )
    decay = stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0) / sizes), all_strays)
    study.claim(
        "That excess vanishes as N grows", where="Sec. IV B", stated="it tends to zero",
        quantity="exponent of its share in N", samples=decay,
        below=-0.5, why="a fixed number of nodes gives -1",
    )

# %% [markdown] tags=["check"]
# Three formulas differ in print. For the power law the paper has, for $q$ and for $\Omega$,
#
# $$\rho_q(q) \propto (2q-1)^{\alpha-1}, \tag{16}$$
#
# $$\rho(\Omega) \propto \Omega^{\alpha-3/2}. \tag{17}$$
#
# The first is right, and Eq. 20 turns it into our $\Omega^{\alpha/2-1}$. The second seems to be a
# slip of the pen.
#
# The variance $q/T$ in Eq. 18 may be meant as an approximation. But there the paper's $q$ counts
# each node's favourite state, so $q \ge 1/2$, and $q/T$ is at least twice too large. With that $q$,
# the factor of Eq. 20 would be $1/(4\sqrt{\Omega})$: a convention, which gets no verdict.
#
# We run new networks twice. Half of the squared difference is the variance, without any theory. The
# middles of the first four peaks give the exponent.

# %% tags=["check"]
def scatter(rng: Generator, n: int, steps: int, burn_in: int, below_middles: Array) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    one = rbnlib.measure(net, 0.1, steps, burn_in, seed=rng).q
    two = rbnlib.measure(net, 0.1, steps, burn_in, seed=rng).q
    q = np.maximum(one + two, 2 - one - two) / 2  # the share of the favourite state
    variance = np.mean((one - two) ** 2) / 2
    return {"over printed": variance / np.mean(q / steps),
            "over binomial": variance / np.mean(q * (1 - q) / steps),
            "middles": np.quantile((2 * q - 1) ** 2, below_middles)}


if CHECKS:
    below_middles = 0.75 / 2 ** np.arange(4)  # the share of nodes below the middle of each peak
    twice = study.sweep(scatter, REALIZATIONS, n=1000, steps=2000, burn_in=100,
                        below_middles=below_middles)
    alpha = np.log(1 / 2) / np.log(1 - 2 * 0.1)
    exponent = stats.jackknife(lambda rows: stats.slope(rows.mean(axis=0), below_middles) - 1,
                               twice["middles"])
    study.claim(
        "At K = 1 the density of 2q - 1 has the exponent α - 1", where="Sec. IV B, Eq. 16",
        stated=f"{alpha - 1:.3f} at p = 0.1", quantity="exponent", samples=2 * exponent + 1,
        near=(alpha - 1, 0.2), allowance=4 / 2000**0.5, why="the margin for Ω = (2q - 1)², doubled",
    )
    study.claim(
        "At K = 1 the density of Ω has the exponent α - 3/2", where="Sec. IV B, Eq. 17",
        kind="misprint", expect="differs", argued_in="From a histogram to a density",
        stated=f"{alpha - 3 / 2:.3f} at p = 0.1", quantity="exponent", samples=exponent,
        near=(alpha - 3 / 2, 0.1), allowance=2 / 2000**0.5, why=f"Eq. 16 gives {alpha / 2 - 1:.3f}",
    )
    study.claim(
        "The measured q has a variance of about q/T", where="Sec. IV B, Eq. 18",
        kind="misprint", expect="differs", argued_in="What a finite run sees",
        stated="q/T, perhaps as an approximation for small q",
        quantity="variance over q/T at p = 0.1", samples=twice["over printed"],
        near=(1, 0.1), why=f"over q(1 - q)/T it is {twice['over binomial'].mean():.2f}",
    )

# %% tags=["setup"]
study.finish()
