# %% [markdown]
# # A chapter in the style of rbnlib 0.4.0
#
# It declares the kinds of its own parameters, reads a model, and sets a task.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 2
rate = None
outputs = None
realizations = None
out = None
jobs = None
scheduler = None

# %% tags=["setup"]
from importlib.resources import files

import rbnlib
from rbnlib import plots

study = rbnlib.Study(
    "chapter", globals(),
    quick=dict(rate=0.05, outputs="Rb, CycB", realizations=4),
    paper=dict(realizations=40),
    kinds=dict(rate="probability", outputs="names"),
)
SEED, RATE, OUTPUTS, R = study.values("seed rate outputs realizations")

# %%
cell = study.model(files("rbnlib") / "models/cell_cycle.bnet", pin={"CycD": 0})
study.note(cell.sources)


def control_distance(rng, net, p):
    control = rbnlib.randomized(net, rng, keep_environment=True)
    return {"h": rbnlib.measure(control, [p, 2 * p], 100, 20, seed=rng).hamming.mean(axis=1)}


checks = study.sweep(control_distance, R, net=cell.net, p=RATE)  # chapter 2 used this name too
fixed = rbnlib.fixed_points(cell.net)
genes = [gene for gene in study.progress(cell.named(OUTPUTS), "genes")]

# %% tags=["plot"]
fig, (ax,) = plots.panels(height=1, xlabel="p")
plots.simulation(ax, [RATE, 2 * RATE], checks["h"], **plots.k_style(2))
study.figure(fig, "damage", "A figure of its own.")
study.table("damage", "A table that is named like the figure.", {"h": checks["h"][:, 0]})
study.table("your_ranks", "A table whose name the book uses too.",
            {"gene": genes, "on": [fixed[0, cell.net.names.index(gene)] for gene in genes]},
            show=False)

# %% tags=["task"]
study.answer(len(fixed), 1)

# %% tags=["check"]
study.claim("h is small", where="Sec. III", stated="small", quantity="h",
            samples=checks["h"][:, 0], below=0.9, kind="main result")
study.finish()
