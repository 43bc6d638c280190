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
# feed one. They keep the cycle going, since all other nodes rest or only follow them. $h(l)$ is the
# share of the relevant nodes that is wrong after one period.
#
# This notebook follows Sec. III C of Peixoto and Drossel (2009), and draws their Fig. 3. The text
# describes the run with the default parameters.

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
SEED, N, REALIZATIONS, MAX_STEPS, ks, ps = study.values("seed n realizations max_steps k p")
noises = sorted({*ps, 0.01})  # the checks are about the paper's value, 0.01
nodes = {K: N or {1: 100, 2: 100, 3: 50, 4: 25}.get(K, 20) for K in ks}


# %% [markdown]
# ## A single loop
#
# The simplest memory is a ring in which each node copies or inverts the one before it. Here is one
# of three nodes, where A inverts C. Beside its run stands a second one, from a start in which A was
# flipped.

# %%
COPY, INVERT = [0, 1], [1, 0]
ring = rbnlib.Network(inputs=[[2], [0], [1]], tables=[INVERT, COPY, COPY], names=["A", "B", "C"])
intended = rbnlib.trajectory(ring, 6, state=[0, 0, 0])
after_a_flip = rbnlib.trajectory(ring, 6, state=[1, 0, 0])
wrong_node = np.argmax(intended != after_a_flip, axis=1)  # there is just one at each time
study.show({"t": range(7),
            "ABC, as intended": [f"{a}{b}{c}" for a, b, c in intended],
            "after a flip": [f"{a}{b}{c}" for a, b, c in after_a_flip],
            "wrong node": [ring.names[node] for node in wrong_node]})

# %% [markdown]
# The period is 6. The error neither heals nor spreads: it travels around the ring for ever, unless
# a second flip undoes it.
#
# So follow one value on its way round. At each step noise flips it with probability $p$, and after
# $t$ steps it is wrong if it was flipped an odd number of times. Exactly $j$ flips have the
# binomial probability $\binom{t}{j} p^j (1-p)^{t-j}$, and we need the sum over odd $j$. The
# binomial theorem does it for us:
#
# $$\left[(1-p)+p\right]^t = \text{even terms} + \text{odd terms},$$
#
# $$\left[(1-p)-p\right]^t = \text{even terms} - \text{odd terms}.$$
#
# The left sides are 1 and $(1-2p)^t$. Half of their difference is the sum that we want:
#
# $$h(t) = \sum_{j\text{ odd}} \binom{t}{j} p^j (1-p)^{t-j}
# = \frac{1-(1-2p)^t}{2} \approx \frac{1-e^{-2pt}}{2}. \tag{6}$$
#
# For $t=2$ that is $2p(1-p)$: a flip in the first step or in the second, but not in both. The last
# form uses $1-2p \approx e^{-2p}$, for weak noise. After many steps it is good for any noise. Under
# weak noise, then, a loop forgets within a time $\tau = 1/(2p)$, whatever its length. Let us try a
# long one.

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
# ## Whole networks
#
# Now take random networks, in which each of $N$ nodes has $K$ random inputs and a random rule. We
# draw a network and a start, and find the attractor. Its method `escape` starts on the cycle, runs
# for one period with noise on all nodes, and returns the share of the relevant nodes that is then
# wrong.
#
# For our ring of three that is 0, 1/3, 2/3 or 1, and its mean should be Eq. 6 at $t=6$.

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
# The networks must be small, because chaotic periods grow exponentially with $N$. Two kinds of
# start give no value: a fixed point has no relevant node, and a search may outlast our limit. The
# next cell repeats `one_escape` until it has enough cycles, and counts what it left out.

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
    is_found = runs[k]["period"] > 0
    return runs[k]["period"][is_found], runs[k]["h"][is_found, noises.index(p)]


batch = min(10, REALIZATIONS)
limits = {K: MAX_STEPS or max(1, 20_000_000 // nodes[K]) for K in ks}
runs = {K: study.sweep(escapes, math.ceil(REALIZATIONS / batch), n=nodes[K], k=K, p=noises,
                       size=batch, max_steps=limits[K]) for K in ks}

cycles, fixed_points, over_limit = np.transpose([runs[K]["outcomes"].sum(axis=0) for K in ks])
study.show({"K": ks, "N": list(nodes.values()), "cycles": cycles, "fixed points": fixed_points,
            "over the limit": over_limit, "longest period": [runs[K]["period"].max() for K in ks]})

# %% [markdown]
# For $K=1$ each node has one input, so the relevant nodes can only form simple loops, and Eq. 6
# should be exact. For larger $K$ an error can take many paths, and multiplies. The paper then turns
# to the map of [notebook 2](02_hamming.ipynb), and applies it $l$ times from $h=0$:
#
# $$h(t+1) = (1-2p)\,\frac{\lambda_\text{eff}}{K}\left[1-(1-h(t))^K\right] + p. \tag{5}$$
#
# The bracket is the chance that some input is wrong, and $\lambda_\text{eff}$ is the number of
# nodes that one error reaches in one step. In a whole network that is $K/2$. The relevant nodes are
# a special selection, so the paper fits it to the curve $h(l)$. It does not say how it weighs the
# data. We take one point for each period, however many attractors have it.

# %%
def by_period(period: Array, h: Array) -> tuple[Array, Array]:
    """The periods that occur, and the mean distance for each."""
    periods = np.unique(period)
    return periods, np.array([h[period == one].mean() for one in periods])


def fit(k: int, p: float, period: Array, h: Array) -> float:
    periods, mean_h = by_period(period, h)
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
# state, and agree with the attractor more often than a coin would.
#
# So a network with a period of a hundred steps does not complete even one round at $p=0.01$. Its
# attractors describe the rules, but no longer the motion.
#
# ## Why the data lag behind the fit
#
# In the upper half of the fitted curve's rise, the symbols lie clearly below it, as the paper
# remarks. Its explanation is that networks with such short periods are untypical, and spread errors
# more slowly than others.
#
# We can test that. Stop every run at the same time, whatever its period. If the period were the
# whole cause, attractors with long periods would by then have reached the fitted curve.

# %%
def stopped_early(rng: Generator, n: int, k: int, time: int, max_steps: int) -> list:
    net = rbnlib.random_network(n, k, seed=rng)
    try:
        attractor = rbnlib.find_attractor(net, seed=rng, max_steps=max_steps)
    except rbnlib.AttractorNotFound:
        return [np.nan, np.nan]
    if attractor.period == 1:
        return [1, np.nan]
    clean = rbnlib.trajectory(net, time, state=attractor.state)[-1]
    noisy = rbnlib.trajectory(net, time, 0.01, state=attractor.state, seed=rng)[-1]
    is_wrong = clean != noisy
    return [attractor.period, is_wrong[attractor.relevant].mean()]

# %% [markdown]
# There is another suspect. Eq. 5 is for an infinite network, where a share $p$ of the nodes errs in
# the very first step. Among 25 nodes at $p=0.01$, the first flip takes $1/(Np)=4$ steps to come,
# and its damage may well die out. Until some damage takes hold, a run contributes $h=0$.
#
# To see how much that costs, we keep the fitted Eq. 5 as each node's chance to be wrong, but toss a
# coin for each of only $N$ nodes. This model has no wiring and no attractors. The table compares
# short periods, long periods, these coins and the fit, at a time at which the gap is wide: after 20
# steps for $K=2$, and after 10 for $K=4$.

# %%
def tossed(rng: Generator, n: int, k: int, lam: float, time: int) -> Array:
    h = np.zeros((1000, 1))  # a thousand runs
    for _ in range(time):
        chance = 0.98 * lam / k * (1 - (1 - h) ** k) + 0.01  # Eq. 5 at p = 0.01
        is_wrong = rng.random((1000, n)) < chance
        h = is_wrong.mean(axis=1, keepdims=True)
    return h[:, 0]

# %% tags=["plot"]
at_one_time = {"h at p = 0.01": ["attractors with a period near t", "with a period above 100",
                                 "the fit, tossed for N nodes", "the fit"]}
for K, time in [(2, 20), (4, 10)]:
    if K not in ks or cycles[ks.index(K)] == 0:
        continue
    period, h = study.sweep(stopped_early, min(REALIZATIONS, 10_000), n=nodes[K], k=K, time=time,
                            max_steps=limits[K]).T
    lam = fit(K, 0.01, *attractors_of(K, 0.01))
    groups = [h[np.abs(period - time) <= time / 5], h[period > 100],
              tossed(rng, nodes[K], K, lam, time)]
    column = [stats.describe(group) if len(group) else "none" for group in groups]
    column.append(f"{theory.hamming_in_time(K, 0.01, time, lam):.3f}")
    at_one_time[f"K = {K}, N = {nodes[K]}, t = {time}"] = column
study.show(at_one_time)

# %% [markdown]
# The step from the first row to the second is what the period explains. At $K=4$ it is at most a
# small part of the gap to the last row: long periods lag about as much as short ones. The coins
# alone lag just as far, so there the main cause is that the network is small, and many runs are
# still waiting for their damage. At $K=2$ this short run cannot separate the two causes. With
# `scale = "paper"`, the paper's reason turns out to weigh more there: it accounts for a little over
# half of the gap.
#
# ## Three things to remember
#
# 1. A loop has no way to repair an error. It forgets in $\tau = 1/(2p)$ steps.
# 2. With more than one input, errors multiply, and the memory is lost sooner.
# 3. Only an attractor with a short period gets through one round before the noise has wiped it out.
#
# ## Exercises
#
# **1.** After how many steps is a quarter of a loop wrong, at $p=0.01$?

# %% [markdown] tags=["solution"]
# *Solution.*
#
# $h=1/4$ means $(1-2p)^t = 1/2$, so $t = \ln(1/2)/\ln(0.98) \approx 34$.

# %% tags=["solution"]
# Solution
study.show(f"Our loops have h = {stats.describe(loops[0.01][:, 34])} at t = 34.")


# %% [markdown]
# **2.** Short periods are common. Suppose that every attractor counts alike in the fit, and not
# every period. Does $\lambda_\text{eff}$ rise or fall? Decide from the periods between 10 and 50 in
# Fig. 3.

# %% [markdown] tags=["solution"]
# *Solution.*
#
# The many short periods, which lag, then pull $\lambda_\text{eff}$ down. Even that small change
# lowers the level at which the curve flattens, and long periods come to lie above it.

# %% tags=["solution"]
# Solution
fitted = [K for K in ks if K > 1]
periods_alike, attractors_alike = [], []
for K in fitted:
    period, h = attractors_of(K, 0.01)
    periods_alike.append(round(fit(K, 0.01, period, h), 2))
    attractors_alike.append(round(theory.fit_lambda(K, 0.01, h, period), 2))
study.show({"K": fitted, "λ_eff, periods alike": periods_alike,
            "attractors alike": attractors_alike})

# %% [markdown]
# **3. To program.** Being nearly right is not the same as being back. How often is our ring of
# three *exactly* in its start state 000 after one noisy period? Estimate that chance from `tries`
# runs of `rbnlib.trajectory`. Then explain the expected value in the last line: why may the three
# nodes be treated as independent?

# %% tags=["task"]
def chance_of_return(rng: Generator, p: float, tries: int) -> float | None:
    return None  # your code here


study.answer(chance_of_return(rng, 0.1, 2000), (1 - theory.loop_hamming(0.1, 6)) ** 3, within=0.04)

# %% [markdown] tags=["solution"]
# *Solution.*
#
# Three values travel round the ring, and at each step they sit on different nodes. So they never
# share a flip, and each is right with probability $1-h(6)$, independently.

# %% tags=["solution"]
# Solution
def chance_of_return(rng: Generator, p: float, tries: int) -> float:
    returns = 0
    for _ in range(tries):
        end = rbnlib.trajectory(ring, 6, p, state=[0, 0, 0], seed=rng)[-1]
        if not end.any():
            returns += 1
    return returns / tries


study.answer(chance_of_return(rng, 0.1, 2000), (1 - theory.loop_hamming(0.1, 6)) ** 3, within=0.04)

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
over_the_loop, fits, gain_of_fit = {}, {}, {}
for K in ks:
    period, h = attractors_of(K, 0.01)
    off_loop = h - theory.loop_hamming(0.01, period)
    over_the_loop[K] = off_loop[period <= 100]  # later, even a loop has forgotten
    if K == 1 or len(h) == 0:
        continue
    fits[K, "periods"] = fit(K, 0.01, period, h)
    fits[K, "attractors"] = theory.fit_lambda(K, 0.01, h, period)
    for weights in ("periods", "attractors"):
        off_fit = h - theory.hamming_in_time(K, 0.01, period, fits[K, weights])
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
    "For K ≥ 2, the data lie considerably above the loop formula", where="Sec. III C, Fig. 3",
    stated="errors take many paths", quantity="h(l) minus Eq. 6, for l ≤ 100",
    samples={f"K = {K}": over_the_loop[K] for K in ks if K > 1},
    above=0.01, why="more than the margin within which K = 1 follows it",
)
study.claim(
    "The loop formula describes K > 1", where="Fig. 3, caption", kind="misprint",
    stated="Eq. 6 for K > 1; the main text has these data above it", quantity="h(l) minus Eq. 6",
    samples={f"K = {K}": over_the_loop[K] for K in ks if K > 1},
    near=(0, 0.01), why="the same margin as for K = 1",
)
study.claim(
    "For K ≥ 2, Eq. 5 fits better than the loop", where="Sec. III C, Fig. 3",
    stated="a better fit",
    quantity="squared residual of Eq. 6 minus that of Eq. 5, for l > 10",
    samples=gain_of_fit, above=0,
)

# %% [markdown]
# The paper does not say which periods count as short. The table shows how far $h(l)$ lies above
# either fit, for all of them. Its errors are those of the data, for the fit as it stands. The
# verdict takes all periods up to 100, a bound that we chose after seeing the data. It uses the fit
# of our figure, in which all periods weigh alike, and includes that fit's error. That choice
# matters, and the paper does not tell us its own. If all attractors weigh alike, the many short
# periods pull the fit down to themselves, and the long ones lie above it instead.

# %% tags=["check"]
windows = {"l ≤ 10": (0, 10), "to 100": (10, 100), "to 400": (100, 400), "longer": (400, np.inf)}
table = {"fit": [f"K = {K}, {weights} alike" for K, weights in fits]}
for (K, _), lam in fits.items():
    period, h = attractors_of(K, 0.01)
    off_fit = h - theory.hamming_in_time(K, 0.01, period, lam)
    for name, (low, high) in windows.items():
        inside = off_fit[(period > low) & (period <= high)]
        table.setdefault(name, []).append(stats.describe(inside) if len(inside) else "none")
study.show(table)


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


study.claim(
    "At shorter periods, here up to 100, the data lie considerably below the fit",
    where="Sec. III C, Fig. 3", stated="for K ≥ 2; the fit's weights are not given",
    quantity="the fit with all periods alike, minus h(l), for l ≤ 100",
    samples={f"K = {K}": lag_at_short_periods(K) for K in ks if K > 1},
    above=0.01, why="the margin within which we say that a curve fits; other weights can hide it",
)
study.finish()
