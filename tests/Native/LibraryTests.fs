/// The C library, against its header and against the managed plugin.
module Ecav.Tests.LibraryTests

open System
open System.IO
open System.Runtime.InteropServices
open System.Text.RegularExpressions
open Ecav
open Ecav.Tests.Problems
open Expecto

type private CreateEuler = delegate of int * float * byref<nativeint> -> int
type private CreateBurgers = delegate of int * byref<nativeint> -> int
type private CreateNamed = delegate of string * int * int64[] * nativeint * byref<nativeint> -> int
type private FieldsAt = delegate of nativeint * nativeint * nativeint -> unit
type private SetFields = delegate of nativeint * FieldsAt * nativeint -> int
type private Describe = delegate of nativeint * int64[] -> int
type private Create = delegate of nativeint * nativeint * byref<nativeint> -> int
type private OnArray = delegate of nativeint * float[] * nativeint -> int
type private Destroy = delegate of nativeint -> int

let private library = lazy (NativeLibrary.Load(Native.built "install/lib/libecav.so"))

let private export<'T> (name: string) =
    Marshal.GetDelegateForFunctionPointer<'T>(NativeLibrary.GetExport(library.Value, name))

let private ok (status: int) = Expect.equal status 0 "the status"

/// The viscous rate by libecav. Structs are laid out by hand, as 64-bit words.
let private viscousRate (equation: Equation) (cells: Hosts.Described[]) (sensor: bool) (state: float[]) =
    let pins = ResizeArray<GCHandle>()
    let pair (low: int) (high: int) = int64 low ||| (int64 high <<< 32)

    let address (array: Array) =
        pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned))
        int64 (pins[pins.Count - 1].AddrOfPinnedObject())

    let slices (arrays: float[] list) =
        [ for array in arrays do
              yield! [ address array; int64 array.Length ] ]

    let mutable host, plugin = 0n, 0n

    match equation with
    | :? Euler as euler ->
        ok (export<CreateEuler>("ecav_host_create_euler").Invoke(euler.Dimension, euler.Gamma, &host))
    | :? Burgers -> ok (export<CreateBurgers>("ecav_host_create_burgers").Invoke(equation.Dimension, &host))
    | _ ->
        let name, parameters =
            match equation with
            | :? Gravity -> "euler-gravity", [ "gravity_x", 0.5; "gravity_y", -2.0 ]
            | _ -> equation.Name.ToLowerInvariant(), equation.Parameters

        let words =
            [| for key, value in parameters do
                   address (System.Text.Encoding.UTF8.GetBytes(key + "\000"))
                   BitConverter.DoubleToInt64Bits value |]

        let create = export<CreateNamed> "ecav_host_create"
        ok (create.Invoke(name, equation.Dimension, words, nativeint parameters.Length, &host))

    let fields =
        FieldsAt(fun x values _ ->
            let position = Array.zeroCreate<float> equation.Dimension
            Marshal.Copy(x, position, 0, position.Length)
            Marshal.Copy(equation.FieldsAt position, 0, values, equation.Fields.Length))

    if not equation.Fields.IsEmpty then
        ok (export<SetFields>("ecav_host_set_fields").Invoke(host, fields, 0n))

    let e = cells[0].Element
    let tables = slices [ e.Weights; e.Values; e.Derivatives; e.FaceNormals; e.FaceWeights; e.FaceValues ]
    let element = [| pair e.Functions e.FunctionStride; int64 e.VariableStride; yield! tables |]
    ok (export<Describe>("ecav_host_add_element").Invoke(host, element))

    for c in cells do
        let neighbours = c.Neighbours |> Array.collect (fun n -> [| int n.Kind; n.Index; n.Face |])
        let geometry = slices [ c.Metrics; c.FacePoints; c.Normals ]
        let cell = [| pair 0 c.Offset; yield! geometry; address neighbours; int64 c.Neighbours.Length |]
        ok (export<Describe>("ecav_host_add_cell").Invoke(host, cell))

    let options = if sensor then address [| 32L; pair 1 256; 0L; 0L |] else 0L
    ok (export<Create>("ecav_create").Invoke(host, nativeint options, &plugin))
    GC.KeepAlive fields
    pins |> Seq.iter _.Free()
    let rate = Array.zeroCreate state.Length
    ok (export<OnArray>("ecav_project").Invoke(plugin, state, nativeint state.Length))
    ok (export<OnArray>("ecav_add_viscous_rate").Invoke(plugin, rate, nativeint rate.Length))
    ok (export<Destroy>("ecav_destroy").Invoke plugin)
    ok (export<Destroy>("ecav_host_destroy").Invoke host)
    rate

let private matchesManaged (equation: Equation) (shape: Shape) (formulation: Formulation) (order: int) =
    test $"{equation.GetType().Name} on {formulation} {shape} of order {order} has the managed viscous term" {
        Native.built "install/lib/libecav.so" |> ignore
        let mesh = (periodic (unitBox shape (if shape = Shape.Line then 12 else 2))).WithOrder order |> distorted

        // Below degree 5 a modal line integrates Burgers' flux exactly, and so needs no viscosity.
        let degree = if shape = Shape.Line && equation :? Burgers then 5 else 2

        let ours =
            Discretisation(equation, mesh, Scheme(degree, Formulation = formulation, Limiter = Limiter.Positivity))

        let u = ours.Project(rough equation 1, 0.0)
        let foreign = Hosts.Foreign(ours, [| 0 .. mesh.ElementCount - 1 |], false)
        let state = foreign.Convert(u, false)

        for sensor in [ false; true ] do
            use managed = new Plugin(foreign.Host, PluginOptions(SensesShocks = sensor))
            let expected = Array.zeroCreate<float> state.Length
            managed.Project state
            managed.AddViscousRate expected
            Expect.isGreaterThan (largest expected) 0.0 "the viscous term"
            expectClose 1e-11 "the viscous term" expected (viscousRate equation foreign.Cells sensor state)
    }

[<Tests>]
let tests =
    testList
        "native library"
        [ test "a C program's good calls work, and its bad ones are refused" {
              Expect.isMatch (Native.run 1 "c_interface" []) @"\d{3} checks, 0 failed" "the report"
          }

          test "it exports just what its header declares" {
              let symbols = External.run "nm" [ "--dynamic"; "--defined-only"; Native.built "install/lib/libecav.so" ]
              let header = File.ReadAllText(Files.inCheckout "Ecav.Native/include/ecav.h")
              let names pattern text = set [ for found in Regex.Matches(text, pattern) -> found.Groups[1].Value ]
              let declared = names @"(ecav_\w+)\(" header
              Expect.contains declared "ecav_project" "the header's functions"
              Expect.equal (names @" T (ecav\w+)" symbols) declared "the exports"
          }

          for shape in Enum.GetValues<Shape>() do
              for formulation in formulationsOf shape do
                  for order in 1 .. min 2 (CellBlock.MaxOrder shape) do
                      matchesManaged (Euler(dimensionOf shape, 5.0 / 3.0)) shape formulation order
                      matchesManaged (Burgers(dimensionOf shape)) shape formulation order

          for shape, formulation, order in [ Shape.Triangle, Formulation.Modal, 2; Shape.Quad, Formulation.Nodal, 1 ] do
              let file = Files.inCheckout "examples/equation-file/isothermal-gas.toml"
              matchesManaged (Ecav.IO.EquationFile.Load(file, struct ("c", 1.0))) shape formulation order
              matchesManaged (Balances.water 2) shape formulation order
              matchesManaged (Balances.plasma 2) shape formulation order
              matchesManaged (Balances.atmosphere 2) shape formulation order ]
