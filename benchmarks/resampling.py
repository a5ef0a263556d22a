"""1,000 bootstrap replicates of 200 samples, beside the same loop around gstat with the same draws."""

import json
from pathlib import Path

import numpy as np

import geointerp
from benchmarks import harness
from benchmarks.harness import Row, best_time, run_process
from benchmarks.surveys import inner_time, run_r, survey
from geointerp.variogram.bootstrap import cut_blocks

_LOOP = """
blocks <- read.csv('blocks.csv'); draws <- as.matrix(read.csv('draws.csv', header = FALSE)); d <- as.data.frame(s)
members <- split(seq_len(nrow(d)), blocks$block); places <- unique(blocks[order(blocks$block), c('east', 'north')])
fit <- function(d, start) fit.variogram(variogram(z ~ 1, ~x + y, d, width = 300, cutoff = 4500), start, fit.method = 7)
took <- system.time({
  first <- fit(d, vgm(1, 'Sph', 1500, 0.1))
  fits <- suppressWarnings(apply(draws, 1, function(drawn) {
    moved <- d[unlist(members[drawn]), ]; sizes <- lengths(members[drawn])
    moved$x <- moved$x + rep(places$east - places$east[drawn], sizes)
    moved$y <- moved$y + rep(places$north - places$north[drawn], sizes)
    model <- fit(moved, first); sum(model$psill)
  }))
})[['elapsed']]
cat(median(fits), took)
"""


def run(folder: Path) -> list[Row]:
    samples = survey(200, folder)
    blocks = cut_blocks(samples[["x", "y"]].to_numpy(), 4, 2)
    places = np.column_stack(
        [blocks.members, blocks.members % 4 * blocks.size[0], blocks.members // 4 * blocks.size[1]]
    )
    np.savetxt(folder / "blocks.csv", places, delimiter=",", header="block,east,north", comments="")
    np.savetxt(folder / "draws.csv", np.random.default_rng(0).integers(8, size=(1000, 8)) + 1, fmt="%d", delimiter=",")
    gstat = run_r(_LOOP, folder)
    settings = {"variogram": "spherical", "fit": "wls-distance", "lag": 300, "max_lag": 4500}
    inside = best_time(lambda: geointerp.bootstrap(samples, "z", blocks=(4, 2), **settings))
    flags = [word for name, value in settings.items() for word in (f"--{name.replace('_', '-')}", value)]
    command = harness.geointerp(
        "bootstrap", "samples.csv", "--value", "z", "--blocks", 4, 2, *flags, "--summary", "found.json"
    )
    whole = run_process(command, folder, 3)
    found = json.loads((folder / "found.json").read_text())["parameters"]
    ours, theirs = (
        sum(found[name]["estimate"] + found[name]["bias"] for name in ("nugget", "partial_sill")),
        float(gstat.output.split()[-2]),
    )
    if abs(ours / theirs - 1) > 0.05:
        raise AssertionError(f"The replicates' sills differ: {ours:g} and {theirs:g}.")
    return [
        Row(
            "Bootstrap, in process",
            inside,
            "a loop around gstat",
            inner_time(gstat),
            f"typical sill {ours:.3f} and {theirs:.3f}",
        ),
        Row("Bootstrap, whole process", whole, "a loop around gstat", gstat),
    ]
