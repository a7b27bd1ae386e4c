/// The plugin adds sources, products and diffusion to a host that has only the flux.
module Ecav.Tests.BalanceHostTests

open System
open Ecav
open Ecav.Tests.Hosts
open Ecav.Tests.Problems
open Expecto

type private FluxAlone(inner: Equation) =
    inherit Extension(inner)

    override _.Around(other: Equation) = FluxAlone other
    override _.Source(_: Vec, _: Vec, _: Real) = None
    override _.Diffusion(_: Vec, _: Vec[]) = None
    override _.Product(_: Vec, _: Vec, _: Vec) = None

let private addsTheRest (name: string) (equation: Equation) (shape: Shape) (formulation: Formulation) =
    test $"a host with the flux of {name} on {formulation} {shape} gets our rate, and no entropy" {
        let mesh, time = distorted ((periodic (unitBox shape 3)).WithOrder 2), 0.7

        let discretise (e: Equation) (viscosity: Viscosity) =
            Discretisation(e, mesh, Scheme(2, Formulation = formulation, Viscosity = viscosity, Limiter = Limiter.None))

        let ours = discretise equation Viscosity.Ecav
        let u = ours.Project(rough equation 1, 0.0)
        let foreign = Foreign(ours, [| 0 .. mesh.ElementCount - 1 |], false)
        let own = Reference.evaluate (discretise (FluxAlone equation) Viscosity.None) time u
        let state, rate = foreign.Convert(u, false), foreign.Convert(own.Rate, false)
        use plugin = new Plugin(foreign.Host, Time = time)
        plugin.Project(ReadOnlySpan state)
        plugin.AddViscousRate(Span rate)
        expectClose 1e-10 "du/dt" (foreign.Convert((Reference.evaluate ours time u).Rate, false)) rate
        Expect.isLessThan (plugin.CheckEntropy(ReadOnlySpan state, ReadOnlySpan rate).Rate) 0.0 "the entropy's rate"
    }

[<Tests>]
let tests =
    testList
        "balance laws in hosts"
        [ for shape, formulation in [ Shape.Triangle, Formulation.Modal; Shape.Quad, Formulation.Nodal ] do
              addsTheRest "windy water" (Balances.Windy(Balances.water 2)) shape formulation
              addsTheRest "MHD" (Balances.plasma 2) shape formulation
              addsTheRest "Navier-Stokes" (NavierStokes(2, 0.01)) shape formulation
              addsTheRest "gravity" (Balances.atmosphere 2) shape formulation
              addsTheRest "four members" (Balances.FourMembers(Euler 2)) shape formulation ]
