"""What is said about the service states: their figures, their verdict and their warnings."""

import math
from collections.abc import Iterator

from nlfea.design.assessment.safety import Row
from nlfea.design.assessment.service_limits import state_name
from nlfea.errors import format_point

# In mm: the widest crack that EN 1992-1-1 table 7.1N allows anywhere. In MPa: steel that hardly works yet.
WIDEST_CRACK, _BARELY_STRESSED = 0.4, 100.0
_MOST_NAMED = 3


def state_lines(states: list[Row]) -> Iterator[str]:
    for row in states:
        start = f"In service at load factor {row['load_factor']:g}{state_name(row)}"
        if "not_reached" in row:
            yield f"{start}: that load was NOT reached. {row['not_reached']}"
            continue
        at = row["crack_at"]
        cracks = f"crack width {row['crack_width_mm']:.2f} mm at {format_point(at)}" if at else "no cracks"
        yield f"{start}: {cracks}, deflection {row['deflection_mm']:.3g} mm."


def _told(check: Row) -> str:
    demand, limit, unit = check["demand"], check["limit"], check["unit"]
    return f"{check['check']} {demand:.4g} {unit} against {limit:.4g} {unit}{state_name(check)}"


def service_passed(states: list[Row], checks: list[Row]) -> bool | None:
    """None without limits."""
    return False if any(row.get("passed") is False for row in states) else True if checks else None


def verdict_line(states: list[Row], checks: list[Row]) -> str:
    by_use = sorted(checks, key=lambda check: -check["use"])
    if failed := [check for check in by_use if not check["passed"]]:
        more = f"; and {len(failed) - _MOST_NAMED} more" * (len(failed) > _MOST_NAMED)
        return f"Service: FAILS by {'; '.join(map(_told, failed[:_MOST_NAMED]))}{more}."
    if service_passed(states, checks) is False:
        return "Service: FAILS, since a load was not reached."
    if not checks:
        return "Service: no verdict, since the model sets no [limits]."
    term = "" if any(check.get("term") == "long" for check in checks) else " in the short term, without creep"
    return f"Service: passes{term}. Nearest to its limit: {_told(by_use[0])}."


def beyond_usual_limits(states: list[Row], checks: list[Row]) -> Iterator[str]:
    """What no code allows in service, where the model sets no limit on it."""
    limited = {check["check"] for check in checks}
    widest = max(states, key=lambda row: row.get("crack_width_mm", 0), default={})
    if "crack width" not in limited and widest.get("crack_width_mm", 0) > WIDEST_CRACK:
        yield (
            f"Cracks in service{state_name(widest)} are {widest['crack_width_mm']:.2f} mm wide, and EN 1992-1-1 allows "
            f"{WIDEST_CRACK} mm at most. Add steel, or give your own crack_width under [limits]."
        )
    yielding = [row for row in states if row.get("steel_yields") and row.get("passed") is not False]
    if yielding:
        yield f"Steel yields in service{state_name(yielding[0])}, so cracks stay open when the load is gone. Add steel."


def untested_tension(states: list[Row], checks: list[Row]) -> Iterator[str]:
    """With limits, a second run has tested this."""
    # Prestress is there to keep the steel idle.
    stresses = [row.get("steel_MPa", math.inf) for row in states if "tendon_MPa" not in row or row["crack_at"]]
    if not checks and max(stresses, default=math.inf) < _BARELY_STRESSED:
        yield (
            "In service the concrete's mean tensile strength still carries most of the tension. Shrinkage or an "
            "earlier, higher load can crack it, and then give much wider cracks and larger deflections."
        )
