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
# the time. Kauffman's networks do too, but genes have no such clock. So let each node move in its
# own time, *asynchronously*. Which results survive?
#
# The first half of this notebook answers that for random networks. The [second](#Your-model) asks
# of a real model what noise and mutations do to a cell's fate, with the clock and without. For your
# own, run `rbnlib reproduce 11 --set model=my.sbml outputs=Apoptosis`.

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
phenotypes = None  # combinations to watch, for instance {"late": "CycB & !CycE"}
model_p = 0.01  # the noise strength for the model
duration = 30  # steps of a time course
runs = None  # independent runs in a time course
checks = True  # False leaves out the checks of the paper; this notebook has none
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from importlib.resources import files

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.integrate import odeint

import rbnlib
from rbnlib import models, plots, stats, theory

study = rbnlib.Study(
    "11_clock", globals(),
    quick=dict(n=2000, steps=400, burn_in=100, realizations=6, k=[1, 2, 3, 4, 5],
               p=[0.01, 0.05, 0.1, 0.2, 0.3, 0.4], model=None, pin=None, start=None, outputs=None,
               model_p=0.01, duration=30, runs=2000),
    paper=dict(n=10_000, steps=2000, realizations=10, runs=10_000),
    kinds=dict(outputs="names", phenotypes="formulas", model_p="probability", duration="count",
               runs="count", checks="flag"),
)
SEED, N, T, BURN_IN, REALIZATIONS, ks, ps = study.values("seed n steps burn_in realizations k p")
MODEL, PIN, START, OUTPUTS, PHENOTYPES = study.values("model pin start outputs phenotypes")
MODEL_P, DURATION, RUNS = study.values("model_p duration runs")
UPDATES = ["synchronous", "asynchronous"]
MODEL_FILE = MODEL or files("rbnlib") / "models/cell_cycle.bnet"
if MODEL is None and START is None:
    START = {"CycD": 1, "Rb": 1, "p27": 1, "Cdh1": 1}  # a resting cell gets its growth signal

# The model is for the second half. We try it now, so that a mistake stops the run at once.
preview = models.Model(MODEL_FILE, PIN, START, inputs)
models.readout(preview.net, preview.noisy if OUTPUTS is None else preview.named(OUTPUTS),
               PHENOTYPES)


def note_warnings(*tables: models.Table) -> None:
    for table in tables:
        for warning in table.warnings:
            study.note(warning)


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
# $$\begin{aligned}
# P(\text{wait} > t) &= (1-N\,dt)^{t/dt} \\ &\longrightarrow e^{-Nt}.
# \end{aligned}$$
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
# $$\begin{aligned}
# F(h) = {} & p + \frac{1-2p}{2} \\ & \times \left[1-(1-h)^K\right].
# \end{aligned} \tag{5}$$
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
# If the clock mattered, the second row's gaps to the theory would be far beyond their errors.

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
# ## Flicker and fate
#
# Noise does two things to a cell. While it lasts, it makes genes *flicker*. It can also carry the
# cell to another attractor, and so change its *fate*. To tell the two apart, switch the noise off,
# and let each cell settle. `evolve` returns the last states of many runs, and can go on from them.
#
# Here one gene's rule is "always on", and another copies itself. Both start on.

# %%
pair = rbnlib.Network(inputs=[[], [1]], tables=[[1], [0, 1]], names=["constant", "memory"])
rng = np.random.default_rng(SEED)
noisy = rbnlib.evolve(pair, 2, p=0.1, state=[1, 1], runs=100_000, seed=rng)
settled = rbnlib.evolve(pair, 10, p=0, state=noisy)
study.show({"chance to be on": pair.names, "after two noisy steps": noisy.mean(axis=0).round(2),
            "settled": settled.mean(axis=0).round(2)})

# %% [markdown]
# Noise lowers both, but only the memory has lost anything. A readout at the end of a long chain of
# genes collects the flicker of them all, and can look like a large change of fate.
#
# ## Your model
#
# A real model's rules are not random, so we try both updates. By default we take the mammalian cell
# cycle of Fauré and others, Bioinformatics 22, e124 (2006), as a resting cell gets its growth
# signal.
#
# We hold the model's external inputs as in [notebook 8](08_your_network.ipynb), which also shows
# the rules. Read the note: an input that you do not name is usually held at 0, and that can be a
# knock-out. *Outputs* are the nodes that we watch, such as Apoptosis.

# %%
cell = study.model(MODEL_FILE, PIN, START, inputs)
net = cell.net
study.note(cell.sources)

# %% tags=["setup"]
if OUTPUTS is not None:
    watched = cell.named(OUTPUTS)
elif cell.ends:
    watched = cell.ends
    study.show(f"No outputs were named, so we watch what no rule reads: {', '.join(watched)}.")
else:
    first_look = rbnlib.time_course(net, DURATION, MODEL_P, cell.start, RUNS, SEED)
    variation = dict(zip(net.names, first_look.std(axis=0).round(6), strict=True))
    watched = sorted(cell.noisy, key=lambda gene: -variation[gene])[:3]
    study.show(f"No outputs were named, so we watch what varies most: {', '.join(watched)}.")
if any(0 < chance < 1 for chance in cell.start.values()):
    study.show("Genes start at random, so every result below averages over those starts, even "
               "ones that no living cell is in. Give start to ask about a real state.")
setting = dict(duration=DURATION, state=cell.start, runs=RUNS, seed=SEED)

# %% [markdown]
# Think of a dish of many cells that all begin at the same moment. `time_course` gives the share of
# them in which a node is on, at each time: its *chance to be on*. The cells are independent, so a
# chance $s$ from $R$ runs has the standard error $\sqrt{s(1-s)/R}$.

# %%
rng = np.random.default_rng(SEED)
courses = [rbnlib.time_course(net, DURATION, MODEL_P, cell.start, RUNS, rng, update=update)
           for update in UPDATES]

# %% tags=["plot"]
drawn = watched[:24]
cut_short = f" These are the first 24 of {len(watched)} outputs." if len(watched) > 24 else ""
layout = dict(columns=3 if len(drawn) < 10 else 4, height=2.6 if len(drawn) < 10 else 1.9,
              ylabel="chance to be on", ylim=(-0.03, 1.03))
fig, axes = plots.panels([f"{name:.26}" for name in drawn], xlabel="time $t$", **layout)
times = np.arange(DURATION + 1)
for name, ax in zip(drawn, axes, strict=True):
    ax.axvspan(len(times) // 2, DURATION, color="0.93", linewidth=0)
    for i, update in enumerate(UPDATES):
        share = courses[i][:, net.names.index(name)]
        error = np.sqrt(share * (1 - share) / RUNS)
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
# ### Flicker or fate?
#
# As with the two genes, we give noise for `duration` steps, and then none. `phenotypes` adds
# combinations to watch, such as `invasive=EMT & !Metastasis`.
#
# What remains after settling is only the *net change*: cells that switch in opposite directions
# cancel. So we also let cells come to rest first, give them the noise, and let them settle again.
# Among those at rest both times, we count the share whose output has *switched*.
#
# Among many numbers, some stray far by chance. So we call a difference *clear* only if it exceeds
# five errors. A clear difference can be small, and one that is not clear may still be real.

# %%
fates = models.fate_table(net, watched, MODEL_P, phenotypes=PHENOTYPES, **setting)
study.table("clock_fates", "Each output without noise, under noise, and after settling.", fates,
            show=False)
note_warnings(fates)

# %% tags=["plot"]
stages = {"noiseless": "without noise", "noisy": "under noise", "settled": "settled after noise"}
fate_names = [*drawn, *(PHENOTYPES or {})]
star_note = "A star means that some runs still move: their values are shares of time, not fates."
fig, axes = plots.panels(UPDATES, height=1.5 + 0.42 * len(fate_names), xlim=(-0.03, 1.03),
                         ylim=(len(fate_names) - 0.5, -0.5), xlabel="chance to be on",
                         ylabel="output")
places = np.arange(len(fate_names))
for update, ax in zip(UPDATES, axes, strict=True):
    rows = fates.rows((fates["update"] == update) & np.isin(fates["output"], fate_names))
    for i, (stage, label) in enumerate(stages.items()):
        plots.simulation(ax, rows[stage], [places + 0.22 * (i - 1)], xerr=rows[f"{stage}_error"],
                         **plots.style((2, 3, 5)[i], label))
    labels = []
    for name, moving, share in zip(rows["output"], rows["moving"], rows["switched"], strict=True):
        label = f"{name:.26}*" if moving else f"{name:.26}"
        labels.append(label if np.isnan(share) else f"{label}\n({share:.1%} switched)")
    ax.set_yticks(places, labels, size=8, parse_math=False)
    ax.hlines(places[1:] - 0.5, -0.03, 1.03, color="0.85", linewidth=0.6)
plots.key(fig, axes[0])
study.figure(fig, "clock_flicker", f"What {DURATION} steps at p = {MODEL_P:g} do to each output. "
             "From “settled” to “under noise” is flicker. From “without noise” to “settled” is the "
             "net change, which can be 0 although many cells switch. In brackets is the share of "
             "all resting cells in which that output ends up switched, on or off. So a rare fate "
             f"scores low even if it is fragile. {star_note} Longer noise can change more. "
             f"See data/clock_fates.csv.{cut_short}")
study.show(f"“Switched” tells only whether cells already at rest change fate. {star_note}")
starred = np.char.add(fates["output"], np.where(fates["moving"] > 0, "*", ""))
study.show({"update": fates["update"], "output": starred}
           | {label: fates.with_errors(stage) for stage, label in stages.items()}
           | {"net change": fates.with_errors("fate"), "clear effect": fates["effect"],
              "switched": fates.with_errors("switched"),
              "still moving": [f"{100 * share:.3g}%" for share in fates["moving"]]})

# %% [markdown]
# ### Stronger noise, and the clock
#
# From here on the noise stays on, so the numbers include flicker. The last step of a course is a
# poor summary: if the model oscillates, it depends on where we happened to stop. So we average over
# the later half, with weights that fade in and out, and call that the *outcome*.

# %%
blinking = np.arange(15) % 2
weights = np.sin(np.pi * (np.arange(15) + 0.5) / 15) ** 2
study.show(f"A gene that blinks ends on {blinking[-1]}. Its plain mean is {blinking.mean():.2f}, "
           f"and its weighted mean is {np.average(blinking, weights=weights):.2f}.")

# %% [markdown]
# An outcome is uncertain in two ways. Its *error* comes from the finite number of runs. Its *drift*
# is the most that it changes if we stop sooner, by up to a quarter of the course. More runs shrink
# the error, but only a longer `duration` can cure the drift. A clear difference must exceed its
# drift by five errors.

# %%
strengths = sorted({0.0, 0.001, 0.003, *ps, 0.5, MODEL_P})
outcomes = models.outcome_table(net, watched, strengths, sweep=study.sweep, **setting)
clock = models.clock_table(net, watched, MODEL_P, sweep=study.sweep, **setting)
note_warnings(outcomes, clock)

# %% tags=["plot"]
study.table("clock_outcomes", "Each output's chance, averaged over the later half.", outcomes,
            show=False)
fig, axes = plots.panels([f"{name:.26}" for name in drawn], xlabel="noise strength $p$", **layout)
for name, ax in zip(drawn, axes, strict=True):
    ax.set_xscale("symlog", linthresh=0.001, linscale=0.5)
    ax.set_xticks([0, 0.001, 0.01, 0.1], ["0", "$10^{-3}$", "$10^{-2}$", "$10^{-1}$"], size=8)
    ax.minorticks_off()
    for i, update in enumerate(UPDATES):
        samples = outcomes.where(output=name, update=update).samples("chance", "error")
        plots.simulation(ax, strengths, samples, linestyle="-", linewidth=0.8,
                         **plots.style(i, update))
plots.key(fig, axes[0])
study.figure(fig, "clock_noise", f"The outcome while the noise lasts, flicker included, for t = "
             f"{len(times) // 2} to {DURATION}. The axis is logarithmic from 0.001 on. See "
             f"data/clock_outcomes.csv.{cut_short}")

study.table("clock_effect", "The outcomes with the clock and without.", clock, show=False)
study.show(f"What taking the clock away does, at p = {MODEL_P:g}. A change that is gone in the "
           "longer course was a delay, or the noise has erased it.")
study.show({head: clock[head] for head in ["duration", "output"]}
           | {update: clock[update].round(2) for update in UPDATES}
           | {"change": clock.with_errors("change", "error"), "drift": clock["drift"].round(3),
              "clear": clock["clear"]})

# %% [markdown]
# ### Which mutation changes the outcome?
#
# The intact model is the *wild type*. Hold one gene off, a *knock-out*, or hold it on, and run the
# course again. How far does each outcome move? We try every gene both ways. We set apart the
# *direct* regulators, the genes in an output's own rule.
#
# A held gene makes no mistakes. So a small effect may only show that its flicker is gone, and not
# that the model needs it. To see what the rules alone do, set `model_p` to 0.

# %%
mutants = models.mutant_table(net, watched, MODEL_P, sweep=study.sweep, progress=study.progress,
                              **setting)
study.table("clock_screen", f"Each mutant at t = {DURATION}, and over the later half.", mutants,
            show=False)

# %% tags=["plot"]
clear = mutants.where(update="asynchronous", clear=True)  # the largest change comes first
is_copy = np.isin(clear["gene"], np.compress(net.in_degree == 1, net.names))
interest = np.abs(clear["late_change"]) * np.where(is_copy, 0.5, 1)  # a copy only passes news on
ranked = np.argsort(-interest, kind="stable")
each = 3 if len(drawn) <= 3 else 1
picked = []  # for each output and direction, the strongest indirect mutants and one direct one
for name in drawn:
    for sign in (1, -1):
        is_meant = (clear["output"] == name) & (sign * clear["late_change"] > 0)
        indirect = ranked[(is_meant & ~clear["direct"])[ranked]][:each]
        direct = ranked[(is_meant & clear["direct"])[ranked]][:1]
        picked += sorted([*indirect, *direct])[::sign]
strongest = clear.rows(picked)
if picked:
    reach = 1.1 * np.max(np.abs(strongest["late_change"]) + strongest["late_error"])
    fig, (ax,) = plots.panels(height=1.1 + 0.14 * len(picked), xlim=(-reach, reach),
                              ylim=(len(picked), -1), xlabel="change of the outcome",
                              ylabel="mutant → output")
    for i, label, is_direct in [(1, "indirect", False), (3, "direct regulator", True)]:
        places = np.flatnonzero(strongest["direct"] == is_direct)
        plots.simulation(ax, strongest["late_change"][places], [places],
                         xerr=strongest["late_error"][places], **plots.style(i, label))
    ax.axvline(0, color="grey", linewidth=0.8)
    for row in np.flatnonzero(strongest["output"][1:] != strongest["output"][:-1]):
        ax.axhline(row + 0.5, color="0.85", linewidth=0.6)
    who = zip(strongest["gene"], strongest["held_at"], strongest["output"], strict=True)
    labels = [f"{gene:.22} {'on' if value else 'off'} → {name:.22}" for gene, value, name in who]
    ax.set_yticks(range(len(picked)), labels, size=8, parse_math=False)
    plots.key(fig, ax)
    study.figure(fig, "clock_mutants", "The mutants that raise and lower each output most, without "
                 f"the clock, at p = {MODEL_P:g} and t = {len(times) // 2} to {DURATION}, "
                 "flicker included. A gene with a single input gives way to others that are half "
                 "as strong, and only one direct regulator is drawn each way. For all mutants, see "
                 f"data/clock_screen.csv.{cut_short}")


def knock_outs(output: str, sign: int) -> str:
    rows = clear.where(output=output, held_at=0)
    genes_by_change = {}
    for gene, change in zip(rows["gene"], rows["late_change"], strict=True):
        if sign * change > 0:
            genes_by_change.setdefault(f"{change:+#.2g}", []).append(gene)
    texts = [f"{', '.join(genes)} ({change})" for change, genes in genes_by_change.items()]
    return "; ".join(texts) or "none"


study.show("All clear knock-outs, without the clock. A gene that is not listed may still matter: "
           "data/clock_screen.csv has every mutant's late_change, with its error and drift.")
study.show({"output": watched, "lowered by": [knock_outs(name, -1) for name in watched],
            "raised by": [knock_outs(name, +1) for name in watched]})


# %% [markdown]
# ## Three things to remember
#
# 1. In large networks with random rules, the long-time distance and frozenness do not depend on the
#    clock. With other rules they can.
# 2. Fixed points exist under any clock. The way to them depends on it, and so do cycles in which
#    nodes must switch together.
# 3. A gene's chance to be on under noise mixes flicker with fate. To see the fate, switch the noise
#    off and let the cells settle.
#
# ## Exercises
#
# **1.** The toggle switch starts in 00, without noise or a common clock. Work out how likely its
# first gene, A, is to be on at time $t$. Write that as `chance_of_a(t)`, and the cell will compare
# it with a simulation.

# %% tags=["task"]
def chance_of_a(t: float) -> float | None:
    return None  # your code here


switch = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
course = rbnlib.time_course(switch, 3, 0, [0, 0], runs=100_000, seed=SEED, update="asynchronous")
study.answer([chance_of_a(time) for time in range(4)], course[:, 0], within=0.01,
             function="chance_of_a")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The first tick decides. With two clocks, it has come by then with the probability $1-e^{-2t}$, and
# it is A's half of the time.
#
# ```python
# def chance_of_a(t):
#     return (1 - np.exp(-2 * t)) / 2
# ```
#
# </details>


# %% [markdown]
# **2.** How often is a noisy toggle *decided*, in 10 or 01? Run it from 10 without the clock, and
# return the share of the steps after which it is. With the common clock that share is 1/2 in the
# long run, however weak the noise. Without it, expect $1-p$. Can you see why?

# %% tags=["task"]
def share_decided(switch: rbnlib.Network, p: float, steps: int, rng: Generator) -> float | None:
    return None  # your code here


switch = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
rng = np.random.default_rng(SEED)
study.answer([share_decided(switch, noise, 10_000, rng) for noise in (0.1, 0.3)], [0.9, 0.7],
             within=0.03, function="share_decided")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# A tick sets one gene to the opposite of the other, unless noise flips it. So the two differ just
# if the last tick was free of error. With the clock, a switch that falls onto the cycle of 00 and
# 11 stays there as long as it does on a fixed point.
#
# ```python
# def share_decided(switch, p, steps, rng):
#     states = rbnlib.trajectory(switch, steps, p, [1, 0], rng, update="asynchronous")
#     return np.mean(states[1:, 0] != states[1:, 1])
# ```
#
# </details>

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
