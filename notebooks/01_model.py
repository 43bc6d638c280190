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
# A liver cell and a nerve cell carry the same genes. They differ in which genes are on, and each
# keeps its pattern for years, because genes switch each other on and off. Must such a network be
# designed link by link? In 1969 Stuart Kauffman asked: **can a network of genes that is wired at
# random be as orderly and reliable as a cell?**
#
# Genes are also noisy: few molecules work each switch, and sometimes it fails. Kauffman tried
# occasional flips, and read the jumps that they cause as differentiation. Here the noise never
# stops. Does a failure fade away, or spread until the network has forgotten what it was doing? This
# book follows the answer of Peixoto and Drossel (2009). You do not need
# [their paper](https://arxiv.org/abs/0808.3087), but we keep its numbers of equations and figures.
#
# The first cell holds the parameters, such as `n`. The second hands them on under other names, such
# as `N`, and makes `study`, which shows and saves our results. If you change a parameter, **run
# everything below it** again. The text describes the run with the defaults.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes in the largest network
steps = None  # length of the space-time pictures
realizations = None  # independent networks
k = None  # inputs per node in the pictures, one value or a list
p = None  # noise strengths in the pictures, one value or a list
checks = True  # False leaves out the checks of the paper
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import itertools

import numpy as np
from matplotlib.axes import Axes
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
    kinds=dict(checks="flag"),
)
SEED, N, T, REALIZATIONS, ks, ps, CHECKS = study.values("seed n steps realizations k p checks")


# %% [markdown]
# ## A tiny network
#
# A *Boolean network* has $N$ nodes, its genes. Node $i$ has a state $\sigma_i$, which is 0 or 1,
# and a rule $f_i$ that reads a few nodes, its *inputs*. At each tick of a clock, all nodes apply
# their rules at once:
#
# $$\sigma_i(t+1) = f_i(\text{inputs at } t). \tag{1}$$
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
# There are only $2^N$ states, so sooner or later one comes back, and the run repeats itself. That
# cycle is an *attractor*, and its length is the *period*. An attractor of period 1 is a *fixed
# point*. Here is where each of our 32 states leads.

# %%
successor = {}
for state in itertools.product([0, 1], repeat=5):
    following = rbnlib.trajectory(tiny, steps=1, state=state)[1]
    successor[state] = tuple(following.tolist())
cycle = [tuple(state) for state in rbnlib.find_attractor(tiny, state=tiny_run[0]).states.tolist()]


# %% tags=["plot"]
def draw_arrows(ax: Axes, tails: Array, heads: Array, gap: float, **look: object) -> None:
    """Points of the plane are complex numbers. An arrow stays `gap` away from both its points."""
    direction = np.exp(1j * np.angle(heads - tails))
    start = tails + gap * direction
    length = heads - gap * direction - start
    ax.quiver(start.real, start.imag, length.real, length.imag, angles="xy", scale_units="xy",
              scale=1, units="inches", width=0.011, headwidth=5, headlength=7, headaxislength=6,
              **look)
    ax.set(aspect="equal")
    ax.set_axis_off()


def place_states(state: tuple, depth: int) -> float:
    """Lay out a state and all that lead to it, a ring for each depth. Returns its angle."""
    sources = [one for one in successor if successor[one] == state and one not in cycle]
    angles = [place_states(source, depth + 1) for source in sources]
    angle = np.mean(angles) if sources else next(free_angles)
    place[state] = (1.7 + 1.6 * depth) * np.exp(1j * angle)
    return angle


place = {}
outermost = len(successor) - len(set(successor.values()))  # states to which nothing leads
free_angles = iter(np.linspace(0, 2 * np.pi, outermost, endpoint=False))
for turn, state in enumerate(cycle):
    place_states(state, depth=0)
    place[state] = 1.4 * np.exp(2j * np.pi * (turn + 0.5) / len(cycle))  # evenly round the centre

fig, (ax,) = plots.panels(height=4.6)
tails = np.array([place[state] for state in successor])
heads = np.array([place[state] for state in successor.values()])
draw_arrows(ax, tails, heads, gap=0.45, color="dimgrey")
for state, point in place.items():
    box = {"boxstyle": "round, pad=0.15", "color": "#F2C879" if state in cycle else "#E8EEF4"}
    ax.text(point.real, point.imag, "".join(map(str, state)), size=8, ha="center", va="center",
            bbox=box)
ax.set(xlim=(tails.real.min() - 0.5, tails.real.max() + 0.5),
       ylim=(tails.imag.min() - 0.3, tails.imag.max() + 0.3))
study.figure(fig, "tiny_states", "The 32 states ABCDE of the tiny network. Each arrow is one step. "
             "The attractor is yellow.")


# %% [markdown]
# All flow into one cycle, of period 4. Most networks have several attractors, and Kauffman read
# them as *cell types*: different lasting patterns of the same genes. On our cycle, the nodes play
# three parts.
#
# - A is constant, and that silences B. Nodes that constant rules freeze, directly or through other
#   nodes, form the *frozen core*.
# - C and D drive each other. Nodes that keep changing and lie on a feedback loop, or feed one, are
#   *relevant*: they set the period.
# - E changes too, but only follows.
#
# Other networks also have nodes that rest on one attractor without belonging to the core, such as a
# ring of copies that are all 0.
#
# ## Noise
#
# *Noise* flips each output with probability $p$, anew for every node and every step:
#
# $$\begin{aligned}
# \sigma_i(t+1) &= f_i(\text{inputs at } t) \\
# &\quad \text{xor } \eta_i(t).
# \end{aligned} \tag{2}$$
#
# Here $\eta_i(t)$ is 1 with probability $p$, and 0 otherwise. An xor with 1, in Python `^ 1`, flips
# a value. That is the whole model.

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
# At $p=0$ we get our 01010, and at $p=1$ its opposite. At $p=1/2$ every output is a fair coin, so
# the range that matters is from 0 to 1/2.
#
# **Noise is like a temperature.** A spin in a magnet tends to follow its neighbours, and heat
# sometimes turns it against them. Noise does the same to a node. So $p=0$ is like absolute zero,
# and $p=1/2$ like an infinite temperature. We can ask how order melts: gradually or all at once?
# But our links run one way, so the network has no energy, and the methods of equilibrium fail. We
# must follow the dynamics.
#
# ## Random networks
#
# In a *random Boolean network*, each node reads $K$ different nodes, picked at random from all $N$,
# itself included. Each of the $2^K$ entries of its table is the toss of a coin. So all $2^{2^K}$
# rules are equally likely, the two constant ones too. Wiring and rules are drawn once and then
# stay: they are *quenched*. Only the noise is drawn anew.
#
# The library's `trajectory` does what `noisy_step` does, only faster. Both should depart from the
# rules in a share $p$ of the nodes.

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
# damage is a few specks that heal. At $K=3$ it takes over the network. $K=2$ lies in between: with
# only 80 nodes many still blink, but their share shrinks as $N$ grows. Try other values with the
# sliders.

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
# flips. Each of those does the same, like a case in an epidemic. This is a *branching process*, and
# after $t$ steps we expect $\lambda^t$ damaged nodes.
#
# Damage shrinks for $\lambda<1$, the *frozen* phase, and grows for $\lambda>1$, the *chaotic*
# phase. $K=2$ is *critical*, or at the *edge of chaos*. Kauffman proposed that cells live near that
# edge: steady, yet able to respond.
#
# To see this we write an *experiment*: a function that builds one network from the random generator
# `rng` and measures it.

# %%
def single_flips(rng: Generator, n: int, k: int) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    clean = rbnlib.trajectory(net, 32, seed=rng)
    sizes = []  # for each flip, the number of damaged nodes at each time
    for node in rng.integers(n, size=8):
        start = clean[0].copy()
        start[node] ^= 1
        damaged = rbnlib.trajectory(net, 32, state=start, seed=rng)
        sizes.append([np.count_nonzero(differs) for differs in damaged != clean])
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
# Panel (b) below divides the mean damage by the share of flips whose damage is still alive. Such a
# ratio gets its error from the *jackknife*: leave out one network at a time, and see how much the
# result moves.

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
             f"{REALIZATIONS} networks of {max(10, N // 10)} nodes. Panel (b) omits times at "
             "which damage survives in fewer than two networks.")

# %% [markdown]
# In (a) an exponential is a straight line. The mean damage follows $\lambda^t$, until a chaotic
# network has no more room for it. At $K=1$ it falls, but a rare flip lands on a loop and stays.
#
# At $K=2$ the mean stays near one node, but that hides a lottery: most damage dies, and the rest
# grows. In (b) both axes are logarithmic, so a straight line is a *power law* $t^b$, and critical
# damage bends towards one. For long times $b=1$, which we do not derive. Chaotic damage outruns any
# such line, until it levels off at 38% of the nodes. [Notebook 2](02_hamming.ipynb) explains that
# number.
#
# ## How much freezes?
#
# The frozen core grows in rounds. First come the constant rules. They leave some of their readers
# with no choice, as A did to B. Those freeze their own readers, and so on.

# %% tags=["setup"]
def core_by_round(net: rbnlib.Network, rounds: int) -> Array:
    """Which nodes are frozen after 0, 1, 2, ... rounds: a row for each."""
    FREE = -1
    rows = np.array(list(itertools.product([0, 1], repeat=net.inputs.shape[1])))
    value = np.full(net.n, FREE)
    frozen = [value != FREE]
    for _ in range(rounds):
        seen = value[net.inputs][:, None, :]  # by node, row of its table and input
        in_use = np.all((seen == rows) | (seen == FREE), axis=2)
        can_be_0 = np.any(in_use & (net.tables == 0), axis=1)
        can_be_1 = np.any(in_use & (net.tables == 1), axis=1)
        value = np.where(can_be_0 & can_be_1, FREE, can_be_1)
        frozen.append(value != FREE)
    return np.array(frozen)


# %% tags=["plot"]
small = rbnlib.random_network(20, 2, seed=46)  # one in which no node reads itself
frozen = core_by_round(small, rounds=20)
last = np.argmax(frozen.sum(axis=1))  # no node joins after this round
shown = [1, (1 + last) // 2, last]
circle = np.exp(2j * np.pi * np.arange(20) / 20)
sources, readers = small.inputs.ravel(), np.repeat(np.arange(20), 2)

titles = [f"Round {number}: {frozen[number].sum()} nodes frozen" for number in shown]
fig, axes = plots.panels(titles, columns=3, height=3.3, xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
for ax, is_frozen in zip(axes, frozen[shown], strict=True):
    is_live = ~is_frozen[sources] & ~is_frozen[readers]
    for links, colour in [(~is_live, "gainsboro"), (is_live, "black")]:
        draw_arrows(ax, circle[sources[links]], circle[readers[links]], gap=0.09, color=colour)
    ax.scatter(circle.real, circle.imag, s=130, edgecolors="black",
               c=np.where(is_frozen, "#332288", "white"))
study.figure(fig, "growing_core", "The frozen core (dark) of one network with K = 2, from its "
             "constant rules to its last round. Black links join nodes that are still free.")


# %% [markdown]
# Where does that end? Let $c$ be the core's share of the nodes. That $j$ of a node's $K$ inputs are
# outside it has the binomial probability $\binom{K}{j} c^{K-j} (1-c)^j$. Then only $2^j$ rows of
# its table remain in use, and the node freezes if their entries are all 0 or all 1, which are 2 of
# $2^{2^j}$ possibilities. In an infinite network, therefore,
#
# $$c = \sum_{j=0}^{K} \binom{K}{j} c^{K-j} (1-c)^j \, \frac{2}{2^{2^j}}.$$
#
# The core grows from nothing, so we want the smallest root.
#
# - $K=1$ gives $c = c + (1-c)/2$, so $c=1$.
# - $K=2$ gives $c^2$ for $j=0$, $c(1-c)$ for $j=1$, and $(1-c)^2/8$ for $j=2$. The first two add up
#   to $c$, so again $c=1$.
# - $K=3$ has a small root. Dropping $c^2$ and $c^3$ leaves $128c \approx 1 + 45c$, so
#   $c \approx 1/83$.
#
# With one more input, the core collapses from everything to about one node in a hundred. How many
# nodes does a finite network leave out?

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
# At $K=1$ only a couple of nodes escape the core, however large the network. At $K=2$ their number
# grows as $N^{2/3}$; Drossel's review, cited below, derives that. So their *share* falls only as
# $N^{-1/3}$, which will show whenever we compare a finite network with a theory for infinite ones.
#
# ## Three things to remember
#
# 1. One flip becomes $\lambda = K/2$ flips. That separates frozen from chaotic networks.
# 2. Order needs no design: with one or two inputs for each gene, almost all of a large random
#    network freezes.
# 3. That is half of Kauffman's question. The other half is whether this order survives noise, which
#    acts as a temperature.
#
# ## Exercises
#
# **1.** Make A the constant 1 in the tiny network. Predict the frozen core and the period.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# B now copies C, so the core is A alone. D = B or C stays on for a step longer than before, which
# stretches the cycle to five steps.
#
# </details>

# %% [markdown]
# **2.** Can the damage tell the three phases apart at $p=1/2$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# No. Each output is then a fair coin whatever the rule says, so half of the nodes differ.
#
# </details>

# %% [markdown]
# **3. To program.** Find the period of the attractor to which a start leads. Take noiseless steps,
# and note in a dictionary when you first saw each `tuple(state)`. Mind that the first few states
# need not belong to the cycle.

# %% tags=["task"]
def period_of(net: rbnlib.Network, state: Array) -> int | None:
    return None  # your code here


trials = [rbnlib.random_network(12, 4, seed=trial) for trial in range(6)]
study.answer([period_of(net, np.zeros(12, int)) for net in trials],
             [rbnlib.find_attractor(net, np.zeros(12, int)).period for net in trials],
             function="period_of")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The period is the time between two visits to one state.
#
# ```python
# def period_of(net, state):
#     first_seen = {}
#     time = 0
#     while tuple(state) not in first_seen:
#         first_seen[tuple(state)] = time
#         state = rbnlib.trajectory(net, 1, state=state)[1]
#         time += 1
#     return time - first_seen[tuple(state)]
# ```
#
# </details>

# %% [markdown]
# **4. To investigate.** Does every flip ruin a chaotic network? Plot against $K$ the chance that
# one flip has not healed after 100 steps. Can a branching process explain your curve?
#
# ## Further reading
#
# - S. A. Kauffman, J. Theor. Biol. 22, 437 (1969): random Boolean networks as models of genes.
# - B. Derrida and Y. Pomeau, Europhys. Lett. 1, 45 (1986): why $K=2$ is critical.
# - B. Drossel, in Reviews of Nonlinear Dynamics and Complexity, vol. 1 (Wiley, 2008): a review.
#
# Next: [how far noise carries a network from its course](02_hamming.ipynb).

# %% [markdown] tags=["check"]
# ## Checks of the paper
#
# You can skip this part. Each line tests one of the paper's statements, and opens to show the
# evidence.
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


if CHECKS:
    study.claim(
        "One flip becomes K/2 flips", where="Sec. III B", stated="λ = K/2", kind="background",
        quantity="flips after one step, over K/2",
        samples={f"K = {K}": run["size"][:, 1] / (K / 2) for K, run in flips.items()},
        near=(1, 0.25), why="a margin that tells K = 2 from K = 1 and 3",
    )
    study.claim(
        "At K = 1, damage dies out quickly", where="Sec. I", stated="the frozen phase",
        kind="background", quantity="share of the mean damage that is left after four steps",
        samples=flips[1]["size"][:, 4], below=0.25,
        why="half of it is gone in two steps, or sooner",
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


if CHECKS:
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

# %% tags=["setup"]
study.finish()
