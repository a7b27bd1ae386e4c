/// Geometries from which Gmsh makes curved and 3D meshes.
module Ecav.Tests.GmshShapes

/// The unit disc. Its rim is a side.
let disc =
    """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.4;
Physical Curve("rim") = {1}; Physical Surface(1) = {1};
"""

/// The unit disc as a half of triangles and a half of quads.
let mixedDisc =
    """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2}; Line(5) = {4, 2};
Curve Loop(1) = {1, 2, 5}; Curve Loop(2) = {3, 4, -5}; Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{1:4} = 5; Transfinite Curve{5} = 7; Recombine Surface{2};
Physical Curve("rim") = {1:4}; Physical Surface(1) = {1, 2};
"""

/// The unit ball.
let ball =
    """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.55;
Physical Surface("rim") = {1}; Physical Volume(1) = {1};
"""

/// A unit square, swept a height of 2 as it turns by 60 degrees, in 3 by 3 by 4 hexes.
let twistedBlock =
    """Point(1) = {-0.5, -0.5, 0}; Point(2) = {0.5, -0.5, 0}; Point(3) = {0.5, 0.5, 0}; Point(4) = {-0.5, 0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{1:4} = 4; Transfinite Surface{1}; Recombine Surface{1};
swept[] = Extrude {{0, 0, 2}, {0, 0, 1}, {0, 0, 0}, Pi/3} { Surface{1}; Layers{4}; Recombine; };
Physical Surface("rim") = {1, swept[0], swept[{2:5}]}; Physical Volume(1) = {swept[1]};
"""

/// A quarter of a ring, as hexes under pyramids and tets, beside half a unit cube of prisms.
let layeredRing =
    """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 1, 0}; Point(5) = {0, 2, 0};
Circle(1) = {2, 1, 4}; Circle(2) = {3, 1, 5}; Line(3) = {2, 3}; Line(4) = {4, 5};
Point(6) = {2, -1, 0}; Point(7) = {1, -1, 0}; Line(5) = {3, 6}; Line(6) = {6, 7}; Line(7) = {7, 2};
Curve Loop(1) = {3, 2, -4, -1}; Curve Loop(2) = {3, 5, 6, 7}; Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{1, 2} = 4; Transfinite Curve{3:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
layer[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{1}; Recombine; };
Extrude {0, 0, 1} { Surface{layer[0]}; }
Mesh.MeshSizeMin = 1;
"""
