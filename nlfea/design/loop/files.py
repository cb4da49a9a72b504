"""The files of a design."""

from dataclasses import replace
from pathlib import Path

from nlfea.design.loop.given_model import with_given_tables
from nlfea.design.loop.outcome import Design
from nlfea.model.model import Model
from nlfea.results.files import RUN_FILES, add_annex
from nlfea.results.folder import save_model, write_csv, write_json
from nlfea.results.report.content import Content, picture, shown, table
from nlfea.results.report.model_tables import input_blocks, material_blocks
from nlfea.results.report.page import write_page
from nlfea.stm.output.files import TRUSS_FILES, write_truss_files
from nlfea.stm.output.truss_report import truss_facts, truss_sections

DESIGN_FILES = (
    "designed.toml", "truss_design.toml", "schedule.csv", "design.png", "reinforcement.png", "reinforcement.dxf",
    "elastic_steel.png", *TRUSS_FILES, *RUN_FILES,
)  # fmt: skip


def _write_truss_and_bars(design: Design, given: Model, folder: Path, content: Content) -> Content:
    from nlfea.design.loop.dxf import write_dxf
    from nlfea.design.loop.figures import elastic_steel_figure, reinforcement_figure

    assert design.truss is not None and design._cage is not None
    if design.saving:
        save_model(with_given_tables(design.truss.model, given), folder / "truss_design.toml")
    save_model(design.model, folder / "designed.toml")
    write_csv(folder / "schedule.csv", design.schedule)
    write_truss_files(design.truss, folder)
    design.plot(folder / "design.png")
    reinforcement_figure(design._cage, folder / "reinforcement.png")
    write_dxf(design._cage, folder / "reinforcement.dxf")
    own = [picture(folder / "reinforcement.png", "The reinforcement drawing"), table(design.schedule, "Bar schedule")]
    own += [table((proof.row for proof in design._proofs), "The proof, by load case")] * bool(design._proofs)
    if design._elastic is not None:
        path = folder / "elastic_steel.png"
        elastic_steel_figure(design._elastic, design.truss._system.space.edges, design.model, path)
        own.append(picture(path, "For comparison, the steel that the elastic stresses need"))
    factor, of_truss = design.design_load_factor, truss_sections(design.truss, folder)
    facts = {"Steel": f"{design._mass:.0f} kg", "Design load factor": "not proved" if factor is None else shown(factor)}
    facts |= {"Steel saved": f"{design.saving:.0%}"} if design.saving else truss_facts(design.truss)
    if design.saving:
        of_truss = {f"{heading}, before optimising": blocks for heading, blocks in of_truss.items()}
    return replace(content, facts=facts, sections={"Design": own} | of_truss)


def write_design(design: Design, given: Model, folder: Path) -> None:
    """`given` is the model that was to be designed."""
    answer, facts = design.describe().splitlines(), {"Design": "none fits"}
    content = Content("Design", facts, answer, design.warnings, {}, design.passed, design.summary)
    if design.truss is not None:
        content, given = _write_truss_and_bars(design, given, folder, content), design.model
    if design.analysis is not None:
        add_annex(design.analysis, folder, content)
        return
    write_json(folder / "summary.json", design.summary)
    sections = content.sections | {"Input": list(input_blocks(given)), "Materials": material_blocks(given)}
    write_page(folder, given, replace(content, sections=sections))
