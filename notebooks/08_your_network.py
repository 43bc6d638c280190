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
# or as a file of rules: at each step, every gene's output is flipped with probability $p$. All
# genes update at once; [notebook 11](11_clock.ipynb) drops that. Set `model` below, or run
# `rbnlib reproduce 08 09 --set model=my.sbml`.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 1
model = None  # path of a model's file; the mammalian cell cycle by default
pin = None  # nodes held at 0 or 1, for instance {"CycD": 1, "Rb": 0}
start = None  # start state in the same form, with 0 for the other genes; random by default
inputs = "held"  # or "free", which lets noise switch them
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
from numpy import ndarray as Array
from numpy.random import Generator
from tqdm import tqdm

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


def listed(is_meant: Array) -> str:
    return ", ".join(f"{p:g}" for p in np.compress(is_meant, ps))


# %% [markdown]
# ## The network and its environment
#
# A model gives each gene a rule, such as `A & !B`. An *input* has none, or only copies itself: it
# stands for the environment. We hold each input at one value, out of the noise's reach, and `pin`
# chooses that value. Pinning a gene at 0 knocks it out.

# %%
path = Path(MODEL or files("rbnlib") / "models/cell_cycle.bnet").expanduser()
as_read = rbnlib.read_model(path)
study.note(f"{path.name}, updated synchronously. Nodes: {as_read.n}.")
held = study.environment(as_read, PIN, START, inputs)
net = as_read.pin(held)

names = np.array(net.names)
is_noisy = ~np.isin(names, list(held))
role = np.select([np.isin(names, list(PIN or {})), as_read.is_input], ["pinned", "input"], "gene")

# %% [markdown]
# ## Without noise
#
# From any start, the network ends on an *attractor*, a cycle of states. We try random starts, so an
# attractor that few states lead to can be missed. *Frozen* nodes do not change along the cycle.
# *Relevant* ones change, and lie on a feedback loop or feed one.

# %%
rng = np.random.default_rng(SEED)
found, visits = {}, Counter()
for state in tqdm(([] if START is None else [START]) + [None] * STARTS, leave=False, delay=1):
    try:
        attractor = rbnlib.find_attractor(net, state, seed=rng, max_steps=MAX_STEPS)
    except rbnlib.AttractorNotFound:
        continue
    found[attractor.state.tobytes()] = attractor
    visits[attractor.state.tobytes()] += state is None  # only the random starts count
    if state is not None:
        study.note(f"The chosen start leads to period {attractor.period}, through the state: "
                   f"{' '.join(names[attractor.state == 1]) or 'all off'}.")

# %% tags=["plot"]
study.note(f"Attractors that {STARTS} random starts reached: {len(+visits)}. There may be more. "
           f"Searches given up at max_steps = {MAX_STEPS}: {STARTS - visits.total()}.")
ranked = [found[key] for key, _ in visits.most_common()]
study.table("your_attractors", "Attractors, by the share of random starts that lead to them.", {
    "period": [one.period for one in ranked],
    "share": [count / STARTS for _, count in visits.most_common()],
    "frozen": [one.frozen.sum() for one in ranked],
    "relevant": [one.relevant.sum() for one in ranked],
    "on in one of its states": [" ".join(names[one.state == 1]) for one in ranked],
    "always on": [" ".join(names[one.states.all(axis=0)]) for one in ranked],
    "oscillating": [" ".join(names[~one.frozen]) for one in ranked],
})


# %% [markdown]
# ## With noise
#
# We measure the *Hamming distance* $h$, the share of nodes that differ from a noiseless copy, and
# each node's *frozenness* $\Omega=(2q-1)^2$, where $q$ is its share of time in state 1. Averages
# leave out the nodes that are held. Two controls keep each node's number of inputs. One draws new
# wiring. The other also draws new rules, as in the paper, for nodes with up to ten inputs.

# %%
def response(rng: Generator, net: rbnlib.Network, control: str, p: list, steps: int, burn_in: int,
             state: dict | None) -> dict:
    if control != "model":
        net = rbnlib.randomized(net, seed=rng, keep_rules=control == "random wiring")
    run = rbnlib.measure(net, p, steps, burn_in, state=state, seed=rng)
    return {"h": run.hamming[:, is_noisy].mean(axis=1), "Ω": run.frozenness, "q": run.q}


controls = ["random wiring", "random wiring and rules"]
setting = dict(net=net, p=ps, steps=T, burn_in=BURN_IN)
runs = {kind: study.sweep(response, REALIZATIONS, control=kind, state=START, **setting)
        for kind in ["model", *controls]}

# %% [markdown]
# Under weak noise a network can stay near one attractor for long, and look more frozen than it is.
# We call the runs *mixed* if no node's $q$ scatters by more than 0.1 among random starts. Up to 16
# noisy nodes we need not wait: `stationary` solves the *exact chain* of all states.

# %%
scattered = study.sweep(response, max(8, REALIZATIONS), control="model", state=None, **setting)
spread = np.concatenate([scattered["q"], runs["model"]["q"]]).std(axis=0, ddof=1)
is_mixed = (spread.max(axis=1) <= 0.1) & (np.multiply(ps, T) >= 10)
if unmixed := listed(~is_mixed):
    study.note(f"Warning: {T} steps are too short to have mixed at p = {unmixed}.")


def exact_q(network: rbnlib.Network, p: float, most_nodes: int = 16) -> Array:
    if is_noisy.sum() <= most_nodes and 0 < p < 1:
        try:
            return rbnlib.stationary(network, p).q
        except rbnlib.NotConverged as reason:
            study.note(f"No exact answer: {reason}.")
    return np.full(network.n, np.nan)


exact = np.array([exact_q(net, p) for p in ps])
exact_omega = (2 * exact - 1) ** 2

# %% tags=["plot"]
fig, (left, right) = plots.panels(["Distance", "Frozenness"], xlabel="noise strength $p$",
                                  xscale="log" if min(ps) > 0 else "linear")
for i, (kind, run) in enumerate(runs.items()):
    plots.simulation(left, ps, run["h"], **plots.style(i, kind))
    plots.simulation(right, ps, run["Ω"][:, :, is_noisy].mean(axis=2), **plots.style(i, kind))
if np.isfinite(exact).any():
    plots.theory(right, ps, exact_omega[:, is_noisy].mean(axis=1), "model, exact", legend=True)
left.set(ylabel="Hamming distance $h$", ylim=(0, None))
right.set(ylabel="mean frozenness ⟨Ω⟩", ylim=(0, None))
plots.key(fig, right)
study.figure(fig, "your_response", f"{path.name} beside randomized networks, {REALIZATIONS} of "
             "each kind." + f" The model's runs have not mixed at p = {unmixed}." * bool(unmixed))

# %% [markdown]
# A smaller $h$ means a more robust network. We ask for a gap of three standard errors.

# %%
ours, our_error = stats.mean_and_error(runs["model"]["h"])
for control in controls:
    theirs, their_error = stats.mean_and_error(runs[control]["h"])
    is_clear = np.abs(ours - theirs) > 3 * np.hypot(our_error, their_error)
    verdicts = np.select([~is_clear, ours < theirs], ["undecided", "more robust"], "less robust")
    parts = [f"{one} at p = {listed(verdicts == one)}" for one in dict.fromkeys(verdicts)]
    study.note(f"The model, by h, against {control}: {'; '.join(parts)}.")

# %% [markdown]
# ## Which genes stay frozen?
#
# No noisy node can be more frozen than a constant rule, which has $\Omega=(1-2p)^2$. We say that a
# node *stays frozen* if it keeps at least 80% of that, for $p<1/2$.

# %%
omega, omega_error = stats.mean_and_error(runs["model"]["Ω"])  # a row for each p
least_frozen = np.array([[0.8 * (1 - 2 * p) ** 2 if p < 0.5 else np.inf] for p in ps])
order = np.lexsort([-omega.sum(axis=0).round(9), ~is_noisy])  # most frozen first, held ones last
columns = {"gene": names, "role": role, "p": np.vstack(ps), "q": runs["model"]["q"].mean(axis=0),
           "frozenness": omega, "error": omega_error, "stays_frozen": omega >= least_frozen,
           "mixed": np.vstack(is_mixed), "exact_q": exact}
study.table("your_genes", "Frozenness of each node.", {
    head: np.broadcast_to(values, omega.shape)[:, order].ravel() for head, values in columns.items()
})

# %% tags=["plot"]
best = np.where(np.isfinite(exact), exact_omega, omega)
is_sure = is_mixed | np.isfinite(exact).all(axis=1)
noisy = order[is_noisy[order]]
shown = noisy if len(noisy) <= 50 else np.concatenate([noisy[:25], noisy[-25:]])
fig, (ax,) = plots.panels(height=1.2 + 0.13 * len(shown), xlabel="noise strength $p$")
image = plots.picture(ax, best[:, shown].T, "frozenness", cmap="viridis")
has_dot = (best >= least_frozen)[:, shown] & np.vstack(is_sure)
ax.scatter(*np.nonzero(has_dot), s=14, c="white", edgecolors="black", linewidths=0.5)
ax.set_yticks(range(len(shown)), [f"{name:.40}" for name in names[shown]], size=8, parse_math=False)
ticks = [f"{p:g}" if sure else f"{p:g}*" for p, sure in zip(ps, is_sure, strict=True)]
ax.set_xticks(range(len(ps)), ticks, size=8, rotation=45)
fig.colorbar(image, label="frozenness Ω")
caption = f"Frozenness, {'exact' if np.isfinite(exact).all() else 'simulated'}."
caption += " A dot: at least 80% as frozen as a constant rule." * has_dot.any().item()
caption += " A star: the runs have not mixed." * (not is_sure.all())
caption += " Only the 25 most and the 25 least frozen nodes are shown." * (len(noisy) > 50)
study.figure(fig, "your_frozenness", caption)


# %% [markdown]
# ## Which genes matter most?
#
# Knock out one gene after another, at $p=0.01$. The *shift* is the mean change of $q$ in the other
# genes. The mutant "(none)" repeats the intact network, and so shows how much of a shift is chance.

# %%
mutants = {"(none)": net} | {gene: net.pin({gene: 0}) for gene in names[role == "gene"].tolist()}
networks = [net, *mutants.values()]


def activities(rng: Generator, networks: list, steps: int) -> list:
    return [rbnlib.measure(one, 0.01, steps, steps // 5, seed=rng, hamming=False).q
            for one in tqdm(networks, "knock-outs", leave=False, delay=1, position=0)]


def shifts(screen: Array) -> list:
    intact, *changed = screen.mean(axis=0)
    others = [(role == "gene") & (names != gene) for gene in mutants]
    return [np.abs(q - intact)[mask].sum() / max(1, mask.sum())
            for q, mask in zip(changed, others, strict=True)]


screen = np.array([[exact_q(one, 0.01, most_nodes=12) for one in networks]])
if np.isfinite(screen).all():
    shift, error, how = np.array(shifts(screen)), np.zeros(len(mutants)), "the exact chain"
else:
    screen = study.sweep(activities, 6, networks=networks, steps=max(2, T // 4))
    shift, error = stats.mean_and_error(stats.jackknife(shifts, screen))
    how = f"six runs each; chance alone gives {shift[0]:.2g}"

# %% tags=["plot"]
ranking = np.argsort(-shift.round(7), kind="stable")
study.table("your_knockouts", f"Knock-outs at p = 0.01, ranked by their effect, from {how}.", {
    "knocked_out": np.array(list(mutants))[ranking],
    "shift": shift[ranking].round(7), "error": error[ranking].round(7),
    "q_when_intact": np.append(np.nan, screen[:, 0, role == "gene"].mean(axis=0))[ranking],
})
if MODEL is None and held == {"CycD": 0}:
    study.show("This is the cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics 22, "
               "e124 (2006). Without its growth signal CycD the cell rests; pin that at 1 to see "
               "it divide. Cdc20 is hardly ever on, yet it heads the list: once noise has switched "
               "CycB on, Cdc20 has to switch it off again.")

# %% [markdown]
# ## Three things to remember
#
# 1. Results hold for one environment. Other inputs can give a very different cell.
# 2. Under weak noise, a simulation can be too short to forget its start. The exact chain cannot.
# 3. A gene that is seldom on can still matter, if it is needed to recover from an error.
#
# ## Exercise
#
# One gene inverts itself at every step. Is this oscillator robust, as measured by $h$?

# %% [markdown] tags=["solution"]
# *Solution.* No. A flip shifts its phase, and nothing restores that. So a large $h$ need not mean
# that a cycle has stopped.

# %% tags=["solution"]
run = rbnlib.measure(rbnlib.Network([[0]], [[1, 0]]), p=0.001, steps=1_000_000, seed=SEED)
study.show(f"At p = 0.001, h = {run.hamming[0]:.2f}.")

# %% [markdown]
# Next: [how long each state survives noise](09_attractor_lifetimes.ipynb).

# %% tags=["setup"]
study.finish()
