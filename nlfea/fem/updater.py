"""Updates that happen between two steps, in plain Python."""

from nlfea.arrays import Floats


class StepUpdater:
    """Rewrites the tables of a block, or the readings of points, between steps. Within a step it changes nothing."""

    # The work that bars have done by sliding since the stage began, in N mm.
    work = 0.0

    def begin_stage(self, stage: int, displacement: Floats) -> None:
        """Called at the start of each stage, except for a stage in which nothing moves."""

    def after_step(self, factor: float, displacement: Floats) -> None:
        """Called once the blocks have committed a step. `factor` is the load factor of the stage."""
