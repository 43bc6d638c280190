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
# Random rules do not make a reliable cell: they are fragile, unless each gene has just one input.
# Do other rules or other wiring do better? Can order even survive up to a finite noise, and end in
# a phase transition? Peixoto and Drossel (2009) close with these questions.
#
# Noise flips each node's output with probability $p$ at each step. A robust network has a small
# *Hamming distance* $h$ from a noiseless copy, and a large *mean frozenness*
# $\langle\Omega\rangle$. That is the average of $(2q-1)^2$ over the nodes, where $q$ is a node's
# share of time in state 1. The text describes the run with the default parameters.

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
checks = True  # False leaves out the checks of the paper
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
    kinds=dict(bias="probability", checks="flag"),
)
SEED, N, T, BURN_IN, REALIZATIONS = study.values("seed n steps burn_in realizations")
ks, ps, BIAS, CHECKS = study.values("k p bias checks")

setting = dict(n=N, p=ps, steps=T, burn_in=BURN_IN)
size = f"{REALIZATIONS} networks each, N = {N}, T = {T}"


# %% [markdown]
# ## Six kinds of rule
#
# Genes rarely compute arbitrary functions. Often one input can settle the matter alone, like a
# protein that blocks the gene whatever else is present, or the inputs add up to a vote. Here are
# six kinds of rule, in which every choice but the bias is a fair coin.
#
# | kind | definition |
# |---|---|
# | uniform | each entry of the table is random |
# | biased | each entry is 1 with the probability `bias` |
# | canalizing | input 1 has a deciding value, which sets the output; the rest is random |
# | nested canalizing | input 1 may decide; if not, input 2 may, and so on; the last always does |
# | threshold | 1 if the inputs, 0 or 1 and weighted $\pm1$, have a sum above 0 |
# | majority | the value of most inputs; a tie follows input 1 |
#
# A rule's *sensitivity* $\lambda$ counts the inputs whose flip changes the output, averaged over
# all rows of its table. It is the number of nodes that one flip reaches, so $\lambda>1$ suggests
# chaos. Take the majority of three. In the rows 000 and 111 no flip matters, and in the other six
# rows two do. So $\lambda = 6\cdot2/8 = 1.5$, as the last line of the table confirms.

# %%
rules = {
    "uniform": {"rule": "uniform"},
    "biased": {"rule": "biased", "bias": BIAS},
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
# With uniform rules, a node with a wrong input errs half of the time, whatever the states are. So
# [notebook 2](02_hamming.ipynb) found that one step takes $h$ to
#
# $$h' = p + (1-2p)\,\frac{1-(1-h)^K}{2}. \tag{5}$$
#
# The fraction is the chance that the rule errs. We can work that out for canalizing rules with
# $K=3$ too. With probability $h$ the first input is wrong. Then it decides in one copy and not in
# the other, and the outputs differ half of the time. Otherwise it is the same in both. In half of
# these cases it decides, and nothing can go wrong. In the other half, a random table of two inputs
# takes over. Together,
#
# $$\begin{aligned} &\frac{h}{2} + \frac{1-h}{2}\cdot\frac{1-(1-h)^2}{2} \\
# &= h - \frac{3}{4}h^2 + \frac{1}{4}h^3. \end{aligned}$$
#
# This begins with $1\cdot h$, so these networks are critical, although $K=3$. A nested rule differs
# only in its table of two inputs, which is like AND. That errs with probability $h - h^2/2$, just
# as a random one does. So the two canalizing kinds obey the same equation.
#
# For other rules, it matters which states the nodes are in. A majority of 111 survives a flip, and
# one of 110 may not. So follow two copies of an infinite network, and let $P(\sigma,\tau)$ be the
# share of nodes that are in state $\sigma$ in one copy and $\tau$ in the other. A node's inputs are
# independent draws from $P$. So the chance that it reads row $u$ of its table $f$ in one copy and
# row $v$ in the other is a product. Add up the rows with $f(u)=\sigma$ and $f(v)=\tau$, and average
# over the rules:
#
# $$P'(\sigma,\tau) = \left\langle \sum_{u,v} \prod_i P(u_i, v_i) \right\rangle_f .$$
#
# Here $u_i$ and $v_i$ are the values of input $i$ in the two copies. For example, AND is 1 in both
# copies only if both inputs are, so it gives $P'(1,1)=P(1,1)^2$. Then noise acts. In the second
# copy, it turns $P'(\sigma,\tau)$ into $(1-p)\,P'(\sigma,\tau) + p\,P'(\sigma,1-\tau)$. With noise
# in one copy, the share that differs is $h$. With noise in both it is
# $(1-\langle\Omega\rangle)/2$, as in [notebook 6](06_frozenness_large_k.ipynb).
# `theory.order_parameters` iterates this for any sample of tables.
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
# $\lambda$ near 1, and respond much like uniform rules at $K=2$. So a gene can have three
# regulators and still be at the edge of chaos. The two canalizing kinds coincide, as we derived.
#
# But $\lambda$ does not tell all, because it weighs every row of a table alike, and a running
# network does not. Threshold rules have $\lambda<1$ and still lose their way under the weakest
# noise: only about a quarter of their nodes are on, and in the rows that they then read, flips
# matter more than on average. Majority rules have the same $\lambda$ as uniform ones, yet under
# weak noise they are the most robust: once the nodes agree, no single flip can outvote the other
# inputs.
#
# ## Uneven wiring
#
# Now keep the uniform rules, and let the number of inputs vary around the mean $K$: as a Poisson
# distribution, or as a power law, which has many nodes with one input and a few with very many. We
# cut both off at 8, or at $K+2$ if that is larger.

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
# Look at the share of ones, $x$. Each input is 1 with probability $x$, so the rules give a 1 with
# some probability $F(x)$. With the noise, one step takes $x$ to
#
# $$x' = p+(1-2p)\,F(x).$$
#
# Uniform rules have $F=1/2$, whatever $x$ is. The majority of three needs three ones or two, so
# $F = x^3+3x^2(1-x)$. NAND, "not both", has $F=1-x^2$.

# %%
def mean_output(tables: Array, k: int, x: Array) -> Array:
    output = 0
    for row, share_on in zip(product([0, 1], repeat=k), tables.mean(axis=0), strict=True):
        chance_of_row = x ** row.count(1) * (1 - x) ** row.count(0)
        output += share_on * chance_of_row
    return output


NAND = np.array([[1, 1, 1, 0]])
study.show(f"At x = 0.9, the majority gives F = {mean_output(samples['majority'], 3, 0.9):.3f}, "
           f"which is 0.729 + 0.243. NAND gives {mean_output(NAND, 2, 0.9):.2f}.")

# %% tags=["plot"]
fig, axes = plots.panels(["Majority of three", "NAND"], height=3.7, xlabel="share of ones, $x$",
                         ylabel="share one step later, $x'$")
x = np.linspace(0, 1, 101)
for ax, (tables, K) in zip(axes, [(samples["majority"], 3), (NAND, 2)], strict=True):
    plots.theory(ax, x, x, "diagonal", legend=True, color="grey", linestyle="--")
    for colour, noise in [(0, 0.03), (4, 0.25)]:
        following = noise + (1 - 2 * noise) * mean_output(tables, K, x)
        plots.theory(ax, x, following, legend=True, **plots.style(colour, f"p = {noise}"))
plots.key(fig, axes[0])
study.figure(fig, "ensembles_map", "The map for the share of ones, under weak and strong noise.")

# %% [markdown]
# Where a curve meets the diagonal, $x$ has a *steady value*. A small departure from it is
# multiplied by the curve's slope at each step. So the value is unstable if that slope exceeds 1 in
# size, as it does in the middle of both panels under weak noise. The network then has to choose a
# side, or to oscillate. Strong noise flattens the curve, so such order must end at some noise
# $p_c$. Which of our kinds are steep enough?

# %%
def steepest_steady_value(tables: Array, k: int, p: float = 0.001) -> float:
    x = np.linspace(0, 1, 1000)
    following = p + (1 - 2 * p) * mean_output(tables, k, x)
    slope = np.diff(following) / np.diff(x)
    crosses_diagonal = np.diff(following > x)
    return np.abs(slope[crosses_diagonal]).max()


slopes = {name: steepest_steady_value(tables, 3) for name, tables in samples.items()}
slopes["all NAND, K = 2"] = steepest_steady_value(NAND, 2)
study.show({"kind": list(slopes), "size of the slope": np.round(list(slopes.values()), 1)})

# %% [markdown]
# Of the six kinds, only majority rules become unstable. Random mixtures of threshold or canalizing
# rules do not. But NAND, which is canalizing too, does on its own, and we come back to it below.
#
# Huepe and Aldana-González found the transition of majority rules. Its order parameter is the
# *alignment* $s = |\langle 1-2\sigma\rangle| = |1-2x|$, the analogue of a magnet's magnetization.
# Put $x=(1+s)/2$ and $a=1-2p$ into the map for $K=3$:
#
# $$s' = \frac{a}{2}\,(3s-s^3).$$
#
# Apart from $s=0$, that has the steady value $s^2 = 3-2/a$, as long as this is positive. So the
# order vanishes at $a=2/3$, or $p_c=1/6$. It does so without a jump, as $\sqrt{p_c-p}$: a
# transition of *second order*, like that of a magnet at its Curie temperature. For $K=5$ the slope
# in the middle is $15a/8$, which gives $p_c=7/30$.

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
# *Optional: hidden order.* The test with $x$ can miss an order that leaves $x$ alone. Give each
# node a random favourite value, and let it vote on whether its inputs have *their* favourites. This
# is the majority network with half of its nodes relabelled, the *Mattis model* of magnetism. It has
# the same $\langle\Omega\rangle$, while half of its nodes are 1 at any noise.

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
# Under majority rules every node leans alike, so $\langle\Omega\rangle=s^2$. Below $p_c$ an
# infinite network remembers for ever which side it started on, in spite of the noise. That is
# *spontaneous symmetry breaking*, and it gives what uniform rules could not: two lasting states,
# like two cell types. Finite networks round the corner a little.
#
# NAND rules order in another way. Their map is $x' = 1-p-ax^2$. The slope is negative, so the share
# of ones swings between two values that lead to each other, a *period doubling*:
#
# $$\begin{aligned} x_2 &= 1-p-ax_1^2, \\ x_1 &= 1-p-ax_2^2. \end{aligned}$$
#
# Subtract the two and divide by $x_2-x_1$, and you get $x_1+x_2=1/a$. Add them, and you get
# $x_1^2+x_2^2 = 2(1-p)/a - 1/a^2$. The square of the swing is $2(x_1^2+x_2^2) - (x_1+x_2)^2$, so
#
# $$|x_1-x_2| = \frac{\sqrt{4a(1-p)-3}}{a}.$$
#
# That vanishes where $8p^2-12p+1=0$, at $p_c=(3-\sqrt{7})/4 \approx 0.0886$. It is the same limit
# that Evans and Pippenger found for computing with noisy NAND gates.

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
# 1. Random canalizing or biased rules tame a network as fewer inputs would.
# 2. If the map for the share of ones is steep enough, order survives up to a finite noise.
# 3. Majority rules then melt like a magnet. The frozenness also sees order that the alignment
#    misses.
#
# ## Exercises
#
# **1.** For which bias $b<1/2$ is $K=3$ critical?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Two entries differ with probability $2b(1-b)$, so $\lambda=6b(1-b)=1$ at
# $b=(1-1/\sqrt{3})/2 \approx 0.21$. Above that, $h$ jumps.
#
# </details>

# %% [markdown]
# **2.** Replace one in ten majority rules at $K=3$ by *parity*, which gives 1 for an odd number of
# ones. Where is $p_c$ now?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Parity alone gives $s' = as^3$, which is flat at $s=0$. The mixture has
# $s' = a\,(1.35\,s - 0.35\,s^3)$, so $p_c=(1-1/1.35)/2 \approx 0.13$.
#
# </details>

# %% [markdown]
# **3. To program.** Build that network from the `inputs` and `tables` of
# `rbnlib.random_network(n, 3, seed=rng, rule="majority")`. Start it at all zeros, let it settle,
# and measure its alignment over 500 steps.

# %% tags=["task"]
def diluted_alignment(rng: Generator, n: int, p: float) -> float | None:
    return None  # your code here


MAJORITY, PARITY = [0, 0, 0, 1, 0, 1, 1, 1], [0, 1, 1, 0, 1, 0, 0, 1]
mixture = np.array([MAJORITY] * 9 + [PARITY])
tried = np.array([0.03, 0.09, 0.16])
steady_x = np.zeros(3)
for _ in range(200):
    outputs = [theory.output_probability(table, [steady_x] * 3) for table in mixture]
    steady_x = tried + (1 - 2 * tried) * np.mean(outputs, axis=0)
expected_alignment = np.abs(1 - 2 * steady_x)
rng = np.random.default_rng(SEED)
study.answer([diluted_alignment(rng, 20_000, p) for p in tried], expected_alignment,
             within=[0.01, 0.03, 0.02], function="diluted_alignment")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def diluted_alignment(rng, n, p):
#     plain = rbnlib.random_network(n, 3, seed=rng, rule="majority")
#     tables = plain.tables.copy()
#     tables[:n // 10] = [0, 1, 1, 0, 1, 0, 0, 1]
#     net = rbnlib.Network(plain.inputs, tables)
#     run = rbnlib.measure(net, p, 500, 100, state=np.zeros(n), seed=rng)
#     return abs(1 - 2 * run.q.mean())
# ```
#
# </details>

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


# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. [Notebook 1](01_model.ipynb) explains the verdicts.
#
# The paper says that a transition in $s$ always comes with one in $\langle\Omega\rangle$. Majority
# rules cannot refute that, since they have $\langle\Omega\rangle=s^2$. So we make one rule in ten a
# constant, half of them 0 and half 1. Then $s$ still vanishes, at $p_c=0.13$, while
# $\langle\Omega\rangle$ stays above zero. Has it a kink there: a steep fall, then a gentle one?
#
# A simulation cannot tell a kink from a tight bend. But a bend looks straight from close by, and a
# kink does not. So we also take the exact curve for these tables, 40 times closer to $p_c$.

# %% tags=["check"]
def with_constants(rng: Generator, n: int, p: Array, steps: int, burn_in: int,
                   close_by: Array) -> dict:
    each = max(1, n // 20)  # whole twentieths, since one constant too many removes the transition
    plain = rbnlib.random_network(20 * each, 3, seed=rng, rule="majority")
    tables = plain.tables.copy()
    tables[:each] = 0
    tables[each:2 * each] = 1
    net = rbnlib.Network(plain.inputs, tables)
    run = rbnlib.measure(net, p, steps, burn_in, np.zeros(net.n), rng)
    _, exact = theory.order_parameters(net.tables, close_by)
    return alignment_and_frozenness(run) | {"exact Ω": exact}


def after_over_before(rows: Array) -> Array:
    """The ratio of two columns: the value after the transition, over that before it."""
    return stats.jackknife(lambda x: x[:, 1].mean() / x[:, 0].mean(), rows)


def ratio_of_slopes(omega: Array) -> float:
    """The slope between the last two of four columns, over that between the first two."""
    falls = np.diff(np.mean(omega, axis=0))
    return falls[2] / falls[0]


if CHECKS:
    p_c = (1 - 1 / 1.35) / 2
    distances = np.array([-0.04, -0.02, 0.02, 0.04])
    mixed = study.sweep(with_constants, REALIZATIONS, **setting | {"p": p_c + distances},
                        close_by=p_c + distances / 40)
    study.show({"p": p_c + distances, "s": list(map(stats.describe, mixed["s"].T)),
                "⟨Ω⟩": list(map(stats.describe, mixed["Ω"].T))})

    rounding = 2 / N**0.5 + 10 / T
    vanishes = dict(below=0.1, allowance=rounding,
                    why="a smooth curve gives about 0.75; finite N and T round the corner")
    study.claim(
        "At least some further set of rules has a transition at finite noise", where="Sec. V",
        stated="expected, like that of majority rules",
        quantity="the swing at p_c + 0.02, over that at p_c - 0.02",
        samples={"NAND": after_over_before(swings[:, np.abs(nand_offsets) == 0.02])}, **vanishes,
    )
    study.claim(
        "A transition in s comes with one in ⟨Ω⟩, in the one case that we try", where="Sec. V",
        stated="always", quantity="slope of ⟨Ω⟩ just after p_c, over that just before",
        samples={"simulated": stats.jackknife(ratio_of_slopes, mixed["Ω"]),
                 "exact, 40 times closer": stats.jackknife(ratio_of_slopes, mixed["exact Ω"])},
        below=1 / 3, allowance=rounding, why="from close by, any smooth curve gives 1",
    )
    around = np.abs(offsets) == 0.02
    study.claim(
        "A transition in ⟨Ω⟩ need not show in s", where="Sec. V", stated="the converse can fail",
        quantity="for relabelled majority rules",
        samples={"⟨Ω⟩ after p_c, over ⟨Ω⟩ before": after_over_before(hidden["Ω"][:, around]),
                 "s at each p": hidden["s"]}, **vanishes,
    )

# %% tags=["setup"]
study.finish()
