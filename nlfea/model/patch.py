"""The point, line or rectangle that a load or support acts on."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Floats


@dataclass(frozen=True)
class Patch:
    """Where a load or support acts: evenly spread `points` (n, dimension) with `weights` that add up to 1.

    `half_spans` (0 to 2, dimension) run from the centre to the middle of each side: none for a point.
    `normal` points out of the concrete, and is None unless the patch lies on a face and has an `area`.
    """

    points: Floats
    weights: Floats
    half_spans: Floats
    normal: Floats | None = None
    area: float = 0.0
    covers_its_face: bool = False

    @property
    def centre(self) -> Floats:
        return self.weights @ self.points

    @property
    def corners(self) -> Floats:
        """The point, the two ends, or the four corners in order."""
        count = len(self.half_spans)
        signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])[: 2**count, :count]
        return self.centre + signs @ self.half_spans

    def nearest(self, places: Floats) -> Floats:
        """The point of the patch that is nearest to each place."""
        parts = (places - self.centre) @ self.half_spans.T / (self.half_spans**2).sum(axis=1)
        return self.centre + np.clip(parts, -1, 1) @ self.half_spans


def spread(centre: Floats, half_spans: Floats) -> tuple[Floats, Floats]:
    """Even points and weights over a point, line or rectangle."""
    count = (1, 240, 24)[len(half_spans)]
    parts = np.array(np.meshgrid(*[(2 * np.arange(count) + 1) / count - 1] * len(half_spans)))
    points = centre + parts.reshape(len(half_spans), count ** len(half_spans)).T @ half_spans
    return points, np.full(len(points), 1 / len(points))
