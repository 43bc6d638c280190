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
# A cell's attractors are its stable ways of being: at rest, dividing, differentiated. Without noise
# each lasts for ever. Now let noise flip every gene's output with probability $p$, at each step.
# How long does each attractor live, where does the cell go next, and which gene's error is to
# blame?
#
# For weak noise, all three answers come from counting. As in [notebook 8](08_your_network.ipynb),
# all genes update at once, and `model` can be a file of your own. By default it is the cell cycle
# of fission yeast, from Davidich and Bornholdt, PLoS ONE 3, e1672 (2008).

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
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from collections import Counter
from importlib.resources import files

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "09_attractor_lifetimes", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_attractors=500, max_steps=5000,
               steps=100_000, realizations=8, p=[0.0003, 0.001, 0.003, 0.01, 0.03, 0.1]),
    paper=dict(starts=2000, max_steps=20_000, steps=400_000, realizations=20),
    kinds=dict(max_attractors="count", attractor="index"),
)
SEED, MODEL, PIN, START, CHOSEN, T, ps = study.values("seed model pin start attractor steps p")
STARTS, MOST, LIMIT, REALIZATIONS = study.values("starts max_attractors max_steps realizations")
YEAST = files("rbnlib") / "models/fission_yeast.bnet"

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
# ## The attractors of a real model
#
# We hold the model's external inputs as in notebook 8, which also shows its rules. Up to 20 noisy
# nodes, `landscape` tries every state. Beyond that it tries random starts, and adds the attractors
# to which flips lead. Random starts can miss a cell fate with a small basin. So we hand it all
# fixed points, which `fixed_points` finds by logic, and the start that you chose. It numbers the
# attractors anew, so compare them with those of notebook 8 by their genes.

# %%
cell = study.model(MODEL or YEAST, PIN, START, inputs)
net = cell.net
study.note(cell.sources)

# %% tags=["setup"]
try:
    fixed = rbnlib.fixed_points(net, max_count=MOST)
    has_all_fixed = True
except ValueError:
    fixed = []
    has_all_fixed = False
    study.note(f"Warning: there are more than {MOST} fixed points, so some may be missing below. "
               "Raise max_attractors, or pin more nodes.")
own_starts = []  # states drawn from the start, unless that is wholly random
if set(cell.start.values()) != {0.5}:
    rng = np.random.default_rng(SEED)
    own_starts = [rbnlib.trajectory(net, 0, state=cell.start, seed=rng)[0] for _ in range(STARTS)]

# %%
found = rbnlib.landscape(net, STARTS, SEED, max_attractors=MOST, max_steps=LIMIT,
                         include=[*fixed, *own_starts])
count = len(found.attractors)
leaving = found.rates.sum(axis=1) + found.lost  # r; a flip is lost if a limit stopped its search


# %% [markdown]
# ### Which cycles need the clock?
#
# The toggle's cycle is suspect. It lasts only because both genes switch at the very same moment,
# and real genes do not. If they update one at a time, in random order, the first to move decides,
# and the switch falls to a fixed point. [Notebook 11](11_clock.ipynb) explains this *asynchronous*
# update. Fixed points are the same under both.
#
# So we put every cycle to that test, without noise. If some runs fall from it to a fixed point, we
# say that it *needs the clock*, and you should not read it as a rhythm of the cell. If none falls,
# the network keeps moving without the clock too. But it may do so through other states, and several
# cycles may then merge into one.

# %%
def falls(rng: Generator, net: rbnlib.Network, states: list, steps: int) -> list:
    """For each state, whether one asynchronous run from it ends on a fixed point."""
    result = []
    for state in states:
        last = rbnlib.trajectory(net, steps, 0, state, rng, update="asynchronous")[-1]
        following = rbnlib.trajectory(net, 1, 0, last)[-1]
        result.append(np.array_equal(following, last))
    return result


periods = np.array([one.period for one in found.attractors], int)
on_cycles = [one.state for one in found.attractors if one.period > 1]
fallen = np.zeros(count)
if on_cycles:
    fallen[periods > 1] = study.sweep(falls, 20, net=net, states=on_cycles, steps=500).mean(axis=0)
needs_clock = fallen > 0

# %% [markdown]
# ### Where does the cell spend its time?
#
# Seen from afar, the cell hops from attractor to attractor at the rates that we counted. That is a
# small Markov chain of its own. Run it for very long, and it gives each attractor's share of the
# time under weak noise.

# %%
moves = found.rates / (2 * leaving.max(initial=1))  # the chances to hop, in some short moment
chances = moves + np.diag(1 - moves.sum(axis=1))  # with the chances to stay
for _ in range(40):  # each squaring doubles the time
    chances = chances @ chances
    chances /= chances.sum(axis=1, keepdims=True)  # against rounding errors
shares = (found.basins / (found.basins.sum() or 1) @ chances).round(9)

# %% tags=["plot"]
if CHOSEN is not None and count <= CHOSEN:
    raise ValueError(f"attractor must be a number from 0 to {count - 1}, not {CHOSEN}")
if found.complete:
    coverage = "Every state was tried, so there are no other attractors."
elif has_all_fixed and len(fixed) == sum(periods == 1):
    coverage = "No fixed point is missing, but cycles may be."
else:
    coverage = "There may be more of both."
said = f"Fixed points: {sum(periods == 1)}. Cycles, with the common clock: {len(on_cycles)}."
if on_cycles:
    said += f" Cycles that fall to a fixed point without it: {needs_clock.sum()}."
study.note(" ".join([said, coverage, *found.limits]))
if shares[needs_clock].sum() >= 0.1:
    study.note(f"Warning: under weak noise the cycles that need the clock take "
               f"{shares[needs_clock].sum():.0%} of the time. Without the clock the cell behaves "
               "otherwise; see notebook 11.")
if count == 1 and found.complete:
    study.note("With one attractor there is nowhere else to go. Noise can push the cell off it, "
               "but it always finds its way back.")
elif count == 1 and not found.limits:
    study.note("As far as we can tell there is nowhere else to go: every start that we tried, and "
               "every single error, leads back to this one attractor.")
elif found.lost.any():
    study.note(f"Warning: {found.lost.sum() / leaving.sum():.0%} of the exits could not be "
               "followed to a listed attractor. The weak-noise shares of the time ignore them, and "
               "can be too large by any factor. Trust the simulation below, or raise the limits.")
elif np.any(np.abs(chances - shares) > 1e-6):
    study.note("Warning: some attractors cannot reach each other by single flips. The weak-noise "
               "shares of the time then hold for random starts and times well below 1/p². Later, "
               "double flips change them.")

# The leading attractors have the largest basin or share. We examine one, and watch three.
leading = np.argsort(-np.maximum(shares, found.basins), kind="stable").tolist()
from_start = Counter()
if own_starts:
    from_start.update(a for a in found.locate(np.array(own_starts)).tolist() if a >= 0)
    parts = [f"{a} ({times / STARTS:.0%})" for a, times in from_start.most_common()]
    study.show(f"The start leads to attractor {cell.some_of(parts, 5)}.")
preferred = sorted(leading, key=lambda a: (a != CHOSEN, needs_clock[a], -from_start[a]))
commonest = [a for a, _ in from_start.most_common(1)]
watched = list(dict.fromkeys(preferred[:1] + commonest + preferred))[:3]

with np.errstate(divide="ignore"):
    lifetimes = 1 / (leaving * 0.001)
study.table("lifetimes_attractors", "An attractor that is left at the rate r lives for 1/(r p) "
            "steps. A basin of 0 means that no random start led to it.", {
    "attractor": np.arange(count), "period": periods, "basin": found.basins,
    "rate_of_leaving": leaving, "share_of_time": shares, **cell.describe(found.attractors),
    "falls_without_clock": fallen, "lifetime_at_0.001": lifetimes,
}, show=False)
source, target = np.nonzero(found.rates)
study.table("lifetimes_rates", "The rates between the attractors.",
            {"from": source, "to": target, "rate": found.rates[source, target]}, show=False)

shown = sorted(list(dict.fromkeys(watched + preferred))[:16])
if count > 1:
    kinds = np.where(periods == 1, "fixed point", "cycle; no run falls").astype(object)
    kinds[needs_clock] = [f"needs the clock; {share:.0%} fall" for share in fallen[needs_clock]]
    basis = "random starts" if found.basin_of is None else "all states"
    study.show(f"The basin is a share of {basis}. The time and the lifetime come from the rates, "
               "so they hold for weak noise. At r = 0 no single flip ends the attractor, but "
               "several at once may.")
    basins = [f"{found.basins[a]:.3f}" for a in shown]
    if found.basin_of is None:
        errors = np.sqrt(np.maximum(found.basins * (1 - found.basins), 1 / STARTS) / STARTS)
        basins = [f"{found.basins[a]:.3f} ± {errors[a]:.3f}" for a in shown]
    study.show({
        "attractor": shown, "kind": kinds[shown], "basin": basins,
        "time": shares[shown].round(3), "rate of leaving, r": leaving[shown].round(2),
        "1/(r p) for p = 0.001": [f"{lifetimes[a]:.0f}" if leaving[a] else "–" for a in shown],
    })
if count > 16:
    study.show(f"These are 16 of {count} attractors. All are in data/lifetimes_attractors.csv.")
if count:
    study.show("Each gene's share of time in state 1. Genes that behave alike share a row, and "
               "those in which attractors differ come first.")
    study.show(cell.contrast({a: found.attractors[a] for a in shown}))

# %% tags=["plot"]
if count > 1:
    top = list(dict.fromkeys(watched + leading))[:5]
    rest = [a for a in leading if a not in top]
    labels = [f"{a}*" if needs_clock[a] else f"{a}" for a in top]
    if rest or found.lost.any():
        labels.append("other")
    rates = np.zeros((len(top) + 1, len(top) + 1))
    rates[:-1, :-1] = found.rates[top][:, top]
    rates[:-1, -1] = found.rates[top][:, rest].sum(axis=1) + found.lost[top]
    titles = ["Exits, in units of p", "Basin and time"] if rates.any() else ["Basin and time"]
    fig, axes = plots.panels(titles, height=4.2 if rates.any() else 3)
    if rates.any():
        plots.transitions(axes[0], rates, labels)
    places = np.arange(len(labels))
    for i, (name, values) in enumerate([("basin", found.basins), ("time, for weak noise", shares)]):
        heights = [*values[top], values[rest].sum()][:len(labels)]
        rows = [heights]
        if name == "basin" and found.basin_of is None:  # a row for each start gives error bars
            rows = np.arange(STARTS)[:, None] < np.round(np.multiply(heights, STARTS))
        plots.simulation(axes[-1], places + i / 8, rows, **plots.style(i, name))
    axes[-1].set(xlabel="attractor", ylabel="share", xticks=places, xticklabels=labels)
    axes[-1].set_ylim(bottom=-0.02)
    plots.key(fig, axes[-1])
    caption = f"The leading attractors of {cell.name}."
    if needs_clock[top].any():
        caption += " A star marks a cycle that needs the clock."
    study.figure(fig, "lifetimes_graph", caption)


# %% [markdown]
# In general, basin and time need not agree. A flip does not throw the cell to a random state, but
# only to a neighbour of its attractor. So a small basin next door can be visited more than a large
# one far away.
#
# ## Stronger noise
#
# The rates assume that the network recovers from one flip before the next comes. To see where that
# fails, we simulate. At each step, `locate` tells in which basin the run is: where it would end if
# the noise stopped now. A *lifetime* is the mean number of steps in a row that it spends in one
# basin.
#
# Being in an attractor's basin is not the same as being on the attractor. Under strong noise a cell
# may nearly always be on its way back to rest, and hardly ever arrive. So we measure both. To be
# *on* the attractor, every single gene must be right, which is rarer the more genes a model has.

# %%
def residence(rng: Generator, p: float, steps: int, watched: list) -> dict:
    states = rbnlib.trajectory(net, steps + steps // 10, p, cell.start, rng)[-steps:]
    basin = found.locate(states)
    is_inside = basin[:, None] == watched
    has_left = is_inside[:-1] & ~is_inside[1:]

    glimpses = [state.tobytes() for state in states[::50]]  # enough for a share
    on_attractor = []
    for a in watched:
        cycle = {state.tobytes() for state in found.attractors[a].states}
        on_attractor.append(np.mean([state in cycle for state in glimpses]))
    return {"inside": is_inside.mean(axis=0), "exits": has_left.sum(axis=0) / steps,
            "on": on_attractor, "hops": np.sum(basin[:-1] != basin[1:]), "lost": np.mean(basin < 0)}


def lifetime_from(inside: Array, exits: Array) -> Array:
    return inside.sum(axis=0) / exits.sum(axis=0)


runs = [study.sweep(residence, REALIZATIONS, p=p, steps=T, watched=watched) for p in ps]
measured = {name: np.stack([run[name] for run in runs], axis=1) for name in runs[0]}
lifetime = stats.jackknife(lifetime_from, measured["inside"], measured["exits"])

# %% [markdown]
# The *jackknife* finds the error of such a ratio by leaving out one run at a time. Up to 16 noisy
# nodes we can also draw the answer of the exact chain, from `stationary`.

# %% tags=["plot"]
curve = np.geomspace(min([1e-4, *filter(None, ps)]), max([0.2, *(p for p in ps if p < 1)]), 14)
exact = None
if len(cell.noisy) <= 16:
    try:
        exact = rbnlib.stationary(net, curve)
    except rbnlib.NotConverged as reason:
        study.note(f"No exact answer: {reason}.")

is_noisy = np.isin(net.names, cell.noisy)
has_exits = np.isfinite(lifetime).any() or leaving[watched].any() or (exact and count > 1)
titles = ["Time on the attractor"]
if count > 1 or measured["lost"].any():
    titles.insert(0, "Time in the basin")
if has_exits:
    titles.insert(0, "Lifetime")
fig, axes = plots.panels(titles, columns=3, height=3.6 if len(titles) > 1 else 2.8, xscale="log",
                         xlabel="noise strength $p$", xlim=(curve[0] / 1.5, curve[-1] * 1.5))
panel = dict(zip(titles, axes, strict=True))
for title, ax in panel.items():
    if title == "Lifetime":
        ax.set(yscale="log", ylabel="lifetime in the basin, in steps")
    else:
        ax.set(ylabel="share of the time", ylim=(-0.03, 1.03))

for i, a in enumerate(watched):
    simulated = {"Lifetime": lifetime, "Time in the basin": measured["inside"],
                 "Time on the attractor": measured["on"]}
    weak = {"Time in the basin": np.full(len(curve), shares[a])}
    if leaving[a]:
        weak["Lifetime"] = np.where(leaving[a] * curve < 1, 1 / (leaving[a] * curve), np.nan)
    solved = {}
    if exact:
        numbers = found.attractors[a].states[:, is_noisy] @ 2 ** np.arange(is_noisy.sum())[::-1]
        solved = {"Lifetime": exact.lifetime(found.basin_of == a),
                  "Time in the basin": exact.distribution[:, found.basin_of == a].sum(axis=1),
                  "Time on the attractor": exact.distribution[:, numbers].sum(axis=1)}
    label = f"attractor {a} (needs the clock)" if needs_clock[a] else f"attractor {a}"
    look = plots.style((0, 1, 3)[i], label) | {"markersize": 7 - 2 * i}
    dashed = look | {"label": f"attractor {a}, weak noise", "linestyle": "--"}
    for title, ax in panel.items():
        plots.simulation(ax, ps, simulated[title][:, :, i], **look)
        if title in weak:
            plots.theory(ax, curve, weak[title], **dashed)
        if title in solved:
            plots.theory(ax, curve, solved[title], **look)

lines = {"--": "from the rates of single flips"} if len(titles) > 1 else {}
if exact:
    lines["-"] = "exact chain"
plots.key(fig, axes[-1], lines)
caption = f"{cell.name} in {REALIZATIONS} runs of {T} steps."
if len(titles) > 1 and (found.lost.any() or np.any(np.abs(chances - shares) > 1e-6)):
    caption += (" Single flips do not settle the long-run shares in this model, so the dashed "
                "shares need not be the limit of weak noise.")
if has_exits and np.isnan(lifetime).any():
    caption += " A lifetime is missing where fewer than two runs left the basin."
if watched:
    study.figure(fig, "lifetimes_noise", caption)

is_stuck = np.median(measured["hops"], axis=0) < 10
if count > 1 and is_stuck.any():
    stuck = ", ".join(f"{p:g}" for p in np.compress(is_stuck, ps))
    study.note(f"Warning: at p = {stuck} a run seldom changes its basin in {T} steps, so the "
               "simulated shares of the time may depend on the start.")
elsewhere = measured["lost"].mean(axis=0)
if count and elsewhere.any():
    say = study.note if count == 1 or elsewhere.max() >= 0.01 else study.show
    say(f"There are more attractors than we list: at p = {ps[elsewhere.argmax()]:g}, the runs "
        f"spent {100 * elsewhere.max():.3g}% of their time in the basins of others.")
if watched:
    summary = {f"attractor {watched[0]}, at p": ps}
    for title in titles:
        samples = simulated[title][:, :, 0]
        summary[title.lower()] = [stats.describe(one) for one in samples.T]
    if leaving[watched[0]]:
        estimates = [1 / (leaving[watched[0]] * p) if p else np.inf for p in ps]
        summary["1/(r p)"] = [f"{steps:.3g}" if steps > 1 else "–" for steps in estimates]
    study.show(summary)
    if not measured["inside"][:, :, 0].any():
        study.show(f"After their first {T // 10} steps, which we discard, the runs were never in "
                   f"the basin of attractor {watched[0]}. So they give no lifetime for it. Under "
                   "weak noise, the rates do.")

# %% [markdown]
# ## Whose errors end a state?
#
# Each rate is a sum over genes, so we can take it apart again. A gene's *harm* is the share of its
# errors that lead out of an attractor's basin. At a fixed point that is 0 or 1. On a cycle it
# depends on when the error comes. Whether leaving is bad for the cell depends on where it goes.
#
# We examine one attractor: the one that you chose with `attractor`, else the one to which the start
# leads, else the one with the largest basin or share of time. Cycles that need the clock are passed
# over, unless you choose one.

# %%
harm_in = np.zeros((count, net.n))  # a row for each attractor
for (a, _), by_gene in found.causes.items():
    harm_in[a] += by_gene

# %% tags=["plot"]
largest = sorted(leading, key=lambda a: a != CHOSEN)[:3]
unlisted = np.zeros((count, net.n))  # errors that lead out, but to no attractor on our list
for a in set(largest + watched):
    if found.lost[a]:
        for gene in np.flatnonzero(is_noisy):
            flipped = found.attractors[a].states.copy()
            flipped[:, gene] ^= 1
            unlisted[a, gene] = np.mean(found.locate(flipped) < 0)
all_harm = harm_in + unlisted

names = np.array(net.names)
examined = watched[0] if watched else None
harm = all_harm[watched[:1]].sum(axis=0).round(7)
ranking = np.argsort(-harm, kind="stable")
leads_to = [[] for _ in names]
for (a, b), by_gene in sorted(found.causes.items()):
    if a == examined:
        for gene in np.flatnonzero(by_gene):
            leads_to[gene].append(str(b))
for gene in np.flatnonzero(unlisted[watched[:1]].sum(axis=0)):
    leads_to[gene].append("unlisted")

columns = {"gene": names, "harm": harm}
columns |= {f"from_{a}": all_harm[a] for a in largest + watched}
columns["leads_to"] = np.array([" ".join(targets) for targets in leads_to])
study.table("lifetimes_genes", f"Exits that one error of a gene causes; harm is for attractor "
            f"{examined}.", {head: values[ranking] for head, values in columns.items()},
            show=False)

harmful = ranking[harm[ranking] > 0]
if count > 1:
    period = periods[examined]
    kind = "a fixed point" if period == 1 else f"a cycle of {period} states"
    if needs_clock[examined]:
        kind += " that needs the clock"
    said = f"With the common clock, no single error ends attractor {examined}, {kind}."
    if leaving[examined]:
        said = (f"Under weak noise and the common clock, attractor {examined}, {kind}, lives for "
                f"1/(r p) steps, with r = {leaving[examined]:.3g}. Genes in which one error can "
                f"end it: {cell.some_of(names[harmful].tolist())}.")
    if found.lost[examined]:
        said += (f" Of that rate, {found.lost[examined]:.3g} is from errors that we could not "
                 "follow to a listed attractor, and count as exits.")
    study.note(said)
    if commonest and commonest[0] != examined and CHOSEN is None:
        study.show(f"The start leads most often to cycle {commonest[0]}, which needs the clock. To "
                   f"examine it all the same, set attractor = {commonest[0]}.")
elif count == 1:
    study.show("We know of no other attractor, so there are no exits to take apart.")
if len(harmful):
    worst = harmful[:30][::-1]
    fig, (ax,) = plots.panels(height=1 + 0.17 * len(worst), xlim=(0, 1.02), ylim=(-1, len(worst)),
                              xlabel=f"share of errors that end attractor {examined}")
    plots.simulation(ax, harm[worst], [np.arange(len(worst))], **plots.style(3, "harm"))
    ax.hlines(range(len(worst)), 0, harm[worst], color="grey", linewidth=0.8, zorder=0)
    ticks = [f"{names[gene]:.40} → {cell.some_of(leads_to[gene], 3)}" for gene in worst]
    ax.set_yticks(range(len(worst)), ticks, size=8, parse_math=False)
    ax.set(ylabel="gene → attractor")
    caption = "The genes that do harm, and the attractors to which their errors lead."
    if len(harmful) > 30:
        caption += f" These are 30 of {len(harmful)}; all are in data/lifetimes_genes.csv."
    study.figure(fig, "lifetimes_harm", caption)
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
# not come back. Try it on the yeast's resting state.

# %% tags=["task"]
def rate_of_leaving(network: rbnlib.Network, state: Array) -> int | None:
    return None  # your code here


yeast = rbnlib.read_model(YEAST)
resting = rbnlib.find_attractor(yeast, {"Ste9": 1, "Rum1": 1, "Wee1_Mik1": 1}).state
study.answer(rate_of_leaving(yeast, resting), 4)


# %% tags=["solution"]
# Solution
def rate_of_leaving(network: rbnlib.Network, state: Array) -> int:
    rate = 0
    for gene in range(network.n):
        flipped = state.copy()
        flipped[gene] ^= 1
        if not np.array_equal(rbnlib.find_attractor(network, flipped).state, state):
            rate += 1
    return rate


study.answer(rate_of_leaving(yeast, resting), 4)

# %% [markdown]
# **2.** Three genes each take the majority of all three. How long does the state 111 live?

# %% [markdown] tags=["solution"]
# *Solution.*
#
# No single flip leaves it, so $r=0$. That does not make it immortal. Two flips at once have the
# probability $3p^2$, for small $p$, so it lives for $1/(3p^2)$ steps.

# %% tags=["solution"]
# Solution
voters = rbnlib.Network(inputs=[[0, 1, 2]] * 3, tables=[[0, 0, 0, 1, 0, 1, 1, 1]] * 3)
lives = rbnlib.stationary(voters, 0.001).lifetime(rbnlib.landscape(voters).basin_of == 0)
study.show(f"At p = 0.001 it lives for {lives:.0f} steps, and 1/(3p²) is {1 / 3e-6:.0f}.")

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
