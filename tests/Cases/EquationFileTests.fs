module Ecav.Tests.EquationFileTests

open System
open System.IO
open Ecav
open Ecav.IO
open Ecav.Tests.Command
open Ecav.Tests.Problems
open Expecto

let private example (name: string) = Files.inCheckout $"examples/equation-file/{name}"

let private changed (scratch: Files.Scratch) (before: string) (after: string) =
    let text = File.ReadAllText(example "isothermal-gas.toml")
    Expect.stringContains text before "the example"
    scratch.Write("law.toml", text.Replace(before, after))

let private faults =
    [ "\"my*speed + pressure*ny\"", "\"my*speed + presure*ny\"", 6, "Did you mean 'pressure'?"
      ", \"my*speed + pressure*ny\"", "", 6, "each of the 3 variables, not 2"
      "entropy = \"energy\"", "entropy = \"energy*speed\"", 7, "cannot depend on n"
      "entropy_flux", "entropy_flx", 8, "Did you mean 'entropy_flux'?"
      "dimension = 2", "dimension = 4", 4, "from 1 to 3"
      "\"mx\", \"my\"]", "\"mx\", \"nx\"]", 5, "'nx' already has a meaning"
      "\"mx\", \"my\"]", "\"mx\", \"m y\"]", 5, "cannot be a name"
      "c = 1", "c = \"fast\"", 19, "expected a number"
      "c^2*rho\"", "energy\"", 23, "circular"
      "to_primitive =", "# ", 13, "go together"
      "[\"u\", \"v\"] }", "[\"u\", \"w\"] }", 16, "unknown value 'w'"
      "u = [-10, 10]", "u = [10, -10]", 28, "the least and the largest" ]

[<Tests>]
let tests =
    testList
        "equation files"
        [ test "verify passes the example" {
              let outcome = ecav [ "verify"; example "isothermal-gas.toml" ]
              Expect.equal outcome.ExitCode 0 outcome.Output
              Expect.isMatch outcome.Output @"\b([1-9]\d+) of \1 laws hold" outcome.Output
          }

          test "verify gives 1 for a slip, and names the law" {
              use scratch = new Files.Scratch()
              let outcome = ecav [ "verify"; changed scratch "(energy + pressure)*speed" "energy*speed" ]
              Expect.equal outcome.ExitCode 1 outcome.Output
              Expect.stringContains outcome.Output "FAIL  compatibility" "the law"
              Expect.stringContains outcome.Output "replay with --seed 1" "the seed"
          }

          for before, after, line, words in faults do
              test $"{after} in place of {before} gives 2 and its line" {
                  use scratch = new Files.Scratch()
                  let outcome = ecav [ "verify"; changed scratch before after ]
                  Expect.equal outcome.ExitCode 2 outcome.Errors
                  Expect.stringContains outcome.Errors $"law.toml:{line}: " "the place"
                  Expect.stringContains outcome.Errors words "the cause"
              }

          test "a case runs it with its own parameter, and gets the exact shocks" {
              use scratch = new Files.Scratch()

              let outcome =
                  ecav ([ "run"; example "collision.toml"; "--out"; scratch.Folder ] @ setting [ "output.times=[]" ])

              Expect.equal outcome.ExitCode 0 outcome.Errors
              expectWithin 0.01 "the density between them" 4.0 (Array.last (history scratch.Folder).["probe_1_rho"])
              expectRefusal "unknown key 'gamma'" (fun () -> Case.Load(example "collision.toml", "equation.gamma=2"))
          }

          for equation in
              [ Euler 2 :> Equation
                Burgers 2
                Balances.water 2
                Balances.plasma 2
                Balances.atmosphere 2
                Balances.FourMembers(Euler 2) ] do
              test $"{equation.GetType().Name} gives the same rate once it is saved and loaded" {
                  use scratch = new Files.Scratch()
                  let path = scratch.PathOf "saved.toml"
                  EquationFile.Save(equation, path, [| for _ in equation.Variables -> struct (0.5, 2.0) |])
                  let loaded = Placed(EquationFile.Load path, (fun x -> equation.FieldsAt x))

                  let mesh, boundary =
                      unitBox Shape.Triangle 2, (if equation.HasWalls then Boundary.Wall else Boundary.Outflow)

                  let rate (e: Equation) =
                      let ours = Discretisation(e, mesh, Scheme 2, boundary)
                      use kernel = new RightHandSide(ours, 1)
                      let result = Array.zeroCreate ours.Length
                      kernel.Evaluate(0.0, ReadOnlySpan(ours.Project(rough e 1, 0.0)), Span result)
                      result

                  expectClose 1e-12 "du/dt" (rate equation) (rate loaded)
                  Expect.equal loaded.PrimitiveVectors equation.PrimitiveVectors "the vectors"
                  Expect.equal loaded.SourceClaim equation.SourceClaim "the source's claim"
              }

          test "a name is saved as text, and a variable that no formula can hold is refused" {
              use scratch = new Files.Scratch()

              let named (name: string) (variable: string) =
                  { new Equation(name, 1, [ variable ]) with
                      member _.Flux(u: Vec, n: Vec) = n[0] * u
                      member _.Entropy(u: Vec) = u[0] ** 2
                      member _.EntropyFlux(u: Vec, n: Vec) = n[0] * u[0] ** 2
                      member _.WaveSpeed(_: Vec, _: Vec) = Real.One }

              EquationFile.Save(named "a \"b\" \\ [c]" "u", scratch.PathOf "good")
              Expect.equal (EquationFile.Load(scratch.PathOf "good")).Name "a \"b\" \\ [c]" "the name"
              expectRefusal "cannot be a name" (fun () -> EquationFile.Save(named "a" "u v", scratch.PathOf "bad"))
              Expect.isFalse (File.Exists(scratch.PathOf "bad")) "a file"
          } ]
