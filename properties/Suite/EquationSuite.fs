/// The laws on our own equations.
module Ecav.Tests.EquationSuite

open Ecav
open Ecav.Properties
open Expecto

let private solvers = [ Solvers.reference; Solvers.kernel ]

/// Two powers of ten between 1e-12 and 1e12, from a problem's noise.
let private units (problem: RandomProblem) =
    10.0 ** float (problem.Noise % 25 - 12), 10.0 ** float (problem.Noise / 25 % 25 - 12)

let private unitLaws (equation: Equation) states (unitsOf: float -> float -> float[]) =
    [ for solver in solvers ->
          RandomProblems.law
              $"independence of all units ({solver.Name})"
              Discrete.cases
              equation
              (RandomProblems.generate equation states)
              (fun problem ->
                  let density, speed = units problem

                  Discrete.sameInOtherUnits
                      solver
                      equation
                      (InterfaceFlux.Default equation)
                      problem
                      (unitsOf density speed)
                      speed
                      1e3) ]

let private eulerLaws (dimension: int) =
    let euler = Euler(dimension, [| 1.4; 5.0 / 3.0; 1.1 |][dimension - 1])
    let states, hllc = States.euler euler, InterfaceFlux.Hllc euler

    [ yield! Laws.ofEquation euler states
      for flux in [ hllc; InterfaceFlux.LocalLaxFriedrichs euler; InterfaceFlux.EntropyConservative euler ] do
          yield! Laws.ofFlux flux euler states
      Pointwise.keepsContacts hllc euler states
      yield! Laws.ofViscosityMatrix (fun u -> Array.map (fun w -> euler.DuDv(u, w))) euler states

      yield! Laws.ofScheme hllc euler states

      for solver in solvers do
          Discrete.stationaryContacts solver euler

      for lanes in List.except [ Kernels.Kernel.WidestLanes ] [ 2; 4; 8 ] do
          let narrow =
              { Solvers.ofKernel lanes with
                  Name = $"{lanes} lanes" }

          Discrete.agreement narrow hllc euler states

          if dimension = 2 then
              yield! Discrete.laws narrow hllc euler states

      yield! unitLaws euler states (fun rho c -> [| rho; yield! Array.create dimension (rho * c); rho * c * c |]) ]

/// With the conservative flux no face dissipates, so nothing could hide entropy that an element produced.
let private burgersLaws (dimension: int) =
    let burgers = Burgers dimension
    let conservative = InterfaceFlux.EntropyConservative burgers

    [ yield! Laws.ofEquation burgers States.burgers
      for flux in [ conservative; InterfaceFlux.LocalLaxFriedrichs burgers ] do
          yield! Laws.ofFlux flux burgers States.burgers

      yield! Laws.ofScheme conservative burgers States.burgers
      yield! unitLaws burgers States.burgers (fun _ speed -> [| speed |]) ]

[<Tests>]
let tests =
    testList
        "laws"
        [ for dimension in 1..3 do
              Settings.tests $"Euler in {dimension}D" (eulerLaws dimension)
              Settings.tests $"Burgers in {dimension}D" (burgersLaws dimension) ]
