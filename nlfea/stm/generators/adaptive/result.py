"""The capacity of a deep beam by one of Alfrink's trusses."""

from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.stm.generators.adaptive.beam import Beam
from nlfea.stm.generators.adaptive.loading import AdaptiveTruss, classical

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class DeepBeamTruss:
    """A deep beam loaded to failure as one of Alfrink's trusses, as `deep_beam_truss` returns it.

    The nodes end the loading in model A only. For models B and C, compare `load` with `node_load`.

    Attributes:
        variant: The model: `"A"`, `"B"` or `"C"`.
        governing: What ends the loading, such as `"tie yield"` or `"diagonal"`.
        loads: The sum of the two loads at each step up to failure, in N.
        steel_stresses: The mean stress in the main tie's steel at each step, in MPa.
        crack_widths: The crack width at the main tie at each step, in mm.
        diagonals: The points of the diagonal strut at each step, from the support's node to the load's. The shape is
            (steps, points, 2). Each point has its distance from the support and its height, in mm.
        utilisations: The utilisation of each tie, strut and node face at failure.
        node_load: The total load at which the first node reaches its limit, in N.

    Examples:
        >>> import nlfea as nl
        >>> beam = dict(b=200, h=1600, span=2400, a=800, tie_height=80, support_plate=250, load_plate=400)
        >>> truss = nl.deep_beam_truss("A", fc=35, count=2, diameter=16, fy=500, lever_arm=1200, **beam)
        >>> truss.governing, round(float(truss.steel_stresses[-1])), truss.node_load > truss.load
        ('tie yield', 500, True)
    """

    variant: str
    governing: str
    loads: Floats
    steel_stresses: Floats
    crack_widths: Floats
    diagonals: Floats
    utilisations: dict[str, float]
    node_load: float

    @property
    def load(self) -> float:
        """The sum of the two loads at failure, in N."""
        return float(self.loads[-1])

    def describe(self) -> str:
        """The failure load and what governs it, and whether a node is over its limit by then."""
        told = f"Model {self.variant}: {self.load / 1e3:.4g} kN in all, governed by {self.governing}."
        face = max((name for name in self.utilisations if "node" in name), key=self.utilisations.__getitem__)
        told += f" Highest node utilisation {self.utilisations[face]:.2f} ({face})."
        return told + (
            f" The nodes allow only {self.node_load / 1e3:.4g} kN." if self.node_load < 0.999 * self.load else ""
        )

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the diagonal before cracking and at failure, and the load against steel stress and crack width.

        Args:
            path: The picture file to write. By default the figure is opened in pyplot.

        Returns:
            The Matplotlib figure.
        """
        from nlfea.results.plots.canvas import BLUE, RED, canvas

        with canvas((11, 4.2), path, self.describe()) as figure:
            shape, stress, width = figure.subplots(1, 3)
            shape.plot(*self.diagonals[0].T, ".--", color=BLUE, label="uncracked")
            shape.plot(*self.diagonals[-1].T, ".-", color=RED, label="at failure")
            shape.set(
                aspect="equal",
                adjustable="datalim",
                xlabel="from the support (mm)",
                ylabel="height (mm)",
                title="Diagonal",
            )
            shape.legend(frameon=False)
            for axes, values, label in (
                (stress, self.steel_stresses, "mean steel stress (MPa)"),
                (width, self.crack_widths, "crack width (mm)"),
            ):
                axes.plot(values, self.loads / 1e3, color=BLUE)
                axes.set(xlabel=label, ylabel="total load (kN)", title="Main tie")
                axes.grid(alpha=0.3)
        return figure


def deep_beam_truss(variant: str, **beam: Any) -> DeepBeamTruss:
    """Load a simply supported deep beam under two equal loads to failure, as a truss of Alfrink (2015).

    The result is an estimate of the capacity without safety factors, and not a check by a code.
    See "Ready-made trusses" in the manual.

    Args:
        variant: `"A"` has a fixed lever arm. In `"B"` the lever arm adapts to cracking. In `"C"` the diagonal strut
            is kinked at the horizontal web bars.
        **beam: The beam, in mm and MPa. These keys are required: the thickness `b`, the depth `h`, the `span`, the
            distance `a` from a support to its load, the `tie_height` above the soffit, the lengths `support_plate`
            and `load_plate`, the cylinder strength `fc`, and the `count`, `diameter` and `fy` of the main bars.
            Model C also needs `web_count`, the number of horizontal web bars. The manual lists the optional keys:
            `Ec`, `fcc`, `fctm`, `fu`, `rupture_strain`, `Es`, `strut_factor`, `lever_arm`, `web_diameter`,
            `web_reach` and `segments`.

    Returns:
        The failure load, what governs it, and the state of the truss at each load step.

    Raises:
        InputError: If a key is missing or implausible, a tie of model B or C would yield as it cracks, or the truss
            finds no settled shape.

    Examples:
        Two bars of 16 mm yield at 201 kN, so the two loads add up to 2 x 201 x 1200 / 800 = 603 kN.

        >>> import nlfea as nl
        >>> beam = dict(b=200, h=1600, span=2400, a=800, tie_height=80, support_plate=250, load_plate=400)
        >>> truss = nl.deep_beam_truss("A", fc=35, count=2, diameter=16, fy=500, lever_arm=1200, **beam)
        >>> round(truss.load / 1e3)
        603
    """
    name, given = str(variant).upper(), Beam(**beam)
    if name not in ("A", "B", "C"):
        raise InputError(f"variant: there is no model {variant!r}. Give A, B or C.")
    steps = classical(given) if name == "A" else list(AdaptiveTruss(given, kinked=name == "C").steps())
    law, last, loads = given.main_tie(), steps[-1], np.array([2 * step.load for step in steps])
    nodes = np.array([max(step.shape.node_utilisations(step.load).values()) for step in steps])
    heights = [given.tie_height + np.linspace(0, step.shape.lever_arm, len(step.shape.offsets)) for step in steps]
    return DeepBeamTruss(
        variant=name,
        governing=max(last.utilisations, key=last.utilisations.__getitem__),
        loads=loads,
        steel_stresses=np.array([law.steel_stress(step.strains[0]) for step in steps]),
        crack_widths=np.array([law.crack_width(step.strains[0]) for step in steps]),
        diagonals=np.stack([[step.shape.offsets for step in steps], heights], axis=2),
        utilisations=last.utilisations | last.shape.node_utilisations(last.load),
        node_load=float(np.interp(1, np.maximum.accumulate(nodes), loads, right=loads[-1] / nodes[-1])),
    )
