namespace Ecav

open System.Collections.Concurrent

/// A reference element with hanging faces. It meets its finer neighbours at their own face points, so that each point
/// has two sides, and both lemmas hold as on a conforming mesh.
module internal SplitElement =
    let private known = ConcurrentDictionary<ReferenceElement * int, ElementOperators * float[][]>()

    let private build (element: ReferenceElement, split: int) =
        let shape, pieces = element.Shape, Halving.pieces element.Operators.Dimension

        let joint (facet: Facet) =
            let face = (Shapes.facts shape).Faces[facet.Face].Shape
            let exact = Elements.ruleOnFace shape element.Formulation element.Degree face
            let rule = Elements.padded element.Operators.PointsPerFace exact
            let points = Array.map (Halving.onFacet shape facet) rule.Points

            if facet.Piece < 0 then
                { Face = facet.Face
                  Matrix = Matrices.identity rule.Weights.Length
                  Weights = rule.Weights },
                points
            else
                // The edge of a nodal triangle has a node more than its degree needs, and all must count.
                let basis = Basis(face.Value, if face.Value = Shape.Line then points.Length - 1 else element.Degree)
                let own = basis.Values rule.Points
                let weighted = (Matrices.scaleRows rule.Weights own).Transpose()

                { Face = facet.Face
                  Matrix =
                    basis.Values(Array.map (Halving.inFace shape facet) rule.Points) * (weighted * own).Solve weighted
                  Weights = rule.Weights |> Array.map (fun w -> w / float pieces) },
                points

        let joints, points = Halving.facets shape split |> Array.map joint |> Array.unzip
        element.Operators.Through joints, Array.concat points

    /// The operators, and the face points in the reference element. Bit f of `split` says that face f hangs.
    let operators (element: ReferenceElement) (split: int) : ElementOperators * float[][] =
        if split = 0 then element.Operators, element.FacePoints else known.GetOrAdd((element, split), build)
