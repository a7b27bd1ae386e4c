module Ecav.Tests.Loops

#nowarn 9

open Microsoft.FSharp.NativeInterop
open Ecav
open Ecav.Simd

/// A function of one number, compiled to SIMD instructions and run on a multiple of eight inputs.
let compiled (lanes: int) (f: Real -> Real) (inputs: float[]) =
    let input, output = Field.Temporary("x", 1), Field.Temporary("y", 1)
    let term = Term("test", Stage.Coefficient, (fun at -> at.Set(output, [ f (at.Scalar input) ])))
    let loop = LoopEmitter.Compile(Loop.Of([| term |], Sizes.Of(Burgers 1, 0, false), (fun _ -> true)), lanes)
    let outputs = Array.zeroCreate<float> inputs.Length
    use source = fixed inputs
    use target = fixed outputs
    use ports = fixed [| NativePtr.toNativeInt source; NativePtr.toNativeInt target |]
    loop.Invoke(NativePtr.ofNativeInt (NativePtr.toNativeInt ports), inputs.Length / lanes, 1)
    outputs
