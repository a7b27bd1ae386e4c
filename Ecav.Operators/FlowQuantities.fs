namespace Ecav

/// What engineers read from a flow beside its primitive variables.
module internal FlowQuantities =
    /// Those that the equation has, from a state and the derivatives of its primitive variables along each axis.
    let all (equation: Equation) (gasConstant: float) (u: Vec) (slopes: Vec[]) : (string * Real) list =
        let d, primitive = equation.Dimension, equation.ToPrimitive u
        let index (name: string) = Seq.tryFindIndex ((=) name) equation.PrimitiveNames

        [ match ShockSensor.velocity equation with
          | Some components ->
              let q, slope = vec [ for k in components -> primitive[k] ], fun i j -> slopes[j][components[i]]

              let curl =
                  vec
                      [ for i in 0 .. d - 1 do
                            for j in 0 .. i - 1 -> slope i j - slope j i ]

              let axis = Array.head (Axes.all d)

              // Only a gas without a magnetic field has one speed of sound.
              if equation.Variables.Count = d + 2 && (index "p").IsSome then
                  "mach", sqrt (dot q q) / (equation.WaveSpeed(u, axis) - abs q[0])

              if d > 1 then
                  "vorticity", (if d = 2 then curl[0] else sqrt (dot curl curl))

                  "q_criterion",
                  -0.5
                  * List.sum
                      [ for i in 0 .. d - 1 do
                            for j in 0 .. d - 1 -> slope i j * slope j i ]
          | None -> ()

          match index "rho", index "p" with
          | Some rho, Some p -> "temperature", primitive[p] / (gasConstant * primitive[rho])
          | _ -> () ]

    let names (equation: Equation) : string[] =
        let any () = Vec.Unknown equation.Variables.Count
        [| for name, _ in all equation 1.0 (any ()) (Array.init equation.Dimension (fun _ -> any ())) -> name |]
