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
# Noise flips each node's output with probability $p$ at each step. A robust network has a small
# *Hamming distance* $h$ from a noiseless copy, and a large *mean frozenness*
# $\langle\Omega\rangle$. That is the average of $(2q-1)^2$ over the nodes, where $q$ is a node's
# share of time in state 1.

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
bias = 0.2  # share of ones in the tables of biased rules
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from itertools import product

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "07_other_ensembles", globals(),
    quick=dict(n=4000, steps=1000, burn_in=300, realizations=8, k=[3],
               p=[0.002, 0.02, 0.05, 0.1, 0.13, 0.15, 0.16, 0.18, 0.25, 0.4]),
    paper=dict(n=10_000, steps=4000, realizations=10),
)
SEED, N, T, BURN_IN, REALIZATIONS = study.values("seed n steps burn_in realizations")
ks, ps = study.values("k p")

setting = dict(n=N, p=ps, steps=T, burn_in=BURN_IN)
size = f"{REALIZATIONS} networks each, N = {N}, T = {T}"

# %% [markdown]
# ## Six kinds of rule
#
# The *sensitivity* $\lambda$ of a rule counts the inputs whose flip changes the output, averaged
# over all rows of its truth table. Below, every choice but the bias is a fair coin.
#
# | kind | definition |
# |---|---|
# | uniform | each entry of the table is random |
# | biased | each entry is 1 with the probability `bias` |
# | canalizing | one value of the first input decides the output; the rest is random |
# | nested canalizing | the first input that has its deciding value sets the output |
# | threshold | 1 if the inputs, 0 or 1 and weighted $\pm1$, have a sum above 0 |
# | majority | the value of most inputs; a tie follows the first |

# %%
rules = {
    "uniform": {"rule": "uniform"},
    "biased": {"rule": "biased", "bias": bias},
    "canalizing": {"rule": "canalizing"},
    "nested canalizing": {"rule": "nested_canalizing"},
    "threshold": {"rule": "threshold"},
    "majority": {"rule": "majority"},
}
samples = {name: rbnlib.random_network(20_000, 3, SEED, **rules[name]).tables for name in rules}


def sensitivity(tables: Array) -> float:
    cubes = tables.reshape(-1, 2, 2, 2)  # one axis for each input
    return sum(np.mean(cubes != np.flip(cubes, axis)) for axis in (1, 2, 3))


study.show({"kind, at K = 3": list(rules),
            "one table": ["".join(map(str, tables[0])) for tables in samples.values()],
            "mean λ": [round(sensitivity(tables), 2) for tables in samples.values()]})


# %% [markdown]
# ## One theory for any rules
#
# Follow two copies of an infinite network. Let $P(\sigma,\tau)$ be the share of nodes that are in
# state $\sigma$ in one copy and $\tau$ in the other. A node's inputs are independent draws from
# $P$. So the chance that it reads row $u$ of its table $f$ in one copy and row $v$ in the other is
# a product. One step later, the shares are
#
# $$P'(\sigma,\tau) = \left\langle \sum_{u:\, f(u)=\sigma} \; \sum_{v:\, f(v)=\tau} \;
# \prod_{i=1}^{K} P(u_i, v_i) \right\rangle_f .$$
#
# Then noise acts on each copy. With noise in one copy, the share that differs is $h$. With noise in
# both it is $(1-\langle\Omega\rangle)/2$, as in [notebook 6](06_frozenness_large_k.ipynb).
# `theory.order_parameters` solves this for any sample of tables. For uniform rules it is Eq. 5.
#
# In the simulation we let each network settle before the copies part. Otherwise noise could tip an
# undecided majority the other way, and $h$ would record that one accident.

# %%
def response(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int,
             **ensemble: object) -> dict:
    net = rbnlib.random_network(n, k, seed=rng, **ensemble)
    settled = rbnlib.trajectory(net, 50, seed=rng)[-1]
    run = rbnlib.measure(net, p, steps, burn_in, state=settled, seed=rng)
    return {"h": run.hamming.mean(axis=1), "Ω": stats.unbiased(run.frozenness.mean(axis=1), steps)}


def simulate(kinds: dict) -> dict:
    return {(k, name): study.sweep(response, REALIZATIONS, k=k, **setting, **options)
            for (k, name), options in kinds.items()}


by_rule = {(K, name): rules[name] for K in ks for name in rules}
rule_runs = simulate(by_rule)


# %% tags=["plot"]
def compare(kinds: dict, runs: dict) -> Figure:
    curve = np.linspace(0.01, max(0.5, *ps) ** 0.5, 50) ** 2
    titles = [f"{quantity}, K = {k}" for k in ks for quantity in ("Distance", "Frozenness")]
    fig, axes = plots.panels(titles, height=4, xlabel="noise strength $p$")
    for k, left, right in zip(ks, axes[::2], axes[1::2], strict=True):
        for i, name in enumerate(name for key, name in kinds if key == k):
            look = plots.style(i, name) | {"fillstyle": "none", "markersize": 9 if i == 2 else 5}
            plots.simulation(left, ps, runs[k, name]["h"], **look)
            plots.simulation(right, ps, runs[k, name]["Ω"], **look)
            if k <= 10:  # wider tables are too slow for the theory
                sample = rbnlib.random_network(40_000 // k, k, SEED, **kinds[k, name])
                h, omega = theory.order_parameters(sample.tables, curve)
                plots.theory(left, curve, h, **look)
                plots.theory(right, curve, omega, **look)
        left.set(ylabel="Hamming distance $h$", ylim=(-0.02, None))
        right.set(ylabel="mean frozenness ⟨Ω⟩", ylim=(-0.02, None))
    plots.key(fig, axes[-1], {"-": "theory"}, columns=7)
    return fig


study.figure(compare(by_rule, rule_runs), "other_rules", f"Six kinds of rule: {size}.")

# %% [markdown]
# At $K=3$ and weak noise, uniform rules are the most fragile kind. Biased and canalizing rules have
# $\lambda$ near 1, and respond much like the paper's critical network. The two canalizing kinds
# coincide exactly at $K=3$: both obey $h = p + (1-2p)(h - \frac{3}{4}h^2 + \frac{1}{4}h^3)$.
#
# But $\lambda$ does not tell all, because it weighs every row of a table alike, and a running
# network does not. Threshold rules have $\lambda<1$ and still lose their way under the weakest
# noise. Majority rules have the same $\lambda$ as uniform ones, yet under weak noise they are the
# most robust: once the nodes agree, no single flip can outvote the other inputs.
#
# ## Uneven wiring
#
# Now keep the uniform rules, and let the number of inputs vary around the mean $K$: as a Poisson
# distribution, or as a power law. We cut both off at 8, or at $K+2$ if that is larger.

# %%
by_wiring = {}
for K in ks:
    by_wiring[K, "fixed"] = rules["uniform"]
    by_wiring[K, "Poisson"] = dict(in_degree="poisson", max_k=max(8, K + 2))
    if K > 1:  # a power law begins at one input
        by_wiring[K, "power law"] = dict(in_degree="power_law", max_k=max(8, K + 2))
wiring_runs = simulate(by_wiring)

# %% tags=["plot"]
study.figure(compare(by_wiring, wiring_runs), "other_wiring",
             f"Uniform rules with a varying number of inputs: {size}.")


# %% [markdown]
# Uneven wiring helps. Nodes with few inputs are well protected, while a node with many cannot be
# wrong more than half of the time. But $\lambda=K/2$ depends on the mean alone, so the network
# stays chaotic.
#
# ## Which rules have a transition?
#
# Look at the share of ones, $x$. One step takes it to $p+(1-2p)F(x)$, where $F$ is the mean output
# of the rules. A fixed point of that map is unstable if the slope there exceeds 1 in size. Then the
# network has to choose a side, or to oscillate. Strong noise flattens the map, so such order must
# end at some $p_c$. This test can miss an order that leaves $x$ alone; we meet one below.

# %%
def mean_output(tables: Array, k: int, x: Array) -> Array:
    output = 0
    for row, share_on in zip(product([0, 1], repeat=k), tables.mean(axis=0), strict=True):
        chance_of_row = x ** row.count(1) * (1 - x) ** row.count(0)
        output += share_on * chance_of_row
    return output


def steepest_fixed_point(tables: Array, k: int, p: float = 0.001) -> float:
    x = np.linspace(0, 1, 1000)
    following = p + (1 - 2 * p) * mean_output(tables, k, x)
    slope = np.diff(following) / np.diff(x)
    crosses_diagonal = np.diff(following > x)
    return np.abs(slope[crosses_diagonal]).max()


slopes = {name: steepest_fixed_point(tables, 3) for name, tables in samples.items()}
slopes["all NAND, K = 2"] = steepest_fixed_point(np.array([[1, 1, 1, 0]]), 2)
study.show({"kind": list(slopes), "size of the slope": np.round([*slopes.values()], 1)})


# %% [markdown]
# Of our six kinds, only majority rules become unstable. Huepe and Aldana-González found their
# transition. The order is measured by the *alignment* $s = |\langle 1-2\sigma\rangle|$, the mean
# over nodes and time. At $K=3$ the slope is $\frac{3}{2}(1-2p)$, so $p_c=1/6$. At $K=5$ it is
# $7/30$.

# %%
def order(rng: Generator, n: int, k: int, p: Array, steps: int, burn_in: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng, rule="majority")
    run = rbnlib.measure(net, p, steps, burn_in, state=np.zeros(n), seed=rng)
    return alignment_and_frozenness(run)


def alignment_and_frozenness(run: rbnlib.Measurement) -> dict:
    return {"s": np.abs(1 - 2 * run.q.mean(axis=1)),
            "Ω": stats.unbiased(run.frozenness.mean(axis=1), T)}


offsets = np.array([-0.15, -0.11, -0.08, -0.05, -0.03, -0.02, -0.01, 0, 0.01, 0.02, 0.05, 0.1])
critical = {K: theory.majority_critical_noise(K) for K in (3, 5)}
votes = {K: study.sweep(order, REALIZATIONS, k=K, **setting | {"p": p_c + offsets})
         for K, p_c in critical.items()}


# %% [markdown]
# Order can also hide from $s$. Give each node a random favourite value, and let it vote on whether
# its inputs have *their* favourites. This is the majority network with half of its nodes
# relabelled. So it has the same $\langle\Omega\rangle$, while half of its nodes are 1 at any noise.

# %%
def hidden_order(rng: Generator, n: int, p: Array, steps: int, burn_in: int) -> dict:
    wiring = rbnlib.random_network(n, 3, seed=rng, rule="majority").inputs
    favourite = rng.integers(2, size=n)
    outputs = []
    for row in product([0, 1], repeat=3):
        inputs_at_favourite = np.sum(favourite[wiring] == row, axis=1)
        outputs.append(np.where(inputs_at_favourite >= 2, favourite, 1 - favourite))
    net = rbnlib.Network(wiring, np.column_stack(outputs))
    return alignment_and_frozenness(rbnlib.measure(net, p, steps, burn_in, favourite, rng))


hidden = study.sweep(hidden_order, REALIZATIONS, **setting | {"p": critical[3] + offsets})

# %% tags=["plot"]
fig, axes = plots.panels(["Alignment", "Frozenness"], height=3.9, xlabel="noise strength $p$")
span = np.linspace(0, 0.35, 176)
for ax, name, power, label in [(axes[0], "s", 1, "alignment $s$"),
                               (axes[1], "Ω", 2, "mean frozenness ⟨Ω⟩")]:
    for K, p_c in critical.items():
        plots.simulation(ax, p_c + offsets, votes[K][name], **plots.k_style(K))
        plots.theory(ax, span, theory.majority_alignment(K, span) ** power, **plots.k_style(K))
        ax.axvline(p_c, color=plots.k_style(K)["color"], linestyle=":", linewidth=0.8)
    plots.simulation(ax, critical[3] + offsets, hidden[name], fillstyle="none", markersize=8,
                     **plots.style(0, "K = 3, relabelled"))
    ax.set(ylabel=label)
plots.key(fig, axes[0], {"-": "theory", ":": "$p_c$"})
study.figure(fig, "majority", f"Majority rules keep their order up to a finite noise: {size}. "
             "After relabelling, only the frozenness sees it.")


# %% [markdown]
# NAND rules ("not both") order in another way. Their map is $x' = 1-p-ax^2$, with $a=1-2p$. The
# slope is negative, so the share of ones swings up and down at every step. Two values that lead to
# each other add up to $1/a$, and differ by $\sqrt{4a(1-p)-3}/a$. That swing vanishes at
# $p_c=(3-\sqrt{7})/4 \approx 0.0886$, the same limit that Evans and Pippenger found for computing
# with noisy NAND gates.

# %%
def swing(rng: Generator, n: int, p: Array) -> list:
    wiring = rbnlib.random_network(n, 2, seed=rng).inputs
    net = rbnlib.Network(wiring, np.tile([1, 1, 1, 0], (n, 1)))
    heights = []
    for noise in p:
        ones = rbnlib.trajectory(net, 400, noise, np.zeros(n), rng)[200:].mean(axis=1)
        heights.append(abs(ones[::2].mean() - ones[1::2].mean()))
    return heights


nand_offsets = offsets[np.abs(offsets) < 0.09]
nand_noise = (3 - 7**0.5) / 4 + nand_offsets
swings = study.sweep(swing, REALIZATIONS, n=N, p=nand_noise)

# %% tags=["plot"]
fig, (ax,) = plots.panels(height=3.2, xlabel="noise strength $p$", ylabel="swing of $x$")
plots.simulation(ax, nand_noise, swings, **plots.style(3, "all NAND, K = 2"))
weak = np.linspace(0, 0.14, 141)
a = 1 - 2 * weak
plots.theory(ax, weak, np.sqrt(np.maximum(0, 4 * a * (1 - weak) - 3)) / a, "theory", legend=True)
plots.key(fig, ax)
study.figure(fig, "nand_swing", "A network of NAND rules oscillates up to a finite noise.")

# %% [markdown]
# ## Three things to remember
#
# 1. Canalizing and biased rules tame a network as fewer inputs would. They do not repair errors.
# 2. Order survives up to a finite noise where the mean output feeds back on itself strongly enough.
# 3. The frozenness sees order that the alignment misses.
#
# ## Exercises
#
# **1.** For which bias $b$ is $K=3$ critical?

# %% [markdown] tags=["solution"]
# *Solution.* Two entries differ with probability $2b(1-b)$, so $\lambda=6b(1-b)=1$ at
# $b=(1-1/\sqrt{3})/2 \approx 0.21$. Above that, $h$ jumps.

# %% tags=["solution"]
tried = [0.1, 0.2, 0.3]
sampled = [rbnlib.random_network(20_000, 3, SEED, rule="biased", bias=b).tables for b in tried]
jumps = [theory.order_parameters(tables, 0)[0] for tables in sampled]
study.show({"bias": tried, "h as p → 0": np.round(jumps, 3)})


# %% [markdown]
# **2.** Replace one in ten majority rules at $K=3$ by *parity*, which gives 1 for an odd number of
# ones. Where is $p_c$ now?

# %% [markdown] tags=["solution"]
# *Solution.* Parity has the slope 0 at $x=1/2$, so the mean slope drops to 1.35, and
# $p_c=(1-1/1.35)/2 \approx 0.13$.

# %% tags=["solution"]
def diluted_order(rng: Generator, n: int, p: Array, steps: int, burn_in: int) -> dict:
    plain = rbnlib.random_network(n, 3, seed=rng, rule="majority")
    is_parity = rng.random((n, 1)) < 0.1
    net = rbnlib.Network(plain.inputs, np.where(is_parity, [0, 1, 1, 0, 1, 0, 0, 1], plain.tables))
    return alignment_and_frozenness(rbnlib.measure(net, p, steps, burn_in, np.zeros(n), rng))


either_side = (1 - 1 / 1.35) / 2 + np.array([-0.02, 0.02])
diluted = study.sweep(diluted_order, REALIZATIONS, **setting | {"p": either_side})
study.show({"p": either_side, "s": list(map(stats.describe, diluted["s"].T))})


# %% [markdown]
# ## Further reading
#
# - C. Huepe and M. Aldana-González, J. Stat. Phys. 108, 527 (2002): the transition of majority
#   rules.
# - W. Evans and N. Pippenger, IEEE Trans. Inf. Theory 44, 1299 (1998): noisy NAND gates.
# - S. Kauffman, C. Peterson, B. Samuelsson and C. Troein, PNAS 101, 17102 (2004): canalizing rules.
# - A. Szejka, T. Mihaljev and B. Drossel, New J. Phys. 10, 063009 (2008): threshold rules.
#
# Next: [a network of your own](08_your_network.ipynb).

# %% [markdown]
# ## Checks of the paper
#
# You can skip this part. Each line tests one statement, and opens to show the evidence.
# [Notebook 1](01_model.ipynb) explains the verdicts.
#
# A statement with "always" cannot be proved by examples, but each example could have refuted it.

# %% tags=["check"]
def drop(rows: Array) -> Array:
    """From two columns, 0.02 before and after the transition."""
    return stats.jackknife(lambda x: x[:, 1].mean() / x[:, 0].mean(), rows)


around = np.abs(offsets) == 0.02
vanishes = dict(below=0.1, allowance=2 / N**0.5 + 10 / T,
                why="a smooth curve gives about 0.75; finite N and T round the corner")
study.claim(
    "Other rules than the majority have a transition at finite noise", where="Sec. V",
    stated="expected for some rules", quantity="the order at p_c + 0.02, over that at p_c - 0.02",
    samples={"NAND": drop(swings[:, np.abs(nand_offsets) == 0.02]),
             "with parity": drop(diluted["s"])}, **vanishes,
)
study.claim(
    "A transition in s is also one in ⟨Ω⟩", where="Sec. V", stated="always",
    quantity="⟨Ω⟩ at p_c + 0.02, over that at p_c - 0.02",
    samples={f"majority, K = {K}": drop(run["Ω"][:, around]) for K, run in votes.items()}
    | {"with parity": drop(diluted["Ω"])}, **vanishes,
)
study.claim(
    "A transition in ⟨Ω⟩ need not show in s", where="Sec. V", stated="the converse can fail",
    quantity="for relabelled majority rules",
    samples={"⟨Ω⟩ after p_c, over ⟨Ω⟩ before": drop(hidden["Ω"][:, around]),
             "s at each p": hidden["s"]}, **vanishes,
)
study.finish()
