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
# The *Hamming distance* $h(t)$ is the share of nodes in which the copies differ at time $t$
# (Eq. 3), and $h$ is its average over a long run of $T$ steps (Eq. 4). Unrelated states give 1/2.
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

# %%
import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "02_hamming", globals(),
    quick=dict(n=5000, steps=1000, burn_in=1000, realizations=3, check_realizations=40,
               k=[1, 2, 3, 4, 5], p=[0, 1e-4, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5]),
    paper=dict(n=10_000, steps=10_000, check_realizations=100),
)
seed, n, steps, burn_in, ks, ps = study.values("seed n steps burn_in k p")
realizations, check_realizations = study.values("realizations check_realizations")

# %% [markdown]
# ## One equation for the damage
#
# Pretend that the inputs are drawn anew at every step, so that each is wrong with probability
# $h(t)$, independently of the others. This is the *annealed approximation*.
#
# 1. A node has at least one wrong input with probability $1-(1-h)^K$.
# 2. It then reads another entry of its table, which differs with probability $\lambda/K$. Here
#    $\lambda$ is the number of nodes that one flip reaches in one step; random tables give
#    $\lambda = K/2$.
# 3. Noise turns a right output wrong, and a wrong one right. An error probability $e$ becomes
#    $e(1-p)+(1-e)p = (1-2p)e+p$.
#
# Together these give Eq. 5:
#
# $$h(t+1) = (1-2p)\,\frac{\lambda}{K}\left[1-(1-h(t))^K\right] + p.$$
#
# A real network keeps its wiring. Does it follow the equation all the same?


# %%
def damage_in_time(rng: Generator, n: int, k: int, p: float) -> Array:
    net, start = rbnlib.random_network(n, k, seed=rng), rng.integers(2, size=n)
    clean = rbnlib.trajectory(net, 40, state=start)
    noisy = rbnlib.trajectory(net, 40, p, state=start, seed=rng)
    return np.mean(clean != noisy, axis=1)


t = np.arange(41)
fig, (ax,) = plots.panels(xlabel="time $t$", ylabel="Hamming distance $h(t)$")
for k in ks:
    plots.simulation(ax, t, study.sweep(damage_in_time, 10, n=n, k=k, p=0.01), **plots.k_style(k))
    plots.theory(ax, t, theory.hamming_in_time(k, 0.01, t), **plots.k_style(k))
ax.legend(loc="center right")
study.figure(fig, "hamming_in_time", "Ten networks at p = 0.01 (symbols), and Eq. 5 (lines).")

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
# The critical network is the slowest to settle. Near its fixed point, a step shrinks a deviation
# only by the factor $1-h \approx 1-\sqrt{2p}$, so it needs about $1/\sqrt{p}$ steps. We discard the
# first 1000, which is ten times that for our weakest noise, $p=10^{-4}$. Raise `burn_in` if you
# go lower.
#
# `measure` runs all noise strengths in one pass. The experiment also looks at the *frozen core*,
# the nodes that constant rules freeze, directly or through other nodes. We shall need it for
# Fig. 2.


# %%
def distances(rng: Generator, n: int, k: int, p: Array, steps: int, burn_in: int,
              need_core: bool) -> dict:
    for _ in range(1000 if need_core else 1):
        net = rbnlib.random_network(n, k, seed=rng)
        core = rbnlib.frozen_core(net)
        if core.any():
            break
    hamming = rbnlib.measure(net, p, steps, burn_in, seed=rng).hamming
    return {"h": hamming.mean(axis=1), "core_sum": hamming[:, core].sum(axis=1),
            "core_size": core.sum(), "constants": np.sum(np.ptp(net.tables, axis=1) == 0)}


# %% [markdown]
# For large $K$ the core is tiny. Where a network often has none, we draw networks until one has,
# and pool twenty of them. A constant node more or less hardly changes $h$ on the whole network.

# %%
core_size = {k: n * theory.frozen_core_size(k) for k in ks}
scarce = {k: 0.01 <= core_size[k] < 5 for k in ks}
p_run = np.array(sorted({*ps, 1e-4, 0.01, 0.1, 0.5}))  # the claims need these four
at, shown = p_run.tolist().index, np.isin(p_run, ps)


def sweep(k: int, networks: int, steps: int) -> dict:
    return study.sweep(distances, networks, n=n, k=k, p=p_run, steps=steps, burn_in=burn_in,
                       need_core=scarce[k])


runs = {k: sweep(k, max(realizations, 20) if scarce[k] else realizations, steps) for k in ks}

# %%
curve = np.linspace(0, max(0.5, *ps) ** 0.5, 101) ** 2
fig, (ax,) = plots.panels(xlabel="noise strength $p$", ylabel="Hamming distance $h$")
for k in ks:
    plots.simulation(ax, ps, runs[k]["h"][:realizations, shown], **plots.k_style(k))
    plots.theory(ax, curve, theory.hamming(k, curve), **plots.k_style(k))
ax.legend(loc="lower right")
study.figure(fig, "fig1", f"Fig. 1. Hamming distance in {realizations} networks of {n} nodes "
             "(symbols, with standard errors), and the fixed point of Eq. 5 (lines).")

# %% [markdown]
# Look at the left edge. At $p=0$ the symbols of all $K$ cover each other in the origin. The next
# ones, at $p=10^{-4}$, are still near the origin for $K=1$ and 2, and already far up for $K>2$.
#
# Three networks, as in the paper, are enough for a picture, but they say little about an error. So
# the claims use many more, in runs of at most 1000 steps.
#
# `study.claim` compares a 99% confidence interval with the range in which the paper is right, as
# [notebook 1](01_model.ipynb) explains. An `allowance` widens that interval for finite $N$ or $T$.

# %%
checks = {k: sweep(k, check_realizations, min(steps, 1000)) for k in ks}
h = {k: run["h"] for k, run in checks.items()}

# %%
study.claim(
    "Eq. 5 gives the long-time Hamming distance", "Sec. III B, Fig. 1", "very good agreement",
    "h minus Eq. 5, for p ≥ 0.01",
    {f"K = {k}, p = {p:g}": h[k][:, at(p)] - theory.hamming(k, p)
     for k in ks for p in p_run[p_run >= 0.01]},
    near=(0, 0.01), allowance=10 / n, why="2% of the range of h; short loops spoil some ten nodes",
)
study.claim(
    "At p = 1/2 the dynamics is pure chance", "Secs. II and III A", "h = 1/2", "h at p = 1/2",
    {f"K = {k}": h[k][:, at(0.5)] for k in ks}, near=(0.5, 0.01),
)

# %%
weakest = {k: h[k][:, at(1e-4)] for k in ks}
study.claim(
    "For K > 2, h jumps at p = 0", "Sec. III B", "a first-order transition", "h at p = 0.0001",
    {f"K = {k}": weakest[k] for k in ks if k > 2}, above=0.1,
    allowance=min(0.5, 1e4 / (n * (burn_in + min(steps, 1000)))),
    why="the first flip takes 1/(Np) steps",
)
study.claim(
    "For K ≤ 2, h does not jump", "Secs. III B and V", "a continuous rise", "h at p = 0.0001",
    {f"K = {k}": weakest[k] for k in ks if k <= 2}, below=0.1, allowance=n ** (-1 / 3) / 2,
    why="nodes outside the core add a distance of order N^(-1/3)",
)

# %% [markdown]
# The paper concludes that only $K=1$ is robust. One way to put a number on that is $h/p$, the
# number of wrong nodes for each fresh flip.

# %%
gain = {k: h[k][:, at(0.01)] / 0.01 for k in ks}
print(", ".join(f"K = {k}: {gain[k].mean():.1f}" for k in ks))
robust = dict(where="Sec. V", quantity="h/p at p = 0.01",
              why="we call a network robust if a flip leaves fewer than five nodes wrong")
study.claim("K = 1 is robust to noise", stated="a slow change", below=5, **robust,
            samples={f"K = {k}": gain[k] for k in ks if k == 1})
study.claim("No larger K is robust to noise", stated="a fast change", above=5, **robust,
            samples={f"K = {k}": gain[k] for k in ks if k > 1})

# %% [markdown]
# ## On the frozen core
#
# Are the nodes of the core better protected? The paper measures $h$ on them alone, and fits Eq. 5
# with a free $\lambda_\text{eff}$ in place of $\lambda$. Where hardly any network has a core, there
# is nothing to plot.

# %%
with_core = [k for k in ks if core_size[k] >= 0.01]
for k in ks:
    remark = "(left out)" if k not in with_core else "(only those with a core)" * scarce[k]
    print(f"K = {k}: the share at N = ∞ gives {core_size[k]:.4g} core nodes; our networks have "
          f"{checks[k]['core_size'].mean():.4g} {remark}")


# %%
def per_node(sums: Array, sizes: Array) -> Array:
    return sums.sum(axis=0) / sizes.sum()


def effective_lambda(k: int, run: dict) -> Array:
    fitted = p_run >= 0.01  # below that, the finite size of a K = 2 network shows
    return stats.jackknife(
        lambda sums, sizes: theory.fit_lambda(k, p_run[fitted], per_node(sums, sizes)[fitted]),
        run["core_sum"], run["core_size"])


# %%
fig, (ax,) = plots.panels(xlabel="noise strength $p$", ylabel="Hamming distance $h$ on the core")
for k in with_core:
    on_core = stats.jackknife(per_node, runs[k]["core_sum"], runs[k]["core_size"])
    fit = np.clip(effective_lambda(k, runs[k]).mean(), 0, k)
    look = plots.k_style(k) | {"label": rf"K = {k}, $\lambda_\mathrm{{eff}}$ = {fit:.2f}"}
    plots.simulation(ax, ps, on_core[:, shown], **look)
    if np.isfinite(fit):
        plots.theory(ax, curve, theory.hamming(k, curve, fit), **look)
    ax.legend(loc="lower right")
study.figure(fig, "fig2", f"Fig. 2. Hamming distance on the frozen core at N = {n} (symbols), "
             "and Eq. 5 with a fitted λ_eff (lines).")

# %% [markdown]
# For $K=1$ the core is nearly the whole network, so nothing changes. A finite $K=2$ core still
# lacks the most sensitive nodes, which puts $\lambda_\text{eff}$ a little below 1.
#
# For $K>2$ the order of the curves turns around, and they approach $h=p$. That is what a constant
# rule gives: it ignores its inputs, and is wrong only when noise has just struck it.

# %%
lam = {k: effective_lambda(k, checks[k]) for k in with_core}
study.claim(
    "For K ≤ 2 the core behaves like the whole network", "Sec. III C, Fig. 2", "λ_eff = λ",
    "λ_eff over λ", {f"K = {k}": lam[k] / (k / 2) for k in lam if k <= 2},
    near=(1, 0.1), allowance=n ** (-1 / 3), why="the core lacks a share of order N^(-1/3)",
)
study.claim(
    "For K > 2, λ_eff on the core falls with K", "Sec. III C, Fig. 2", "it decreases",
    "λ_eff at K - 1 minus λ_eff at K",
    {f"K = {k}": lam[k - 1] - lam[k] for k in lam if k > 2 and k - 1 in lam}, above=0,
)

# %%
study.claim(
    "For K > 2 the core is mostly constant rules", "Sec. III C", "mainly constant functions",
    "share of constants in the core",
    {f"K = {k}": stats.jackknife(per_node, checks[k]["constants"], checks[k]["core_size"])
     for k in with_core if k > 2}, above=0.5,
)
study.finish()

# %% [markdown]
# ## Things to try
#
# - Set `k = [2]` and `p = [1e-4]`. How does the excess over `theory.hamming(2, 1e-4)` shrink as
#   `n` goes from 1000 to 100000?
# - Add `p = 0.9`. Why is $h$ above 1/2 there for $K=1$?
# - Solve Eq. 5 by hand for $K=3$ and $p=0$, and compare with `theory.hamming(3, 0)`.
#
# Next: [how fast noise drives a network off its attractor](03_attractor_escape.ipynb).
