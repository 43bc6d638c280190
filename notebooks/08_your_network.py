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
# Real gene networks are not random, and they have to work in a noisy cell. Are they more robust
# than random networks of the same size? Which genes keep their state?
#
# This notebook applies the noise of Peixoto and Drossel (2009) to any `.bnet` file: at each step,
# every gene's output is flipped with probability $p$. Set `model` below, or run
#
#     rbnlib reproduce 08_your_network --set model=my.bnet
#
# The default is the mammalian cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics
# 22(14), e124 (2006). Remarks that begin with "In the cell cycle" are about that model.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a .bnet file
pin = None  # genes held at 0 or 1, for instance {"CycD": 1, "Rb": 0}
start = None  # start state in the same form, with 0 for the other genes; random by default
starts = None  # random starts in the search for attractors
max_steps = None  # limit of one search
steps = None  # steps that are averaged
burn_in = None  # steps before that
realizations = None  # independent runs, and random networks of each kind
p = None  # noise strengths, one value or a list
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %%
from collections import Counter
from importlib.resources import files
from pathlib import Path

import numpy as np
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "08_your_network", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_steps=20_000, steps=20_000,
               burn_in=2000, realizations=20, p=[0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4]),
    paper=dict(starts=2000, steps=200_000, burn_in=20_000, realizations=40),
)
seed, model, pin, start, starts, max_steps = study.values("seed model pin start starts max_steps")
steps, burn_in, realizations, ps = study.values("steps burn_in realizations p")

# %% [markdown]
# ## The network
#
# Each line of a `.bnet` file gives a gene and its rule, such as `CycE, E2F & !Rb`.
#
# An *input node* has no rule, or only copies itself. Without noise it keeps its value.
# With noise, nothing puts it back after a flip, so it switches about every $1/p$ steps and spends
# half of a long run in each state.
#
# To study one environment, *pin* its input nodes. Noise does not touch a pinned node, and pinning a
# gene at 0 knocks it out.

# %%
path = Path(model or files("rbnlib") / "models/cell_cycle.bnet").expanduser()
net = rbnlib.read_bnet(path).pin(pin or {})
names = np.array(net.names)
role = np.where(np.isin(names, list(pin or {})), "pinned", np.where(net.is_input, "input", "gene"))
print(f"{path.name}: {net.n} nodes, {net.in_degree.sum()} links, "
      f"at most {net.in_degree.max()} inputs to a rule")
print("input nodes, which no rule restores:", ", ".join(names[role == "input"]) or "none")
print("pinned, which noise leaves alone:   ", ", ".join(names[role == "pinned"]) or "none")

# %% [markdown]
# ## Without noise
#
# From any start, the network ends on an *attractor*, a cycle of states. We try random starts, so an
# attractor that few states lead to can be missed. A chosen `start` is followed as well.

# %%
rng, found, visits = np.random.default_rng(seed), {}, Counter()
chosen = [] if start is None else [start]
for state in chosen + [None] * starts:  # None is a random start
    try:
        attractor = rbnlib.find_attractor(net, state, seed=rng, max_steps=max_steps)
    except rbnlib.AttractorNotFound:
        continue
    on = " ".join(names[attractor.state == 1])
    found[on] = attractor
    visits[on] += state is None
    if state is not None:
        print(f"The chosen start leads to period {attractor.period}, through the state: {on}")
print(f"{len(found)} attractors; {starts - visits.total()} of {starts} searches hit the limit")

# %%
ranked = [on for on, _ in visits.most_common()]
study.table("your_attractors", "Attractors, by the share of starts that lead to them.", {
    "period": [found[on].period for on in ranked],
    "share": [visits[on] / starts for on in ranked],
    "frozen": [found[on].frozen.sum() for on in ranked],
    "relevant": [found[on].relevant.sum() for on in ranked],
    "on in one of its states": ranked,
})

# %% [markdown]
# *Frozen* nodes do not change along the attractor. *Relevant* ones change, and lie on a feedback
# loop or feed one.
#
# In the cell cycle, the input CycD is the growth signal. Without it the cell rests in a fixed
# point, and with it the cell divides in a cycle of seven steps.
#
# ## With noise
#
# We measure the *Hamming distance* $h$, the share of nodes that differ from a noiseless copy, and
# each node's *frozenness* $\Omega=(2q-1)^2$, where $q$ is its share of time in state 1.
#
# Two controls keep each node's *in-degree*, the number of nodes that it reads. One keeps the rules
# and draws new wiring. The other also draws new rules, as in the paper, up to an in-degree of ten.
# Input nodes and pinned nodes stay as they are.


# %%
def response(rng: Generator, net: rbnlib.Network, control: str, p: list, steps: int, burn_in: int,
             state: dict | None) -> dict:
    if control != "model":
        net = rbnlib.randomized(net, seed=rng, keep_rules=control == "random wiring")
    run = rbnlib.measure(net, p, steps, burn_in, state=state, seed=rng)
    return {"h": run.hamming, "Ω": run.frozenness, "q": run.q}


setting = dict(net=net, p=ps, steps=steps, burn_in=burn_in)
runs = {control: study.sweep(response, realizations, control=control, state=start, **setting)
        for control in ("model", "random wiring", "random wiring and rules")}

# %% [markdown]
# A small network under weak noise can stay near one attractor for a long time, and then looks more
# frozen than it is. A run has *mixed* if it no longer depends on its start. So we compare runs from
# random starts, and warn if a node's $q$ varies among them by more than 0.1.

# %%
scattered = study.sweep(response, max(8, realizations), control="model", state=None, **setting)
spread = np.concatenate([scattered["q"], runs["model"]["q"]]).std(axis=0, ddof=1)
mixed = (spread.max(axis=1) <= 0.1) & (np.multiply(ps, steps) >= 10)
warning = ""
if not mixed.all():
    unmixed = ", ".join(f"{p:g}" for p in np.compress(~mixed, ps))
    warning = (f" Warning: {steps} steps are too short to have mixed at p = {unmixed}; "
               "raise steps, or pin inputs.")
print(warning.strip() or "No sign that the runs are too short.")
print("largest spread of q:", *(f"{x:.3f}" for x in spread.max(axis=1)))

# %%
fig, axes = plots.panels(["Distance from the noiseless run", "Frozenness"],
                         xlabel="noise strength $p$", xscale="log" if min(ps) > 0 else "linear")
for ax, name, label in [(axes[0], "h", "Hamming distance $h$"),
                        (axes[1], "Ω", "mean frozenness ⟨Ω⟩")]:
    for i, (control, run) in enumerate(runs.items()):
        plots.simulation(ax, ps, run[name].mean(axis=2), **plots.style(i, control), linestyle=":")
    ax.set(ylabel=label, ylim=(0, None))
axes[0].legend(loc="lower right")
study.figure(fig, "your_response", f"{path.name} beside {realizations} randomized networks of each "
             f"kind, with the same in-degrees.{warning}")

# %% [markdown]
# In the cell cycle with a free input, the real network is no more robust than the controls. That is
# less odd than it sounds. Noise switches the growth signal on and off, and a cell that divides must
# change its genes. A flip can also shift the cycle's phase, which $h$ counts as lasting damage.
#
# ## Which genes stay frozen?
#
# No unpinned node can be more frozen than a constant rule, which has $\Omega=(1-2p)^2$. We say that
# a node *stays frozen* if it keeps at least 80% of that, for $p<1/2$.

# %%
omega, error = stats.mean_and_error(runs["model"]["Ω"])
ceiling = (1 - 2 * np.array(ps)[:, None]) ** 2
stays = (omega >= 0.8 * ceiling) & (np.array(ps)[:, None] < 0.5)
order = np.argsort(-omega.sum(axis=0).round(9), kind="stable")
columns = {"gene": names, "role": role, "p": np.c_[ps], "q": runs["model"]["q"].mean(axis=0),
           "frozenness": omega, "error": error, "stays_frozen": stays, "mixed": mixed[:, None]}
study.table("your_genes", "Frozenness of each gene, ordered by its mean over all p.", {
    key: np.broadcast_to(values, omega.shape)[:, order].ravel() for key, values in columns.items()})

# %%
shown = order[:1350]  # thirty panels; the table has all nodes
pages = np.array_split(shown, np.ceil(len(shown) / 45))
fig, axes = plots.panels([""] * len(pages), columns=3, height=1.3 + 0.17 * len(pages[0]),
                         xlabel="noise strength $p$")
for ax, genes in zip(axes, pages, strict=True):
    image = plots.picture(ax, omega[:, genes].T, "frozenness", cmap="viridis")
    ax.scatter(*np.nonzero(stays[:, genes]), s=14, c="white", edgecolors="black", linewidths=0.5)
    labels = [f"{names[i][:24]} ({role[i]})".removesuffix(" (gene)") for i in genes]
    ax.set_yticks(range(len(genes)), labels, fontsize=8, parse_math=False)
    ax.set_xticks(range(len(ps)), [f"{p:g}" for p in ps], size=8, rotation=90 * (len(pages) > 1))
fig.colorbar(image, ax=axes, label="frozenness Ω", aspect=30)
dots = "A dot marks those that stay frozen." if stays.any() else "None of them stays frozen."
study.figure(fig, "your_frozenness", f"Frozenness in {path.name}, for the {len(shown)} nodes with "
             f"the highest mean over all p. {dots}{warning}")
study.finish()

# %% [markdown]
# In the cell cycle, no gene stays frozen while CycD is free. Under weak noise CycB and Cdc20 come
# closest, because they are off at rest and for most of the cycle. Pin CycD, and the picture
# changes.
#
# ## Things to try
#
# - Set `pin = {"CycD": 0}`, a cell without a growth signal. Which genes stay frozen now?
# - Add a knock-out: `pin = {"CycD": 0, "Rb": 0}`. Does the cell still rest?
# - Set `steps = 500`, and read the warning.
#
# This is the last notebook. Back to [the model](01_model.ipynb).
