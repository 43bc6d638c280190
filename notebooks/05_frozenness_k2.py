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
# share $q$ of its time in state 1 has the *lean* $m=2q-1$ and the *frozenness* $\Omega=m^2$.
#
# With one input per node, $\Omega$ takes a simple row of values, as
# [notebook 4](04_frozenness_k1.ipynb) showed. What happens in the critical network, where each of
# the $N$ nodes has $K=2$ inputs?
#
# This notebook follows Sec. IV C of Peixoto and Drossel (2009), and draws their Figs. 6 and 7. Of
# their noise strengths the paper names only 0 and 0.4; the others are our choice. The text
# describes the run with the default parameters.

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
from collections.abc import Callable
from itertools import product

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
NETWORKS = max(REALIZATIONS, min(40, 3 * REALIZATIONS))  # the checks need more than the figure


# %% [markdown]
# ## Sixteen rules, four kinds
#
# A table lists the outputs for the inputs 00, 01, 10 and 11, so there are $2^4=16$ tables. In a
# random network the two inputs are alike, and lean either way equally often. So if we swap them, or
# invert an input or the output, the nodes with that rule keep their *distribution* of frozenness.
# That leaves four kinds.

# %%
def kind_of(table: Array) -> str:
    if sum(table) in (0, 4):
        return "constant"
    if sum(table) in (1, 3):  # one row differs from the other three
        return "like AND"
    if table[0] == table[3]:
        return "like XOR"
    return "copy or invert"  # it ignores one of its inputs


by_kind = {"constant": [], "copy or invert": [], "like AND": [], "like XOR": []}
for table in product([0, 1], repeat=4):
    by_kind[kind_of(table)].append("".join(map(str, table)))
study.show({"kind": list(by_kind), "rules": [len(tables) for tables in by_kind.values()],
            "their tables": [" ".join(tables) for tables in by_kind.values()]})

# %% [markdown]
# Let us watch a few nodes of each kind in one network, and count all its nodes by their frozenness.

# %%
rng = np.random.default_rng(SEED)
example = rbnlib.random_network(4000, 2, seed=rng)
kinds = np.array([kind_of(table) for table in example.tables])
flicker = rbnlib.trajectory(example, 80, p=0.2, seed=rng)[20:]
example_run = rbnlib.measure(example, p=0.2, steps=10_000, seed=rng, hamming=False)

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Three nodes of each kind: black is 1", "All 4000 nodes"],
                                  height=3.5)
watched = np.concatenate([np.flatnonzero(kinds == kind)[:3] for kind in by_kind])
plots.picture(left, flicker[:, watched].T, "states")
left.hlines(np.arange(11) + 0.5, -0.5, 60.5, color="lightgrey", linewidth=0.8)
left.hlines([2.5, 5.5, 8.5], -0.5, 60.5, color="grey", linewidth=3)
left.set(xlabel="time $t$", yticks=[1, 4, 7, 10], yticklabels=list(by_kind))
even_edges = np.linspace(0, 0.42, 43)
middles = even_edges[:-1] + 0.005
stacked = np.zeros(42)
for i, kind in enumerate(by_kind):
    counts, _ = np.histogram(example_run.frozenness[kinds == kind], even_edges)
    right.bar(middles, counts / example.n, width=0.01, bottom=stacked, label=kind,
              color=plots.style(i, kind)["color"])
    stacked += counts / example.n
plots.simulation(right, middles, [stacked], "all nodes", color="black", marker="", linestyle="-",
                 linewidth=0.6, drawstyle="steps-mid")
right.set(xlabel="frozenness Ω", ylabel="share of the nodes")
plots.key(fig, right)
study.figure(fig, "flicker_k2", "Two inputs, at p = 0.2. The bars of the four kinds are stacked.")

# %% [markdown]
# The constants still make a peak, at $\Omega=(1-2p)^2=0.36$. Nodes that copy or invert a constant
# make another, at $(1-2p)^4=0.13$. But most nodes lie on neither. They spread down to $\Omega=0$,
# where nearly all XOR nodes sit. We need a new theory.
#
# ## From the inputs to the output
#
# In a large network, a node's two inputs have no recent ancestor in common, so they are
# independent. If they are 1 with probabilities $q_1$ and $q_2$, then AND gives 1 with probability
# $q_1 q_2$. For any rule $f$ we add up the probabilities of those rows of its table that give 1:
#
# $$F_f(q_1,q_2) = f_{00}\,(1-q_1)(1-q_2) + f_{01}\,(1-q_1)\,q_2
# + f_{10}\,q_1(1-q_2) + f_{11}\,q_1 q_2.$$
#
# Noise then keeps a 1 with probability $1-p$, and makes one from a 0 with probability $p$. So the
# node's own $q$ is
#
# $$Q_f(q_1,q_2) = p + (1-2p)\,F_f(q_1,q_2). \tag{22}$$
#
# Try an AND node that reads two constant ones, at $p=0.1$. Each input has $q=0.9$, so $F=0.81$ and
# $Q=0.1+0.8\cdot0.81=0.748$.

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
# two values from it and a random rule, apply Eq. 22, and the result has that same distribution.
#
# Write $\rho_q$ for the *density* of $q$: the share of nodes in a narrow bin, divided by the bin's
# width. Then the last sentence reads
#
# $$\rho_q(q) = \frac{1}{16}\sum_f \int_0^1 dq_1\, \rho_q(q_1) \int_0^1 dq_2\, \rho_q(q_2)\;
# \delta\left(q - Q_f(q_1,q_2)\right). \tag{21}$$
#
# This is the centre of the paper. The sum picks a rule, the integrals pick the two inputs, and
# Dirac's $\delta$ puts the resulting node at its place $Q_f$. The unknown stands on both sides, so
# the equation is *self-consistent*.
#
# We can solve it without doing an integral. Keep a large population of values of $q$. Replace it by
# a new generation, each member of which has two random parents and a random rule. Repeat until the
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
# The library solves Eq. 21 in the same way, with a larger population. To compare it with real
# networks, we count both into bins that are narrow near $\Omega=0$, and draw densities on
# logarithmic axes.
#
# A run of $T$ steps measures each $q$ with the variance $q(1-q)/T$, like $T$ tosses of a bent coin,
# and the predicted shares include that blur. A critical network settles in about $\sqrt{2/p}$
# steps, as [notebook 2](02_hamming.ipynb) showed. So our *burn-in*, the 1000 steps that we discard
# at first, is ample.

# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 2, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    shares = stats.shares(run.frozenness, edges)  # a row for each noise strength
    return dict(zip(p, shares, strict=True))


edges = stats.frozenness_bins(T, 110)
runs = study.sweep(frozenness, NETWORKS, n=N, p=noises, steps=T, burn_in=BURN_IN, edges=edges)
predicted = {p: solution[p].shares(edges, T) for p in noises}

# %% tags=["plot"]
fig, axes = plots.panels([f"p = {p:g}" for p in ps], columns=3, height=2.9, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.5), ylim=(1e-3, 2e3))
guide = np.array([1e-3, 3e-2])
peak_names = {  # the name, the top of the peak, and the place for the name
    0.2: [("constants", (0.36, 6), (0.2, 300)), ("their copies", (0.13, 2), (0.01, 0.03))],
    0.4: [("constants", (0.04, 14), (0.3, 100)), ("like AND", (0.01, 65), (0.03, 700))],
}
for ax, noise in zip(axes, ps, strict=True):
    measured = runs[noise][:REALIZATIONS]
    plots.density(ax, edges, measured, predicted[noise], **plots.k_style(2))
    if noise == 0:
        plots.theory(ax, [1, 1], [1e-3, 2e3], "all nodes at Ω = 1", linewidth=0.6)
    elif noise < 0.1:
        height = 3 * solution[noise].density([8e-4, 1.2e-3], T)
        plots.theory(ax, guide, height * (guide / guide[0]) ** -0.6, "slope −0.6", linestyle="--")
    for name, top, place in peak_names.get(noise, []):
        ax.annotate(name, top, place, size=9, ha="center",
                    arrowprops={"arrowstyle": "->", "linewidth": 0.7})
plots.key(fig, axes[0], {"-": "Eq. 21, blurred by the finite run", "--": "slope −0.6"})
study.figure(fig, "fig6", f"Fig. 6. Density of the frozenness for K = 2: {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")

# %% [markdown]
# Panel (e) is our histogram again. Without noise, an infinite network has all its nodes at
# $\Omega=1$. The scattered symbols in (a) are the few nodes of a finite one that never freeze.
#
# Under strong noise, peaks stand out. The rightmost always holds the constant rules, since no other
# rule can lean as far. At $p=0.4$ most inputs are close to fair coins. Half of the rules are like
# AND, and then have $F=1/4$ or $3/4$. They gather at $\Omega=(1-2p)^2/4=0.01$, which is the second
# peak of (f).
#
# Weak noise gives a smooth curve instead, which falls about as $\Omega^{-0.6}$. We do not derive
# that exponent. The table shows that it describes a range of $\Omega$, and is no constant of the
# network: nearer to zero it depends on the noise. The values include the blur of the finite run,
# which adds to that drift.

# %% tags=["setup"]
def exponent(shares: Array, low: float = 1e-3, high: float = 3e-2) -> float:
    """Of the density, from the shares in the bins, with one row for each network."""
    centres = (edges[1:] + edges[:-1]) / 2
    density = np.mean(shares, axis=0) / np.diff(edges)
    window = (centres > low) & (centres < high)
    return -stats.slope(centres[window], density[window])


tried = [0.01, 0.05, 0.2]
study.show({
    "p": tried,
    "exponent, Ω from 0.001 to 0.03": np.round([exponent([predicted[p]]) for p in tried], 2),
    "from 0.0001 to 0.001": np.round([exponent([predicted[p]], 1e-4, 1e-3) for p in tried], 2),
})

# %% [markdown]
# ## Peaks within peaks
#
# The inputs of an AND node are not exactly fair coins. What do their leans do? Write $a=1-2p$.
# Eq. 22 gives $q = p + a\,q_1q_2$, so $m = 2q-1 = a\,(2q_1q_2-1)$. Now put in $q_i=(1+m_i)/2$ and
# multiply out:
#
# $$m = \frac{a}{2}\,(-1 + m_1 + m_2 + m_1 m_2).$$
#
# At $p=0.4$ the factor $a/2$ is 0.1. A constant input has $m_i=\pm0.2$, one like AND about
# $\pm0.1$, and most others about 0. So $|m|$ lies near 0.1 plus a multiple of 0.01: the peak is
# really several peaks, one for each choice of its parents. The grandparents shift $m$ again, by
# about ten times less, and so split each of these. A shape that shows new parts of the same kind at
# every magnification is a *fractal*.
#
# To see the finer levels takes longer runs than we can afford, so we blur the solution of Eq. 21 as
# such a run would. The measured $m$ has the variance $4q(1-q)/T = (1-m^2)/T$, which differs from
# peak to peak. But for the angle $\theta=\arcsin|m|$, a small error is
# $\delta\theta = \delta m/\sqrt{1-m^2} = 1/\sqrt{T}$. In that angle all peaks have the same width,
# and one Gaussian filter blurs them all.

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
# In (c), the hump of the AND nodes at $T=10^4$ is a comb at $10^6$, and its teeth split again at
# $10^8$. The constants' peak, at the right end of (b), only grows sharper. With the sliders you can
# choose the noise and the length of the run.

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
# ## How much of it is peaks?
#
# Does the splitting ever end? A *delta peak* is a single value of $\Omega$ that a finite share of
# all nodes has exactly, as the constants do. At $K=1$ every node lies on one. The paper's
# conclusion says the same of every $K$. Let us count.
#
# Call an input *essential* if the rule depends on it. Draw a node's *tree*: its essential inputs,
# their essential inputs, and so on. A branch ends at a constant rule. If all branches end, the tree
# is finite, and Eq. 22 gives the node's $q$ in finitely many steps. Any one finite tree has a
# probability above zero, so a finite share of all nodes has that very tree, and the same $q$.
# **Nodes with a finite tree lie on delta peaks.**
#
# Let $x$ be their share. A tree is finite if the trees of all essential inputs are. Of the 16
# rules, 2 have no essential input, 4 have one, and 10 have two. So
#
# $$x = \frac{2 + 4x + 10x^2}{16}, \qquad\text{that is,}\qquad (5x-1)(x-1) = 0.$$
#
# Start from $x=0$ and apply the right side $d$ times, and you have the share of trees that end
# within $d$ generations. That climbs to the smaller root:
#
# $$x = \frac{1}{5}.$$
#
# The noise does not enter. For $K=1$ the same argument reads $x=(2+2x)/4$, so $x=1$.
#
# Why is $x$ not 1, like the frozen core of [notebook 1](01_model.ipynb)? Without noise, a frozen 0
# silences the other input of an AND node. With noise that 0 is sometimes a 1, so the other input
# always gets a say.
#
# We can find the finite trees in a real network, by growing them from the constants. In a tiny one,
# let A be constant, B copy A and ignore D, C = A and B, and D = C xor D. Only D's tree never ends.

# %%
def essential_inputs(tables: Array, k: int) -> Array:
    """For each table and input: does a flip of that input ever change the output?"""
    rows = np.arange(2**k)
    is_essential = []
    for place_value in 2 ** np.arange(k)[::-1]:
        with_input_flipped = tables[:, rows ^ place_value]
        is_essential.append((tables != with_input_flipped).any(axis=1))
    return np.transpose(is_essential)


def has_finite_tree(net: rbnlib.Network) -> Array:
    is_essential = essential_inputs(net.tables, k=net.inputs.shape[1])
    is_finite = np.zeros(net.n, bool)
    while True:
        is_open_branch = is_essential & ~is_finite[net.inputs]
        all_branches_end = ~is_open_branch.any(axis=1)
        if np.array_equal(all_branches_end, is_finite):
            return is_finite
        is_finite = all_branches_end


four = rbnlib.Network(names=["A", "B", "C", "D"], inputs=[[1, 2], [0, 3], [0, 1], [2, 3]],
                      tables=[[1, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 1], [0, 1, 1, 0]])
study.show({"node": four.names, "has a finite tree": has_finite_tree(four)})

# %% [markdown]
# And the other four fifths? Each new generation of their trees shifts $q$ a little, without end, so
# we expect no two of them to agree. To test that, we need $q$ to many more digits than a run can
# give. So we apply Eq. 22 along the real wiring, again and again, until every node's $q$ has
# settled. `theory.output_probability` is $F_f$ for any number of inputs.

# %%
def solve_on_wiring(net: rbnlib.Network, p: float, rng: Generator) -> Array:
    q = rng.random(net.n)
    for _ in range(40):
        without_noise = theory.output_probability(net.tables.T, q[net.inputs].T)
        q = p + (1 - 2 * p) * without_noise
    return q


typical_gap = np.std(solve_on_wiring(example, 0.2, rng) - example_run.q)
study.show(f"In the network of the histogram, the computed and the measured q differ by "
           f"{typical_gap:.4f}, typically. The run's own error is up to {0.5 / 10_000**0.5}.")

# %% [markdown]
# Now take two unrelated networks. A node lies on a delta peak if its value turns up in the other
# network too, to twelve digits. This count knows nothing of trees.

# %%
def on_delta_peaks(rng: Generator, n: int, k: int, p: float) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    other = rbnlib.random_network(n, k, seed=rng)
    leans = np.abs(2 * solve_on_wiring(net, p, rng) - 1)
    other_leans = np.abs(2 * solve_on_wiring(other, p, rng) - 1)
    recurs = np.isin(leans.round(12), other_leans.round(12))
    is_finite = has_finite_tree(net)
    return {"finite tree": is_finite.mean(), "value recurs": recurs.mean(),
            "recurs, with an endless tree": np.mean(recurs & ~is_finite)}


cases = [(1000, 0.2), (10_000, 0.2), (50_000, 0.2), (10_000, 0.05), (10_000, 0.4)]
counted = [study.sweep(on_delta_peaks, 5, n=size, k=2, p=noise) for size, noise in cases]
columns = {"N": [size for size, _ in cases], "p": [noise for _, noise in cases]}
for name in counted[0]:
    columns[name] = [stats.describe(shares[name]) for shares in counted]
study.show(columns)

# %% tags=["plot"]
large = rbnlib.random_network(50_000, 2, seed=rng)
large_omega = (2 * solve_on_wiring(large, 0.2, rng) - 1) ** 2
is_on_a_peak = has_finite_tree(large)
titles = [f"Finite trees: {is_on_a_peak.mean():.0%} of the nodes",
          f"Endless trees: {1 - is_on_a_peak.mean():.0%}"]
fig, (left, right) = plots.panels(titles, height=3.2, xlabel="frozenness Ω", xlim=(-0.01, 0.38),
                                  yscale="log")
values, counts = np.unique(large_omega[is_on_a_peak].round(12), return_counts=True)
plots.simulation(left, values, [counts / large.n], markersize=2.5, **plots.k_style(2))
left.vlines(values, 1e-5, counts / large.n, color=plots.k_style(2)["color"], linewidth=0.5)
left.set(ylabel="share of nodes at exactly this Ω", ylim=(1e-5, 0.3))
counts, narrow_edges = np.histogram(large_omega[~is_on_a_peak], bins=180, range=(0, 0.36))
plots.simulation(right, narrow_edges[:-1] + 0.001, [counts / large.n / 0.002], linestyle="-",
                 linewidth=0.9, drawstyle="steps-mid", **plots.k_style(2) | {"marker": ""})
right.set(ylabel="density ρ(Ω)")
study.figure(fig, "peaks_and_rest", "One network of 50,000 nodes at p = 0.2, with Ω computed from "
             "Eq. 22. The nodes on delta peaks are drawn apart from the rest. The lowest "
             "symbols in (a) are trees that occur once.")

# %% [markdown]
# A fifth of the nodes have finite trees. Nearly all of their values recur, and more of them in
# larger networks, where even rare trees turn up twice. The values of the other nodes hardly ever
# recur. Where they do, above all under strong noise, two trees differ only so far back that twelve
# digits cannot tell.
#
# Panel (b) has spikes too, but they are crowds of close values that all differ. The one at 0.23
# holds AND nodes that read a constant and a nearly fair coin.
#
# Keep apart what we know in which way. We have *proved* that delta peaks hold at least a fifth of
# an infinite network. That they hold no more, we have so far only *seen*, and a count cannot
# exclude peaks that are too light to turn up twice. The next section closes that gap, for all noise
# strengths but some special ones.
#
# So the statement that all is delta peaks fails at $K=2$. The paper's abstract makes it for $K=1$
# alone, and stands. So does the fractal, which we have seen down to the third level in Fig. 7. For
# four nodes in five, the splitting just never ends in a peak.
#
# ## Optional: why there are no other peaks
#
# This section is for graduate readers, and nothing later depends on it. Take $0<p<1/2$, and suppose
# that no finite tree has the lean $m=0$. Each tree's lean is a polynomial in $p$, and is $\pm1$ at
# $p=0$. So this excludes only countably many values of $p$. It excludes no rational $p$, since a
# prime in the denominator of $a$ stays in that of every lean. But there are such values. At
# $p=1-1/\sqrt{2}$, an AND of two constant ones has $m=0$. It then silences the other input of an
# XOR, and adds a little to a peak at $\Omega=0$.
#
# An endless tree does have a lean. Cut it at some depth, and put fair coins at the cut. The result
# is the average over all ways in which the tree could go on, so as the depth grows it is a bounded
# martingale, and converges.
#
# Suppose that endless trees did make peaks, and that the heaviest holds a share $W$ of all nodes,
# at the lean $v$. First let $v \ne 0$, and ask where its nodes come from.
#
# - A quarter of the rules copy or invert. They need an endless input with the lean $\pm v/a$. Call
#   the weight of that peak $W'$; both signs have the same.
# - Ten rules in sixteen have two essential inputs. Once one input is given, just one lean of the
#   other yields $v$, and an endless input has that lean with probability $W$ at most. Either the
#   first input is endless, which gives at most $W$. Or it is finite and the second is endless,
#   which gives at most $W/5$.
#
# So $W \le \frac{1}{4}W' + \frac{10}{16}\cdot\frac{6}{5}W = \frac{1}{4}W' + \frac{3}{4}W$. The peak
# at $v/a$ is therefore just as heavy, and then so are those at $v/a^2$, $v/a^3$ and so on. But no
# lean exceeds 1.
#
# That leaves $v=0$. Copies contribute $W/4$, and XOR rules at most $2W/8$. An AND needs
# $q_1q_2=1/2$, so the given input must have $q>1/2$. That halves the bound above, to
# $\frac{8}{16}\cdot\frac{3}{5}W$. The sum is $0.8\,W$, which is less than $W$. So there is no such
# peak.
#
# ## The mean frozenness, exactly
#
# Eq. 21 has no closed solution, but its mean has an equation of its own, for any $K$. Write the
# entry in row $r$ of a table as a sign, $s_r=+1$ for a 1 and $-1$ for a 0. In terms of leans,
# Eq. 22 reads
#
# $$m = a \sum_r s_r P_r, \qquad P_r = \prod_{i=1}^{K} \frac{1 \pm m_i}{2}.$$
#
# Here $P_r$ is the probability that the inputs select row $r$, with a plus for each input that is 1
# in that row. Square this, and average over all tables, marked by a bar. The signs are independent
# coins, so the product of two of them averages to zero, unless both belong to the same row:
#
# $$\overline{m^2} = a^2 \sum_r P_r^2.$$
#
# The sum over all rows is a product over the inputs. Each contributes
# $\left(\frac{1+m_i}{2}\right)^2 + \left(\frac{1-m_i}{2}\right)^2 = \frac{1+m_i^2}{2}$. The inputs
# are independent and $m^2=\Omega$, so averaging over them gives
#
# $$\langle\Omega\rangle = a^2 \left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# For $K=1$ this is the $a^2/(2-a^2)$ of notebook 4. For $K=2$ and $p=0.1$, check that
# $\langle\Omega\rangle=1/4$ solves it. Under noise, only one root lies between 0 and 1. At $p=0$,
# $\langle\Omega\rangle=1$ is a root too. It describes a network at rest, which a chaotic one does
# not reach, so there we want the smaller root.
#
# ## Optional: the variance
#
# This section is for graduate readers, and nothing later depends on it. The width of the
# distribution needs $\langle\Omega^2\rangle$, the fourth moment of $m$. In the fourth power of the
# sum, a product of four signs survives the average only if they pair up. There are three ways to
# pair them, which counts the terms with four equal rows three times, so we take two of those away:
#
# $$\overline{m^4} = a^4 \left[ 3 \left(\sum_r P_r^2\right)^2 - 2 \sum_r P_r^4 \right].$$
#
# The last sum is again a product over the inputs, now of $(1+6m_i^2+m_i^4)/8$. Hence
#
# $$\langle\Omega^2\rangle = a^4 \left[
# 3\left(\frac{1+2\langle\Omega\rangle+\langle\Omega^2\rangle}{4}\right)^K
# - 2\left(\frac{1+6\langle\Omega\rangle+\langle\Omega^2\rangle}{8}\right)^K \right].$$
#
# The variance is $\langle\Omega^2\rangle - \langle\Omega\rangle^2$. It tells how the single peak of
# Fig. 6a broadens when noise is switched on.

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
# Below about $p=10^{-4}$ the exact variance is $2.2\sqrt{p}$, as we find by solving the two
# equations numerically. That is continuous, but its slope at $p=0$ is infinite, and at $p=0.01$ it
# is already near its top. The paper calls this a jump, and on a linear axis it looks just like one.
#
# ## Three things to remember
#
# 1. A node's $q$ follows from its rule and its inputs' $q$, so the distribution reproduces itself.
# 2. Each generation of inputs splits the peaks again. A longer run shows more of this fractal.
# 3. The splitting ends, in a delta peak, only where a node's tree ends. That is one node in five.
#
# ## Exercises
#
# **1.** Use the equation for the mean to show that $1-\langle\Omega\rangle \approx 4\sqrt{p}$ for
# weak noise at $K=2$. Why can the variance of $\Omega$ not jump at $p=0$? Use
# $\Omega^2 \le \Omega$.

# %% [markdown] tags=["solution"]
# *Solution.*
#
# Put $\langle\Omega\rangle=1-u$ and $a^2 \approx 1-4p$. Then $1-u \approx (1-4p)(1-u+u^2/4)$, so
# $u^2 \approx 16p$. Since $\Omega^2 \le \Omega$, the variance is at most $u(1-u)$, which goes to
# zero.

# %% tags=["solution"]
# Solution
faint = np.array([1e-2, 1e-4, 1e-6, 1e-8])
study.show({"p": faint, "(1 − ⟨Ω⟩)/√p": (1 - theory.mean_frozenness(2, faint)) / faint**0.5,
            "variance/√p": theory.frozenness_variance(2, faint) / faint**0.5})


# %% [markdown]
# **2. To program.** What share of the nodes has a finite tree at $K=3$? List all $2^{2^K}$ tables
# with `product([0, 1], repeat=2**k)`, count each one's essential inputs, and iterate the equation
# for $x$ from zero. The last line compares your shares for $K=1$, 2 and 3 with a count in real
# networks. The ratio is what it tests, since the last share is small.

# %% tags=["setup"]
true_shares = np.array([has_finite_tree(rbnlib.random_network(size, K, seed=rng)).mean()
                        for K, size in [(1, 20_000), (2, 50_000), (3, 200_000)]])


def check_shares(share_of: Callable) -> None:
    shares = [share_of(K) for K in (1, 2, 3)]
    if None in shares:
        study.answer(None, true_shares)
        return
    study.show({"K": [1, 2, 3], "computed": shares, "counted": true_shares})
    study.answer(shares / true_shares, [1, 1, 1], within=0.12)

# %% tags=["task"]
def share_of_finite_trees(k: int) -> float | None:
    return None  # your code here


check_shares(share_of_finite_trees)

# %% tags=["solution"]
# Solution
def share_of_finite_trees(k: int) -> float:
    tables = np.array(list(product([0, 1], repeat=2**k)))
    essentials = essential_inputs(tables, k).sum(axis=1)  # for each table
    x = 0.0
    for _ in range(200):
        x = np.mean(x**essentials)
    return x


check_shares(share_of_finite_trees)

# %% [markdown]
# ## Further reading
#
# - A. Mozeika and D. Saad, Phys. Rev. Lett. 106, 214101 (2011): an exact treatment of this model.
#   The moments and the share of the delta peaks are not in Peixoto and Drossel's paper, but we
#   claim no novelty for them.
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


def median_of_and_rules(rng: Generator, n: int, steps: int) -> float:
    net = rbnlib.random_network(n, 2, seed=rng)
    omega = rbnlib.measure(net, 0.4, steps, burn_in=100, seed=rng, hamming=False).frozenness
    is_like_and = net.tables.sum(axis=1) % 2 == 1
    return np.median(omega[is_like_and])


noisy = [p for p in noises if p >= 0.01]
finite_size = dict(allowance=30 / N, why="near the critical point, loops spoil some thirty nodes")
study.claim(
    "Eq. 21 gives the distribution at K = 2", where="Sec. IV C, Fig. 6", kind="main result",
    stated="very good agreement", quantity="share below each bin edge, minus Eq. 21",
    samples={f"p = {p:g}": np.cumsum(runs[p] - predicted[p], axis=1) for p in noisy},
    near=(0, 0.02), **finite_size,
)
study.claim(
    "At K = 2, peaks are made of sharper peaks", where="Sec. IV C, Fig. 7", kind="main result",
    stated="a fractal structure", quantity="share on the side peaks, minus that between them",
    samples=study.sweep(on_the_marks, 12, n=400, steps=500_000),
    above=0.05, why="one peak, sharp or smooth, gives 0; this tests the first splitting",
)
study.claim(
    "At K = 2 and p = 0.4, rules like AND make the second peak", where="Sec. IV C, Fig. 6",
    stated="at Ω = 0.01", quantity="their median Ω",
    samples=study.sweep(median_of_and_rules, 8, n=1000, steps=T),
    near=(0.01, 0.001), allowance=1 / T, why="10%, since the inputs are not quite fair coins",
)
study.claim(
    "At K = 2 and weaker noise, the density at small Ω has an exponent of about 0.6",
    where="Sec. IV C, Fig. 6", stated="0.6 as Ω → 0, where no peaks show",
    quantity="exponent for Ω from 0.001 to 0.03",
    samples={f"p = {p}": stats.jackknife(exponent, runs[p]) for p in (0.01, 0.05)},
    near=(0.6, 0.05), allowance=10 / T, why="it rounds to 0.6; we do not test the limit itself",
)
recurring = {K: study.sweep(on_delta_peaks, 5, n=10_000, k=K, p=0.2) for K in (1, 2, 3)}
study.show({"K": list(recurring)}
           | {name: [stats.describe(shares[name]) for shares in recurring.values()]
              for name in recurring[1]})
study.claim(
    "For every K, the distribution of frozenness is a set of delta peaks", where="Sec. V",
    stated="for all values of K",
    quantity="share of nodes whose Ω recurs in another network, at p = 0.2",
    samples={f"K = {K}": recurring[K]["value recurs"] for K in (1, 2)},
    above=0.8, allowance=0.1,
    why="a count misses rare peaks, but we prove a share of 1/5 at K = 2; it holds for K = 1",
)

# %% [markdown]
# The paper's variance is zero at $p=0$, which needs $N \to \infty$, and in that limit it does not
# jump. But the order of the limits matters. Keep $N$ finite and let $T \to \infty$ first: then any
# noise, however weak, carries a network to its other attractors in the end, and lowers its
# frozenness. The table looks for that step as $T$ grows. Networks differ widely in it, so the quick
# scale gives only a hint. The step concerns only the nodes outside the core, and fades as $N$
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

