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
# Kauffman's candidate for a cell was the critical network, where each of the $N$ genes has $K=2$
# inputs. Without noise, nearly all of them freeze. How much of that order survives if each output
# is flipped with probability $p$ at each step?
#
# As in [notebook 4](04_frozenness_k1.ipynb), a node that spends a share $q$ of its time in state 1
# has the *lean* $m=2q-1$ and the *frozenness* $\Omega=m^2$. Noise multiplies a lean by $a=1-2p$.
#
# We follow Sec. IV C of Peixoto and Drossel (2009), and draw their Figs. 6 and 7. Noise strengths
# other than 0 and 0.4 are our choice. The text describes the run with the default parameters.
# Everything after the exercises is optional.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes
steps = None  # steps that are averaged, T in the text
burn_in = None  # steps before that
realizations = None  # independent networks
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from itertools import pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import brentq

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "05_frozenness_k2", globals(),
    quick=dict(n=10_000, steps=10_000, burn_in=1000, realizations=16,
               p=[0, 0.01, 0.05, 0.1, 0.2, 0.4]),
    paper=dict(n=100_000, realizations=100),
    kinds=dict(checks="flag"),
)
SEED, N, T, BURN_IN, REALIZATIONS, ps = study.values("seed n steps burn_in realizations p")
(CHECKS,) = study.values("checks")
noises = sorted({*ps, 0.01, 0.05, 0.2, 0.4})  # the later figures need these four


# %% [markdown]
# ## Sixteen rules, four kinds
#
# A table lists the outputs for the inputs 00, 01, 10 and 11, so there are $2^4=16$ tables. In a
# random network the two inputs are alike, and lean either way equally often. So swapping them, or
# inverting an input or the output, does not change how frozen a rule's nodes tend to be. That
# leaves four kinds.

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
# Let us watch them in one network.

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
# The constants still make a peak, at $\Omega=a^2=0.36$, and their copies another, at $a^4=0.13$.
# But most nodes spread down to $\Omega=0$, where nearly all XOR nodes sit. We need a new theory.
#
# ## From the inputs to the output
#
# In a large network, a node's two inputs have no recent ancestor in common, so they are
# independent. If they are 1 with probabilities $q_1$ and $q_2$, then AND gives 1 with probability
# $q_1 q_2$. For any rule $f$ we add up the probabilities of those rows of its table that give 1:
#
# $$\begin{aligned}
# F_f = {} & f_{00}\,(1-q_1)(1-q_2) \\
# & + f_{01}\,(1-q_1)\,q_2 \\
# & + f_{10}\,q_1(1-q_2) + f_{11}\,q_1 q_2.
# \end{aligned}$$
#
# Noise keeps a 1 with probability $1-p$, and makes one from a 0 with probability $p$. So the node's
# own $q$ is
#
# $$Q_f(q_1,q_2) = p + a\,F_f. \tag{22}$$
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
# For $\rho_q$, the share of nodes per unit of $q$, that reads
#
# $$\begin{aligned}
# \rho_q(q) = {} & \frac{1}{16}\sum_f \int dq_1\, \rho_q(q_1) \\
# & \times \int dq_2\, \rho_q(q_2)\; \delta(q - Q_f).
# \end{aligned} \tag{21}$$
#
# The sum picks a rule, the integrals pick the two inputs, and Dirac's $\delta$ puts the resulting
# node at its place $Q_f$. The unknown stands on both sides, so the equation is *self-consistent*.
#
# We solve it by *population dynamics*. Keep many values of $q$. Replace them by a new generation,
# each member of which has two random parents and a random rule. Repeat until the distribution no
# longer changes.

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
# ## The mean frozenness, exactly
#
# The mean has an equation of its own, for any $K$. Write the entry in row $r$ of a table as a sign,
# $s_r=+1$ for a 1 and $-1$ for a 0. In terms of leans, Eq. 22 reads
#
# $$m = a \sum_r s_r P_r, \quad P_r = \prod_{i=1}^{K} \frac{1 \pm m_i}{2}.$$
#
# Here $P_r$ is the probability that the inputs select row $r$, with a plus for each input that is 1
# in that row. Square this to get $\Omega$, and average over all tables. The signs are independent
# coins, so a product of two averages to zero, unless both belong to the same row:
#
# $$\langle\Omega\rangle_{\text{tables}} = a^2 \sum_r P_r^2.$$
#
# This sum is a product over the inputs. Each contributes
#
# $$\frac{(1+m_i)^2 + (1-m_i)^2}{4} = \frac{1+\Omega_i}{2}.$$
#
# The inputs are independent, so averaging over them gives
#
# $$\langle\Omega\rangle = a^2 \left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# For $K=1$ this gives the $a^2/(2-a^2)$ of notebook 4. For $K=2$ and $p=0.2$ it gives $1/9$, as our
# population did. At $p=0.01$ it gives 0.67: one error in a hundred costs the critical network a
# third of its frozenness, where $K=1$ loses 8%.
#
# Under noise, only one root lies between 0 and 1. At $p=0$, the root 1 describes a network at rest.
# A chaotic one never gets there, and takes the smaller root.
#
# ## The measured distribution
#
# Now we compare Eq. 21 with real networks. A run of $T$ steps measures each $q$ with the variance
# $q(1-q)/T$, and the prediction includes that blur. A critical network settles in about
# $\sqrt{2/p}$ steps ([notebook 2](02_hamming.ipynb)), so a burn-in of 1000 is ample.

# %%
def frozenness(rng: Generator, n: int, p: list, steps: int, burn_in: int, edges: Array) -> dict:
    net = rbnlib.random_network(n, 2, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    omega = run.frozenness  # a row for each noise strength
    return {"mean": omega.mean(axis=1), "shares": stats.shares(omega, edges)}


edges = stats.frozenness_bins(T, 110)
settings = dict(n=N, p=noises, steps=T, burn_in=BURN_IN, edges=edges)
runs = study.sweep(frozenness, REALIZATIONS, **settings)
measured = {p: runs["shares"][:, i] for i, p in enumerate(noises)}
predicted = {p: solution[p].shares(edges, T) for p in noises}

# %% tags=["setup"]
# Save what each single network gave.
asked_for = [noises.index(noise) for noise in ps]
columns = {"frozenness": runs["mean"][:, asked_for]}
for i, (low, high) in enumerate(pairwise(edges)):
    columns[f"share_{low:.10g}_to_{high:.10g}"] = runs["shares"][:, asked_for, i]
study.samples("frozenness_k2", "Each network of Fig. 6: its mean Ω, and the share of its nodes in "
              "each bin of Ω.", {2: columns}, n=N, p=ps)

# %% tags=["plot"]
fig, axes = plots.panels([f"p = {p:g}" for p in ps], columns=3, height=2.9, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 3), ylim=(1e-3, 2e3))
arrow = {"arrowstyle": "->", "linewidth": 0.7, "shrinkB": 5}
guide = np.array([1e-3, 3e-2])
peak_names = {  # the name, the top of the peak, and the place for the name
    0.2: [("constants", (0.36, 6), (0.2, 300)), ("their copies", (0.13, 2), (0.01, 0.03))],
    0.4: [("constants", (0.04, 14), (0.3, 100)), ("like AND", (0.01, 65), (0.03, 700))],
}
for ax, noise in zip(axes, ps, strict=True):
    plots.density(ax, edges, measured[noise], predicted[noise], **plots.k_style(2))
    if noise == 0:
        plots.theory(ax, [1, 1], [1e-3, 2e3], "all nodes at Ω = 1", linewidth=0.6, zorder=1)
        share = measured[0][:, -1].mean()
        if share > 0:
            last_point = (edges[-2:].mean(), share / (edges[-1] - edges[-2]))
            ax.plot(*last_point, marker="s", markersize=7, color=plots.k_style(2)["color"],
                    zorder=4)
            ax.annotate(f"{share:.0%} of the nodes", last_point, (0.02, 400), size=9, ha="center",
                        arrowprops=arrow)
    elif noise < 0.1:
        height = 3 * solution[noise].density([8e-4, 1.2e-3], T)
        plots.theory(ax, guide, height * (guide / guide[0]) ** -0.6, "slope −0.6", linestyle="--")
    for name, top, place in peak_names.get(noise, []):
        ax.annotate(name, top, place, size=9, ha="center", arrowprops=arrow)
plots.key(fig, axes[0], {"-": "Eq. 21, blurred by the finite run", "--": "slope −0.6"})
study.figure(fig, "fig6", f"Fig. 6. Density of the frozenness for K = 2: {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")

# %% [markdown]
# Without noise, an infinite network has all its nodes at $\Omega=1$. The small symbols in (a) are
# the nodes of a finite one that never freeze. Under weak noise many nodes stay near $\Omega=1$, and
# the rest form a tail that falls about as $\Omega^{-0.6}$ below 0.03. That is a local slope, not a
# universal exponent, as an optional section shows.
#
# Under strong noise, peaks stand out. The rightmost holds the constants, since no other rule can
# lean as far. At $p=0.4$ most inputs are nearly fair coins, so rules like AND have $F=1/4$ or
# $3/4$. They gather at $\Omega=a^2/4=0.01$, the second peak of (f).
#
# ## Peaks within peaks
#
# But those inputs are not exactly fair. For AND, Eq. 22 gives $m = a\,(2q_1q_2-1)$. Put in
# $q_i=(1+m_i)/2$:
#
# $$m = \frac{a}{2}\,(-1 + m_1 + m_2 + m_1 m_2).$$
#
# At $p=0.4$ the factor $a/2$ is 0.1. A constant input has $m_i=\pm0.2$, one like AND about
# $\pm0.1$, and most others about 0. So $|m|$ lies near 0.1 plus a multiple of 0.01: the peak is
# really several, one for each choice of parents. The grandparents shift $m$ by less again, and
# split each of these. If that went on at every magnification, it would be a *fractal*, as the paper
# calls it.
#
# The finer levels need longer runs than we can afford, so we blur the solution of Eq. 21 as such a
# run would.

# %% tags=["setup"]
def blurred(peaks: theory.Distribution, length: int, low: float, high: float) -> tuple:
    """Ω from `low` to `high`, and the density that a run of this length would measure there.

    The measured m has the variance (1 - m²)/T, which differs from peak to peak. The angle
    arcsin|m| has the variance 1/T for all of them, so there one Gaussian filter does the job.
    """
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
# In (c), the hump at $T=10^4$ is a comb at $10^6$, and its teeth split again at $10^8$. But the
# shifts of still earlier generations overlap, and begin to fill the gaps. In (a), under weaker
# noise, they overlap from the start: sharp peaks stand on a floor that does not visibly split. Try
# other values with the sliders.

# %% tags=["plot"]
def draw_peaks(p: float = 0.4, T: int = 100_000) -> Figure:
    fig, (ax,) = plots.panels([f"p = {p:g}, T = {T}"], height=2.8, xlabel="frozenness Ω",
                              ylabel="density ρ(Ω)", xscale="log", yscale="log", xlim=(0.002, 1.2),
                              ylim=(0.01, 1000))
    plots.theory(ax, *blurred(solution[p], T, 0.001, 1), linewidth=0.8, **plots.k_style(2))
    return fig


study.explorer(draw_peaks, "Eq. 21, as a run of T steps would measure it.",
               p=[0.05, 0.2, 0.4], T=[10_000, 100_000, 1_000_000, 10_000_000])


# %% [markdown]
# ## How much of it is peaks?
#
# A *delta peak* is a single value of $\Omega$ that a finite share of all nodes has exactly. At
# $K=1$ every node lies on one. The paper's conclusion says the same of every $K$. Let us count.
#
# Call an input *essential* if the rule depends on it. A node's *tree* holds its essential inputs,
# their essential inputs, and so on. A branch ends at a constant rule. If all branches end, the tree
# is finite.
#
# We find such trees by growing them from the constants. As a test, let A be constant, B copy A and
# ignore D, C = A and B, and D = C xor D. Only D's tree never ends.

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

# %% tags=["plot"]
def draw_tree(ax: Axes, root: int) -> None:
    """Draw a node of the example with its ancestors. Each gets a part of its child's width."""
    drawn = []
    waiting = [(root, 0, 0.0, 1.0)]
    while waiting:
        node, generation, left, right = waiting.pop()
        place = (left + right) / 2
        drawn.append((node, place, generation))
        parents = example.inputs[node][is_essential[node]]
        bounds = np.linspace(left, right, len(parents) + 1)
        for parent, (low, high) in zip(parents, pairwise(bounds), strict=True):
            link = ([place, (low + high) / 2], [generation, generation + 1])
            if generation + 1 < GENERATIONS:
                ax.plot(*link, color="grey", linewidth=1, zorder=1)
                waiting.append((parent, generation + 1, low, high))
            else:
                ax.plot(*link, color="grey", linewidth=1, zorder=1, linestyle=":")
    nodes, places, generations = map(np.array, zip(*drawn, strict=True))
    for i, kind in enumerate(by_kind):
        chosen = kinds[nodes] == kind
        plots.simulation(ax, places[chosen], [generations[chosen]], markersize=8,
                         **plots.style(i, kind))


GENERATIONS = 5
is_essential = essential_inputs(example.tables, k=2)
tree_size = np.zeros(example.n)  # within the generations that are drawn
ends_in_view = np.zeros(example.n, bool)
for _ in range(GENERATIONS):
    tree_size = 1 + np.sum(is_essential * tree_size[example.inputs], axis=1)
    ends_in_view = np.all(~is_essential | ends_in_view[example.inputs], axis=1)

fig, axes = plots.panels(["A finite tree", "An endless tree"], height=3.2, xticks=[], xlim=(0, 1),
                         ylabel="generations back", yticks=range(GENERATIONS),
                         ylim=(-0.3, GENERATIONS - 0.2))
for ax, is_candidate in zip(axes, [ends_in_view, ~has_finite_tree(example)], strict=True):
    candidates = np.flatnonzero(is_candidate)
    draw_tree(ax, candidates[np.argmin(np.abs(tree_size[candidates] - 15))])
    ax.spines["bottom"].set_visible(False)
plots.key(fig, axes[0], {":": "the branch goes on"})
study.figure(fig, "two_trees", "Two trees of essential inputs, from our network of 4000 nodes. "
             "Each belongs to the node at its foot. In a finite network, an endless tree runs into "
             "loops.")

# %% [markdown]
# A finite tree fixes its node's $q$, by Eq. 22. And each finite tree has a probability above zero,
# so a finite share of all nodes has that very tree. **Nodes with a finite tree lie on delta
# peaks.**
#
# How many are there? Of the 16 rules, 2 have no essential input, 4 have one, and 10 have two. So a
# tree grows like a family with random numbers of children, a *branching process*. It dies out if
# all its branches do, so the chance $x$ of that obeys
#
# $$x = \frac{2 + 4x + 10x^2}{16}.$$
#
# The roots are $1/5$ and 1. Apply the right side $d$ times to $x=0$, and you have the share of
# trees that end within $d$ generations. That climbs to the smaller root, $x=1/5$, whatever the
# noise.
#
# Why is $x$ not 1, like the frozen core of [notebook 1](01_model.ipynb)? Without noise, a frozen 0
# silences the other input of an AND node. With noise that 0 is sometimes a 1, so the other input
# always gets a say.
#
# An optional section proves that the endless trees make no delta peaks, except at special values of
# $p$. So at $K=2$ these peaks hold only a fifth of the nodes, and the paper's conclusion goes too
# far. Its abstract claims them for $K=1$ alone, and stands.
#
# ## Three things to remember
#
# 1. A node's $q$ follows from its rule and its inputs' $q$, so the distribution reproduces itself.
# 2. Under weak noise, the genes of one critical network range from nearly fixed to fair coins.
# 3. One node in five lies on a delta peak. Under strong noise, other peaks split into finer,
#    overlapping ones.
#
# ## Exercises
#
# **1.** Show that $1-\langle\Omega\rangle \approx 4\sqrt{p}$ for weak noise at $K=2$. Why can the
# variance of $\Omega$ not jump at $p=0$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Put $\langle\Omega\rangle=1-u$ and $a^2 \approx 1-4p$. Then $1-u \approx (1-4p)(1-u+u^2/4)$, so
# $u^2 \approx 16p$. Since $\Omega^2 \le \Omega$, the variance is at most $u(1-u)$, which goes to
# zero.
#
# </details>

# %% [markdown]
# **2. To program.** What share of the nodes has a finite tree, for any $K$? Generalise the
# equation for $x$. You get all tables from `product([0, 1], repeat=2**k)`.

# %% tags=["task"]
def share_of_finite_trees(k: int) -> float | None:
    return None  # your code here


study.answer([share_of_finite_trees(k) for k in (1, 2, 3)], [1, 0.2, 0.008],
             within=[1e-3, 1e-3, 5e-5], function="share_of_finite_trees")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def share_of_finite_trees(k):
#     essentials = []
#     for table in product([0, 1], repeat=2**k):
#         cube = np.reshape(table, [2] * k)  # an axis for each input
#         essentials.append(sum(np.diff(cube, axis=i).any() for i in range(k)))
#     x = 0.0
#     for _ in range(200):
#         x = np.mean(x ** np.array(essentials))
#     return x
# ```
#
# </details>

# %% [markdown]
# **3. To investigate.** How many generations of a gene's ancestors must you know to predict its $q$
# well? Treat the earlier ones as fair coins, and plot your error against that number. What changes
# as the noise gets weak?

# %% [markdown]
# ## Optional: where the exponent 0.6 comes from
#
# If leans were spread evenly near zero, $\Omega=m^2$ would have the density $\Omega^{-1/2}$. But a
# copy has $|m|=a|m_1|$, and an XOR has $|m|=a|m_1m_2|$. Long chains of them pile up tiny leans.
#
# To weigh that pile, let $M$ be the mean of $|m|^{-\beta}$, which is the integral of
# $\Omega^{-\beta/2}\rho(\Omega)$. If $\rho(\Omega) \propto \Omega^{-\theta}$ near zero, $M$ is
# infinite beyond $\beta = 2(1-\theta)$. So we look for the largest $\beta$ with a finite $M$.
#
# Take that mean for each kind of rule, with $c=a^{-\beta}$. The 2 constants give $c$, the 4 copies
# $cM$, and the 2 XOR rules $cM^2$. The 8 rules like AND give some $A$, which we get from the
# population. Their leans show no pile at zero, so we assume that $A$ is finite for $\beta<1$. The
# average over all 16 is
#
# $$M = \frac{c}{8}\,(1+M)^2 + \frac{A}{2}.$$
#
# As with $x$, adding generations takes $M$ to the smaller root, or to infinity if there is none.
# This quadratic has a real root only while $c\,(2+A) \le 4$. Equality gives the largest $\beta$,
# and so $\theta = 1-\beta/2$.
#
# As $p \to 0$, both $c$ and $A$ stay near 1 until $\beta$ nears 1. As $p \to 1/2$, even a tiny
# $\beta$ makes $c$ large. So **$\theta$ runs from 1/2 to 1 with the noise.**

# %%
TINY = 1e-3  # so few AND nodes have |m|/a below this that we treat those as evenly spread


def leans_of_and_nodes(p: float, omega: Array, rng: Generator) -> Array:
    m1 = np.sqrt(omega) * rng.choice([-1, 1], len(omega))
    m2 = rng.permutation(m1)
    return np.abs((1 - 2 * p) / 2 * (-1 + m1 + m2 + m1 * m2))


def limiting_exponent(p: float, and_leans: Array) -> float:
    tiny = TINY * (1 - 2 * p)
    others = and_leans[and_leans >= tiny]
    tiny_share = 1 - len(others) / len(and_leans)

    def excess(beta: float) -> float:
        mean_of_tiny = tiny**-beta / (1 - beta)
        A = tiny_share * mean_of_tiny + (1 - tiny_share) * np.mean(others**-beta)
        c = (1 - 2 * p) ** -beta
        return c * (2 + A) - 4

    return 1 - brentq(excess, 0, 0.99, xtol=1e-5) / 2


tried = [0.01, 0.05, 0.2]
and_leans = {p: leans_of_and_nodes(p, solution[p].omega, np.random.default_rng(SEED))
             for p in tried}
theta = {p: limiting_exponent(p, and_leans[p]) for p in tried}
study.show({"p": tried, "θ": np.round(list(theta.values()), 2)})


# %% [markdown]
# Then why do runs see 0.6? A pure power law would make $M$ grow without bound as $\beta$ nears its
# limit. But the quadratic's root stays finite: at a distance $\epsilon$ below the limit, it falls
# short of its last value by a multiple of $\sqrt{\epsilon}$. With $u=|\ln\Omega|$, the integral of
# $(1-e^{-\epsilon u/2})\,u^{-3/2}$ does just that. This suggests
#
# $$\rho(\Omega) \propto \Omega^{-\theta}\,|\ln\Omega|^{-3/2}.$$
#
# **This step is a heuristic, not a proof.** The logarithm lowers the *local exponent*, the
# steepness on logarithmic axes, to $\theta - 3/(2|\ln\Omega|)$. To test that at values of $\Omega$
# too small for our population, we add up all chains of copies and XOR rules on a grid in $\ln|m|$.

# %% tags=["setup"]
def shares_by_decade(p: float, and_leans: Array, decades: int) -> Array:
    """The share of nodes with Ω from 1 to 0.1, from 0.1 to 0.01, and so on.

    Cell j of a grid holds the nodes with -ln|m| = j * spacing. Multiplying leans adds their j. So
    a copy or XOR node lies further down than its inputs, and one pass down the grid finds them all.
    """
    noise_shift = -np.log(1 - 2 * p)
    shift = int(np.ceil(noise_shift / 0.03))  # the same in cells
    spacing = noise_shift / shift
    decade_bounds = np.arange(decades + 1) * np.log(10) / 2
    cell_bounds = np.arange(-spacing / 2, decade_bounds[-1] + 2 * spacing, spacing)

    leans = np.exp(-cell_bounds)
    and_below = np.searchsorted(np.sort(and_leans), leans) / len(and_leans)
    tiny = TINY * (1 - 2 * p)
    is_tiny = leans < tiny
    and_below[is_tiny] = np.mean(and_leans < tiny) * leans[is_tiny] / tiny

    shares = -np.diff(and_below) * 8 / 16
    shares[shift] += 2 / 16  # the constants
    for j in range(len(shares) - shift):
        copies = shares[j] * 4 / 16
        xors = np.sum(shares[: j + 1] * shares[j::-1]) * 2 / 16
        shares[j + shift] += copies + xors
    further_down = np.cumsum(shares[::-1])[::-1]  # summed from the small end, to keep its digits
    return -np.diff(np.interp(decade_bounds, cell_bounds[:-1], further_down))


def local_exponent(shares: Array) -> Array:
    """At Ω = 0.1, 0.01 and so on, from the shares in the decades on either side."""
    return 1 + np.log10(shares[1:] / shares[:-1])

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", xlim=(120, 1.4), ylim=(0.48, 0.9),
                          xlabel="frozenness Ω, on a doubly logarithmic scale",
                          ylabel="local exponent of ρ(Ω)")
decades = np.arange(2, 101)  # Ω = 10 ** -decades
for i, noise in enumerate(tried):
    look = plots.style(i, f"p = {noise}")
    on_the_grid = local_exponent(shares_by_decade(noise, and_leans[noise], 101))[1:]
    heuristic = theta[noise] - 3 / (2 * decades * np.log(10))
    plots.theory(ax, decades, on_the_grid, **look)
    plots.theory(ax, decades, heuristic, f"p = {noise}, heuristic", color=look["color"],
                 linestyle="--")
    plots.theory(ax, [1.4, 120], [theta[noise]] * 2, f"p = {noise}, θ", color=look["color"],
                 linestyle=":")
    counts = np.histogram(solution[noise].omega, np.logspace(-20, 0, 21))[0][::-1]
    in_population = local_exponent(counts[counts >= 2000])[1:]  # fewer would scatter too much
    plots.simulation(ax, decades[: len(in_population)], [in_population], **look)
ax.axvspan(1.4, 4, color="0.92", zorder=0)
ax.annotate("seen in\n$10^4$ steps", (2.35, 0.8), ha="center", size=9)
ticks = [2, 4, 10, 30, 100]
ax.set_xticks(ticks, [f"$10^{{-{tick}}}$" for tick in ticks])
plots.key(fig, ax, {"-": "sum on the grid", "--": "heuristic", ":": "limit θ"}, columns=3)
study.figure(fig, "exponent_k2", "The exponent of the density at K = 2, over a hundred decades. "
             "Symbols come from one population that solves Eq. 21, and scatter by about 0.01.")


# %% [markdown]
# Below $\Omega=10^{-10}$ the heuristic is good to about 0.01. In the shaded range it is only a
# rough guide. There the exponents are still well below their limits, and under weak noise they
# happen to lie close together. So the paper's 0.6 stands for the range that its runs could see, but
# it is not the limit.
#
# ## Optional: are there other peaks?
#
# To look for peaks among the endless trees, we need more digits than a run can give. So we apply
# Eq. 22 along the real wiring, until every $q$ has settled.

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
# A value on a delta peak should recur in an unrelated network. We compare twelve decimals.

# %%
def on_delta_peaks(rng: Generator, n: int, k: int, p: float) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    other = rbnlib.random_network(n, k, seed=rng)
    leans = np.abs(2 * solve_on_wiring(net, p, rng) - 1)
    other_leans = np.abs(2 * solve_on_wiring(other, p, rng) - 1)
    recurs = np.isin(leans.round(12), other_leans.round(12))
    is_finite = has_finite_tree(net)
    return {"finite tree": is_finite.mean(), "value recurs": recurs.mean(),
            "recurs, with an endless tree": np.mean(recurs & ~is_finite),
            "the same, and |m| > 1e-8": np.mean(recurs & ~is_finite & (leans > 1e-8))}


cases = [(1000, 0.2), (10_000, 0.2), (10_000, 0.05), (10_000, 0.4)]
counted = [study.sweep(on_delta_peaks, 5, n=size, k=2, p=noise) for size, noise in cases]
columns = {"N": [size for size, _ in cases], "p": [noise for _, noise in cases]}
for name in counted[0]:
    columns[name] = [stats.describe(shares[name]) for shares in counted]
study.show(columns)

# %% tags=["plot"]
large = rbnlib.random_network(50_000, 2, seed=rng)
large_omega = (2 * solve_on_wiring(large, 0.2, rng) - 1) ** 2
is_finite = has_finite_tree(large)
titles = [f"Finite trees: {is_finite.mean():.0%} of the nodes",
          f"Endless trees: {1 - is_finite.mean():.0%}"]
fig, (left, right) = plots.panels(titles, height=3.2, xlabel="frozenness Ω", xlim=(-0.01, 0.38),
                                  yscale="log")
values, counts = np.unique(large_omega[is_finite].round(12), return_counts=True)
plots.simulation(left, values, [counts / large.n], markersize=2.5, **plots.k_style(2))
left.vlines(values, 1e-5, counts / large.n, color=plots.k_style(2)["color"], linewidth=0.5)
left.set(ylabel="share of nodes at exactly this Ω", ylim=(1e-5, 0.3))
counts, narrow_edges = np.histogram(large_omega[~is_finite], bins=180, range=(0, 0.36))
plots.simulation(right, narrow_edges[:-1] + 0.001, [counts / large.n / 0.002], linestyle="-",
                 linewidth=0.9, drawstyle="steps-mid", **plots.k_style(2) | {"marker": ""})
right.set(ylabel="density ρ(Ω)")
study.figure(fig, "peaks_and_rest", "One network of 50,000 nodes at p = 0.2, with Ω computed from "
             "Eq. 22. The lowest symbols in (a) are trees that occur once.")

# %% [markdown]
# The values of finite trees mostly recur, and those of endless ones hardly ever. The exceptions at
# $p=0.4$ come mostly from the pile-up at zero: leans below $10^{-8}$ have so few digits within
# twelve decimals that they agree by chance. The spikes in (b) are crowds of near values, not delta
# peaks.
#
# A count can miss light peaks, so here is a proof, for graduate readers. Take $0<p<1/2$, and
# suppose that no finite tree has $m=0$. Their leans are polynomials in $p$, so this excludes only
# countably many $p$, such as $1-1/\sqrt{2}$. It excludes no rational $p$, since a prime in the
# denominator of $a$ stays in that of every lean: for $a=3/5$ each keeps a 5 there, so none is 0.
#
# An endless tree has a lean too. Cut it ever deeper, with fair coins at the cut: each result is the
# mean of the next ones, a *martingale*, and bounded martingales converge.
#
# Suppose that endless trees make peaks, and that the heaviest holds a share $W$ of all nodes, at
# the lean $v$. First let $v \ne 0$, and ask where its nodes come from.
#
# - A quarter of the rules copy or invert. They need an endless input with the lean $\pm v/a$. Call
#   that peak's weight $W'$; both signs have the same.
# - Ten rules in sixteen have two essential inputs. Given one input, just one lean of the other
#   yields $v$. Either the first is endless, which gives at most $W$. Or it is finite and the second
#   is endless, which gives at most $W/5$.
#
# So $W \le \frac{1}{4}W' + \frac{10}{16}\cdot\frac{6}{5}W$, that is, $W \le W'$. The peak at $v/a$
# is just as heavy, and so are those at $v/a^2$, $v/a^3$ and so on. But no lean exceeds 1.
#
# That leaves $v=0$. Copies contribute $W/4$, and XOR rules at most $2W/8$. An AND needs
# $q_1q_2=1/2$, so the given input must have $q>1/2$, which halves its bound to
# $\frac{8}{16}\cdot\frac{3}{5}W$. The sum, $0.8\,W$, is less than $W$. So there is no such peak.
#
# At $K=3$ this fails. The rule "B if A, else C", with two equal constants for B and C, has
# $|m|=a^2$ whatever tree feeds A. So at $K=3$, a count of finite trees misses some nodes on peaks.
#
# ## Optional: the variance
#
# The variance needs $\langle\Omega^2\rangle$, so take the fourth power of $m = a \sum_r s_r P_r$.
# Four signs survive the average only if they pair up. There are three pairings, which count four
# equal rows three times, so we take two away. That leaves $3(\sum_r P_r^2)^2 - 2\sum_r P_r^4$. The
# last sum is again a product over the inputs, now of $(1+6m_i^2+m_i^4)/8$. Hence
#
# $$\begin{aligned}
# \frac{\langle\Omega^2\rangle}{a^4} = {}
# & 3\left(\frac{1+2\langle\Omega\rangle+\langle\Omega^2\rangle}{4}\right)^K \\
# & - 2\left(\frac{1+6\langle\Omega\rangle+\langle\Omega^2\rangle}{8}\right)^K.
# \end{aligned}$$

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
# At $p=0.01$ the variance is already near its top. The paper calls that rise a jump, and on a
# linear axis it looks like one. But below $p=10^{-4}$ the two equations give about $2.2\sqrt{p}$.
# That has an infinite slope at $p=0$, yet is continuous, as exercise 1 shows it must be.
#
# ## Further reading
#
# - A. Mozeika and D. Saad, Phys. Rev. Lett. 106, 214101 (2011): an exact treatment of this model.
#   We claim no novelty for what we add to Peixoto and Drossel.
#
# Next: [more inputs](06_frozenness_large_k.ipynb).

# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part; [notebook 1](01_model.ipynb) explains the verdicts. To see finer peaks in
# real networks, we run small ones for a long time, and compare the nodes on the predicted side
# peaks with those between them.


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


def exponent(shares: Array) -> float:
    """Of the density for Ω from 0.001 to 0.03. `shares` has a row for each network."""
    centres = (edges[1:] + edges[:-1]) / 2
    density = np.mean(shares, axis=0) / np.diff(edges)
    window = (centres > 1e-3) & (centres < 3e-2)
    return -stats.slope(centres[window], density[window])


if CHECKS:
    shares = runs["shares"]
    enough = min(40, 3 * REALIZATIONS)  # a verdict needs more networks than a figure
    if enough > REALIZATIONS:
        shares = study.sweep(frozenness, enough, **settings)["shares"]
    found = {p: shares[:, i] for i, p in enumerate(noises) if p >= 0.01}
    study.claim(
        "Eq. 21 gives the distribution at K = 2", where="Sec. IV C, Fig. 6", kind="main result",
        argued_in="The measured distribution", stated="very good agreement",
        quantity="share below each bin edge, minus Eq. 21",
        samples={f"p = {p:g}": np.cumsum(found[p] - predicted[p], axis=1) for p in found},
        near=(0, 0.02), allowance=30 / N,
        why="near the critical point, loops spoil some thirty nodes",
    )
    study.claim(
        "At K = 2, peaks are made of sharper peaks", where="Sec. IV C, Fig. 7", kind="main result",
        argued_in="Peaks within peaks", stated="a fractal structure",
        quantity="share on the side peaks, minus that between them",
        samples=study.sweep(on_the_marks, 12, n=400, steps=500_000), above=0.05,
        why="one peak, sharp or smooth, gives 0; this tests the first splitting, at p = 0.4",
    )
    study.claim(
        "At K = 2 and p = 0.4, rules like AND make the second peak", where="Sec. IV C, Fig. 6",
        stated="at Ω = 0.01", quantity="their median Ω",
        samples=study.sweep(median_of_and_rules, 8, n=1000, steps=T),
        near=(0.01, 0.001), allowance=1 / T, why="10%, since the inputs are not quite fair coins",
    )
    study.claim(
        "At K = 2 and weaker noise, the density at small Ω has an exponent of about 0.6",
        where="Sec. IV C, Fig. 6", argued_in="Optional: where the exponent 0.6 comes from",
        stated="0.6 as Ω → 0, where no peaks show", quantity="exponent for Ω from 0.001 to 0.03",
        samples={f"p = {p}": stats.jackknife(exponent, found[p]) for p in (0.01, 0.05)},
        near=(0.6, 0.05), allowance=10 / T,
        why="it rounds to 0.6 in the range that the paper's runs could see; the limit depends on p",
    )
    recurring = {K: study.sweep(on_delta_peaks, 5, n=10_000, k=K, p=0.2) for K in (1, 2)}
    study.claim(
        "For every K, the distribution of frozenness is a set of delta peaks", where="Sec. V",
        expect="differs", argued_in="How much of it is peaks?", stated="for all values of K",
        quantity="share of nodes whose Ω recurs in another network, at p = 0.2",
        samples={f"K = {K}": recurring[K]["value recurs"] for K in recurring},
        above=0.8, allowance=0.1,
        why="a count misses rare peaks, but we prove a share of 1/5 at K = 2; it holds for K = 1",
    )

# %% [markdown] tags=["check"]
# The paper's variance is zero at $p=0$, which needs $N \to \infty$. So its check uses the figure's
# largest networks, of ten times `n` nodes. But the order of limits matters. At finite $N$ and
# $T \to \infty$, any noise carries a network to its other attractors, which does make a step. It
# fades as $N$ grows. The table looks for it; the quick scale gives only a hint.

# %% tags=["check"]
def effect_of_faint_noise(rng: Generator, n: int, lengths: list) -> list:
    net = rbnlib.random_network(n, 2, seed=rng)
    start = rbnlib.trajectory(net, 300, seed=rng)[-1]
    effects = []
    for length in lengths:
        quiet, faint = rbnlib.measure(net, [0, 3e-5], length, 0, start, rng).frozenness
        effects.append([faint.mean() - quiet.mean(), faint.var() - quiet.var()])
    return effects


if CHECKS:
    lengths = [1000, 10_000, 100_000]
    effects = study.sweep(effect_of_faint_noise, 3 * REALIZATIONS, n=250, lengths=lengths)
    study.show({"T, at N = 250 and p = 0.00003": lengths,
                "change of ⟨Ω⟩": list(map(stats.describe, effects[:, :, 0].T)),
                "change of the variance": list(map(stats.describe, effects[:, :, 1].T))})
    largest = variances[sizes[-1]]
    study.claim(
        "At K = 2 the variance of Ω jumps at p = 0", where="Secs. IV C and V",
        expect="differs", argued_in="Optional: the variance", stated="a discontinuity, as N → ∞",
        quantity="its rise from p = 0 to 0.0001, over its rise to p = 0.01",
        samples=stats.jackknife(lambda first, whole: first.mean() / whole.mean(),
                                largest[1e-4] - largest[0], largest[1e-2] - largest[0]),
        above=0.5, allowance=sizes[-1] ** (-1 / 3) + 100 / short,
        why="a jump would hold most of the rise; the exact ratio is "
            f"{np.divide(*theory.frozenness_variance(2, [1e-4, 1e-2])):.2f}",
    )

# %% tags=["setup"]
study.finish()
