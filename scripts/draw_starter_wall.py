"""Draws three-storey-wall.dxf, the drawing of the starter of that name, in metres as a CAD program would."""

from pathlib import Path

import ezdxf

ezdxf.options.write_fixed_meta_data_for_testing = True
drawing = ezdxf.new("R2000", units=ezdxf.units.M)
for colour, name in enumerate(("WALL", "TIE", "EDGES", "LINTELS", "JAMBS", "NOTES"), 1):
    drawing.layers.add(name, color=colour)

# A window with the bars round it. Its origin is the lower left corner of the opening.
window = drawing.blocks.new("WINDOW")
window.add_lwpolyline([(0, 0), (1.5, 0), (1.5, 1.5), (0, 1.5)], close=True, dxfattribs={"layer": "WALL"})
for across in (-0.06, 1.56):
    window.add_line((-0.65, across), (2.15, across), dxfattribs={"layer": "LINTELS"})
    window.add_line((across, -0.65), (across, 2.15), dxfattribs={"layer": "JAMBS"})

sheet = drawing.modelspace()
sheet.add_lwpolyline([(0, 0), (9, 0), (9, 9), (0, 9)], close=True, dxfattribs={"layer": "WALL"})
for floor in (0, 3, 6):
    for left in (1.8, 5.7):
        sheet.add_blockref("WINDOW", (left, floor + 0.8))
for height in (0.06, 0.16):
    sheet.add_line((0.04, height), (8.96, height), dxfattribs={"layer": "TIE"})
for x in (0.08, 8.92):
    sheet.add_line((x, 0.04), (x, 8.96), dxfattribs={"layer": "EDGES"})
sheet.add_text("Wall on axis C, 200 thick", height=0.25, dxfattribs={"layer": "NOTES", "insert": (0, -0.8)})
drawing.saveas(Path(__file__).parents[1] / "nlfea" / "members" / "starters" / "three-storey-wall.dxf")
