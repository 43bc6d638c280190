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
# # 3. Does a noisy network find its way back?
#
# Without noise, a Boolean network ends up on an *attractor*: a cycle of states that repeats after
# $l$ steps, its *period*. Now switch on noise, which flips each node's output with probability $p$
# at each step, and wait for one period. How far is the network from where it should be?
#
# We look at the *relevant* nodes: those that change along the cycle and lie on a feedback loop, or
# feed one. They carry the network's memory. $h(l)$ is the share of them that is wrong.
#
# This notebook follows Sec. III C of Peixoto and Drossel (2009), and draws Fig. 3.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes; by default 100, 100, 50 and 25 for one to four inputs, and 20 for more
realizations = None  # attractors for each number of inputs, each from a network of its own
max_steps = None  # limit of one search; by default 2e7 divided by the number of nodes
k = None  # inputs per node, one value or a list
p = None  # noise strengths, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import math

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "03_attractor_escape", globals(),
    quick=dict(n=None, realizations=1500, max_steps=None, k=[1, 2, 3, 4], p=[0.01]),
    paper=dict(realizations=20_000),
)
N, REALIZATIONS, MAX_STEPS, ks, ps = study.values("n realizations max_steps k p")
noises = sorted({*ps, 0.01})  # the checks are about the paper's value, 0.01
nodes = {K: N or {1: 100, 2: 100, 3: 50, 4: 25}.get(K, 20) for K in ks}


# %% [markdown]
# ## A single loop
#
# The simplest memory is a ring in which each node copies or inverts the one before it. A flip
# travels around the ring for ever, unless a second flip undoes it.
#
# So a value is wrong after $t$ steps if it was flipped an odd number of times. Count a right value
# as $+1$ and a wrong one as $-1$. Each step multiplies the mean by $(1-p)-p$, which gives
#
# $$h(t) = \frac{1-(1-2p)^t}{2} \approx \frac{1-e^{-2pt}}{2}.$$
#
# The first form is the sum in Eq. 6, done exactly. The second shows that the loop forgets within a
# time $\tau = 1/(2p)$, whatever its length.

# %%
def loop(rng: Generator, p: float) -> Array:
    inverts = rng.integers(2, size=500)
    previous = np.roll(np.arange(500), 1)
    tables = [[1, 0] if invert else [0, 1] for invert in inverts]
    ring = rbnlib.Network(inputs=previous[:, None], tables=tables)
    start = rng.integers(2, size=500)
    clean = rbnlib.trajectory(ring, 200, state=start)
    noisy = rbnlib.trajectory(ring, 200, p, state=start, seed=rng)
    return np.mean(noisy != clean, axis=1)


loops = {p: study.sweep(loop, 200, p=p) for p in noises}

# %% tags=["plot"]
t = np.arange(201)
fig, axes = plots.panels([f"p = {p:g}" for p in ps], xlabel="time $t$", ylabel="distance $h(t)$")
for ax, noise in zip(axes, ps, strict=True):
    look = plots.k_style(1) | {"label": "200 loops"}
    plots.simulation(ax, t[::10], loops[noise][:, ::10], **look)
    plots.theory(ax, t, theory.loop_hamming(noise, t), "Eq. 6, exact", legend=True)
    plots.theory(ax, t, theory.loop_hamming(noise, t, exact=False), "Eq. 6, exponential",
                 legend=True, color="darkgrey", linestyle="--")
plots.key(fig, axes[0])
study.figure(fig, "single_loop", "A loop of 500 nodes forgets its state.")


# %% [markdown]
# ## Whole networks
#
# Now take random networks, in which each node has $K$ random inputs and a random rule. We draw a
# network and a start, find the attractor, and run one noisy period. Noise acts on all nodes.
#
# Two kinds of start give no value. A fixed point has no relevant node, and a search may outlast our
# limit. We count both, and go on until a batch of attractors is full.

# %%
def escapes(rng: Generator, n: int, k: int, p: list, size: int, max_steps: int) -> dict:
    period = np.zeros(size, int)
    h = np.zeros((size, len(p)))
    found = fixed = too_long = 0
    while found < size and too_long < 3 + found:  # give up if most searches fail
        net = rbnlib.random_network(n, k, seed=rng)
        try:
            attractor = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
        except rbnlib.AttractorNotFound:
            too_long += 1
            continue
        if attractor.period == 1:
            fixed += 1
            continue
        period[found] = attractor.period
        h[found] = [attractor.escape(noise, rng) for noise in p]
        found += 1
    return {"period": period, "h": h, "outcomes": [found, fixed, too_long]}


# %%
batch = min(10, REALIZATIONS)
runs = {}
for K in ks:
    limit = MAX_STEPS or max(1, 20_000_000 // nodes[K])
    runs[K] = study.sweep(escapes, math.ceil(REALIZATIONS / batch), n=nodes[K], k=K, p=noises,
                          size=batch, max_steps=limit)

cycles, fixed_points, over_limit = np.transpose([runs[K]["outcomes"].sum(axis=0) for K in ks])
study.show({"K": ks, "N": list(nodes.values()), "cycles": cycles, "fixed points": fixed_points,
            "over the limit": over_limit, "longest period": [runs[K]["period"].max() for K in ks]})


# %% [markdown]
# For $K=1$ the relevant nodes can only form simple loops, so Eq. 6 should be exact. For larger $K$
# an error can take many paths. The paper then iterates the map of [notebook 2](02_hamming.ipynb),
# Eq. 5, $l$ times from $h=0$:
#
# $$h(t+1) = (1-2p)\,\frac{\lambda_\text{eff}}{K}\left[1-(1-h(t))^K\right] + p.$$
#
# It fits $\lambda_\text{eff}$, the number of nodes that one error reaches in one step, to the curve
# $h(l)$. It does not say how it weighs the data. For the figure we take one point for each period,
# however many attractors have it.

# %%
def attractors_of(k: int, p: float) -> tuple[Array, Array]:
    """The period and the distance of each attractor."""
    is_found = runs[k]["period"] > 0
    return runs[k]["period"][is_found], runs[k]["h"][is_found, noises.index(p)]


def fit(k: int, p: float, period: Array, h: Array) -> float:
    periods = np.unique(period)
    mean_h = [h[period == one].mean() for one in periods]
    return theory.fit_lambda(k, p, mean_h, t=periods)


# %% tags=["plot"]
def in_bins(period: Array, h: Array) -> list[tuple[float, Array]]:
    """The mean period and the distances, for each bin that holds at least ten attractors."""
    bins = np.digitize(period, 2 ** np.arange(1, 25, 0.5))  # two for each doubling
    members = [bins == number for number in np.unique(bins)]
    return [(period[mask].mean(), h[mask]) for mask in members if mask.sum() >= 10]


cases = [(K, p) for p in ps for K in ks]
fig, axes = plots.panels([f"K = {K}, N = {nodes[K]}, p = {p:g}" for K, p in cases], height=3.1,
                         xscale="log", xlabel="period $l$", ylabel="$h(l)$ on the relevant nodes",
                         ylim=(-0.02, 0.55))
for ax, (K, noise) in zip(axes, cases, strict=True):
    period, h = attractors_of(K, noise)
    points = in_bins(period, h)
    for centre, distances in points:
        plots.simulation(ax, [centre], distances[:, None], **plots.k_style(K))
    longest = max([70 if K == 1 else 2000, *(centre for centre, _ in points)])
    span = np.unique(np.geomspace(1, 1.5 * longest, 60).round())
    plots.theory(ax, span, theory.loop_hamming(noise, span), "loop, Eq. 6", linestyle="--")
    if K > 1 and len(period):
        lam = fit(K, noise, period, h)
        plots.theory(ax, span, theory.hamming_in_time(K, noise, span, lam), **plots.k_style(K))
        ax.set_title(rf"$\lambda_\mathrm{{eff}}$ = {lam:.2f}", loc="right", fontsize=10)
plots.key(fig, None, {"--": "loop, Eq. 6", "-": "Eq. 5, fitted"})
study.figure(fig, "fig3", "Fig. 3. Distance from the attractor after one noisy period, with "
             f"standard errors, from at least {cycles.min()} attractors for each K.")

# %% [markdown]
# For $K=1$ the symbols follow the loop. For larger $K$ they rise much earlier, because an error now
# multiplies on its way. Then they flatten, mostly below 1/2: some relevant nodes have a favourite
# state, and agree with the attractor more often than a coin would. The symbols lie below the
# fitted curve while it rises, and on or above it at long periods.
#
# So a network with a period of a hundred steps does not complete even one round at $p=0.01$. Its
# attractors describe the rules, but no longer the motion.
#
# ## Three things to remember
#
# 1. A loop has no way to repair an error. It forgets in $\tau = 1/(2p)$ steps.
# 2. With more than one input, errors multiply, and the memory is lost sooner.
# 3. Only attractors with short periods are still recognisable under noise.
#
# ## Exercises
#
# **1.** After how many steps is a quarter of a loop wrong, at $p=0.01$?

# %% [markdown] tags=["solution"]
# *Solution.* $h=1/4$ means $(1-2p)^t = 1/2$, so $t = \ln(1/2)/\ln(0.98) \approx 34$.

# %% tags=["solution"]
study.show(f"Our loops have h = {stats.describe(loops[0.01][:, 34])} at t = 34.")

# %% [markdown]
# **2.** Short periods are common. What happens to the fit if every attractor counts alike, and not
# every period?

# %% [markdown] tags=["solution"]
# *Solution.* The many short periods then pull $\lambda_\text{eff}$ down. That lowers the plateau,
# and the gap at long periods widens. The table at the end of this notebook shows by how much.

# %% tags=["solution"]
def both_fits(k: int, period: Array, h: Array) -> dict[str, float]:
    return {"periods": fit(k, 0.01, period, h), "attractors": theory.fit_lambda(k, 0.01, h, period)}


fits = {K: both_fits(K, *attractors_of(K, 0.01)) for K in ks if K > 1}
study.show({"K": list(fits),
            "λ_eff, periods alike": [round(fits[K]["periods"], 2) for K in fits],
            "attractors alike": [round(fits[K]["attractors"], 2) for K in fits]})

# %% [markdown]
# ## Further reading
#
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989), and O. Golinelli and B. Derrida, J.
#   Phys. (Paris) 50, 1587 (1989): how noise carries a network between attractors.
#   [Notebook 9](09_attractor_lifetimes.ipynb) takes this up.
# - V. Kaufman and B. Drossel, Eur. Phys. J. B 43, 115 (2005): the cycles of simple loops.
#
# Next: [how frozen a noisy node is, for one input](04_frozenness_k1.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# The caption of Fig. 3 gives the loop formula to $K>1$. The main text gives it to $K=1$, and says
# that larger $K$ lie above it. The data settle which is meant.

# %% tags=["check"]
over_the_loop, gain_of_fit = {}, {}
for K in ks:
    period, h = attractors_of(K, 0.01)
    off_loop = h - theory.loop_hamming(0.01, period)
    over_the_loop[K] = off_loop[period <= 100]  # later, even a loop has forgotten
    for weights, lam in fits[K].items() if K > 1 and len(h) else []:
        off_fit = h - theory.hamming_in_time(K, 0.01, period, lam)
        gain_of_fit[f"K = {K}, {weights} alike"] = (off_loop**2 - off_fit**2)[period > 10]
study.claim(
    "A loop forgets in the time τ = 1/(2p)", where="Sec. III C, Eq. 6", stated="τ = 50 at p = 0.01",
    quantity="τ from h at t = 50",
    samples=stats.jackknife(lambda h: -50 / np.log(1 - 2 * h.mean()), loops[0.01][:, 50]),
    near=(50, 2.5), why="5%; in discrete time τ is -1/ln(1 - 2p), 1% less",
)
study.claim(
    "For K = 1, escape follows the loop formula", where="Sec. III C, Fig. 3",
    stated="Eq. 6 matches very well", quantity="h(l) minus Eq. 6",
    samples={"K = 1": over_the_loop.get(1, [])}, near=(0, 0.01), why="2% of the range of h",
)
study.claim(
    "The loop formula describes K > 1", where="Fig. 3, caption", kind="misprint",
    stated="Eq. 6 for K > 1; the main text has these data above it", quantity="h(l) minus Eq. 6",
    samples={f"K = {K}": over_the_loop[K] for K in ks if K > 1},
    near=(0, 0.01), why="the same margin as for K = 1",
)
study.claim(
    "For K ≥ 2, Eq. 5 fits better than the loop", where="Sec. III C, Fig. 3", stated="a better fit",
    quantity="squared residual of Eq. 6 minus that of Eq. 5, for l > 10",
    samples=gain_of_fit, above=0,
)

# %% [markdown]
# The paper adds that the fit is good at long periods, and that short ones lie below it. Both depend
# on how the fit weighs the data, and on what counts as short. So we give no verdict, and show how
# far $h(l)$ lies above either fit. The errors are those of the data, for the fit as it stands.

# %% tags=["check"]
windows = {"l ≤ 10": (0, 10), "to 100": (10, 100), "to 400": (100, 400), "longer": (400, np.inf)}
cases = [(K, weights) for K in fits for weights in fits[K] if np.isfinite(fits[K][weights])]
table = {"fit": [f"K = {K}, {weights} alike" for K, weights in cases]}
for K, weights in cases:
    period, h = attractors_of(K, 0.01)
    off_fit = h - theory.hamming_in_time(K, 0.01, period, fits[K][weights])
    for name, (low, high) in windows.items():
        inside = off_fit[(period > low) & (period <= high)]
        table.setdefault(name, []).append(stats.describe(inside) if len(inside) else "none")
study.show(table)
study.finish()
