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
# than random networks of the same size? Which genes keep their state, and which can the network
# least afford to lose?
#
# This notebook applies the noise of Peixoto and Drossel (2009) to any Boolean model, in SBML-qual
# or as a file of rules: at each step, every gene's output is flipped with probability $p$. Set
# `model` below, or run
#
#     rbnlib reproduce 08 09 --set model=my.sbml
#
# The default is the mammalian cell cycle of Fauré, Naldi, Chaouiya and Thieffry (2006). Remarks
# that begin with "In the cell cycle" are about that model.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file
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

# %% tags=["setup"]
from collections import Counter
from importlib.resources import files
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy import ndarray as Array
from numpy.random import Generator

import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "08_your_network", globals(),
    quick=dict(model=None, pin=None, start=None, starts=200, max_steps=20_000, steps=20_000,
               burn_in=2000, realizations=20, p=[0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4]),
    paper=dict(starts=2000, steps=200_000, burn_in=20_000, realizations=40),
)
SEED, MODEL, PIN, START, STARTS, MAX_STEPS = study.values("seed model pin start starts max_steps")
T, BURN_IN, REALIZATIONS, ps = study.values("steps burn_in realizations p")


def listed(values: dict) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items()) or "none"


# %% [markdown]
# ## The network
#
# A model gives each gene a rule. `CycE, E2F & !Rb` says that CycE will be on if E2F is on and Rb is
# off. An *input node* has no rule, or only copies itself. With noise, nothing puts it back after a
# flip, so it switches about every $1/p$ steps, and the cell lives in an ever-changing world.
#
# A *pinned* node is held at one value, and noise does not touch it. So we study two versions: one
# with *noisy inputs*, and one with its *inputs held* in one environment, drawn at random. Use `pin`
# to choose the environment yourself. Pinning a gene at 0 knocks it out.

# %%
path = Path(MODEL or files("rbnlib") / "models/cell_cycle.bnet").expanduser()
net = rbnlib.read_model(path).pin(PIN or {})
names = np.array(net.names)
is_pinned = np.isin(names, list(PIN or {}))
role = np.where(is_pinned, "pinned", np.where(net.is_input, "input", "gene"))

coins = np.random.default_rng([SEED, 8]).integers(2, size=net.is_input.sum())
environment = dict(zip(names[net.is_input].tolist(), coins.tolist(), strict=True))
held = net.pin(environment)
study.note(f"{path.name} has {net.n} nodes and {net.in_degree.sum()} links. "
           f"Pinned: {listed(pin or {})}. The drawn environment: {listed(environment)}.")
study.note("All nodes update at once, synchronously. Many models were built for asynchronous "
           "updates, under which their cycles can differ.")

# %% [markdown]
# ## Without noise
#
# From any start, the network ends on an *attractor*, a cycle of states. We try random starts, so an
# attractor that few states lead to can be missed. A chosen `start` is followed as well.

# %%
rng = np.random.default_rng(SEED)
found, visits = {}, Counter()
chosen = [] if START is None else [START]
for state in chosen + [None] * STARTS:  # None is a random start
    try:
        attractor = rbnlib.find_attractor(net, state, seed=rng, max_steps=MAX_STEPS)
    except rbnlib.AttractorNotFound:
        if state is not None:
            study.note("The chosen start reached no attractor within the limit.")
        continue
    on = " ".join(names[attractor.state == 1])
    found[attractor.state.tobytes()] = attractor, on
    visits[attractor.state.tobytes()] += state is None
    if state is not None:
        study.note(f"The chosen start leads to period {attractor.period}, through the state: {on}")

# %% tags=["plot"]
failed = STARTS - visits.total()
seen_once = sum(count == 1 for count in visits.values())
advice = " Raise max_steps to find longer cycles." if failed else ""
if seen_once:
    advice += f" {seen_once} attractors were seen only once: raise starts, or pin inputs."
study.note(f"There are at least {len(found)} attractors. {failed} of {STARTS} searches hit the "
           f"limit of max_steps = {MAX_STEPS}.{advice}")
ranked = [(*found[key], count) for key, count in visits.most_common()]
study.table("your_attractors", "Attractors, by the share of starts that lead to them.", {
    "period": [attractor.period for attractor, _, _ in ranked],
    "share": [count / STARTS for _, _, count in ranked],
    "frozen": [attractor.frozen.sum() for attractor, _, _ in ranked],
    "relevant": [attractor.relevant.sum() for attractor, _, _ in ranked],
    "on in one of its states": [on for _, on, _ in ranked],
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
# Two controls keep the number of nodes that each node reads. One keeps the rules and draws new
# wiring. The other also draws new rules, as in the paper, for nodes with up to ten inputs.

# %%
def response(rng: Generator, net: rbnlib.Network, control: str, p: list, steps: int, burn_in: int,
             state: dict | None) -> dict:
    if control != "model":
        net = rbnlib.randomized(net, seed=rng, keep_rules=control == "random wiring")
    run = rbnlib.measure(net, p, steps, burn_in, state=state, seed=rng)
    return {"h": run.hamming, "Ω": run.frozenness, "q": run.q}


versions = {"noisy inputs": net, "inputs held": held} if environment else {"no free inputs": net}
setting = dict(p=ps, steps=T, burn_in=BURN_IN)
runs = {version: {} for version in versions}
for version, network in versions.items():
    for control in ("model", "random wiring", "random wiring and rules"):
        runs[version][control] = study.sweep(response, REALIZATIONS, net=network, control=control,
                                             state=START, **setting)


# %% [markdown]
# A small network under weak noise can stay near one attractor for a long time, and then looks more
# frozen than it is. A run has *mixed* if it no longer depends on its start. So we compare runs from
# random starts, and warn if a node's $q$ varies among them by more than 0.1.
#
# Up to 16 free nodes we need not wait. `stationary` works out the probability of every state in an
# endless run, which we call the *exact chain*. [Notebook 9](09_attractor_lifetimes.ipynb) has more.

# %%
def has_mixed(network: rbnlib.Network, q: Array) -> Array:
    if rbnlib.frozen_core(network).all():  # constants have no memory of their start
        return np.full(len(ps), True)
    scattered = study.sweep(response, max(8, REALIZATIONS), net=network, control="model",
                            state=None, **setting)
    spread = np.concatenate([scattered["q"], q]).std(axis=0, ddof=1)
    return (spread.max(axis=1) <= 0.1) & (np.multiply(ps, T) >= 10)


def exact_q(network: rbnlib.Network, p: float, free_nodes: int) -> Array:
    """NaN where the exact chain is too large, or has no unique answer."""
    if free_nodes <= 16 and 0 < p < 1:
        try:
            return rbnlib.stationary(network, p).q
        except rbnlib.NotConverged as reason:
            study.note(f"No exact answer: {reason}.")
    return np.full(network.n, np.nan)


genes = np.flatnonzero(role == "gene")
mixed, exact = {}, {}
for version, network in versions.items():
    mixed[version] = has_mixed(network, runs[version]["model"]["q"])
    free_nodes = len(genes) + network.is_input.sum()
    exact[version] = np.array([exact_q(network, p, free_nodes) for p in ps])

# %% tags=["plot"]
warning = ""
for version in versions:
    if unmixed := ", ".join(f"{p:g}" for p in np.compress(~mixed[version], ps)):
        warning += f" With {version}, {T} steps are too short to have mixed at p = {unmixed}."
if warning:
    study.note(f"Warning:{warning} Raise steps.")

titles = [f"{what}, {version}" for version in versions for what in ("Distance", "Frozenness")]
fig, axes = plots.panels(titles, height=3.1, xlabel="noise strength $p$",
                         xscale="log" if min(ps) > 0 else "linear")
for version, left, right in zip(versions, axes[::2], axes[1::2], strict=True):
    for i, (control, run) in enumerate(runs[version].items()):
        plots.simulation(left, ps, run["h"].mean(axis=2), **plots.style(i, control))
        plots.simulation(right, ps, run["Ω"].mean(axis=2), **plots.style(i, control))
    if np.isfinite(exact[version]).any():
        omega = (2 * exact[version] - 1) ** 2
        plots.theory(right, ps, omega.mean(axis=1), legend=True, **plots.style(0, "model, exact"))
    left.set(ylabel="Hamming distance $h$", ylim=(0, None))
    right.set(ylabel="mean frozenness ⟨Ω⟩", ylim=(0, None))
plots.key(fig, axes[-1])
held_at = f" Held: {listed(environment)}." if 0 < len(environment) <= 5 else ""
study.figure(fig, "your_response", f"{path.name} beside {REALIZATIONS} randomized networks of each "
             f"kind, with the same in-degrees.{held_at}{warning}")


# %% [markdown]
# In the cell cycle with a noisy input, the real network is no more robust than the controls. That
# is less odd than it sounds. Noise switches the growth signal on and off, and a cell that divides
# must change its genes. A flip can also shift the cycle's phase, which $h$ counts as lasting
# damage.
#
# With the input held, all depends on its value. At CycD = 0 the cell rests, and is far more robust
# than the controls. Exercise 2 compares that with the dividing cell.
#
# ## Which genes stay frozen?
#
# No unpinned node can be more frozen than a constant rule, which has $\Omega=(1-2p)^2$. We say that
# a node *stays frozen* if it keeps at least 80% of that, for $p<1/2$.

# %%
def stays_frozen(omega: Array) -> Array:
    noise = np.array(ps)[:, None]
    return (omega >= 0.8 * (1 - 2 * noise) ** 2) & (noise < 0.5)


def gene_table(version: str) -> dict:
    run = runs[version]["model"]
    omega, error = stats.mean_and_error(run["Ω"])
    order = np.argsort(-omega.sum(axis=0).round(9), kind="stable")
    columns = {"gene": names, "role": role, "p": np.c_[ps], "q": run["q"].mean(axis=0),
               "frozenness": omega, "error": error, "stays_frozen": stays_frozen(omega),
               "mixed": mixed[version][:, None], "exact_q": exact[version]}
    return {key: np.broadcast_to(values, omega.shape)[:, order].ravel()
            for key, values in columns.items()}


first, last = list(versions)[0], list(versions)[-1]
study.table("your_genes", f"Frozenness of each gene, with {first}.", gene_table(first))


# %% tags=["plot"]
def short(node: int, is_held: bool) -> str:
    """A long name keeps both of its ends, and gets its node's number."""
    name = names[node]
    label = name if len(name) <= 24 else f"{name[:11]}…{name[-9:]} #{node}"
    if is_held:
        return f"{label} (held)"
    return f"{label} (input)" if role[node] == "input" else label


def draw_genes(version: str) -> Figure:
    is_exact = np.isfinite(exact[version])
    simulated = runs[version]["model"]["Ω"].mean(axis=0)
    omega = np.where(is_exact, (2 * exact[version] - 1) ** 2, simulated)
    is_reliable = mixed[version] | is_exact.all(axis=1)
    is_held = (role != "gene") & ~versions[version].is_input
    dots = stays_frozen(omega) & is_reliable[:, None] & ~is_held
    order = np.argsort(-omega.sum(axis=0).round(6), kind="stable")[:1350]  # thirty panels
    pages = np.array_split(order, np.ceil(len(order) / 45))
    fig, axes = plots.panels([""] * len(pages), columns=3, height=1.5 + 0.16 * len(pages[0]),
                             xlabel="noise strength $p$")
    ticks = [f"{p:g}" + "*" * (not sure) for p, sure in zip(ps, is_reliable, strict=True)]
    for ax, page in zip(axes, pages, strict=True):
        image = plots.picture(ax, omega[:, page].T, "frozenness", cmap="viridis")
        ax.scatter(*np.nonzero(dots[:, page]), s=14, c="white", edgecolors="black", linewidths=0.5,
                   label="stays frozen" + "; * has not mixed" * (not all(is_reliable)))
        labels = [short(node, is_held[node]) for node in page]
        ax.set_yticks(range(len(page)), labels, fontsize=8, parse_math=False)
        ax.set_xticks(range(len(ps)), ticks, size=8, rotation=90 * (len(pages) > 1))
    fig.colorbar(image, ax=axes, label="frozenness Ω", aspect=8 + len(order) // 4)
    plots.key(fig, axes[0])
    return fig


method = "exact where the chain is small enough, and otherwise simulated"
study.figure(draw_genes(first), "your_frozenness", f"Frozenness with {first}: {method}.")
if environment:
    study.figure(draw_genes(last), "your_frozenness_held",
                 f"Frozenness with {last}: {method}.{held_at}")
    study.table("your_genes_held", f"Frozenness of each gene, with {last}.", gene_table(last))


# %% [markdown]
# In the cell cycle, no gene stays frozen while CycD is noisy. Hold it, and the picture changes.
#
# ## Which genes matter most?
#
# Knock out one gene after another, with the inputs held and $p=0.01$. The *shift* is the mean
# change of $q$ in the other genes. The row "(none)" repeats the intact network, and so shows how
# much of a shift is mere chance.

# %%
def activities(rng: Generator, net: rbnlib.Network, targets: list, steps: int) -> list:
    """Each node's q: twice in the intact network, and then after each knock-out."""
    mutants = [net, net, *(net.pin({target: 0}) for target in targets)]
    return [rbnlib.measure(mutant, 0.01, steps, steps // 5, seed=rng, hamming=False).q
            for mutant in mutants]


def shifts(q: Array) -> Array:
    intact, *changed = q.mean(axis=0)
    others = np.vstack([genes >= 0, genes != genes[:, None]])
    change = np.abs(np.array(changed) - intact)[:, genes]
    return (change * others).sum(axis=1) / np.maximum(1, others.sum(axis=1))


targets = names[genes].tolist()
mutants = [held, held, *(held.pin({target: 0}) for target in targets if len(genes) <= 12)]
screen = np.array([[exact_q(mutant, 0.01, len(genes)) for mutant in mutants]] * 2)
is_exact_screen = len(genes) <= 12 and np.isfinite(screen).all()
if not is_exact_screen:
    screen = study.sweep(activities, 6, net=held, targets=targets, steps=max(2, T // 4))
shift, shift_error = stats.mean_and_error(stats.jackknife(shifts, screen))

# %% tags=["plot"]
ranking = np.argsort(-shift.round(7), kind="stable")
how = "from the exact chain" if is_exact_screen else "from six runs each"
study.table("your_knockouts", f"Knock-outs at p = 0.01, ranked by their effect, {how}.", {
    "knocked_out": np.array(["(none)", *targets])[ranking],
    "shift": shift[ranking].round(7),
    "error": shift_error[ranking].round(7),
    "q_when_intact": np.r_[np.nan, screen[:, 0, genes].mean(axis=0)][ranking],
})

# %% [markdown]
# In the resting cell, Cdc20 is hardly ever on, yet it heads the list. It is the way back: once
# noise has switched CycB on, Cdc20 has to switch it off again.
#
# ## Three things to remember
#
# 1. Noisy inputs mean a changing environment. Hold them to see the network's own robustness.
# 2. Under weak noise, a simulation can be too short to forget its start. The exact chain cannot.
# 3. A gene that is seldom on can still matter, if it is needed to recover from an error.
#
# ## Exercises
#
# **1.** Does the resting cell need Rb? Pin CycD at 0, and find the attractor with and without Rb.

# %% [markdown] tags=["solution"]
# *Solution.* It does. Without this brake, the cell cycles although it has no growth signal.

# %% tags=["solution"]
cell = rbnlib.read_model(files("rbnlib") / "models/cell_cycle.bnet").pin({"CycD": 0})
periods = [rbnlib.find_attractor(one, state={}).period for one in (cell, cell.pin({"Rb": 0}))]
study.show({"cell": ["intact", "Rb knocked out"], "period": periods})

# %% [markdown]
# **2.** Is the dividing cell as robust as the resting one? Compare $h$ at $p=0.001$.

# %% [markdown] tags=["solution"]
# *Solution.* No, and by this measure it does worse than its controls. A fixed point can restore
# itself, but nothing restores the phase of a cycle.

# %% tags=["solution"]
distances = {"model": [], "random wiring": []}
for signal in (0, 1):
    for control, column in distances.items():
        run = study.sweep(response, 20, net=cell.pin({"CycD": signal}), control=control, p=[0.001],
                          steps=20_000, burn_in=2000, state=None)
        column.append(stats.describe(run["h"].mean(axis=(1, 2))))
study.show({"CycD": [0, 1], **distances})

# %% [markdown]
# ## Further reading
#
# - A. Fauré, A. Naldi, C. Chaouiya and D. Thieffry, Bioinformatics 22(14), e124 (2006): the default
#   model.
#
# Next: [how long each state survives noise](09_attractor_lifetimes.ipynb).

# %% tags=["setup"]
study.finish()
