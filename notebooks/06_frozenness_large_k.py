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
# With $K>2$ inputs for each gene, a random network is chaotic even before noise flips its outputs
# with probability $p$. Is any order left? Do its genes at least have favourite states? We find out,
# and then return to Kauffman's question.
#
# A node that spends a share $q$ of its time in state 1 has the *lean* $m=2q-1$ and the *frozenness*
# $\Omega=m^2$. We follow Secs. IV A and IV D of Peixoto and Drossel (2009), with our own values of
# $p$. The text describes the run with the default parameters.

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
checks = True  # False leaves out the checks of the paper
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import math
from itertools import pairwise

import numpy as np
from matplotlib.colors import to_rgb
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
    kinds=dict(checks="flag"),
)
SEED, N, T, BURN_IN, REALIZATIONS = study.values("seed n steps burn_in realizations")
ks, ps, CHECKS = study.values("k p checks")
noises = sorted({*ps, 0, 1e-4, 0.01, 0.2, 0.4})  # they share one run, so a few more cost little
large = [K for K in ks if K > 2]


# %% [markdown]
# ## If the inputs were fair coins
#
# A large random truth table has about as many ones as zeros, so most nodes have $q$ near 1/2. The
# *large-$K$ approximation* therefore treats every input as a fair coin. All $M=2^K$ rows of a table
# are then equally likely, and without noise $q$ is the table's share of ones: 11 ones in 16 rows
# give $q=11/16$. That share is binomial:
#
# $$B(q) = \frac{1}{2^M} \binom{M}{qM}. \tag{24}$$
#
# Let us try it at $K=4$.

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
# is only a little wider than the binomial.
#
# ## The mean frozenness
#
# With fair coins for inputs, a lean is the mean of $M$ random signs, whose variance is $1/M$. Noise
# multiplies it by $a=1-2p$. So
#
# $$\langle\Omega\rangle \approx a^2/2^K.$$
#
# [Notebook 5](05_frozenness_k2.ipynb) lets the inputs lean too, which is exact for an infinite
# network. The mean is the smallest root of
#
# $$\langle\Omega\rangle = a^2\left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# Put $\langle\Omega\rangle=0$ on the right, and you have the approximation. Put $K=1$, and you have
#
# $$\langle\Omega\rangle = \frac{a^2}{2-a^2}. \tag{15}$$
#
# Even a fair coin seems to lean in a run of $T$ steps. That raises $\Omega$ by $(1-\Omega)/T$,
# which `stats.unbiased` subtracts.

# %%
def frozenness(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
               edges: Array) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng, hamming=False)
    lean_of_tables = 2 * net.tables.mean(axis=1) - 1
    found = {"imbalance": np.mean(lean_of_tables**2)}  # 1/2^K on average
    for noise, omega in zip(p, run.frozenness, strict=True):
        found["mean", noise] = stats.unbiased(omega.mean(), steps)
        found["variance", noise] = omega.var()
        found["shares", noise] = stats.shares(omega, edges)
    return found


edges = stats.frozenness_bins(T, 90)
runs = {K: study.sweep(frozenness, REALIZATIONS, n=N, k=K, p=noises, steps=T, burn_in=BURN_IN,
                       edges=edges) for K in ks}


def gathered(k: int, quantity: str, p: list) -> Array:
    """A row for each network, and a column for each noise strength."""
    return np.column_stack([runs[k][quantity, noise] for noise in p])


# %% tags=["setup"]
# Save what each single network gave.
samples = {}
for K in ks:
    samples[K] = {"frozenness": gathered(K, "mean", noises),
                  "variance": gathered(K, "variance", noises),
                  "imbalance": runs[K]["imbalance"]}
    in_bins = np.stack([runs[K]["shares", noise] for noise in noises], axis=1)
    for i, (low, high) in enumerate(pairwise(edges)):
        samples[K][f"share_{low:.10g}_to_{high:.10g}"] = in_bins[:, :, i]
study.samples("frozenness", "Each network of Figs. 4 and 8: the mean and variance of Ω, the mean "
              "squared lean of its tables, and the share of its nodes in each bin of Ω.",
              samples, n=N, p=noises)

# %% tags=["plot"]
fig, axes = plots.panels(["Linear scale", "Logarithmic scale"], height=4,
                         xlabel="noise strength $p$", ylabel="mean frozenness ⟨Ω⟩")
axes[1].set(yscale="log", ylim=(5e-4, 1.3))
curve = np.linspace(0, max(0.5, *ps), 501)
for ax in axes:
    for K in ks:
        plots.simulation(ax, ps, gathered(K, "mean", ps), **plots.k_style(K))
        plots.theory(ax, curve, theory.mean_frozenness(K, curve), **plots.k_style(K))
    for K in large:
        look = plots.k_style(K) | {"label": f"K = {K}, large K", "linestyle": "--"}
        plots.theory(ax, curve, (1 - 2 * curve) ** 2 / 2**K, **look)
plots.key(fig, axes[0], {"-": "exact mean", "--": "large-K approximation"}, columns=7)
study.figure(fig, "fig4", f"Fig. 4. Mean frozenness of {REALIZATIONS} networks of {N} nodes.")


# %% [markdown]
# The symbols follow the exact curves, except at $K=2$ and $p=0$, where a finite critical network
# keeps some nodes unfrozen. The smallest root does not jump at $p=0$, for any $K$. One might expect
# it there to equal the frozen core's share, as the paper does, but that fails beyond $K=2$. At
# $K=3$ the core holds 1.2% of the nodes, and $\langle\Omega\rangle=0.236$: a gene that keeps
# changing can still lean.
#
# A magnet loses its order at a definite temperature. The mean frozenness of an infinite network has
# no such *phase transition* at any $0<p<1/2$. For a proof, call it $w$, and its exact equation
# $w=F(w)$.
#
# 1. $F$ is convex, with $F(0)>0$ and $F(1)=a^2<1$.
# 2. So it crosses the diagonal just once between 0 and 1, with a slope below 1.
# 3. Such a crossing moves smoothly with $p$, by the implicit function theorem: no jump, no kink.
#
# ## Why rewiring loses the frozenness
#
# [Notebook 2](02_hamming.ipynb) could pretend that each node draws new inputs at every step. But
# frozenness follows one node through time. In the real, *quenched* network a node keeps its inputs,
# and inherits their leans. In the rewired, *annealed* one there is nothing to inherit. The paper
# says that only constant rules then give any frozenness. We try it at $p=0.1$.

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
# Rewiring does lower the frozenness, but the constants explain it all only at $K=1$. Half of all
# nodes are on, so a freshly drawn input really is a fair coin. That is what the large-$K$
# approximation assumed, and so the annealed network has $\langle\Omega\rangle=a^2/2^K$: every
# unbalanced table has a favourite state.
#
# ## Two measures, one equation
#
# Run two copies, or *replicas*, of a quenched network with independent noise. They differ at a node
# with probability $2q(1-q) = (1-\Omega)/2$. So $\langle\Omega\rangle$ is their *overlap*, as in
# Edwards and Anderson's theory of spin glasses: 1 minus twice their Hamming distance. For that
# distance, notebook 2 gave the steady value
#
# $$h = p + \frac{1-2p}{2}\left[1-(1-h)^K\right]. \tag{5}$$
#
# There, $p$ is the chance that noise flips a node in just one copy. With noise in both, that chance
# is $2p(1-p)$. So
#
# $$\langle\Omega\rangle(p) = 1 - 2\,h\big(2p(1-p)\big).$$
#
# The two order parameters are one function, and $h$ has no transition at $0<p<1/2$ either. We
# measure both sides at $p=0.1$, where $2p(1-p)=0.18$.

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
# Why, then, does only $h$ jump at $p=0$? Its two copies start alike, and without noise they
# never part. The frozenness looks at one copy, and a chaotic one keeps moving anyway.
#
# ## The whole distribution
#
# A *density* $\rho$ is the share of nodes in a narrow bin, divided by the bin's width. The exact
# density of $q$ reproduces itself, as in notebook 5. Draw a random rule $f$, and a $q$ from
# $\rho_q$ for each of its inputs. The noisy output's share of time in state 1, $Q_f$, then follows
# $\rho_q$ again. With $\langle\ldots\rangle$ for the average over those draws,
#
# $$\rho_q(q) = \langle \delta(q - Q_f) \rangle. \tag{21}$$
#
# The approximation takes three steps from Eq. 24. First, join the binomial's points by a smooth
# curve, and divide by their spacing $1/M$. Noise moves $q$ to $p+aq$, which squeezes that density:
#
# $$\rho_q(q) = \frac{M}{a}\, B\!\left(\frac{q-p}{a}\right). \tag{25}$$
#
# Second, change the variable to $\Omega$, with $q=(1+\sqrt{\Omega})/2$:
#
# $$\rho(\Omega) = \frac{M}{2a\sqrt{\Omega}}\,
# B\!\left(\frac{\sqrt{\Omega}+a}{2a}\right). \tag{26}$$
#
# Third, a run of $T$ steps measures $q'$ in place of $q$, with a nearly Gaussian scatter $g$ of
# variance $q(1-q)/T$. So blur Eq. 25 before that change of variable:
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
centres, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
fig, axes = plots.panels([f"K = {K}" for K in large or ks], columns=3, height=3.8, xscale="log",
                         yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.3), ylim=(1e-3, 2e3))
for ax, K in zip(axes, large or ks, strict=True):
    for colour, noise in zip((2, 1, 4), drawn, strict=False):
        look = plots.style(colour, f"p = {noise:g}")
        plots.simulation(ax, centres, runs[K]["shares", noise] / widths, markersize=3.5,
                         fillstyle="none", markeredgewidth=0.5, elinewidth=0.5, **look)
        plots.theory(ax, centres, exact[K, noise] / widths, linewidth=0.7, **look)
        plots.theory(ax, centres, approximate[K, noise] / widths, f"p = {noise:g}, Eq. 27",
                     color=0.5 * np.array(to_rgb(look["color"])), linestyle="--", zorder=4)
plots.key(fig, axes[0], {"-": "exact, Eq. 21", "--": "large K, Eq. 27"})
study.figure(fig, "fig8", f"Fig. 8. Density of the frozenness in {REALIZATIONS} networks, "
             f"N = {N}, T = {T}.")


# %% [markdown]
# Fair coins would give one sharp peak for each share of ones in a table, ever closer together as
# $K$ grows. Real inputs lean, which smears the peaks until they merge. At $p=0.4$ the inputs lean
# little, and a longer run would show bumps even at $K=5$. True delta peaks seem to become rare: the
# finite trees, a lower bound on their weight, fall from a fifth of the nodes at $K=2$ to under 1%
# at $K=3$.
#
# For $K\ge4$ the density starts with the slope $-1/2$, which is the factor $1/\sqrt{\Omega}$ of Eq.
# 26. There the dashed lines have the right shape, but they miss the most frozen nodes. The next
# figure shows by what share their mean falls short.

# %% tags=["plot"]
def shortfall(p: Array, imbalance: float, omega: Array) -> Array:
    return 1 - (1 - 2 * p) ** 2 * imbalance / omega


fig, (left, right) = plots.panels(["For average tables", "For the tables that were drawn"],
                                  xlabel="noise strength $p$", ylabel="relative error of the mean")
right.sharey(left)
shown = np.array([p for p in noises if p <= 0.4 and p != 1e-4])
span = np.linspace(0, 0.45, 46)
for K in large:
    look = plots.k_style(K) | {"markersize": 3.5, "capsize": 3, "fillstyle": "none"}
    omegas = gathered(K, "mean", shown)
    expected = np.full(REALIZATIONS, 1 / 2**K)
    for ax, imbalance, label in [(left, expected, f"K = {K}"),
                                 (right, runs[K]["imbalance"], f"K = {K}, own tables")]:
        errors = stats.jackknife(lambda x, y: shortfall(shown, x.mean(), y.mean(axis=0)),
                                 imbalance, omegas)
        plots.simulation(ax, shown, errors, **look | {"label": label})
        exact_error = shortfall(span, 1 / 2**K, theory.mean_frozenness(K, span))
        plots.theory(ax, span, exact_error, **plots.k_style(K) | {"label": label})
plots.key(fig, left, {"-": "infinite network"})
study.figure(fig, "large_k_error", "The large-K approximation improves with K and with the noise.")


# %% [markdown]
# In (a), the symbols of one $K$ stray together. They come from the same networks, whose tables
# happen to be a little more or less balanced than average. Call the mean squared lean of the tables
# their *imbalance*. The approximation assumes $1/2^K$ for it. Panel (b) takes that of the tables
# which we drew, and so removes the luck of the draw.
#
# ## Kauffman's question, under lasting noise
#
# Can a gene network wired at random be as orderly and reliable as a cell? Let each gene err once in
# a hundred steps.

# %%
portraits = {}
for K in (1, 2, 3):
    net = rbnlib.random_network(5000, K, seed=rng)
    run = rbnlib.measure(net, 0.01, steps=10_000, seed=rng)
    start = rng.integers(2, size=net.n)
    clean = rbnlib.trajectory(net, 100, state=start)
    disturbed = rbnlib.trajectory(net, 100, 0.01, state=start, seed=rng)
    portraits[K] = {"wrong": clean != disturbed, "h": run.hamming.mean(), "Ω": run.frozenness}

# %% tags=["plot"]
titles = [f"K = {K}: h = {one['h']:.2f}" for K, one in portraits.items()]
titles += [f"K = {K}: ⟨Ω⟩ = {one['Ω'].mean():.2f}" for K, one in portraits.items()]
fig, axes = plots.panels(titles, columns=3, height=2.5)
bins = np.linspace(0, 1, 101)
for top, bottom, (K, one) in zip(axes[:3], axes[3:], portraits.items(), strict=True):
    plots.picture(top, one["wrong"][:, :50].T, "wrong genes")
    top.set(xlabel="time $t$", ylabel="gene")
    bottom.set(xlabel="frozenness Ω", ylabel="share of the genes", yscale="log", ylim=(1e-3, 1))
    shares = stats.shares(one["Ω"], bins)
    bottom.stairs(shares, bins, fill=True, color=plots.k_style(K)["color"])
    plots.simulation(bottom, bins[:-1] + 0.005, [shares], f"K = {K}", marker="")
study.figure(fig, "three_phases", "Frozen, critical and chaotic: one network of 5000 genes each, "
             "at p = 0.01. Above, 50 genes are black where they differ from the noiseless run. "
             "Below, the frozenness of all genes, in bins of 0.01.")


# %% [markdown]
# For infinite networks, and to leading order in $p$, the six chapters come down to this table. One
# flip reaches $\lambda$ genes in a step, and $h$ is the share of wrong genes.
#
# | | $K=1$ | $K=2$ | $K>2$ |
# |---|---|---|---|
# | phase | frozen | critical | chaotic |
# | $\lambda$ | 1/2 | 1 | $K/2$ |
# | $h$ | $2p$ | $\sqrt{2p}$ | 0.38 or more |
# | $\langle\Omega\rangle$ | $1-8p$ | $1-4\sqrt{p}$ | 0.24 or less |
# | $\rho(\Omega)$ | delta peaks | peaks on a floor | ever smoother |
#
# - **One input** is reliable, but does almost nothing. Constant rules fix nearly every gene, so all
#   attractors look alike.
# - **Two inputs**, the edge of chaos, were Kauffman's candidate for life. Without noise they are
#   orderly. But 1% noise leaves over a tenth of the genes wrong, and $h/p$ grows without bound as
#   the noise fades.
# - **More inputs** lose their course under any noise. Genes keep favourite states, but the same
#   ones from every start: there are no cell types.
#
# So a random network can be orderly, but it is reliable only where its genes hardly interact. Nor
# does it remember its type. For $K\le2$ its attractors differ in only a vanishing share of the
# genes, and [notebook 3](03_attractor_escape.ipynb) showed how noise erases even that difference.
# That is a verdict on random rules and independent flips, not on real cells. A cell that keeps its
# type needs something more, such as [other rules](07_other_ensembles.ipynb) or
# [redundancy](10_redundancy.ipynb).
#
# ## Exercises
#
# **1.** Find $\langle\Omega\rangle$ at $K=3$ and $p=0$ in closed form.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# $8w=(1+w)^3$ has the root $w=1$, which any noise removes. Dividing it out leaves $w^2+4w-1=0$, so
# $w=\sqrt{5}-2=0.236$.
#
# </details>

# %% [markdown]
# **2. To program.** Measure $\langle\Omega\rangle$ without computing any $q$. Run `net` twice for
# 300 steps with `rbnlib.trajectory`, with independent starts and noise. Discard the first 100, and
# turn the runs' distance into a frozenness.

# %% tags=["task"]
def frozenness_from_two_runs(net: rbnlib.Network, p: float, rng: Generator) -> float | None:
    return None  # your code here


rng = np.random.default_rng(SEED)
test_net = rbnlib.random_network(20_000, 3, seed=rng)
study.answer([frozenness_from_two_runs(test_net, p, rng) for p in (0.02, 0.1)],
             theory.mean_frozenness(3, [0.02, 0.1]), within=[0.02, 0.01],
             function="frozenness_from_two_runs")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def frozenness_from_two_runs(net, p, rng):
#     one = rbnlib.trajectory(net, 300, p, seed=rng)[100:]
#     two = rbnlib.trajectory(net, 300, p, seed=rng)[100:]
#     distance = np.mean(one != two)
#     return 1 - 2 * distance
# ```
#
# </details>

# %% [markdown]
# **3. To investigate.** A biologist knocks out one gene, with `net.pin({"x0": 0})`, and measures
# every $q$ again. How many change by more than 0.1 under weak noise? Plot the mean of many trials
# against $K$, for two sizes $N$. Does chaos make a mutation more harmful?
#
# ## Further reading
#
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): the distance between two copies.
# - A. Mozeika and D. Saad, Phys. Rev. Lett. 106, 214101 (2011): an exact treatment of this model.
#
# Next: [other rules and other wiring](07_other_ensembles.ipynb).


# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. [Notebook 1](01_model.ipynb) explains the verdicts.
#
# Does the distribution become continuous as $K$ grows? The limit of Eq. 24 is a Gaussian. We scale
# the leans to a mean square of 1, and find the largest gap between the two cumulative
# distributions. No peak can hold more than twice that gap. A finite run would blur the peaks, so we
# compute each $q$ along the wiring instead.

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


def show_by_k_and_p(title: str, found: dict) -> None:
    """Show `found[p][K]` with a row for each K and a column for each p."""
    columns = {}
    for noise, by_k in found.items():
        columns[title] = [f"K = {K}" for K in by_k]
        columns[f"p = {noise}"] = [stats.describe(rows) for rows in by_k.values()]
    study.show(columns)


if CHECKS:
    to_gaussian = {}
    for noise in (0.001, 0.2, 0.4, 0.49):
        leans = {K: study.sweep(sizes_of_leans, 16, k=K, p=noise) for K in (3, 4, 5)}
        to_gaussian[noise] = {K: stats.jackknife(gap_to_gaussian, leans[K]) for K in leans}
    show_by_k_and_p("gap to the Gaussian", to_gaussian)
    study.claim(
        "As K grows, the distribution approaches a continuous one", where="Abstract, Sec. V",
        kind="main result", stated="the peaks come so close that it appears continuous",
        quantity="gap to the Gaussian at K = 5, over that at K = 3",
        samples={f"p = {p}": stats.jackknife(lambda a, b: a.mean() / b.mean(), gap[5], gap[3])
                 for p, gap in to_gaussian.items()},
        below=0.75, why="half-way between no approach, 1, and the 0.5 that fair coins give",
        argued_in="The whole distribution",
    )

# %% [markdown] tags=["check"]
# Are the peaks also smeared? We count the nodes within a quarter of a spacing of the fair coins'
# peaks. Sharp peaks give 1, and a continuum 0.5. The runs grow with $K$, to keep their own blur at
# a tenth of a spacing.

# %% tags=["check"]
def on_the_peaks(rng: Generator, k: int, p: float) -> float:
    spacing = (1 - 2 * p) * 2 / 2**k  # of the lean
    net = rbnlib.random_network(200, k, seed=rng)
    q = rbnlib.measure(net, p, round((10 / spacing) ** 2), 100, seed=rng, hamming=False).q
    spacings = (2 * q - 1) / spacing
    return np.mean(np.abs(spacings - np.round(spacings)) < 1 / 4)


if CHECKS:
    on_peaks = {p: {K: study.sweep(on_the_peaks, 8, k=K, p=p) for K in (3, 4, 5)}
                for p in (0.01, 0.2, 0.4)}
    show_by_k_and_p("share on the peaks", on_peaks)
    study.claim(
        "Peaks show more at K = 3 than at larger K, above all under strong noise",
        where="Sec. IV D", stated="some are still visible at K = 3",
        quantity="excess of the share on the peaks",
        samples={"at p = 0.4, K = 3 over K = 5": on_peaks[0.4][3] - on_peaks[0.4][5],
                 "at K = 3, p = 0.4 over p = 0.01": on_peaks[0.4][3] - on_peaks[0.01][3]},
        above=0,
    )

# %% [markdown] tags=["check"]
# The paper calls Eq. 27 very good at $K=4$, but gives no number. We show its largest error in the
# share of nodes below any $\Omega$, and test that this falls with $K$.

# %% tags=["check"]
def largest_gap(k: int, p: float) -> Array:
    predicted = theory.large_k_distribution(k, p).shares(edges, T)
    gaps = np.cumsum(runs[k]["shares", p] - predicted, axis=1)
    return stats.jackknife(lambda rows: np.abs(rows.mean(axis=0)).max(), gaps)


def exponent(shares: Array) -> float:
    window = (edges[1:] > 1e-4) & (edges[1:] < 1e-3)
    below = np.cumsum(shares.mean(axis=0))
    return 1 - stats.slope(edges[1:][window], below[window])


def step_of_variance(k: int) -> Array:
    largest = gathered(k, "variance", noises).mean(axis=0).max()
    return (runs[k]["variance", 1e-4] - runs[k]["variance", 0]) / largest


if CHECKS:
    gap = {p: {K: largest_gap(K, p) for K in large} for p in (0.01, 0.2, 0.4)}
    show_by_k_and_p("largest error of Eq. 27", gap)
    study.claim(
        "Eq. 27 comes closer to the data as K grows", where="Sec. IV D, Fig. 8",
        stated="better for larger K", quantity="fall of its largest error from K to K + 1",
        samples={f"K = {K}, p = {p}": gap[p][K] - gap[p][K + 1]
                 for p in gap for K in large if K + 1 in large},
        above=0, needs=dict(k=[3, 4, 5]),
    )
    study.claim(
        "The mean frozenness does not jump at p = 0, for any K", where="Sec. I", kind="main result",
        stated="smooth, as N → ∞", quantity="its relative fall from p = 0 to 0.0001",
        samples={f"K = {K}": 1 - runs[K]["mean", 1e-4] / runs[K]["mean", 0] for K in ks},
        near=(0, 0.05), allowance=30 / N, needs=dict(k=[1, 2, 3, 4, 5]),
        why="the smooth curve of K = 2 falls by 0.04; a small network sits on a short cycle",
        argued_in="The mean frozenness",
    )
    study.claim(
        "⟨Ω⟩ follows Eqs. 15 and 21", where="Secs. IV B and IV C, Fig. 4",
        stated="good agreement for K ≤ 2; we add the larger K",
        quantity="⟨Ω⟩ over the theory, for 0.01 ≤ p ≤ 0.4",
        samples={f"K = {K}, p = {p:g}": runs[K]["mean", p] / theory.mean_frozenness(K, p)
                 for K in ks for p in noises if 0.01 <= p <= 0.4},
        near=(1, 0.1), allowance=30 / N, needs=dict(k=[1, 2, 3, 4, 5]),
    )
    study.claim(
        "For K other than 2, the variance of Ω does not jump", where="Secs. IV C and V",
        stated="it is continuous",
        quantity="its change from p = 0 to 0.0001, over its largest value",
        samples={f"K = {K}": step_of_variance(K) for K in ks if K != 2},
        near=(0, 0.1), allowance=30 / N, needs=dict(k=[1, 3, 4, 5]),
    )
    study.claim(
        "At K = 4 and 5, the density at small Ω falls as Ω^(-1/2)", where="Sec. IV D, Fig. 8",
        stated="exponent 1/2", quantity="exponent for 0.0001 < Ω < 0.001 at p = 0.01",
        samples={f"K = {K}": stats.jackknife(exponent, runs[K]["shares", 0.01])
                 for K in ks if K in (4, 5)},
        near=(0.5, 0.05), needs=dict(k=[4, 5]),
    )
    study.claim(
        "In a rewired network, frozenness is due only to the constant rules", where="Sec. IV A",
        stated="no exception is named", quantity="the others' part of ⟨Ω⟩",
        samples={f"K = {K}": 1 - run["constants"] / run["all"] for K, run in annealed.items()},
        near=(0, 0.1), allowance=0.01, why="it holds for K = 1; inputs are fair coins as N → ∞",
        expect="differs", argued_in="Why rewiring loses the frozenness",
    )

# %% [markdown] tags=["check"]
# We compare $\langle\Omega\rangle$ at $p=0$ with the frozen core, at a tenth of `n`, at `n` and at
# 10 `n`. The gap closes at $K=2$, but not at $K=3$.

# %% tags=["check"]
def beyond_the_core(rng: Generator, n: int, k: int) -> float:
    net = rbnlib.random_network(n, k, seed=rng)
    omega = rbnlib.measure(net, 0, steps=300, burn_in=200, seed=rng, hamming=False).frozenness
    return omega.mean() - rbnlib.frozen_core(net).mean()


if CHECKS:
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
        expect="differs", argued_in="The mean frozenness",
    )

# %% [markdown] tags=["check"]
# In Eq. 26 the paper prints $\sqrt{\Omega}+1-p$ for $\sqrt{\Omega}+a$. That reads the density at
# the lean $\sqrt{\Omega}+p$, and so misses the nodes with the smallest leans.

# %% tags=["check"]
if CHECKS:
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
        samples={f"K = {widest}": measured} if widest > 3 else {"K > 3": []},
        near=(printed, 0.1), allowance=10 / T, why=f"with 1 - 2p it predicts {corrected:.3f}",
        expect="differs", argued_in="The whole distribution",
    )

# %% tags=["setup"]
study.finish()
