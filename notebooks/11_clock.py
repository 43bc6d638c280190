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
# Peixoto and Drossel (2009) update all nodes at once, *synchronously*. Cells have no such clock,
# and most models of them were built for *asynchronous* update. Which results survive without it?
# And how likely is an outcome over time, in the intact *wild type* and in a mutant?
#
# None of this is in the paper, so this notebook gives no verdicts on it. Its second half is about a
# real model. For your own, run
# `rbnlib reproduce 11 --set model=my.sbml outputs=Apoptosis start=TNF=1`.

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
start = None  # each node's chance to start on, with 0 for the others; one half for all by default
inputs = "held"  # or "free", which lets noise switch them
outputs = None  # the nodes to watch, for instance "CycE,CycB"
model_p = 0.01  # the noise strength for the model
duration = 30  # steps of a time course
runs = None  # independent runs in a time course
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from importlib.resources import files
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.integrate import odeint
from tqdm import tqdm

import rbnlib
from rbnlib import plots, stats, theory

study = rbnlib.Study(
    "11_clock", globals(),
    quick=dict(n=2000, steps=400, burn_in=100, realizations=6, k=[1, 2, 3, 4, 5], model=None,
               p=[0.01, 0.05, 0.1, 0.2, 0.3, 0.4], pin=None, start=None, runs=2000),
    paper=dict(n=10_000, steps=2000, realizations=10, runs=10_000),
)
SEED, N, T, BURN_IN, REALIZATIONS, ks, ps = study.values("seed n steps burn_in realizations k p")
MODEL, PIN, START, RUNS = study.values("model pin start runs")
UPDATES = ["synchronous", "asynchronous"]


# %% [markdown]
# ## A clock for each node
#
# Let each node's clock tick at random times, once per step on average. At a tick, that node alone
# applies its rule, and noise flips the output with probability $p$. Among $N$ nodes, the next tick
# comes after a waiting time with the mean $1/N$.

# %%
def asynchronous_step(net: rbnlib.Network, state: list, p: float, rng: Generator) -> list:
    state, time = list(state), 0
    while (time := time - np.log(rng.random()) / net.n) < 1:
        node = rng.integers(net.n)
        row = 0
        for source in net.inputs[node]:  # the inputs, read as a binary number
            row = 2 * row + state[source]
        state[node] = int(net.tables[node][row]) ^ (rng.random() < p)
    return state


# %% [markdown]
# In a toggle switch, two genes repress each other. From 00, the common clock switches both on, and
# then both off, for ever. Without it one gene gets there first, and stays ahead.

# %%
toggle = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
rng = np.random.default_rng(SEED)
histories = {"synchronous": rbnlib.trajectory(toggle, 5, state=[0, 0])}
for attempt in (1, 2, 3):
    states = [[0, 0]]
    for _ in range(5):
        states.append(asynchronous_step(toggle, states[-1], 0, rng))
    histories[f"asynchronous, run {attempt}"] = states
study.show({"t": range(6)} | {name: [f"{a}{b}" for a, b in histories[name]] for name in histories})


# %% [markdown]
# ## What stays
#
# In a large random network a node's inputs are independent, whenever it looks at them. That is all
# that the paper's long-time results need, so they should not depend on the clock. We test two: the
# Hamming distance $h$ of [notebook 2](02_hamming.ipynb), here between copies that share their
# ticks, and the mean frozenness of [notebook 6](06_frozenness_large_k.ipynb).
#
# A finite run overestimates $\Omega=(2q-1)^2$, and more so if nodes wait between ticks. So we take
# the two factors from two independent runs.

# %%
def order(rng: Generator, n: int, k: int, p: list, steps: int, burn_in: int, update: str) -> dict:
    net = rbnlib.random_network(n, k, seed=rng)
    one = rbnlib.measure(net, p, steps, burn_in, seed=rng, update=update)
    two = rbnlib.measure(net, p, steps, burn_in, seed=rng, update=update)
    omega = (2 * one.q - 1) * (2 * two.q - 1)
    return {"h": one.hamming.mean(axis=1), "⟨Ω⟩": omega.mean(axis=1)}


measured = {(K, update): study.sweep(order, REALIZATIONS, n=N, k=K, p=ps, steps=T, burn_in=BURN_IN,
                                     update=update) for K in ks for update in UPDATES}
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
# If the clock mattered, the gaps in the second row would be larger, and far beyond their errors.

# %%
largest_gaps = {"largest gap to the theory": UPDATES}
for name, predict in theories.items():
    for update in UPDATES:
        gaps = np.hstack([measured[K, update][name] - predict(K, ps) for K in ks])
        worst = np.abs(gaps.mean(axis=0)).argmax()
        largest_gaps.setdefault(name, []).append(stats.describe(gaps[:, worst]))
study.show(largest_gaps)


# %% [markdown]
# ## What changes
#
# The way to the fixed point does change. Write Eq. 5 as $h(t+1)=F(h(t))$. Without the common clock,
# each node swaps its old chance of being wrong for a new one at the rate 1. So
# $dh/dt = F(h)-h$, which has the same fixed point.

# %%
def damage(rng: Generator, n: int, update: str) -> Array:
    net = rbnlib.random_network(n, 3, seed=rng)
    shared = rng.integers(2**32)  # one seed gives both copies the same start and ticks
    clean = rbnlib.trajectory(net, 30, 0, seed=shared, update=update)
    noisy = rbnlib.trajectory(net, 30, 0.01, seed=shared, update=update)
    return np.mean(clean != noisy, axis=1)


def growth(h: float, time: float) -> float:
    return 0.01 + 0.98 * (1 - (1 - h) ** 3) / 2 - h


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
# Some behaviour exists only with the clock. In [notebook 7](07_other_ensembles.ipynb), a network of
# NAND rules swings at every step, up to $p=0.089$. That needs all nodes to switch together.

# %% tags=["plot"]
def draw_nand(p: float = 0.03) -> Figure:
    wiring = rbnlib.random_network(5000, 2, seed=SEED).inputs
    net = rbnlib.Network(wiring, np.tile([1, 1, 1, 0], (5000, 1)))
    fig, (ax,) = plots.panels([f"p = {p:g}"], height=2.8, xlabel="time $t$",
                              ylabel="share of ones", ylim=(-0.03, 1.03))
    for i, update in enumerate(UPDATES):
        ones = rbnlib.trajectory(net, 30, p, state={}, seed=SEED, update=update).mean(axis=1)
        plots.simulation(ax, t, [ones], linestyle="-", linewidth=0.8, **plots.style(i, update))
    plots.key(fig, ax)
    return fig


study.explorer(draw_nand, "5000 NAND rules, from all zeros.", p=[0, 0.03, 0.06, 0.08, 0.12, 0.2])

# %% [markdown]
# ## A real model
#
# We hold the model's inputs as in [notebook 8](08_your_network.ipynb). `time_course` then gives the
# share of many independent runs in which each node is on.

# %%
path = Path(MODEL or files("rbnlib") / "models/cell_cycle.bnet").expanduser()
as_read = rbnlib.read_model(path)
if MODEL is None and START is None:
    START = {"CycD": 1, "Rb": 1, "p27": 1, "Cdh1": 1}  # a resting cell gets its growth signal
held = study.environment(as_read, PIN, START, inputs)
net = as_read.pin(held)
genes = [name for name in net.names if name not in held]
begin = "".join(f"{gene} = {START[gene]}, " for gene in genes if gene in (START or {}))
begin += "random" if START is None else "0 for the other genes"
study.note(f"{path.name}, at p = {model_p}. Its start: {begin}.")


def course(network: rbnlib.Network, update: str, rng: Generator) -> dict[str, Array]:
    shares = rbnlib.time_course(network, duration, model_p, START, RUNS, rng, update=update)
    return dict(zip(network.names, shares.T, strict=True))


def error_of(share: Array) -> Array:
    return np.sqrt(share * (1 - share) / RUNS)


rng = np.random.default_rng(SEED)
wild_type = {update: course(net, update, rng) for update in UPDATES}

# %% tags=["setup"]
if outputs is None:
    regulators = {net.names[source] for sources in net.inputs for source in sources}
    ends = [gene for gene in genes if gene not in regulators]
    by_variation = sorted(genes, key=lambda gene: -wild_type["synchronous"][gene].std().round(6))
    watched = ends or by_variation[:3]
    why = "regulate nothing" if ends else "vary most"
    study.note(f"No outputs were named, so we watch the nodes that {why}: {', '.join(watched)}.")
else:
    named = outputs if isinstance(outputs, list | tuple) else str(outputs).strip("[]").split(",")
    watched = [str(name).strip(" '\"") for name in named]
    net.pin(dict.fromkeys(watched, 0))  # stops at an unknown name

# %% tags=["plot"]
drawn = watched[:24]
fig, axes = plots.panels([f"{name:.36}" for name in drawn], columns=3, height=2.6,
                         xlabel="time $t$", ylabel="chance to be on", ylim=(-0.03, 1.03))
for ax, name in zip(axes, drawn, strict=True):
    for i, update in enumerate(UPDATES):
        share, look = wild_type[update][name], plots.style(i, update) | {"marker": ""}
        times, band = np.arange(len(share)), 2 * error_of(share)
        plots.simulation(ax, times, [share], linestyle="-", linewidth=1, **look)
        ax.fill_between(times, share - band, share + band, color=look["color"], alpha=0.3, lw=0)
plots.key(fig, axes[0])
study.figure(fig, "clock_course", f"{path.name} in {RUNS} runs. Bands reach two standard errors."
             + f" These are the first 24 of {len(watched)} outputs." * (len(watched) > 24))
last = {name: [wild_type[update][name][-1] for update in UPDATES] for name in watched}
most = max(last, key=lambda name: np.ptp(last[name]))
study.note(f"The output in which the updates end furthest apart is {most}: {last[most][0]:.2f} "
           f"with the clock and {last[most][1]:.2f} without, each ± {error_of(0.5):.2f} at most.")
if MODEL is None and held == {"CycD": 1}:
    study.show("This is the cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics 22, "
               "e124 (2006). Without the clock, the cells fall out of step within one round, so "
               "their average levels off although each of them keeps changing.")

# %% [markdown]
# ## Which mutation changes the outcome?
#
# Hold each gene off, and then on. How much does each output's chance at the end of the course
# differ from the wild type's? A gene's effect on itself does not count.

# %%
heads = ["gene", "held_at", "output", "update", "wild_type", "mutant", "change", "error"]
rng = np.random.default_rng([SEED, 1])
effects = []
for gene in tqdm(genes, "mutants", leave=False, delay=1):
    for value in (0, 1):
        mutant = net.pin({gene: value})
        for update in UPDATES:
            mutated = course(mutant, update, rng)
            for name in [name for name in watched if name != gene]:
                before, after = wild_type[update][name][-1], mutated[name][-1]
                error = np.hypot(error_of(before), error_of(after))
                row = [gene, value, name, update, before, after, after - before, error]
                effects.append(dict(zip(heads, row, strict=True)))
effects.sort(key=lambda one: (one["update"] == "synchronous", -round(abs(one["change"]), 9)))
study.table("clock_screen", f"Each mutant at t = {duration}: asynchronous update first, and the "
            "largest change on top.", {head: [one[head] for one in effects] for head in heads})

# %% [markdown]
# Among so many mutants, some stray far by chance. We call an effect *clear* from four standard
# errors on, and go on with asynchronous update.

# %% tags=["plot"]
clear = [one for one in effects if one["update"] == "asynchronous"
         and abs(one["change"]) > 4 * max(one["error"], 1 / RUNS)]
rises = [one for one in clear if one["change"] > 0]
falls = [one for one in clear if one["change"] < 0]
for word, found in {"raise": rises, "lower": falls}.items():
    best = [f"{one['gene']} ({one['output']} {one['change']:+.2f})"
            for one in found if one["held_at"] == 0]
    more = f", and {len(best) - 3} more" if len(best) > 3 else ""
    study.note(f"Knock-outs that clearly {word} an output: {', '.join(best[:3]) or 'none'}{more}.")

# %% tags=["plot"]
largest = falls[:6] + rises[:6][::-1]
labels = [f"{one['gene']:.40} {'on' if one['held_at'] else 'off'}\n→ {one['output']:.40}"
          for one in largest]
changes, errors = ([one[head] for one in largest] for head in ("change", "error"))
fig, (ax,) = plots.panels(height=1 + 0.28 * len(largest), xlim=(-1.05, 1.05), ylabel="mutant",
                          xlabel="change of the output's chance")
plots.simulation(ax, changes, [range(len(largest))], xerr=errors, **plots.style(1, "asynchronous"))
ax.axvline(0, color="grey", linewidth=0.8)
ax.set_yticks(range(len(largest)), labels, size=8, parse_math=False)
study.figure(fig, "clock_mutants", "The largest clear rises and falls, with standard errors."
             if clear else "No effect exceeds four of its standard errors.")

# %% [markdown]
# ## Three things to remember
#
# 1. In large random networks, the long-time distance and frozenness do not depend on the clock.
# 2. Transients do, and so do cycles in which nodes must switch together.
# 3. A time course averages over cells. It can level off while every cell keeps cycling.
#
# ## Exercise
#
# The toggle switch starts in 00, without noise or a common clock. How likely is its first gene, A,
# to be on at time $t$?

# %% [markdown] tags=["solution"]
# *Solution.* The first tick decides. It has come by then with probability $1-e^{-2t}$, and it is
# A's half of the time.

# %% tags=["solution"]
chance = rbnlib.time_course(toggle, 3, 0, [0, 0], runs=100_000, seed=SEED, update="asynchronous")
study.show({"t": t[:4], "by hand": (1 - np.exp(-2 * t[:4])) / 2, "simulated": chance[:, 0]})

# %% [markdown]
# ## Further reading
#
# - G. Stoll, E. Viara, E. Barillot and L. Calzone, BMC Syst. Biol. 6, 116 (2012): MaBoSS, whose
#   process this is.
# - Park, Costa, Rocha, Albert and Rozum, PRX Life 1, 023009 (2023): both updates in many published
#   models.
#
# This is the last notebook. Back to [the model](01_model.ipynb).

# %% tags=["setup"]
study.finish()
