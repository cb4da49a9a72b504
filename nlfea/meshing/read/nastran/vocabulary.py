"""What the cards of Nastran mean for a mesh."""

from nlfea.meshing.read import left_out
from nlfea.meshing.read.left_out import words_of
from nlfea.meshing.read.nastran.cards import Card

_TRIANGLES, _QUADS = {3: "triangle", 6: "triangle6"}, {4: "quad", 8: "quad8"}
# The kind of cell for each number of nodes that a card may have. Further fields are angles, offsets and the like.
ELEMENTS: dict[str, dict[int, str]] = {
    **{name: {2: "line"} for name in ("CROD", "CONROD", "CTUBE", "CBAR", "CBEAM")},
    **{name: {3: "triangle"} for name in ("CTRIA3", "CTRIAR", "CPLSTS3", "CPLSTN3")},
    **{name: {4: "quad"} for name in ("CQUAD4", "CQUADR", "CSHEAR", "CPLSTS4", "CPLSTN4")},
    **dict.fromkeys(("CTRIA6", "CPLSTS6", "CPLSTN6"), _TRIANGLES),
    **dict.fromkeys(("CQUAD8", "CPLSTS8", "CPLSTN8"), _QUADS),
    **dict.fromkeys(("CQUAD", "CQUAD9"), _QUADS | {9: "quad9"}),
    # meshio marks its quadratic solids with an underscore.
    **{name: {4: "tetra", 10: "tetra10"} for name in ("CTETRA", "CTETRA_")},
    **{name: {6: "wedge", 15: "wedge15"} for name in ("CPENTA", "CPENTA_")},
    **{name: {8: "hexahedron", 20: "hexahedron20"} for name in ("CHEXA", "CHEXA_")},
}

# Each word stands for every card that starts with it.
_REFUSED = {
    "is axisymmetric, which no model here is. Revolve the mesh into a solid.": words_of(
        "CTRIAX CTRAX CQUADX CCONEAX CTRAPAX"
    ),
    "is a pyramid, which is not read. Mesh with hexahedra, wedges and tetrahedra.": words_of("CPYRA"),
    "repeats or generates cards, which is not read. Export the mesh with every card in full.": words_of(
        "= EGRID GRIDG CGEN GRIDU"
    ),
}
_WARNED = {
    left_out.JOINTS: words_of(
        "RBE RBAR RROD RTRPLT RSPLINE RJOINT RSSCON MPC CELAS CBUSH CGAP CDAMP CVISC CWELD CFAST BCTSET BGSET BCTABL "
        "BCONTACT BCONECT CONTACT TIE"
    ),
    left_out.MASSES: words_of("CONM CMASS NSM"),
    left_out.ACTIONS: words_of("SPC FORCE MOMENT PLOAD GRAV ACCEL RFORCE LOAD TEMP SUPORT DEFORM"),
}
# The model has to state these itself, or they only describe something that is warned of.
_PASSED = words_of(
    "MAT PARAM MDLPRM PSHELL PSOLID PLSOLID PCOMP PSHEAR PPLANE PLPLANE PROD PTUBE PBAR PBEAM PELAS PBUSH PGAP PDAMP "
    "PMASS PLOTEL TABLE TABDMP EIG NLPARM NLSTEP NLPCI TSTEP FREQ DTI BSURF BCPROP SPOINT"
)


def reason_to_warn(card: Card) -> str | None:
    """For a card that is not read."""
    for problem, words in _REFUSED.items():
        if card.name.startswith(words):
            raise card.line.error(f"{card.name:.20} {problem}")
    if (word := card.name.split()[0].rstrip("*")) in ELEMENTS or word == "GRID":
        raise card.line.error("the fields are not in columns of 8 characters. Align them, or part them by commas.")
    for reason, words in _WARNED.items():
        if card.name.startswith(words):
            return reason
    return None if card.name.startswith(_PASSED) else left_out.UNKNOWN
