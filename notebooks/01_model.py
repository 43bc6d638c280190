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
# # 1. A network that makes mistakes
#
# Genes switch each other on and off, and sometimes a switch fails. Does one failure fade away, or
# does it spread until the network has forgotten what it was doing?
#
# Kauffman proposed in 1969 to study such questions on networks that are wired at random. Peixoto
# and Drossel added lasting noise to them, in "Noise in random Boolean networks", Phys. Rev. E 79,
# 036108 (2009). These notebooks teach their results and test them. You do not need the paper: every
# equation that we use is written out. If you do open it, the numbers of sections, equations and
# figures are those of the preprint, [arXiv:0808.3087](https://arxiv.org/abs/0808.3087).
#
# Each notebook starts with two cells of settings. The first holds the parameters, such as `n`. The
# second checks them, and hands them on under other names, such as `N`. It also makes `study`, which
# shows and saves our results. If you change a parameter, **run everything below it** again.
# Otherwise a figure can show old data under a new caption. The text describes the run with the
# defaults.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes in the largest network
steps = None  # length of the space-time pictures
realizations = None  # independent networks
k = None  # inputs per node in the pictures, one value or a list
p = None  # noise strengths in the pictures, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.special import pdtr

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "01_model", globals(),
    quick=dict(n=20_000, steps=60, realizations=150, k=[1, 2, 3], p=[0.01]),
    paper=dict(n=100_000, realizations=400),
)
SEED, N, T, REALIZATIONS, ks, ps = study.values("seed n steps realizations k p")


# %% [markdown]
# ## A tiny network
#
# A Boolean network has $N$ nodes. Node $i$ has a state $\sigma_i$, which is 0 or 1, and a rule
# $f_i$ that reads a few nodes, its *inputs*. At each tick of a clock, all nodes apply their rules
# at once:
#
# $$\sigma_i(t+1) = f_i\left(\text{the states of its inputs at time } t\right). \tag{1}$$
#
# [Notebook 11](11_clock.ipynb) asks whether that common clock matters.
#
# A rule is a *truth table*. With two inputs, it has four *rows*, which give the outputs for the
# inputs 00, 01, 10 and 11. So "and" is `[0, 0, 0, 1]`, and "xor", which is 1 if just one input is,
# is `[0, 1, 1, 0]`. Nodes are numbered from 0, so the inputs `[0, 2]` are A and C.

# %%
tiny = rbnlib.Network(
    names=["A", "B", "C", "D", "E"],
    inputs=[[], [0, 2], [3], [1, 2], [2, 3]],
    tables=[
        [0],           # A is constant
        [0, 0, 0, 1],  # B = A and C
        [1, 0],        # C = not D
        [0, 1, 1, 1],  # D = B or C
        [0, 1, 1, 0],  # E = C xor D
    ],
)
tiny_run = rbnlib.trajectory(tiny, steps=13, state=[1, 1, 1, 1, 1])

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Wiring", "States: black is 1"], height=3)
plots.wiring(left, tiny)
plots.picture(right, tiny_run.T, "states")
right.set(xlabel="time $t$", ylabel="node", yticks=range(5), yticklabels=tiny.names)
study.figure(fig, "tiny_network", "A network of five nodes, and its run from the state 11111.")


# %% [markdown]
# Check the first step by hand. From 11111, A becomes 0, B = 1 and 1 = 1, C = not 1 = 0, D = 1 or 1
# = 1, and E = 1 xor 1 = 0. That is 01010, the second column of (b).
#
# There are only $2^N$ states of the network, so sooner or later one comes back, and the run repeats
# itself. That cycle is an *attractor*, and its length is the *period*, here 4. An attractor of
# period 1 is a *fixed point*. Here the nodes play three parts.
#
# - A is constant, and that silences B. Nodes that constant rules freeze, directly or through other
#   nodes, form the *frozen core*.
# - C and D drive each other. Nodes that keep changing and lie on a feedback loop, or feed one, are
#   *relevant*: they set the period.
# - E changes too, but only follows.
#
# Other networks have a fourth kind: nodes that rest on one attractor without belonging to the core,
# such as a ring of copies that are all 0.
#
# ## Noise
#
# *Noise* flips each output with probability $p$, anew for every node and every step:
#
# $$\sigma_i(t+1) = f_i\left(\text{its inputs at time } t\right) \text{ xor } \eta_i(t). \tag{2}$$
#
# Here $\eta_i(t)$ is 1 with probability $p$, and 0 otherwise. An xor with 1 flips a value, and an
# xor with 0 leaves it alone. Python writes xor as `^`. That is the whole model.

# %%
def noisy_step(net: rbnlib.Network, state: Array, p: float, rng: Generator) -> Array:
    output = np.zeros(net.n, int)
    for node in range(net.n):
        row = 0
        for source in net.inputs[node]:  # the inputs, read as a binary number
            row = 2 * row + state[source]
        output[node] = net.tables[node][row]
    flipped = rng.random(net.n) < p
    return output ^ flipped


rng = np.random.default_rng(SEED)
all_on = np.ones(5, int)
study.show({"node": tiny.names, "now": all_on,
            "next, at p = 0": noisy_step(tiny, all_on, 0, rng),
            "next, at p = 1": noisy_step(tiny, all_on, 1, rng)})

# %% [markdown]
# At $p=0$ we get the 01010 that we found by hand, and at $p=1$ its opposite. At $p=1/2$ every
# output is a fair coin, whatever the rule says. So the range that matters is from 0 to 1/2.
#
# **Noise is like a temperature.** A spin in a magnet tends to follow its neighbours, and heat
# sometimes turns it against them. If that costs the energy $U$, Boltzmann's law gives the odds of
# disobeying as $e^{-U/k_B\Theta}$ at the temperature $\Theta$. Our odds are $p/(1-p)$, so
#
# $$\frac{k_B\Theta}{U} = \frac{1}{\ln\left[(1-p)/p\right]}.$$
#
# Thus $p=0$ is absolute zero, and $p=1/2$ an infinite temperature. We can ask what we would ask of
# a magnet: how does order melt as we heat it, gradually or all at once? The likeness has a limit.
# Our links run one way, so the network as a whole has no energy, and we cannot borrow the methods
# of equilibrium. We must follow the dynamics.
#
# ## Random networks
#
# In a *random* Boolean network, each node reads $K$ different nodes, picked at random from all $N$,
# itself included. Each of the $2^K$ entries of its table is the toss of a coin. So all $2^{2^K}$
# rules are equally likely, the two constant ones too.
#
# There are now two kinds of chance. The wiring and the rules are drawn once, and then stay.
# Physicists call that *quenched*, after a metal that is cooled so fast that its defects are stuck.
# The noise is drawn anew at every step.
#
# From here on we use the library's `trajectory`, which does what `noisy_step` does, only faster.
# Let us check that in a random network. Without noise the two must agree in every node, and with
# noise both must depart from that in a share of about $p$.

# %%
example = rbnlib.random_network(10_000, 2, seed=rng)
start = rng.integers(2, size=example.n)
correct = noisy_step(example, start, 0, rng)

ours, library = [], []
for noise in (0, 0.1):
    our_next = noisy_step(example, start, noise, rng)
    run = rbnlib.trajectory(example, 1, noise, state=start, seed=rng)  # a row for each time
    ours.append(np.mean(our_next != correct))
    library.append(np.mean(run[1] != correct))
study.show({"p": [0, 0.1], "share flipped, our step": ours, "in the library": library})

# %% [markdown]
# ## Damage
#
# Start two copies of a network in the same state, and give noise to one. The nodes in which they
# differ are the *damage*.

# %%
def run_and_damage(k: int, p: float, nodes: int = 80) -> tuple[Array, Array]:
    rng = np.random.default_rng([SEED, k])
    net = rbnlib.random_network(nodes, k, seed=rng)
    noisy = rbnlib.trajectory(net, T, p, seed=rng)
    clean = rbnlib.trajectory(net, T, state=noisy[0])
    return clean, clean != noisy


# %% tags=["plot"]
pictures = {f"K = {K}, without noise": run_and_damage(K, 0)[0] for K in ks}
pictures |= {f"K = {K}, damage at p = {p:g}": run_and_damage(K, p)[1] for p in ps for K in ks}
fig, axes = plots.panels(list(pictures), columns=len(ks), height=2.8, xlabel="time $t$",
                         ylabel="node")
for ax, (title, states) in zip(axes, pictures.items(), strict=True):
    if "damage" in title:
        plots.picture(ax, states.T, "damage", cmap="Reds")
    else:
        plots.picture(ax, states.T, "states", cmap="Greys")
study.figure(fig, "space_time", "Top: runs of 80 nodes, where black is 1. Below: the nodes in "
             "which a noisy copy differs from that run, in red.")

# %% [markdown]
# Each row of a picture is one node, and a plain stripe is a node that has frozen. At $K=1$ the
# damage is a few specks that heal. At $K=3$ it takes over the network. $K=2$ lies in between. Try
# other values with the sliders.

# %% tags=["plot"]
def draw_damage(K: int = 2, p: float = 0.003) -> Figure:
    damage = run_and_damage(K, p, nodes=300)[1]
    fig, (left, right) = plots.panels([f"K = {K}, p = {p:g}", "Its size"], height=2.8,
                                      xlabel="time $t$")
    plots.picture(left, damage.T, "damage", cmap="Reds")
    plots.theory(right, np.arange(T + 1), damage.mean(axis=1), "damage", color="darkred")
    left.set(ylabel="node")
    right.set(ylabel="share of damaged nodes", ylim=(0, 0.6))
    return fig


study.explorer(draw_damage, "Damage in one network of 300 nodes.",
               K=[1, 2, 3], p=[0.0003, 0.003, 0.03, 0.5])


# %% [markdown]
# ## Why two inputs are special
#
# Switch the noise off, and flip one node, once. There are $NK$ links among $N$ nodes, so on average
# $K$ nodes read it. Each of them now looks up another row of its table, whose entry differs from
# the old one half of the time. So one flip becomes
#
# $$\lambda = K/2$$
#
# flips, as Derrida and Pomeau argued in 1986. Each of those does the same, and after $t$ steps we
# expect $\lambda^t$ damaged nodes, like cases in an epidemic.
#
# Damage shrinks for $\lambda<1$, the *frozen* phase, and grows for $\lambda>1$, the *chaotic*
# phase. $K=2$, on the border, is *critical*.
#
# To see this we write an *experiment*: a function that builds one network from the random generator
# `rng` and measures it. This one tries eight flips, and follows each for 32 steps.

# %%
def single_flips(rng: Generator, n: int, k: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    clean = rbnlib.trajectory(net, 32, seed=rng)
    sizes = []  # for each flip, the number of damaged nodes at each time
    for node in rng.integers(n, size=8):
        start = clean[0].copy()
        start[node] ^= 1
        damaged = rbnlib.trajectory(net, 32, state=start, seed=rng)
        sizes.append(np.count_nonzero(damaged != clean, axis=1))
    is_alive = np.array(sizes) > 0
    return {"size": np.mean(sizes, axis=0), "alive": np.mean(is_alive, axis=0)}


once = single_flips(rng, n=1000, k=3)
study.show({"t": range(5), "damaged nodes in one network, K = 3": once["size"][:5],
            "λ^t": 1.5 ** np.arange(5)})

# %% [markdown]
# One network says little. `study.sweep` repeats an experiment on independent networks, or
# *realizations*, and returns one row for each. An error bar is the *standard error* of their mean:
# the rows' standard deviation, over the root of their number.
#
# That does not work for a ratio of two means, or for a fit, since no single row has a value of it.
# There we use the *jackknife*: compute the result many times, each time with one network left out,
# and take the error from how much it moves. Panel (b) below needs that. It divides the mean damage
# by the share of flips whose damage is still alive.

# %%
flips = {K: study.sweep(single_flips, REALIZATIONS, n=max(10, N // 10), k=K) for K in (1, 2, 3)}


def surviving(size: Array, alive: Array) -> Array:
    return size.sum(axis=0) / alive.sum(axis=0)


survivors = {K: stats.jackknife(surviving, run["size"], run["alive"]) for K, run in flips.items()}

# %% tags=["plot"]
times = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32])
late = times[times >= 4]
fig, (left, right) = plots.panels(["All flips", "Only damage that is still alive"],
                                  yscale="log", xlabel="time $t$", ylabel="damaged nodes")
right.set(xscale="log", xticks=2 ** np.arange(6), xticklabels=2 ** np.arange(6))
for K, run in flips.items():
    plots.simulation(left, times, run["size"][:, times], **plots.k_style(K))
    plots.theory(left, times, (K / 2) ** times, **plots.k_style(K))
    plots.simulation(right, times, survivors[K][:, times], **plots.k_style(K))
left.set(ylim=(3e-5, N / 5))
plots.theory(right, late, late, "slope 1", linestyle="--")
plots.key(fig, left, {"-": r"$\lambda^t$", "--": "proportional to $t$"})
study.figure(fig, "one_flip_in_time", "The damage from one flip, without further noise, in "
             f"{REALIZATIONS} networks of {max(10, N // 10)} nodes. A point in (b) needs survivors "
             "in two of them.")

# %% [markdown]
# In (a) only the vertical axis is logarithmic, so an exponential is a straight line. The mean
# damage follows $\lambda^t$, until a chaotic network has no more room for it. At $K=1$ it falls,
# but a rare flip lands on a loop and stays.
#
# At $K=2$ the mean stays near one node, but that hides a lottery: most damage dies, and the rest
# grows. In (b) both axes are logarithmic, so a straight line is a power $t^b$, and its slope is
# $b$. Critical damage starts slowly, and bends towards such a line: it grows *algebraically*. For
# long times the exponent is 1, which we do not derive. Few flips survive that long, so the last
# points are uncertain. Chaotic damage outruns any such line, until it levels off, at 38% of the
# nodes. [Notebook 2](02_hamming.ipynb) explains that number.
#
# ## How much freezes?
#
# Let $c$ be the share of nodes in the frozen core. Suppose that $j$ of a node's $K$ inputs are
# outside the core, which has the binomial probability $\binom{K}{j} c^{K-j} (1-c)^j$. The other
# inputs are stuck, so only $2^j$ rows of its table remain in use. The node freezes if their entries
# are all 0 or all 1, which has the probability $2/2^{2^j}$. In an infinite network, therefore,
#
# $$c = \sum_{j=0}^{K} \binom{K}{j} c^{K-j} (1-c)^j \, \frac{2}{2^{2^j}}.$$
#
# The core starts from the constant rules and grows, so we want the smallest root. Write out the
# three cases.
#
# - $K=1$ gives $c = c + (1-c)/2$, so $c=1$.
# - $K=2$ gives $c = c^2 + c(1-c) + (1-c)^2/8$. That is $(1-c)^2=0$, so again $c=1$.
# - $K=3$ gives $c = c^3 + \frac{3}{2}c^2(1-c) + \frac{3}{8}c(1-c)^2 + \frac{1}{128}(1-c)^3$. For
#   small $c$ we drop $c^2$ and $c^3$. Then $128c \approx 48c + 1 - 3c$, so
#   $c \approx 1/83 = 0.012$.
#
# With one more input, the core collapses from everything to about one node in a hundred. But that
# is for infinite networks. How many nodes does a finite one leave out?

# %%
def outside_the_core(rng: Generator, sizes: list, k: int) -> list:
    nets = [rbnlib.random_network(size, k, seed=rng) for size in sizes]
    return [np.sum(~rbnlib.frozen_core(net)) for net in nets]


sizes = [max(10, N // divisor) for divisor in (100, 30, 10, 3, 1)]
outside = {K: study.sweep(outside_the_core, REALIZATIONS, sizes=sizes, k=K) for K in (1, 2)}

# %% tags=["plot"]
fig, (ax,) = plots.panels(xscale="log", yscale="log", xlabel="nodes $N$",
                          ylabel="nodes outside the frozen core")
for K in outside:
    plots.simulation(ax, sizes, outside[K], **plots.k_style(K))
guide = outside[2][:, 2].mean() * np.divide(sizes, sizes[2]) ** (2 / 3)
plots.theory(ax, sizes, guide, "slope 2/3", legend=True)
plots.key(fig, ax)
study.figure(fig, "frozen_core", "The nodes that the constant rules do not freeze.")


# %% [markdown]
# At $K=1$ only a couple of nodes escape the core on average, however large the network. At $K=2$
# their number grows as $N^{2/3}$. We measure that exponent and do not derive it; Drossel's review,
# cited below, does. So their *share* falls as $N^{-1/3}$. That fall is slow, and it will show
# whenever we compare a finite $K=2$ network with a theory for infinite ones.
#
# ## Three things to remember
#
# 1. Noise flips each output with probability $p$, afresh at every step. It acts as a temperature.
# 2. One flip becomes $\lambda = K/2$ flips. That separates frozen from chaotic networks.
# 3. A critical network freezes completely only as $N \to \infty$, and slowly.
#
# ## Exercises
#
# **1.** Make A the constant 1 in the tiny network. Predict the frozen core and the period.

# %% [markdown] tags=["solution"]
# *Solution.*
#
# B now copies C, so the core is A alone. D = B or C stays on for a step longer than before, which
# stretches the cycle to five steps.

# %% tags=["solution"]
# Solution
changed = rbnlib.Network(tiny.inputs, [[1], *tiny.tables[1:]], tiny.names)
core = np.compress(rbnlib.frozen_core(changed), changed.names)
period = rbnlib.find_attractor(changed, state=[1, 1, 1, 1, 1]).period
study.show(f"The core is {', '.join(core)}, and the period is {period}.")

# %% [markdown]
# **2.** Can the damage tell the three phases apart at $p=1/2$?

# %% [markdown] tags=["solution"]
# *Solution.*
#
# No. Each output is then a fair coin whatever the rule says, so half of the nodes differ.

# %% tags=["solution"]
# Solution
shares = [run_and_damage(K, 0.5, nodes=1000)[1][1:].mean() for K in (1, 2, 3)]
study.show({"K": [1, 2, 3], "share of damaged nodes": np.round(shares, 2)})


# %% [markdown]
# **3. To program.** Find the period of the attractor to which a start leads. Apply `noisy_step`
# with $p=0$ again and again, and note in a dictionary when you first saw each state; `tuple(state)`
# can serve as its key. Mind that the first few states need not belong to the cycle. The last line
# compares your answers with the library's, for the tiny network and three random ones.

# %% tags=["setup"]
trials = [(tiny, all_on)]
for trial in range(3):
    trials.append((rbnlib.random_network(12, 4, seed=[SEED, trial]), np.zeros(12, int)))
true_periods = [rbnlib.find_attractor(net, state).period for net, state in trials]

# %% tags=["task"]
def period_of(net: rbnlib.Network, state: Array) -> int | None:
    return None  # your code here


study.answer([period_of(net, state) for net, state in trials], true_periods)

# %% tags=["solution"]
# Solution
def period_of(net: rbnlib.Network, state: Array) -> int:
    first_seen = {}
    time = 0
    while tuple(state) not in first_seen:
        first_seen[tuple(state)] = time
        state = noisy_step(net, state, 0, rng)
        time += 1
    return time - first_seen[tuple(state)]


study.answer([period_of(net, state) for net, state in trials], true_periods)

# %% [markdown]
# ## Further reading
#
# - S. A. Kauffman, J. Theor. Biol. 22, 437 (1969): random Boolean networks as models of genes.
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): why $K=2$ is critical.
# - B. Drossel, in Reviews of Nonlinear Dynamics and Complexity, vol. 1 (Wiley, 2008): a review.
#
# Next: [how far noise carries a network from its course](02_hamming.ipynb).
#
# ## Checks of the paper
#
# You can skip this part, here and in the other notebooks. It tests the paper's statements one by
# one, and each line opens to show the evidence.
#
# We name the range in which a quantity must lie if the paper is right, and measure its 99%
# confidence interval on independent networks. A statement is *reproduced* if the interval lies
# inside that range in every case. It *differs* if one lies outside, even after widening for the
# number of cases. Otherwise it is *inconclusive*, and `scale = "paper"` may decide it.
#
# An `allowance` widens the intervals by a rough estimate of what a finite network or run may
# distort. The ranges are our reading of the paper's words. Where those leave the range open, we
# show the numbers and give no verdict.

# %% tags=["check"]
def late_over_early_rate(size: Array) -> float:
    damage = size.mean(axis=0)
    return np.log(damage[8] / damage[4]) / np.log(damage[4] / damage[0])


def late_over_early_exponent(size: Array, alive: Array) -> float:
    damage = surviving(size, alive)
    return np.log(damage[32] / damage[8]) / np.log(damage[8] / damage[2])


study.claim(
    "One flip becomes K/2 flips", where="Sec. III B", stated="λ = K/2", kind="background",
    quantity="flips after one step, over K/2",
    samples={f"K = {K}": run["size"][:, 1] / (K / 2) for K, run in flips.items()},
    near=(1, 0.25), why="a margin that tells K = 2 from K = 1 and 3",
)
study.claim(
    "At K = 1, damage dies out quickly", where="Sec. I", stated="the frozen phase",
    kind="background", quantity="share of the mean damage that is left after four steps",
    samples=flips[1]["size"][:, 4], below=0.25, why="half of it is gone in two steps, or sooner",
)
study.claim(
    "For K > 2, damage grows exponentially", where="Sec. I", stated="the chaotic phase",
    kind="background", quantity="its rate of growth from t = 4 to 8, over that from 0 to 4",
    samples={"K = 3": stats.jackknife(late_over_early_rate, flips[3]["size"])},
    near=(1, 0.3), why="an exponential gives 1, and any power of t + 1 gives 0.37",
)
study.claim(
    "At K = 2, damage that survives grows algebraically", where="Sec. I", kind="background",
    stated="perturbations grow; we take the survivors, since the mean over all flips does not",
    quantity="exponent of the surviving damage from t = 8 to 32, over that from 2 to 8",
    samples=stats.jackknife(late_over_early_exponent, flips[2]["size"], flips[2]["alive"]),
    above=0.5, below=2,
    why="a pure power gives 1, the line 1 + t/2 gives 1.3, an exponential 4, and a plateau 0",
)

# %% tags=["check"]
def wiring_and_core(rng: Generator, n: int, k: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    readers = np.bincount(net.inputs.ravel(), minlength=n)
    off_poisson = [np.mean(readers <= count) - pdtr(count, k) for count in range(10)]
    return {"off Poisson": off_poisson, "core": rbnlib.frozen_core(net).mean()}


counted = {K: study.sweep(wiring_and_core, 50, n=2000, k=K) for K in (2, 3, 4)}
study.claim(
    "The number of a node's readers is Poisson distributed", where="Sec. II",
    stated="with the mean K", kind="background",
    quantity="share of nodes with up to 0, 1, …, 9 readers, minus Poisson's",
    samples={f"K = {K}": run["off Poisson"] for K, run in counted.items()},
    near=(0, 0.01), allowance=1 / 2000, why="at finite N it is binomial",
)
study.claim(
    "The frozen core shrinks as K grows", where="Sec. II", stated="an ever smaller share",
    kind="background", quantity="loss from K to K + 1",
    samples={f"K = {K}": counted[K]["core"] - counted[K + 1]["core"] for K in (2, 3)}, above=0,
)
study.claim(
    "At K = 2, of the order of N^(2/3) nodes lie outside the core", where="Sec. II",
    stated="exponent 2/3", kind="background", quantity="exponent",
    samples=stats.jackknife(lambda rows: stats.slope(sizes, rows.mean(axis=0)), outside[2]),
    near=(2 / 3, 1 / 12), allowance=sizes[2] ** (-1 / 3) / 3,
    why="half-way to the exponent 1/2; corrections to scaling are of order N^(-1/3)",
)
study.claim(
    "At K = 1, all but a few nodes freeze", where="Sec. II", stated="a small number",
    kind="background", quantity="nodes outside the core of the largest network",
    samples=outside[1][:, -1], below=10,
)
study.finish()
