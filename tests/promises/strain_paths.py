"""Materials and seeded strain paths that load, turn and unload. tests/data holds what release 1.0 made of them."""

import numpy as np

import nlfea

MATERIALS = {
    "default": nlfea.Concrete(grade="C30/37"),
    "linear": nlfea.Concrete(fcm=70, tension="linear", confinement=False, Gc=20),
    "exponential": nlfea.Concrete(fcm=25, tension="exponential", compression="parabola-rectangle"),
    "no tension": nlfea.Concrete(fcm=65, tension="none", compression="parabola-rectangle"),
    "stress field": nlfea.Concrete(fcm=58, law="stress-field"),
    "strong stress field": nlfea.Concrete(fcm=80, law="stress-field"),
    "elastic": nlfea.Elastic(E=30_000, nu=0.3),
    "steel": nlfea.Steel(fy=500, fu=600, rupture_strain=0.004),
}


def strain_paths():
    for seed, (name, given) in enumerate(MATERIALS.items()):
        # The default law of release 1.0.
        material = given.replace(law="rotating-crack") if getattr(given, "law", None) == "fixed-crack" else given
        for components in (1,) if name == "steel" else (1, 3, 6):
            turns = np.random.default_rng([seed, components]).normal(size=(4, components))
            turns *= np.array([1e-4, 5e-4, 1.5e-3, 4e-3])[:, None]
            path = np.linspace(np.vstack([0 * turns[:1], turns[:-1]]), turns, 6, axis=1)[:, 1:].reshape(-1, components)
            # Release 1.0 had a rule of its own for confinement in a plane.
            if components == 3 and getattr(material, "law", None) == "rotating-crack":
                yield f"{name}, {components}", material.replace(confinement=False), path
                continue
            yield f"{name}, {components}", material, path[:, 0] if components == 1 else path
