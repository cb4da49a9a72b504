"""What the element types and the keywords of Abaqus mean for a mesh."""

import re

from nlfea.meshing.read import left_out
from nlfea.meshing.read.abaqus.keywords import Keyword
from nlfea.meshing.read.left_out import words_of

_PLANE_KINDS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_SOLID_KINDS = {4: "tetra", 6: "wedge", 8: "hexahedron", 10: "tetra10", 15: "wedge15", 20: "hexahedron20"}
_LINE_KINDS = {2: "line", 3: "line3"}
# The number in a name counts its nodes. Letters after it choose a formulation, which does not change the shape.
_FAMILIES = (
    (r"(?:CPS|CPEG?|M3D|S|DS|DC2D)(\d)(?:[A-Z]+\d?)?", _PLANE_KINDS),
    (r"STRI(3|6)5?", _PLANE_KINDS),
    (r"(?:D?C3D|SC|CSS)(\d\d?)[A-Z]*", _SOLID_KINDS | {27: "hexahedron27"}),
    (r"T[23]D(\d)[A-Z]*", _LINE_KINDS),
)
_BEAM = re.compile(r"(?:B|PIPE)[23]([123])[A-Z]*")
_AXISYMMETRIC = re.compile(r"(?:D?C|S|M)G?AX.*")
_JOINING = re.compile(r"(?:SPRING|DASHPOT|CONN|DCOUP|GAP|JOINT|COH|R[23]D|RB[23]D|GK).*")
# meshio gives these names to any quadrilateral and triangle.
_OF_MESHIO = {"CAX4P": ("quad", 4), "R3D3": ("triangle", 3)}

_REBAR = "reinforcement is left out: {}. Give it in the model, as bars or as the reinforcement of a region."
_STATE = (
    "changes to the structure or its first state are left out: {}. Give them in the model, if it has keys for them."
)

# The mesh would be incomplete without these.
_REFUSED = words_of("NGEN NFILL NCOPY NMAP ELGEN ELCOPY IMPORT SYMMETRICMODELGENERATION")
# From here on a word stands for every keyword that starts with it.
_WARNED = {
    left_out.JOINTS: words_of(
        "TIE EQUATION MPC COUPLING KINEMATICCOUPLING DISTRIBUTINGCOUPLING RIGIDBODY CONTACTPAIR CONTACTINCLUSIONS "
        "SHELLTOSOLID FASTENER FOUNDATION RELEASE CYCLICSYMMETRY PRE-TENSION"
    ),
    left_out.MASSES: words_of("NONSTRUCTURALMASS"),
    left_out.ACTIONS: words_of("BOUNDARY CLOAD DLOAD DSLOAD TEMPERATURE"),
    _REBAR: words_of("REBAR"),
    _STATE: words_of("MODELCHANGE INITIALCONDITIONS IMPERFECTION ADJUST NODALTHICKNESS"),
}
# The model has to state these itself, or they only describe something that is warned of.
_PASSED = words_of(
    "HEADING PREPRINT PARAMETER PHYSICAL RESTART AMPLITUDE TIMEPOINTS ORIENTATION TRANSFORM NORMAL DISTRIBUT EMBEDDED "
    "SOLIDSECTION SHELLSECTION SHELLGENERAL MEMBRANESECTION BEAM SECTION TRANSVERSESHEAR HOURGLASS SURFACE COHESIVE "
    "MATERIAL DENSITY ELASTIC PLASTIC CONCRETE DAMAGE DAMPING EXPANSION CONDUCTIVITY SPECIFICHEAT CREEP VISCO HYPER "
    "BRITTLE TENSIONSTIFFENING FAILURERATIOS SHEARRETENTION DRUCKER MOHR CAP CYCLICHARDENING RATEDEPENDENT "
    "USERMATERIAL USERDEFINEDFIELD USEROUTPUT DEPVAR NOCOMPRESSION NOTENSION DEFORMATIONPLASTICITY "
    "KINEMATIC FRICTION CONTACT GAP SPRING DASHPOT CONNECTOR MASS ROTARYINERTIA CONSTRAINTCONTROLS FILTER "
    "OUTPUT NODEOUTPUT NODEPRINT NODEFILE ELEMENTOUTPUT ELPRINT ELFILE FILEFORMAT"
)


def shape_of(name: str, keyword: Keyword, from_mesher: bool) -> tuple[str, int] | str:
    """An element type's kind of cell and number of nodes, or else the reason for which it is left out."""
    if from_mesher and name in _OF_MESHIO:
        return _OF_MESHIO[name]
    for pattern, kinds in _FAMILIES:
        if (match := re.fullmatch(pattern, name)) and int(match[1]) in kinds:
            return kinds[int(match[1])], int(match[1])
    if match := _BEAM.fullmatch(name):
        return ("line3", 3) if match[1] == "2" else ("line", 2)
    if _JOINING.fullmatch(name):
        return left_out.JOINTS
    if name in ("MASS", "ROTARYI"):
        return left_out.MASSES
    if name.startswith("SFM3D"):  # surfaces that carry layers of bars
        return _REBAR
    if _AXISYMMETRIC.fullmatch(name):
        raise keyword.line.error(f"{name:.40} is axisymmetric, which no model here is. Revolve the mesh into a solid.")
    raise keyword.line.error(
        f"elements of type {name:.40} are not read. Mesh with types such as CPS4, CPS8, S4, C3D8, C3D10 or T3D2."
    )


def has_orientation_node(name: str) -> bool:
    """Whether one more node may follow those of the element itself."""
    return bool(_BEAM.fullmatch(name))


def reason_to_warn(keyword: Keyword, in_step: bool) -> str | None:
    """For a keyword that is not read."""
    if keyword.name in _REFUSED:
        raise keyword.line.error(
            f"{keyword.written} makes or moves nodes or elements, and is not read. "
            "Import the file into Abaqus/CAE and write it again, which lists them all."
        )
    for reason, words in _WARNED.items():
        if keyword.name.startswith(words):
            return reason
    if keyword.name == "CONTACT":
        return left_out.JOINTS
    return None if in_step or keyword.name.startswith(_PASSED) else left_out.UNKNOWN
