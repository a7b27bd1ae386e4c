namespace Ecav

/// An equation that is another one but for the members that you override, as in adding a source to it.
[<AbstractClass>]
type Extension(inner: Equation) =
    inherit Equation(inner.Name, inner.Dimension, inner.Variables)

    /// The same extension of another equation, which is the inner one with other values of its fields.
    abstract Around: inner: Equation -> Equation

    override this.WithFields(values: Vec) = this.Around(inner.WithFields values)
    override _.Flux(u: Vec, n: Vec) = inner.Flux(u, n)
    override _.Entropy(u: Vec) = inner.Entropy u
    override _.EntropyFlux(u: Vec, n: Vec) = inner.EntropyFlux(u, n)
    override _.WaveSpeed(u: Vec, n: Vec) = inner.WaveSpeed(u, n)
    override _.EntropyVariables(u: Vec) = inner.EntropyVariables u
    override _.ConservedVariables(v: Vec) = inner.ConservedVariables v
    override _.Potential(u: Vec, n: Vec) = inner.Potential(u, n)
    override _.DuDv(u: Vec, w: Vec) = inner.DuDv(u, w)
    override _.Product(u: Vec, change: Vec, n: Vec) = inner.Product(u, change, n)
    override _.Diffusion(u: Vec, gradient: Vec[]) = inner.Diffusion(u, gradient)
    override _.Diffusivity(u: Vec) = inner.Diffusivity u
    override _.Source(u: Vec, x: Vec, t: Real) = inner.Source(u, x, t)
    override _.SourceClaim = inner.SourceClaim
    override _.SteadyStates(u: Vec, x: Vec) = inner.SteadyStates(u, x)
    override _.Fields = inner.Fields
    override _.FieldsAt(x: float[]) = inner.FieldsAt x
    override _.FieldTerms = inner.FieldTerms
    override _.EntropyScale(u: Vec) = inner.EntropyScale u
    override _.Reflect(u: Vec, n: Vec) = inner.Reflect(u, n)
    override _.Positive(u: Vec) = inner.Positive u
    override _.ShockIndicator(u: Vec) = inner.ShockIndicator u
    override _.ConservativeFlux(left: Vec, right: Vec, n: Vec) = inner.ConservativeFlux(left, right, n)
    override _.RiemannSolvers = inner.RiemannSolvers
    override _.WallPressure(u: Vec) = inner.WallPressure u
    override _.Parameters = inner.Parameters
    override _.PrimitiveNames = inner.PrimitiveNames
    override _.PrimitiveVectors = inner.PrimitiveVectors
    override _.PrimitiveLabel(name: string) = inner.PrimitiveLabel name
    override _.PrimitiveDefaults = inner.PrimitiveDefaults
    override _.ToPrimitive(u: Vec) = inner.ToPrimitive u
    override _.FromPrimitive(primitive: Vec) = inner.FromPrimitive primitive

/// An equation with its fields given by a function of position.
[<Sealed>]
type internal Placed(inner: Equation, fieldsAt: System.Func<float[], float[]>) =
    inherit Extension(inner)

    override _.Around(other: Equation) = Placed(other, fieldsAt)
    override _.FieldsAt(x: float[]) = fieldsAt.Invoke x
