"""The highest modularity: `trials=16` against VieClus, where that is installed.

    python benchmarks/records.py FOLDER

VieClus is an evolutionary search that runs for as long as it is given, so only small graphs fit.
"""

import argparse
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from common import read_folder, report, timed

import walklike_plugins as wl

NAMES = ("email_eu_core", "power", "as22july06", "cora", "pubmed", "coauthor_cs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=30, help="for VieClus, on each graph")
    args = parser.parse_args()
    rows = {}
    for name in NAMES:
        matrix = read_folder(args.folder, name)[name].get_adjacency_sparse()
        runs = [timed(wl.find_communities, matrix, trials=16, seed=s) for s in range(args.seeds)]
        rows[name] = {
            "trials=16": np.mean([found.modularity for _, found in runs]),
            "seconds": np.median([seconds for seconds, _ in runs]),
        }
        if find_spec("vieclus"):
            import vieclus

            arrays = (
                [1] * matrix.shape[0],
                *(x.tolist() for x in (matrix.indptr, matrix.data, matrix.indices)),
            )
            seconds, (_, labels) = timed(vieclus.cluster, *arrays, time_limit=args.seconds)
            rows[name] |= {"VieClus": wl.metrics.modularity(matrix, labels), "its seconds": seconds}
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    for column in table.filter(like="seconds"):
        table[column] = table[column].map("{:.2f}".format)
    report("records", table.rename_axis("graph"), 5)


if __name__ == "__main__":
    main()
