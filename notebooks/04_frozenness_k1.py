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
# Noise flips each node's output with probability $p$ at each step, so no node stays put for ever.
# But a node can still have a favourite state.
#
# Let $q$ be the share of time that a node spends in state 1. Its *frozenness* is
# $\Omega = (2q-1)^2$ (Eq. 9): 1 if it never changes, and 0 if it has no preference.
#
# Which values does $\Omega$ take in a random network of $N$ nodes with $K=1$ input each? This
# notebook follows Secs. IV A and IV B of Peixoto and Drossel (2009), and draws Fig. 5. Of its noise
# strengths the text names only 0.01; the others are our choice.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes
steps = None  # steps that are averaged, T in the text
burn_in = None  # steps before that
realizations = None  # independent networks
p = None  # noise strengths, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "04_frozenness_k1", globals(),
    quick=dict(n=5000, steps=10_000, burn_in=500, realizations=24, p=[0.01, 0.05, 0.1, 0.3]),
    paper=dict(n=100_000, realizations=100),
)
SEED, N, T, BURN_IN, REALIZATIONS, ps = study.values("seed n steps burn_in realizations p")
noises = sorted({*ps, 0.01, 0.1})  # the checks need these two

# %% [markdown]
# ## A chain
#
# With one input there are four rules: two constants, copy and invert. Follow a node's input
# backwards, and you almost always come to a constant. Call the number of links to it the node's
# *depth*, $d$.
#
# Call $m = 2q-1$ the node's *lean*, so that $\Omega=m^2$. Noise turns $q$ into $q(1-p)+(1-q)p$,
# which multiplies $m$ by $a = 1-2p$. Copying keeps $m$, and inverting only changes its sign. A
# constant has $|m|=1$ before the noise, so (Eqs. 10 and 13)
#
# $$\Omega_d = a^{2(d+1)}.$$

# %%
constant, copy, invert = [1], [0, 1], [1, 0]
chain = rbnlib.Network(inputs=[[], [0], [1], [2]], tables=[constant, copy, invert, copy])
along = rbnlib.measure(chain, p=0.1, steps=100_000, seed=SEED)

depth = np.arange(4)
study.show({"depth": depth, "q": along.q, "Ω": along.frozenness,
            "predicted Ω": 0.8 ** (2 * depth + 2)})


# %% [markdown]
# Half of all rules are constant, so a share $2^{-(d+1)}$ of the nodes has depth $d$ (Eq. 14). The
# distribution of $\Omega$ is a row of sharp peaks, each with half the weight of the one before. Its
# mean is a geometric series (Eq. 15):
#
# $$\langle\Omega\rangle = \sum_{d=0}^{\infty} \frac{a^{2(d+1)}}{2^{d+1}} = \frac{a^2}{2-a^2}.$$
#
# Towards $\Omega=0$ the peaks crowd together. Peak number $j=d+1$ has the weight $2^{-j}$, which is
# $\Omega^{\alpha/2}$ with $\alpha = \ln(1/2)/\ln a$. Spread that over the spacing of the peaks,
# $|d\Omega/dj| = 2\,\Omega \ln 2/\alpha$, and their average density is a power law:
#
# $$\rho(\Omega) = \frac{\alpha}{2 \ln 2}\, \Omega^{\alpha/2-1}.$$
#
# ## Random networks
#
# A run lasts only $T$ steps, so the measured $q$ scatters, with the variance $q(1-q)/T$. That gives
# each peak a width, and the predicted density is the sum of these broadened peaks (Eqs. 18 to 20).
#
# We count the nodes in bins, which are finer near $\Omega=1$, where weak noise puts its peaks.

# %%
coarse = stats.frozenness_bins(T, 140)
fine = stats.frozenness_bins(T, 2000)
edges = np.concatenate([coarse[coarse < 0.7], fine[fine >= 0.7]])


# %% [markdown]
# The experiment also follows the first five depths, one by one. Its burn-in is for the rare loops,
# which need $1/(2p)$ steps to settle.

# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    is_constant = net.tables[:, 0] == net.tables[:, 1]
    at_depth = [is_constant]
    for _ in range(4):
        reads_last_depth = at_depth[-1][net.inputs[:, 0]]
        at_depth.append(reads_last_depth & ~is_constant)
    found = {"count by depth": [mask.sum() for mask in at_depth]}
    for noise, omega in zip(p, run.frozenness, strict=True):
        found["shares", noise] = stats.shares(omega, edges)
        found["sum by depth", noise] = [omega[mask].sum() for mask in at_depth]
    return found


runs = study.sweep(frozenness, REALIZATIONS, n=N, p=noises, steps=T, burn_in=BURN_IN, edges=edges)
peaks = {p: theory.frozenness_distribution(1, p) for p in noises}

# %% tags=["plot"]
fig, axes = plots.panels([f"p = {p:g}" for p in ps], height=3.2, xscale="log", yscale="log",
                         xlabel="frozenness Ω", ylabel="density ρ(Ω)", xlim=(1e-4, 1.3),
                         ylim=(1 / (N * REALIZATIONS), 3e3))
for ax, noise in zip(axes, ps, strict=True):
    measured, predicted = runs["shares", noise], peaks[noise].shares(edges, T)
    plots.density(ax, edges, measured, predicted, **plots.k_style(1))
    if noise <= 0.01:  # the peaks crowd against 1, so we add a closer look
        inset = ax.inset_axes([0.17, 0.72, 0.55, 0.28], xlim=(0.75, 1))
        inset.tick_params(labelsize=7)
        inset.set_xlabel("Ω", size=8, labelpad=0)
        inset.set_ylabel("ρ(Ω)", size=8, labelpad=0)
        plots.density(inset, edges, measured, predicted, **plots.k_style(1))
    if 0 < noise < 0.5:
        alpha = np.log(1 / 2) / np.log(1 - 2 * noise)
        span = np.array([1e-4, (1 - 2 * noise) ** 2])
        average = alpha / (2 * np.log(2)) * span ** (alpha / 2 - 1)
        plots.theory(ax, span, average, "power law", linestyle="--", color="grey")
plots.key(fig, axes[0], {"-": "broadened peaks, Eq. 19", "--": "their average, the power law"})
study.figure(fig, "fig5", f"Fig. 5. Density of the frozenness for K = 1: {REALIZATIONS} networks, "
             f"N = {N}, T = {T}. The inset has linear axes. An error bar that would reach "
             "zero is drawn upward only.")


# %% [markdown]
# The rightmost peak holds the constants, the next one the nodes at depth 1, and so on. The power
# law runs through their average. At small $\Omega$ the peaks merge, and at $p=0.01$ they are all
# squeezed against 1.
#
# ## The stray nodes
#
# Under weak noise there are nodes far to the left, above the line. At $p=0.01$ a chain would need a
# depth of 34 to bring $\Omega$ below 1/4, and only one node in $10^{10}$ has that.
#
# The cause is loops. A chain that closes on itself before it meets a constant has no favourite
# state. A chain of $L$ non-constant nodes has probability $2^{-L}$, and closes with probability
# $L/N$. So we expect $N \sum_L 2^{-L} L/N = 2$ such nodes, in a network of any size.

# %%
def strays(rng: Generator, n: int) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    omega = rbnlib.measure(net, 0.01, steps=2000, burn_in=500, seed=rng, hamming=False).frozenness
    is_stray = omega < 1 / 4
    is_fed_by_a_loop = ~rbnlib.frozen_core(net)
    return {"all": is_stray.sum(), "from loops": np.sum(is_stray & is_fed_by_a_loop)}


sizes = [100, 400, 1600]
counted = [study.sweep(strays, 300, n=size) for size in sizes]
study.show({"N": sizes, "nodes with Ω < 1/4": [stats.describe(run["all"]) for run in counted]})


# %% [markdown]
# ## Three things to remember
#
# 1. Each noisy link multiplies a node's lean by $1-2p$.
# 2. At $K=1$, the distance from a constant is all that matters, so $\Omega$ takes discrete values.
# 3. A finite run blurs these peaks, and a few loops add nodes that are not frozen at all.
#
# ## Exercises
#
# **1.** Let a share $\lambda$ of the rules copy their input, and the rest be constant. What is
# $\langle\Omega\rangle$ now?

# %% [markdown] tags=["solution"]
# *Solution.* Depth $d$ has the share $(1-\lambda)\lambda^d$, so the series gives
# $(1-\lambda)a^2/(1-\lambda a^2)$. Longer chains collect more noise.

# %% tags=["solution"]
def with_copies(rng: Generator, n: int, share: float) -> float:
    copies = rng.random(n) < share
    tables = np.where(copies[:, None], [0, 1], [1, 1])
    net = rbnlib.Network(rng.integers(n, size=(n, 1)), tables)
    omega = rbnlib.measure(net, 0.1, steps=1000, burn_in=100, seed=rng).frozenness
    return stats.unbiased(omega.mean(), 1000)  # a run of T steps adds (1 - Ω)/T


lambdas = np.array([0.2, 0.5, 0.8])
general = np.transpose([study.sweep(with_copies, REALIZATIONS, n=N, share=x) for x in lambdas])
series = (1 - lambdas) * 0.8**2 / (1 - lambdas * 0.8**2)
study.show({"λ": lambdas, "⟨Ω⟩ at p = 0.1": list(map(stats.describe, general.T)), "series": series})

# %% [markdown]
# **2.** At which noise strength is the density flat near $\Omega=0$?

# %% [markdown] tags=["solution"]
# *Solution.* The exponent vanishes for $\alpha=2$, so $a^2=1/2$ and
# $p = (1-1/\sqrt{2})/2 \approx 0.146$. Each peak then has a weight equal to its position.

# %% tags=["solution"]
flat = theory.frozenness_distribution(1, (1 - 0.5**0.5) / 2)
study.show({"position Ω": flat.omega[:4], "weight": flat.weights[:4]})


# %% [markdown]
# ## Further reading
#
# - B. Drossel, T. Mihaljev and F. Greil, Phys. Rev. Lett. 94, 088701 (2005): the loops and
#   attractors of networks with one input.
#
# Next: [two inputs, and peaks within peaks](05_frozenness_k2.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.

# %% tags=["check"]
def pooled(sums: Array, counts: Array) -> Array:
    return sums.sum(axis=0) / counts.sum(axis=0)


counts = runs["count by depth"]
position = {p: stats.unbiased(stats.jackknife(pooled, runs["sum by depth", p], counts), T)
            for p in noises}
finite_size = dict(allowance=10 / N, why="loops, which the theory omits, spoil some ten nodes")
study.claim(
    "At K = 1 the distribution is a row of broadened peaks", where="Sec. IV B, Fig. 5",
    kind="main result", stated="very good agreement",
    quantity="share below each bin edge, minus Eq. 19 with the binomial width",
    samples={f"p = {p:g}": np.cumsum(runs["shares", p] - peaks[p].shares(edges, T), axis=1)
             for p in noises}, near=(0, 0.02), **finite_size,
)
study.claim(
    "At K = 1, each depth has the frozenness of Eq. 13", where="Secs. IV A and IV B",
    stated="Ω = (1 - 2p)^(2d + 2)", quantity="Ω minus Eq. 13, depths 0 to 4",
    samples={f"p = {p:g}": position[p] - peaks[p].omega[:5] for p in noises},
    near=(0, 0.005), why="the bias (1 - Ω)/T of a finite run is removed",
)
study.claim(
    "Each peak has half the weight of the one before", where="Sec. IV B, Eq. 14",
    stated="weight 2^-(d + 1)", quantity="share minus Eq. 14, depths 0 to 4",
    samples=counts / N - peaks[0.1].weights[:5], near=(0, 0.01), **finite_size,
)
study.claim(
    "The weights carry over to any λ", where="Sec. IV B, Eq. 14", stated="(1 - λ) λ^d",
    quantity="⟨Ω⟩ at p = 0.1 minus the series, for λ = 0.2, 0.5 and 0.8",
    samples=general - series, near=(0, 0.01), **finite_size,
)
all_strays = np.column_stack([run["all"] for run in counted])
from_loops = np.column_stack([run["from loops"] for run in counted])
study.claim(
    "Loops cause the excess at small Ω", where="Sec. IV B, Fig. 5", stated="at p = 0.01",
    quantity="share of the nodes with Ω < 1/4 that a loop feeds",
    samples=stats.jackknife(lambda a, b: a.sum() / b.sum(), from_loops, all_strays), above=0.95,
)
study.claim(
    "The excess vanishes as N grows", where="Sec. IV B", stated="it tends to zero",
    quantity="exponent of its share in N",
    samples=stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0) / sizes), all_strays),
    below=-0.5, why="a fixed number of nodes gives -1",
)


# %% [markdown]
# Three printed formulas seem to hold slips of the pen. Our figure uses the corrected forms.
#
# | | as printed | as we derive it |
# |---|---|---|
# | Eq. 17, small $\Omega$ | $\rho \sim \Omega^{\alpha-3/2}$ | $\rho \sim \Omega^{\alpha/2-1}$ |
# | Eq. 18, variance of the measured $q$ | $q/T$ | $q(1-q)/T$ |
# | Eq. 20, for $q \ge 1/2$ | $\rho = \rho_q/(2\sqrt{\Omega})$ | $\rho = \rho_q/(4\sqrt{\Omega})$ |
#
# Eq. 20 is right if the density $\rho_q$ covers all of $[0,1]$, but Eq. 11 has folded $q$ into
# $[1/2,1]$. That takes no measurement, so it gets no verdict. For the others we run new networks
# twice. Half of the squared difference is the variance, without any theory. The middles of the
# first four peaks give the exponent, which bears out Eq. 16 and not Eq. 17.

# %% tags=["check"]
below_middles = 0.75 / 2 ** np.arange(4)  # the share of nodes below the middle of each peak


def scatter(rng: Generator, n: int, steps: int, burn_in: int) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    one = rbnlib.measure(net, 0.1, steps, burn_in, seed=rng).q
    two = rbnlib.measure(net, 0.1, steps, burn_in, seed=rng).q
    q = np.maximum(one + two, 2 - one - two) / 2  # folded, as in Eq. 11
    variance = np.mean((one - two) ** 2) / 2
    return {"over printed": variance / np.mean(q / steps),
            "over binomial": variance / np.mean(q * (1 - q) / steps),
            "middles": np.quantile((2 * q - 1) ** 2, below_middles)}


twice = study.sweep(scatter, REALIZATIONS, n=1000, steps=2000, burn_in=100)
alpha = np.log(1 / 2) / np.log(1 - 2 * 0.1)
study.claim(
    "At K = 1 the density of Ω has the exponent α - 3/2", where="Sec. IV B, Eq. 17",
    kind="misprint", stated=f"{alpha - 3 / 2:.3f} at p = 0.1", quantity="exponent",
    samples=stats.jackknife(lambda rows: stats.slope(rows.mean(axis=0), below_middles) - 1,
                            twice["middles"]),
    near=(alpha - 3 / 2, 0.1), allowance=2 / 2000**0.5, why=f"Eq. 16 gives {alpha / 2 - 1:.3f}",
)
study.claim(
    "The measured q has the variance q/T", where="Sec. IV B, Eq. 18", kind="misprint",
    stated="q/T", quantity="variance over q/T at p = 0.1", samples=twice["over printed"],
    near=(1, 0.1), why=f"over q(1 - q)/T it is {twice['over binomial'].mean():.2f}",
)
study.finish()
