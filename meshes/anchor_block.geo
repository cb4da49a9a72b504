// A quarter of a block with a round duct, in mm. The groups are named in anchor_block.toml.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 200, 200, 500};
Cylinder(2) = {0, 0, 0, 0, 0, 500, 50};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Physical Volume("block") = {3};
Physical Surface("top") = Surface In BoundingBox{-1, -1, 499, 201, 201, 501};
Physical Surface("base") = Surface In BoundingBox{-1, -1, -1, 201, 201, 1};
