# %% [markdown]
# # A chapter in the style of rbnlib 0.2.0
#
# It gives the names of its parameters to other values, as that release's notebooks do.

# %% tags=["parameters"]
# Parameters. None takes the value of the scale, from the next cell.
scale = "quick"  # or "paper"
seed = 2
n = None
realizations = None
k = None
p = None
bias = 0.3
out = None
jobs = None
scheduler = None

# %% tags=["setup"]
import rbnlib
from rbnlib import plots, stats

study = rbnlib.Study(
    "chapter", globals(),
    quick=dict(n=60, realizations=4, k=[1, 3], p=[0.05, 0.2]),
    paper=dict(n=200),
)
seed, n, realizations, ks, ps = study.values("seed n realizations k p")


# %%
def distance(rng, n, k, p):
    net = rbnlib.random_network(n, k, seed=rng, rule="biased", bias=bias)
    return {"h": rbnlib.measure(net, p, 100, 20, seed=rng).hamming.mean(axis=1)}


runs = {}
for k in ks:
    runs[k] = study.sweep(distance, realizations, n=n, k=k, p=ps)["h"]
for p in ps:
    study.note(f"p = {p} was run.")
draws = [study.sweep(one, 2) for one in (lambda rng: rng.random(), lambda rng: rng.uniform())]
study.show({"K": ks, "h": [stats.describe(runs[k][:, 0]) for k in ks]})


# %% tags=["plot"]
def draw(K=1):
    fig, (ax,) = plots.panels(height=1, xlabel="p")
    plots.simulation(ax, ps, runs[K], **plots.k_style(K))
    plots.key(fig, ax, {"-": "nothing"})
    return fig


study.figure(draw(), "fig1", "A figure whose name the book uses too.")
study.explorer(draw, "With a slider.", K=ks)
study.table("draws", "A table of its own.", {"first": draws[0], "second": draws[1]})

# %% tags=["check"]
study.claim("h is small", where="Sec. III", stated="small", quantity="h", kind="main result",
            samples={"K = 1": runs[1][:, 0]}, below=0.4, allowance=1 / n)
study.finish()
