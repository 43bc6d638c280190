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
# # 9. How long does a state survive?
#
# Kauffman read a network's attractors as cell types: resting, dividing, differentiated. Without
# noise each lasts for ever. Now let noise flip every gene's output with probability $p$, at each
# step. How long does each attractor live, where does the cell go next, and which gene's error is to
# blame?
#
# For weak noise, all three answers come from counting. As in [notebook 8](08_your_network.ipynb),
# all genes update at once, and [`model`](#Your-model) can be a file of your own.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file; the cell cycle of fission yeast by default
pin = None  # nodes held at 0 or 1, for instance {"Cdc25": 0}
start = None  # chances to start on, as in notebook 8; we examine the attractor to which they lead
inputs = "held"  # or "free", which lets noise switch them
attractor = None  # the number of the attractor to examine, if you want another one
starts = None  # random starts, if the model is too large to try every state
max_attractors = None  # limit on the number of attractors
max_steps = None  # limit on one search, and on the sum of all periods
steps = None  # length of each simulated run
realizations = None  # independent runs
p = None  # noise strengths, one value or a list
checks = True  # False leaves out the checks of the paper; this notebook has none
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from importlib.resources import files

import numpy as np
from numpy import ndarray as Array

import rbnlib
from rbnlib import models, plots

study = rbnlib.Study(
    "09_attractor_lifetimes", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_attractors=500, max_steps=5000,
               steps=100_000, realizations=8, p=[0.0003, 0.001, 0.003, 0.01, 0.03, 0.1]),
    paper=dict(starts=2000, max_steps=20_000, steps=400_000, realizations=20),
    kinds=dict(max_attractors="count", attractor="index", checks="flag"),
)
SEED, MODEL, PIN, START, CHOSEN, T, ps = study.values("seed model pin start attractor steps p")
STARTS, MOST, LIMIT, REALIZATIONS = study.values("starts max_attractors max_steps realizations")
YEAST = files("rbnlib") / "models/fission_yeast.bnet"


def note_warnings(*tables: models.Table) -> None:
    for table in tables:
        for warning in table.warnings:
            study.note(warning)


# %% [markdown]
# ## Counting flips in a toggle switch
#
# Two genes repress each other: A = not B, and B = not A. The states 10 and 01 are *fixed points*,
# which no rule changes. The other two states form a cycle, 00 → 11 → 00. An attractor's *basin* is
# the set of states that lead to it without noise.
#
# Put the switch in 10. Weak noise flips one gene at a time, and either flip lands on the cycle. So
# at each step the switch leaves 10 with the probability $2p$. Like a die that is thrown until it
# shows a six, that takes on average $1/(2p)$ steps.
#
# That is the whole method. The *rate* from attractor $a$ to $b$ is the number of genes whose flip
# leads into the basin of $b$, averaged over the states of $a$. If the rates out of $a$ add up to
# $r$,
#
# $$\text{lifetime} = \frac{1}{r\,p} \text{ steps}.$$
#
# `landscape` does the counting. Check its table by hand: from the cycle, too, every flip leads out.

# %%
toggle = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
tiny = rbnlib.landscape(toggle)
labels = [" ↔ ".join(f"{a}{b}" for a, b in one.states) for one in tiny.attractors]
study.show({"from": labels} | {f"to {label}": tiny.rates[:, b] for b, label in enumerate(labels)})

# %% [markdown]
# ### Without the clock
#
# The toggle's cycle is suspect. It lasts only because both genes switch at the very same moment,
# and real genes do not. Let them update one at a time, in random order; [notebook
# 11](11_clock.ipynb) explains this *asynchronous* update. From 00 or 11, the first gene to move
# decides, and the switch falls to a fixed point. We say that such a cycle *needs the clock*.
#
# Fixed points are the same under both updates, but their lifetimes are not. After a flip from 10 to
# 11, the switch goes back if B moves first, and over to 01 if A does. So only half of the flips
# lead away, and $r$ is 1 in place of 2.

# %%
flipped = np.repeat([[0, 0], [1, 1]], 5000, axis=0)  # the two neighbours of 10
ends = rbnlib.evolve(toggle, 20, state=flipped, seed=SEED, update="asynchronous")
has_left = np.any(ends != [1, 0], axis=1)
study.show(f"Without the clock, r = {2 * has_left.mean():.1f}.")

# %% [markdown]
# ## Your model
#
# By default this is the cell cycle of fission yeast, from Davidich and Bornholdt, PLoS ONE 3, e1672
# (2008). We hold the external inputs and number the attractors as in notebook 8, which also shows
# the rules. Up to 20 noisy nodes, we try every state. Beyond that we take all fixed points, random
# starts, your own start, and the attractors to which flips lead; a cycle can then be missed.
#
# Seen from afar, the cell hops from attractor to attractor at the rates that we counted. That is a
# small Markov chain of its own, which gives each attractor's share of the *time* under weak noise.
# A hop need not change an *output*, a gene that no other reads. So a fate, such as apoptosis, can
# outlast its fixed points.

# %%
cell = study.model(MODEL or YEAST, PIN, START, inputs)
study.note(cell.sources)
attractors = models.attractor_table(cell.net, cell.start, STARTS, SEED, max_attractors=MOST,
                                    max_steps=LIMIT, max_fixed_points=MOST)
attractors = models.lifetime_table(attractors, SEED, sweep=study.sweep)
note_warnings(attractors)

# %% [markdown]
# We shall *examine* one attractor: the one that you chose with `attractor`, else the one to which
# your start leads, else the one with the largest basin or time. Cycles that need the clock are
# passed over, unless you choose one. We *watch* it and two more.

# %% tags=["setup"]
found = attractors.landscape
count = len(found.attractors)
if CHOSEN is not None and count <= CHOSEN:
    raise ValueError(f"attractor must be a number from 0 to {count - 1}, not {CHOSEN}")
shares, leaving = attractors["share_of_time"], attractors["rate_of_leaving"]
needs_clock = attractors["falls_without_clock"] > 0
has_own_start = set(cell.start.values()) != {0.5}
from_start = attractors["from_start"] if has_own_start else np.zeros(count)

leading = np.argsort(-np.maximum(shares, found.basins), kind="stable").tolist()
preferred = sorted(leading, key=lambda a: (a != CHOSEN, needs_clock[a], -from_start[a]))
commonest = [int(from_start.argmax())] if from_start.any() else []
order = list(dict.fromkeys(preferred[:1] + commonest + preferred))
watched = order[:3]
examined = order[0] if order else None

# %% tags=["plot"]
first_heads = ["attractor", "period", "basin", "rate_of_leaving", "share_of_time"]
study.table("lifetimes_attractors", "An attractor that is left at the rate r lives for 1/(r p) "
            "steps. A basin of 0 means that no random start led to it.", {
    **{head: attractors[head] for head in first_heads},
    **cell.describe(found.attractors),
    "falls_without_clock": attractors["falls_without_clock"],
    "lifetime_at_0.001": attractors["lifetime_at_0.001"],
    "rate_without_clock": attractors["rate_without_clock"],
    "rate_without_clock_error": attractors["rate_without_clock_error"],
    "output_rate_without_clock": attractors["output_rate_without_clock"],
    "output_rate_without_clock_error": attractors["output_rate_without_clock_error"],
}, show=False)
source, target = np.nonzero(found.rates)
study.table("lifetimes_rates", "The rates between the attractors.",
            {"from": source, "to": target, "rate": found.rates[source, target]}, show=False)
study.note(f"Fixed points: {sum(attractors['period'] == 1)}. Cycles that we met with the common "
           f"clock: {sum(attractors['period'] > 1)}. Of those, {needs_clock.sum()} can fall to a "
           "fixed point without it.")

names = np.array([f"{a}*" if needs_clock[a] else f"{a}" for a in range(count)])
shown = attractors.rows(sorted(order[:16]))
if count:
    study.show("Time and r hold for weak noise. At r = 0 no single flip ends the attractor, but "
               "several at once may. A star marks a cycle that needs the clock: do not read it as "
               "a rhythm of the cell. Beyond 16 attractors, see data/lifetimes_attractors.csv.")
    study.show({
        "attractor": names[shown["attractor"]], "period": shown["period"],
        "basin": shown.with_errors("basin"), "time": shown["share_of_time"].round(3),
        "rate of leaving, r": shown["rate_of_leaving"].round(2),
        "r without the clock": shown.with_errors("rate_without_clock"),
        "of that, changing an output": shown.with_errors("output_rate_without_clock"),
    })
    study.show("Each gene's share of time in state 1. Genes that behave alike share a row.")
    study.show(cell.contrast({a: found.attractors[a] for a in shown["attractor"]}))

# %% tags=["plot"]
if count > 1:
    top = list(dict.fromkeys(watched + leading))[:5]
    rest = [a for a in leading if a not in top]
    labels = names[top].tolist()
    if rest or found.lost.any():
        labels.append("other" if rest else "?")
    rates = attractors.lumped_rates(top)
    titles = ["Exits, in units of p", "Basin and time"] if rates.any() else ["Basin and time"]
    fig, axes = plots.panels(titles, height=4.6 if rates.any() else 3)
    if rates.any():
        plots.transitions(axes[0], rates, labels)
    basins = np.append(found.basins[top], found.basins[rest].sum())[:len(labels)]
    times = np.append(shares[top], shares[rest].sum())[:len(labels)]
    basin_samples = [basins]
    if found.basin_of is None:  # a row for each random start gives error bars
        basin_samples = np.arange(STARTS)[:, None] < np.round(basins * STARTS)
    places = np.arange(len(labels))
    plots.simulation(axes[-1], places, basin_samples, **plots.style(0, "basin"))
    plots.simulation(axes[-1], places + 1 / 8, [times], **plots.style(1, "time, for weak noise"))
    axes[-1].set(xlabel="attractor", ylabel="share", xticks=places, xticklabels=labels)
    axes[-1].set_ylim(bottom=-0.02)
    plots.key(fig, axes[-1])
    study.figure(fig, "lifetimes_graph", f"The leading attractors of {cell.name}, with the common "
                 "clock. A star marks a cycle that needs it. Any further attractors are taken as "
                 "one, whose exits are their average over time; “?” stands for unlisted ones.")

fixed = shown.where(period=1)
if count > 1 and len(fixed["attractor"]):
    places = np.arange(len(fixed["attractor"]))
    fig, (ax,) = plots.panels(height=1.5 + 0.22 * len(places), ylim=(len(places), -1),
                              xlabel="rate of leaving, $r$", ylabel="fixed point")
    plots.simulation(ax, fixed["rate_of_leaving"], [places - 0.2],
                     **plots.style(0, "with the clock"))
    plots.simulation(ax, fixed["rate_without_clock"], [places],
                     xerr=fixed["rate_without_clock_error"], **plots.style(1, "without the clock"))
    if np.isfinite(fixed["output_rate_without_clock"]).any():
        plots.simulation(ax, fixed["output_rate_without_clock"], [places + 0.2],
                         xerr=fixed["output_rate_without_clock_error"],
                         **plots.style(3, "without it, changing an output"))
    fates = zip(fixed["outputs_on"], fixed["attractor"], strict=True)
    ax.set_yticks(places, [f"{on:.44}  {a}" for on, a in fates], size=8, parse_math=False)
    ax.set_xlim(left=-0.03 * ax.get_xlim()[1])
    plots.key(fig, ax, columns=2)
    study.figure(fig, "lifetimes_clock", "Under weak noise a fixed point lives for 1/(r p) steps. "
                 "These rates rank fixed points, not fates. A fate with several fixed points is "
                 "left at the mean of their rates of changing an output, weighted by the cells in "
                 "each. The order can depend on the clock: go by the update for which the model "
                 "was built. Names are outputs that are on.")

# %% [markdown]
# Basin and time need not agree. A flip does not throw the cell to a random state, but only to a
# neighbour of its attractor. So a small basin next door can be visited more than a large one far
# away.
#
# ### Stronger noise
#
# The rates assume that the network recovers from one flip before the next comes. To see where that
# fails, we simulate, with the clock. At each step we ask in which basin the run is: where it would
# end if the noise stopped now. A *lifetime* is the mean number of steps in a row in one basin.
#
# Being in an attractor's basin is not the same as being on the attractor. Under strong noise a cell
# may nearly always be on its way back to rest, and hardly ever arrive. So we measure both. Up to 16
# noisy nodes, the exact chain of notebook 8 gives them too.

# %%
measured = models.residence_table(attractors, watched, ps, T, cell.start, REALIZATIONS,
                                  sweep=study.sweep)
curve = np.geomspace(min([1e-4, *filter(None, ps)]), max([0.2, *(p for p in ps if p < 1)]), 14)
exact = models.exact_residence_table(attractors, watched, curve)
note_warnings(measured, exact)

# %% tags=["plot"]
titles = {"lifetime": "Lifetime", "in_basin": "Time in the basin",
          "on_attractor": "Time on the attractor"}
if count == 1 and np.all(measured["in_basin"] == 1):  # there is nowhere else to go
    titles = {"on_attractor": "Time on the attractor"}
fig, axes = plots.panels(list(titles.values()), columns=3, height=3.6 if len(titles) > 1 else 2.8,
                         xscale="log", xlim=(curve[0] / 1.5, curve[-1] * 1.5),
                         xlabel="noise strength $p$", ylabel="share of the time")
lines = {}
for ax, name in zip(axes, titles, strict=True):
    if name == "lifetime":
        ax.set(yscale="log", ylabel="lifetime in the basin, in steps", ylim=(1, T))
        ax.autoscale(axis="y")  # the limits above stay only if there is nothing to draw
    else:
        ax.set(ylim=(-0.03, 1.03))
    for i, a in enumerate(watched):
        label = f"attractor {a} (needs the clock)" if needs_clock[a] else f"attractor {a}"
        look = plots.style((0, 1, 3)[i], label) | {"markersize": 7 - 2 * i}
        plots.simulation(ax, ps, measured.where(attractor=a).samples(name), **look)
        weak = {"in_basin": np.full(len(curve), shares[a])}
        if leaving[a]:
            weak["lifetime"] = np.where(leaving[a] * curve < 1, 1 / (leaving[a] * curve), np.nan)
        if name in weak:
            dashed = look | {"label": f"attractor {a}, weak noise", "linestyle": "--"}
            plots.theory(ax, curve, weak[name], **dashed)
            lines["--"] = "from the rates of single flips"
        if np.isfinite(exact[name]).any():
            plots.theory(ax, curve, exact.where(attractor=a)[name], **look)
            lines["-"] = "exact chain"
if watched:
    plots.key(fig, axes[-1], lines)
    study.figure(fig, "lifetimes_noise", f"{cell.name} in {REALIZATIONS} runs of {T} steps. On "
                 "the attractor, every single gene is right. There is no lifetime where fewer than "
                 "two runs left the basin.")
    rows = measured.where(attractor=examined)
    summary = {title.lower(): rows.with_errors(name) for name, title in titles.items()}
    study.show({f"attractor {examined}, at p": ps} | summary)

# %% [markdown]
# ### Whose errors end a state?
#
# Each rate is a sum over genes, so we can take it apart again. A gene's *harm* is the share of its
# errors that lead out of the examined attractor's basin, with the clock. At a fixed point that is 0
# or 1. On a cycle it depends on when the error comes. Whether leaving is bad for the cell depends
# on where it goes.

# %%
largest = sorted(leading, key=lambda a: a != CHOSEN)[:3]
harm = models.harm_table(attractors, examined, also=largest + watched)
study.table("lifetimes_genes", f"Exits that one error of a gene causes; harm is for attractor "
            f"{examined}.", harm, show=False)

# %% tags=["plot"]
worst = harm.rows(np.flatnonzero(harm["harm"])[:30][::-1])
places = np.arange(len(worst["gene"]))
if len(places):
    fig, (ax,) = plots.panels(height=1 + 0.17 * len(places), xlim=(0, 1.02), ylim=(-1, len(places)),
                              xlabel=f"share of errors that end attractor {examined}",
                              ylabel="gene → attractor")
    plots.simulation(ax, worst["harm"], [places], **plots.style(3, "harm"))
    ax.hlines(places, 0, worst["harm"], color="grey", linewidth=0.8, zorder=0)
    ticks = [f"{gene:.40} → {cell.some_of(targets.split(), 3)}"
             for gene, targets in zip(worst["gene"], worst["leads_to"], strict=True)]
    ax.set_yticks(places, ticks, size=8, parse_math=False)
    study.figure(fig, "lifetimes_harm", f"The genes whose errors end attractor {names[examined]} "
                 "under the common clock, and where they lead. Beyond 30 genes, see "
                 "data/lifetimes_genes.csv.")
elif count:
    study.show(f"With the common clock, no single error ends attractor {examined}.")
if MODEL is None and not cell.held and examined == 0:
    study.show("Attractor 0 is the yeast's resting state, G1. The harmful errors are in four "
               "proteins that hold their own state. A false start signal only sends the cell once "
               "around its cycle, and back to rest.")

# %% [markdown]
# ## Three things to remember
#
# 1. Under weak noise an attractor lives for $1/(rp)$ steps, where $r$ counts the flips that end it.
#    Its share of the time depends on these rates, and need not match the size of its basin.
# 2. Time in a basin is not time on the attractor. Noise can raise the first while it destroys the
#    second.
# 3. A cycle may exist only because of the common clock. A fixed point exists under any clock,
#    though its basin and its lifetime can change.
#
# ## Exercises
#
# **1.** Count for yourself. Write `rate_of_leaving(network, state)` for a fixed point: flip each
# gene in turn, follow the flipped state with `rbnlib.find_attractor`, and count how often it does
# not come back. We try it on the yeast's resting state, and on the toggle switch.

# %% tags=["task"]
def rate_of_leaving(network: rbnlib.Network, state: Array) -> int | None:
    return None  # your code here


yeast = rbnlib.read_model(YEAST)
resting = rbnlib.find_attractor(yeast, {"Ste9": 1, "Rum1": 1, "Wee1_Mik1": 1}).state
switch = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]])
study.answer([rate_of_leaving(yeast, resting), rate_of_leaving(switch, np.array([1, 0]))], [4, 2],
             function="rate_of_leaving")

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Flip a copy, so that each gene's flip starts from the fixed point itself.
#
# ```python
# def rate_of_leaving(network, state):
#     rate = 0
#     for gene in range(network.n):
#         flipped = state.copy()
#         flipped[gene] ^= 1
#         end = rbnlib.find_attractor(network, flipped)
#         if not np.array_equal(end.state, state):
#             rate += 1
#     return rate
# ```
#
# </details>

# %% [markdown]
# **2.** Three genes each take the majority of all three. How long does the state 111 live?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# No single flip leaves it, so $r=0$. That does not make it immortal. Two flips at once have the
# probability $3p^2$, for small $p$, so it lives for $1/(3p^2)$ steps. The exact chain agrees:
#
# ```python
# voters = rbnlib.Network(inputs=[[0, 1, 2]] * 3, tables=[[0, 0, 0, 1, 0, 1, 1, 1]] * 3)
# basin_of = rbnlib.landscape(voters).basin_of
# in_basin = basin_of == basin_of[-1]  # the last state is 111
# print(rbnlib.stationary(voters, 0.001).lifetime(in_basin), 1 / (3 * 0.001**2))
# ```
#
# </details>

# %% [markdown]
# ## Further reading
#
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989), and O. Golinelli and B. Derrida, J.
#   Phys. (Paris) 50, 1587 (1989): barriers between attractors.
# - Min, Choi and Laubenbacher, arXiv:2506.15581: transition matrices between attractors, as here.
#
# Next: [how to make a noisy network reliable](10_redundancy.ipynb).

# %% tags=["setup"]
study.finish()
