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
# # 6. Many inputs
#
# A node that spends a share $q$ of its time in state 1 has the *frozenness* $\Omega=(2q-1)^2$. In a
# random network with $K>2$ inputs per node the dynamics is chaotic, and almost no node is frozen,
# even before noise flips outputs with probability $p$.
#
# Do the nodes still have favourite states? And how well does a simple approximation for large $K$
# describe them?
#
# This notebook follows Secs. IV A and IV D of Peixoto and Drossel (2009), and draws Figs. 4 and 8.
# The values of $p$ are our choice.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes, N in the text
steps = None  # steps that are averaged, T in the text
burn_in = None  # steps before that
realizations = None  # independent networks
k = None  # inputs per node, one value or a list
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
    "06_frozenness_large_k", globals(),
    quick=dict(n=3000, steps=10_000, burn_in=1000, realizations=12, k=[1, 2, 3, 4, 5],
               p=[0, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4]),
    paper=dict(n=10_000, realizations=100),
)
SEED, N, T, BURN_IN, REALIZATIONS = study.values("seed n steps burn_in realizations")
ks, ps = study.values("k p")

p_run = sorted({*ps, 0, 1e-4, 0.01, 0.2, 0.4})  # the checks need these
at = p_run.index
shown = np.isin(p_run, ps)
large = [K for K in ks if K > 2]
edges = stats.frozenness_bins(T, 90)
curve = np.linspace(0, max(0.5, *ps) ** 0.5, 101) ** 2

# %% [markdown]
# ## If the inputs were fair coins
#
# A large random truth table has about as many ones as zeros, so most nodes have $q$ near 1/2. The
# paper therefore treats every *input* as a fair coin. All $M=2^K$ rows of a table are then equally
# likely, and $q$ is simply the table's share of ones, which is binomial (Eq. 24).
#
# How good is that? Here are six nodes of a network with $K=4$, without noise.

# %%
rng = np.random.default_rng(SEED)
example = rbnlib.random_network(1000, 4, seed=rng)
study.show({"share of ones in the table": example.tables[:6].mean(axis=1),
            "measured q": rbnlib.measure(example, 0, seed=rng).q[:6]})


# %% [markdown]
# Roughly right. Noise multiplies a node's *lean*, $m=2q-1$, by $a=1-2p$ (Eq. 25), and the mean of
# $M$ random signs has the variance $1/M$. So the approximation predicts
# $\langle\Omega\rangle \approx a^2/2^K$.
#
# [Notebook 5](05_frozenness_k2.ipynb) does better, since it lets the inputs lean too. For an
# infinite network and every $K$,
#
# $$\langle\Omega\rangle = a^2\left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# The approximation is this equation with $\langle\Omega\rangle=0$ on the right.
#
# ## The mean frozenness
#
# A run of $T$ steps overestimates $\Omega$ by $(1-\Omega)/T$, which `stats.unbiased` subtracts. The
# burn-in is ten times what the slowest case needs.

# %%
def frozenness(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
               edges: Array) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    omega = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False).frozenness
    marks = omega[p.index(0.4)] ** 0.5 / (0.2 * 2 / 2**k)  # whole numbers, for fair coins
    return {
        "mean": stats.unbiased(omega.mean(axis=1), steps),
        "variance": omega.var(axis=1),
        "shares": stats.shares(omega, edges),
        "on_marks": np.mean(np.abs(marks - np.round(marks)) < 0.2499),
    }


runs = {K: study.sweep(frozenness, REALIZATIONS, n=N, k=K, p=p_run, steps=T, burn_in=BURN_IN,
                       edges=edges) for K in ks}
mean = {K: run["mean"] for K, run in runs.items()}

# %% tags=["plot"]
fig, axes = plots.panels(["Linear scale", "Logarithmic scale"], height=4,
                         xlabel="noise strength $p$", ylabel="mean frozenness ⟨Ω⟩")
axes[1].set(yscale="log", ylim=(5e-4, 1.3))
for ax in axes:
    for K in ks:
        plots.simulation(ax, ps, mean[K][:, shown], **plots.k_style(K))
        plots.theory(ax, curve, theory.mean_frozenness(K, curve), **plots.k_style(K))
    for K in large:
        look = plots.k_style(K) | {"label": f"K = {K}, large K", "linestyle": "--"}
        plots.theory(ax, curve, (1 - 2 * curve) ** 2 / 2**K, **look)
plots.key(fig, axes[0], {"-": "exact mean", "--": "large-K approximation"}, columns=7)
study.figure(fig, "fig4", f"Fig. 4. Mean frozenness of {REALIZATIONS} networks of {N} nodes.")


# %% [markdown]
# The symbols follow the exact curves. Only at $K=2$ and $p=0$ do they fall short, because a finite
# critical network keeps some nodes unfrozen.
#
# Unlike the Hamming distance, $\langle\Omega\rangle$ has no jump at $p=0$. And it is not just the
# frozen core: at $K=3$ the core holds 1.2% of the nodes, but $\langle\Omega\rangle=0.236$. A node
# that keeps changing can still have a favourite state.
#
# ## Two measures, one equation
#
# The paper sets the annealed approximation aside for the frozenness, and for a good reason: in a
# network that is rewired at every step, only the constant rules keep a favourite state. But there
# is a way back in.
#
# Run two copies of a network with *independent* noise. A node differs between them with probability
# $2q(1-q) = (1-\Omega)/2$. So the frozenness is a distance between two copies, and distances are
# just what the annealed approximation gets right.
#
# A node gets a flip in only one of the copies with probability $2p(1-p)$. The pair therefore drifts
# apart like a noisy and a noiseless copy at that noise strength, which is the $h$ of
# [notebook 2](02_hamming.ipynb):
#
# $$\langle\Omega\rangle(p) = 1 - 2\,h\!\left(2p(1-p)\right).$$
#
# So the paper's two measures of order are one function, and Figs. 1 and 4 show the same curves. We
# can measure both sides.

# %%
def both_sides(rng: Generator, n: int, k: int, p: float) -> list:
    net = rbnlib.random_network(n, k, seed=rng)
    run = rbnlib.measure(net, [p, 2 * p * (1 - p)], steps=1000, burn_in=100, seed=rng)
    omega = stats.unbiased(run.frozenness[0].mean(), 1000)
    h = run.hamming[1].mean()
    return [omega, 1 - 2 * h]


sides = [study.sweep(both_sides, 10, n=N, k=K, p=0.1) for K in ks]
study.show({"K": ks, "⟨Ω⟩ at p = 0.1": [stats.describe(rows[:, 0]) for rows in sides],
            "1 − 2h at p = 0.18": [stats.describe(rows[:, 1]) for rows in sides]})

# %% [markdown]
# This also explains the jump. At $p=0$, two copies with one start never part, and that alone is why
# $h$ jumps there while the frozenness does not.
#
# ## The whole distribution
#
# The paper solves Eq. 21 for $K=2$ only, because larger $K$ have too many rules to list. A
# population needs no list, so we add the exact curves, and the case $K=3$. The paper's own curve
# reads the binomial as a smooth density, and blurs it for a run of $T$ steps (Eqs. 26 and 27).

# %%
noisy = [p for p in ps if p > 0] or ps
drawn = sorted({noisy[0], noisy[len(noisy) // 2], noisy[-1]})
exact = {}
approximate = {}
for K in large or ks:
    size = max(2000, 800_000 // 2**K)  # wide tables are slow
    for noise in drawn:
        exact[K, noise] = theory.frozenness_distribution(K, noise, size, SEED).shares(edges, T)
        approximate[K, noise] = theory.large_k_distribution(K, noise).density(edges, T)

# %% tags=["plot"]
centres = (edges[1:] + edges[:-1]) / 2
fig, axes = plots.panels([f"K = {K}" for K in large or ks], columns=3, height=3.8, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.3), ylim=(1e-3, 2e3))
for ax, K in zip(axes, large or ks, strict=True):
    for i, noise in enumerate(drawn):
        look = plots.style((0, 1, 3)[i], f"p = {noise:g}")
        plots.density(ax, edges, runs[K]["shares"][:, at(noise)], exact[K, noise], **look)
        plots.theory(ax, centres, approximate[K, noise], f"p = {noise:g}, Eq. 27",
                     color=look["color"], linestyle="--", linewidth=0.9)
plots.key(fig, axes[0], {"-": "exact, Eq. 21", "--": "large K, Eq. 27"})
study.figure(fig, "fig8", f"Fig. 8. Density of the frozenness in {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")


# %% [markdown]
# At $K=3$ and strong noise, the possible shares of ones in a table still show as peaks. For $K\ge4$
# they have merged, and the density starts with the slope $-1/2$. That needs no deep cause: if the
# density of $m$ is flat near 0, the share of nodes with $m^2<\Omega$ grows as $\sqrt{\Omega}$.
#
# The dashed lines have the right shape, as the paper says. They miss the most frozen nodes, though,
# and those weigh most in the mean.

# %% tags=["plot"]
def shortfall(k: int, p: Array, omega: Array) -> Array:
    return 1 - (1 - 2 * p) ** 2 / 2**k / omega


fig, (ax,) = plots.panels(xlabel="noise strength $p$", ylabel="relative error of the mean")
below_half = np.array([p for p in p_run if p <= 0.4])
span = np.linspace(0, 0.45, 46)
errors = {}
for K in large:
    rows = mean[K][:, :len(below_half)]
    errors[K] = stats.jackknife(lambda x, k=K: shortfall(k, below_half, x.mean(axis=0)), rows)
    plots.simulation(ax, below_half, errors[K], **plots.k_style(K))
    plots.theory(ax, span, shortfall(K, span, theory.mean_frozenness(K, span)), **plots.k_style(K))
plots.key(fig, ax, {"-": "against the exact mean"})
study.figure(fig, "large_k_error", "How far the large-K approximation falls short of the mean "
             "frozenness. It improves with K and with the noise. All symbols of one K come from "
             f"the same {REALIZATIONS} networks, so they stray together.")

# %% [markdown]
# ## Three things to remember
#
# 1. Even in a chaotic network, nodes have favourite states, since tables are rarely balanced.
# 2. The mean frozenness is a Hamming distance in disguise, so Eq. 5 gives it too.
# 3. For large $K$, the inputs act as fair coins, and the peaks merge into a smooth density.
#
# ## Exercises
#
# **1.** Solve the equation for $\langle\Omega\rangle$ at $K=3$ and $p=0$.

# %% [markdown] tags=["solution"]
# *Solution.* $8w=(1+w)^3$ has the root $w=1$. Dividing it out leaves $w^2+4w-1=0$, so the smallest
# root above zero is $\sqrt{5}-2$.

# %% tags=["solution"]
study.show(f"By hand {5**0.5 - 2:.6f}, and from the library {theory.mean_frozenness(3, 0):.6f}.")

# %% [markdown]
# **2.** From which $K$ on is the approximate mean right to 5%, without noise?

# %% [markdown] tags=["solution"]
# *Solution.* The ratio of the two means is $(1+\langle\Omega\rangle)^{-K}$, so the error is about
# $K/2^K$. It falls below 5% at $K=8$.

# %% tags=["solution"]
wide = range(5, 10)
study.show({"K": wide, "error": [shortfall(K, 0, theory.mean_frozenness(K, 0)) for K in wide]})

# %% [markdown]
# ## Further reading
#
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): the distance between two copies.
# - A. Mozeika and D. Saad, Phys. Rev. Lett. 106, 214101 (2011): an exact treatment of this model.
#
# Next: [other rules and other wiring](07_other_ensembles.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# The paper calls its approximation very good at $K=4$. It says so of the distributions, and gives
# no number, so the last figure stands without a verdict.

# %% tags=["check"]
weak, none = at(1e-4), at(0)
window = (edges[1:] > 1e-4) & (edges[1:] < 1e-3)
sharpness = dict(quantity="share of the nodes on the peaks, at p = 0.4",
                 allowance=0 if T == 10_000 else 1,  # which leaves the verdict open
                 why="0.5 means no peaks; what is visible depends on T, so this needs T = 10000")


def exponent(shares: Array) -> float:
    below = np.cumsum(shares.mean(axis=0))
    return 1 - stats.slope(edges[1:][window], below[window])


study.claim(
    "The frozenness does not jump at p = 0, for any K", where="Sec. I", kind="main result",
    stated="a smooth transition", quantity="its relative fall from p = 0 to 0.0001",
    samples={f"K = {K}": 1 - mean[K][:, weak] / mean[K][:, none] for K in ks}, near=(0, 0.1),
    allowance=30 / N, why="h jumps by its whole value; a small network sits on a short cycle",
)
study.claim(
    "For large K the peaks merge into a continuum", where="Sec. IV D, Fig. 8", kind="main result",
    stated="peaks hardly visible at K = 4 and 5",
    samples={f"K = {K}": runs[K]["on_marks"] for K in ks if K > 3}, below=0.6, **sharpness,
)
study.claim(
    "At K = 3, strong noise leaves visible peaks", where="Sec. IV D", stated="some peaks",
    samples={f"K = {K}": runs[K]["on_marks"] for K in ks if K == 3}, above=0.6, **sharpness,
)
study.claim(
    "There is no transition at finite noise", where="Sec. V", stated="none for random rules",
    quantity="⟨Ω⟩ over the smooth exact curve, 0.01 ≤ p ≤ 0.4",
    samples={f"K = {K}, p = {p:g}": mean[K][:, at(p)] / theory.mean_frozenness(K, p)
             for K in ks for p in p_run if 0.01 <= p <= 0.4},
    near=(1, 0.1), allowance=30 / N, why="past a transition it would leave the curve or vanish",
)
study.claim(
    "For K other than 2, the variance of Ω does not jump", where="Secs. IV C and V",
    stated="it is continuous", quantity="its change from p = 0 to 0.0001, over its largest value",
    samples={f"K = {K}": (run["variance"][:, weak] - run["variance"][:, none])
             / run["variance"].mean(axis=0).max() for K, run in runs.items() if K != 2},
    near=(0, 0.1), allowance=30 / N,
)
study.claim(
    "For large K the density falls as Ω^(-1/2)", where="Sec. IV D, Fig. 8", stated="exponent 1/2",
    quantity="exponent for 0.0001 < Ω < 0.001 at p = 0.01",
    samples={f"K = {K}": stats.jackknife(exponent, runs[K]["shares"][:, at(0.01)])
             for K in ks if K > 3}, near=(0.5, 0.05),
)
study.claim(
    "The approximation improves with K", where="Sec. IV D", stated="better for larger K",
    quantity="fall of its mean's error from K to K + 1, at p = 0.01",
    samples={f"K = {K}": (errors[K] - errors[K + 1])[:, at(0.01)] for K in large if K + 1 in large},
    above=0,
)


# %% [markdown]
# Sec. IV A equates $\langle\Omega\rangle$ at $p=0$ with the size of the frozen core. At $K=2$ the
# gap between them closes as $N \to \infty$. At $K=3$ it stays.

# %% tags=["check"]
def beyond_the_core(rng: Generator, n: int, k: int) -> float:
    net = rbnlib.random_network(n, k, seed=rng)
    omega = rbnlib.measure(net, 0, steps=300, burn_in=200, seed=rng, hamming=False).frozenness
    return omega.mean() - rbnlib.frozen_core(net).mean()


sizes = [max(10, N // 10), N, 10 * N]
gaps = {f"K = {K}": [study.sweep(beyond_the_core, min(REALIZATIONS, 30), n=size, k=K)
                     for size in sizes] for K in (2, 3)}
study.show({"N": sizes} | {f"gap at {x}": list(map(stats.describe, gaps[x])) for x in gaps})
study.claim(
    "At p = 0, ⟨Ω⟩ is the size of the frozen core", where="Sec. IV A",
    stated="for every K; it holds for K ≤ 2 as N → ∞",
    quantity="⟨Ω⟩ minus the core, in the largest networks",
    samples={case: gaps[case][-1] for case in gaps}, near=(0, 0.01),
    allowance=sizes[-1] ** (-1 / 3), why="a finite critical core lacks a share of order N^(-1/3)",
)

# %% [markdown]
# Eq. 25 looks up the binomial at $(q-p)/(1-2p)$. With $q=(1+\sqrt{\Omega})/2$, the numerator in Eq.
# 26 should be $\sqrt{\Omega}+1-2p$, but is printed with $1-p$. The printed form reads the density
# at $\sqrt{\Omega}+p$, and so loses its centre. Our figures use the corrected one.

# %% tags=["check"]
widest = max(ks)
approximation = theory.large_k_distribution(widest, 0.2)
cut = edges.searchsorted(0.01)
lean = np.sqrt(edges[cut])
(corrected,) = approximation.shares([0, lean**2])
(printed,) = approximation.shares([0.2**2, (0.2 + lean) ** 2])
measured = runs[widest]["shares"][:, at(0.2), :cut].sum(axis=1)
study.claim(
    "Eq. 26 gives the density for large K", where="Sec. IV D, Eq. 26", kind="misprint",
    stated=f"a share of {printed:.3f}", quantity=f"share of Ω < {edges[cut]:.3f} at p = 0.2",
    samples={f"K = {widest}": measured if widest > 3 else []},
    near=(printed, 0.1), allowance=10 / T, why=f"with 1 - 2p it predicts {corrected:.3f}",
)
study.finish()
