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
# # 7. Other rules, other wiring
#
# Networks with completely random rules are fragile, unless each node has just one input. Peixoto
# and Drossel (2009) close by asking whether other rules or other wiring do better, and they expect
# some to have a phase transition at a finite noise strength. This notebook goes on from there.
#
# Noise flips each node's output with probability $p$ at each step, and we measure two things.
#
# - The *Hamming distance* $h$ is the share of nodes that differ from a noiseless copy.
# - The *mean frozenness* $\langle\Omega\rangle$ averages $(2q-1)^2$ over the $N$ nodes, where $q$
#   is a node's share of time in state 1.
#
# A robust network has a small $h$ and a large $\langle\Omega\rangle$.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes
steps = None  # steps that are averaged
burn_in = None  # steps before that
realizations = None  # independent networks
k = None  # inputs per node, or their mean; one value or a list
p = None  # noise strengths, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %%
from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "07_other_ensembles", globals(),
    quick=dict(n=4000, steps=1000, burn_in=300, realizations=8, k=[3],
               p=[0.002, 0.02, 0.05, 0.1, 0.15, 0.25, 0.4]),
    paper=dict(n=10_000, steps=4000, realizations=10),
)
seed, n, steps, burn_in, realizations = study.values("seed n steps burn_in realizations")
ks, ps = study.values("k p")

# %% [markdown]
# ## Six kinds of rule
#
# The *sensitivity* $\lambda$ of a rule with $K$ inputs counts the inputs whose flip changes the
# output, averaged over all rows of its truth table. Every choice but the bias is a fair coin.
#
# | kind | definition | mean $\lambda$ |
# |---|---|---|
# | uniform | each entry of the table is random | $K/2$ |
# | biased | each entry is 1 with probability $b$, here 0.2 | $2b(1-b)K$ |
# | canalizing | one value of the first input decides the output; the rest is random | $(K+1)/4$ |
# | nested canalizing | the first input that has its deciding value sets the output | $1$ |
# | threshold | 1 if the inputs, 0 or 1 and weighted $\pm1$, have a sum above 0 | 15/16 at $K=3$ |
# | majority | the value of most inputs | 3/2 at $K=3$ |
#
# If no input of a nested canalizing rule decides, it gives the opposite of the last input's output.
# A tied majority follows the first input.
#
# Here is one table of each kind for $K=3$, and the sensitivity measured on many.

# %%
rules = {name: {"rule": name.replace(" ", "_")} for name in
         ("uniform", "biased", "canalizing", "nested canalizing", "threshold", "majority")}
rules["biased"]["bias"] = bias = 0.2
for name, options in rules.items():
    tables = rbnlib.random_network(20_000, 3, seed=seed, **options).tables
    sensitivity = sum(np.mean(tables != tables[:, np.arange(8) ^ bit]) for bit in (1, 2, 4))
    print(f"{name:<18} {tables[0]}  λ = {sensitivity:.2f}")

# %% [markdown]
# For uniform and biased rules, two rows of a table are independent however many inputs differ. That
# is all that Eq. 5 needs (see [notebook 2](02_hamming.ipynb)), so $h$ solves
#
# $$h = (1-2p)\,\frac{\lambda}{K}\left[1-(1-h)^K\right] + p,$$
#
# and $\langle\Omega\rangle(p) = 1-2h(2p(1-p))$ as in [notebook 6](06_frozenness_large_k.ipynb). The
# other kinds have related rows, so we draw no curve for them.
#
# We let each network settle before the copies part. Otherwise noise could tip an undecided majority
# the other way, and $h$ would record that one accident.


# %%
def response(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
             **ensemble: object) -> dict:
    net = rbnlib.random_network(n, k, seed=rng, **ensemble)
    settled = rbnlib.trajectory(net, 50, seed=rng)[-1]
    run = rbnlib.measure(net, p, steps, burn_in, state=settled, seed=rng)
    return {"h": run.hamming.mean(axis=1), "Ω": stats.unbiased(run.frozenness.mean(axis=1), steps),
            "degrees": np.bincount(net.in_degree, minlength=21) / n}


setting = dict(n=n, p=ps, steps=steps, burn_in=burn_in)
size = f"{realizations} networks each, N = {n}, T = {steps}"
by_rule = {(k, name): study.sweep(response, realizations, k=k, **setting, **options)
           for k in ks for name, options in rules.items()}


# %%
def compare(runs: dict, predict: Callable) -> Figure:
    """Draw h and ⟨Ω⟩ for each (k, name), with `predict(k, name, p)` for h where it gives one."""
    curve = np.linspace(0.01, max(0.5, *ps) ** 0.5, 60) ** 2
    titles = [f"{quantity}, K = {k}" for k in ks for quantity in ("Distance", "Frozenness")]
    fig, axes = plots.panels(titles, xlabel="noise strength $p$")
    for k, left, right in zip(ks, axes[::2], axes[1::2], strict=True):
        for i, name in enumerate(name for key, name in runs if key == k):
            look, h = plots.style(i, name), predict(k, name, curve)
            line = {"linestyle": ":", "fillstyle": "none", "markersize": 6} if h is None else {}
            plots.simulation(left, ps, runs[k, name]["h"], **look, **line)
            plots.simulation(right, ps, runs[k, name]["Ω"], **look, **line)
            if h is not None:
                plots.theory(left, curve, h, **look)
                omega = 1 - 2 * predict(k, name, 2 * curve * (1 - curve))
                plots.theory(right, curve, omega, **look)
        left.set(ylabel="Hamming distance $h$")
        right.set(ylabel="mean frozenness ⟨Ω⟩")
        right.legend()
    return fig


# %%
def annealed(k: int, name: str, p: Array) -> Array | None:
    differ = {"uniform": 1 / 2, "biased": 2 * bias * (1 - bias)}
    return theory.hamming(k, p, lam=differ[name] * k) if name in differ else None


study.figure(compare(by_rule, annealed), "other_rules", f"Six kinds of rule: {size}. "
             "Solid lines are Eq. 5; dotted ones only join symbols.")

# %% [markdown]
# At $K=3$ and weak noise, uniform rules are the most fragile kind. Biased and canalizing rules have
# $\lambda$ near 1, and respond much like the paper's critical network. The two canalizing kinds
# nearly coincide.
#
# But $\lambda$ does not tell all, because it weighs every row of a table alike, and a running
# network does not. Threshold rules have $\lambda<1$ and still lose their way under the weakest
# noise. Majority rules have the same $\lambda$ as uniform ones, yet under weak noise they are the
# most robust: once the nodes agree, no single flip can outvote the other inputs. Under strong noise
# they collapse completely, and we shall see why.
#
# ## Uneven wiring
#
# Now keep the uniform rules, and let the number of inputs $j$ vary around the mean $K$. Its
# distribution $P(j)$ is Poisson on $0 \dots j_\text{max}$, or a power law $j^{-\gamma}$ on
# $1 \dots j_\text{max}$. We cut both off at $j_\text{max}=8$, or at $K+2$ if that is larger, and
# set the rate or the exponent $\gamma$ so that the mean is $K$.
#
# The argument for Eq. 5 holds for each $j$, so we only need to average it:
#
# $$h = \frac{1-2p}{2}\left[1-\sum_j P(j)\,(1-h)^j\right] + p.$$

# %%
by_wiring = {}
for k in ks:
    by_wiring[k, "fixed"] = by_rule[k, "uniform"]
    for name in ["Poisson", "power law"] if k > 1 else ["Poisson"]:  # a power law has K > 1
        wiring = dict(in_degree=name.lower().replace(" ", "_"), max_k=max(8, k + 2))
        by_wiring[k, name] = study.sweep(response, realizations, k=k, **setting, **wiring)


# %%
def averaged(k: int, name: str, p: Array) -> Array:
    shares, h = by_wiring[k, name]["degrees"].mean(axis=0), 0.5
    for _ in range(2000):
        h = (1 - 2 * p) / 2 * (1 - np.polyval(shares[::-1], 1 - h)) + p
    return h


study.figure(compare(by_wiring, averaged), "other_wiring", "Uniform rules with a varying number "
             f"of inputs: {size} (symbols), and the averaged Eq. 5 (lines).")

# %% [markdown]
# Uneven wiring helps: under weak noise, the power law cuts $h$ by a third and doubles the
# frozenness. Nodes with few inputs are well protected, while a node with many cannot be wrong more
# than half of the time. But $\lambda=K/2$ depends on the mean alone, so the network stays chaotic.
#
# ## A real transition
#
# Majority rules can *repair* an error, as long as errors are rare. Measure the order by the
# *alignment* $s = |\langle 1-2\sigma\rangle|$, averaged over nodes and time, where $\sigma$ is a
# node's state. It is 1 if all nodes agree.
#
# For $K=3$, inputs with the alignment $s$ give a majority with $(3s-s^3)/2$, and noise multiplies
# that by $1-2p$. So a small $s$ grows by the factor $(1-2p)\lambda$, with $\lambda=3/2$. Order
# survives as long as that exceeds 1, up to
#
# $$p_c = \frac{1}{2}\left(1-\frac{1}{\lambda}\right).$$
#
# That is $1/6$ for $K=3$, and $7/30$ for $K=5$, where $\lambda=15/8$. All nodes are alike, so we
# also expect $\langle\Omega\rangle=s^2$.


# %%
def order(rng: Generator, n: int, k: int, p: Array, steps: int, burn_in: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng, rule="majority")
    run = rbnlib.measure(net, p, steps, burn_in, state=np.zeros(n), seed=rng)
    return {"s": np.abs(1 - 2 * run.q.mean(axis=1)),
            "Ω": stats.unbiased(run.frozenness.mean(axis=1), steps)}


offsets = np.array([-0.15, -0.11, -0.08, -0.05, -0.03, -0.02, -0.01, 0, 0.01, 0.02, 0.05, 0.1])
critical = {k: theory.majority_critical_noise(k) for k in (3, 5)}
votes = {k: study.sweep(order, realizations, k=k, **setting | {"p": p_c + offsets})
         for k, p_c in critical.items()}

# %%
fig, axes = plots.panels(["Alignment", "Frozenness"], xlabel="noise strength $p$")
curve = np.linspace(0, 0.35, 351)
for ax, name, power, label in [(axes[0], "s", 1, "alignment $s$"),
                               (axes[1], "Ω", 2, "mean frozenness ⟨Ω⟩")]:
    for k, p_c in critical.items():
        plots.simulation(ax, p_c + offsets, votes[k][name], **plots.k_style(k))
        plots.theory(ax, curve, theory.majority_alignment(k, curve) ** power, **plots.k_style(k))
        ax.axvline(p_c, color=plots.k_style(k)["color"], linestyle=":", linewidth=0.8)
    ax.set(ylabel=label)
axes[0].legend()
study.figure(fig, "majority", f"Majority rules keep their order up to a finite noise: {size}. "
             "Solid lines are the theory; dotted lines mark 1/6 and 7/30.")

# %% [markdown]
# Both measures vanish at the predicted noise strength. Very close to it, a finite network
# fluctuates and the corner is rounded. So we estimate $p_c$ from further away, by following $s^2$
# to zero along a parabola, and test the two phases at a distance of 0.02.
#
# The printed error is statistical only. Extrapolating the exact curve shows the method's bias, and
# a finite network adds a shift of its own.


# %%
def vanishing_point(s: Array) -> float:
    ordered = (offsets >= -0.08) & (offsets <= -0.02)
    return np.linalg.lstsq(np.vander(s.mean(axis=0)[ordered] ** 2, 3), offsets[ordered])[0][-1]


for k, p_c in critical.items():
    offset, error = stats.mean_and_error(stats.jackknife(vanishing_point, votes[k]["s"]))
    bias = vanishing_point(theory.majority_alignment(k, [p_c + offsets]))
    print(f"K = {k}: p_c = {p_c + offset:.4f} ± {error:.4f}, predicted {p_c:.4f}, bias {bias:.4f}")

# %%
before, after = offsets.tolist().index(-0.02), offsets.tolist().index(0.02)
for name, claim, stated in [
    ("s", "Some rules have a transition at finite noise", "expected, as for majority rules"),
    ("Ω", "A transition in s is also one in ⟨Ω⟩", "always"),
]:
    study.claim(
        claim, "Sec. V", stated, f"{name} at p_c + 0.02 over {name} at p_c - 0.02",
        {f"K = {k}": stats.jackknife(lambda x: x[:, after].mean() / x[:, before].mean(), run[name])
         for k, run in votes.items()}, below=0.1, allowance=2 / n**0.5 + 10 / steps,
        why="a smooth curve gives about 0.9; finite N and T round the corner",
    )
study.finish()

# %% [markdown]
# ## Things to try
#
# - Set `k = [3, 5, 7]`. Which kinds of rule stay robust as $K$ grows?
# - For which bias is $K=3$ critical? Set `bias` to 0.1 and to 0.35, and look for the jump in $h$.
# - Set `n = 200`. Why does $s$ now fall well before $p_c$?
#
# Next: [a network of your own](08_your_network.ipynb).
