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

# %%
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
n, realizations, max_steps, ks, ps = study.values("n realizations max_steps k p")
p_run = sorted({*ps, 0.01})  # the claims are about the paper's value, 0.01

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
    ring = rbnlib.Network(np.roll(np.arange(500), 1)[:, None], np.c_[inverts, 1 - inverts])
    start = rng.integers(2, size=500)
    clean = rbnlib.trajectory(ring, 200, state=start)
    return np.mean(rbnlib.trajectory(ring, 200, p, state=start, seed=rng) != clean, axis=1)


loops = {p: study.sweep(loop, 200, p=p) for p in p_run}

# %%
t = np.arange(201)
fig, axes = plots.panels([f"p = {p:g}" for p in ps], xlabel="time $t$", ylabel="distance $h(t)$")
for ax, p in zip(axes, ps, strict=True):
    plots.simulation(ax, t[::10], loops[p][:, ::10], **plots.k_style(1) | {"label": "200 loops"})
    plots.theory(ax, t, theory.loop_hamming(p, t), "Eq. 6, exact", legend=True)
    plots.theory(ax, t, theory.loop_hamming(p, t, exact=False), "Eq. 6, exponential", legend=True,
                 color="darkgrey", linestyle="--")
    ax.legend(loc="lower right")
study.figure(fig, "single_loop", "A loop of 500 nodes forgets its state.")

# %%
study.claim(
    "A loop forgets in the time τ = 1/(2p)", "Sec. III C, Eq. 6", "τ = 50 at p = 0.01",
    "τ from h at t = 50",
    stats.jackknife(lambda h: -50 / np.log(1 - 2 * h.mean()), loops[0.01][:, 50]), near=(50, 2.5),
    why="5%; in discrete time τ is -1/ln(1 - 2p), 1% less",
)

# %% [markdown]
# ## Whole networks
#
# Now take random networks, in which each node has $K$ random inputs and a random rule. We draw a
# network and a start, find the attractor, and run one noisy period. Noise acts on all nodes.
#
# Two kinds of start give no value. A fixed point has no relevant node, and a search may outlast
# our limit. We count both, and go on until a batch of attractors is full.


# %%
def escapes(rng: Generator, n: int, k: int, p: list, size: int, max_steps: int) -> dict:
    period, h = np.zeros(size, int), np.zeros((size, len(p)))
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
        else:
            period[found], h[found] = attractor.period, [attractor.escape(x, rng) for x in p]
            found += 1
    return {"period": period, "h": h, "outcomes": [found, fixed, too_long]}


# %%
size, runs = min(10, realizations), {}
nodes = {k: n or {1: 100, 2: 100, 3: 50, 4: 25}.get(k, 20) for k in ks}
for k in ks:
    runs[k] = study.sweep(escapes, math.ceil(realizations / size), n=nodes[k], k=k, p=p_run,
                          size=size, max_steps=max_steps or max(1, 20_000_000 // nodes[k]))
    found, fixed, too_long = runs[k]["outcomes"].sum(axis=0)
    print(f"K = {k}, N = {nodes[k]}: {found} cycles of up to {runs[k]['period'].max()} steps; "
          f"{fixed} fixed points; {too_long} over the limit")

# %% [markdown]
# For $K=1$ the relevant nodes can only form simple loops, so Eq. 6 should be exact. For larger $K$
# an error can take many paths. The paper then iterates its annealed map, Eq. 5,
#
# $$h(t+1) = (1-2p)\,\frac{\lambda_\text{eff}}{K}\left[1-(1-h(t))^K\right] + p,$$
#
# $l$ times from $h=0$. It fits $\lambda_\text{eff}$, the number of nodes that one error reaches in
# one step; [notebook 2](02_hamming.ipynb) derives the map. We fit with equal weight for each
# attractor, and then average the data over bins of the period.


# %%
def fitted(k: int, p: float, period: Array, h: Array) -> tuple:
    """The fitted λ, and Eq. 5 as a function of the period. Unfilled places have period 0."""
    lam = theory.fit_lambda(k, p, h[period > 0], t=period[period > 0])
    return lam, lambda t: theory.hamming_in_time(k, p, t, lam) if np.isfinite(lam) else t * np.nan


def by_period(period: Array, h: Array) -> tuple:
    """The mean period and samples of h, in the bins that hold at least ten attractors."""
    index = np.digitize(period, 2 ** np.arange(1, 25, 0.5))  # two bins for each doubling
    filled = [i for i in range(1, 48) if np.sum(index == i) >= 10]
    bins = index[..., None] == np.array(filled)  # batch, attractor, bin
    counts, sums = bins.sum(axis=1), (bins * h[..., None]).sum(axis=1)
    centres = (bins * period[..., None]).sum(axis=(0, 1)) / counts.sum(axis=0)
    return centres, stats.jackknife(lambda a, b: a.sum(axis=0) / b.sum(axis=0), sums, counts)


# %%
cases = [(k, p) for p in ps for k in ks]
titles = [f"K = {k}, N = {nodes[k]}, p = {p:g}" for k, p in cases]
fig, axes = plots.panels(titles, height=3.1, xscale="log",
                         xlabel="period $l$", ylabel="$h(l)$ on the relevant nodes")
for ax, (k, p) in zip(axes, cases, strict=True):
    period, h = runs[k]["period"], runs[k]["h"][..., p_run.index(p)]
    centres, samples = by_period(period, h)
    t = np.unique(np.geomspace(1, 1.5 * centres.max(initial=70 if k == 1 else 2000), 60).round())
    plots.simulation(ax, centres, samples, **plots.k_style(k))
    plots.theory(ax, t, theory.loop_hamming(p, t), "loop, Eq. 6", legend=True, linestyle="--")
    if k > 1:
        lam, eq5 = fitted(k, p, period, h)
        look = plots.k_style(k) | {"label": rf"Eq. 5, $\lambda_\mathrm{{eff}}$ = {lam:.2f}"}
        plots.theory(ax, t, eq5(t), legend=True, **look)
    ax.legend(loc="upper left" if k == 1 else "lower right")
fewest = min(run["outcomes"][:, 0].sum() for run in runs.values())
study.figure(fig, "fig3", "Fig. 3. Distance from the attractor after one noisy period, with "
             f"standard errors, from at least {fewest} attractors for each K.")

# %% [markdown]
# For $K=1$ the symbols follow the loop. For larger $K$ they rise much earlier, because an error now
# multiplies on its way. Then they flatten, mostly below 1/2: some relevant nodes have a favourite
# state, and agree with the attractor more often than a coin would. One $\lambda_\text{eff}$ cannot
# match both the rise and the plateau, and at $K=2$ the fit misses the long periods.
#
# To test these readings, we average each curve's residuals over the attractors. Beyond
# $2\tau=100$ steps even a loop has forgotten nearly everything, so we compare with the loop only
# below that.
#
# The paper adds that short periods lie below its fit, but does not say how it weighs them. We call
# periods up to 10 short. For $K>2$ those are a minority, while at $K=2$ they are the rule, so we
# judge the two cases apart.


# %%
def residuals(k: int, period: Array, h: Array) -> list:
    """The excess over the loop, the two misfits' ratio, and short periods' excess and share."""
    off_loop = h - theory.loop_hamming(0.01, period)
    off_fit = h - fitted(k, 0.01, period, h)[1](period)
    early, short = (period > 0) & (period <= 100), (period > 0) & (period <= 10)
    return [off_loop[early].sum() / early.sum(), np.sum(off_fit**2) / np.sum(off_loop**2),
            off_fit[short].sum() / short.sum(), short.sum() / np.sum(period > 0)]


off_loop, squared_misfit, off_fit = {}, {}, {}
for k, run in runs.items():
    h = run["h"][..., p_run.index(0.01)]
    samples = stats.jackknife(lambda *data, k=k: residuals(k, *data), run["period"], h)
    off_loop[k], squared_misfit[k], off_fit[k], share = samples.T
    mean, error = stats.mean_and_error(off_fit[k])
    print(f"K = {k}: {share.mean():.0%} of the periods are short; "
          f"their h minus the fit is {mean:+.4f} ± {error:.4f}")

# %%
several = [k for k in ks if k > 1]
study.claim(
    "For K = 1, escape follows the loop formula", "Sec. III C, Fig. 3", "Eq. 6 matches very well",
    "h(l) minus Eq. 6", {"K = 1": off_loop.get(1, [])}, near=(0, 0.01), why="2% of the range of h",
)
study.claim(
    "For K ≥ 2, escape is faster than on a loop", "Sec. III C, Fig. 3", "data above Eq. 6",
    "h(l) minus Eq. 6", {f"K = {k}": off_loop[k] for k in several}, above=0.01,
)

# %%
study.claim(
    "For K ≥ 2, Eq. 5 fits better than the loop", "Sec. III C, Fig. 3", "a better fit",
    "squared residuals of Eq. 5 over those of Eq. 6",
    {f"K = {k}": squared_misfit[k] for k in several}, below=1,
)
for case, group in [("K = 2", [k for k in ks if k == 2]), ("K > 2", [k for k in ks if k > 2])]:
    study.claim(
        f"For {case}, short periods lie below the fit", "Sec. III C, Fig. 3",
        "data below the fitted line", "h(l) minus the fit, for l ≤ 10",
        {f"K = {k}": off_fit[k] for k in group}, below=0,
        why="the limit of 10 and the weights of the fit are our choice",
    )

# %% [markdown]
# The paper's caption and its main text disagree on where the loop formula belongs.
#
# | | Eq. 6 describes |
# |---|---|
# | caption of Fig. 3, as printed | $K>1$ |
# | main text, and the derivation above | $K=1$ |
#
# The data can settle it. While we have the attractors, we also test a remark of the introduction.

# %%
study.claim(
    "The loop formula describes K > 1", "Fig. 3, caption", "Eq. 6 for K > 1", "h(l) minus Eq. 6",
    {f"K = {k}": off_loop[k] for k in several}, near=(0, 0.01), why="the same margin as for K = 1",
)
study.claim(
    "At K = 1, most runs end on a fixed point", "Sec. I", "most attractors", "share of the starts",
    {f"K = {k}": stats.jackknife(lambda o: o[:, 1].sum() / o.sum(), runs[k]["outcomes"])
     for k in ks if k == 1}, above=0.5,
)
study.finish()

# %% [markdown]
# So the caption's $K>1$ must be a misprint for $K=1$.
#
# Short periods lie a little above our fit for $K=2$, which other weights could change. The default
# run leaves two verdicts open. At the paper's size both are reproduced: $K=1$ follows the loop, and
# for $K>2$ short periods lie below the fit.
#
# ## Things to try
#
# - Set `p = [0.001, 0.01]`. Is the fitted $\lambda_\text{eff}$ a property of the network alone?
# - Set `k = [3]` and `n = 100`, and watch the searches run into their limit.
# - Set `n = 25` for all $K$. How do the share of fixed points and the longest period change?
#
# Next: [how frozen a noisy node is, for one input](04_frozenness_k1.ipynb).
