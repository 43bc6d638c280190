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
# A node that spends a share $q$ of its time in state 1 has the *lean* $m=2q-1$ and the *frozenness*
# $\Omega=m^2$. In a random network with $K>2$ inputs per node the dynamics is chaotic, and almost
# no node is frozen, even before noise flips outputs with probability $p$.
#
# Do the nodes still have favourite states? And how well does a simple approximation for large $K$
# describe them?
#
# This notebook follows Secs. IV A and IV D of Peixoto and Drossel (2009), and draws their Figs. 4
# and 8. The values of $p$ are our choice. The text describes the run with the default parameters.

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
import math

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.special import erf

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
# likely, and without noise $q$ is simply the table's share of ones. A table of 16 rows with 11 ones
# gives $q=11/16$.
#
# Each entry of a table is the toss of a coin, so the chance of a given $q$ is binomial:
#
# $$B(q) = \frac{1}{2^M} \binom{M}{qM}, \qquad q = 0, \frac{1}{M}, \ldots, 1. \tag{24}$$
#
# How good is that? Here is a network with $K=4$, without noise.

# %%
rng = np.random.default_rng(SEED)
example = rbnlib.random_network(4000, 4, seed=rng)
share_of_ones = example.tables.mean(axis=1)
example_q = rbnlib.measure(example, p=0, steps=2000, seed=rng, hamming=False).q
flicker = rbnlib.trajectory(example, 80, seed=rng)[20:]
study.show({"node": range(6), "share of ones in its table": share_of_ones[:6],
            "measured q": example_q[:6]})

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Those six nodes: black is 1", "All 4000 nodes"], height=3)
plots.picture(left, flicker[:, :6].T, "states")
left.hlines(np.arange(5) + 0.5, -0.5, 60.5, color="grey")
left.set(xlabel="time $t$", ylabel="node", yticks=range(6))
ones = np.arange(17)
histogram = stats.shares(example_q, (np.arange(18) - 0.5) / 16)
look = plots.k_style(4) | {"label": "measured"}
right.bar(ones / 16, histogram, width=0.055, color=look["color"], alpha=0.4)
plots.simulation(right, ones / 16, [histogram], **look)
binomial = [math.comb(16, count) / 2**16 for count in ones]
plots.theory(right, ones / 16, binomial, "Eq. 24", legend=True)
right.set(xlabel="share of time in state 1, $q$", ylabel="share of the nodes")
plots.key(fig, right)
study.figure(fig, "flicker_k4", "Four inputs, without noise. The nodes never come to rest, but "
             "many have a favourite state.")

# %% [markdown]
# Single nodes stray from their tables' shares, because their inputs do lean. But the distribution
# is roughly right, and only a little wider than the binomial.
#
# Now add noise, which multiplies a node's lean by $a=1-2p$. Without it, the lean is the mean of $M$
# random signs, whose variance is $1/M$. So the approximation predicts
#
# $$\langle\Omega\rangle \approx a^2/2^K.$$
#
# [Notebook 5](05_frozenness_k2.ipynb) does better, since it lets the inputs lean too. For an
# infinite network and every $K$,
#
# $$\langle\Omega\rangle = a^2\left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# The approximation is this equation with $\langle\Omega\rangle=0$ on the right. For $K=1$ it gives
# back the result of [notebook 4](04_frozenness_k1.ipynb),
#
# $$\langle\Omega\rangle = \frac{a^2}{2-a^2}. \tag{15}$$
#
# ## The mean frozenness
#
# Even a fair coin seems to lean a little in a run of $T$ steps. The measured $m$ has the variance
# $(1-m^2)/T$, and that adds to its square. So a run overestimates $\Omega$ by $(1-\Omega)/T$, which
# `stats.unbiased` subtracts. The *burn-in*, the steps that we discard at first, is several times
# what the slowest case needs to settle. For later we also keep the variance and a histogram.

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
# Think of $p$ as a temperature, and of $\langle\Omega\rangle$ as an order parameter. A magnet loses
# its order at a definite temperature. These networks do not: their order fades smoothly, and is
# gone only at $p=1/2$, the infinite temperature.
#
# Unlike the Hamming distance, $\langle\Omega\rangle$ has no jump at $p=0$. And it is not just the
# frozen core: at $K=3$ the core holds 1.2% of the nodes, but $\langle\Omega\rangle=0.236$. A node
# that keeps changing can still have a favourite state.
#
# ## Why rewiring loses the frozenness
#
# For the Hamming distance, [notebook 2](02_hamming.ipynb) could pretend that each node draws new
# inputs at every step. Why not use that *annealed* network here? Because frozenness follows one
# node through time. In the real, *quenched* network a node reads the same inputs for ever, and
# inherits their leans. In the annealed one, half of all nodes are on, so a freshly drawn input is
# truly a fair coin, and there is nothing to inherit.
#
# The paper says that the annealed network's frozenness is very small, and due only to the constant
# rules. Let us try it, at $p=0.1$.

# %%
def rewired(rng: Generator, k: int, n: int = 1000, steps: int = 500) -> dict:
    tables = rng.integers(2, size=(n, 2**k))
    states = [rng.integers(2, size=n)]
    for _ in range(steps):
        inputs = rng.choice(states[-1], size=(n, k))  # from other nodes each time
        rows = inputs @ 2 ** np.arange(k)
        output = tables[np.arange(n), rows]
        states.append(output ^ (rng.random(n) < 0.1))
    q = np.mean(states[1:], axis=0)
    omega = stats.unbiased((2 * q - 1) ** 2, steps)
    is_constant = tables.min(axis=1) == tables.max(axis=1)
    return {"all": omega.mean(), "constants": np.mean(omega * is_constant)}


annealed = {K: study.sweep(rewired, 8, k=K) for K in (1, 2, 3)}
study.show({"K": list(annealed),
            "quenched ⟨Ω⟩": [theory.mean_frozenness(K, 0.1) for K in annealed],
            "annealed ⟨Ω⟩": [stats.describe(run["all"]) for run in annealed.values()],
            "from constants": [stats.describe(run["constants"]) for run in annealed.values()],
            "a²/2^K": [0.8**2 / 2**K for K in annealed]})

# %% [markdown]
# It is smaller than the real one, so the paper is right to set this network aside. But the
# constants explain all of it only at $K=1$. Every unbalanced table has a favourite state, even with
# fair coins for inputs. The annealed network is in fact the large-$K$ approximation, come true.
#
# ## Two measures, one equation
#
# There is a way back to the annealed theory. Run two copies of a quenched network with
# *independent* noise. A node is on in one and off in the other with probability
# $2q(1-q) = (1-\Omega)/2$. So the frozenness is a distance between two copies at one time, and such
# distances are just what the annealed theory gets right:
#
# $$h(t+1) = \frac{1-2p}{2}\left[1-(1-h(t))^K\right] + p. \tag{5}$$
#
# There, $p$ is the chance that noise flips a node in one copy and not in the other. With noise in
# both copies, that chance is $2p(1-p)$. So take $h$ to be the steady value of Eq. 5 at that
# stronger noise:
#
# $$\langle\Omega\rangle = 1 - 2h, \qquad \text{with } h \text{ at the noise } 2p(1-p).$$
#
# At $p=0$, take for $h$ the value that it approaches as the noise fades. So the paper's two order
# parameters are one function, and Figs. 1 and 4 show the same curves, stretched and turned over. We
# can measure both sides. For $p=0.1$, the right one needs $h$ at $2\cdot0.1\cdot0.9=0.18$.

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
# This also explains why only $h$ jumps. At $p=0$, two copies with one start never part, and that
# alone makes $h$ zero. The frozenness looks at one copy, and a chaotic network keeps moving with or
# without noise.
#
# ## The whole distribution
#
# The *density* $\rho$ is the share of nodes in a narrow bin, divided by the bin's width. The exact
# density of $q$ reproduces itself, as in notebook 5: a node with a random rule $f$, and $K$ inputs
# drawn from $\rho_q$, has a value $Q_f$ that follows $\rho_q$ again:
#
# $$\rho_q(q) = \frac{1}{2^M}\sum_f \int \delta\left(q - Q_f(q_1,\ldots,q_K)\right)
# \prod_{i=1}^{K} \rho_q(q_i)\, dq_i. \tag{21}$$
#
# The paper solves this for $K=2$ only, because larger $K$ have too many rules to list. A population
# of random nodes needs no list, so we add the exact curves, and the case $K=3$.
#
# The paper's own curve takes three steps from Eq. 24. First it reads the binomial as a smooth
# density, by joining its points with a curve and dividing by their
# spacing $1/M$. Noise moves $q$ to $p+aq$, which squeezes that density by the factor $a$:
#
# $$\rho_q(q) = \frac{M}{a}\, B\!\left(\frac{q-p}{a}\right). \tag{25}$$
#
# Then it changes the variable to $\Omega$, as we did in notebook 4:
#
# $$\rho(\Omega) = \frac{M}{2a\sqrt{\Omega}}\,
# B\!\left(\frac{\sqrt{\Omega}+a}{2a}\right). \tag{26}$$
#
# (This mends a misprint, as the checks below show.) Last, a run of $T$ steps measures $q'$ in place
# of $q$, with a nearly Gaussian scatter $g$ of the variance $q(1-q)/T$. So before that change of
# variable, Eq. 25 is blurred into
#
# $$\rho_{q'}(q') = \int_0^1 \rho_q(q)\, g(q' \mid q)\, dq. \tag{27}$$

# %% tags=["plot"]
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
# Fair coins would give sharp peaks, one for each share of ones in a table, and ever closer together
# as $K$ grows. Real inputs lean, which smears each peak. Under weak noise they merge already at
# these $K$. At $p=0.4$ the inputs lean little, and it is mostly the finite run that hides the
# peaks: a longer one shows them even at $K=5$.
#
# Hardly any of these bumps are true delta peaks. Notebook 5 found those in the nodes whose tree of
# essential inputs is finite, a fifth of all at $K=2$. Of the 256 rules with $K=3$, there are 2, 6,
# 30 and 218 with none to three essential inputs. So the share of finite trees solves
# $256x = 2+6x+30x^2+218x^3$, and is 0.8%. A count of recurring values finds no other peaks, though
# we have proved that only for $K=2$.
#
# For $K\ge4$ the density starts with the slope $-1/2$. That needs no deep cause: it is the factor
# $1/\sqrt{\Omega}$ of Eq. 26, where $B$ is flat around its centre. The dashed lines have the right
# shape, as the paper says. They miss the most frozen nodes, though, and those weigh most in the
# mean. The next figure shows by what share the approximate mean falls short.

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
# *Solution.*
#
# $8w=(1+w)^3$ has the root $w=1$. Dividing it out leaves $w^2+4w-1=0$, so the smallest root above
# zero is $\sqrt{5}-2$.

# %% tags=["solution"]
# Solution
study.show(f"By hand {5**0.5 - 2:.6f}, and from the library {theory.mean_frozenness(3, 0):.6f}.")


# %% [markdown]
# **2. To program.** Measure $\langle\Omega\rangle$ without ever computing a node's $q$. Run `net`
# twice with `rbnlib.trajectory`, from independent starts and with independent noise, for 300 steps
# each. Discard the first 100, find the share of nodes in which the two runs differ, and turn that
# into a frozenness.

# %% tags=["task"]
def frozenness_from_two_runs(net: rbnlib.Network, p: float, rng: Generator) -> float | None:
    return None  # your code here


study.answer(frozenness_from_two_runs(rbnlib.random_network(20_000, 3, seed=rng), 0.1, rng),
             theory.mean_frozenness(3, 0.1), within=0.01)

# %% tags=["solution"]
# Solution
def frozenness_from_two_runs(net: rbnlib.Network, p: float, rng: Generator) -> float:
    one = rbnlib.trajectory(net, 300, p, seed=rng)[100:]
    two = rbnlib.trajectory(net, 300, p, seed=rng)[100:]
    distance = np.mean(one != two)
    return 1 - 2 * distance


study.answer(frozenness_from_two_runs(rbnlib.random_network(20_000, 3, seed=rng), 0.1, rng),
             theory.mean_frozenness(3, 0.1), within=0.01)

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
# The paper says that the distribution approaches a continuous one as $K$ grows. The limit of Eq. 24
# is a Gaussian. So we scale the leans to a mean square of 1, and find the largest gap between their
# cumulative distribution and the Gaussian's. No peak can hold more than twice that gap. A finite
# run would blur the peaks and so help the verdict, and we compute each node's $q$ along the wiring
# instead, as in notebook 5. We test the trend from the weakest noise to the strongest.

# %% tags=["check"]
def sizes_of_leans(rng: Generator, k: int, p: float) -> Array:
    net = rbnlib.random_network(4000, k, seed=rng)
    q = np.full(net.n, 0.5)
    for _ in range(12):
        q = p + (1 - 2 * p) * theory.output_probability(net.tables.T, q[net.inputs].T)
    return np.abs(2 * q - 1)


def gap_to_gaussian(leans: Array) -> float:
    scaled = np.sort(leans, axis=None) / np.sqrt(np.mean(leans**2))
    share_below = np.arange(scaled.size) / scaled.size
    return np.abs(share_below - erf(scaled / np.sqrt(2))).max()


to_gaussian = {}
for noise in (0.001, 0.2, 0.4, 0.49):
    leans = {K: study.sweep(sizes_of_leans, 16, k=K, p=noise) for K in (3, 4, 5)}
    to_gaussian[noise] = {K: stats.jackknife(gap_to_gaussian, leans[K]) for K in leans}
study.show({"gap to the Gaussian": ["K = 3", "K = 4", "K = 5"]}
           | {f"p = {p}": list(map(stats.describe, to_gaussian[p].values())) for p in to_gaussian})
study.claim(
    "As K grows, the distribution approaches a continuous one", where="Abstract, Sec. V",
    kind="main result", stated="the peaks come so close that it appears continuous",
    quantity="gap to the Gaussian at K = 5, over that at K = 3",
    samples={f"p = {p}": stats.jackknife(lambda a, b: a.mean() / b.mean(), gap[5], gap[3])
             for p, gap in to_gaussian.items()},
    below=0.75, why="half-way from no approach, 1, to the 0.5 of the fair coins' crowding peaks",
)

# %% [markdown]
# Are the peaks also smeared? We count the simulated nodes within a quarter of a spacing of the fair
# coins' peaks. Sharp peaks give 1, and a continuum 0.5. But at $T=10^4$ and $p=0.4$, even sharp
# peaks give only 0.53 for $K=4$. So these runs grow with $K$, until the blur is a tenth of a
# spacing.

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
    "Peaks show more at K = 3 than at larger K, above all under strong noise", where="Sec. IV D",
    stated="some are still visible at K = 3", quantity="excess of the share on the peaks",
    samples={"at p = 0.4, K = 3 over K = 5": on_peaks[0.4][3] - on_peaks[0.4][5],
             "at K = 3, p = 0.4 over p = 0.01": on_peaks[0.4][3] - on_peaks[0.01][3]}, above=0,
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
    "The mean frozenness does not jump at p = 0, for any K", where="Sec. I", kind="main result",
    stated="smooth, as N → ∞", quantity="its relative fall from p = 0 to 0.0001",
    samples={f"K = {K}": 1 - runs[K]["mean", 1e-4] / runs[K]["mean", 0] for K in ks},
    near=(0, 0.05), allowance=30 / N,
    why="the smooth curve of K = 2 falls by 0.04; a small network sits on a short cycle",
)
over_exact = {(K, p): runs[K]["mean", p] / theory.mean_frozenness(K, p)
              for K in ks for p in noises if 0.01 <= p <= 0.4}
study.claim(
    "For K ≤ 2, ⟨Ω⟩ follows Eqs. 15 and 21", where="Secs. IV B and IV C, Fig. 4",
    stated="good agreement", quantity="⟨Ω⟩ over the theory, for 0.01 ≤ p ≤ 0.4",
    samples={f"K = {K}, p = {p:g}": ratio for (K, p), ratio in over_exact.items() if K <= 2},
    near=(1, 0.1), allowance=30 / N,
)
study.claim(
    "No transition is found at finite noise", where="Sec. V", stated="for random rules",
    quantity="⟨Ω⟩ over our smooth exact curve, for 0.01 ≤ p ≤ 0.4",
    samples={f"K = {K}, p = {p:g}": ratio for (K, p), ratio in over_exact.items()},
    near=(1, 0.1), allowance=30 / N,
    why="past a transition it would leave the curve or vanish; notebook 2 has the same for h",
)
study.claim(
    "For K other than 2, the variance of Ω does not jump", where="Secs. IV C and V",
    stated="it is continuous", quantity="its change from p = 0 to 0.0001, over its largest value",
    samples={f"K = {K}": (run["variance", 1e-4] - run["variance", 0])
             / max(run["variance", p].mean() for p in noises) for K, run in runs.items() if K != 2},
    near=(0, 0.1), allowance=30 / N,
)
study.claim(
    "At K = 4 and 5, the density at small Ω falls as Ω^(-1/2)", where="Sec. IV D, Fig. 8",
    stated="exponent 1/2", quantity="exponent for 0.0001 < Ω < 0.001 at p = 0.01",
    samples={f"K = {K}": stats.jackknife(exponent, runs[K]["shares", 0.01]) for K in ks if K > 3},
    near=(0.5, 0.05),
)
study.claim(
    "In a rewired network, frozenness is due only to the constant rules", where="Sec. IV A",
    stated="no exception is named", quantity="the others' part of ⟨Ω⟩",
    samples={f"K = {K}": 1 - run["constants"] / run["all"] for K, run in annealed.items()},
    near=(0, 0.1), allowance=0.01, why="it holds for K = 1; inputs are fair coins as N → ∞",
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
    stated="said of Fig. 4, which includes K > 2",
    quantity="⟨Ω⟩ minus the core, in the largest networks",
    samples={case: gaps[case][-1] for case in gaps}, near=(0, 0.01),
    allowance=sizes[-1] ** (-1 / 3),
    why="it holds for K ≤ 2, though a finite critical core lacks a share of order N^(-1/3)",
)


# %% [markdown]
# Our Eq. 26 has $\sqrt{\Omega}+1-2p$ in its numerator, as follows from Eq. 25 with
# $q=(1+\sqrt{\Omega})/2$. The paper prints $1-p$ there. That form reads the density at
# $\sqrt{\Omega}+p$, and so loses its centre.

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

