"""What changes between steps, and so needs no kernel."""

from nlfea.arrays import Floats


class Follower:
    """It may rewrite the tables of a block, and the readings of points. Within a step it changes nothing."""

    # That bars have done by sliding, since the stage began.
    work = 0.0

    def begin_stage(self, stage: int, displacement: Floats) -> None:
        """A stage in which nothing moves is passed over."""

    def after_step(self, factor: float, displacement: Floats) -> None:
        """Once the blocks have committed a step, at this factor of its stage."""
