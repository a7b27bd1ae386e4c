namespace Ecav.Properties

open System
open Ecav
open FsCheck

/// The scheme's laws with the source, the diffusion and fields that vary. The others have none of these.
module internal DiscreteBalance =
    /// A remark, since an equation is right without it. Only states that follow the fields alone can be kept exactly.
    let private wellBalanced law (setUp: RandomProblem -> Setup) (equation: Equation) =
        let x = Vec.Unknown equation.Dimension
        let followsFields (state: Vec) = not (Tape.Unknowns(state.Items).Overlaps(x |> Seq.map _.Symbol))

        let judge (index: int) (problem: RandomProblem) =
            let setup = setUp problem
            let varying = setup.Discretisation.Equation

            let stateOf (u: Vec) (fields: float[]) =
                (snd (List.item index (varying.At(Vec.Of fields).SteadyStates(u, x)))).ToArray()

            // The member of the family that has about the mean's size at the sampled fields.
            let mean = Vec.Of problem.Mean
            let picked = 2.0 * mean - Vec.Of(stateOf mean (Sampled.Values equation))
            let unknowns = setup.Discretisation.Project((fun at _ -> stateOf picked (varying.FieldsAt at)), 0.0)

            if Array.chunkBySize mean.Length unknowns |> Array.forall (States.isAdmissible equation) then
                setup.Vanishes("du/dt", 10.0, (Solvers.kernel.Evaluate setup.Discretisation unknowns).Rate)
            else
                Holds

        [ for index, (name, state) in List.indexed (equation.SteadyStates(Vec.Unknown equation.Variables.Count, x)) do
              if followsFields state then
                  law $"whether the scheme keeps {name}" (judge index)
                  |> Check.advise $"The scheme keeps {name} only to its order. FieldTerms can balance it exactly."
                  |> _.AsRemark ]

    /// The entropy balance of the whole equation inside a boundary through which none may come.
    let inside (boundary: Boundary) (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        let frozen = Sampled.Frozen equation
        let law name = RandomProblems.law name Discrete.cases frozen (RandomProblems.generate frozen states)
        let setUp (problem: RandomProblem) = Setup(frozen, flux, problem, Some boundary, 1.0, equation)

        [ for solver in [ Solvers.reference; Solvers.kernel ] ->
              law
                  $"the entropy balance inside the boundary {boundary} ({solver.Name})"
                  (setUp >> Discrete.lemma2 solver) ]

    let laws (flux: InterfaceFlux) (equation: Equation) (states: Gen<float[]>) : Law list =
        let frozen = Sampled.Frozen equation
        let law name = RandomProblems.law name Discrete.cases frozen (RandomProblems.generate frozen states)
        let setUp (problem: RandomProblem) = Setup(frozen, flux, problem, None, 1.0, equation)

        [ if not (Object.ReferenceEquals(frozen, equation)) then
              for solver in [ Solvers.reference; Solvers.kernel ] do
                  law $"the entropy balance with all terms ({solver.Name})" (setUp >> Discrete.lemma2 solver)

              law "agreement with the reference, with all terms" (setUp >> Discrete.agrees Solvers.kernel)

              if equation.Diffuses && equation.HasWalls then
                  yield! inside Boundary.Wall flux equation states

              if not equation.Fields.IsEmpty then
                  yield! wellBalanced law setUp equation ]
