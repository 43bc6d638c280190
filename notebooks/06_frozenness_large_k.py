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
noises = sorted({*ps, 0, 1e-4, 0.01, 0.2, 0.4})  # the checks need these
large = [K for K in ks if K > 2]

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
# burn-in is ten times what the slowest case needs. For later we keep each node's $\Omega$ in a
# histogram too.

# %%
def frozenness(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
               edges: Array) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    found = {}
    for noise, omega in zip(p, run.frozenness, strict=True):
        found["mean", noise] = stats.unbiased(omega.mean(), steps)
        found["variance", noise] = omega.var()
        found["shares", noise] = stats.shares(omega, edges)
    return found


edges = stats.frozenness_bins(T, 90)
runs = {K: study.sweep(frozenness, REALIZATIONS, n=N, k=K, p=noises, steps=T, burn_in=BURN_IN,
                       edges=edges) for K in ks}
means = {K: np.column_stack([runs[K]["mean", p] for p in ps]) for K in ks}

# %% tags=["plot"]
fig, axes = plots.panels(["Linear scale", "Logarithmic scale"], height=4,
                         xlabel="noise strength $p$", ylabel="mean frozenness ⟨Ω⟩")
axes[1].set(yscale="log", ylim=(5e-4, 1.3))
curve = np.linspace(0, max(0.5, *ps), 501)
for ax in axes:
    for K in ks:
        plots.simulation(ax, ps, means[K], **plots.k_style(K))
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
# The paper sets the annealed approximation aside for the frozenness, since a network that is
# rewired at every step has little of it. But there is a way back in.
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
drawn = sorted({min(noisy), noisy[len(noisy) // 2], max(noisy)})
exact, approximate = {}, {}
for K in large or ks:
    size = max(2000, 800_000 // 2**K)  # wide tables are slow
    for noise in drawn:
        exact[K, noise] = theory.frozenness_distribution(K, noise, size, SEED).shares(edges, T)
        approximate[K, noise] = theory.large_k_distribution(K, noise).shares(edges, T)

# %% tags=["plot"]
centres = (edges[1:] + edges[:-1]) / 2
fig, axes = plots.panels([f"K = {K}" for K in large or ks], columns=3, height=3.8, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.3), ylim=(1e-3, 2e3))
for ax, K in zip(axes, large or ks, strict=True):
    for colour, noise in zip((0, 1, 3), drawn, strict=False):
        look = plots.style(colour, f"p = {noise:g}")
        plots.density(ax, edges, runs[K]["shares", noise], exact[K, noise], **look)
        plots.theory(ax, centres, approximate[K, noise] / np.diff(edges), f"p = {noise:g}, Eq. 27",
                     color=look["color"], linestyle="--", linewidth=0.9)
plots.key(fig, axes[0], {"-": "exact, Eq. 21", "--": "large K, Eq. 27"})
study.figure(fig, "fig8", f"Fig. 8. Density of the frozenness in {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")


# %% [markdown]
# Fair coins would give sharp peaks, one for each share of ones in a table. Real inputs lean, which
# smears each peak over a part of the spacing that grows with $K$. Under weak noise they merge. At
# $p=0.4$ they do not yet: there the finite run does the blurring, and a longer one shows peaks even
# at $K=5$. The checks below measure both.
#
# For $K\ge4$ the density starts with the slope $-1/2$. That needs no deep cause: if the density of
# $m$ is flat near 0, the share of nodes with $m^2<\Omega$ grows as $\sqrt{\Omega}$. The dashed
# lines have the right shape, as the paper says. They miss the most frozen nodes, though, and those
# weigh most in the mean.

# %% tags=["plot"]
def shortfall(k: int, p: Array, omega: Array) -> Array:
    return 1 - (1 - 2 * p) ** 2 / 2**k / omega


fig, (ax,) = plots.panels(xlabel="noise strength $p$", ylabel="relative error of the mean")
below_half = np.array([p for p in noises if p <= 0.4 and p != 1e-4])
span = np.linspace(0, 0.45, 46)
for K in large:
    rows = np.column_stack([runs[K]["mean", p] for p in below_half])
    errors = stats.jackknife(lambda x, k=K: shortfall(k, below_half, x.mean(axis=0)), rows)
    plots.simulation(ax, below_half, errors, **plots.k_style(K))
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
# **2.** Give each node new inputs at every step, but let it keep its rule. The paper says that only
# the constant rules then stay frozen. Do they?

# %% [markdown] tags=["solution"]
# *Solution.* Only at $K=1$. The inputs are now truly fair coins, so every unbalanced table has a
# favourite state, and the large-$K$ value $a^2/2^K$ is exact. It is small, as the paper says.

# %% tags=["solution"]
def rewired(rng: Generator, k: int, n: int = 1000, steps: int = 500) -> dict:
    tables = rng.integers(2, size=(n, 2**k))
    states = [rng.integers(2, size=n)]
    for _ in range(steps):
        inputs = rng.choice(states[-1], size=(n, k))  # from other nodes each time
        output = tables[np.arange(n), inputs @ 2 ** np.arange(k)]
        states.append(output ^ (rng.random(n) < 0.1))
    omega = stats.unbiased((2 * np.mean(states[1:], axis=0) - 1) ** 2, steps)
    is_constant = tables.min(axis=1) == tables.max(axis=1)
    return {"all": omega.mean(), "constants": np.mean(omega * is_constant)}


annealed = {K: study.sweep(rewired, 8, k=K) for K in (1, 2, 3)}
study.show({"K": list(annealed), "a²/2^K at p = 0.1": [0.8**2 / 2**K for K in annealed],
            "⟨Ω⟩": [stats.describe(run["all"]) for run in annealed.values()],
            "from constants": [stats.describe(run["constants"]) for run in annealed.values()]})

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
# Are there peaks? We count the nodes within a quarter of a spacing of the fair coins' peaks. Sharp
# peaks give 1, and a continuum 0.5. But at $T=10^4$ and $p=0.4$, even sharp peaks give only 0.53
# for $K=4$. So the verdicts use runs that grow with $K$, until the blur is a tenth of a spacing.

# %% tags=["check"]
def on_the_peaks(rng: Generator, k: int, p: float) -> float:
    spacing = (1 - 2 * p) * 2 / 2**k  # of the lean
    net = rbnlib.random_network(200, k, seed=rng)
    q = rbnlib.measure(net, p, round((10 / spacing) ** 2), 100, seed=rng, hamming=False).q
    spacings = (2 * q - 1) / spacing
    return np.mean(np.abs(spacings - np.round(spacings)) < 1 / 4)


on_peaks = {p: {K: study.sweep(on_the_peaks, 8, k=K, p=p) for K in (3, 4, 5)}
            for p in (0.01, 0.2, 0.4)}
study.show({"share on the peaks": ["K = 3", "K = 4", "K = 5"]}
           | {f"p = {p}": list(map(stats.describe, on_peaks[p].values())) for p in on_peaks})
study.claim(
    "At K = 4 and 5 the peaks merge, for p ≤ 0.2", where="Sec. IV D, Fig. 8", kind="main result",
    stated="a continuum for large K", quantity="share of the nodes on the peaks",
    samples={f"K = {K}, p = {p}": on_peaks[p][K] for K in (4, 5) for p in (0.01, 0.2)},
    below=0.6, why="sharp peaks give 0.99; the next check is about p = 0.4",
)
study.claim(
    "Under strong noise, peaks fade as K grows", where="Sec. IV D", stated="visible at K = 3",
    quantity="share on the peaks at K = 3 minus that at K = 5, for p = 0.4",
    samples=on_peaks[0.4][3] - on_peaks[0.4][5], above=0,
)


# %% [markdown]
# The paper calls Eq. 27 very good at $K=4$, but gives no number. So we show its largest error in
# the share of nodes below any $\Omega$, and test only that this falls with $K$.

# %% tags=["check"]
def largest_gap(k: int, p: float) -> Array:
    predicted = theory.large_k_distribution(k, p).shares(edges, T)
    gaps = np.cumsum(runs[k]["shares", p] - predicted, axis=1)
    return stats.jackknife(lambda rows: np.abs(rows.mean(axis=0)).max(), gaps)


def exponent(shares: Array) -> float:
    window = (edges[1:] > 1e-4) & (edges[1:] < 1e-3)
    below = np.cumsum(shares.mean(axis=0))
    return 1 - stats.slope(edges[1:][window], below[window])


gap = {p: {K: largest_gap(K, p) for K in large} for p in (0.01, 0.2, 0.4)}
study.show({"largest error of Eq. 27": [f"K = {K}" for K in large]}
           | {f"p = {p}": list(map(stats.describe, gap[p].values())) for p in gap})
study.claim(
    "Eq. 27 comes closer to the data as K grows", where="Sec. IV D, Fig. 8",
    stated="better for larger K", quantity="fall of its largest error from K to K + 1",
    samples={f"K = {K}, p = {p}": gap[p][K] - gap[p][K + 1]
             for p in gap for K in large if K + 1 in large}, above=0,
)
study.claim(
    "The frozenness does not jump at p = 0, for any K", where="Sec. I", kind="main result",
    stated="smooth, as N → ∞", quantity="its relative fall from p = 0 to 0.0001",
    samples={f"K = {K}": 1 - runs[K]["mean", 1e-4] / runs[K]["mean", 0] for K in ks}, near=(0, 0.1),
    allowance=30 / N, why="h jumps by its whole value; a small network sits on a short cycle",
)
study.claim(
    "⟨Ω⟩ follows Eqs. 15 and 21, with no transition at finite noise", where="Fig. 4, Sec. V",
    stated="good agreement", quantity="⟨Ω⟩ over the smooth exact curve, 0.01 ≤ p ≤ 0.4",
    samples={f"K = {K}, p = {p:g}": runs[K]["mean", p] / theory.mean_frozenness(K, p)
             for K in ks for p in noises if 0.01 <= p <= 0.4},
    near=(1, 0.1), allowance=30 / N, why="past a transition it would leave the curve or vanish",
)
study.claim(
    "For K other than 2, the variance of Ω does not jump", where="Secs. IV C and V",
    stated="it is continuous", quantity="its change from p = 0 to 0.0001, over its largest value",
    samples={f"K = {K}": (run["variance", 1e-4] - run["variance", 0])
             / max(run["variance", p].mean() for p in noises) for K, run in runs.items() if K != 2},
    near=(0, 0.1), allowance=30 / N,
)
study.claim(
    "For large K the density falls as Ω^(-1/2)", where="Sec. IV D, Fig. 8", stated="exponent 1/2",
    quantity="exponent for 0.0001 < Ω < 0.001 at p = 0.01",
    samples={f"K = {K}": stats.jackknife(exponent, runs[K]["shares", 0.01]) for K in ks if K > 3},
    near=(0.5, 0.05),
)
study.claim(
    "In a rewired network only constant rules are frozen", where="Sec. IV A",
    stated="due only to the constants; it holds for K = 1", quantity="the others' part of ⟨Ω⟩",
    samples={f"K = {K}": 1 - run["constants"] / run["all"] for K, run in annealed.items()},
    near=(0, 0.1), allowance=0.01, why="the inputs are fair coins only as N → ∞",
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
measured = runs[widest]["shares", 0.2][:, :cut].sum(axis=1)
study.claim(
    "Eq. 26 gives the density for large K", where="Sec. IV D, Eq. 26", kind="misprint",
    stated=f"a share of {printed:.3f}", quantity=f"share of Ω < {edges[cut]:.3f} at p = 0.2",
    samples={f"K = {widest}": measured if widest > 3 else []},
    near=(printed, 0.1), allowance=10 / T, why=f"with 1 - 2p it predicts {corrected:.3f}",
)
study.finish()
