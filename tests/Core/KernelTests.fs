module Ecav.Tests.KernelTests

open System
open Ecav
open Ecav.Tests.Problems
open Expecto

let private shapes = Enum.GetValues<Shape>()

let private evaluate (discretisation: Discretisation) threads (lanes: int) (u: float[]) =
    use kernel = new RightHandSide(discretisation, threads, Nullable lanes)
    let rate = Array.zeroCreate u.Length
    kernel.Evaluate(0.3, ReadOnlySpan u, Span rate)
    rate, kernel.Viscosity.ToArray(), kernel.Residual.ToArray()

let private expectAgreement lanes (discretisation: Discretisation) =
    let u = discretisation.Project(rough discretisation.Equation 1, 0.0)
    let expected = Reference.evaluate discretisation 0.3 u
    let rate, viscosity, residual = evaluate discretisation 2 lanes u
    expectClose 1e-11 $"the rate of {discretisation}" expected.Rate rate

    // Burgers' residual is zero but for round-off wherever the quadrature is exact for cubics.
    if largest expected.Residual > 1e-10 then
        expectClose 1e-7 "the residual" expected.Residual residual
        expectClose 1e-7 "the viscosity" expected.Viscosity viscosity

let private smallBox shape = unitBox shape ([| 7; 3; 1 |][dimensionOf shape - 1])
let private smallMesh shape = (smallBox shape).WithOrder(min 2 (dimensionOf shape)) |> distorted
let private widest = Kernels.Kernel.WidestLanes

let private everyCombination =
    [ for shape in shapes do
          for equation in [ Euler(dimensionOf shape) :> Equation; Burgers(dimensionOf shape) ] do
              for formulation in formulationsOf shape do
                  for gradient in Enum.GetValues<Gradient>() do
                      test $"{equation.Name}, {shape}, {formulation}, {gradient}" {
                          for degree in 1 .. Scheme.MaxDegree(shape, formulation) do
                              let scheme = Scheme(degree, Formulation = formulation, Gradient = gradient)

                              expectAgreement
                                  widest
                                  (Discretisation(equation, smallBox shape |> periodic |> distorted, scheme))
                      } ]

let private everyOption =
    [ for shape in shapes do
          let euler = Euler(dimensionOf shape)

          let inflow =
              Boundary.Given(fun x t -> euler.FromPrimitive [| 1.0 + 0.1 * t; yield! x |> Array.map ((*) 0.2); 1.1 |])

          let sides = readOnlyDict [ "left", inflow; "right", Boundary.Wall; "default", Boundary.Outflow ]
          let anisotropic (u: Vec) (g: Vec[]) = g |> Array.map (fun w -> u[0] * (w + Array.reduce (+) g))

          let options: (string * (Scheme -> unit)) list =
              [ "insulated boundaries", ignore
                "exterior boundaries", fun s -> s.ViscousBoundary <- ViscousBoundary.Exterior
                "no viscosity", fun s -> s.Viscosity <- Viscosity.None
                "shock capturing", fun s -> s.Viscosity <- Viscosity.ShockCapturing
                "Lax-Friedrichs", fun s -> s.Flux <- InterfaceFlux.LocalLaxFriedrichs euler
                "conservative flux", fun s -> s.Flux <- InterfaceFlux.EntropyConservative euler
                "absolute regulariser", fun s -> s.Regulariser <- Regulariser.Absolute 1e-3
                "ulp regulariser", fun s -> s.Regulariser <- Regulariser.Ulp
                "another direction", fun s -> s.LdgDirection <- Array.init euler.Dimension (fun i -> float i - 0.7)
                "another K", fun s -> s.ViscosityMatrix <- Func<_, _, _> anisotropic ]

          for name, choose in options do
              test $"{shape}, {name}" {
                  for formulation in formulationsOf shape do
                      let scheme = Scheme(3, Formulation = formulation)
                      choose scheme
                      expectAgreement widest (Discretisation(euler, smallMesh shape, scheme, sides))
              } ]

[<Tests>]
let tests =
    testList
        "kernel"
        [ testList "agrees with the reference" (everyCombination @ everyOption)

          for lanes in [ 2; 4; 8 ] do
              test $"agrees with the reference on {lanes} lanes" {
                  for shape in [ Shape.Triangle; Shape.Quad ] do
                      for mesh in [ unitBox shape 6; smallMesh shape ] do
                          expectAgreement lanes (Discretisation(Euler 2, mesh, Scheme 3, Boundary.Wall))
              }

          test "gives the same bits on any number of threads" {
              let discretisation =
                  Discretisation(Euler 2, unitBox Shape.Triangle 24 |> distorted, Scheme 2, Boundary.Wall)

              let run threads =
                  use simulation = new Simulation(discretisation, rough discretisation.Equation 2, null, threads)
                  simulation.AdvanceTo 0.01
                  Expect.equal simulation.Threads threads "threads"
                  simulation.StepsAccepted, simulation.Diagnostics.Entropy, simulation.Snapshot().Values

              let serial = run 1

              for threads in [ 2; 3; 7 ] do
                  Expect.isTrue (run threads = serial) $"{threads} threads"
          }

          test "reuses slots without losing a neighbour's data" {
              expectAgreement widest (Discretisation(Euler 2, unitBox Shape.Triangle 24 |> periodic, Scheme 1))
          }

          test "matches an independent implementation on an under-resolved wave" {
              let euler, pi = Euler 2, Math.PI
              let mesh = Mesh.Box(Shape.Triangle, [| -1.0; -1.0 |], [| 1.0; 1.0 |], [| 16; 16 |]) |> periodic

              let discretisation =
                  Discretisation(
                      euler,
                      mesh,
                      Scheme(3, Regulariser = Regulariser.Absolute 1e-14, Limiter = Limiter.Positivity)
                  )

              let wave (x: float[]) _ =
                  let rho = 1.0 + 0.5 * sin (9.0 * pi * x[0]) * cos (7.0 * pi * x[1])
                  euler.FromPrimitive [| rho; 0.3 * cos (5.0 * pi * x[1]); 0.2 * sin (6.0 * pi * x[0]); 1.0 |]

              let rate, viscosity, residual = evaluate discretisation 1 widest (discretisation.Project(wave, 0.0))
              let norm = Solution(discretisation, 0.0, rate, viscosity, residual).L2Error(fun _ _ -> Array.zeroCreate 4)
              expectWithin 1e-10 "the norm of du/dt" 34.9792195114 norm.Absolute
              expectWithin 1e-8 "the largest viscosity" 0.000231460696 (Array.max viscosity)
          }

          for shape, cells in [ Shape.Triangle, 9; Shape.Tet, 4 ] do
              test $"batches of {shape}s with one pattern of switches skip idle faces, and agree with the reference" {
                  let discretisation =
                      Discretisation(Euler(dimensionOf shape), periodic (unitBox shape cells), Scheme 2)

                  let domain, faces = discretisation.Domain, dimensionOf shape + 1

                  for struct (_, elements) in Kernels.Batching(domain, discretisation.Switches, 1, 4, null).Batches do
                      let patterns =
                          elements |> Array.map (fun e -> Array.sub discretisation.Switches (e * faces) faces)

                      Expect.allEqual patterns patterns[0] "the switches of a batch"

                  expectAgreement 4 discretisation
              }

          test "HLLC keeps what a subclass of Euler adds to the flux" {
              let pushed =
                  { new Euler(1) with
                      member _.Flux(u: Vec, n: Vec) = Euler(1).Flux(u, n) + 0.25 * n[0] * u }

              let u = pushed.FromPrimitive [| 1.0; 0.3; 2.0 |]
              let actual = InterfaceFlux.Hllc(pushed).Evaluate(u, u, [| 1.0 |])
              expectClose 1e-14 "the flux" (pushed.Flux(u, [| 1.0 |])) actual
              expectAgreement widest (Discretisation(pushed, periodic (smallBox Shape.Line), Scheme 2))
          }

          for method in Enum.GetValues<TimeMethod>() do
              test $"a step of {method} allocates nothing" {
                  let euler = Euler 2
                  let state = euler.FromPrimitive [| 1.0; 0.1; 0.0; 1.0 |]
                  let sides = readOnlyDict [ "left", Boundary.Given(fun _ _ -> state); "default", Boundary.Wall ]
                  let discretisation = Discretisation(euler, unitBox Shape.Triangle 8, Scheme 2, sides)
                  use simulation = new Simulation(discretisation, rough euler 3, TimeStepping(Method = method), 2)
                  simulation.AdvanceTo 0.05
                  let before, after = Array.zeroCreate 2, Array.zeroCreate 2
                  let workers, arrivals = simulation.Kernel.Workers, ref 0
                  let shares = Kernels.Shares([| 1; 1 |], 2)

                  // Each thread waits for the other, which would otherwise take its part too.
                  let count (bytes: int64[]) (all: int) =
                      Kernels.PartTask(fun worker _ _ _ ->
                          bytes[worker] <- GC.GetAllocatedBytesForCurrentThread()
                          Threading.Interlocked.Increment(&arrivals.contents) |> ignore

                          while Threading.Volatile.Read(&arrivals.contents) < all do
                              Threading.Thread.Yield() |> ignore)

                  let first, last = count before 2, count after 4
                  workers.Run(first, shares)
                  simulation.AdvanceTo 0.1
                  workers.Run(last, shares)
                  Expect.equal simulation.Threads 2 "threads"
                  Expect.equal after before "each thread's bytes"
              } ]
