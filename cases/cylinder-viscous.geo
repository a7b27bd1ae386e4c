// A cylinder of diameter 1, with the far field 40 diameters away.
// gmsh -2 -order 3 cylinder-viscous.geo
Point(1) = {0, 0, 0};
For i In {0:3}
  angle = (2*i - 1)*Pi/4;
  Point(2 + i) = {0.5*Cos(angle), 0.5*Sin(angle), 0};
  Point(6 + i) = {40*Cos(angle), 40*Sin(angle), 0};
  Line(9 + i) = {2 + i, 6 + i};
EndFor
For i In {0:3}
  next = (i + 1) % 4;
  Circle(1 + i) = {2 + i, 1, 2 + next};
  Circle(5 + i) = {6 + i, 1, 6 + next};
EndFor
For i In {0:3}
  Curve Loop(1 + i) = {9 + i, 5 + i, -(9 + (i + 1) % 4), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1, 5} = 7;
Transfinite Curve{2:4, 6:8} = 5;
Transfinite Curve{9:12} = 16 Using Progression 1.36;
Transfinite Surface{1:4};
Recombine Surface{1:4};
Physical Curve("cylinder") = {1:4};
Physical Curve("far") = {5:8};
Physical Surface("fluid") = {1:4};
