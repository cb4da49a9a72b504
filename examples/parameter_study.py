"""How much do stirrups add to a deep beam? Four models are analysed as a batch, on all cores."""

import nlfea as nl

beam = {"b": 200, "h": 600, "d": 540, "a": 1000, "load_plate": 200, "support_plate": 200, "fc": 35}
models = {
    f"{ratio:.1%} stirrups": nl.deep_beam(**beam, rho=0.025, fy=550, rho_v=ratio, fyv=500)
    for ratio in (0, 0.002, 0.005, 0.01)
}
outcomes = nl.run_batch(models)
for outcome in outcomes:
    print(f"{outcome.name}: V = {outcome.peak_load_factor:.0f} kN, {outcome.summary['failure_mode']}")

# Stirrups add strength, but the shear stays below the tie's yield force times d / a.
assert outcomes[0].peak_load_factor < outcomes[-1].peak_load_factor < 0.025 * 200 * 540 * 550 * 0.54 / 1e3
