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
# A cell's attractors are its stable ways of being: at rest, dividing, differentiated. Now let noise
# flip every gene's output with probability $p$, at each synchronous step. How long does each
# attractor live, where does the cell go next, and which gene's error is to blame?

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file; the cell cycle of fission yeast by default
pin = None  # nodes held at 0 or 1, for instance {"Cdc25": 0}
start = None  # values in the same form, as in notebook 8; here they only set inputs
inputs = "held"  # or "free", which lets noise switch them
attractor = None  # the number of the attractor to examine; the leading one by default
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
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "09_attractor_lifetimes", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_attractors=500, max_steps=5000,
               steps=100_000, realizations=8, p=[0.0003, 0.001, 0.003, 0.01, 0.03, 0.1]),
    paper=dict(starts=2000, max_steps=20_000, steps=400_000, realizations=20),
)
SEED, MODEL, PIN, START, T, ps = study.values("seed model pin start steps p")
STARTS, MOST, LIMIT, REALIZATIONS = study.values("starts max_attractors max_steps realizations")

# %%
path = Path(MODEL or files("rbnlib") / "models/fission_yeast.bnet").expanduser()
as_read = rbnlib.read_model(path)
held = study.environment(as_read, PIN, START, inputs)  # as in notebook 8
net = as_read.pin(held)
names = np.array(net.names)

# %% [markdown]
# ## Counting flips
#
# Take a toggle switch: A = not B, and B = not A. Weak noise flips one node at a time. Either flip
# takes the fixed point 10 onto the cycle of 00 and 11. So 10 is left at the rate $2p$, and lives
# for $1/(2p)$ steps.
#
# That is the whole method. The *rate* from attractor $a$ to $b$, in units of $p$, is the number of
# nodes whose flip leads to $b$, averaged over the states of $a$. `landscape` does the counting. An
# attractor's *basin* is the share of all states, or of random starts, that lead to it.

# %%
found = rbnlib.landscape(net, STARTS, SEED, max_attractors=MOST, max_steps=LIMIT)
count = len(found.attractors)
leaving = found.rates.sum(axis=1) + found.lost
how = "from every state" if found.basin_of is not None else "from random starts and from flips"
more = "" if found.complete else " There may be more; flips can find some that notebook 8 misses."
study.note(f"Attractors of {path.name} in this environment, {how}: {count}.{more}")

# %% [markdown]
# The rates make a Markov chain of their own. Run for ever, it gives each attractor's share of time.
# We call those *leading* that have the largest basin or share.

# %%
moves = found.rates / (2 * leaving.max(initial=1))
chances = moves + np.diag(1 - moves.sum(axis=1))  # of where to be a moment later
for _ in range(40):  # each squaring doubles the time
    chances = chances @ chances
    chances /= chances.sum(axis=1, keepdims=True)
shares = (found.basins / found.basins.sum() @ chances).round(9)
if found.lost.any():
    study.note(f"{found.lost.sum() / leaving.sum():.0%} of the exits could not be followed to an "
               "end. So the shares of the time are rough, and a gene's harm is a lower bound.")
elif np.any(np.abs(chances - shares) > 1e-6):
    study.note("Some attractors cannot reach each other by single flips. Their shares of the time "
               "then follow the basins here, although rarer double flips would decide them.")

leading = np.argsort(-np.maximum(shares, found.basins), kind="stable").tolist()
if attractor not in (None, *leading):
    raise ValueError(f"attractor must be a number from 0 to {count - 1}, not {attractor!r}")
leading.sort(key=lambda a: a != attractor)  # the chosen one comes first

# %% tags=["plot"]
study.table("lifetimes_attractors", "An attractor that is left at the rate r lives for 1/(r p) "
            "steps. A basin of 0 means that no random start led to it.", {
    "attractor": np.arange(count), "period": [one.period for one in found.attractors],
    "basin": found.basins, "rate_of_leaving": leaving, "share_of_time": shares,
    "on in one of its states": [" ".join(names[one.state == 1]) for one in found.attractors],
    "always on": [" ".join(names[one.states.all(axis=0)]) for one in found.attractors],
    "oscillating": [" ".join(names[~one.frozen]) for one in found.attractors],
})
source, target = np.nonzero(found.rates)
study.table("lifetimes_rates", "The rates between the attractors.",
            {"from": source, "to": target, "rate": found.rates[source, target]})

# %% tags=["plot"]
top, rest = leading[:5], leading[5:]
labels = [*map(str, top), "other"] if rest or found.lost.any() else [*map(str, top)]
rates = np.zeros((len(top) + 1, len(top) + 1))
rates[:-1, :-1] = found.rates[top][:, top]
rates[:-1, -1] = found.rates[top][:, rest].sum(axis=1) + found.lost[top]
fig, (left, right) = plots.panels(["Exits, in units of p", "Basin and time"], height=4.2)
plots.transitions(left, rates, labels)
for i, (name, values) in enumerate({"basin": found.basins, "time, for weak noise": shares}.items()):
    heights = [*values[top], values[rest].sum()][:len(labels)]
    plots.simulation(right, np.arange(len(labels)) + i / 8, [heights], **plots.style(i, name))
right.set(xlabel="attractor", ylabel="share", xticks=range(len(labels)), xticklabels=labels)
plots.key(fig, right)
study.figure(fig, "lifetimes_graph", f"The leading attractors of {path.name}, with their exits.")


# %% [markdown]
# Basin and time need not agree: a flip does not throw the cell to a random state, but only to a
# neighbour of its attractor.
#
# ## Stronger noise
#
# The rates assume that the network recovers from one flip before the next comes. So we simulate,
# and watch in which basin the network is. Beyond 20 noisy nodes the basins are unknown, and we note
# the attractor that it touched last. Up to 16, `stationary` solves the chain of all states exactly.

# %%
def residence(rng: Generator, p: float, steps: int, watched: list) -> dict:
    states = rbnlib.trajectory(net, steps + steps // 10, p, seed=rng)[-steps:]
    is_inside = found.locate(states)[:, None] == watched
    has_left = is_inside[:-1] & ~is_inside[1:]
    return {"time": is_inside.sum(axis=0), "exits": has_left.sum(axis=0)}


noisy_nodes = net.n - len(held)
too_strong = [p for p in ps if found.basin_of is None and p * noisy_nodes > 1]
simulated = [p for p in ps if p not in too_strong] or ps[:1]
if too_strong:
    study.note(f"From p = {too_strong[0]:g} on, a run hardly touches an attractor. So we simulate "
               f"only p = {', '.join(f'{p:g}' for p in simulated)}.")
watched = leading[:3]
runs = [study.sweep(residence, REALIZATIONS, p=p, steps=T, watched=watched) for p in simulated]
time = np.stack([run["time"] for run in runs], axis=1)
exits = np.stack([run["exits"] for run in runs], axis=1)
lifetime = stats.jackknife(lambda time, exits: time.sum(axis=0) / exits.sum(axis=0), time, exits)

curve = np.geomspace(min([1e-4, *filter(None, ps)]), 0.2, 14)
exact = None
try:
    exact = rbnlib.stationary(net, curve) if noisy_nodes <= 16 else None
except rbnlib.NotConverged as reason:
    study.note(f"No exact answer: {reason}.")

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Lifetime", "Share of the time"], height=4, xscale="log",
                                  xlabel="noise strength $p$", xlim=(curve[0] / 1.5, 0.5))
left.set(yscale="log", ylabel="lifetime, in steps", ylim=(0.7, 1 / curve[0]))
right.set(ylabel="share of the time", ylim=(-0.03, 1.03))
for i, a in enumerate(watched):
    look = plots.style((0, 1, 3)[i], f"attractor {a}") | {"markersize": 7 - 2 * i}
    plots.simulation(left, simulated, lifetime[:, :, i], **look)
    plots.simulation(right, simulated, time[:, :, i] / T, **look)
    limit = look | {"label": f"attractor {a}, weak noise", "linestyle": "--"}
    plots.theory(right, curve, np.full(len(curve), shares[a]), **limit)
    if leaving[a]:
        weak = curve[leaving[a] * curve < 1]
        plots.theory(left, weak, 1 / (leaving[a] * weak), **limit)
    if exact:
        plots.theory(left, curve, exact.lifetime(found.basin_of == a), **look)
        plots.theory(right, curve, exact.distribution[:, found.basin_of == a].sum(axis=1), **look)
left.autoscale(axis="y", enable=bool(np.isfinite(lifetime).any() or leaving[watched].any()))
plots.key(fig, left, {"--": "weak-noise limit"} | ({"-": "exact chain"} if exact else {}))
gaps = " A lifetime needs exits in several runs." * np.isnan(lifetime).any().item()
study.figure(fig, "lifetimes_noise", f"The leading attractors: {REALIZATIONS} runs, T = {T}.{gaps}")
if watched and leaving[watched[0]]:
    ratios = lifetime[:, :, 0] * leaving[watched[0]] * simulated
    study.show({"p": simulated, f"lifetime of {watched[0]}: simulated ÷ weak-noise limit":
                [stats.describe(column) for column in ratios.T]})

# %% [markdown]
# ## Whose errors end a state?
#
# Each rate is a sum over genes. A gene's *harm* is the share of its errors that lead out of the
# attractor that we examine. Whether that is bad for the cell depends on where they lead.

# %%
by_attractor = np.zeros((count, net.n))
for (a, _), by_node in found.causes.items():
    by_attractor[a] += by_node
harm = by_attractor[leading[:1]].sum(axis=0).round(7)
ranking = np.argsort(-harm, kind="stable")
examined = f"attractor {leading[0]}" if count else "an attractor"
study.table("lifetimes_genes", f"Exits that one error of a gene causes; harm is for {examined}.",
            {"gene": names[ranking], "harm": harm[ranking]}
            | {f"from_{a}": by_attractor[a, ranking] for a in watched})

# %% tags=["plot"]
worst = ranking[harm[ranking] > 0][:15][::-1]
fig, (ax,) = plots.panels(height=1 + 0.2 * len(worst), xlim=(0, 1.02), ylabel="gene",
                          ylim=(-1, len(worst)), xlabel=f"share of errors that leave {examined}")
plots.simulation(ax, harm[worst], [np.arange(len(worst))], **plots.style(3, "harm"))
ax.hlines(range(len(worst)), 0, harm[worst], color="grey", linewidth=0.8, zorder=0)
ax.set_yticks(range(len(worst)), [f"{name:.40}" for name in names[worst]], size=8, parse_math=False)
study.figure(fig, "lifetimes_harm", f"Genes with errors that lead from {examined} to a known one: "
             f"{sum(harm > 0)}." + " The first 15 are drawn." * int(sum(harm > 0) > 15))
if MODEL is None and not held and leading[0] == 0:
    study.show("This is the fission yeast of Davidich and Bornholdt, PLoS ONE 3, e1672 (2008), and "
               "attractor 0 is its resting state, G1. The harmful errors are in four proteins that "
               "hold their own state. A false start signal only sends it once around its cycle.")

# %% [markdown]
# ## Three things to remember
#
# 1. Under weak noise an attractor lives for $1/(rp)$ steps, where $r$ counts the flips that end it.
# 2. Its share of the time depends on its neighbours, not on the size of its basin.
# 3. At a rate of 0 it takes several flips to reach another attractor, if there is one.
#
# ## Exercise
#
# Three genes each take the majority of all three. How long does the state 111 live?

# %% [markdown] tags=["solution"]
# *Solution.* No single flip leaves it. Two at once have the probability $3p^2$, for small $p$.

# %% tags=["solution"]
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
