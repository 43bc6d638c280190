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
# # 11. Does the clock matter?
#
# Peixoto and Drossel (2009) update all nodes at once, *synchronously*, as if a common clock beat
# the time. Cells have no such clock. So let each node move in its own time, *asynchronously*. Which
# results survive?
#
# The first half of this notebook answers that for random networks. The second asks of a real model
# what noise and mutations do to its outcome, with the clock and without. For your own model, run
# `rbnlib reproduce 11 --set model=my.sbml outputs=Apoptosis start=TNF=1`.
#
# The paper mentions update in random order only in passing, so this notebook gives no verdicts on
# it.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
n = None  # nodes of a random network
steps = None  # steps that are averaged
burn_in = None  # steps before that
realizations = None  # independent networks
k = None  # inputs per node, one value or a list
p = None  # noise strengths, one value or a list
model = None  # path of a model's file; the mammalian cell cycle by default
pin = None  # its nodes held at 0 or 1, for instance {"Rb": 0}
start = None  # chances to start on, for instance {"Rb": 1, "*": 0.5}, where * is all other genes
inputs = "held"  # or "free", which lets noise switch them
outputs = None  # the nodes to watch, for instance "CycE,CycB"
model_p = 0.01  # the noise strength for the model
duration = 30  # steps of a time course
runs = None  # independent runs in a time course
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
import math
from importlib.resources import files
from itertools import compress

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.integrate import odeint

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "11_clock", globals(),
    quick=dict(n=2000, steps=400, burn_in=100, realizations=6, k=[1, 2, 3, 4, 5],
               p=[0.01, 0.05, 0.1, 0.2, 0.3, 0.4], model=None, pin=None, start=None, outputs=None,
               model_p=0.01, duration=30, runs=2000),
    paper=dict(n=10_000, steps=2000, realizations=10, runs=10_000),
    kinds=dict(outputs="names", model_p="probability", duration="count", runs="count"),
)
SEED, N, T, BURN_IN, REALIZATIONS, ks, ps = study.values("seed n steps burn_in realizations k p")
MODEL, PIN, START, OUTPUTS = study.values("model pin start outputs")
MODEL_P, DURATION, RUNS = study.values("model_p duration runs")
UPDATES = ["synchronous", "asynchronous"]

# The model is for the second half. We read it now, so that a mistake stops the run at once.
if MODEL is None and START is None:
    START = {"CycD": 1, "Rb": 1, "p27": 1, "Cdh1": 1}  # a resting cell gets its growth signal
cell = study.model(MODEL or files("rbnlib") / "models/cell_cycle.bnet", PIN, START, inputs)
watched = None if OUTPUTS is None else cell.named(OUTPUTS)


# %% [markdown]
# ## A clock for each node
#
# Give each node a clock that ticks at random, like a Geiger counter, once per step on average. In
# any short time $dt$ it ticks with the probability $dt$, whatever happened before. At a tick, that
# node alone applies its rule, and noise flips the output with probability $p$.
#
# How long do we wait for the next tick of any of the $N$ clocks? Cut the time $t$ into $t/dt$ short
# pieces. Each is silent with the probability $1-N\,dt$, so all of them are with
#
# $$P(\text{wait} > t) = (1-N\,dt)^{t/dt} \;\longrightarrow\; e^{-Nt}.$$
#
# This is the *exponential distribution*, with the mean $1/N$. To draw from it, take a uniform
# random number $u$ between 0 and 1, and wait for $-\ln(u)/N$. That exceeds $t$ just when
# $u<e^{-Nt}$, which has the right probability.

# %%
def waiting_time(n: int, rng: Generator) -> float:
    return -np.log(rng.random()) / n


rng = np.random.default_rng(SEED)
waits = np.array([waiting_time(4, rng) for _ in range(10_000)])
study.show({"four clocks": ["mean wait", "share of waits above 1/4"],
            "by hand": ["1/4", "1/e, or 0.37"],
            "drawn": [f"{waits.mean():.2f}", f"{np.mean(waits > 1 / 4):.2f}"]})


# %% [markdown]
# All clocks are alike, so the one that ticks is a node chosen at random. It reads its *inputs*, the
# nodes on which its rule depends, and looks up its new state.
#
# Try it on a toggle switch, in which two genes repress each other: A = not B, and B = not A. From
# 00, a tick of A should give 10. A tick of B should then change nothing, since A holds it down.

# %%
def tick(net: rbnlib.Network, state: list, node: int, p: float, rng: Generator) -> list:
    row = 0
    for source in net.inputs[node]:  # the inputs, read as a binary number
        row = 2 * row + state[source]
    is_flipped = rng.random() < p
    following = list(state)
    following[node] = int(net.tables[node][row]) ^ is_flipped
    return following


toggle = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
after_a = tick(toggle, [0, 0], node=0, p=0, rng=rng)
after_b = tick(toggle, after_a, node=1, p=0, rng=rng)
study.show(f"After A's tick: {after_a}. After B's: {after_b}.")


# %% [markdown]
# One step is now all the ticks that fall into one unit of time. Some nodes tick twice in it, and
# some not at all. We may drop the wait that overshoots the end, since the clocks have no memory.

# %%
def asynchronous_step(net: rbnlib.Network, state: list, p: float, rng: Generator) -> list:
    time = waiting_time(net.n, rng)
    while time < 1:
        state = tick(net, state, rng.integers(net.n), p, rng)
        time += waiting_time(net.n, rng)
    return state


rng = np.random.default_rng(SEED)
histories = {"synchronous": rbnlib.trajectory(toggle, 5, state=[0, 0])}
for attempt in (1, 2, 3):
    states = [[0, 0]]
    for _ in range(5):
        states.append(asynchronous_step(toggle, states[-1], 0, rng))
    histories[f"asynchronous, run {attempt}"] = states
study.show({"t": range(6)} | {name: [f"{a}{b}" for a, b in histories[name]] for name in histories})


# %% [markdown]
# The common clock switches both genes on, and then both off, for ever. Without it one gene gets
# there first, and stays ahead. The switch ends on 10 or 01. These are its *fixed points*: states
# that no rule changes, and that therefore last under any clock. The cycle did not.
#
# From here on the library does the same faster, with `update="asynchronous"`.
#
# ## What stays
#
# Recall the two measures of the paper. The *Hamming distance* $h$, from
# [notebook 2](02_hamming.ipynb), is the share of nodes in which a noisy and a noiseless copy
# differ. Here the two copies share their ticks. A node's *frozenness* is $\Omega=(2q-1)^2$, where
# $q$ is its share of time in state 1; [notebook 6](06_frozenness_large_k.ipynb) is about its mean,
# ⟨Ω⟩.
#
# Take random rules that read $K$ nodes each. If a share $h$ of the nodes is wrong, then a node sees
# at least one wrong input with the probability $1-(1-h)^K$. Its random rule then errs half of the
# time, and noise acts on top of that. So after its update it is wrong with the probability
#
# $$F(h) = p + \frac{1-2p}{2}\left[1-(1-h)^K\right]. \tag{5}$$
#
# With the clock, $h(t+1)=F(h(t))$, and $h$ settles at the *steady value* where $h=F(h)$. (The
# network itself need not be on a fixed point: only the share of its wrong nodes is steady.) Nothing
# in this argument says *when* a node updates. It only needs a node's inputs to be independent, as
# they are in a large random network. The same holds for the theory of ⟨Ω⟩. So neither should depend
# on the clock.
#
# The test needs two precautions. We discard a *burn-in*, the first steps, in which a run still
# settles. And the square in $\Omega$ turns the scatter of a measured $q$ into a bias upwards, the
# more so if nodes wait between ticks. So we take its two factors from two independent runs.

# %%
def order(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int, update: str) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    one = rbnlib.measure(net, p, steps, burn_in, seed=rng, update=update)
    two = rbnlib.measure(net, p, steps, burn_in, seed=rng, update=update)
    omega = (2 * one.q - 1) * (2 * two.q - 1)
    return {"h": one.hamming.mean(axis=1), "⟨Ω⟩": omega.mean(axis=1)}


trial = order(rng, n=1000, k=2, p=[0, 0.5], steps=200, burn_in=10, update="asynchronous")
study.show({"a check": ["h at p = 0", "h at p = 1/2", "⟨Ω⟩ at p = 1/2"],
            "by hand": ["0: the copies are one", "1/2: each tick tosses a coin", "0: likewise"],
            "measured": np.round([*trial["h"], trial["⟨Ω⟩"][1]], 2)})

# %%
measured = {}
for K in ks:
    for update in UPDATES:
        measured[K, update] = study.sweep(order, REALIZATIONS, n=N, k=K, p=ps, steps=T,
                                          burn_in=BURN_IN, update=update)
theories = {"h": theory.hamming, "⟨Ω⟩": theory.mean_frozenness}

# %% tags=["plot"]
fig, axes = plots.panels(["Distance, as in Fig. 1", "Frozenness, as in Fig. 4"], height=3.9,
                         xlabel="noise strength $p$")
curve = np.linspace(0, max(0.5, *ps), 201)
for ax, (name, predict) in zip(axes, theories.items(), strict=True):
    for K in ks:
        look = plots.k_style(K)
        plots.theory(ax, curve, predict(K, curve), **look)
        plots.simulation(ax, ps, measured[K, "synchronous"][name], **look)
        look |= {"label": f"K = {K}, asynchronous", "fillstyle": "none", "markersize": 8}
        plots.simulation(ax, ps, measured[K, "asynchronous"][name], **look)
axes[0].set(ylabel="Hamming distance $h$")
axes[1].set(ylabel="mean frozenness ⟨Ω⟩")
plots.key(fig, axes[0], {"-": "theory"}, columns=4)
study.figure(fig, "clock_order", f"Synchronous (filled) and asynchronous update (open): "
             f"{REALIZATIONS} networks each, N = {N}, T = {T}.")

# %% [markdown]
# The table gives the largest gap between simulation and theory. If the clock mattered, the gaps in
# its second row would be the larger ones, and far beyond their errors.

# %% tags=["plot"]
largest_gaps = {"largest gap to the theory": UPDATES}
for name, predict in theories.items():
    largest_gaps[name] = []
    for update in UPDATES:
        gaps = np.hstack([measured[K, update][name] - predict(K, ps) for K in ks])
        worst = np.abs(gaps.mean(axis=0)).argmax()
        largest_gaps[name].append(stats.describe(gaps[:, worst]))
study.show(largest_gaps)


# %% [markdown]
# ## What changes
#
# The way to the steady value does change. In a short time $dt$, only a share $dt$ of the nodes
# ticks. Those were wrong with the probability $h$, and are now wrong with the probability $F(h)$ of
# Eq. 5. So $h$ changes by $[F(h)-h]\,dt$:
#
# $$\frac{dh}{dt} = F(h)-h.$$
#
# This comes to rest where $h=F(h)$, as before. We try it with $K=3$ and $p=0.01$. By hand: at $h=0$
# only the noise makes errors, so $h$ grows at the rate 0.01. At $h=1/2$ it falls, at the rate
# $0.5-0.01-0.49\cdot 7/8=0.06125$.

# %%
def growth(h: float, time: float = 0, k: int = 3, p: float = 0.01) -> float:
    return p + (1 - 2 * p) * (1 - (1 - h) ** k) / 2 - h


study.show(f"dh/dt is {growth(0):.4g} at h = 0, and {growth(0.5):.4g} at h = 1/2.")


# %%
def damage(rng: Generator, n: int, update: str) -> Array:
    net = rbnlib.random_network(n, 3, seed=rng)
    shared = rng.integers(2**32)  # one seed gives both copies the same start and ticks
    clean = rbnlib.trajectory(net, 30, 0, seed=shared, update=update)
    noisy = rbnlib.trajectory(net, 30, 0.01, seed=shared, update=update)
    return np.mean(clean != noisy, axis=1)


t = np.arange(31)
predicted = {"synchronous": theory.hamming_in_time(3, 0.01, t),
             "asynchronous": odeint(growth, 0, t)[:, 0]}
approach = {update: study.sweep(damage, 20, n=N, update=update) for update in UPDATES}

# %% tags=["plot"]
fig, (ax,) = plots.panels(height=3, xlabel="time $t$", ylabel="Hamming distance $h(t)$")
for i, update in enumerate(UPDATES):
    plots.simulation(ax, t, approach[update], **plots.style(i, update))
    plots.theory(ax, t, predicted[update], **plots.style(i, update))
plots.key(fig, ax, {"-": "theory"})
study.figure(fig, "clock_approach", f"The damage in 20 networks with N = {N}, K = 3 and p = 0.01.")

# %% [markdown]
# Without the common clock the damage rises a little sooner, because an error can pass through
# several nodes within one step. It ends at the same level.
#
# ### Rules that are not random
#
# All this was for random rules. [Notebook 7](07_other_ensembles.ipynb) has a network in which every
# rule is NAND: on, unless both inputs are on. With the clock, all off leads to all on, and back.
# The whole network swings at every step, up to $p=0.089$, and the swing sweeps errors away. But it
# needs all nodes to switch together. Without the clock it dies out, and even the long-time distance
# changes.

# %%
wiring = rbnlib.random_network(5000, 2, seed=SEED).inputs
nand = rbnlib.Network(wiring, np.tile([1, 1, 1, 0], (5000, 1)))
distances = [rbnlib.measure(nand, 0.03, 200, 100, seed=SEED, update=update).hamming.mean()
             for update in UPDATES]
study.show(f"At p = 0.03, h = {distances[0]:.2f} with the clock, and {distances[1]:.2f} without.")


# %% tags=["plot"]
def draw_nand(p: float = 0.03) -> Figure:
    fig, (ax,) = plots.panels([f"p = {p:g}"], height=2.8, xlabel="time $t$",
                              ylabel="share of ones", ylim=(-0.03, 1.03))
    for i, update in enumerate(UPDATES):
        ones = rbnlib.trajectory(nand, 30, p, state={}, seed=SEED, update=update).mean(axis=1)
        plots.simulation(ax, t, [ones], linestyle="-", linewidth=0.8, **plots.style(i, update))
    plots.key(fig, ax)
    return fig


study.explorer(draw_nand, "5000 NAND rules, from all zeros.", p=[0, 0.03, 0.06, 0.08, 0.12, 0.2])

# %% [markdown]
# ## A real model
#
# A real model's rules are not random either, so we must try both updates. By default we take the
# mammalian cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics 22, e124 (2006), at
# the moment when a resting cell gets its growth signal.
#
# A model's *external inputs* are the nodes without a rule, which stand for the environment. We hold
# them as in [notebook 8](08_your_network.ipynb), which also shows the rules. Its *outputs* are the
# nodes whose fate we care about, such as Apoptosis. The notes say what was taken.

# %% tags=["setup"]
net = cell.net
study.note(cell.sources)
if OUTPUTS is None and cell.ends:
    watched = cell.ends
    study.show(f"No outputs were named, so we watch what no rule reads: {', '.join(watched)}.")
elif OUTPUTS is None:
    first_look = rbnlib.time_course(net, DURATION, MODEL_P, cell.start, RUNS, SEED)
    variation = dict(zip(net.names, first_look.std(axis=0).round(6), strict=True))
    watched = sorted(cell.noisy, key=lambda gene: -variation[gene])[:3]
    study.show(f"No outputs were named, so we watch what varies most: {', '.join(watched)}.")
output_nodes = [net.names.index(name) for name in watched]

at_random = [gene for gene in cell.noisy if 0 < cell.start[gene] < 1]
holds_itself = [name for name, node in zip(watched, output_nodes, strict=True)
                if name in at_random and node in net.inputs[node]]
if at_random:
    study.show("Genes start at random, so every result below averages over those starts, even "
               "ones that no living cell is in. Give start to ask about a real state.")
if holds_itself:
    all_off = ",".join(f"{name}=0" for name in holds_itself)
    remedy = f"set start={all_off},*=0.5" if START is None else f"put {all_off} into your start"
    study.note(f"Warning: some outputs start at random and read themselves: "
               f"{cell.some_of(holds_itself, 4)}. Cells that begin with such a fate may just keep "
               f"it, in every mutant too. To avoid that, {remedy}.")


# %% [markdown]
# Think of a dish of many cells that all begin at the same moment. `time_course` gives the share of
# them in which a node is on, at each time: its *chance to be on*. The cells are independent, so a
# chance $s$ from $R$ runs has the standard error $\sqrt{s(1-s)/R}$.

# %%
def course(rng: Generator, net: rbnlib.Network, p: float, steps: int, runs: int) -> Array:
    """The outputs' chances, with the axes time, update and output."""
    both = [rbnlib.time_course(net, steps, p, cell.start, runs, rng, update=update)
            for update in UPDATES]
    return np.stack(both, axis=1)[:, :, output_nodes]


def error_of(chance: Array) -> Array:
    return np.sqrt(chance * (1 - chance) / RUNS)


wild_type = course(np.random.default_rng(SEED), net, MODEL_P, DURATION, RUNS)

# %% tags=["plot"]
drawn = watched[:24]
cut_short = f" These are the first 24 of {len(watched)} outputs." if len(watched) > 24 else ""
layout = dict(columns=3 if len(drawn) < 10 else 4, height=2.6 if len(drawn) < 10 else 1.9,
              ylabel="chance to be on", ylim=(-0.03, 1.03))
fig, axes = plots.panels([f"{name:.26}" for name in drawn], xlabel="time $t$", **layout)
times = np.arange(DURATION + 1)
for output, ax in enumerate(axes):
    ax.axvspan(len(times) // 2, DURATION, color="0.93", linewidth=0)
    for i, update in enumerate(UPDATES):
        share = wild_type[:, i, output]
        error = error_of(share)
        look = plots.style(i, update) | {"marker": ""}
        plots.simulation(ax, times, [share], linestyle="-", linewidth=1, **look)
        ax.fill_between(times, share - 2 * error, share + 2 * error, color=look["color"],
                        alpha=0.3, linewidth=0)
plots.key(fig, axes[0])
study.figure(fig, "clock_course", f"{cell.name} at p = {MODEL_P:g}, in {RUNS} runs. "
             f"Bands reach two standard errors. The later half is grey.{cut_short}")
if MODEL is None and cell.held == {"CycD": 1}:
    study.show("Without the clock, the cells fall out of step within one round. So their average "
               "levels off, although each of them keeps changing.")


# %% [markdown]
# ### Where does it end up?
#
# The value at the last step is a poor answer. If the model oscillates, it depends on the phase at
# which we happened to stop. So we average over the later half of the course. Even that window cuts
# through a swing at each end, so we let its weights fade in and out, as $\sin^2$. We call the
# result the *outcome*: the chance to find the output on, late in the course.
#
# An outcome is uncertain in two ways. Its *error* comes from the finite number of runs. The steps
# of one run are not independent, so no formula gives it. We split the runs into twenty batches,
# like twenty dishes, and take it from their scatter. Its *drift* is the most that it changes if we
# stop sooner, by up to a quarter of the course. It is large if the model has not settled, or swings
# too slowly for the window. More runs shrink the error, but only a longer `duration` can cure the
# drift.

# %%
def late_mean(values: Array) -> Array:
    later = values[len(values) // 2:]
    place = (np.arange(len(later)) + 0.5) / len(later)  # from 0 to 1
    return np.average(later, axis=0, weights=np.sin(np.pi * place) ** 2)


def late_means(values: Array) -> Array:
    """For the whole course, and for five shorter ones, down to three quarters of it."""
    lengths = np.linspace(len(values), 0.75 * len(values), 6).astype(int)
    return np.array([late_mean(values[:length]) for length in lengths]).round(12)


def outcome(means: Array) -> tuple[Array, Array, Array]:
    """The value, its error and its drift, from the `late_means` of each batch."""
    values, errors = stats.mean_and_error(means)
    return values[0], errors[0], np.abs(values - values[0]).max(axis=0)


blinking = np.arange(31) % 2
study.show({"a gene that blinks, up to": ["t = 29", "t = 30"], "last step": blinking[-2:],
            "outcome": np.round([late_mean(blinking[:-1]), late_mean(blinking)], 2)})


# %% [markdown]
# ### What does noise do to the outcome?
#
# This is the paper's question, put to one model. We repeat the course for each noise strength, from
# none at all to $p=1/2$, where every gene is a coin. Weak noise needs time to act, so the curves
# hold for this duration.
#
# We shall compare many outcomes, and some will stray far by chance. So we call a difference *clear*
# only if it exceeds its drift by five errors. A clear difference can still be small.

# %%
def outcomes(rng: Generator, networks: list, p: float, steps: int, runs: int) -> Array:
    courses = np.stack([course(rng, one, p, steps, runs) for one in networks], axis=1)
    return late_means(courses)


def is_clear(change: Array, error: Array, drift: Array) -> Array:
    return np.abs(change) > drift + 5 * np.maximum(error, 1 / RUNS)


def at_most(change: Array, error: Array, drift: Array) -> float:
    """How large the largest of these changes could really be, rounded up."""
    bounds = np.abs(change) + drift + 2 * np.maximum(error, 1 / RUNS)
    return np.ceil(100 * bounds.max(initial=0)) / 100


batches = min(20, RUNS)
per_batch = math.ceil(RUNS / batches)
late = {}
for strength in sorted({0.0, 0.001, 0.003, *ps, 0.5, MODEL_P}):
    result = study.sweep(outcomes, batches, networks=[net], p=strength, steps=DURATION,
                         runs=per_batch)
    late[strength] = result[:, :, 0]

# %% tags=["plot"]
strengths = sorted(late)
by_strength = np.stack([late[strength] for strength in strengths], axis=2)
chance, error, drift = outcome(by_strength)  # with the axes p, update and output
at_p, at_update, at_output = np.indices(chance.shape).reshape(3, -1)
study.table("clock_outcomes", "Each output's chance, averaged over the later half.", {
    "output": np.take(watched, at_output), "update": np.take(UPDATES, at_update),
    "p": np.take(strengths, at_p), "chance": chance.ravel(), "error": error.ravel(),
    "drift": drift.ravel(),
}, show=False)

fig, axes = plots.panels([f"{name:.26}" for name in drawn], xlabel="noise strength $p$", **layout)
for output, ax in enumerate(axes):
    ax.set_xscale("symlog", linthresh=0.001, linscale=0.5)
    ax.set_xticks([0, 0.001, 0.01, 0.1], ["0", "$10^{-3}$", "$10^{-2}$", "$10^{-1}$"], size=8)
    ax.minorticks_off()
    for i, update in enumerate(UPDATES):
        plots.simulation(ax, strengths, by_strength[:, 0, :, i, output], linestyle="-",
                         linewidth=0.8, **plots.style(i, update))
plots.key(fig, axes[0])
study.figure(fig, "clock_noise", f"The outcome against the noise, for t = {len(times) // 2} to "
             f"{DURATION}. The axis is logarithmic from 0.001 on. All values are in "
             f"data/clock_outcomes.csv.{cut_short}")

study.show("The outcomes. The number after ± is error and drift together. Two outcomes can drift "
           "in step, and their difference is then surer than either.")
overview = {"output": watched}
for strength in sorted({0, MODEL_P}):
    for i, how in enumerate(UPDATES):
        value, its_error, its_drift = outcome(late[strength][:, :, i])
        pairs = zip(value, its_error + its_drift, strict=True)
        overview[f"p = {strength:g}, {how}"] = [f"{one:.3f} ± {doubt:.3f}" for one, doubt in pairs]
study.show(overview)



# %% [markdown]
# An effect within this duration may be only a delay, or may be hidden by a swing. So we also run a
# course that is four times as long, and report both. Even that need not be the end: noise can take
# thousands of steps to carry a cell to another fate, and an effect may then reverse.

# %%
longer = {}
for strength in sorted({0.0, MODEL_P}):
    result = study.sweep(outcomes, batches, networks=[net], p=strength, steps=4 * DURATION,
                         runs=per_batch)
    longer[strength] = result[:, :, 0]

# %% tags=["plot"]
def compared(before: Array, after: Array) -> tuple[list[str], Array, Array]:
    """Both outcomes as text, their gap, and whether it is clear. The largest gap comes first."""
    change, error, drift = outcome(after - before)
    old, new = outcome(before)[0], outcome(after)[0]
    by_size = np.argsort(-np.abs(change), kind="stable")
    texts = [f"{watched[i]} ({old[i]:.2f} → {new[i]:.2f})" for i in by_size]
    return texts, np.abs(change)[by_size], is_clear(change, error, drift)[by_size]


def what_changes(before: Array, after: Array) -> str:
    texts, sizes, is_sure = compared(before, after)
    sure = list(compress(texts, is_sure))
    doubtful = list(compress(texts, ~is_sure & (sizes >= 0.05)))
    parts = []
    if sure:
        parts.append(f"clearly changes {cell.some_of(sure, 4)}")
    if doubtful:
        parts.append(f"may change {cell.some_of(doubtful, 2)}, where it takes a longer duration or "
                     "more runs to tell")
    if parts:
        return ", and ".join(parts)
    hidden = at_most(*outcome(after - before))
    return (f"has no clear effect, though one of up to {hidden:.2f} could go unseen; the largest "
            f"gap is in {texts[0]}")


def in_both_courses(what: str, before: tuple[float, int], after: tuple[float, int]) -> str:
    """`before` and `after` each give a noise strength and the number of an update."""
    (old_p, old_update), (new_p, new_update) = before, after
    sooner, later = (what_changes(means[old_p][:, :, old_update], means[new_p][:, :, new_update])
                     for means in (late, longer))
    return (f"{what} Over t = {len(times) // 2} to {DURATION}, it {sooner}. Over t = "
            f"{2 * DURATION} to {4 * DURATION}, it {later}.")


study.note(in_both_courses(f"Take the clock away, at p = {MODEL_P:g}.", (MODEL_P, 0), (MODEL_P, 1)))
if MODEL_P > 0:
    study.show(in_both_courses("Take the clock away, at p = 0.", (0, 0), (0, 1)))
    study.note(in_both_courses(f"Without the clock, raise p from 0 to {MODEL_P:g}.",
                               (0, 1), (MODEL_P, 1)))

still_moving = []
for strength in sorted({0.0, MODEL_P}, reverse=True):
    for i, how in enumerate(["with the clock", "without the clock"]):
        texts, sizes, is_sure = compared(late[strength][:, :1, i], longer[strength][:, :1, i])
        if moving := list(compress(texts, is_sure & (sizes >= 0.02))):
            still_moving.append(f"at p = {strength:g} {how}, {cell.some_of(moving, 2)}")
if still_moving:
    study.note(f"Warning: these outcomes are not final. A duration of {4 * DURATION} changes, "
               f"{'; '.join(still_moving)}.")

# %% [markdown]
# ## Which mutation changes the outcome?
#
# The intact model is the *wild type*. Hold one gene off, a *knock-out*, or hold it on, and run the
# course again. How far does each outcome move from the wild type's? We try every gene both ways. A
# gene's effect on itself does not count.
#
# A held gene makes no mistakes. So a small effect may only show that its errors are gone, and not
# that the model needs it. To see what the rules alone do, set `model_p` to 0.

# %%
mutations = [(gene, value) for gene in cell.noisy for value in (0, 1)]
mutants = [net.pin({gene: value}) for gene, value in mutations]
screen = study.sweep(outcomes, batches, networks=mutants, p=MODEL_P, steps=DURATION, runs=per_batch)
change, error, drift = outcome(screen - late[MODEL_P][:, :, None])
clear = is_clear(change, error, drift)  # with the axes mutant, update and output

# %% tags=["plot"]
mutant, at_update, at_output = np.indices(change.shape)
gene_of, value_of = (np.array(values) for values in zip(*mutations, strict=True))
is_other = gene_of[mutant] != np.take(watched, at_output)
# The saved table also has the last step, from runs that are not split into batches.
rng = np.random.default_rng([SEED, 1])
before = wild_type[-1]
after = np.array([course(rng, one, MODEL_P, DURATION, RUNS)[-1]
                  for one in study.progress(mutants, "mutants")])
usual = outcome(late[MODEL_P])[0]
columns = {
    "gene": gene_of[mutant], "held_at": value_of[mutant], "output": np.take(watched, at_output),
    "update": np.take(UPDATES, at_update), "wild_type": before, "mutant": after,
    "change": after - before, "error": np.hypot(error_of(before), error_of(after)),
    "late_wild_type": usual, "late_mutant": outcome(screen)[0], "late_change": change,
    "late_error": error, "late_drift": drift, "clear": clear,
}
rows = np.lexsort([-np.abs(change[is_other]).round(9), -at_update[is_other]])
study.table("clock_screen", f"Each mutant at t = {DURATION}, and over the later half.", {
    head: np.broadcast_to(values, change.shape)[is_other][rows]
    for head, values in columns.items()
}, show=False)

# From here on, only the clear effects without the clock.
effect, effect_error = np.where(clear & is_other, change, 0)[:, 1], error[:, 1]


def strongest(output: int, sign: int) -> list[int]:
    """The mutants that move an output in one direction, the strongest first."""
    sizes = sign * effect[:, output]
    return [m for m in np.argsort(-sizes, kind="stable") if sizes[m] > 0]


def knock_outs(output: int, sign: int) -> str:
    found = [m for m in strongest(output, sign) if value_of[m] == 0]
    named = found[:3] if len(found) > 4 else found
    text = ", ".join(f"{gene_of[m]} ({effect[m, output]:+#.2g})" for m in named) or "none"
    if rest := found[len(named):]:
        text += f" and {len(rest)} more, from {effect[rest[0], output]:+#.2g} on"
    return text


def unseen(output: int) -> float:
    """A bound on the knock-outs that are not listed. Their errors differ, so it can be large."""
    is_unlisted = (value_of == 0) & (is_other & ~clear)[:, 1, output]
    unlisted = is_unlisted, 1, output
    return at_most(change[unlisted], error[unlisted], drift[unlisted])


lowering = [knock_outs(output, -1) for output in range(len(watched))]
raising = [knock_outs(output, +1) for output in range(len(watched))]
bounds = [unseen(output) for output in range(len(watched))]
matter = effect[value_of == 0].any(axis=1).sum()
study.note(f"At p = {MODEL_P:g} and without the clock, {matter} of the {len(cell.noisy)} single "
           f"knock-outs clearly change an output within {DURATION} steps.")
if len(watched) <= 3:
    for output, name in enumerate(watched):
        text = (f"{name} has the outcome {usual[1, output]:.2f}. Knock-outs that clearly lower it: "
                f"{lowering[output]}. That clearly raise it: {raising[output]}.")
        if bounds[output]:
            text += f" Others could change it by up to {bounds[output]:.2f}."
        study.note(text)
else:
    study.show({"output": watched, "wild type": [f"{value:.2f}" for value in usual[1]],
                "knock-outs that clearly lower it": lowering, "that clearly raise it": raising,
                "others, at most": [f"{bound:.2f}" for bound in bounds]})
study.show("A gene that is not listed may still matter. More runs and a longer duration find more.")
study.show("Every mutant, under both updates, is in data/clock_screen.csv. Its columns that begin "
           "with late_ hold the outcomes; the others are for the last step alone.")

# %% tags=["plot"]
each = 2 if len(drawn) <= 6 else 1
pairs = []  # of mutant and output
for output in range(len(drawn)):
    rises, falls = strongest(output, +1)[:each], strongest(output, -1)[:each]
    pairs += [(m, output) for m in rises + falls[::-1]]
if pairs:
    reach = 1.1 * max(abs(effect[pair]) + effect_error[pair] for pair in pairs)
    fig, (ax,) = plots.panels(height=0.9 + 0.16 * len(pairs), xlim=(-reach, reach),
                              ylim=(len(pairs), -1), xlabel="change of the outcome",
                              ylabel="mutant → output")
    plots.simulation(ax, [effect[pair] for pair in pairs], [range(len(pairs))],
                     xerr=[effect_error[pair] for pair in pairs], **plots.style(1, "asynchronous"))
    ax.axvline(0, color="grey", linewidth=0.8)
    for row in np.flatnonzero(np.diff([output for _, output in pairs])):
        ax.axhline(row + 0.5, color="0.85", linewidth=0.6)
    labels = [f"{gene_of[m]:.22} {'on' if value_of[m] else 'off'} → {watched[output]:.22}"
              for m, output in pairs]
    ax.set_yticks(range(len(pairs)), labels, size=8, parse_math=False)
    study.figure(fig, "clock_mutants", "For each output, the mutants that raise and lower it most "
                 f"without the clock, at p = {MODEL_P:g} and t = {len(times) // 2} to {DURATION}. "
                 f"Error bars can be smaller than the symbols. Other mutants may be about as "
                 f"strong.{cut_short}")


# %% [markdown]
# ## Three things to remember
#
# 1. In large networks with random rules, the long-time distance and frozenness do not depend on the
#    clock. With other rules they can.
# 2. Fixed points exist under any clock. The way to them depends on it, and so do cycles in which
#    nodes must switch together.
# 3. A time course averages over cells, and can level off while every cell keeps cycling. Judge an
#    outcome by a stretch of time, and not by the last step.
#
# ## Exercises
#
# **1.** The toggle switch starts in 00, without noise or a common clock. Work out how likely its
# first gene, A, is to be on at time $t$. Write that as `chance_of_a(t)`, and the cell will compare
# it with a simulation.

# %% tags=["task"]
def chance_of_a(t: Array) -> Array | None:
    return None  # your code here


toggles = rbnlib.time_course(toggle, 3, 0, [0, 0], runs=100_000, seed=SEED, update="asynchronous")
study.answer(chance_of_a(np.arange(4)), toggles[:, 0], within=0.01)


# %% [markdown] tags=["solution"]
# *Solution.*
#
# The first tick decides. With two clocks, it has come by then with the probability $1-e^{-2t}$, and
# it is A's half of the time.

# %% tags=["solution"]
# Solution
def chance_of_a(t: Array) -> Array:
    return (1 - np.exp(-2 * t)) / 2


study.answer(chance_of_a(np.arange(4)), toggles[:, 0], within=0.01)


# %% [markdown]
# **2.** How often is a noisy toggle *decided*, in 10 or 01? Use `asynchronous_step` to run it from
# 10, and return the share of the steps after which it is. With the common clock that share is 1/2
# in the long run, however weak the noise. Without it, expect $1-p$. Can you see why?

# %% tags=["task"]
def share_decided(p: float, steps: int, rng: Generator) -> float | None:
    return None  # your code here


study.answer(share_decided(0.1, 5000, np.random.default_rng(SEED)), 0.9, within=0.03)


# %% [markdown] tags=["solution"]
# *Solution.*
#
# A tick sets one gene to the opposite of the other, unless noise flips it. So the two differ just
# if the last tick was free of error. With the clock, a switch that falls onto the cycle of 00 and
# 11 stays there as long as it does on a fixed point.

# %% tags=["solution"]
# Solution
def share_decided(p: float, steps: int, rng: Generator) -> float:
    state = [1, 0]
    decided = 0
    for _ in range(steps):
        state = asynchronous_step(toggle, state, p, rng)
        if state[0] != state[1]:
            decided += 1
    return decided / steps


study.answer(share_decided(0.1, 5000, np.random.default_rng(SEED)), 0.9, within=0.03)

# %% [markdown]
# ## Further reading
#
# - F. Greil and B. Drossel, Phys. Rev. Lett. 95, 048701 (2005): random networks whose nodes update
#   in random order. It is the paper's own reference for that.
# - G. Stoll, E. Viara, E. Barillot and L. Calzone, BMC Syst. Biol. 6, 116 (2012): MaBoSS, whose
#   process this is when all its rates are 1.
# - Park, Costa, Rocha, Albert and Rozum, PRX Life 1, 023009 (2023): both updates in many published
#   models.
#
# This is the last notebook. Back to [the model](01_model.ipynb).

# %% tags=["setup"]
study.finish()
