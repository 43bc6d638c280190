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
# # 8. Your own network
#
# Kauffman asked whether a network wired at random can be as reliable as a cell. Turn the question
# around: is a real gene network more robust against noise than a random one? Which genes keep their
# state, and which can it least afford to lose?
#
# The first question has a trap in it. We shall meet a cell cycle that runs almost perfectly, and
# that the paper's measure of damage calls a wreck. So we need a second measure.
#
# The [second half](#Your-model) works on any Boolean model, in SBML-qual or as a file of rules. Set
# `model` below and run everything, or type `rbnlib reproduce 08 09 11 --set model=my.sbml`.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file; the mammalian cell cycle by default
pin = None  # nodes held at 0 or 1, for instance {"CycD": 1, "Rb": 0}
start = None  # chances to start on, for instance {"Rb": 1, "*": 0.5}, where * is all other genes
inputs = "held"  # or "free", which lets noise switch them
starts = None  # random starts in the search for attractors
max_steps = None  # limit of one search
steps = None  # steps that are averaged
burn_in = None  # steps before that
realizations = None  # independent runs, and random networks of each kind
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper; this notebook has none
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from importlib.resources import files
from textwrap import shorten

import numpy as np
from numpy import ndarray as Array

import rbnlib
from rbnlib import models, plots

study = rbnlib.Study(
    "08_your_network", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_steps=20_000, steps=20_000,
               burn_in=2000, realizations=20, p=[0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4]),
    paper=dict(starts=2000, steps=200_000, burn_in=20_000, realizations=40),
    kinds=dict(checks="flag"),
)
SEED, MODEL, PIN, START, STARTS, MAX_STEPS = study.values("seed model pin start starts max_steps")
T, BURN_IN, REALIZATIONS, ps = study.values("steps burn_in realizations p")
CELL_CYCLE = files("rbnlib") / "models/cell_cycle.bnet"


def note_warnings(*tables: models.Table) -> None:
    for table in tables:
        for warning in table.warnings:
            study.note(warning)


# %% [markdown]
# ## A lesson from the cell cycle: distance and shift
#
# Take the mammalian cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics 22, e124
# (2006). In this notebook all genes apply their rules at once, at each beat of a common clock. A
# run ends on a cycle of states, an *attractor*, whose length is its *period*. Without the growth
# signal CycD the cell *rests*, on a *fixed point*: a state that no rule changes. With the signal it
# *divides*, on a cycle of seven states.
#
# Let one gene make one mistake. We run two copies of the cell, and flip Cdh1 in one of them.

# %%
cell_cycle = rbnlib.read_model(CELL_CYCLE)
cells = {"resting": cell_cycle.pin({"CycD": 0}), "dividing": cell_cycle.pin({"CycD": 1})}


def one_mistake(network: rbnlib.Network, gene: str, when: int, steps: int) -> tuple[Array, Array]:
    on_attractor = rbnlib.find_attractor(network, seed=1).state
    clean = rbnlib.trajectory(network, steps, state=on_attractor)
    disturbed = clean.copy()
    disturbed[when, network.names.index(gene)] ^= 1
    disturbed[when:] = rbnlib.trajectory(network, steps - when, state=disturbed[when])
    return clean, disturbed


copies = {mood: one_mistake(network, "Cdh1", when=15, steps=42) for mood, network in cells.items()}

# %% tags=["plot"]
fig, axes = plots.panels(["Resting", "Dividing"], height=2.7, xlabel="time $t$")
for ax, (clean, disturbed) in zip(axes, copies.values(), strict=True):
    plots.picture(ax, 0.35 * disturbed.T, "disturbed copy")
    ax.scatter(*np.nonzero(clean != disturbed), s=9, color=plots.style(3, "")["color"])
    ax.set_yticks(range(cell_cycle.n), cell_cycle.names, size=8)
study.figure(fig, "your_one_mistake", "The cell cycle, with Cdh1 flipped at t = 15. Grey is on, "
             "and a dot marks a gene that differs from the undisturbed copy.")

# %% [markdown]
# The resting cell repairs the mistake in four steps. The dividing cell seems never to recover: the
# dots go on for ever. But look at the grey pattern beneath them. It is the same cycle as before.
# The cell has only lost its place, like a watch that keeps good time and was once set wrong.
#
# Now let mistakes go on happening. At each step, every gene's output is flipped with probability
# $p$, as in [notebook 1](01_model.ipynb). The paper measures the damage by the *Hamming distance*:
# the share of genes whose state $\sigma_i$ differs from that in a noiseless copy, $\sigma_i'$,
# averaged over a long time $T$:
#
# $$h = \frac{1}{TN}\sum_{t,i} \left|\sigma_i(t)-\sigma_i'(t)\right|. \tag{4}$$
#
# This compares the copies step by step, so it counts a slip of phase as damage. To set phase aside,
# average over time first, and compare afterwards. Let $q_i(p)$ be the share of time that gene $i$
# spends in state 1. We call the mean change of $q$ the *shift*:
#
# $$\text{shift} = \frac{1}{N}\sum_i \left|q_i(p)-q_i(0)\right|.$$
#
# Errors of opposite sign cancel in the shift and not in $h$, so the shift never exceeds $h$. If the
# noiseless copy is on a fixed point, each gene can err in one direction only, and the two are
# equal. Both averages run over the $N$ genes, and leave out signals such as CycD.

# %%
genes = ~cell_cycle.is_input
lesson = {"at p = 0.001": ["distance h", "shift"]}
for mood, network in cells.items():
    run = rbnlib.measure(network, [0, 0.001], steps=300_000, seed=SEED)
    distance = run.hamming[1, genes].mean()
    shift = np.abs(run.q[1] - run.q[0])[genes].mean()
    lesson[mood] = [f"{distance:.3f}", f"{shift:.3f}"]
study.show(lesson)

# %% [markdown]
# By $h$, the dividing cell is a hundred times more damaged than the resting one. By the shift, it
# is the less damaged of the two. Both numbers are right. Noise makes a dividing cell forget *when*
# it is, and hardly changes *what* it does.
#
# So is the shift the better measure? Not alone. In a chaotic network each gene flickers much the
# same with or without noise, so that has a small shift too. Read the two together:
#
# | $h$ | shift | what noise does |
# |---|---|---|
# | small | small | little: mistakes are repaired |
# | large | small | it scrambles the timing, of a cycle or of chaos, and leaves the averages |
# | large | large | it changes which genes are on, for instance by leading to another attractor |
#
# ## More robust than chance?
#
# A number such as $h=0.05$ means little until we have something to compare it with. So we build
# *controls*: random networks in which each gene reads as many nodes as in the model. One kind keeps
# the rules and draws new wiring. The other draws new rules too, as in the paper. Both keep the
# model's links from its signals, since a gene that reads a steady signal is calmer for it.
#
# It is tempting to ask whether the model lies below the controls' mean. But a few chaotic controls
# can lift that mean above most of the others. And with enough controls its error shrinks until any
# gap looks significant. The fair question is how many controls do better. We call that share the
# model's *rank*. More controls make a rank more precise, and do not push it to either end.

# %%
of_controls = np.array([0.1, 0.2, 0.3, 9])
rank = np.mean(of_controls < 0.35)
study.show(f"Among 0.1, 0.2, 0.3 and 9, the value 0.35 is far below the mean, but its rank is "
           f"{rank:.0%}.")

# %% [markdown]
# ## Your model
#
# By default this is the cell cycle again. A model gives each gene a rule. `A & !B` says that the
# gene switches on if A is on and B is not, and `|` means *or*. Some nodes have no rule, or only
# copy themselves. These *external inputs* stand for the cell's environment: a growth factor, a
# drug. We hold each at one value, out of the noise's reach.
#
# `pin` chooses those values. It can hold a gene too: pinning it at 0 knocks it out. Where you
# choose nothing, the model's file decides, and then a default. The note says what was taken. Read
# it before you believe the rest.

# %%
cell = study.model(MODEL or CELL_CYCLE, PIN, START, inputs)
net = cell.net  # with the held nodes pinned
study.note(cell.sources)

# %% tags=["plot"]
is_input = cell.as_read.is_input | np.isin(net.names, list(cell.held))
roles = np.select([np.isin(net.names, list(PIN or {})), is_input], ["pinned", "input"], "gene")
role_of = dict(zip(net.names, roles, strict=True))


def rule_of(name: str, width: int = 200) -> str:
    try:
        return shorten(cell.as_read.rule(name), width, placeholder=" …")
    except ValueError:
        return "too long to write"


study.table("your_rules", "The rules as we read them. Long ones are cut short.",
            {"node": net.names, "role": roles, "rule": [rule_of(name) for name in net.names]})
links = cell.as_read.in_degree.sum()
if net.n <= 14 and 0 < links <= 50:
    fig, (ax,) = plots.panels(height=3.4)
    plots.wiring(ax, cell.as_read, signs=True)
    study.figure(fig, "your_wiring", f"The wiring of {cell.name}. A blue arrow activates, a red "
                 "bar inhibits, and a dotted link does both or neither. A ring marks a node that "
                 "reads itself.")
elif links:
    study.show(f"With {net.n} nodes and {links} links, a drawing of the wiring would be a tangle.")

# %% [markdown]
# ### Without noise
#
# Biologists read attractors as the cell's ways of being. Finding the fixed points is a puzzle in
# logic, which a solver does for us. Longer cycles can be missed beyond 20 genes, where we no longer
# try every state. An attractor's *basin* is the share of all states that lead to it.
#
# Where a start leads can depend on the clock. So we also run it without one, with genes that update
# one at a time, as in [notebook 11](11_clock.ipynb). [Notebook 9](09_attractor_lifetimes.ipynb)
# explains the lifetimes, and numbers the attractors in the same way.

# %%
attractors = models.attractor_table(net, cell.start, STARTS, SEED, max_steps=MAX_STEPS)
note_warnings(attractors)

# %% tags=["plot"]
found = attractors.landscape.attractors
study.table("your_attractors", "The attractors, the largest basin first.", {
    "period": attractors["period"],
    "share": attractors["share"],
    "frozen": [one.frozen.sum() for one in found],
    "relevant": [one.relevant.sum() for one in found],
    **cell.describe(found),
    "attractor": attractors["attractor"],
    "lifetime_at_0.001": attractors["lifetime_at_0.001"],
} | attractors, show=False)
study.note(f"Fixed points in this environment: {sum(attractors['period'] == 1)}. Cycles that we "
           f"met with the common clock: {sum(attractors['period'] > 1)}.")

if found:
    reached = np.fmax(attractors["from_start"], attractors["from_start_without_clock"])
    shown = attractors.rows(np.sort(np.argsort(-reached, kind="stable")[:16]))
    study.show("Below the rows in brackets is each gene's share of time in state 1. Without the "
               "clock, only fixed points are counted. Lifetimes are with the clock, and inf means "
               "that no single flip then ends the attractor; notebook 9 has both updates. "
               "Beyond 16 attractors, see data/your_attractors.csv.")
    study.show(cell.contrast({a: found[a] for a in shown["attractor"]}, {
        "(basin)": shown.with_errors("basin"),
        "(from the start, with the clock)": shown.with_errors("from_start"),
        "(from the start, without it)": shown.with_errors("from_start_without_clock"),
        "(lifetime at p = 0.001)": [f"{life:.0f}" for life in shown["lifetime_at_0.001"]],
    }))

# %% [markdown]
# ### Beside the controls
#
# One call measures the model and its controls. Under weak noise a run can stay near its first
# attractor from beginning to end, and its averages then tell of its start. A warning says so: the
# runs have not *mixed*. Up to 16 noisy nodes there is a way without waiting. The *exact chain*
# treats all states as one Markov chain, and solves for the averages of an endless run.

# %%
response, ranks, frozen = models.control_tables(net, ps, T, BURN_IN, cell.start, REALIZATIONS,
                                                sweep=study.sweep)
note_warnings(response, ranks)

# %% tags=["plot"]
axis = {"xscale": "log", "xlim": (min(ps) / 1.5, max(ps) * 1.5)} if min(ps) > 0 else {}
fig, axes = plots.panels(["Distance", "Frozenness", "Shift"], columns=3, height=3.3,
                         xlabel="noise strength $p$", **axis)
labels = {"h": "Hamming distance $h$", "frozenness": "mean frozenness ⟨Ω⟩", "shift": "shift"}
kinds = ["model", "random wiring", "random wiring and rules"]
for ax, (name, label) in zip(axes, labels.items(), strict=True):
    for i, kind in enumerate(kinds):
        plots.simulation(ax, ps, response.where(network=kind).samples(name), **plots.style(i, kind))
    ax.set(ylabel=label)
exact = response.where(network="model")["exact_frozenness"]
if np.isfinite(exact).any():
    plots.theory(axes[1], ps, exact, "model, exact", legend=True)
axes[1].set(ylim=(0, None))
if axis and response["shift"].min() > 0:
    for ax in (axes[0], axes[2]):
        ax.set(yscale="log")
        ax.set(ylim=(min(ax.get_ylim()[0], 0.01), 1.2))
plots.key(fig, axes[1])
study.figure(fig, "your_response", f"{cell.name} beside the mean of {REALIZATIONS} controls of "
             "each kind. Bars are errors of the means; single controls scatter far more. "
             "Frozenness is 1 for a gene that never changes.")

# %% [markdown]
# A model with several fates has a second trap. Sooner or later noise carries it from one to
# another, and then both $h$ and the shift are large, however steady each fate is. So we take the
# damage apart. A settled run gets 100 steps of weak noise, and settles again. *Switching* is the
# share of runs that end on another attractor. *Flicker* is the share of genes that are wrong when
# the noise stops, compared with the attractor on which the run then ends.

# %% tags=["plot"]
study.table("your_ranks", "The share of controls with a smaller value than the model.", ranks,
            show=False)
weak_p = ranks.where(measure="flicker")["p"][0]
fig, (ax,) = plots.panels(height=2.4, xlim=(-0.05, 1.05), ylim=(3.5, -0.5),
                          xlabel="rank: share of smaller controls; ties count half",
                          ylabel="measure (model's value)")
ax.axvspan(0.1, 0.9, color="0.93", linewidth=0)
for i, kind in enumerate(kinds[1:], start=1):
    rows = ranks.where(control=kind, p=weak_p).rows(slice(-4, None))
    places = np.arange(4) + 0.2 * i - 0.3
    plots.simulation(ax, rows["rank"], [places], xerr=rows["error"], **plots.style(i, kind))
values = zip(rows["measure"], rows["model"], strict=True)
ax.set_yticks(range(4), [f"{name} ({value:.2g})" for name, value in values], size=8)
plots.key(fig, ax)
study.figure(fig, "your_standing", f"The model's ranks at p = {weak_p:g}, with the common clock. "
             "It stands out only where a rank lies two errors outside the grey band: as robust on "
             "the left, as fragile on the right. Flicker tells how steady its attractors are, and "
             "switching how often noise changes them; these two leave out controls that do not "
             "settle. The distance h mixes both.")

overview = {"p": ps}
for kind in kinds[1:]:
    for name in ["h", "shift"]:
        rows = ranks.where(control=kind, measure=name)
        overview[f"by {name}, {kind}"] = rows.with_errors("rank", "error")
study.show("The ranks at every p, with standard errors. Raise realizations to sharpen them.")
study.show(overview)

# %% [markdown]
# Take care at both ends. Under strong noise all distances are near 1/2, and the shift is largest
# for the network that had the most decided genes to lose. Under weak noise, a shift of a few
# thousandths is partly the scatter of $q$ in a finite run. And every gene counts alike, so reporter
# genes that merely copy one gene give it more weight. To keep them out of the averages, pin them.
#
# ### Which genes stay frozen?
#
# A gene that is nearly always on, or nearly always off, is *frozen*. The paper's *frozenness*,
#
# $$\Omega_i=(2q_i-1)^2, \tag{9}$$
#
# is 1 for a gene that never changes, and 0 for one that is on half of the time. A low value need
# not mean flicker: the gene may follow a cycle, or differ between attractors that the run visits in
# turn.
#
# Even a constant rule is flipped a share $p$ of the time, so no noisy gene can in the long run be
# more frozen than $(1-2p)^2$. We say that a gene *stays frozen* if it keeps at least 80% of that,
# for $p<1/2$.

# %% tags=["plot"]
frozen["role"] = np.array([role_of[gene] for gene in frozen["gene"]])
study.table("your_genes", "Frozenness of each node.", frozen, show=False)

noisy = frozen.rows(np.isin(frozen["gene"], cell.noisy))
grid = {head: column.reshape(len(ps), -1) for head, column in noisy.items()}  # a row for each p
if len(cell.noisy) > 50:
    grid = {head: np.hstack([values[:, :25], values[:, -25:]]) for head, values in grid.items()}
is_exact = np.isfinite(grid["exact_q"])
q = np.where(is_exact, grid["exact_q"], grid["q"])
omega = np.where(is_exact, (2 * q - 1) ** 2, grid["frozenness"])
is_sure = grid["mixed"] | is_exact
stays_frozen = (omega >= 0.8 * (1 - 2 * grid["p"]) ** 2) & (grid["p"] < 0.5)

fig, (ax,) = plots.panels(height=1.2 + 0.13 * q.shape[1], xlabel="noise strength $p$")
image = plots.picture(ax, omega.T, "frozenness", cmap="viridis")
ax.scatter(*np.nonzero(stays_frozen & is_sure), s=14, c="white", edgecolors="black", linewidths=0.5)
usual = zip(grid["gene"][0], q[ps.index(weak_p)], strict=True)
ax.set_yticks(range(q.shape[1]), [f"{gene:.40} ({share:.2f})" for gene, share in usual], size=8,
              parse_math=False)
ticks = [f"{p:g}" if sure else f"{p:g}*" for p, sure in zip(ps, is_sure[:, 0], strict=True)]
ax.set_xticks(range(len(ps)), ticks, size=8, rotation=45)
fig.colorbar(image, label="frozenness Ω")
study.figure(fig, "your_frozenness", "Frozenness with the common clock: exact up to 16 noisy "
             "nodes, and simulated beyond. A dot marks a gene that stays frozen, on or off. In "
             f"brackets is its share of time in state 1, at p = {weak_p:g}. Where a p has a star, "
             "the runs have not mixed, and no dots are drawn. Of more than 50 genes, the most and "
             "the least frozen are shown; all are in data/your_genes.csv.")

# %% [markdown]
# ### Which genes matter most?
#
# Knock out one gene after another, at $p=0.01$, and ask how far the *other* genes move. This is a
# shift again, now between a mutant and the intact network. The mutant "(none)" repeats the intact
# network. Up to 12 noisy nodes the exact chain needs no runs. Beyond that we simulate, and chance
# alone gives some shift. A shift is *clear* if it is six times as large as that. One that is not
# clear may still be real.
#
# A large shift may come from one target alone, and need not change a fate. And these are long runs
# with the clock, which forget their start. A gene that decides the fate from the start can score 0.
# To ask about that, see [notebook 11](11_clock.ipynb).

# %%
knockouts = models.knockout_table(net, max(2, T // 4), cell.start, sweep=study.sweep)
note_warnings(knockouts)
study.table("your_knockouts", "Knock-outs in long runs with the clock, at p = 0.01. A gene that "
            "decides the fate from the start can score 0 here: see notebook 11.", knockouts)

# %% tags=["plot"]
if MODEL is None and cell.held == {"CycD": 0}:
    study.show("In the resting cell Cdc20 is hardly ever on, yet it heads the list. Once noise has "
               "switched CycB on, Cdc20 has to switch it off again. A gene that is seldom on can "
               "matter because it repairs mistakes.")

# %% [markdown]
# ## Three things to remember
#
# 1. The distance $h$ counts a slip of phase as damage, and the shift does not. Neither alone is
#    robustness: report both.
# 2. Compare a model with its controls by its rank among them, and not with their mean.
# 3. Results hold for one environment, and here for the common clock. Other external inputs can give
#    a very different cell.
#
# ## Exercises
#
# **1.** Write `compare(clean, noisy)`. It takes two runs, as arrays with a row for each step and a
# column for each gene, and returns their distance and their shift. In the first pair below, one
# gene has slipped in phase and the other has made one mistake. Work that out by hand first.

# %% tags=["task"]
def compare(clean: Array, noisy: Array) -> tuple[float, float] | None:
    return None  # your code here


clean_run = np.array([[0, 1], [1, 1], [0, 1], [1, 1]])
slipped_run = np.array([[1, 1], [0, 0], [1, 1], [0, 1]])
changed_run = np.array([[1, 0], [1, 0], [1, 1], [0, 0]])
study.answer([compare(clean_run, slipped_run), compare(clean_run, changed_run)],
             [(0.625, 0.125), (0.75, 0.5)], function="compare")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The two differ only in whether we average over time before or after taking the absolute value. In
# the first pair, five of the eight entries differ. The first gene's $q$ is unchanged, and the
# second's falls by 1/4.
#
# ```python
# def compare(clean, noisy):
#     difference = noisy - clean
#     distance = np.abs(difference).mean()
#     shift = np.abs(difference.mean(axis=0)).mean()
#     return distance, shift
# ```
#
# </details>

# %% [markdown]
# **2.** One gene inverts itself at every step. Another copies itself, and so stores one bit. Both
# suffer weak noise for a long time. What are $h$ and the shift of each?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Nothing repairs a flip in either, so both are wrong half of the time: $h=1/2$. The oscillator is
# still on for half of its steps, and its shift is 0. The memory should have stayed on, or off, and
# its shift is 1/2. The distance cannot tell a late clock from a lost memory.
#
# ```python
# pair = rbnlib.Network(inputs=[[0], [1]], tables=[[1, 0], [0, 1]])
# run = rbnlib.measure(pair, [0, 0.01], steps=100_000, seed=SEED)
# print(run.hamming[1].round(1), np.abs(run.q[1] - run.q[0]).round(1))
# ```
#
# </details>

# %% [markdown]
# ## Further reading
#
# - Park, Costa, Rocha, Albert and Rozum, PRX Life 1, 023009 (2023): the robustness of many
#   published models, with shifts of phase set apart.
#
# Next: [how long each state survives noise](09_attractor_lifetimes.ipynb).

# %% tags=["setup"]
study.finish()
