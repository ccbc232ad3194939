"""A published table beside ours."""

from edmviz.fisheries.salmon.side_by_side import Beside
from edmviz.show.ranking import ranking
from edmviz.show.scene import Axis, Scene
from edmviz.show.views import PICTURES


@PICTURES.of(Beside)
def agreement(beside: Beside) -> Scene:
    """How many rows agree, column by column."""
    matches, rows = beside.same.sum(), len(beside.paper)
    panel = ranking(
        "Rows that match in every printed digit",
        Axis("rows that match the paper", (0, 1.25 * rows), counts=True),
        names=[str(name) for name in matches.index],
        values=matches.tolist(),
        roles=["predicted"] * len(matches),
        text=[f"{count} of {rows}" for count in matches],
        name="matches",
    )
    alt = "For each column of the published table, the number of rows in which ours agrees."
    return Scene([panel], alt=alt, caption=beside.verdict, columns=1, height=100 + 24 * len(matches))
