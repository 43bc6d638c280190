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
# $l$ steps, its *period*. Kauffman read attractors as cell types. Now let noise flip each node's
# output with probability $p$ at each step, for one period. How far does the network stray? And when
# the noise stops, is it still the same type of cell?
#
# This notebook draws Fig. 3 of Peixoto and Drossel (2009). The text describes the run with the
# default parameters.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes; by default 100, 100, 50 and 25 for one to four inputs, and 20 for more
realizations = None  # attractors for each number of inputs, each from a network of its own
max_steps = None  # limit of one search; by default 2e7 divided by the number of nodes
k = None  # inputs per node, one value or a list
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper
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
    kinds=dict(checks="flag"),
)
SEED, N, REALIZATIONS, MAX_STEPS = study.values("seed n realizations max_steps")
ks, ps, CHECKS = study.values("k p checks")
noises = sorted({*ps, 0.01})  # with the paper's value
nodes = {K: N or {1: 100, 2: 100, 3: 50, 4: 25}.get(K, 20) for K in ks}


# %% [markdown]
# ## Basins and phase
#
# The simplest memory is a ring in which each node copies or inverts the one before it. Here is one
# of three nodes, where A inverts C. We start it in 000, and again with one node flipped.

# %%
COPY, INVERT = [0, 1], [1, 0]
ring = rbnlib.Network(inputs=[[2], [0], [1]], tables=[INVERT, COPY, COPY], names=["A", "B", "C"])
starts = {"ABC, as intended": [0, 0, 0], "A flipped": [1, 0, 0], "B flipped": [0, 1, 0]}
table = {"t": range(7)}
for title, start in starts.items():
    states = rbnlib.trajectory(ring, 6, state=start)
    table[title] = [f"{a}{b}{c}" for a, b, c in states]
study.show(table)

# %% [markdown]
# In both damaged runs one node is wrong for ever, as the error travels round the ring. Yet they
# differ.
#
# - With A flipped, the ring is on the intended cycle of six states, only one step ahead. The place
#   on a cycle is called its *phase*, as for an oscillator, so this is a *phase slip*: the same
#   cell, with its clock reset.
# - With B flipped, it is on another attractor, of period 2: another type of cell.
#
# The states that lead to an attractor are its *basin of attraction*. Here the basins hold 6 and 2
# of the 8 states. An error changes the attractor only if it crosses into another basin. The Hamming
# distance $h$, the share of wrong nodes, cannot tell that from a slip. So we measure first $h$, and
# then who returns.
#
# ## A loop forgets
#
# Follow one value round a ring. After $t$ steps it is wrong if noise has flipped it an odd number
# of times. The chances of 0, 1, 2, … flips are the terms of the binomial expansion of
# $[(1-p)+p]^t = 1$. In $[(1-p)-p]^t$ the odd terms change sign. So half of the difference is their
# sum:
#
# $$\begin{aligned}
# h(t) &= \frac{1-(1-2p)^t}{2} \\
# &\approx \frac{1-e^{-2pt}}{2}.
# \end{aligned} \tag{6}$$
#
# For $t=2$ that is $2p(1-p)$: a flip in either step, but not in both. The second form is for weak
# noise. A loop then forgets within the *relaxation time* $\tau = 1/(2p)$, whatever its length.

# %%
def loop(rng: Generator, p: float) -> Array:
    inverts = rng.integers(2, size=500)
    previous = np.roll(np.arange(500), 1)
    tables = np.where(inverts[:, None], INVERT, COPY)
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
# ## How far after one period?
#
# Now take random networks of $N$ nodes with $K$ inputs each, and find the attractor to which a
# random start leads. We watch its *relevant* nodes: those that change along the cycle and lie on a
# feedback loop, or feed one. All others rest or only follow. The method `escape` starts on the
# cycle, runs for one period with noise on all nodes, and returns $h(l)$, the share of relevant
# nodes that is then wrong.

# %%
rng = np.random.default_rng(SEED)
cycle = rbnlib.find_attractor(ring, state=[0, 0, 0])
tries = [cycle.escape(0.05, rng) for _ in range(1000)]
study.show(f"The ring has the period {cycle.period}. At p = 0.05 its mean escape is "
           f"{stats.describe(tries)}, and Eq. 6 gives {(1 - 0.9**6) / 2:.3f}.")


def one_escape(rng: Generator, n: int, k: int, p: list, max_steps: int) -> tuple[int, list]:
    net = rbnlib.random_network(n, k, seed=rng)
    attractor = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
    return attractor.period, [attractor.escape(noise, rng) for noise in p]

# %% [markdown]
# The networks must be small, because chaotic periods grow exponentially with $N$. The next cell
# repeats `one_escape` until it has enough cycles. It leaves out fixed points, which have no
# relevant node, and searches that outlast our limit.

# %% tags=["setup"]
def escapes(rng: Generator, n: int, k: int, p: list, size: int, max_steps: int) -> dict:
    periods = np.zeros(size, int)
    h = np.zeros((size, len(p)))
    found = fixed = too_long = 0
    while found < size and too_long < 3 + found:  # give up if most searches fail
        try:
            period, distances = one_escape(rng, n, k, p, max_steps)
        except rbnlib.AttractorNotFound:
            too_long += 1
            continue
        if period == 1:
            fixed += 1
            continue
        periods[found] = period
        h[found] = distances
        found += 1
    return {"period": periods, "h": h, "outcomes": [found, fixed, too_long]}


def attractors_of(k: int, p: float) -> tuple[Array, Array]:
    """The period and the distance of each attractor."""
    return measured[k]["period"], measured[k]["h"][:, noises.index(p)]


batch = min(10, REALIZATIONS)
limits = {K: MAX_STEPS or max(1, 20_000_000 // nodes[K]) for K in ks}
runs = {K: study.sweep(escapes, math.ceil(REALIZATIONS / batch), n=nodes[K], k=K, p=noises,
                       size=batch, max_steps=limits[K]) for K in ks}

measured = {}
for K, run in runs.items():
    is_found = run["period"] > 0
    measured[K] = {"period": run["period"][is_found], "h": run["h"][is_found]}
study.samples("escape", "Each attractor's period, and h on its relevant nodes after one noisy "
              "period. Fig. 3 averages h over similar periods.", measured, n=nodes, p=noises)

cycles, fixed_points, over_limit = np.transpose([runs[K]["outcomes"].sum(axis=0) for K in ks])
study.show({"K": ks, "N": list(nodes.values()), "cycles": cycles, "fixed points": fixed_points,
            "over the limit": over_limit, "longest period": [runs[K]["period"].max() for K in ks]})

# %% [markdown]
# For $K=1$ the relevant nodes can only form simple loops, so Eq. 6 should be exact. For larger $K$
# an error multiplies. We then apply the annealed approximation of [notebook 2](02_hamming.ipynb)
# $l$ times, from $h=0$:
#
# $$\begin{aligned}
# h(t+1) &= p + (1-2p)\,\frac{\lambda_\text{eff}}{K} \\
# &\quad \times \left[1-(1-h(t))^K\right].
# \end{aligned} \tag{5}$$
#
# Here $\lambda_\text{eff}$ is the number of nodes that one error reaches in one step. In a whole
# network that is $K/2$. The relevant nodes are a special selection, so we fit it, with one point
# for each period.

# %%
def by_period(period: Array, h: Array) -> tuple[Array, Array]:
    """The periods that occur, and the mean distance for each."""
    periods = np.unique(period)
    return periods, np.array([h[period == one].mean() for one in periods])


def fit(k: int, p: float, period: Array, h: Array) -> float:
    periods, mean_h = by_period(period, h)
    return theory.fit_lambda(k, p, mean_h, t=periods)

# %% tags=["plot"]
def bin_of(period: Array) -> Array:
    return np.digitize(period, 2 ** np.arange(1, 25, 0.5))  # two bins for each doubling


def in_bins(period: Array, h: Array) -> list[tuple[float, Array]]:
    """The mean period and the distances, for each bin that holds at least ten attractors."""
    bins = bin_of(period)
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
    if K == 1:  # long periods are rare: pool those beyond the last bin, and continue the curve
        is_beyond = bin_of(period) > bin_of(max([0, *(centre for centre, _ in points)]))
        if is_beyond.sum() >= 5:
            plots.simulation(ax, [period[is_beyond].mean()], h[is_beyond, None], **plots.k_style(K))
        later = np.geomspace(span[-1], max(span[-1], 3000), 30).round()
        plots.theory(ax, later, theory.loop_hamming(noise, later), "loop, Eq. 6", linestyle="--")
    elif len(period):
        lam = fit(K, noise, period, h)
        plots.theory(ax, span, theory.hamming_in_time(K, noise, span, lam), **plots.k_style(K))
        ax.set_title(rf"$\lambda_\mathrm{{eff}}$ = {lam:.2f}", loc="right", fontsize=10)
plots.key(fig, None, {"--": "loop, Eq. 6", "-": "Eq. 5, fitted"})
study.figure(fig, "fig3", "Fig. 3. Distance from the attractor after one noisy period, with "
             f"standard errors, from at least {cycles.min()} attractors for each K.")


# %% [markdown]
# For $K=1$ the symbols follow the loop. Long periods are rare there, so the last symbol pools them.
# For larger $K$ they rise much sooner, but later than the fit, which assumes an infinite network: a
# small one first has to wait for an error that takes hold. They flatten a little below 1/2, because
# some nodes have a favourite state. So after a long period, the network's state is hardly related
# to the intended one. Has it lost its attractor?
#
# ## Who comes back?
#
# Switch the noise off after one period, and see where the network settles. For our ring we can work
# that out. Each of its three values is wrong independently, with the chance $h$ of Eq. 6. It ends
# in the other basin if it shows 010 or 101 in place of 000, which has the chance
#
# $$h(1-h)^2 + h^2(1-h) = h(1-h).$$
#
# Even at $h=1/2$, when all memory is gone, it comes back three times in four. That is just its
# basin's share of the states, 6 of 8: a random start would do as well. We now make that comparison
# in random networks.

# %%
def way_back(rng: Generator, n: int, k: int, p: float, max_steps: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    try:
        home = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
        shaken = rbnlib.trajectory(net, home.period, p, state=home.state, seed=rng)[-1]
        after_noise = rbnlib.find_attractor(net, state=shaken, max_steps=max_steps)
        from_anywhere = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
    except rbnlib.AttractorNotFound:
        return {"period": 0, "after noise": False, "from a random start": False}  # left out
    # An attractor's `state` is its first in dictionary order, whatever the phase of arrival.
    return {"period": home.period,
            "after noise": np.array_equal(after_noise.state, home.state),
            "from a random start": np.array_equal(from_anywhere.state, home.state)}


networks = min(REALIZATIONS, 600)
returns = {}
for noise in ps:
    for K in ks:
        returns[K, noise] = study.sweep(way_back, networks, n=nodes[K], k=K, p=noise,
                                        max_steps=limits[K])

# %% tags=["plot"]
fig, axes = plots.panels([f"K = {K}, p = {p:g}" for K, p in returns], columns=len(ks), height=3.2,
                         xscale="log", xlabel="period $l$, the steps of noise", ylim=(0, 1.04))
looks = [plots.style(0, "after noise"),
         plots.style(4, "from a random start") | {"marker": "s", "markersize": 8,
                                                  "fillstyle": "none", "zorder": 1}]
for ax, run in zip(axes, returns.values(), strict=True):
    ax.set(xticks=[1, 10, 100], xlim=(0.6, 500))
    for shortest, longest in [(1, 1), (2, 5), (6, 49), (50, np.inf)]:
        is_inside = (run["period"] >= shortest) & (run["period"] <= longest)
        if is_inside.sum() < 10:
            continue
        median = np.median(run["period"][is_inside])
        for look in looks:
            plots.simulation(ax, [median], run[look["label"]][is_inside, None], **look)
        ax.set_xlim(right=max(500, 2 * median))
for ax in axes[:: len(ks)]:
    ax.set(ylabel="share that reaches the attractor")
plots.key(fig, axes[0])
left_out = sum(np.sum(run["period"] == 0) for run in returns.values())
study.figure(fig, "way_back", f"Who comes back, among {networks} networks for each panel, of the "
             "same sizes as in Fig. 3. Symbols pool the periods 1, 2 to 5, 6 to 49 and longer, if "
             f"ten networks have them. Left out because a search outlasted the limit: {left_out}.")


# %% [markdown]
# A short period means brief noise, and most networks come back, more often than from a random
# start: they remember. After a long period, which is rare at $K=1$, the two symbols meet: the
# network has forgotten where it was. It still returns two times in three at $K=3$ and 4, but less
# than half of the time at $K=2$. These returns are not memory: we found the attractor from a random
# start, which favours large basins. The networks differ from period to period, so compare symbols
# only vertically.
#
# ## Three things to remember
#
# 1. A loop cannot repair an error, and forgets in $\tau = 1/(2p)$ steps. With more inputs, errors
#    multiply, and the memory is lost sooner.
# 2. A large $h$ need not mean another attractor. It also counts phase slips, and errors that would
#    heal.
# 3. So does a network find its way back? After a few flips, usually. After long noise, on average
#    only as often as a random start would: the cell has lost the memory of its type. A single
#    attractor can do better or worse than its basin suggests
#    ([notebook 9](09_attractor_lifetimes.ipynb)).
#
# ## Exercises
#
# **1.** After how many steps is a quarter of a loop wrong, at $p=0.01$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# $h=1/4$ means $(1-2p)^t = 1/2$, so $t = \ln(1/2)/\ln(0.98) \approx 34$.
#
# </details>

# %% [markdown]
# **2.** Let all three nodes of the ring copy. Find its attractors. How often does it come back to
# 000 after long noise?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# There are the fixed points 000 and 111, and two cycles of period 3. The basin of 000 is that state
# alone, so the chance is 1/8. Nodes can thus rest without belonging to the frozen core.
#
# </details>

# %% [markdown]
# **3. To program.** How often is our first ring *exactly* in its start state 000 after one noisy
# period? Estimate that chance from `tries` runs of `rbnlib.trajectory`. At $p=1/2$, how often does
# it suffer a phase slip?

# %% tags=["task"]
def chance_of_return(rng: Generator, p: float, tries: int) -> float | None:
    return None  # your code here


trials = [(0, 10), (0.05, 400)]  # p and tries
study.answer([chance_of_return(np.random.default_rng(SEED), *trial) for trial in trials],
             [(1 - theory.loop_hamming(noise, 6)) ** 3 for noise, _ in trials],
             within=[0, 0.1], function="chance_of_return")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The chance is $(1-h)^3$. At $p=1/2$, 6/8 of the runs are on the cycle and 1/8 in step, so 5/8 have
# slipped.
#
# ```python
# def chance_of_return(rng, p, tries):
#     ring = rbnlib.Network(inputs=[[2], [0], [1]], tables=[[1, 0], [0, 1], [0, 1]])
#     in_step = 0
#     for _ in range(tries):
#         end = rbnlib.trajectory(ring, 6, p, state=[0, 0, 0], seed=rng)[-1]
#         if not end.any():
#             in_step += 1
#     return in_step / tries
# ```
#
# </details>

# %% [markdown]
# **4. To investigate.** A cell has thousands of genes. Does a larger network find its way back
# after some hundred noisy steps more often, or less? Plot that chance against $N$, for $K=1$, 2 and
# 4. Searches get slow beyond about 300 nodes at $K=2$, and 30 at $K=4$.
#
# ## Further reading
#
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989), and O. Golinelli and B. Derrida, J.
#   Phys. (Paris) 50, 1587 (1989): how noise carries a network between attractors.
#   [Notebook 9](09_attractor_lifetimes.ipynb) takes this up.
# - V. Kaufman and B. Drossel, Eur. Phys. J. B 43, 115 (2005): the cycles of simple loops.
#
# Next: [how frozen a noisy node is, for one input](04_frozenness_k1.ipynb).

# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. [Notebook 1](01_model.ipynb) explains the verdicts. The paper's caption of
# Fig. 3 gives the loop formula to $K>1$, and its main text to $K=1$.

# %% tags=["check"]
if CHECKS:
    over_the_loop, fits, gain_of_fit = {}, {}, {}
    for K in ks:
        period, h = attractors_of(K, 0.01)
        off_loop = h - theory.loop_hamming(0.01, period)
        over_the_loop[K] = off_loop[period <= 100]  # later, even a loop has forgotten
        if K == 1:
            continue
        if len(h) == 0:
            gain_of_fit[f"K = {K}"] = []
            continue
        fits[K, "periods"] = fit(K, 0.01, period, h)
        fits[K, "attractors"] = theory.fit_lambda(K, 0.01, h, period)
        for weights in ("periods", "attractors"):
            off_fit = h - theory.hamming_in_time(K, 0.01, period, fits[K, weights])
            gain_of_fit[f"K = {K}, {weights} alike"] = (off_loop**2 - off_fit**2)[period > 10]
    several_inputs = dict(k=[2, 3, 4])
    study.claim(
        "A loop forgets in the time τ = 1/(2p)", where="Sec. III C, Eq. 6",
        stated="τ = 50 at p = 0.01", quantity="τ from h at t = 50",
        samples=stats.jackknife(lambda h: -50 / np.log(1 - 2 * h.mean()), loops[0.01][:, 50]),
        near=(50, 2.5), why="5%; in discrete time τ is -1/ln(1 - 2p), 1% less",
    )
    study.claim(
        "For K = 1, escape follows the loop formula", where="Sec. III C, Fig. 3",
        stated="Eq. 6 matches very well", quantity="h(l) minus Eq. 6",
        samples={"K = 1": over_the_loop.get(1, [])}, near=(0, 0.01), why="2% of the range of h",
    )
    study.claim(
        "For K ≥ 2, the data lie considerably above the loop formula", where="Sec. III C, Fig. 3",
        stated="errors take many paths", quantity="h(l) minus Eq. 6, for l ≤ 100",
        samples={f"K = {K}": over_the_loop[K] for K in ks if K > 1}, needs=several_inputs,
        above=0.01, why="more than the margin within which K = 1 follows it",
    )
    study.claim(
        "The loop formula describes K > 1", where="Fig. 3, caption",
        kind="misprint", expect="differs", argued_in="How far after one period?",
        stated="Eq. 6 for K > 1; the main text has these data above it",
        quantity="h(l) minus Eq. 6",
        samples={f"K = {K}": over_the_loop[K] for K in ks if K > 1}, needs=several_inputs,
        near=(0, 0.01), why="the same margin as for K = 1",
    )
    study.claim(
        "For K ≥ 2, Eq. 5 fits better than the loop", where="Sec. III C, Fig. 3",
        stated="a better fit",
        quantity="squared residual of Eq. 6 minus that of Eq. 5, for l > 10",
        samples=gain_of_fit, needs=several_inputs, above=0,
    )


# %% [markdown] tags=["check"]
# The paper finds short periods below the fit, but gives neither their range nor the fit's weights.
# The table shows $h(l)$ minus the fit, for two weightings. The verdict takes that of our figure,
# with its error, and periods up to 100, a bound that we chose after seeing the data.

# %% tags=["check"]
def lag_at_short_periods(k: int) -> Array:
    """From twenty pools of attractors, since each fit takes its time."""
    period, h = attractors_of(k, 0.01)
    pool = np.arange(len(h)) % 20

    def lag(kept_pools: Array) -> float:
        is_kept = np.isin(pool, kept_pools)
        is_short = is_kept & (period <= 100)
        if not is_short.any():
            return np.nan
        lam = fit(k, 0.01, period[is_kept], h[is_kept])
        return np.mean(theory.hamming_in_time(k, 0.01, period[is_short], lam) - h[is_short])

    return stats.jackknife(lag, np.arange(20))


def described(samples: Array) -> str:
    return stats.describe(samples) if len(samples) else "none"


if CHECKS:
    windows = {"l ≤ 10": (0, 10), "to 100": (10, 100), "to 400": (100, 400),
               "longer": (400, np.inf)}
    table = {"fit": [f"K = {K}, {weights} alike" for K, weights in fits]}
    for (K, _), lam in fits.items():
        period, h = attractors_of(K, 0.01)
        off_fit = h - theory.hamming_in_time(K, 0.01, period, lam)
        for name, (low, high) in windows.items():
            table.setdefault(name, []).append(described(off_fit[(period > low) & (period <= high)]))
    study.show(table)
    study.claim(
        "At shorter periods, here up to 100, the data lie considerably below the fit",
        where="Sec. III C, Fig. 3", stated="for K ≥ 2; the fit's weights are not given",
        quantity="the fit with all periods alike, minus h(l), for l ≤ 100",
        samples={f"K = {K}": lag_at_short_periods(K) for K in ks if K > 1}, needs=several_inputs,
        above=0.01,
        why="the margin within which we say that a curve fits; other weights can hide it",
    )


# %% [markdown] tags=["check"]
# The paper's reason for this lag is that networks with short periods are untypical, and spread
# errors more slowly. So we stop all runs at one time $t$, and compare periods near $t$ with others.

# %% tags=["check"]
def stopped_early(rng: Generator, n: int, k: int, time: int, max_steps: int) -> list:
    net = rbnlib.random_network(n, k, seed=rng)
    try:
        attractor = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
    except rbnlib.AttractorNotFound:
        return [np.nan, np.nan]
    if attractor.period == 1:
        return [1, np.nan]
    run = rbnlib.measure(net, 0.01, steps=1, burn_in=time - 1, state=attractor.state, seed=rng)
    return [attractor.period, run.hamming[attractor.relevant].mean()]


if CHECKS:
    table = {"h at p = 0.01": ["periods near t", "all cycles", "the longest 5%", "the fit"]}
    for K, time in [(2, 20), (4, 10)]:
        if (K, "periods") not in fits:
            continue
        period, h = study.sweep(stopped_early, math.ceil(REALIZATIONS / 2), n=nodes[K], k=K,
                                time=time, max_steps=limits[K]).T
        is_cycle = period > 1
        period, h = period[is_cycle], h[is_cycle]
        longest_first = np.argsort(-period, kind="stable")
        groups = [h[np.abs(period - time) <= time / 5], h, h[longest_first[: len(h) // 20]]]
        column = [described(group) for group in groups]
        column.append(f"{theory.hamming_in_time(K, 0.01, time, fits[K, 'periods']):.3f}")
        table[f"K = {K}, N = {nodes[K]}, t = {time}"] = column
    study.show(table)


# %% [markdown] tags=["check"]
# It depends on what counts as typical. Against all cycles, the period explains none of the lag.
# Against the longest 5%, it explains over half at $K=2$ and a quarter at $K=4$; it takes
# `scale = "paper"` to see that clearly. At $K=4$ the size matters more: among 25 nodes, the first
# flip takes $1/(Np)=4$ steps to come. The last table starts networks of four fixed sizes at random,
# and watches all their nodes. Large ones catch up with Eq. 5.

# %% tags=["check"]
def after_ten_steps(rng: Generator, n: int, k: int) -> float:
    net = rbnlib.random_network(n, k, seed=rng)
    return rbnlib.measure(net, 0.01, steps=1, burn_in=9, seed=rng).hamming.mean()


if CHECKS:
    sizes = [25, 100, 400, 1600]
    networks = math.ceil(REALIZATIONS / 15)
    column = [described(study.sweep(after_ten_steps, networks, n=size, k=4)) for size in sizes]
    column.append(f"{theory.hamming_in_time(4, 0.01, 10):.3f}")
    study.show({"N": [*map(str, sizes), "∞, Eq. 5"], "h(10) at K = 4, p = 0.01": column})

# %% tags=["setup"]
study.finish()
