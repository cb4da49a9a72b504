"""The result that users get: its data, and the pictures of it."""

from os import PathLike
from typing import TYPE_CHECKING

from nlfea.results.data import ResultData
from nlfea.results.report.page import card

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(ResultData):
    """Every converged step of one analysis, as `run` and `load_result` return it.

    Step 0 is the unloaded state. The steps of the prestress and of the constant loads come next, and then those of the
    rising loads. Values are in N, mm and MPa, and tension is positive. The highest load is a capacity only if
    `capacity_found` is true, and `warnings` tells what it rests on. See "Reading a result" in the manual.

    Examples:
        A prism of 100 mm by 100 mm with a strength of 30 MPa carries 300 kN, which its base takes.

        >>> import nlfea as nl
        >>> prism = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=30)},
        ...     regions=[nl.Region(outline=nl.rectangle(100, 200), thickness=100, material="concrete")],
        ...     supports=[nl.Support(along=[(0, 0), (100, 0)], fix=["y"]), nl.Support(at=(0, 0), fix=["x"])],
        ...     loads=[nl.Load(along=[(0, 200), (100, 200)], force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=100),
        ... )
        >>> result = nl.run(prism)
        >>> result.capacity_found, result.stop_reason, round(result.peak_load / 1e3)
        (True, 'peak_passed', 300)
        >>> round(result.reactions["supports[1]"][result.peak_step, 1] / 1e3)
        300
        >>> result.field("stress")[:, 1].round().tolist()  # yy in each of the two cells
        [-30.0, -30.0]
    """

    def __repr__(self) -> str:
        return f"<nlfea.Result: {self.describe()}>"

    def _repr_html_(self) -> str:
        return card(self.describe(), self.warnings, self.plot, self.model)

    def plot(
        self, path: str | PathLike[str] | None = None, step: int | None = None, section: tuple[str, float] | None = None
    ) -> "Figure":
        """Plot the load curve, the cracks and the compression field in one figure.

        Args:
            path: The file to save the figure to, such as a `.png`, `.svg` or `.pdf`. By default the figure is
                opened in pyplot, where `matplotlib.pyplot.show()` or a notebook shows it.
            step: The step whose cracks and stresses are shown. By default it is `peak_step`.
            section: Where to cut a solid, as an axis and a position in mm, such as `("x", 450)`. By default the
                cut goes through the place of failure, or else through the middle.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If the step or section does not exist, or the figure cannot be saved to `path`.
        """
        from nlfea.results.plots.figures import overview

        return overview(self, step, path, section)
