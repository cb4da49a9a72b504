"""The result that users get: its data, and the pictures of it."""

from os import PathLike
from typing import TYPE_CHECKING

from nlfea.results.data import ResultData
from nlfea.results.report.page import card

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(ResultData):
    """Every converged step of one analysis. Step 0 is the unloaded state."""

    def __repr__(self) -> str:
        return f"<nlfea.Result: {self.describe()}>"

    def _repr_html_(self) -> str:
        return card(self.describe(), self.warnings, self.plot, self.model)

    def plot(
        self, path: str | PathLike[str] | None = None, step: int | None = None, section: tuple[str, float] | None = None
    ) -> "Figure":
        """Load curve, cracks and compression field: saved to `path`, or else opened in pyplot.

        A solid is cut through its failure, or at a `section` such as ("x", 450).
        """
        from nlfea.results.plots.figures import overview

        return overview(self, step, path, section)
