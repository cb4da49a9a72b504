"""Reads the machine code of the hot kernels, and fails unless their products, quotients and roots are on vectors.

Sums are not counted, since forces and matrices are added into their places entry by entry. Of the factorisation it
reads the product of tiles, which takes most of its time.
"""

import platform
import re

import numpy as np

import nlfea
from nlfea.compiler.kernel import Task, bind
from nlfea.compiler.machine_code import assembly
from nlfea.fem.structure import build_structure
from nlfea.solver.linear.dissection import dissect
from nlfea.solver.linear.multifrontal import substitute_backward, substitute_forward
from nlfea.solver.linear.tiles import subtract_product

LEAST_SHARE = 0.95
# The instructions that count, and the mark of one on vectors.
X86 = r"\tv?(mul|div|sqrt|fn?m(add|sub)\d*)[sp][sd]\t", r"p[sd]\t"
ARM = r"\tf(mul|div|sqrt|n?madd|n?msub|mla|mls)(\.\w+)?\t\w+", r"\t[vz]\d|\.\d[sd]"


def vector_share(task: Task) -> tuple[int, float]:
    arithmetic, on_vectors = ARM if platform.machine().lower() in ("arm64", "aarch64") else X86
    found = [match[0] for match in re.finditer(arithmetic, assembly(task.source))]
    return len(found), sum(bool(re.search(on_vectors, instruction)) for instruction in found) / len(found)


def tile_product(_: object, target: object, left: object, right: object) -> None:
    subtract_product(target, left, right, target.length)


def hot_kernels() -> dict[str, Task]:
    beam = nlfea.deep_beam(
        b=200, h=800, d=720, a=900, load_plate=200, support_plate=200, fc=35, rho=0.015, fy=500, size=400
    )
    # The kernels are only compiled, so any arrays of the right types will do.
    kernels, doubles, singles = {}, np.zeros((3, 1)), np.zeros((2, 1), np.float32)
    for name, model in (("plane", beam), ("solid", nlfea.extrude(beam))):
        structure = build_structure(model)
        for block in structure.blocks:
            part = f"{name} {block._block_type.concrete.law.name if block._block_type.concrete else 'bars'}"
            kernels[f"{part}: forces"] = block.forces(*doubles[:2])
            kernels[f"{part}: stiffness"] = block.stiffness(*doubles[:2], tangent=False, threads=1)
            kernels[f"{part}: commit"] = block.commit(doubles[0])
    fronts, _, (wave, *_), _ = dissect(structure.blocks, structure.reduction.expansion, structure.halving, 1)
    for kernel in (substitute_forward, substitute_backward):
        kernels[kernel.__name__] = bind(kernel, wave, singles[0], doubles[0], singles[1], *fronts)
    return kernels | {"products of tiles": bind(tile_product, *doubles)}


if __name__ == "__main__":
    shares = {name: vector_share(task) for name, task in hot_kernels().items()}
    print(f"{'kernel':34}instructions  on vectors")
    for name, (count, share) in shares.items():
        print(f"{name:34}{count:12}{share:12.0%}")
    if scalar := [name for name, (_, share) in shares.items() if share < LEAST_SHARE]:
        raise SystemExit(f"Not vectorised: {', '.join(scalar)}")
