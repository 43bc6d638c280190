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
# A cell's attractors are its stable ways of being: at rest, dividing, differentiated. Under lasting
# noise none of them lasts for ever, as Miranda and Parga, and Golinelli and Derrida, showed for
# random networks. So how long does each one live, where does the cell go next, and which gene's
# error is to blame?
#
# At each step, noise flips every node's output with probability $p$. The default model is the
# fission yeast cell cycle of Davidich and Bornholdt (2008). Set `model` for one of your own;
# remarks that begin with "In the yeast" are about the default.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file
pin = None  # genes held at 0 or 1, for instance {"Cdc25": 0}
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
from importlib.resources import files
from pathlib import Path

import numpy as np
from numpy import ndarray as Array
from numpy.random import Generator
from scipy.sparse import csgraph

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "09_attractor_lifetimes", globals(),
    quick=dict(model=None, pin=None, starts=200, max_attractors=500, max_steps=5000, steps=100_000,
               realizations=8, p=[0.0003, 0.001, 0.003, 0.01, 0.03, 0.1]),
    paper=dict(starts=2000, max_steps=20_000, steps=400_000, realizations=20),
)
SEED, MODEL, PIN, T, REALIZATIONS, ps = study.values("seed model pin steps realizations p")
STARTS, MAX_ATTRACTORS, MAX_STEPS = study.values("starts max_attractors max_steps")

# %% [markdown]
# ## A toggle switch, by hand
#
# Two genes repress each other: A = not B, and B = not A. The states 10 and 01 are fixed points. The
# other two, 00 and 11, turn into each other, and form a cycle.
#
# Weak noise flips one node at a time. Either flip takes a fixed point onto the cycle, so it is left
# at the rate $2p$, and lives for $1/(2p)$ steps. From the cycle, one flip leads to each fixed
# point.
#
# That is the whole method. The *rate* from attractor $a$ to $b$ is $p$ times the number of nodes
# whose flip leads to $b$, averaged over the states of $a$. `landscape` does the counting.

# %%
toggle = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [1, 0]], names=["A", "B"])
switch = rbnlib.landscape(toggle)
states = ["".join(map(str, attractor.state)) for attractor in switch.attractors]
study.show({"from": states, "period": [attractor.period for attractor in switch.attractors]}
           | {f"to {state}": switch.rates[:, b] for b, state in enumerate(states)})

# %% [markdown]
# ## The landscape of a cell
#
# An attractor's *basin* is the set of states that lead to it. Its size is often taken as a measure
# of how stable the attractor is. We shall see whether that is right.
#
# In a large model, each combination of free inputs has attractors of its own. There we hold the
# inputs in one environment, drawn as in [notebook 8](08_your_network.ipynb).

# %%
path = Path(MODEL or files("rbnlib") / "models/fission_yeast.bnet").expanduser()
net = rbnlib.read_model(path).pin(PIN or {})
names = np.array(net.names)
pinned = dict(PIN or {})
if net.n - len(pinned) > 20:
    coins = np.random.default_rng([SEED, 8]).integers(2, size=net.is_input.sum())
    pinned |= dict(zip(names[net.is_input].tolist(), coins.tolist(), strict=True))
    net = net.pin(pinned)
is_free = ~np.isin(names, list(pinned))

found = rbnlib.landscape(net, STARTS, SEED, max_attractors=MAX_ATTRACTORS, max_steps=MAX_STEPS)
count = len(found.attractors)
leaving = found.rates.sum(axis=1) + found.lost


# %% [markdown]
# The rates make a small Markov chain of their own. Let it run for ever, and it gives each
# attractor's share of the time under weak noise.

# %%
def long_time_shares(rates: Array, start: Array) -> Array:
    moves = rates / (2 * rates.sum(axis=1).max(initial=1))
    chances = moves + np.diag(1 - moves.sum(axis=1))  # of where to be one tick later
    for _ in range(40):  # each squaring doubles the time
        chances = chances @ chances
        chances /= chances.sum(axis=1, keepdims=True)
    return (start / start.sum() @ chances).round(9)


shares = long_time_shares(found.rates, found.basins)

# %% tags=["plot"]
held = ", ".join(f"{name} = {value}" for name, value in pinned.items()) or "none"
number = count if found.complete else f"at least {count}"
study.note(f"{path.name}, updated synchronously, has {number} attractors. Pinned: {held}.")
part = csgraph.connected_components(found.rates > 0, connection="strong")[1] if count else shares
source, target = np.nonzero(found.rates)
traps = set(part) - set(part[source][part[source] != part[target]])
if len(traps) > 1:
    study.note(f"No single flip leads out of {len(traps)} sets of attractors. Double flips divide "
               "the time between them; the weak-noise shares here divide it by basin instead.")
if found.lost.any():
    study.note("Some flips could not be followed, so the weak-noise shares are approximate.")

study.table("lifetimes_attractors", "Attractors. One that is left at the rate r lives for 1/(r p) "
            "steps; a rate of 0 means that it takes two flips to leave.", {
    "attractor": np.arange(count),
    "period": [attractor.period for attractor in found.attractors],
    "basin": found.basins,
    "rate_of_leaving": leaving,
    "share_of_time": shares,
    "on in one of its states": [" ".join(names[one.state == 1]) for one in found.attractors],
})

# %% tags=["plot"]
importance = np.maximum(shares, found.basins)
leading = np.argsort(-importance, kind="stable")[:6]
angles = np.pi / 2 + 2 * np.pi * np.arange(len(leading)) / max(1, len(leading))
places = dict(zip(leading, np.c_[np.cos(angles), np.sin(angles)], strict=True))

fig, (left, right) = plots.panels(["Rates, in units of p", "Basin and time"], height=4.2)
left.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect="equal", xlabel="from", ylabel="to")
left.set_axis_off()
for a, here in places.items():
    left.scatter(*here, s=350 + 1300 * shares[a], color="#E8EEF4", edgecolors="black", zorder=3)
    left.annotate(a, here, ha="center", va="center")
    for b, there in places.items():
        if rate := found.rates[a, b]:
            width = 0.6 + 2.5 * rate / found.rates[np.ix_(leading, leading)].max()
            arrow = dict(arrowstyle="-|>", connectionstyle="arc3,rad=0.15", linewidth=width,
                         color="#332288", shrinkA=20, shrinkB=22)
            left.annotate("", there, here, arrowprops=arrow)
            bend = 0.075 * (there - here)[::-1] * [1, -1]
            left.annotate(f"{rate:.2g}", 0.6 * here + 0.4 * there + bend, ha="center", va="center",
                          fontsize=8, bbox=dict(color="white", pad=1))
right.set(xscale="log", yscale="log", xlabel="share of the states in the basin",
          ylabel="share of the time, for weak noise")
is_seen = (shares > 0) & (found.basins > 0)
plots.simulation(right, found.basins[is_seen], [shares[is_seen]], **plots.style(0, "an attractor"))
diagonal = [found.basins[is_seen].min(initial=0.1) / 2, 1]
plots.theory(right, diagonal, diagonal, "time equal to basin", legend=True, linestyle="--")
labels_at = {}
for a in sorted(leading[is_seen[leading]]):
    region = tuple(np.round(2 * np.log10([found.basins[a], shares[a]]) + 0.3))
    labels_at.setdefault(region, []).append(a)
for together in labels_at.values():
    point = found.basins[together].mean(), shares[together].mean()
    right.annotate(", ".join(map(str, together)), point, xytext=(0, 6), ha="center",
                   textcoords="offset points")
plots.key(fig, right)
study.figure(fig, "lifetimes_graph", f"The {len(leading)} leading attractors of {path.name}. "
             "A larger disc holds more of the time. Panel (b) shows all that are ever revisited.")
study.table("lifetimes_rates", "The rates between all attractors.",
            {"from": source, "to": target, "rate": found.rates[source, target]})


# %% [markdown]
# In the yeast, attractor 0 is the resting cell, G1. Its basin holds three quarters of all states,
# yet four of its ten possible flips lead out of it.
#
# Basin size misleads because noise does not throw the cell to a random state. It only reaches the
# neighbours of the present attractor. So equal basins can hold very different shares of the time,
# and panel (b) departs from its diagonal.
#
# ## Stronger noise
#
# The rates assume that the network recovers from one flip before the next comes. We test that in
# two ways. Up to 16 free nodes, `stationary` solves the chain of all states exactly. And a
# simulation simply watches in which basin the network is. Where the model is too large to list the
# basins, it notes the last attractor that the run has touched.

# %%
def whereabouts(states: Array) -> Array:
    """The attractor at each time, or -1."""
    if found.basin_of is not None:
        place_values = 2 ** np.arange(is_free.sum())[::-1]
        return found.basin_of[states[:, is_free] @ place_values]
    touched = np.array([on_attractor.get(row.tobytes(), -1) for row in states])
    last_touch = np.maximum.accumulate(np.where(touched >= 0, np.arange(len(touched)), 0))
    return touched[last_touch]


on_attractor = {}
for a, attractor in enumerate(found.attractors if found.basin_of is None else []):
    for row in rbnlib.trajectory(net, attractor.period - 1, state=attractor.state):
        on_attractor[row.tobytes()] = a


# %%
def residence(rng: Generator, p: float, steps: int, watched: Array) -> dict:
    states = rbnlib.trajectory(net, steps + steps // 10, p, seed=rng)[-steps:]
    is_inside = whereabouts(states)[:, None] == watched
    has_left = is_inside[:-1] & ~is_inside[1:]
    return {"time": is_inside.sum(axis=0), "exits": has_left.sum(axis=0)}


# With several flips in each step, a run hardly ever touches an attractor.
simulated = [p for p in ps if found.basin_of is not None or p * is_free.sum() <= 1] or ps[:1]
watched = leading[:3]
runs = [study.sweep(residence, REALIZATIONS, p=p, steps=T, watched=watched) for p in simulated]
time = np.stack([run["time"] for run in runs], axis=1)
exits = np.stack([run["exits"] for run in runs], axis=1)
lifetime = stats.jackknife(lambda time, exits: time.sum(axis=0) / exits.sum(axis=0), time, exits)

curve = np.geomspace(min([1e-4, *filter(None, ps)]), 0.2, 14)
exact = None
if found.basin_of is not None and is_free.sum() <= 16:
    try:
        exact = rbnlib.stationary(net, curve)
    except rbnlib.NotConverged as reason:
        study.note(f"No exact answer: {reason}.")

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Lifetime", "Share of the time"], height=4, xscale="log",
                                  xlabel="noise strength $p$")
left.set(yscale="log", ylabel="lifetime, in steps", ylim=(0.7, 1 / curve[0]))
right.set(ylabel="share of the time")
for i, a in enumerate(watched):
    look = plots.style((0, 1, 3)[i], f"attractor {a}")
    plots.simulation(left, simulated, lifetime[:, :, i], **look)
    plots.simulation(right, simulated, time[:, :, i] / T, **look)
    limit = look | {"label": f"attractor {a}, weak noise", "linestyle": "--"}
    plots.theory(right, curve, np.full(len(curve), shares[a]), **limit)
    if leaving[a]:
        plots.theory(left, curve, 1 / (leaving[a] * curve), **limit)
    if exact is not None:
        basin = found.basin_of == a
        plots.theory(left, curve, exact.lifetime(basin), **look)
        plots.theory(right, curve, exact.distribution[:, basin].sum(axis=1), **look)
left.autoscale(axis="y", enable=bool(np.isfinite(lifetime).any() or leaving.any()))
plots.key(fig, left, {"--": "weak-noise limit"} | ({"-": "exact chain"} if exact else {}))
study.figure(fig, "lifetimes_noise", f"The leading attractors in {REALIZATIONS} runs of {T} "
             "steps. A lifetime is missing where the runs saw too few exits.")

# %% [markdown]
# In the yeast, the three methods agree on the lifetimes up to about $p=0.01$. Beyond that, the next
# flip comes before the cell has recovered, and only the exact chain still follows the simulation.
# Attractor 1 leaves its weak-noise share much earlier: no single flip leads to it from attractor 0,
# but pairs of flips do. At $p=1/2$ all states are equally likely, and time equals basin size.
#
# ## Whose errors do the harm?
#
# Each rate is a sum over nodes. Weigh a node's part by the time spent in each attractor, and you
# have the rate at which its errors change the cell's fate. A value of 1 means that every error
# does.

# %%
by_attractor = np.zeros((count, net.n))
for (a, _), by_node in found.causes.items():
    by_attractor[a] += by_node
harm = shares @ by_attractor
ranking = np.argsort(-harm.round(7), kind="stable")
study.table("lifetimes_genes", "Exits that one error of a gene causes: on average, and from the "
            "leading attractors.", {"gene": names[ranking], "harm": harm[ranking].round(7)}
            | {f"from_{a}": by_attractor[a, ranking] for a in watched})

# %% tags=["plot"]
worst = ranking[:15][::-1]
fig, (ax,) = plots.panels(height=0.9 + 0.2 * len(worst), xlim=(0, 1.02),
                          xlabel="share of its errors that change the attractor", ylabel="gene")
plots.simulation(ax, harm[worst], [np.arange(len(worst))], **plots.style(3, "harm"))
ax.hlines(range(len(worst)), 0, harm[worst], color="grey", linewidth=0.8, zorder=0)
labels = [names[i] if len(names[i]) <= 24 else f"{names[i][:20]}… #{i}" for i in worst]
ax.set_yticks(range(len(worst)), labels, fontsize=8, parse_math=False)
study.figure(fig, "lifetimes_harm", "The genes whose errors do the most harm, for weak noise.")

# %% [markdown]
# In the yeast, the harmful errors are in the proteins that hold their own state, since nothing
# corrects them. A false start signal mostly just sends the cell once around its cycle.
#
# ## Three things to remember
#
# 1. Under weak noise an attractor lives for $1/(rp)$ steps, where $r$ counts the flips that leave
#    it.
# 2. Its share of the time depends on its neighbours, not on the size of its basin.
# 3. A few genes, those with a memory, cause most of the exits.
#
# ## Exercise
#
# Three genes each take the majority of all three. No single flip leaves the state 111. How long
# does it live?

# %% [markdown] tags=["solution"]
# *Solution.* It takes two flips at once, which has the probability $3p^2$ for small $p$. So a rate
# of 0 does not mean for ever, but a lifetime of order $1/p^2$.

# %% tags=["solution"]
voters = rbnlib.Network(inputs=[[0, 1, 2]] * 3, tables=[[0, 0, 0, 1, 0, 1, 1, 1]] * 3)
faint = np.array([1e-2, 1e-3, 1e-4])
in_one_basin = rbnlib.landscape(voters).basin_of == 0
study.show({"p": faint, "exact lifetime": rbnlib.stationary(voters, faint).lifetime(in_one_basin),
            "1/(3p²)": 1 / (3 * faint**2)})

# %% [markdown]
# ## Further reading
#
# - M. I. Davidich and S. Bornholdt, PLoS ONE 3(2), e1672 (2008): the default model.
# - E. N. Miranda and N. Parga, Europhys. Lett. 10, 293 (1989), and O. Golinelli and B. Derrida, J.
#   Phys. (Paris) 50, 1587 (1989): barriers between attractors.
#
# Next: [how to make a noisy network reliable](10_redundancy.ipynb).

# %% tags=["setup"]
study.finish()
