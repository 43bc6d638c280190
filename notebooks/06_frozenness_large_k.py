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
# A node that spends a share $q$ of its time in state 1 has the *frozenness* $\Omega=(2q-1)^2$. In a
# random network with $K>2$ inputs per node the dynamics is chaotic, and almost no node is frozen,
# even before noise flips outputs with probability $p$.
#
# Do the nodes still have favourite states? And how well does a simple approximation for large $K$
# describe them?
#
# This notebook follows Secs. IV A and IV D of Peixoto and Drossel (2009), and draws Figs. 4 and 8.
# The values of $p$ are our choice.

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

# %%
import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "06_frozenness_large_k", globals(),
    quick=dict(n=3000, steps=10_000, burn_in=1000, realizations=12, k=[1, 2, 3, 4, 5],
               p=[0, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4]),
    paper=dict(n=10_000, realizations=100),
)
seed, n, steps, burn_in, realizations = study.values("seed n steps burn_in realizations")
ks, ps = study.values("k p")

# %% [markdown]
# ## If the inputs were fair coins
#
# A large random truth table has about as many ones as zeros, so most nodes have $q$ near 1/2. The
# paper therefore treats every *input* as a fair coin. All $M=2^K$ rows of a table are then equally
# likely, and $q$ is simply the table's share of ones, which is binomial (Eq. 24).
#
# How good is that? Here are six nodes of a network with $K=4$, without noise.

# %%
rng = np.random.default_rng(seed)
net = rbnlib.random_network(1000, 4, seed=rng)
print("share of ones:", *(f"{x:.3f}" for x in net.tables[:6].mean(axis=1)))
print("measured q:   ", *(f"{x:.3f}" for x in rbnlib.measure(net, 0, seed=rng).q[:6]))

# %% [markdown]
# Roughly right. Noise multiplies a node's *lean*, $m=2q-1$, by $a=1-2p$ (Eq. 25), and the mean of
# $M$ random signs has the variance $1/M$. So the approximation predicts
#
# $$\langle\Omega\rangle \approx \frac{a^2}{2^K}.$$
#
# We can do better. An input with the lean $m_i$ selects some rows more often than others. If row
# $x$ has probability $w_x$, the variance of $m$ over random tables is
# $a^2\sum_x w_x^2 = a^2\prod_i (1+m_i^2)/2$. Averaging over independent inputs gives, for an
# infinite network and every $K$,
#
# $$\langle\Omega\rangle = a^2\left(\frac{1+\langle\Omega\rangle}{2}\right)^K.$$
#
# The approximation is this equation with $\langle\Omega\rangle=0$ on the right.
# [Notebook 5](05_frozenness_k2.ipynb) also derives the variance, and explains Eq. 21, which gives
# the whole distribution.
#
# ## The mean frozenness
#
# The burn-in of 1000 steps is ten times what the slowest case needs: $1/\sqrt{p}$ steps, at $K=2$
# and $p=10^{-4}$. A run of $T$ steps overestimates $\Omega$ by $(1-\Omega)/T$, which we subtract.


# %%
def frozenness(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
               edges: Array) -> dict:
    run = rbnlib.measure(rbnlib.random_network(n, k, seed=rng), p, steps, burn_in, seed=rng)
    omega = run.frozenness
    marks = np.abs(2 * run.q[p.index(0.4)] - 1) / (0.2 * 2 / 2**k)  # whole numbers for fair coins
    return {"mean": stats.unbiased(omega.mean(axis=1), steps), "variance": omega.var(axis=1),
            "shares": stats.shares(omega, edges),
            "on_marks": np.mean(np.abs(marks - np.round(marks)) < 0.2499)}


p_run = sorted({*ps, 0, 1e-4, 0.01, 0.2, 0.4})  # the claims need these
at, shown, edges = p_run.index, np.isin(p_run, ps), stats.frozenness_bins(steps, 90)
runs = {k: study.sweep(frozenness, realizations, n=n, k=k, p=p_run, steps=steps, burn_in=burn_in,
                       edges=edges) for k in ks}
mean, large = {k: run["mean"] for k, run in runs.items()}, [k for k in ks if k > 2]

# %%
curve = np.linspace(0, max(0.5, *ps) ** 0.5, 101) ** 2
fig, axes = plots.panels(["Linear scale", "Logarithmic scale"], height=4,
                         xlabel="noise strength $p$", ylabel="mean frozenness ⟨Ω⟩")
axes[1].set(yscale="log", ylim=(5e-4, 1.3))
for ax in axes:
    for k in ks:
        plots.simulation(ax, ps, mean[k][:, shown], **plots.k_style(k))
        plots.theory(ax, curve, theory.mean_frozenness(k, curve), **plots.k_style(k))
    for k in large:
        look = plots.k_style(k) | {"label": f"K = {k}, large K", "linestyle": "--"}
        plots.theory(ax, curve, (1 - 2 * curve) ** 2 / 2**k, **look)
axes[0].legend()
study.figure(fig, "fig4", f"Fig. 4. Mean frozenness of {realizations} networks of {n} nodes "
             "(symbols), the exact mean (solid) and the paper's large-K formula (dashed).")

# %% [markdown]
# The symbols follow the exact curves. Only at $K=2$ and $p=0$ do they fall short, because a finite
# critical network keeps a share of order $N^{-1/3}$ of its nodes unfrozen.
#
# Unlike the Hamming distance, $\langle\Omega\rangle$ has no jump at $p=0$. Nor does it vanish
# before $p=1/2$, as it would at a phase transition.

# %%
weak, none = at(1e-4), at(0)
study.claim(
    "The frozenness does not jump at p = 0, for any K", "Sec. I", "a smooth transition",
    "its relative fall from p = 0 to 0.0001",
    {f"K = {k}": 1 - mean[k][:, weak] / mean[k][:, none] for k in ks}, near=(0, 0.1),
    allowance=30 / n, why="h jumps by its whole value; a small network sits on a short cycle",
)
study.claim(
    "There is no transition at finite noise", "Sec. V", "none for random rules",
    "⟨Ω⟩ over the smooth exact curve, 0.01 ≤ p ≤ 0.4",
    {f"K = {k}, p = {p:g}": mean[k][:, at(p)] / theory.mean_frozenness(k, p)
     for k in ks for p in p_run if 0.01 <= p <= 0.4},
    near=(1, 0.1), allowance=30 / n, why="past a transition it would leave the curve or vanish",
)

# %%
study.claim(
    "For K other than 2, the variance of Ω does not jump", "Secs. IV C and V", "it is continuous",
    "its change from p = 0 to 0.0001, over its largest value",
    {f"K = {k}": (run["variance"][:, weak] - run["variance"][:, none])
     / run["variance"].mean(axis=0).max() for k, run in runs.items() if k != 2},
    near=(0, 0.1), allowance=30 / n,
)

# %% [markdown]
# ## Is it the frozen core?
#
# The *frozen core* holds the nodes that constant rules freeze. Each has $\Omega=1$ without noise.
# But a node outside the core can have a favourite state too.
#
# | | $\langle\Omega\rangle$ at $p=0$ |
# |---|---|
# | as printed in Sec. IV A | equals the size of the frozen core |
# | as we find it | equals it for $K\le2$, and is far larger for $K>2$ |

# %%
gap = {k: mean[k][:, none] - theory.frozen_core_size(k) for k in ks}
for k in ks:
    print(f"K = {k}: measured {mean[k][:, none].mean():.4f}, "
          f"exact {theory.mean_frozenness(k, 0):.4f}, core {theory.frozen_core_size(k):.4g}")

# %%
statement = dict(where="Sec. IV A", stated="equal", quantity="⟨Ω⟩ minus the core at N = ∞")
study.claim("For K ≤ 2, ⟨Ω⟩ at p = 0 is the size of the core", **statement,
            samples={f"K = {k}": gap[k] for k in ks if k <= 2}, near=(0, 3 * n ** (-1 / 3)),
            why="the margin, 3 N^(-1/3), is for the nodes outside a finite critical core")
study.claim("For K > 2, ⟨Ω⟩ at p = 0 is the size of the core", **statement,
            samples={f"K = {k}": gap[k] for k in large}, near=(0, 0.01), allowance=10 / n)

# %% [markdown]
# ## Two measures, one equation
#
# Run two copies of a network with *independent* noise. A node differs between them with probability
# $2q(1-q) = (1-\Omega)/2$. And a node gets a flip in just one of the copies with probability
# $2p(1-p)$, so the pair drifts apart like a noisy and a noiseless copy at that noise strength.
#
# Their distance is the Hamming distance $h$ of [notebook 2](02_hamming.ipynb). Hence
#
# $$\langle\Omega\rangle(p) = 1 - 2\,h\!\left(2p(1-p)\right).$$
#
# Put this into the exact equation above, and out comes Eq. 5. We can measure both sides.
#
# This needs $p>0$, or copies from different starts. At $p=0$ two copies with one start never part,
# and that alone is why $h$ jumps there while the frozenness does not.


# %%
def both_sides(rng: Generator, n: int, k: int, p: float) -> list:
    net = rbnlib.random_network(n, k, seed=rng)
    run = rbnlib.measure(net, [p, 2 * p * (1 - p)], steps=1000, burn_in=100, seed=rng)
    return [stats.unbiased(run.frozenness[0].mean(), 1000), 1 - 2 * run.hamming[1].mean()]


for k in ks:
    (left, right), errors = stats.mean_and_error(study.sweep(both_sides, 10, n=n, k=k, p=0.1))
    print(f"K = {k}: ⟨Ω⟩(0.1) = {left:.4f} ± {errors[0]:.4f}, "
          f"1 - 2h(0.18) = {right:.4f} ± {errors[1]:.4f}")

# %% [markdown]
# ## The whole distribution
#
# The paper solves Eq. 21 for $K=2$ only, because larger $K$ have too many rules to list. But we
# need no list: we can draw rules at random. So we add the exact curves, and the case $K=3$.
#
# The paper's own curve reads the binomial as a smooth density, converts it to $\Omega$ (Eq. 26),
# and blurs it for a run of $T$ steps (Eq. 27). We draw a weak, a medium and a strong noise.

# %%
noisy = [p for p in ps if p > 0] or ps
drawn = sorted({noisy[0], noisy[len(noisy) // 2], noisy[-1]})
cases, centres = [(k, p) for p in drawn for k in large or ks], (edges[1:] + edges[:-1]) / 2
population = {k: max(2000, 800_000 // 2**k) for k in ks}  # wide tables are slow

# %%
fig, axes = plots.panels([f"K = {k}, p = {p:g}" for k, p in cases], columns=3, height=2.7,
                         xscale="log", yscale="log", xlabel="frozenness Ω", ylabel="density ρ(Ω)",
                         xlim=(1e-4, 1.3), ylim=(1e-3, 2e3))
for ax, (k, p) in zip(axes, cases, strict=True):
    exact = theory.frozenness_distribution(k, p, size=population[k], seed=seed).shares(edges, steps)
    plots.density(ax, edges, runs[k]["shares"][:, at(p)], exact, **plots.k_style(k))
    plots.theory(ax, centres, theory.large_k_distribution(k, p).density(edges, steps), "Eq. 27",
                 linestyle="--", linewidth=0.9, zorder=3)
axes[0].legend(axes[0].lines[-2:], ["exact, Eq. 21", "large K, Eq. 27"], loc="lower left")
study.figure(fig, "fig8", f"Fig. 8. Density of the frozenness in {realizations} networks, N = {n}, "
             f"T = {steps} (symbols), with Eq. 21 (solid) and the approximation, Eq. 27 (dashed).")

# %% [markdown]
# For $K\ge4$ and weak noise the density starts with the slope $-1/2$. That needs no deep cause: if
# the density of $m$ is flat near 0, the share of nodes with $m^2<\Omega$ grows as $\sqrt{\Omega}$.
# With fewer inputs, balanced rules such as XOR pile nodes up near $m=0$, and the slope is steeper.
#
# At $K=3$ and strong noise, the possible shares of ones in a table still show as peaks. To test
# that, we count the nodes within a quarter of a spacing of those values; without peaks it is half.

# %%
window = (edges[1:] > 1e-4) & (edges[1:] < 1e-3)
study.claim(
    "For large K the density falls as Ω^(-1/2)", "Sec. IV D, Fig. 8", "exponent 1/2",
    "exponent for 0.0001 < Ω < 0.001 at p = 0.01",
    {f"K = {k}": stats.jackknife(
        lambda rows: 1 - stats.slope(edges[1:][window], np.cumsum(rows.mean(axis=0))[window]),
        runs[k]["shares"][:, at(0.01)]) for k in ks if k > 3}, near=(0.5, 0.05),
)

# %%
undecidable = 0 if steps == 10_000 else 1  # an allowance of 1 leaves the verdict open
sharpness = dict(quantity="share on the peaks at p = 0.4", allowance=undecidable,
                 why="0.5 means no peaks; what is visible depends on T, so this needs T = 10000")
study.claim("At K = 3, strong noise leaves visible peaks", "Sec. IV D", "some peaks", above=0.6,
            samples={f"K = {k}": runs[k]["on_marks"] for k in ks if k == 3}, **sharpness)
study.claim("For K > 3 the peaks are hardly visible", "Sec. IV D, Fig. 8", "hardly visible",
            samples={f"K = {k}": runs[k]["on_marks"] for k in ks if k > 3}, below=0.6, **sharpness)

# %% [markdown]
# ## How good is the approximation?
#
# On logarithmic axes the dashed lines look close, as the paper says. But they miss the most frozen
# nodes, and those weigh most in the mean.
#
# | | the approximation at $K=4$ |
# |---|---|
# | as printed in Sec. IV D | is very good |
# | as we find it | has the right shape, but its mean is 28% too low at $p=0$ |
#
# The ratio of the two means is $(1+\langle\Omega\rangle)^{-K}$, so the error falls roughly as
# $K a^2/2^K$.


# %%
def shortfall(k: int, p: float, omega: Array) -> Array:
    return 1 - (1 - 2 * p) ** 2 / 2**k / omega


fig, (ax,) = plots.panels(xlabel="inputs per node $K$", ylabel="relative error of the mean")
for i, p in enumerate((0, 0.2)):
    look, all_k = plots.style(i, f"p = {p:g}"), range(3, 11)
    plots.theory(ax, all_k, [shortfall(k, p, theory.mean_frozenness(k, p)) for k in all_k], **look)
    rows = np.reshape([mean[k][:, at(p)] for k in large], (-1, realizations)).T
    plots.simulation(ax, large, stats.jackknife(
        lambda rows, p=p: shortfall(np.array(large), p, rows.mean(axis=0)), rows), **look)
ax.legend()
study.figure(fig, "large_k_error", "How far the large-K approximation falls short of the measured "
             "(symbols) and the exact (lines) mean frozenness.")

# %%
error = {k: stats.jackknife(lambda rows, k=k: shortfall(k, 0.01, rows.mean()), mean[k][:, at(0.01)])
         for k in large}
study.claim(
    "The large-K approximation is very good at K = 4", "Sec. IV D, Figs. 4 and 8", "very good",
    "relative error of its mean at p = 0.01", {"K = 4": error.get(4, [])}, near=(0, 0.1),
    allowance=30 / n, why="our reading of very good",
)
study.claim(
    "The approximation improves with K", "Sec. IV D", "better for larger K",
    "fall of that error from K to K + 1",
    {f"K = {k}": error[k] - error[k + 1] for k in large if k + 1 in error}, above=0,
)

# %% [markdown]
# One last formula. Eq. 25 looks up the binomial at $(q-p)/(1-2p)$, and Eq. 26 inserts
# $q=(1+\sqrt{\Omega})/2$ into it.
#
# | | the argument in Eq. 26 |
# |---|---|
# | as printed | $(\sqrt{\Omega}+1-p)/(2(1-2p))$ |
# | from Eq. 25 | $(\sqrt{\Omega}+1-2p)/(2(1-2p))$ |
#
# The printed form reads the density at $\sqrt{\Omega}+p$ instead of $\sqrt{\Omega}$, and so loses
# its centre. Our figures use the second form. We compare both with the share of nodes at small
# $\Omega$, for the largest $K$.

# %%
cut, k = edges.searchsorted(0.01), max(ks)
lean, approximation = np.sqrt(edges[cut]), theory.large_k_distribution(k, 0.2)
corrected, printed = (approximation.shares([x**2, (x + lean) ** 2])[0] for x in (0, 0.2))
measured = runs[k]["shares"][:, at(0.2), :cut].sum(axis=1)
print(f"K = {k}: printed {printed:.3f}, corrected {corrected:.3f}, measured {measured.mean():.3f}")
study.claim(
    "Eq. 26 gives the density for large K", "Sec. IV D, Eq. 26", f"a share of {printed:.3f}",
    f"share of Ω < {edges[cut]:.3f} at p = 0.2", {f"K = {k}": measured if k > 3 else []},
    near=(printed, 0.1), allowance=10 / steps, why=f"with 1 - 2p it predicts {corrected:.3f}",
)
study.finish()

# %% [markdown]
# ## Things to try
#
# - Set `k = [6, 8]`. From which $K$ on can you no longer tell the dashed lines from the solid?
# - Set `k = [4]` and `steps = 1e5`. Do the hidden peaks come out?
# - Solve the equation for $\langle\Omega\rangle$ at $K=3$, $p=0$. One root is $\sqrt{5}-2$.
#
# Next: [other rules and other wiring](07_other_ensembles.ipynb).
