"""Draw docs/pictures/speed.png from the census table of docs/performance.md."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

DOCS = Path(__file__).parents[1] / "docs"
PAINTS = {
    "QuateXelero": "#4d4d4d",
    "FaSE": "#8c8c8c",
    "gtrieScanner": "#c4c4c4",
    "ours, 1 core": "#56b4e9",
    "2 cores": "#0072b2",
}

text = (DOCS / "performance.md").read_text(encoding="utf-8")
lines = (
    re.search(r"\| network, k \| QuateXelero \|.*?\n\n", text, re.DOTALL)[0].strip().splitlines()
)
header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
_, ax = plt.subplots(figsize=(8, 3.6), layout="constrained")
for i, (name, paint) in enumerate(PAINTS.items()):
    cells = [row[header.index(name)] for row in rows]
    seconds = [float(cell.split()[0]) if cell else np.nan for cell in cells]
    label = name.replace("2 cores", "ours, 2 cores")
    ax.plot(seconds, range(len(rows)), "o", color=paint, markersize=9 - i // 4, label=label)
ax.set_yticks(range(len(rows)), [row[0].replace(" ", ", k = ") for row in rows])
ax.set(xscale="log", xlabel="seconds for an exact census", ylim=(len(rows) - 0.5, -0.5))
ax.xaxis.set_major_formatter("{x:g}")
ax.grid(color="#e6e6e6")
ax.spines[["top", "right"]].set_visible(False)
ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
ax.figure.savefig(DOCS / "pictures" / "speed.png", dpi=120)
