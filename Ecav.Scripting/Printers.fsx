/// Makes F# Interactive print these values readably.
module Ecav.Printers

open MathNet.Numerics.LinearAlgebra

fsi.AddPrinter<Ecav.Simulation> string
fsi.AddPrinter<Ecav.Diagnostics> string
fsi.AddPrinter<Ecav.IO.Case> string
fsi.AddPrinter<Ecav.IO.RunResult> string
fsi.AddPrinter<Ecav.IO.RunMessage> string
fsi.AddPrinter<Matrix<float>>(fun matrix -> "\n" + matrix.ToString(12, 12, "G4"))
fsi.AddPrinter<Vector<float>>(fun vector -> "\n" + vector.ToString(12, 100, "G4"))
