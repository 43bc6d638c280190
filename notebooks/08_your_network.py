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
# The first question has a trap in it. We shall meet a cell cycle that runs almost perfectly, and
# that the paper's measure of damage calls a wreck. So we need a second measure.
#
# The notebook works on any Boolean model, in SBML-qual or as a file of rules. By default it takes
# the mammalian cell cycle of Fauré, Naldi, Chaouiya and Thieffry, Bioinformatics 22, e124 (2006).
# For your own, set `model` below and run everything, or type
# `rbnlib reproduce 08 09 11 --set model=my.sbml`.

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
out = None  # folder for figures, data and stored runs; "results" by default
jobs = None  # number of workers; all cores by default
scheduler = None  # address of a Dask scheduler

# %% tags=["setup"]
from collections import Counter
from importlib.resources import files
from textwrap import shorten

import numpy as np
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
CELL_CYCLE = files("rbnlib") / "models/cell_cycle.bnet"


def listed(is_meant: Array) -> str:
    return ", ".join(f"{p:g}" for p in np.compress(is_meant, ps))


# %% [markdown]
# ## The model
#
# A model gives each gene a rule. `A & !B` says that the gene switches on if A is on and B is not,
# and `|` means *or*. Some nodes have no rule, or only copy themselves. These *external inputs*
# stand for the cell's environment: a growth factor, a drug. We hold each at one value, out of the
# noise's reach, so all that follows is about one environment.
#
# `pin` chooses those values. It can hold a gene too: pinning it at 0 knocks it out. Where you
# choose nothing, the model's file decides, and then a default. The note below says what was taken,
# and from where. Read it before you believe the rest.

# %%
cell = study.model(MODEL or CELL_CYCLE, PIN, START, inputs)
net = cell.net  # with the held nodes pinned
study.note(cell.sources)

# %% tags=["plot"]
names = np.array(net.names)
is_noisy = np.isin(names, cell.noisy)
is_pinned = np.isin(names, list(PIN or {}))
role = np.select([is_pinned, cell.as_read.is_input], ["pinned", "input"], "gene")
is_counted = role == "gene" if "gene" in role else is_noisy  # in averages; the environment is not


def rule_of(name: str, width: int = 200) -> str:
    try:
        return shorten(cell.as_read.rule(name), width, placeholder=" …")
    except ValueError:
        return "too long to write"


study.table("your_rules", "The rules as we read them. Long ones are cut short.",
            {"node": names, "role": role, "rule": [rule_of(name) for name in net.names]})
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
# ## Without noise
#
# In this notebook all genes apply their rules at once, at each beat of a common clock. There are
# only so many states, so a run must come back to one that it has seen, and from then on it repeats
# itself. The cycle of states on which it ends is an *attractor*, and its length is the *period*.
# Biologists read attractors as the cell's ways of being.
#
# An attractor of period 1 is a *fixed point*: a state that no rule changes. Finding those is a
# puzzle in logic, and `fixed_points` solves it completely. For longer cycles we try random starts,
# and can miss one to which few states lead.
#
# The table also gives each fixed point's *lifetime* under weak noise. If a flip in any one of $r$
# genes leads away for good, and each gene errs with probability $p$ in a step, that is $1/(rp)$
# steps. [Notebook 9](09_attractor_lifetimes.ipynb) explains it, and treats cycles too.

# %%
def attractor_from(state: Array | dict | None, rng: Generator) -> rbnlib.Attractor | None:
    try:
        return rbnlib.find_attractor(net, state, seed=rng, max_steps=MAX_STEPS)
    except rbnlib.AttractorNotFound:
        return None


rng = np.random.default_rng(SEED)
reached = [attractor_from(None, rng) for _ in range(STARTS)]
try:
    fixed = rbnlib.fixed_points(net)
except ValueError:
    fixed = None  # there are too many to list


def lifetime_of(fixed_point: Array, p: float) -> float:
    exits = 0
    for gene in np.flatnonzero(is_noisy):
        flipped = fixed_point.copy()
        flipped[gene] ^= 1
        end = attractor_from(flipped, rng)
        if end is None or not np.array_equal(end.state, fixed_point):
            exits += 1
    return 1 / (exits * p) if exits else np.inf


# %% tags=["plot"]
from_start = []
if set(cell.start.values()) != {0.5}:
    from_start = [attractor_from(cell.start, rng) for _ in range(STARTS)]
from_solver = [] if fixed is None else [attractor_from(state, rng) for state in fixed]
found = {one.state.tobytes(): one for one in reached + from_start + from_solver if one}
visits = Counter(one.state.tobytes() for one in reached if one)
keys = sorted(found, key=lambda key: -visits[key])
ranked = [found[key] for key in keys]

cycles = sum(one.period > 1 for one in ranked)
if fixed is None:
    summary = "There are more than 10,000 fixed points, so we list only those that we met."
else:
    summary = f"Fixed points in this environment, from a complete search: {len(fixed)}."
study.note(f"{summary} Cycles that we met with the common clock: {cycles}. Notebook 9 looks for "
           "more, and tests which of them need the clock.")
if given_up := (reached + from_start).count(None):
    study.note(f"Warning: {given_up} searches found no attractor within {MAX_STEPS} steps. Raise "
               "max_steps.")
if ends := Counter(keys.index(one.state.tobytes()) for one in from_start if one):
    parts = [f"{a} ({count / STARTS:.0%})" for a, count in ends.most_common()]
    study.show(f"The start leads to attractor {cell.some_of(parts, 5)}.")

numbers = sorted(list(dict.fromkeys([*ends, *range(len(ranked))]))[:16])  # those on the page
lifetimes = np.full(len(ranked), np.nan)
for a, one in enumerate(ranked):
    if one.period == 1 and (a in numbers or a < 200):
        lifetimes[a] = lifetime_of(one.state, p=0.001)
study.table("your_attractors", "Attractors, by the share of random starts that lead to them.", {
    "period": [one.period for one in ranked],
    "share": [visits[key] / STARTS for key in keys],
    "frozen": [one.frozen.sum() for one in ranked],
    "relevant": [one.relevant.sum() for one in ranked],
    **cell.describe(ranked),
    "attractor": range(len(ranked)),
    "lifetime_at_0.001": lifetimes,
}, show=False)
if ranked:
    shown = {a: ranked[a] for a in numbers}
    study.show("Each gene's share of time in state 1, on each attractor. Genes that behave alike "
               "share a row.")
    basins = np.array([visits[keys[a]] / STARTS for a in shown])
    doubts = np.sqrt(np.maximum(basins * (1 - basins), 1 / STARTS) / STARTS)
    shares = [f"{one:.1%} ± {100 * doubt:.1f}" for one, doubt in zip(basins, doubts, strict=True)]
    words = {"inf": "no single flip ends it", "nan": "a cycle"}
    lives = [words.get(str(lifetimes[a]), f"{lifetimes[a]:.0f}") for a in shown]
    study.show(cell.contrast(shown, {"(random starts)": shares, "(lifetime at p = 0.001)": lives}))
if len(ranked) > 16:
    study.show(f"These are 16 of {len(ranked)} attractors. All are in data/your_attractors.csv.")

# %% [markdown]
# ## A lesson from the cell cycle: distance and shift
#
# This section always uses the mammalian cell cycle, whatever your model is. Its one external input
# is the growth signal CycD. Without it the cell *rests*, on a fixed point. With it the cell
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
# equal. Both averages run over the $N$ genes, and leave out external inputs and pinned nodes.

# %%
def distance_and_shift(run: rbnlib.Measurement, genes: Array) -> tuple[Array, Array]:
    """One value for each p, from a measurement whose first noise strength is 0."""
    distance = run.hamming[1:, genes].mean(axis=1)
    change = np.abs(run.q[1:] - run.q[0])
    return distance, change[:, genes].mean(axis=1)


lesson = {"at p = 0.001": ["distance h", "shift"]}
for mood, network in cells.items():
    run = rbnlib.measure(network, [0, 0.001], steps=300_000, seed=SEED)
    distance, shift = distance_and_shift(run, genes=~cell_cycle.is_input)
    lesson[mood] = [f"{distance[0]:.3f}", f"{shift[0]:.3f}"]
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
# ## Is the model more robust than chance?
#
# Back to the model of the first section. A number such as $h=0.05$ means little until we have
# something to compare it with. So we build *controls*: random networks in which each gene reads as
# many nodes as in the model. One kind keeps the rules and draws new wiring. The other draws new
# rules too, as in the paper, for all genes that read up to ten nodes.
#
# A control must live in the same environment. A held node never errs, so a gene that is wired to
# one is calmer for it. `keep_environment` therefore leaves the links from external inputs and
# pinned nodes as they are, and adds none.
#
# Each run begins with a *burn-in*: steps that are not counted, in which it can settle. The outcome
# of one run depends on the attractor that it happens to find. So we average the model over many
# runs, and each control over five.

# %%
def one_run(rng: Generator, net: rbnlib.Network, p: list, steps: int, burn_in: int,
            state: dict | None) -> dict:
    run = rbnlib.measure(net, [0, *p], steps, burn_in, state=state, seed=rng)
    distance, shift = distance_and_shift(run, is_counted)
    return {"h": distance, "shift": shift, "q": run.q[1:], "Ω": run.frozenness[1:]}


def response(rng: Generator, net: rbnlib.Network, control: str, **setting: object) -> dict:
    if control == "model":
        return one_run(rng, net, **setting)
    keep_rules = control == "random wiring"
    random_net = rbnlib.randomized(net, rng, keep_rules=keep_rules, keep_environment=True)
    five = [one_run(rng, random_net, **setting) for _ in range(5)]
    return {name: np.mean([run[name] for run in five], axis=0) for name in five[0]}


controls = ["random wiring", "random wiring and rules"]
setting = dict(net=net, p=ps, steps=T, burn_in=BURN_IN)
runs = {kind: study.sweep(response, REALIZATIONS, control=kind, state=cell.start, **setting)
        for kind in ["model", *controls]}

# %% [markdown]
# One caution. Under weak noise a run can stay near its first attractor from beginning to end, and
# its averages then tell of its start. We call the runs *mixed* if they have forgotten it: no gene's
# $q$ scatters by more than 0.1 among random starts. Up to 16 noisy nodes there is a way without
# waiting. `stationary` treats all states as one Markov chain, the *exact chain*, and solves for the
# averages of an endless run.

# %% tags=["setup"]
scattered = study.sweep(response, max(8, REALIZATIONS), control="model", state=None, **setting)
spread = np.concatenate([scattered["q"], runs["model"]["q"]]).std(axis=0, ddof=1)
has_had_flips = np.multiply(ps, T) >= 10
is_mixed = (spread.max(axis=1) <= 0.1) & has_had_flips
if not is_mixed.all():
    study.note(f"Warning: {T} steps are too short to have mixed at p = {listed(~is_mixed)}. "
               "Simulated results there hold for this start and length, not for an endless run.")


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
axis = {"xscale": "log", "xlim": (min(ps) / 1.5, max(ps) * 1.5)} if min(ps) > 0 else {}
fig, axes = plots.panels(["Distance", "Frozenness", "Shift"], columns=3, height=3.3,
                         xlabel="noise strength $p$", **axis)
for i, (kind, run) in enumerate(runs.items()):
    mean_omega = run["Ω"][:, :, is_counted].mean(axis=2)
    for ax, samples in zip(axes, [run["h"], mean_omega, run["shift"]], strict=True):
        plots.simulation(ax, ps, samples, **plots.style(i, kind))
if np.isfinite(exact).any():
    plots.theory(axes[1], ps, exact_omega[:, is_counted].mean(axis=1), "model, exact", legend=True)
for ax, label in zip(axes, ["Hamming distance $h$", "mean frozenness ⟨Ω⟩", "shift"], strict=True):
    ax.set(ylabel=label)
axes[1].set(ylim=(0, None))
if axis and all(run["shift"].mean(axis=0).min() > 0 for run in runs.values()):
    for ax in (axes[0], axes[2]):
        ax.set(yscale="log")
        ax.set(ylim=(min(ax.get_ylim()[0], 0.01), 1.2))
plots.key(fig, axes[1])
study.figure(fig, "your_response", f"{cell.name} beside the mean of {REALIZATIONS} controls of "
             "each kind. Bars are errors of the means; single controls scatter far more. The "
             "next section explains frozenness.")


# %% [markdown]
# It is tempting to ask whether the model lies below the controls' mean. But a few chaotic controls
# can lift that mean above most of the others. And with enough controls its error shrinks until any
# gap looks significant, even for a model that is perfectly ordinary.
#
# The fair question is how many controls do better. We call that share the model's *rank*. Near 0%
# the model is more robust than almost all of them, near 100% it is less so, and anywhere from about
# 10% to 90% it would not stand out among them. More controls make a rank more precise, and do not
# push it to either end.

# %%
def rank(value: Array, of_controls: Array) -> Array:
    """The share of the controls that have a smaller value. A tie counts half."""
    return np.mean(of_controls < value, axis=0) + np.mean(of_controls == value, axis=0) / 2


study.show(f"Among 0.1, 0.2, 0.3 and 9, the value 0.35 is far below the mean, but its rank is "
           f"{rank(0.35, np.array([0.1, 0.2, 0.3, 9])):.0%}.")

# %% tags=["plot"]
saved = {head: [] for head in ["control", "measure", "p", "model", "median", "rank", "error"]}
overview = {"p": ps}
for control in controls:
    parts, undecided = [], []
    for measure in ["h", "shift"]:
        ours, our_error = stats.mean_and_error(runs["model"][measure])
        theirs = runs[control][measure]
        ranks = rank(ours, theirs)
        # Errors come from the number of controls, even if none is smaller, and from our own value.
        cautious = (ranks * REALIZATIONS + 1) / (REALIZATIONS + 2)
        from_controls = np.sqrt(cautious * (1 - cautious) / REALIZATIONS)
        from_model = (rank(ours + our_error, theirs) - rank(ours - our_error, theirs)) / 2
        errors = np.hypot(from_controls, from_model)
        block = np.broadcast_arrays(control, measure, ps, ours, np.median(theirs, axis=0),
                                    ranks, errors)
        for head, values in zip(saved, block, strict=True):
            saved[head].extend(values)
        texts = [f"{r:.0%} ± {100 * e:.0f}" for r, e in zip(ranks, errors, strict=True)]
        overview[f"by {measure}, {control}"] = texts
        weakest = np.argmax(np.greater(ps, 0))
        parts.append(f"{texts[weakest]} have a smaller {measure} than the model's "
                     f"{stats.with_error(ours[weakest], our_error[weakest])}")
        to_a_border = np.abs(ranks[weakest] - np.array([0.1, 0.9])).min()
        is_decided = to_a_border > 2 * errors[weakest]  # false too if the error is unknown
        if not is_decided:
            undecided.append(measure)
    text = (f"At p = {ps[weakest]:g}, of {REALIZATIONS} controls with {control}, "
            f"{', and '.join(parts)}.")
    if undecided:
        text += (f" That is too rough to tell whether the model stands out by its "
                 f"{' or its '.join(undecided)}: raise realizations.")
    study.note(text)
if from_start:
    anywhere = scattered["h"][:, weakest]
    its_rank = rank(anywhere.mean(), runs[controls[0]]["h"][:, weakest])
    study.note("These ranks belong to your start: they measure the departure from the attractor to "
               "which it leads, while for a control it is a state like any other. From random "
               f"starts the model has h = {stats.describe(anywhere)}, and about {its_rank:.0%} of "
               "the controls with random wiring have less. The frozenness and the knock-outs "
               "below are averages over long noisy runs, which may have left that attractor.")
study.table("your_ranks", "The share of controls with a smaller value than the model.", saved,
            show=False)
study.show("The ranks at every p, with standard errors. Raise realizations to sharpen them.")
study.show(overview)

# %% [markdown]
# A rank does not tell the size of a difference; the figure does. Take care at both ends. Under
# strong noise every gene comes close to tossing a coin, so all distances are near 1/2, and the
# shift is largest for the network that had the most decided genes to lose. Under weak noise, a
# shift of a few thousandths is partly the scatter of $q$ in a finite run. Raise `steps` before you
# rely on its rank.
#
# A rank also belongs to the model as it is written. Every gene counts alike, so reporter genes that
# merely copy one gene give it more weight, and in a control they join the feedback. To keep them
# out of the averages, pin them.
#
# ## Which genes stay frozen?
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

# %%
omega, omega_error = stats.mean_and_error(runs["model"]["Ω"])  # a row for each p
strength = np.vstack(ps)
least_frozen = np.where(strength < 0.5, 0.8 * (1 - 2 * strength) ** 2, np.inf)
stays_frozen = omega >= least_frozen

# %% tags=["plot"]
order = np.lexsort([-omega.sum(axis=0).round(9), ~is_noisy])  # most frozen first, held ones last
columns = {"gene": names, "role": role, "p": strength, "q": runs["model"]["q"].mean(axis=0),
           "frozenness": omega, "error": omega_error, "stays_frozen": stays_frozen,
           "mixed": np.vstack(is_mixed), "exact_q": exact}
study.table("your_genes", "Frozenness of each node.", {
    head: np.broadcast_to(values, omega.shape)[:, order].ravel()
    for head, values in columns.items()
}, show=False)

best = np.where(np.isfinite(exact), exact_omega, omega)
is_sure = is_mixed | np.isfinite(exact).all(axis=1)
has_dot = (best >= least_frozen) & np.vstack(is_sure)
drawn = order[is_noisy[order]]
caption = "Frozenness, exact." if np.isfinite(exact).all() else "Frozenness, simulated."
caption += (" A dot marks a gene that stays frozen, whether on or off. In brackets is its share of "
            f"time in state 1, at p = {ps[weakest]:g}.")
if not is_sure.all():
    caption += " Where p has a star, the runs have not mixed, and no dots are drawn."
if len(drawn) > 50:
    drawn = np.concatenate([drawn[:25], drawn[-25:]])
    caption += " Only the 25 most and the 25 least frozen genes are shown."

fig, (ax,) = plots.panels(height=1.2 + 0.13 * len(drawn), xlabel="noise strength $p$")
image = plots.picture(ax, best[:, drawn].T, "frozenness", cmap="viridis")
ax.scatter(*np.nonzero(has_dot[:, drawn]), s=14, c="white", edgecolors="black", linewidths=0.5)
usual_q = np.where(np.isfinite(exact), exact, columns["q"])[weakest]
genes_drawn = [f"{names[gene]:.40} ({usual_q[gene]:.2f})" for gene in drawn]
ax.set_yticks(range(len(drawn)), genes_drawn, size=8, parse_math=False)
ticks = [f"{p:g}" if sure else f"{p:g}*" for p, sure in zip(ps, is_sure, strict=True)]
ax.set_xticks(range(len(ps)), ticks, size=8, rotation=45)
fig.colorbar(image, label="frozenness Ω")
study.figure(fig, "your_frozenness", f"{caption} All values are in data/your_genes.csv.")

# %% [markdown]
# ## Which genes matter most?
#
# Knock out one gene after another, at $p=0.01$, and ask how far the *other* genes move. This is a
# shift again, now between a mutant and the intact network. The mutant "(none)" repeats the intact
# network. Beyond 12 noisy nodes we must simulate, and chance alone then gives some shift. We
# estimate it from the scatter of the runs, and call a shift *clear* if it is three times as large.
#
# A large shift says that many genes depend on this one, in this environment. It counts every gene
# alike, reporters too, and does not say that the cell dies. To ask about one outcome, see [notebook
# 11](11_clock.ipynb).

# %%
genes = names[role == "gene"].tolist()
mutants = {"(none)": net} | {gene: net.pin({gene: 0}) for gene in genes}
networks = [net, *mutants.values()]


def activities(rng: Generator, networks: list, steps: int, state: dict) -> list:
    return [rbnlib.measure(one, 0.01, steps, steps // 5, state, rng, hamming=False).q
            for one in networks]


def shifts(screen: Array) -> list:
    intact, *changed = screen.mean(axis=0)
    result = []
    for gene, q in zip(mutants, changed, strict=True):
        others = (role == "gene") & (names != gene)
        result.append(np.abs(q - intact)[others].mean() if others.any() else 0.0)
    return result


# %% tags=["plot"]
def shifts_by_chance(screen: Array) -> Array:
    """What `shifts` would give on average, if each mutant's q were off by its error alone."""
    intact, *changed = stats.mean_and_error(screen)[1]
    typical_gaps = np.sqrt(2 / np.pi) * np.hypot(intact, changed)
    return np.array(shifts(np.array([[np.zeros(net.n), *typical_gaps]])))


screen = np.array([[exact_q(one, 0.01, most_nodes=12) for one in networks]])
if np.isfinite(screen).all():
    shift, error = np.array(shifts(screen)), np.zeros(len(mutants))
    by_chance = np.zeros(len(mutants))
    how = "the exact chain"
else:
    length = max(2, T // 4)
    screen = study.sweep(activities, 6, networks=networks, steps=length, state=cell.start)
    shift, error = stats.mean_and_error(stats.jackknife(shifts, screen))
    by_chance = shifts_by_chance(screen)
    how = f"six runs of {length} steps each"
    if np.median(by_chance) > 0.02:
        study.note(f"Warning: the runs of the knock-outs have not mixed, and chance alone gives "
                   f"shifts of about {np.median(by_chance):.2f}. Rely only on those that are "
                   "clear, and not on their order, or raise steps.")
ranking = np.argsort(-shift.round(7), kind="stable")
study.table("your_knockouts", f"Knock-outs at p = 0.01, ranked by their effect, from {how}.", {
    "knocked_out": np.array(list(mutants))[ranking],
    "shift": shift[ranking].round(7), "error": error[ranking].round(7),
    "q_when_intact": np.append(np.nan, screen[:, 0, role == "gene"].mean(axis=0))[ranking],
    "by_chance": by_chance[ranking].round(7), "clear": (shift.round(7) > 3 * by_chance)[ranking],
})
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
# column for each gene, and returns their distance and their shift. In the runs below, the first
# gene has slipped in phase and the second has made one mistake. Work out the answer by hand first.

# %% tags=["task"]
def compare(clean: Array, noisy: Array) -> tuple[float, float] | None:
    return None  # your code here


clean_run = np.array([[0, 1], [1, 1], [0, 1], [1, 1]])
noisy_run = np.array([[1, 1], [0, 0], [1, 1], [0, 1]])
study.answer(compare(clean_run, noisy_run), [0.625, 0.125])


# %% [markdown] tags=["solution"]
# *Solution.*
#
# The two differ only in whether we average over time before or after taking the absolute value.
# Five of the eight entries differ. The first gene's $q$ is unchanged, and the second's falls by
# 1/4.

# %% tags=["solution"]
# Solution
def compare(clean: Array, noisy: Array) -> tuple[float, float]:
    difference = noisy - clean
    return np.abs(difference).mean(), np.abs(difference.mean(axis=0)).mean()


study.answer(compare(clean_run, noisy_run), [0.625, 0.125])

# %% [markdown]
# **2.** One gene inverts itself at every step. Another copies itself, and so stores one bit. Both
# suffer weak noise for a long time. What are $h$ and the shift of each?

# %% [markdown] tags=["solution"]
# *Solution.*
#
# Nothing repairs a flip in either, so both are wrong half of the time: $h=1/2$. The oscillator is
# still on for half of its steps, and its shift is 0. The memory should have stayed on, or off, and
# its shift is 1/2. The distance cannot tell a late clock from a lost memory.

# %% tags=["solution"]
# Solution
pair = rbnlib.Network(inputs=[[0], [1]], tables=[[1, 0], [0, 1]])
long_run = rbnlib.measure(pair, [0, 0.01], steps=100_000, seed=SEED)
study.show({"gene": ["oscillator", "memory"], "h": long_run.hamming[1].round(1),
            "shift": np.abs(long_run.q[1] - long_run.q[0]).round(1)})

# %% [markdown]
# ## Further reading
#
# - Park, Costa, Rocha, Albert and Rozum, PRX Life 1, 023009 (2023): the robustness of many
#   published models, with shifts of phase set apart.
#
# Next: [how long each state survives noise](09_attractor_lifetimes.ipynb).

# %% tags=["setup"]
study.finish()
