namespace Ecav.Properties

open System
open Ecav

/// An equation with fields of the laws' own choice, and perhaps without its source and its diffusion.
[<Sealed>]
type internal Sampled(inner: Equation, keepsSource: bool, fieldsAt: float[] -> float[]) =
    inherit Extension(inner)

    override _.Around(other: Equation) = Sampled(other, keepsSource, fieldsAt)
    override _.FieldsAt(x: float[]) = fieldsAt x

    override _.Diffusion(u: Vec, gradient: Vec[]) = if keepsSource then inner.Diffusion(u, gradient) else None
    override _.Source(u: Vec, x: Vec, t: Real) = if keepsSource then inner.Source(u, x, t) else None

    /// Near values that the fields take, but none that is special, as a bed of zero would be.
    static member Values(equation: Equation) : float[] =
        equation.FieldsAt(Array.take equation.Dimension [| 0.37; 0.23; 0.61 |])
        |> Array.mapi (fun k x -> if Double.IsFinite x && x <> 0.0 then 1.1 * x else 0.137 * float (k + 1))

    /// With the fields at those values everywhere, by default without the source. Its faults are for laws to report.
    static member Frozen(equation: Equation, ?keepsSource: bool) : Equation =
        try
            if equation.Fields.IsEmpty && not equation.HasSource && not equation.Diffuses then
                equation
            else
                let values = Sampled.Values equation
                Sampled(equation.At(Vec.Of values), defaultArg keepsSource false, (fun _ -> values))
        with _ ->
            equation

    /// With the source, and fields that are periodic in the unit box. They move v by a share of the state's size.
    static member Varying(equation: Equation, u: float[], share: float) : Equation =
        let values = Sampled.Values equation
        let local, state = equation.At(Vec.Of values), Vec.Of u
        let change = derivative (fun a -> (equation.At a).EntropyVariables state) (Vec.Of values) (Vec.Of values)
        let effect = sqrt (dot change (local.DuDv(state, change)) / local.EntropyScale state).Value
        let amplitude = share / max 1.0 effect
        let wave (x: float[]) = x |> Array.mapi (fun i xi -> sin (2.0 * Math.PI * xi + float i + 0.5)) |> Array.average
        Sampled(local, true, (fun x -> values |> Array.map (fun a -> a * (1.0 + amplitude * wave x))))
