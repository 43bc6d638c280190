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
# Take a random Boolean network of $N$ nodes, each with $K$ inputs, and start two copies of it in
# the same state. In one copy, noise flips each node's output with probability $p$ at every step.
#
# The *Hamming distance* $h(t)$ is the share of nodes in which the copies differ at time $t$ (Eq.
# 3), and $h$ is its average over a long run of $T$ steps (Eq. 4). Unrelated states give 1/2.
#
# Does weak noise mean a small distance? This notebook follows Sec. III of Peixoto and Drossel
# (2009), and draws Figs. 1 and 2. The values of $p$ are our choice.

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
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import numpy as np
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
)
SEED, N, T, BURN_IN, ks, ps = study.values("seed n steps burn_in k p")
REALIZATIONS, CHECK_REALIZATIONS = study.values("realizations check_realizations")


# %% [markdown]
# ## One equation for the damage
#
# Pretend that the inputs are drawn anew at every step, so that each is wrong with probability
# $h(t)$, independently of the others. This is Derrida and Pomeau's *annealed approximation*. The
# next step then takes three thoughts.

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
# In place of the 1/2 we can write $\lambda/K$, where $\lambda$ is the number of nodes that one flip
# reaches in one step. That gives Eq. 5:
#
# $$h(t+1) = (1-2p)\,\frac{\lambda}{K}\left[1-(1-h(t))^K\right] + p.$$
#
# A real network keeps its wiring. Does it follow the equation all the same?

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
# It does. In a large network, a node's inputs rarely share a recent ancestor, so their errors are
# nearly independent even though the wiring is fixed.
#
# ## Where the damage levels off
#
# The *fixed point* of Eq. 5 is the value of $h$ that no longer changes. For small $h$ and $p$,
# $h \approx \lambda h - \frac{1}{2}\lambda(K-1)h^2 + p$. That leaves three cases.
#
# | phase | as $p \to 0$ |
# |---|---|
# | frozen, $K=1$ | $h \approx 2p$ |
# | critical, $K=2$ | $h \approx \sqrt{2p}$ |
# | chaotic, $K>2$ | $h$ stays above zero |
#
# Yet at $p=0$ the copies are identical. So for $K>2$ we expect $h$ to jump.
#
# Watch the iteration with the sliders. Its staircase climbs from $h=0$ to where the map meets the
# diagonal. Take the weakest noise, and go from $K=2$ to $K=3$: the map now starts steeper than the
# diagonal, so the smallest push carries $h$ far away.

# %% tags=["plot"]
def draw_map(K: int = 3, p: float = 0.01) -> Figure:
    title = f"K = {K}, p = {p:g}: the fixed point is h = {theory.hamming(K, p):.2g}"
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
# Now for real networks. `measure` runs a whole list of noise strengths in one pass. To those that
# you chose, we add a few from 0.0001 up. The critical network is the slowest to settle: it needs
# about $1/\sqrt{p}$ steps. We discard the first 1000, ten times that for our weakest noise.

# %%
noises = np.union1d(ps, [1e-4, 1e-3, 0.01, 0.1, 0.5])
is_chosen = np.isin(noises, ps)


# %% [markdown]
# For Fig. 2, the same experiment looks at the *frozen core*, the nodes that constant rules freeze.
# At $K=4$ most networks have none, so there we draw until one has, and pool twenty.

# %%
def distances(rng: Generator, n: int, k: int, p: Array, steps: int, burn_in: int,
              need_core: bool) -> dict:
    for _ in range(1000 if need_core else 1):
        net = rbnlib.random_network(n, k, seed=rng)
        core = rbnlib.frozen_core(net)
        if core.any():
            break
    hamming = rbnlib.measure(net, p, steps, burn_in, seed=rng).hamming
    is_constant = net.tables.min(axis=1) == net.tables.max(axis=1)
    return {"h": hamming.mean(axis=1), "core_sum": hamming[:, core].sum(axis=1),
            "core_size": core.sum(), "constants": is_constant.sum()}


# %%
expected_core = {K: N * theory.frozen_core_size(K) for K in ks}
is_scarce = {K: 0.01 <= expected_core[K] < 5 for K in ks}
runs = {}
for K in ks:
    networks = max(REALIZATIONS, 20) if is_scarce[K] else REALIZATIONS
    runs[K] = study.sweep(distances, networks, n=N, k=K, p=noises, steps=T, burn_in=BURN_IN,
                          need_core=is_scarce[K])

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
plots.key(fig, left, {"-": "fixed point of Eq. 5"}, columns=6)
study.figure(fig, "fig1", f"Fig. 1. Hamming distance in {REALIZATIONS} networks of {N} nodes, "
             "with standard errors. At p = 0, h is 0 for every K; the curves are for p > 0.")


# %% [markdown]
# Panel (b) shows the jump. For $K>2$, making the noise a hundred times weaker hardly helps: a
# chaotic network needs only one flip to lose its course. For $K \le 2$ the distance goes to zero
# with the noise. Under the weakest noise, finite critical networks scatter widely, and on average
# they lie above the curve.
#
# ## On the frozen core
#
# Are the nodes of the core better protected? The paper measures $h$ on them alone, and fits Eq. 5
# with a free $\lambda_\text{eff}$ in place of $\lambda$. At $K=5$ hardly any network has a core, so
# there is nothing to plot.

# %%
def per_node(sums: Array, sizes: Array) -> Array:
    return sums.sum(axis=0) / sizes.sum()


def effective_lambda(k: int, sums: Array, sizes: Array) -> float:
    fitted = noises >= 0.01  # below that, the finite size of a K = 2 network shows
    return theory.fit_lambda(k, noises[fitted], per_node(sums, sizes)[fitted])


with_core = [K for K in ks if runs[K]["core_size"].any() and expected_core[K] >= 0.01]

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
# For $K>2$ the order of the curves turns around, and they approach $h=p$. That is what a constant
# rule gives: it ignores its inputs, and is wrong only when noise has just struck it.
#
# ## Three things to remember
#
# 1. One line, Eq. 5, gives the distance for every $K$ and $p$, although it ignores the wiring.
# 2. For $K>2$, the weakest noise does nearly as much harm as strong noise: $h$ jumps at $p=0$.
# 3. At $K=2$, $h \approx \sqrt{2p}$. It is continuous, but steep: only $K=1$ is robust.
#
# ## Exercises
#
# **1.** How high is the jump at $K=3$? Solve Eq. 5 by hand for $p=0$.

# %% [markdown] tags=["solution"]
# *Solution.* Divide $2h = 3h - 3h^2 + h^3$ by $h$. The root of $h^2-3h+1$ that lies below 1 is
# $(3-\sqrt{5})/2$.

# %% tags=["solution"]
study.show(f"By hand {(3 - 5**0.5) / 2:.6f}, and from the library {theory.hamming(3, 0):.6f}.")

# %% [markdown]
# **2.** You want at most 1% of the nodes to be wrong. How much noise can you allow?

# %% [markdown] tags=["solution"]
# *Solution.* The table above gives $p \approx h/2 = 0.005$ for $K=1$, and
# $p \approx h^2/2 = 0.00005$ for $K=2$. For $K=3$, no noise is weak enough.

# %% tags=["solution"]
allowed = {1: 0.005, 2: 5e-5, 3: 1e-12}
reached = [theory.hamming(K, p) for K, p in allowed.items()]
study.show({"K": list(allowed), "p": list(allowed.values()), "h": reached})

# %% [markdown]
# ## Further reading
#
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): the annealed approximation.
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989): this kind of noise, in small
#   networks.
#
# Next: [how fast noise drives a network off its attractor](03_attractor_escape.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# Three networks are enough for a picture, but say little about an error. The checks use many more,
# in shorter runs, and most at $K=2$, where networks differ most.

# %% tags=["check"]
short = min(T, 1000)
checks = {K: study.sweep(distances, CHECK_REALIZATIONS * (3 if K == 2 else 1), n=N, k=K, p=noises,
                         steps=short, burn_in=BURN_IN, need_core=is_scarce[K]) for K in ks}
h = {K: dict(zip(noises, checks[K]["h"].T, strict=True)) for K in ks}  # by K, then by p
study.claim(
    "Eq. 5 gives the long-time Hamming distance", where="Sec. III B, Fig. 1", kind="main result",
    stated="very good agreement", quantity="h minus Eq. 5, for p ≥ 0.01",
    samples={f"K = {K}, p = {p:g}": h[K][p] - theory.hamming(K, p)
             for K in ks for p in noises if p >= 0.01},
    near=(0, 0.01), allowance=10 / N, why="2% of the range of h; short loops spoil some ten nodes",
)
study.claim(
    "For K > 2, h jumps at p = 0", where="Sec. III B", kind="main result",
    stated="a first-order transition", quantity="h at p = 0.0001",
    samples={f"K = {K}": h[K][1e-4] for K in ks if K > 2},
    above=0.1, allowance=min(0.5, 1e4 / (N * (BURN_IN + short))),
    why="the first flip takes 1/(Np) steps",
)
study.claim(
    "For K ≤ 2, h does not jump", where="Secs. III B and V", kind="main result",
    stated="a continuous rise, as N → ∞", quantity="h at p = 0.0001",
    samples={f"K = {K}": h[K][1e-4] for K in ks if K <= 2},
    below=0.1, allowance=N ** (-1 / 3) / 2, why="a finite core hides jumps of order N^(-1/3)",
)
study.claim(
    "At p = 1/2 the dynamics is pure chance", where="Secs. II and III A", kind="background",
    stated="h = 1/2", quantity="h at p = 1/2",
    samples={f"K = {K}": h[K][0.5] for K in ks}, near=(0.5, 0.01),
)
study.claim(
    "Only at K = 1 does h rise slowly with the noise", where="Sec. V", stated="K = 1 is robust",
    quantity="h at p = 0.01, over that at K = 1",
    samples={f"K = {K}": h[K][0.01] / theory.hamming(1, 0.01) for K in ks if K > 1},
    above=2.5, why="at K = 1 a flip leaves two nodes wrong; we call five fast",
)


# %% [markdown]
# At $K=2$, $\lambda_\text{eff}=\lambda$ can only hold as $N \to \infty$. So we watch it approach
# that limit, and extrapolate along $N^{-1/3}$, the share of nodes outside the core.

# %% tags=["check"]
def lambda_samples(k: int, run: dict) -> Array:
    """Ten pools of networks, since each fit takes its time."""
    pools = np.array_split(np.arange(len(run["h"])), min(10, CHECK_REALIZATIONS))
    sums = [run["core_sum"][pool].sum(axis=0) for pool in pools]
    sizes = [run["core_size"][pool].sum() for pool in pools]
    return stats.jackknife(lambda *pooled: effective_lambda(k, *pooled), sums, sizes)


lam = {K: lambda_samples(K, checks[K]) for K in with_core}
sizes = [max(10, N // 8), N, 4 * N]
by_size = [lambda_samples(2, study.sweep(distances, CHECK_REALIZATIONS, n=size, k=2, p=noises,
                                         steps=200, burn_in=100, need_core=True)) for size in sizes]
limit = np.polyfit(np.power(sizes, -1 / 3), by_size, deg=1)[1]  # the line's value at N = ∞
study.show({"N": [*map(str, sizes), "∞"],
            "λ_eff at K = 2": [stats.describe(samples) for samples in [*by_size, limit]]})
study.claim(
    "For K ≤ 2 the core behaves like the whole network", where="Sec. III C, Fig. 2",
    stated="λ_eff = λ, as N → ∞", quantity="λ_eff over λ",
    samples={"K = 1": 2 * lam.get(1, np.array([])), "K = 2, extrapolated": limit},
    near=(1, 0.05), allowance=10 / N,
)
study.claim(
    "For K > 2, λ_eff on the core falls with K", where="Sec. III C, Fig. 2", stated="it decreases",
    quantity="λ_eff at K - 1 minus λ_eff at K",
    samples={f"K = {K}": lam[K - 1] - lam[K] for K in lam if K > 2 and K - 1 in lam},
    above=0,
)
study.claim(
    "For K > 2 the core is mostly constant rules", where="Sec. III C",
    stated="mainly constant functions", quantity="share of constants in the core",
    samples={f"K = {K}": stats.jackknife(per_node, checks[K]["constants"], checks[K]["core_size"])
             for K in with_core if K > 2}, above=0.5,
)
study.finish()
