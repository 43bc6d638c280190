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

# %%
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
seed, n, steps, burn_in, realizations, ps = study.values("seed n steps burn_in realizations p")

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
chain = rbnlib.Network(inputs=[[], [0], [1], [2]], tables=[[1], [0, 1], [1, 0], [0, 1]])
run = rbnlib.measure(chain, p=0.1, steps=100_000, seed=seed)
for d in range(4):
    print(f"depth {d}: q = {run.q[d]:.3f}, Ω = {run.frozenness[d]:.3f}, "
          f"predicted {0.8 ** (2 * d + 2):.3f}")

# %% [markdown]
# Half of all rules are constant, so a share $2^{-(d+1)}$ of the nodes has depth $d$ (Eq. 14). The
# distribution of $\Omega$ is a row of sharp peaks, each with half the weight of the one before. Its
# mean is a geometric series (Eq. 15):
#
# $$\langle\Omega\rangle = \sum_{d=0}^{\infty} \frac{a^{2(d+1)}}{2^{d+1}} = \frac{a^2}{2-a^2}.$$
#
# ## Random networks
#
# A run lasts only $T$ steps, so the measured $q$ scatters and each peak has a width (Eq. 18). The
# predicted density is the sum of these broadened peaks (Eq. 19), converted from $q$ to $\Omega$
# (Eq. 20). We put theory and simulation into the same bins.
#
# The scatter also adds its variance, $(1-\Omega)/T$, to $m^2$. `stats.unbiased` takes that out of a
# mean.
#
# Chains settle within a few steps. The burn-in of 500 steps is for the rare loops, which need
# $1/(2p)$.
#
# The experiment keeps a histogram, and for the claims also the first five depths one by one.


# %%
def depths(net: rbnlib.Network) -> list:
    """Masks of the nodes at depth 0 to 4."""
    constant = net.tables[:, 0] == net.tables[:, 1]
    masks = [constant]
    for _ in range(4):
        masks.append(~constant & masks[-1][net.inputs[:, 0]])
    return masks


middles = 0.75 / 2 ** np.arange(4)  # the share of nodes below the middle of the first four peaks


# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 1, seed=rng)
    omega, masks = rbnlib.measure(net, p, steps, burn_in, seed=rng).frozenness, depths(net)
    return {"shares": stats.shares(omega, edges), "mean": omega.mean(axis=1),
            "quantiles": np.quantile(omega, middles, axis=1).T,
            "counts": [mask.sum() for mask in masks],
            "sums": np.transpose([omega[:, mask].sum(axis=1) for mask in masks])}


# %%
p_run = sorted({*ps, 0.01, 0.1})  # the claims need these two
coarse, fine = stats.frozenness_bins(steps, 140), stats.frozenness_bins(steps, 2000)
at, edges = p_run.index, np.concatenate([coarse[coarse < 0.7], fine[fine >= 0.7]])
runs = study.sweep(frozenness, realizations, n=n, p=p_run, steps=steps, burn_in=burn_in,
                   edges=edges)
peaks = {p: theory.frozenness_distribution(1, p) for p in p_run}
predicted = {p: peaks[p].shares(edges, steps) for p in p_run}

# %%
fig, axes = plots.panels([f"p = {p:g}" for p in ps], height=3.1, xscale="log", yscale="log",
                         xlabel="frozenness Ω", ylabel="density ρ(Ω)", xlim=(1e-4, 1.3),
                         ylim=(1 / (n * realizations), 3e3))
for ax, p in zip(axes, ps, strict=True):
    drawn = [ax]
    if p <= 0.01:  # the peaks crowd against 1, so we add a closer look
        drawn.append(ax.inset_axes([0.3, 0.75, 0.5, 0.27], xlim=(0.75, 1), xlabel="Ω", ylabel="ρ"))
    for panel in drawn:
        plots.density(panel, edges, runs["shares"][:, at(p)], predicted[p], **plots.k_style(1))
study.figure(fig, "fig5", f"Fig. 5. Density of the frozenness for K = 1: {realizations} networks, "
             f"N = {n}, T = {steps} (symbols), and the broadened peaks (lines). An error bar "
             "that would reach zero is drawn upward only.")

# %% [markdown]
# The rightmost peak holds the constants, the next one the nodes at depth 1, and so on. At small
# $\Omega$ the peaks crowd together and merge. At $p=0.01$ they are all squeezed against 1, as the
# inset shows on linear axes. Yet under weak noise there are stray nodes far to the left, above the
# line. We come back to those at the end.


# %%
def pooled(sums: Array, counts: Array) -> Array:
    return sums.sum(axis=0) / counts.sum(axis=0)


position = stats.unbiased(stats.jackknife(pooled, runs["sums"], runs["counts"][:, None]), steps)
study.claim(
    "A constant rule has the frozenness (1 - 2p)²", "Sec. IV A, Eq. 10", "Ω = (1 - 2p)²",
    "Ω minus Eq. 10", {f"p = {p:g}": position[:, at(p), 0] - (1 - 2 * p) ** 2 for p in p_run},
    near=(0, 0.005), why="the bias (1 - Ω)/T of a finite run is removed",
)
study.claim(
    "At K = 1, depth alone sets the frozenness", "Sec. IV B, Eq. 13", "Ω = (1 - 2p)^(2d + 2)",
    "Ω minus Eq. 13, depths 0 to 4",
    {f"p = {p:g}": position[:, at(p)] - peaks[p].omega[:5] for p in p_run}, near=(0, 0.005),
)

# %%
finite_size = dict(allowance=10 / n, why="loops, which the theory omits, spoil some ten nodes")
study.claim(
    "Each peak has half the weight of the one before", "Sec. IV B, Eq. 14", "weight 2^-(d + 1)",
    "share minus Eq. 14, depths 0 to 4", runs["counts"] / n - peaks[0.1].weights[:5],
    near=(0, 0.01), **finite_size,
)
study.claim(
    "Eq. 15 gives the mean frozenness at K = 1", "Sec. IV B, Fig. 4", "a good fit",
    "⟨Ω⟩ minus Eq. 15",
    {f"p = {p:g}": stats.unbiased(runs["mean"][:, at(p)], steps) - peaks[p].mean for p in p_run},
    near=(0, 0.01), **finite_size,
)

# %%
study.claim(
    "Broadened peaks give the distribution at K = 1", "Sec. IV B, Fig. 5", "very good agreement",
    "share below each bin edge, minus Eq. 19 with the binomial width",
    {f"p = {p:g}": np.cumsum(runs["shares"][:, at(p)] - predicted[p], axis=1) for p in p_run},
    near=(0, 0.02), **finite_size,
)

# %% [markdown]
# ## Three formulas to look at twice
#
# The picture is right, but three of the printed formulas seem to hold slips.
#
# | | as printed | as we derive it |
# |---|---|---|
# | Eq. 17, small $\Omega$ | $\rho \sim \Omega^{\alpha-3/2}$ | $\rho \sim \Omega^{\alpha/2-1}$ |
# | Eq. 18, variance of the measured $q$ | $q/T$ | $q(1-q)/T$ |
# | Eq. 20, for $q \ge 1/2$ | $\rho = \rho_q/(2\sqrt{\Omega})$ | $\rho = \rho_q/(4\sqrt{\Omega})$ |
#
# Here $\rho$ is the density of $\Omega$, $\rho_q$ that of $q$, and $\alpha = \ln(1/2)/\ln a$. The
# paper *folds* $q$, which means that it uses the larger of $q$ and $1-q$ (Eq. 11).
#
# **The exponent.** A share $2^{-d}$ of the nodes has depth $d$ or more, and so $|m| \le a^{d+1}$.
# Eliminate $d$: the share below $|m|$ goes as $|m|^\alpha = \Omega^{\alpha/2}$. Its derivative with
# respect to $|m|$ goes as $|m|^{\alpha-1}$, which is Eq. 16. With respect to $\Omega$ it goes as
# $\Omega^{\alpha/2-1}$.
#
# We measure the slope from four quantiles of $\Omega$, one in the middle of each of the first
# peaks.

# %%
alpha = np.log(1 / 2) / np.log(1 - 2 * 0.1)
exponent = stats.jackknife(lambda rows: stats.slope(rows.mean(axis=0), middles) - 1,
                           runs["quantiles"][:, at(0.1)])
print(f"printed {alpha - 3 / 2:.3f}, derived {alpha / 2 - 1:.3f}, measured {exponent.mean():.3f}")
study.claim(
    "At K = 1 the density of Ω has the exponent α - 3/2", "Sec. IV B, Eq. 17",
    f"{alpha - 3 / 2:.3f} at p = 0.1", "exponent", exponent, near=(alpha - 3 / 2, 0.1),
    allowance=2 / steps**0.5, why=f"α/2 - 1 is {alpha / 2 - 1:.3f}; peaks have a width 1/√T",
)
study.claim(
    "At K = 1 the density of 2q - 1 has the exponent α - 1", "Sec. IV B, Eq. 16",
    f"{alpha - 1:.3f} at p = 0.1", "exponent", 2 * exponent + 1, near=(alpha - 1, 0.1),
    allowance=4 / steps**0.5, why="peaks have a width 1/√T",
)

# %% [markdown]
# **The width.** A node's states at different times come from different flips along its chain, so
# they are independent. The count of ones is then binomial, and $q$ has the variance $q(1-q)/T$. Two
# runs of one network measure it without any theory: their difference has twice that variance.


# %%
def scatter(rng: Generator, n: int, steps: int, burn_in: int) -> Array:
    net = rbnlib.random_network(n, 1, seed=rng)
    one, two = (rbnlib.measure(net, 0.1, steps, burn_in, seed=rng).q for _ in range(2))
    q = np.maximum(one + two, 2 - one - two) / 2  # folded, as in Eq. 11
    variance = np.mean((one - two) ** 2) / 2
    return variance * steps / np.array([q.mean(), np.mean(q * (1 - q))])


over_printed, over_binomial = study.sweep(scatter, realizations, n=1000, steps=2000, burn_in=100).T
print(f"measured over printed {over_printed.mean():.3f}, over binomial {over_binomial.mean():.3f}")
study.claim(
    "The measured q has the variance q/T", "Sec. IV B, Eq. 18", "q/T",
    "variance over q/T at p = 0.1", over_printed, near=(1, 0.1),
    why=f"over q(1 - q)/T it is {over_binomial.mean():.2f}",
)

# %% [markdown]
# **The factor.** From $q=(1+\sqrt{\Omega})/2$ we get $dq/d\Omega = 1/(4\sqrt{\Omega})$. If $q$
# covers all of $[0,1]$, two values of $q$ give the same $\Omega$, and the printed factor is right.
# But for $K=1$ the paper has already folded $q$ into $[1/2,1]$, and the printed density is then
# twice too large. We compare the share of nodes with $\Omega>1/4$.

# %%
upper = edges[:-1] > 1 / 4
over_derived = runs["shares"][:, at(0.1), upper].sum(axis=1) / predicted[0.1][upper].sum()
study.claim(
    "Eq. 20 converts the folded density of q", "Sec. IV B, Eq. 20", "the factor 1/(2√Ω)",
    "measured share of Ω > 1/4 over the printed one, at p = 0.1", over_derived / 2, near=(1, 0.1),
    why=f"with 1/(4√Ω) the ratio is {over_derived.mean():.2f}",
)

# %% [markdown]
# ## The stray nodes
#
# At $p=0.01$, a chain would need a depth of 34 to bring $\Omega$ below 1/4, and only one node in
# $10^{10}$ has that. The paper blames loops. A chain that closes on itself before it meets a
# constant has no favourite state, so $\Omega$ is near 0 on it and downstream of it.
#
# A chain of $L$ non-constant nodes has probability $2^{-L}$, and closes with probability $L/N$. So
# we expect $N \sum_L 2^{-L} L/N = 2$ such nodes in a network of any size. They are the nodes
# outside the frozen core.


# %%
def strays(rng: Generator, n: int) -> list:
    net = rbnlib.random_network(n, 1, seed=rng)
    low = rbnlib.measure(net, 0.01, steps=2000, burn_in=500, seed=rng).frozenness < 1 / 4
    return [low.sum(), np.sum(low & ~rbnlib.frozen_core(net))]


sizes = np.array([100, 400, 1600])
low, on_loops = np.transpose([study.sweep(strays, 300, n=int(size)) for size in sizes])
for size, mean, error in zip(sizes, *stats.mean_and_error(low), strict=True):
    print(f"N = {size:4}: {mean:.2f} ± {error:.2f} nodes with Ω < 1/4")

# %%
study.claim(
    "Loops cause the excess at small Ω", "Sec. IV B, Fig. 5", "due to loops, at p = 0.01",
    "share of the nodes with Ω < 1/4 that a loop feeds",
    stats.jackknife(lambda a, b: a.sum() / b.sum(), on_loops, low), above=0.95,
)
study.claim(
    "The excess vanishes as N grows", "Sec. IV B", "it tends to zero", "exponent of its share in N",
    stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0) / sizes), low), below=-0.5,
    why="a fixed number of nodes gives -1",
)
study.finish()

# %% [markdown]
# ## Things to try
#
# - Set `steps = 500`. Which peaks survive?
# - With a pencil: at which noise strength do the printed and the derived exponent agree?
# - Build a ring of three copying nodes, and measure it for 10, 1000 and 100000 steps.
#
# Next: [two inputs, and peaks within peaks](05_frozenness_k2.ipynb).
