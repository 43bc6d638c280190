# %% [markdown]
# # A chapter in the style of rbnlib 0.3.0
#
# It holds a model's input, and follows the model under asynchronous update.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 2
pin = None
start = None
inputs = "held"
runs = None
realizations = None
p = None
out = None
jobs = None
scheduler = None

# %% tags=["setup"]
import rbnlib
from rbnlib import plots

study = rbnlib.Study(
    "chapter", globals(),
    quick=dict(pin=None, start={"signal": 1}, inputs="held", runs=70, realizations=4, p=[0.05, 0.2]),
    paper=dict(runs=1000),
)
SEED, PIN, START, INPUTS, RUNS, R, ps = study.values("seed pin start inputs runs realizations p")

# %%
model = rbnlib.Network([[0], [0, 2], [1]], [[0, 1], [0, 0, 1, 0], [0, 1]], ["signal", "A", "B"])
net = model.pin(study.environment(model, PIN, START, INPUTS))


def distance(rng, net, p):
    run = rbnlib.measure(net, p, 100, 20, seed=rng, update="asynchronous")
    return {"h": run.hamming.mean(axis=1)}


def last_shares(rng, net, runs):
    return rbnlib.time_course(net, 5, 0.01, runs=runs, seed=rng, update="asynchronous")[-1]


h = study.sweep(distance, R, net=net, p=ps)["h"]
shares = study.sweep(last_shares, R, net=net, runs=RUNS)

# %% tags=["plot"]
fig, (ax,) = plots.panels(height=1, xlabel="p")
plots.simulation(ax, ps, h, **plots.k_style(2))
study.figure(fig, "damage", "A figure of its own.")
study.table("shares", "A table of its own.", {"gene": net.names, "on": shares.mean(axis=0)})
study.table("clock_screen", "A table whose name the book uses too.",
            {"gene": net.names, "rule": [net.rule(name) for name in net.names]})

# %% tags=["check"]
study.claim("h is small", where="Sec. III", stated="small", quantity="h", samples=h[:, 0], below=0.6)
study.finish()
