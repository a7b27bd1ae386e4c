namespace Ecav

open MathNet.Numerics.LinearAlgebra

/// Points of a reference element and their weights.
[<NoEquality; NoComparison>]
type internal Rule = { Points: float[][]; Weights: float[] }

/// Gauss-type rules.
module internal Quadrature =
    /// The zeros of the Jacobi polynomial for the weight (1 - x)^alpha (1 + x)^beta, by Golub and Welsch.
    let private jacobiZeros (alpha: float) (beta: float) (count: int) : float[] =
        let entry i j =
            let n = float (max i j)
            let c = 2.0 * n + alpha + beta

            if i = j && alpha <> beta then
                (beta * beta - alpha * alpha) / (c * (c + 2.0))
            elif abs (i - j) = 1 then
                2.0 / c * sqrt (n * (n + alpha) * (n + beta) * (n + alpha + beta) / (c * c - 1.0))
            else
                0.0

        if count = 0 then
            [||]
        else
            let spectrum = (Matrices.init count count entry).Evd(Symmetricity.Symmetric).EigenValues
            let zeros = [| for value in spectrum -> value.Real |] |> Array.sort
            if alpha = beta then Array.map2 (fun a b -> (a - b) / 2.0) zeros (Array.rev zeros) else zeros

    /// The weights at given points that integrate (1 - x)^alpha times a polynomial exactly.
    let private onLine (alpha: int) (points: float[]) : Rule =
        let values =
            points |> Array.map (fun x -> Vec(Jacobi.scaled alpha (points.Length - 1) (real x) Real.One).ToArray())

        let moments = Vector<float>.Build.Dense points.Length
        moments[0] <- pown 2.0 (alpha + 1) / float (alpha + 1)

        { Points = Array.map Array.singleton points
          Weights = (Matrices.ofRows values).Transpose().Solve(moments).ToArray() }

    let gauss (count: int) : Rule = onLine 0 (jacobiZeros 0.0 0.0 count)
    let lobatto (count: int) : Rule = onLine 0 [| -1.0; yield! jacobiZeros 1.0 1.0 (count - 2); 1.0 |]

    /// A line's rule along every axis of a quad or a hex, first axis fastest.
    let product (shape: Shape) (line: Rule) : Rule =
        let indices = Shapes.lattice shape (line.Weights.Length - 1)

        { Points = indices |> Array.map (Array.map (fun i -> line.Points[i][0]))
          Weights = indices |> Array.map (Array.fold (fun w i -> w * line.Weights[i]) 1.0) }

    /// A rule in each layer of a line's rule.
    let extruded (inner: Rule) (line: Rule) : Rule =
        { Points =
            [| for height in line.Points do
                   for p in inner.Points -> Array.append p height |]
          Weights =
            [| for a in line.Weights do
                   for b in inner.Weights -> a * b |] }

    /// The same in a cone, whose layers shrink to a point. A Gauss-Jacobi rule takes their size into its weight.
    let private cone (count: int) (inner: Rule) : Rule =
        let alpha = inner.Points[0].Length
        let rule = extruded inner (onLine alpha (jacobiZeros (float alpha) 0.0 count))

        { Points = Array.map Shapes.collapse rule.Points
          Weights = rule.Weights |> Array.map (fun w -> w / pown 2.0 alpha) }

    /// A rule that is exact for the shape's functions of any degree.
    let ofDegree (shape: Shape) (degree: int) : Rule =
        let count = degree / 2 + 1
        let line = gauss count

        match Shapes.family shape with
        | ShapeFamily.Product -> product shape line
        | ShapeFamily.Simplex -> List.fold (fun inner _ -> cone count inner) line [ 2 .. Shapes.dimension shape ]
        | ShapeFamily.Prism -> extruded (cone count line) line
        | ShapeFamily.Pyramid -> cone count (product Shape.Quad line)
