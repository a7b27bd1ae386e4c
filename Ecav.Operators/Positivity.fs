namespace Ecav

/// The bounds that the limiter keeps each positive quantity within. They are ratios within one element, so they have
/// no units, a constant meets them, and so does any smooth flow once the mesh resolves it. Looser bounds
/// leave states whose wave speeds, and so the steps, are extreme.
module internal Positivity =
    /// The least value at a volume point, as a share of the largest.
    let private volumeFloor = 0.05

    /// The least and the largest entropy-projected value on the faces, as shares of the largest at a volume point.
    /// With the shock sensor a higher ceiling smears less, and a higher floor keeps the viscous term from being stiff.
    let private faceBounds (scheme: Scheme) = if scheme.SensesShocks then 0.13, 2.4 else 0.025, 1.5

    /// How often the limiter halves the interval of its factor. With four, the jumps of the factor make neighbours
    /// reject steps. More than ten gain nothing.
    [<Literal>]
    let Halvings = 10

    /// Each positive quantity and its negative, so that their minima over points give its range. NaN counts as zero.
    let extremes (equation: Equation) (u: Vec) : Real list =
        [ for _, value in equation.Positive u do
              let sound = select (value .< infinity) value Real.Zero
              yield! [ sound; -sound ] ]

    /// 0 if the ranges at the volume points and on the faces are within the bounds, and negative if not.
    let violation (scheme: Scheme) (volume: Vec) (faces: Vec) : Real =
        let faceFloor, faceCeiling = faceBounds scheme

        [ for k in 0..2 .. volume.Length - 1 do
              let largest = -volume[k + 1]
              volumeFloor * largest .< volume[k]
              faceFloor * largest .< faces[k]
              -faces[k + 1] .< faceCeiling * largest ]
        |> List.fold (fun soFar holds -> select holds soFar (real -1.0)) Real.Zero
