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
# # 2. How far does noise carry a network?
#
# Kauffman asked whether genes that are wired at random can be as reliable as a cell. Take such a
# network, of $N$ nodes with $K$ inputs each, and start two copies of it in the same state, like
# twin cells. In one, noise flips each node's output with probability $p$ at every step. Does weak
# noise mean that the twins stay close?
#
# This notebook draws Figs. 1 and 2 of Peixoto and Drossel (2009), with our own choice of $p$. The
# text describes the run with the default parameters.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes
steps = None  # steps that are averaged
burn_in = None  # steps before that
realizations = None  # independent networks in the figures
check_realizations = None  # independent networks behind the claims
k = None  # inputs per node, one value or a list
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "02_hamming", globals(),
    quick=dict(n=5000, steps=1000, burn_in=1000, realizations=3, check_realizations=40,
               k=[1, 2, 3, 4, 5], p=[0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5]),
    paper=dict(n=10_000, steps=10_000, check_realizations=100),
    kinds=dict(checks="flag"),
)
SEED, N, T, BURN_IN, ks, ps = study.values("seed n steps burn_in k p")
REALIZATIONS, CHECK_REALIZATIONS, CHECKS = study.values("realizations check_realizations checks")


# %% [markdown]
# ## A measure of disorder
#
# Call the states of the noiseless copy $\sigma_i$, and those of the noisy one $\sigma'_i$. A node
# is *wrong* if the two differ. The *Hamming distance* is the share of wrong nodes, averaged over
# the noise:
#
# $$h(t) = \frac{1}{N} \sum_{i=1}^{N}
# \left\langle \left|\sigma_i(t) - \sigma'_i(t)\right| \right\rangle. \tag{3}$$
#
# For example, 01010 and 01111 differ in two nodes of five, so their distance is 0.4. We write plain
# $h$ for its average over a long run of $T$ steps:
#
# $$h = \lim_{T\to\infty} \frac{1}{T} \sum_{t=1}^{T} h(t). \tag{4}$$
#
# An *order parameter* is one number that tells a system's phases apart, as the magnetization does
# for a magnet. Ours is $h$. It is 0 if the noisy network does what its rules intend, and
# 1/2 if it has lost all trace of that, since unrelated states agree in half of their nodes by
# chance. Noise acts as a temperature, so $h$ against $p$ is a melting curve.
#
# ## One equation for the damage
#
# A real network is *quenched*: its wiring stays, so errors can meet again on the same paths. That
# is hard to compute. So pretend that each node draws new inputs at every step. This is Derrida and
# Pomeau's *annealed approximation*, a *mean-field theory*: each input is then wrong with
# probability $h(t)$, independently of the others.
#
# The next step takes three thoughts.
#
# 1. All $K$ inputs are right with probability $(1-h)^K$. Otherwise some input is wrong.
# 2. The node then reads another row of its table, whose entry differs half of the time.
# 3. Last, noise flips the output with probability $p$. That spoils a right one, or mends a wrong
#    one.

# %%
def next_distance(h: float, k: int, p: float) -> float:
    some_input_is_wrong = 1 - (1 - h) ** k
    rule_errs = some_input_is_wrong / 2  # another row of a random table differs half of the time
    return rule_errs * (1 - p) + (1 - rule_errs) * p  # noise also mends a wrong output


history = [0.0]
for _ in range(5):
    history.append(next_distance(history[-1], k=3, p=0.01))
study.show({"t": range(6), "h(t) at K = 3, p = 0.01": history})

# %% [markdown]
# Check the first two steps. At first only the noise errs, so $h(1)=0.01$. Then about 3% of the
# nodes have a wrong input, half of those err, and the noise adds another 1%: $h(2) \approx 0.025$.
#
# In place of the 1/2 we can write $\lambda/K$, where $\lambda=K/2$ is the number of nodes that one
# flip reaches in one step. Collect the terms:
#
# $$\begin{aligned}
# h(t+1) &= p + (1-2p)\,\frac{\lambda}{K} \\
# &\quad \times \left[1-(1-h(t))^K\right].
# \end{aligned} \tag{5}$$
#
# Does a network that keeps its wiring follow this equation all the same?

# %%
def damage_in_time(rng: Generator, n: int, k: int, p: float) -> Array:
    net = rbnlib.random_network(n, k, seed=rng)
    start = rng.integers(2, size=n)
    clean = rbnlib.trajectory(net, 40, state=start)
    noisy = rbnlib.trajectory(net, 40, p, state=start, seed=rng)
    return np.mean(clean != noisy, axis=1)


early = {K: study.sweep(damage_in_time, 10, n=N, k=K, p=0.01) for K in ks}

# %% tags=["plot"]
t = np.arange(41)
fig, (ax,) = plots.panels(xlabel="time $t$", ylabel="Hamming distance $h(t)$")
for K in ks:
    plots.simulation(ax, t, early[K], **plots.k_style(K))
    plots.theory(ax, t, theory.hamming_in_time(K, 0.01, t), **plots.k_style(K))
plots.key(fig, ax, {"-": "Eq. 5"}, columns=6)
study.figure(fig, "hamming_in_time", "The damage grows and levels off: ten networks at p = 0.01.")


# %% [markdown]
# It does, and that is no accident. Trace a node's state backwards: it depends on $K$ nodes one step
# ago, on $K^2$ nodes two steps ago, and so on. Here are these *ancestors* of node 0.

# %% tags=["plot"]
def draw_ancestors(ax: Axes, wirings: list[Array]) -> None:
    """`wirings` holds each node's two inputs, for one step ago, two steps ago and so on."""
    generations = [np.array([0])]
    for wiring in wirings:
        generations.append(wiring[generations[-1]].ravel())
    appearances = np.bincount(np.concatenate(generations))
    heights = [(np.arange(len(nodes)) + 0.5) / len(nodes) for nodes in generations]
    for age, nodes in enumerate(generations):
        if age > 0:
            readers = np.repeat(heights[age - 1], 2)
            ax.plot([age, age - 1], [heights[age], readers], color="darkgrey", linewidth=0.8)
        for node, height in zip(nodes, heights[age], strict=True):
            colour = "#F2C879" if appearances[node] > 1 else "#E8EEF4"
            ax.text(age, height, node, size=8, ha="center", va="center",
                    bbox={"boxstyle": "round, pad=0.15", "color": colour})
    ax.spines["left"].set_visible(False)


small_wirings = [rbnlib.random_network(40, 2, seed=step).inputs for step in range(4)]
large_wiring = rbnlib.random_network(10_000, 2, seed=0).inputs
wirings = {"Quenched, N = 40": [small_wirings[0]] * 4,
           "Annealed, N = 40": small_wirings,
           "Quenched, N = 10000": [large_wiring] * 4}
fig, axes = plots.panels(list(wirings), columns=3, height=3.7, xlabel="steps ago", xticks=range(5),
                         xlim=(4.4, -0.3), yticks=[], ylim=(-0.01, 1))
for ax, in_time in zip(axes, wirings.values(), strict=True):
    draw_ancestors(ax, in_time)
study.figure(fig, "ancestors", "The ancestors of one node at K = 2, by their numbers. Those that "
             "turn up more than once are yellow.")


# %% [markdown]
# In (a), node 0 is its own ancestor, and brings the same inputs along each time. In (b), each step
# has its own wiring: node 16 turns up twice, with different inputs. But in a large network, (c), no
# node turns up twice, so it makes no difference whether the wiring stays. The ancestors form a
# *tree*, whose branches share no rule, no start value and no flip. A node's inputs are then
# independent, and that was all we assumed. For $N\to\infty$ at a fixed time, the "approximation" is
# exact.
#
# In a finite network the branches do meet, after a number of steps that grows as $\ln N$. That does
# little harm, except at $K=2$ under very weak noise.
#
# ## Where the damage levels off
#
# In the end $h(t+1)=h(t)$. We call that the *steady value*. For small $h$ and weak noise, expand
# Eq. 5 to the second order in $h$:
#
# $$\begin{aligned}
# h(t+1) - h(t) &\approx p + (\lambda-1)\,h \\
# &\quad - \frac{\lambda(K-1)}{2}\,h^2.
# \end{aligned}$$
#
# Noise feeds the damage, the rules shrink or multiply it, and the last term brakes it, because two
# wrong inputs do no more harm than one. Set the left side to zero.
#
# - **Frozen, $K=1$.** Now $\lambda=1/2$, so $0 = p - h/2$ and $h \approx 2p$.
# - **Critical, $K=2$.** Now $\lambda=1$, and the middle term is gone. So $0 = p - h^2/2$ and
#   $h \approx \sqrt{2p}$.
# - **Chaotic, $K>2$.** The middle term is positive. Damage grows by itself until the brake stops
#   it, at a value that stays finite however small $p$ is.
#
# Yet at $p=0$ the copies are identical. So for $K>2$ we expect $h$ to jump: a *first-order
# transition*, like the melting of ice, but at zero temperature.
#
# The sliders show the iteration as a *cobweb plot*. Go up from $h(t)$ to the curve, which gives
# $h(t+1)$, then across to the diagonal, and repeat. Take the weakest noise, and go from $K=2$ to
# $K=3$: the curve now starts steeper than the diagonal, so the smallest push carries $h$ far away.

# %% tags=["plot"]
def draw_map(K: int = 3, p: float = 0.01) -> Figure:
    title = f"K = {K}, p = {p:g}: the steady value is h = {theory.hamming(K, p):.2g}"
    fig, (ax,) = plots.panels([title], height=2.9, xlabel="$h(t)$", ylabel="$h(t+1)$")
    h = np.linspace(0, 0.5, 100)
    climb = theory.hamming_in_time(K, p, np.arange(100))
    plots.theory(ax, h, h, "diagonal", legend=True, color="grey", linestyle="--")
    plots.theory(ax, h, next_distance(h, K, p), legend=True, **plots.k_style(K))
    plots.theory(ax, climb[:-1], climb[1:], "iteration", legend=True, drawstyle="steps-post")
    ax.legend(loc="lower right", frameon=False)
    return fig


study.explorer(draw_map, "Eq. 5 as a map.", K=[1, 2, 3, 4], p=[0.0001, 0.001, 0.01, 0.1])

# %% [markdown]
# ## The melting curves
#
# To measure the steady value, we discard the first steps, the *burn-in*. The critical network needs
# the longest. Its damage gains at most $p$ in a step and has to reach $\sqrt{2p}$, which takes
# about $\sqrt{2/p}$ steps. Our weakest noise is 0.0001, for which that is 140. To be safe, we
# discard 1000.
#
# `rbnlib.measure` runs the noiseless copy beside one noisy copy for each $p$ in a list. Its
# `hamming` has a row for each $p$, which gives each node's share of time spent wrong. Here is the
# whole experiment, on one network.

# %%
rng = np.random.default_rng(SEED)
example = rbnlib.random_network(2000, 3, seed=rng)
tried = [0, 0.0001, 0.01, 0.1, 0.5]
run = rbnlib.measure(example, tried, steps=1000, burn_in=1000, seed=rng)
study.show({"p": tried, "h in one network, K = 3": run.hamming.mean(axis=1),
            "Eq. 5 (at p = 0, its limit)": theory.hamming(3, tried)})

# %% [markdown]
# The first two rows are the jump. At $p=0$, the theory gives the value that $h$ approaches as the
# noise fades. The next cell repeats this for each $K$ on a few networks, and saves each network's
# values.

# %% tags=["setup"]
def distances(rng: Generator, n: int, k: int, p: Array, steps: int, burn_in: int,
              need_core: bool) -> dict:
    net, core = network_and_core(rng, n, k, need_core)
    run = rbnlib.measure(net, p, steps, burn_in, seed=rng)
    is_constant = net.tables.min(axis=1) == net.tables.max(axis=1)
    return {"h": run.hamming.mean(axis=1), "frozenness": run.frozenness.mean(axis=1),
            "core_sum": run.hamming[:, core].sum(axis=1), "core_size": core.sum(),
            "constants": is_constant.sum()}


def network_and_core(rng: Generator, n: int, k: int, need_core: bool) -> tuple:
    for _ in range(1000):
        net = rbnlib.random_network(n, k, seed=rng)
        core = rbnlib.frozen_core(net)
        if core.any() or not need_core:
            break
    return net, core


noises = np.union1d(ps, [1e-4, 1e-3, 0.01, 0.1, 0.5])  # Fig. 1b needs these
is_chosen = np.isin(noises, ps)
expected_core = {K: N * theory.frozen_core_size(K) for K in ks}
is_scarce = {K: 0.01 <= expected_core[K] < 5 for K in ks}
runs = {}
for K in ks:
    networks = max(REALIZATIONS, 20) if is_scarce[K] else REALIZATIONS
    runs[K] = study.sweep(distances, networks, n=N, k=K, p=noises, steps=T, burn_in=BURN_IN,
                          need_core=is_scarce[K])
with_core = [K for K in ks if runs[K]["core_size"].any() and expected_core[K] >= 0.01]

measured = {}
for K, run in runs.items():
    size = run["core_size"][:, None]
    measured[K] = {"h": run["h"], "frozenness": run["frozenness"],
                   "in_fig1": np.where(np.arange(len(size)) < REALIZATIONS, 1, 0),
                   "h_on_core": run["core_sum"] / np.where(size > 0, size, np.nan),
                   "core_size": run["core_size"]}
study.samples("hamming", "Each network's Hamming distance. Fig. 1 averages h where in_fig1 is 1. "
              "Fig. 2 averages h_on_core, weighted by core_size. Where cores are rare, only "
              "networks that have one were drawn.", measured, n=N, p=noises)

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Linear scale", "Weak noise, spread out"], height=3.9,
                                  xlabel="noise strength $p$", ylabel="Hamming distance $h$")
right.set(xscale="log")
is_noisy = noises > 0
curve = np.geomspace(min(1e-5, *noises[is_noisy]), noises.max(), 200)
for K in ks:
    rows, look = runs[K]["h"][:REALIZATIONS], plots.k_style(K)
    plots.simulation(left, ps, rows[:, is_chosen], **look)
    plots.simulation(right, noises[is_noisy], rows[:, is_noisy], **look)
    for ax in (left, right):
        plots.theory(ax, curve, theory.hamming(K, curve), **look)
plots.key(fig, left, {"-": "steady value of Eq. 5"}, columns=6)
study.figure(fig, "fig1", f"Fig. 1. Hamming distance in {REALIZATIONS} networks of {N} nodes, "
             "with standard errors. At p = 0, h is 0 for every K; the curves are for p > 0.")

# %% [markdown]
# Panel (b) shows the jump. For $K>2$, making the noise a hundred times weaker hardly helps: a
# chaotic network needs only one flip that takes hold to lose its course. For $K \le 2$ the distance
# goes to zero with the noise. Under the weakest noise, finite critical networks scatter widely.
#
# Why does a chaotic network stop short of 1/2? Because most truth tables hold more of one value
# than of the other. Their nodes have a favourite state, and agree in the two copies more often than
# coins would. [Notebook 6](06_frozenness_large_k.ipynb) makes that exact.
#
# ## On the frozen core
#
# The *frozen core* is the set of nodes that constant rules freeze when there is no noise. Are they
# better protected? We measure $h$ on them alone, and fit Eq. 5 by least squares, with a free
# $\lambda_\text{eff}$ in place of $\lambda$. A small $\lambda_\text{eff}$ means that errors spread
# little within the core.
#
# The core shrinks fast with $K$. At $K=4$ most networks have none, so we drew until one had, and
# pool twenty such. At $K=5$ there is nothing to plot.

# %%
def per_node(sums: Array, sizes: Array) -> Array:
    """The mean over all nodes of several cores, from each core's sum and size."""
    return sums.sum(axis=0) / sizes.sum()


def effective_lambda(k: int, sums: Array, sizes: Array) -> float:
    fitted = noises >= 0.01  # below that, the finite size of a K = 2 network shows
    return theory.fit_lambda(k, noises[fitted], per_node(sums, sizes)[fitted])

# %% tags=["plot"]
fig, (ax,) = plots.panels(xlabel="noise strength $p$", ylabel="Hamming distance $h$ on the core")
for K in with_core:
    pooled = runs[K]["core_sum"], runs[K]["core_size"]
    fit = effective_lambda(K, *pooled)
    look = plots.k_style(K) | {"label": rf"K = {K}, $\lambda_\mathrm{{eff}}$ = {fit:.2f}"}
    plots.simulation(ax, ps, stats.jackknife(per_node, *pooled)[:, is_chosen], **look)
    plots.theory(ax, curve, theory.hamming(K, curve, fit), **look)
plots.key(fig, ax, {"-": "Eq. 5, fitted"}, columns=3)
study.figure(fig, "fig2", f"Fig. 2. Hamming distance on the frozen core, at N = {N}. Where cores "
             "are rare, only networks that have one are used.")

# %% [markdown]
# For $K=1$ the core is nearly the whole network, so nothing changes. A finite $K=2$ core still
# lacks the most sensitive nodes, which puts $\lambda_\text{eff}$ a little below 1.
#
# For $K>2$ the order of the curves turns around, and they approach $h=p$. What is left of the core
# is then mostly constant rules. Such a rule ignores its inputs, and is wrong only when noise has
# just struck it.
#
# ## Three things to remember
#
# 1. One line, Eq. 5, gives the distance for every $K$ and $p$. It can ignore the wiring because a
#    node's inputs are independent in a large random network.
# 2. For $K>2$, the weakest noise does nearly as much harm as strong noise: $h$ jumps at $p=0$.
# 3. At the edge of chaos, $h$ rises steeply, as $\sqrt{2p}$. Genes that fail once in a hundred
#    steps are wrong over a tenth of the time, mostly through the errors of others. So in this
#    model, twin cells stay close only with $K=1$, or with $K=2$ and very little noise.
#
# ## Exercises
#
# **1.** Find the height of the jump at $K=3$ in closed form, from Eq. 5 at $p=0$.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Divide $2h = 3h - 3h^2 + h^3$ by $h$. The root of $h^2-3h+1$ that lies below 1 is
# $(3-\sqrt{5})/2 = 0.382$.
#
# </details>

# %% [markdown]
# **2.** You want at most 1% of the nodes to be wrong. How much noise can you allow at $K=1$, 2 and
# 3?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The steady values for weak noise give $p \approx h/2 = 0.005$ for $K=1$, and
# $p \approx h^2/2 = 0.00005$ for $K=2$. For $K=3$, no noise is weak enough.
#
# </details>

# %% [markdown]
# **3. To program.** Build the annealed network itself, with NumPy alone. Give each of `n` nodes a
# random table of $2^K$ entries, and start two copies in one random state. At each step, draw new
# inputs for every node, the same in both copies; apply the rules; and add noise to one copy. Return
# $h$ after the last step.
#
# Two hints. If `wiring` has the shape `(n, k)`, then `state[wiring] @ 2 ** np.arange(k)` gives a
# row number for each node. And `tables[np.arange(n), rows]` looks them all up at once. Afterwards,
# draw the wiring only once. The check still passes: why?

# %% tags=["task"]
def annealed_distance(rng: Generator, n: int, k: int, p: float, steps: int) -> float | None:
    return None  # your code here


trials = [(1, 0.1, 1), (2, 0.3, 2), (3, 0.05, 3), (3, 0.05, 10)]  # k, p and steps
study.answer([annealed_distance(np.random.default_rng(SEED), 20_000, *trial) for trial in trials],
             [theory.hamming_in_time(*trial) for trial in trials],
             within=0.025, function="annealed_distance")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# With fixed wiring the result is the same, because a node's inputs are independent in either
# network.
#
# ```python
# def annealed_distance(rng, n, k, p, steps):
#     nodes = np.arange(n)
#     place_values = 2 ** np.arange(k)
#     tables = rng.integers(2, size=(n, 2**k))
#     clean = rng.integers(2, size=n)
#     noisy = clean.copy()
#     for _ in range(steps):
#         wiring = rng.integers(n, size=(n, k))
#         clean = tables[nodes, clean[wiring] @ place_values]
#         noisy = tables[nodes, noisy[wiring] @ place_values]
#         noisy ^= rng.random(n) < p
#     return np.mean(clean != noisy)
# ```
#
# </details>

# %% [markdown]
# **4. To investigate.** A burst of noise ends. How fast does the distance then fade, and how far?
# Plot it for $K=1$, 2 and 3, find the law that each follows, and decide where Eq. 5 fails.
#
# ## Further reading
#
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): the annealed approximation.
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989): this kind of noise, in small
#   networks.
#
# Next: [how fast noise drives a network off its attractor](03_attractor_escape.ipynb).

# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# Three networks say little about an error. The checks use many more, in shorter runs, and most at
# $K=2$, where networks differ most.

# %% tags=["check"]
def faster_change(k: int) -> Array:
    """How far p = 0.01 moves the faster order parameter, as a share of its range."""
    frozenness = dict(zip(noises, many[k]["frozenness"].T, strict=True))
    return np.maximum(2 * h[k][0.01], 1 - frozenness[0.01] / frozenness[1e-4])


if CHECKS:
    short = min(T, 1000)
    many = {}
    for K in ks:
        networks = 3 * CHECK_REALIZATIONS if K == 2 else CHECK_REALIZATIONS
        many[K] = study.sweep(distances, networks, n=N, k=K, p=noises, steps=short,
                              burn_in=BURN_IN, need_core=is_scarce[K])
    h = {K: dict(zip(noises, many[K]["h"].T, strict=True)) for K in ks}  # by K, then by p
    all_of_fig1 = dict(k=[1, 2, 3, 4, 5])
    study.claim(
        "Eq. 5 gives the long-time Hamming distance", where="Sec. III B, Fig. 1",
        kind="main result", argued_in="One equation for the damage", needs=all_of_fig1,
        stated="very good agreement", quantity="h minus Eq. 5, for p ≥ 0.01",
        samples={f"K = {K}, p = {p:g}": h[K][p] - theory.hamming(K, p)
                 for K in ks for p in noises if p >= 0.01},
        near=(0, 0.01), allowance=10 / N,
        why="2% of the range of h; short loops spoil some ten nodes",
    )
    study.claim(
        "For K > 2, h jumps at p = 0", where="Sec. III B",
        kind="main result", argued_in="Where the damage levels off", needs=dict(k=[3, 4, 5]),
        stated="a first-order transition", quantity="h at p = 0.0001",
        samples={f"K = {K}": h[K][1e-4] for K in ks if K > 2},
        above=0.1, allowance=min(0.5, 1e4 / (N * (BURN_IN + short))),
        why="the first flip takes 1/(Np) steps",
    )
    study.claim(
        "At p = 1/2 the dynamics is pure chance", where="Secs. II and III A", kind="background",
        stated="h = 1/2", quantity="h at p = 1/2", needs=all_of_fig1,
        samples={f"K = {K}": h[K][0.5] for K in ks}, near=(0.5, 0.01),
    )
    study.claim(
        "h does not exceed 1/2", where="Sec. III A", stated="that case does not occur",
        quantity="h for p < 1/2", needs=all_of_fig1,
        samples={f"K = {K}, p = {p:g}": h[K][p] for K in ks for p in noises if p < 0.5}, below=0.5,
    )
    study.claim(
        "Only at K = 1 do both order parameters change slowly as noise sets in", where="Sec. V",
        stated="larger K are not robust", needs=all_of_fig1,
        quantity="change of h or ⟨Ω⟩ up to p = 0.01, whichever is larger, over that at K = 1",
        samples={f"K = {K}": faster_change(K)[:CHECK_REALIZATIONS] / faster_change(1)
                 for K in ks if K > 1 and 1 in ks},
        above=2.5, why="we call that fast; for K > 2 it is h, while ⟨Ω⟩ stays slow",
    )


# %% [markdown] tags=["check"]
# No simulation can rule out every jump, but it can bound one: $h$ rises with $p$, so a jump is at
# most $h$ at our weakest noise. A finite critical network would blur that bound, so at $K=2$ this
# check uses $30N$ nodes.

# %% tags=["check"]
def under_faint_noise(rng: Generator, n: int, k: int) -> float:
    net = rbnlib.random_network(n, k, seed=rng)
    return rbnlib.measure(net, 1e-4, steps=100, burn_in=300, seed=rng).hamming.mean()


if CHECKS:
    faint = {}
    if 1 in ks:
        faint["K = 1"] = h[1][1e-4]
    if 2 in ks:
        networks = max(2, CHECK_REALIZATIONS // 3)
        faint["K = 2"] = study.sweep(under_faint_noise, networks, n=30 * N, k=2)
    study.claim(
        "For K ≤ 2, h does not jump", where="Secs. III B and V",
        kind="main result", argued_in="Where the damage levels off", needs=dict(k=[1, 2]),
        stated="a continuous rise, as N → ∞", quantity="h at p = 0.0001", samples=faint,
        below=3 * np.sqrt(2e-4), allowance=(30 * N) ** (-1 / 3) / 2,
        why="three times the √(2p) of a continuous rise; "
            "a finite core hides jumps of order N^(-1/3)",
    )


# %% [markdown] tags=["check"]
# At $K=2$, $\lambda_\text{eff}=\lambda$ can only hold as $N \to \infty$. So we measure it with
# $N/8$, $N$ and $4N$ nodes, and extrapolate along $N^{-1/3}$, the share of nodes outside the core.

# %% tags=["check"]
def lambda_samples(k: int, run: dict) -> Array:
    """Ten pools of networks, since each fit takes its time."""
    pools = np.array_split(np.arange(len(run["h"])), min(10, CHECK_REALIZATIONS))
    sums = [run["core_sum"][pool].sum(axis=0) for pool in pools]
    sizes = [run["core_size"][pool].sum() for pool in pools]
    return stats.jackknife(lambda *pooled: effective_lambda(k, *pooled), sums, sizes)


def off_the_fit(k: int) -> Array:
    on_core = stats.jackknife(per_node, many[k]["core_sum"], many[k]["core_size"])
    residuals = on_core - theory.hamming(k, noises, lam[k].mean())
    return residuals[:, noises >= 0.01]


if CHECKS:
    lam = {K: lambda_samples(K, many[K]) for K in with_core}
    sizes = [max(10, N // 8), N, 4 * N]
    by_size = []
    for size in sizes:
        run = study.sweep(distances, CHECK_REALIZATIONS, n=size, k=2, p=noises, steps=200,
                          burn_in=100, need_core=True)
        by_size.append(lambda_samples(2, run))
    limit = np.polyfit(np.power(sizes, -1 / 3), by_size, deg=1)[1]  # the line's value at N = ∞
    study.show({"N": [*map(str, sizes), "∞"],
                "λ_eff at K = 2": [stats.describe(samples) for samples in [*by_size, limit]]})

    # A case stays empty, and its verdict open, if its K was not run or its networks had no core.
    residuals = {f"K = {K}": [] for K in (1, 2, 3, 4)}
    falls = {f"K = {K}": [] for K in (3, 4)}
    constants = {f"K = {K}": [] for K in (3, 4)}
    for K in with_core:
        if np.isfinite(lam[K]).all():
            residuals[f"K = {K}"] = off_the_fit(K)
        if K > 2 and K - 1 in lam:
            falls[f"K = {K}"] = lam[K - 1] - lam[K]
        if K > 2:
            counts = many[K]["constants"], many[K]["core_size"]
            constants[f"K = {K}"] = stats.jackknife(per_node, *counts)
    study.claim(
        "Eq. 5 with a fitted λ_eff describes h on the core", where="Sec. III C, Fig. 2",
        stated="the curves can be fitted", quantity="h on the core minus the fit, for p ≥ 0.01",
        samples=residuals, near=(0, 0.01), why="2% of the range of h, as for the whole network",
    )
    study.claim(
        "For K ≤ 2 the core behaves like the whole network", where="Sec. III C, Fig. 2",
        stated="λ_eff = λ, as N → ∞", quantity="λ_eff over λ",
        samples={"K = 1": 2 * lam.get(1, np.array([])), "K = 2, extrapolated": limit},
        near=(1, 0.05), allowance=10 / N,
    )
    study.claim(
        "For K > 2, λ_eff on the core falls with K", where="Sec. III C, Fig. 2",
        stated="it decreases", quantity="λ_eff at K - 1 minus λ_eff at K", samples=falls, above=0,
    )
    study.claim(
        "Beyond K = 2, the core comes to consist mainly of constant rules", where="Sec. III C",
        stated="the reason for that fall", quantity="share of constants in the core",
        samples=constants, above=0.5,
    )

# %% tags=["setup"]
study.finish()
