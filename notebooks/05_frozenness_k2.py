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
# noise strengths the text names only 0 and 0.4; the others are our choice.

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
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "05_frozenness_k2", globals(),
    quick=dict(n=10_000, steps=10_000, burn_in=1000, realizations=16,
               p=[0, 0.01, 0.05, 0.1, 0.2, 0.4]),
    paper=dict(n=100_000, realizations=100),
)
SEED, N, T, BURN_IN, REALIZATIONS, ps = study.values("seed n steps burn_in realizations p")
noises = sorted({*ps, 0.01, 0.05, 0.2, 0.4})  # Fig. 7 and the checks need these four


# %% [markdown]
# ## From the inputs to the output
#
# In a large network a node's inputs are independent. If they are 1 with probabilities $q_1$ and
# $q_2$, then AND gives 1 with probability $q_1 q_2$. For any rule we add up the probabilities of
# the rows of its truth table that give 1, which is the paper's Table I. Then noise acts (Eq. 22).

# %%
def output_q(table: Array, q1: Array, q2: Array, p: float) -> Array:
    rows = [(1 - q1) * (1 - q2), (1 - q1) * q2, q1 * (1 - q2), q1 * q2]  # 00, 01, 10, 11
    without_noise = sum(entry * chance for entry, chance in zip(table, rows, strict=True))
    return p + (1 - 2 * p) * without_noise


gate = rbnlib.Network(inputs=[[], [], [0, 1]], tables=[[1], [1], [0, 0, 0, 1]])
study.show(f"An AND node that reads two noisy constants has q = "
           f"{rbnlib.measure(gate, p=0.1, steps=100_000, seed=SEED).q[2]:.3f} at p = 0.1. "
           f"We predict {output_q([0, 0, 0, 1], 0.9, 0.9, p=0.1):.3f}.")


# %% [markdown]
# A node's inputs are nodes like any other. So the distribution of $q$ must reproduce itself: draw
# two values from it and a random rule, and the resulting $q$ has that same distribution. This is
# Eq. 21.
#
# We can solve it in just that way. Keep a large population of values, and renew it until its
# distribution no longer changes.

# %%
def solve_by_population(p: float, rng: Generator, size: int = 50_000) -> Array:
    q = np.full(size, 0.5)
    for _ in range(30):
        tables = rng.integers(2, size=(4, size))
        q1 = rng.choice(q, size)
        q2 = rng.choice(q, size)
        q = output_q(tables, q1, q2, p)
    return (2 * q - 1) ** 2


ours = solve_by_population(0.2, np.random.default_rng(SEED))
solution = {p: theory.frozenness_distribution(2, p, seed=SEED) for p in noises}
study.show({"at p = 0.2": ["our population", "the library's"],
            "mean of Ω": np.round([ours.mean(), solution[0.2].mean], 3),
            "variance": np.round([ours.var(), solution[0.2].variance], 3)})


# %% [markdown]
# ## The measured distribution
#
# A run of $T$ steps blurs each value of $q$ with the variance $q(1-q)/T$, and the theory includes
# that. A critical network settles in about $1/\sqrt{p}$ steps, so our burn-in is ample.

# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 2, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    is_like_and = net.tables.sum(axis=1) % 2 == 1  # one row differs from the other three
    found = {}
    for noise, omega in zip(p, run.frozenness, strict=True):
        found["shares", noise] = stats.shares(omega, edges)
        found["like AND", noise] = np.median(omega[is_like_and])
    return found


edges = stats.frozenness_bins(T, 110)
networks = max(REALIZATIONS, min(40, 3 * REALIZATIONS))  # the checks need more than the figure
runs = study.sweep(frozenness, networks, n=N, p=noises, steps=T, burn_in=BURN_IN, edges=edges)
predicted = {p: solution[p].shares(edges, T) for p in noises}

# %% tags=["plot"]
fig, axes = plots.panels([f"p = {p:g}" for p in ps], columns=3, height=2.9, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.5), ylim=(1e-3, 2e3))
guide = np.array([1e-3, 3e-2])
for ax, noise in zip(axes, ps, strict=True):
    measured = runs["shares", noise][:REALIZATIONS]
    plots.density(ax, edges, measured, predicted[noise], **plots.k_style(2))
    if noise == 0:
        plots.theory(ax, [1, 1], [1e-3, 2e3], "all nodes at Ω = 1", linewidth=0.6)
    elif noise < 0.1:
        height = 3 * solution[noise].density([8e-4, 1.2e-3], T)
        plots.theory(ax, guide, height * (guide / guide[0]) ** -0.6, "slope −0.6", linestyle="--")
plots.key(fig, axes[0], {"-": "Eq. 21, blurred by the finite run", "--": "slope −0.6"})
study.figure(fig, "fig6", f"Fig. 6. Density of the frozenness for K = 2: {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")


# %% [markdown]
# Without noise, an infinite network has all its nodes at $\Omega=1$. The scattered symbols in (a)
# are the few nodes of a finite one that never freeze. Weak noise spreads the peak into a continuum,
# which falls about as $\Omega^{-0.6}$.
#
# Under stronger noise, peaks stand out. The rightmost holds the constant rules, at
# $\Omega=(1-2p)^2$. Nodes that only copy or invert a constant have $(1-2p)^4$: that is the second
# peak at $p=0.2$. Half of the rules are like AND, with one odd row. If their inputs are close to
# fair coins, as under strong noise, they gather at $(1-2p)^2/4$: that is the second peak at
# $p=0.4$.
#
# ## Peaks within peaks
#
# The inputs of an AND node are not exactly fair coins. In terms of the *lean* $m=2q-1$, such a node
# at $p=0.4$ has
#
# $$m = 0.1\,(m_1 + m_2 + m_1 m_2 - 1).$$
#
# A constant input has $m_i=\pm0.2$, one like AND about $\pm0.1$, and most others about 0. So $|m|$
# lies near 0.1 plus a multiple of 0.01. The inputs' inputs shift it again, by less. Most peaks
# should split, and split again, as a longer run sharpens the picture.
#
# To predict what a run sees, we blur the solution of Eq. 21. The angle $\arcsin|m|$ is convenient,
# because in it every peak has the same width, $1/\sqrt{T}$.

# %%
def blurred(peaks: theory.Distribution, length: int, low: float, high: float) -> tuple:
    """Ω from `low` to `high`, and the density that a run of this length would measure there."""
    angles = np.arcsin(np.sqrt(peaks.omega))
    grid = np.arange(0, np.pi / 2, length**-0.5 / 4)  # four bins to a peak's width
    sharp_shares, _ = np.histogram(angles, grid, weights=peaks.weights)
    shares = gaussian_filter1d(sharp_shares, sigma=4, truncate=6)
    bounds = np.sin(grid) ** 2
    omega = (bounds[1:] + bounds[:-1]) / 2
    density = shares / np.diff(bounds)
    in_view = (omega > low) & (omega < high)
    return omega[in_view], density[in_view]


# %% tags=["plot"]
fig, axes = plots.panels(["p = 0.2", "p = 0.4", "the shaded band of (b)"], columns=3, height=3.4,
                         xlabel="frozenness Ω", ylabel="density ρ(Ω)")
views = [(0.2, 0.01, 0.5), (0.4, 0.001, 0.1), (0.4, 0.0055, 0.0155)]
for ax, (noise, low, high) in zip(axes, views, strict=True):
    if high > 10 * low:
        ax.set(xscale="log", yscale="log", ylim=(1e-2, 1e4))
        ax.minorticks_off()
    for power, colour, width in [(8, 3, 0.5), (6, 1, 1.0), (4, 0, 1.6)]:
        omega, density = blurred(solution[noise], 10**power, low, high)
        look = plots.style(colour, f"T = $10^{power}$")
        plots.theory(ax, omega, density, legend=True, linewidth=width, **look)
    ax.set(xlim=(low, high))
axes[1].axvspan(0.0055, 0.0155, color="0.92", zorder=0)
axes[2].set(ylim=(0, None), xticks=[0.006, 0.01, 0.014])
plots.key(fig, axes[0])
study.figure(fig, "fig7", "Fig. 7. The density that Eq. 21 predicts for K = 2 and ever longer "
             "runs, with a zoom into the second peak at p = 0.4.")


# %% [markdown]
# One hump at $T=10^4$ is a comb at $10^6$, and each of its teeth is a comb at $10^8$. With the
# sliders you can choose the noise and the length of the run.

# %% tags=["plot"]
def draw_peaks(p: float = 0.4, T: int = 100_000) -> Figure:
    top = (1 - 2 * p) ** 2
    fig, (ax,) = plots.panels([f"p = {p:g}, T = {T}"], height=2.8, xlabel="frozenness Ω",
                              ylabel="density ρ(Ω)", yscale="log", ylim=(0.01 / top, 300 / top))
    plots.theory(ax, *blurred(solution[p], T, 0, 1.2 * top), **plots.k_style(2))
    return fig


study.explorer(draw_peaks, "Eq. 21, as a run of T steps would measure it.",
               p=[0.05, 0.2, 0.4], T=[10_000, 100_000, 1_000_000, 10_000_000])


# %% [markdown]
# ## The mean and the variance, exactly
#
# Eq. 21 has no closed solution, but its moments do, for any $K$. Write $a=1-2p$, and let the
# table's entry in row $x$ be a random sign $f_x$. Then
#
# $$m = a \sum_x f_x w_x, \qquad w_x = \prod_{i=1}^{K} \frac{1 \pm m_i}{2},$$
#
# where $w_x$ is the probability that the inputs select row $x$, with a plus for each input that is
# 1 in that row. Average over the signs $f_x$, marked by a bar. Only terms in which each sign
# appears an even number of times survive:
#
# $$\overline{m^2} = a^2 \sum_x w_x^2, \qquad
# \overline{m^4} = a^4 \left[ 3 \left(\sum_x w_x^2\right)^2 - 2 \sum_x w_x^4 \right].$$
#
# Each sum is a product over the inputs: of $(1+m_i^2)/2$ for the squares, and of
# $(1+6m_i^2+m_i^4)/8$ for the fourth powers. The inputs are independent and $\Omega=m^2$, so
#
# $$\langle\Omega\rangle = a^2 \left(\frac{1+\langle\Omega\rangle}{2}\right)^K,$$
#
# $$\langle\Omega^2\rangle = a^4 \left[
# 3\left(\frac{1+2\langle\Omega\rangle+\langle\Omega^2\rangle}{4}\right)^K
# - 2\left(\frac{1+6\langle\Omega\rangle+\langle\Omega^2\rangle}{8}\right)^K \right].$$
#
# We want the smallest roots, to which an iteration from $\Omega=0$ climbs. They tell how the single
# peak of Fig. 6a broadens when noise is switched on.

# %%
def variance(rng: Generator, n: int, p: list, steps: int, burn_in: int) -> dict:
    net = rbnlib.random_network(n, 2, seed=rng)
    omega = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False).frozenness
    return dict(zip(p, omega.var(axis=1), strict=True))


weak = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
sizes = (max(10, N // 10), N, 10 * N)
short = max(2, T // 10)
variances = {size: study.sweep(variance, min(REALIZATIONS, 8), n=size, p=[0, *weak], steps=short,
                               burn_in=BURN_IN) for size in sizes}

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="noise strength $p$",
                          ylabel="variance of Ω")
curve = np.geomspace(1e-6, 0.2, 60)
plots.theory(ax, curve, theory.frozenness_variance(2, curve), "exact, N = ∞", legend=True)
for i, (size, by_noise) in enumerate(variances.items()):
    rows = np.column_stack([by_noise[p] for p in weak])
    plots.simulation(ax, weak, rows, **plots.style(i, f"N = {size}"))
    plots.theory(ax, [1e-6, 1e-3], np.full(2, by_noise[0].mean()), linestyle=":",
                 **plots.style(i, f"N = {size}, at p = 0"))
plots.key(fig, ax, {":": "the same N, at p = 0"}, columns=3)
study.figure(fig, "variance_k2", "At K = 2 the exact variance falls as the root of p. A finite "
             "network levels off before that shows, at the variance that it has without noise.")

# %% [markdown]
# Below about $p=10^{-4}$ the exact variance is $2.2\sqrt{p}$. That is continuous, but its slope at
# $p=0$ is infinite, and at $p=0.01$ it is already near its top. The paper calls this a jump, and on
# a linear axis it looks just like one.
#
# ## Three things to remember
#
# 1. A node's $q$ follows from its rule and its inputs' $q$, so the distribution reproduces itself.
# 2. Each generation of inputs splits the peaks again. A longer run shows more of these levels.
# 3. A critical network responds to weak noise as $\sqrt{p}$, far more than in proportion.
#
# ## Exercises
#
# **1.** Show that $1-\langle\Omega\rangle \approx 4\sqrt{p}$ for weak noise. Why can the variance
# not jump?

# %% [markdown] tags=["solution"]
# *Solution.* Put $\langle\Omega\rangle=1-u$ and $a^2 \approx 1-4p$. Then
# $1-u \approx (1-4p)(1-u+u^2/4)$, so $u^2 \approx 16p$. Since $\Omega^2 \le \Omega$, the variance
# is at most $u(1-u)$, which goes to zero.

# %% tags=["solution"]
faint = np.array([1e-2, 1e-4, 1e-6, 1e-8])
study.show({"p": faint, "(1 − ⟨Ω⟩)/√p": (1 - theory.mean_frozenness(2, faint)) / faint**0.5,
            "variance/√p": theory.frozenness_variance(2, faint) / faint**0.5})


# %% [markdown]
# **2.** Is the exponent 0.6 the same everywhere? Measure it in two ranges of $\Omega$.

# %% [markdown] tags=["solution"]
# *Solution.* It is close to 0.6 where Fig. 6 shows the continuum. Nearer to $\Omega=0$ it depends
# on the noise, so it is a good description of the figure and not a constant of the network.

# %% tags=["solution"]
def exponent(shares: Array, low: float = 1e-3, high: float = 3e-2) -> float:
    """Of the density, from the shares in the bins, with one row for each network."""
    centres = (edges[1:] + edges[:-1]) / 2
    density = np.mean(shares, axis=0) / np.diff(edges)
    window = (centres > low) & (centres < high)
    return -stats.slope(centres[window], density[window])


tried = [0.01, 0.05, 0.2]
study.show({
    "p": tried,
    "Ω from 0.001 to 0.03": np.round([exponent([predicted[p]]) for p in tried], 2),
    "Ω from 0.0001 to 0.001": np.round([exponent([predicted[p]], 1e-4, 1e-3) for p in tried], 2),
})


# %% [markdown]
# ## Further reading
#
# - A. Mozeika and D. Saad, Phys. Rev. Lett. 106, 214101 (2011): an exact treatment of this model.
#   The moments above are not in Peixoto and Drossel's paper, but we claim no novelty for them.
#
# Next: [more inputs](06_frozenness_large_k.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# To see finer peaks in real networks, we run small ones for a long time. The second peak should
# have sub-peaks one and two spacings from its centre. We compare the nodes on them with those
# between them.

# %% tags=["check"]
def on_the_marks(rng: Generator, n: int, steps: int) -> float:
    net = rbnlib.random_network(n, 2, seed=rng)
    q = rbnlib.measure(net, 0.4, steps, burn_in=100, seed=rng, hamming=False).q
    spacings = np.abs(np.abs(2 * q - 1) - 0.1) / 0.01  # from the centre of the second peak
    aside = spacings[(spacings > 0.5) & (spacings < 2.5)]
    is_on_a_mark = np.abs(aside - np.round(aside)) < 1 / 4
    return (np.sum(is_on_a_mark) - np.sum(~is_on_a_mark)) / np.sum(spacings < 2.5)


noisy = [p for p in noises if p >= 0.01]
finite_size = dict(allowance=30 / N, why="near the critical point, loops spoil some thirty nodes")
study.claim(
    "Eq. 21 gives the distribution at K = 2", where="Sec. IV C, Fig. 6", kind="main result",
    stated="very good agreement", quantity="share below each bin edge, minus Eq. 21",
    samples={f"p = {p:g}": np.cumsum(runs["shares", p] - predicted[p], axis=1)
             for p in noisy}, near=(0, 0.02), **finite_size,
)
study.claim(
    "Peaks are made of finer peaks", where="Sec. IV C, Fig. 7", kind="main result",
    stated="a fractal structure", quantity="share on the side peaks, minus that between them",
    samples=study.sweep(on_the_marks, 12, n=400, steps=500_000),
    above=0.05, why="one peak, sharp or smooth, gives 0; this tests the first splitting",
)
study.claim(
    "AND-like rules make the second peak", where="Sec. IV C, Fig. 6", stated="Ω = 0.01 at p = 0.4",
    quantity="their median Ω", samples=runs["like AND", 0.4],
    near=(0.01, 0.001), allowance=1 / T, why="10%, since the inputs are not quite fair coins",
)
study.claim(
    "For weak noise the exponent at K = 2 is about 0.6", where="Sec. IV C, Fig. 6",
    stated="0.6, where no peaks show", quantity="exponent for Ω from 0.001 to 0.03",
    samples={f"p = {p}": stats.jackknife(exponent, runs["shares", p]) for p in (0.01, 0.05)},
    near=(0.6, 0.05), allowance=10 / T, why="it rounds to 0.6",
)


# %% [markdown]
# The paper's variance is zero at $p=0$, which needs $N \to \infty$, and in that limit it does not
# jump. But the order of the limits matters. Keep $N$ finite and let $T \to \infty$ first: then any
# noise, however weak, carries a network to its other attractors in the end, and lowers its
# frozenness. The table looks for that step as $T$ grows. Networks differ widely in it, so the
# quick scale gives only a hint. The step concerns only the nodes outside the core, and fades as $N$
# grows.

# %% tags=["check"]
def effect_of_faint_noise(rng: Generator, n: int, lengths: list) -> list:
    net = rbnlib.random_network(n, 2, seed=rng)
    start = rbnlib.trajectory(net, 300, seed=rng)[-1]
    effects = []
    for length in lengths:
        quiet, faint = rbnlib.measure(net, [0, 3e-5], length, 0, start, rng).frozenness
        effects.append([faint.mean() - quiet.mean(), faint.var() - quiet.var()])
    return effects


lengths = [1000, 10_000, 100_000]
effects = study.sweep(effect_of_faint_noise, 3 * REALIZATIONS, n=250, lengths=lengths)
study.show({"T, at N = 250 and p = 0.00003": lengths,
            "change of ⟨Ω⟩": list(map(stats.describe, effects[:, :, 0].T)),
            "change of the variance": list(map(stats.describe, effects[:, :, 1].T))})
largest = variances[sizes[-1]]
study.claim(
    "At K = 2 the variance of Ω jumps at p = 0", where="Secs. IV C and V",
    stated="a discontinuity, as N → ∞",
    quantity="its rise from p = 0 to 0.0001, over its rise to p = 0.01",
    samples=stats.jackknife(lambda first, whole: first.mean() / whole.mean(),
                            largest[1e-4] - largest[0], largest[1e-2] - largest[0]),
    above=0.5, allowance=sizes[-1] ** (-1 / 3) + 100 / short,
    why="a jump would hold most of the rise; the exact ratio is "
        f"{np.divide(*theory.frozenness_variance(2, [1e-4, 1e-2])):.2f}",
)
study.finish()
