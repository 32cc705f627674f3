"""The tree of a branch and bound search."""

import itertools
import textwrap
from collections.abc import Sequence
from statistics import fmean

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from mclp_teach.methods.branch_and_bound import Node
from mclp_teach.plots import style
from mclp_teach.support import checks
from mclp_teach.support.text import number

# For each outcome: its name in the legend, the fill, the edge and the edge's line style.
LOOKS = {
    "branched": ("branched", "white", style.INK, "-"),
    "waiting": ("waiting", "#CDEFE3", style.GREEN, "-."),
    "integer": ("real plan", "#CFE6F5", style.BLUE, "-"),
    "pruned": ("pruned", "#FBEBC8", style.ORANGE, "--"),
    "infeasible": ("infeasible", "#EEEEEE", style.GREY, ":"),
}


def search_tree(tree: Sequence[Node], ax: Axes | None = None, *, title: str | None = None) -> Axes:
    """Draw each subproblem with its number, its bound, and the reason it was split or closed.

    On axes too small for all that, the reasons are left out, and then the numbers too.

    >>> import mclp_teach as mt
    >>> ax = search_tree(mt.branch_and_bound(mt.datasets.millbrook(), S=5, p=2).tree)
    """
    checks.kind(tree, Sequence, "the .tree of a branch_and_bound result")
    if not tree:
        raise ValueError("tree is empty. Pass the .tree of a branch_and_bound result.")
    places = layout(tree)
    width = max(x for x, _ in places.values()) + 1
    depth = max(-y for _, y in places.values()) + 1
    ax = style.axes(ax, min(max(5.5, 1.75 * width), 20), min(1.1 + 1.2 * depth, 20))
    across, down = np.divide(ax.bbox.size, (width, depth)) / ax.figure.dpi  # inches for each box
    lines = [(places[node.parent], places[node.number]) for node in tree if node.parent is not None]
    ax.add_collection(LineCollection(lines, color=style.GREY, linewidth=1.3), autolim=False)
    if across >= 0.52 and down >= 0.5:
        _boxes(ax, tree, places, in_full=across >= 1.2 and down >= 0.9)
    else:
        _, fills, edges, dashes = zip(*(LOOKS[node.outcome] for node in tree), strict=True)
        x, y = np.transpose([places[node.number] for node in tree])
        ax.scatter(x, y, 70, fills, edgecolors=edges, linestyles=dashes, zorder=3)
    seen = {node.outcome for node in tree}
    keys = [Patch(label=n, fc=f, ec=e, ls=s) for k, (n, f, e, s) in LOOKS.items() if k in seen]
    style.legend_below(ax, keys, gap=0.3, columns=4)
    best = tree[-1].incumbent
    found = "no plan yet" if best is None else f"the best plan covers {number(best)}"
    count = "1 subproblem" if len(tree) == 1 else f"{len(tree)} subproblems"
    ax.set(xlim=(-0.5, width - 0.5), ylim=(0.5 - depth, 0.5))
    ax.set_title(title or f"After {count}, {found}")
    ax.set_axis_off()
    return ax


def layout(tree: Sequence[Node]) -> dict[int, tuple[float, float]]:
    """Return a position for each node: leaves side by side, and parents above their middle."""
    G = nx.DiGraph((node.parent, node.number) for node in tree[1:])
    G.add_node(tree[0].number)
    depth, leaves = nx.shortest_path_length(G, tree[0].number), itertools.count()
    x: dict[int, float] = {}
    for k in nx.dfs_postorder_nodes(G, tree[0].number):
        x[k] = fmean(x[child] for child in G[k]) if G[k] else next(leaves)
    return {k: (x[k], -depth[k]) for k in x}


def _boxes(
    ax: Axes, tree: Sequence[Node], places: dict[int, tuple[float, float]], in_full: bool
) -> None:
    size = 9 if in_full else 7.5
    for node in tree:
        x, y = places[node.number]
        _, fill, edge, line = LOOKS[node.outcome]
        bound = number(node.relaxation.bound) if node.relaxation else "none"
        text = f"#{node.number}\n{bound}"
        if in_full:
            text = f"#{node.number}  bound {bound}\n{textwrap.fill(node.reason, 17)}"
        box = {"boxstyle": "round,pad=0.3", "fc": fill, "ec": edge, "ls": line, "lw": 1.4}
        ax.text(x, y, style.plain(text), ha="center", va="center", size=size, bbox=box, zorder=3)
        if node.parent is not None:
            site = tree[node.parent].branch_site
            choice = style.plain(f"{'open' if site in node.opened else 'shut'} {site}")
            x += (places[node.parent][0] - x) * (0.5 if in_full else 0.1)
            blank = {"fc": "white", "ec": "none", "pad": 0.5}
            ax.text(x, y + 0.5, choice, ha="center", va="center", size=size, bbox=blank)
