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
# # 5. Two inputs: peaks within peaks
#
# In a noisy network each output is flipped with probability $p$ at each step. A node that spends a
# share $q$ of its time in state 1 has the *frozenness* $\Omega=(2q-1)^2$.
#
# With one input per node, $\Omega$ takes a simple row of values. What happens in the critical
# network, where each of the $N$ nodes has $K=2$ inputs?
#
# This notebook follows Sec. IV C of Peixoto and Drossel (2009), and draws Figs. 6 and 7. Of their
# noise strengths the text names only 0.4; the others are our choice.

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
from matplotlib.axes import Axes
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "05_frozenness_k2", globals(),
    quick=dict(n=10_000, steps=10_000, burn_in=1000, realizations=16, p=[0.01, 0.05, 0.2, 0.4]),
    paper=dict(n=100_000, realizations=100),
)
seed, n, steps, burn_in, realizations, ps = study.values("seed n steps burn_in realizations p")

# %% [markdown]
# ## From the inputs to the output
#
# In a large network a node's inputs are independent. If they are 1 with probabilities $q_1$ and
# $q_2$, then AND gives 1 with probability $q_1 q_2$. For any rule we add up the probabilities of
# the rows of its truth table that give 1.
#
# The result is linear in each input, so its values at the four corners fix it. That gives the
# paper's Table I, in which rule number $f$ has the binary digits of $f$ as its table.

# %%
for f in range(16):
    table = [int(digit) for digit in f"{f:04b}"]
    none, second, first, both = theory.output_probability(table, [[0, 0, 1, 1], [0, 1, 0, 1]])
    terms = {"1": none, "q1": first - none, "q2": second - none,
             "q1 q2": both - first - second + none}
    signs = {1: "+ ", -1: "- ", 2: "+ 2 ", -2: "- 2 "}
    formula = " ".join(signs[factor] + term for term, factor in terms.items() if factor)
    print(f"f = {f:2}, table {f:04b}:  {formula.removeprefix('+ ') or 0}")

# %% [markdown]
# Noise then turns that probability, $q_f$, into $q = p + (1-2p)\,q_f$. Here is an AND node that
# reads two noisy constants.

# %%
gate = rbnlib.Network(inputs=[[], [], [0, 1]], tables=[[1], [1], [0, 0, 0, 1]])
measured = rbnlib.measure(gate, p=0.1, steps=100_000, seed=seed).q[2]
print(f"measured {measured:.3f}, predicted "
      f"{0.1 + 0.8 * theory.output_probability([0, 0, 0, 1], [0.9, 0.9]):.3f}")

# %% [markdown]
# A node's inputs are nodes like any other. So the distribution of $q$ must reproduce itself: draw
# two values from it and a random rule, and the resulting $q$ has that same distribution. This is
# Eq. 21.
#
# `theory.frozenness_distribution` solves it in just that way. It renews a large population of
# values until the distribution no longer changes.
#
# ## The measured distribution
#
# A run of $T$ steps blurs each value of $q$ with the variance $q(1-q)/T$, and the theory includes
# that. A critical network settles in about $1/\sqrt{p}$ steps, so our burn-in is ample.


# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 2, seed=rng)
    omega = rbnlib.measure(net, p, steps, burn_in, seed=rng).frozenness
    like_and = net.tables.sum(axis=1) % 2 == 1  # one row differs from the other three
    return {"shares": stats.shares(omega, edges), "mean": omega.mean(axis=1),
            "like_and": np.median(omega[:, like_and], axis=1)}


p_run = sorted({*ps, 0.01, 0.05, 0.2, 0.4})  # the claims need these four
at, edges = p_run.index, stats.frozenness_bins(steps, 110)
runs = study.sweep(frozenness, realizations, n=n, p=p_run, steps=steps, burn_in=burn_in,
                   edges=edges)
solution = {p: theory.frozenness_distribution(2, p, seed=seed) for p in p_run}
predicted = {p: solution[p].shares(edges, steps) for p in p_run}

# %%
density_axes = dict(xscale="log", yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)")
fig, axes = plots.panels([f"p = {p:g}" for p in ps], height=3.1, **density_axes,
                         xlim=(1e-4, 1.3), ylim=(2e-2, 2e3))
guide = np.array([1e-3, 3e-2])
for ax, p in zip(axes, ps, strict=True):
    plots.density(ax, edges, runs["shares"][:, at(p)], predicted[p], **plots.k_style(2))
    if p < 0.25:
        height = 3 * solution[p].density([8e-4, 1.2e-3], steps)
        plots.theory(ax, guide, height * (guide / guide[0]) ** -0.6, "slope −0.6", legend=True,
                     linestyle="--")
        ax.legend(handles=ax.lines[-1:], loc="upper right")
study.figure(fig, "fig6", f"Fig. 6. Density of the frozenness for K = 2: {realizations} networks, "
             f"N = {n}, T = {steps} (symbols), and Eq. 21 blurred by the finite run (lines).")

# %% [markdown]
# The rightmost peak holds the constant rules, at $\Omega=(1-2p)^2$.
#
# At $p=0.4$ a second peak stands out. Half of the rules are like AND, with one odd row. If their
# inputs are close to fair coins, they give $q_f = 1/4$ or $3/4$, and so $\Omega=(1-2p)^2/4=0.01$.

# %%
finite_size = dict(allowance=30 / n, why="near the critical point, loops spoil some thirty nodes")
study.claim(
    "Eq. 21 gives the distribution at K = 2", "Sec. IV C, Fig. 6", "very good agreement",
    "share below each bin edge, minus Eq. 21",
    {f"p = {p:g}": np.cumsum(runs["shares"][:, at(p)] - predicted[p], axis=1)
     for p in p_run if p >= 0.01}, near=(0, 0.02), **finite_size,
)
study.claim(
    "AND-like rules make the second peak", "Sec. IV C, Fig. 6", "Ω = 0.01 at p = 0.4",
    "their median Ω", runs["like_and"][:, at(0.4)], near=(0.01, 0.001), allowance=1 / steps,
    why="10%, since the inputs are not quite fair coins",
)

# %% [markdown]
# ## One exponent?
#
# For weak noise the paper finds $\rho \sim \Omega^{-0.6}$ at small $\Omega$. If so, the share of
# nodes below $\Omega$ grows as $\Omega^{0.4}$, which is easier to measure. We take the decade
# around $10^{-3}$, just above what $T=10^4$ steps resolve.

# %%
window = (edges[1:] > 3e-4) & (edges[1:] < 3e-3)


def exponent(shares: Array) -> float:
    """Of the density, from shares in bins, one row for each network."""
    return 1 - stats.slope(edges[1:][window], np.cumsum(np.mean(shares, axis=0))[window])


slopes, blur = {}, {}
for p in (0.01, 0.05, 0.2):
    slopes[p] = stats.jackknife(exponent, runs["shares"][:, at(p)])
    finite, endless = exponent([predicted[p]]), exponent([solution[p].shares(edges)])
    blur[p] = abs(finite - endless)
    print(f"p = {p:<4}: measured {slopes[p].mean():.3f}; Eq. 21 gives {finite:.3f}, "
          f"and {endless:.3f} for an endless run")

# %% [markdown]
# The exponent is not a constant of the network: it drifts upward with the noise.
#
# | | the exponent at $K=2$ |
# |---|---|
# | as printed in Sec. IV C | about 0.6 |
# | as we find it | 0.56, 0.60 and 0.72 at $p=0.01$, 0.05 and 0.2, for an endless run |

# %%
study.claim(
    "For weak noise the exponent at K = 2 is about 0.6", "Sec. IV C, Fig. 6", "0.6",
    "exponent near Ω = 0.001", {f"p = {p}": slopes[p] for p in (0.01, 0.05)}, near=(0.6, 0.05),
    allowance=max(blur[0.01], blur[0.05]), why="it rounds to 0.6; finite T shifts it",
)
study.claim(
    "The exponent 0.6 still holds at p = 0.2", "Sec. IV C",
    "0.6 for p below 0.4, with no range given", "exponent near Ω = 0.001", slopes[0.2],
    near=(0.6, 0.05), allowance=blur[0.2], why="it rounds to 0.6; finite T shifts it",
)

# %% [markdown]
# ## Peaks within peaks
#
# The inputs of an AND-like node are not exactly fair coins. Each is a constant, or like AND, or
# something else, and each choice shifts the node's $\Omega$ a little. The inputs' inputs shift it
# again, by less. So each peak should split, and split again, as a longer run sharpens the picture.


# %%
def draw_blurred(ax: Axes, p: float, bins: Array) -> None:
    for i, power in reversed(list(enumerate((4, 6, 8)))):
        # Edges lie between the values that a run of this length can measure.
        edges = (np.unique(np.round(np.sqrt(bins) * 10**power / 2)) * 2 + 1) ** 2 / 100**power
        plots.theory(ax, (edges[1:] + edges[:-1]) / 2, solution[p].density(edges, 10**power),
                     **plots.style((0, 1, 3)[i], f"T = $10^{power}$"), legend=True,
                     linewidth=1.6 - 0.4 * i)
    ax.set(xlim=(bins[0], bins[-1]))


# %%
titles = ["p = 0.2", "p = 0.4", "the shaded band of (b)", "the shaded band of (c)"]
fig, axes = plots.panels(titles, height=3.1, xlabel="frozenness Ω", ylabel="density ρ(Ω)")
for ax, p, low, high in [(axes[0], 0.2, 1e-2, 1), (axes[1], 0.4, 1e-3, 0.1)]:
    ax.set(xscale="log", yscale="log", ylim=(1e-2, 1e4))
    ax.minorticks_off()
    draw_blurred(ax, p, np.geomspace(low, high, 500))
for wide, zoom, low, high in [(*axes[1:3], 0.0055, 0.0155), (*axes[2:], 0.0094, 0.0106)]:
    draw_blurred(zoom, 0.4, np.linspace(low, high, 400))
    zoom.set_ylim(bottom=0)
    wide.axvspan(low, high, color="0.92", zorder=0)
axes[0].legend(loc="upper left", reverse=True)
study.figure(fig, "fig7", "Fig. 7. The density that Eq. 21 predicts for K = 2 and ever longer "
             "runs, with two zooms into the second peak at p = 0.4.")

# %% [markdown]
# That is theory. Do real networks show it? In terms of the *lean* $m=2q-1$, an AND node at $p=0.4$
# has
#
# $$m = 0.1\,(m_1 + m_2 + m_1 m_2 - 1).$$
#
# A constant input has $m_i=\pm0.2$, one like AND about $\pm0.1$, and most others about 0. So $|m|$
# lies near 0.1 plus a multiple of 0.01, and the small product makes the next splitting.
#
# So we run small networks for a long time, and count the nodes that lie within a quarter of a
# spacing of those marks. A smooth peak would put half of them there.


# %%
def on_the_marks(rng: Generator, n: int, steps: int) -> float:
    net = rbnlib.random_network(n, 2, seed=rng)
    lean = np.abs(2 * rbnlib.measure(net, 0.4, steps, burn_in=100, seed=rng).q - 1)
    marks = lean[(lean > 0.065) & (lean < 0.135)] / 0.01
    return np.mean(np.abs(marks - np.round(marks)) < 1 / 4)


study.claim(
    "Peaks are made of finer peaks", "Sec. IV C, Fig. 7", "a fractal structure",
    "share of the second peak on its sub-peaks", study.sweep(on_the_marks, 8, n=400, steps=500_000),
    above=0.6, why="a smooth peak gives 0.5; this tests the first splitting",
)

# %% [markdown]
# ## The mean and the variance, exactly
#
# Eq. 21 has no closed solution, but its moments do, for any $K$. Write $m=2q-1$ and $a=1-2p$, and
# let the table's entry in row $x$ be a random sign $f_x$. Then
#
# $$m = a \sum_x f_x w_x, \qquad w_x = \prod_{i=1}^{K} \frac{1 \pm m_i}{2},$$
#
# where $w_x$ is the probability that the inputs select row $x$: a factor has a plus if its input
# is 1 in that row. A bar marks the average over the signs $f_x$. Only terms in which each of them
# appears an even number of times survive it:
#
# $$\overline{m^2} = a^2 \sum_x w_x^2, \qquad
# \overline{m^4} = a^4 \left[ 3 \left(\sum_x w_x^2\right)^2 - 2 \sum_x w_x^4 \right].$$
#
# Each sum is a product over the inputs: of $(1+m_i^2)/2$ for the squares, and of
# $(1+6m_i^2+m_i^4)/8$ for the fourth powers. The inputs are independent and $\Omega=m^2$, so the
# averages over all nodes obey
#
# $$\langle\Omega\rangle = a^2 \left(\frac{1+\langle\Omega\rangle}{2}\right)^K,$$
#
# $$\langle\Omega^2\rangle = a^4 \left[
# 3\left(\frac{1+2\langle\Omega\rangle+\langle\Omega^2\rangle}{4}\right)^K
# - 2\left(\frac{1+6\langle\Omega\rangle+\langle\Omega^2\rangle}{8}\right)^K \right].$$
#
# Iterating from unfrozen nodes, $\Omega=0$, climbs to the smallest roots, so those are the ones we
# want. These formulas are not in the paper, but we claim no novelty: Mozeika and Saad later solved
# the model exactly (Phys. Rev. Lett. 106, 214101, 2011).

# %%
for p in p_run:
    print(f"p = {p:<4}: exact mean {theory.mean_frozenness(2, p):.4f} and variance "
          f"{theory.frozenness_variance(2, p):.4f}; from the population, "
          f"{solution[p].mean:.4f} and {solution[p].variance:.4f}")
study.claim(
    "Eq. 21 gives the mean frozenness at K = 2", "Sec. IV C, Fig. 4", "good agreement",
    "⟨Ω⟩ minus the mean of Eq. 21",
    {f"p = {p:g}": stats.unbiased(runs["mean"][:, at(p)], steps) - theory.mean_frozenness(2, p)
     for p in p_run if p >= 0.01}, near=(0, 0.02), **finite_size,
)

# %% [markdown]
# ## Does the variance jump?
#
# Without noise an infinite $K=2$ network is frozen, and the variance of $\Omega$ is 0.
#
# | | the variance as $p \to 0$ |
# |---|---|
# | as printed in Secs. IV C and V | stays above zero, and jumps at $p=0$ |
# | from the moments above | falls to zero as $2.2\sqrt{p}$ |
#
# There is a short argument against a jump. Since $\Omega^2 \le \Omega$, the variance is at most
# $\langle\Omega\rangle(1-\langle\Omega\rangle)$, and $\langle\Omega\rangle$ tends to 1.

# %%
for p in (1e-2, 1e-4, 1e-6, 1e-8):
    print(f"p = {p:.0e}: the exact variance is {theory.frozenness_variance(2, p) / p**0.5:.2f} √p")


# %%
def variance(rng: Generator, n: int, p: list, steps: int, burn_in: int) -> Array:
    net = rbnlib.random_network(n, 2, seed=rng)
    return rbnlib.measure(net, p, steps, burn_in, seed=rng).frozenness.var(axis=1)


weak = [0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
sizes, short = (max(10, n // 10), n, 10 * n), max(2, steps // 10)
variances = {size: study.sweep(variance, min(realizations, 8), n=size, p=weak, steps=short,
                               burn_in=burn_in) for size in sizes}

# %%
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="noise strength $p$",
                          ylabel="variance of Ω")
curve = np.geomspace(1e-6, 0.2, 60)
plots.theory(ax, curve, theory.frozenness_variance(2, curve), "exact, N = ∞", legend=True)
for i, (size, rows) in enumerate(variances.items()):
    plots.simulation(ax, weak[1:], rows[:, 1:], **plots.style(i, f"N = {size}"))
    plots.theory(ax, [1e-6, 1e-3], rows[:, :1].mean(axis=0).repeat(2), linestyle=":",
                 **plots.style(i, f"N = {size}, at p = 0"))
ax.legend(loc="lower right")
study.figure(fig, "variance_k2", "The variance of the frozenness at K = 2 falls as the root of p, "
             "until a finite network meets the variance that it has without noise (dotted).")

# %% [markdown]
# The exact curve is continuous but has an infinite slope at $p=0$, and at $p=0.01$ it is already
# near its top. On a linear axis that looks just like a jump.
#
# Simulations follow the curve down until they level off. A finite network has a share of order
# $N^{-1/3}$ of nodes that never freeze, and these give it a variance even without noise. So we ask
# how much weak noise *adds* to that floor.

# %%
study.claim(
    "At K = 2 the variance of Ω jumps at p = 0", "Secs. IV C and V", "a discontinuity",
    "its rise from p = 0 to 0.0001, over its rise to p = 0.01",
    stats.jackknife(lambda v: np.mean(v[:, 3] - v[:, 0]) / np.mean(v[:, 5] - v[:, 0]),
                    variances[sizes[-1]]),
    above=0.5, allowance=sizes[-1] ** (-1 / 3) + 100 / short,
    why="a jump would hold most of the rise; the exact ratio is "
        f"{np.divide(*theory.frozenness_variance(2, [1e-4, 1e-2])):.2f}",
)
study.finish()

# %% [markdown]
# ## Things to try
#
# - Set `p = [0.25, 0.3, 0.35]`, and follow the peak near $(1-2p)^2/4$ as it takes shape.
# - Set `steps = 1000`. Which features of Fig. 6 does the shorter run wash out?
# - Expand the equation for $\langle\Omega\rangle$ near 1, to find $1-\langle\Omega\rangle \approx
#   4\sqrt{p}$.
#
# Next: [more inputs](06_frozenness_large_k.ipynb).
