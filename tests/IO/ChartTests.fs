module Ecav.Tests.ChartTests

open System
open Expecto
open SkiaSharp
open Ecav.IO

let private labels (scale: Scale) =
    [ for struct (_, label) in scale.Ticks do
          if label <> "" then
              label ]

let private chart (label: string) (x: float[]) (y: float[]) = LineChart("x", label, [ Series("", x, y, Stroke.Solid) ])

let private countPixels (test: SKColor -> bool) (png: byte[]) =
    use bitmap = SKBitmap.Decode png
    bitmap.Pixels |> Array.filter test |> Array.length

let private isCurve (colour: SKColor) = int colour.Blue - int colour.Red > 100

let private textTest = "text is drawn"

[<Tests>]
let tests =
    testList
        "charts"
        [ for name, values, logarithmic, title, expected in
              [ "round numbers", [ -0.45; 1.0 ], false, "q", [ "0.0"; "0.5"; "1.0" ]
                "tiny numbers", [ 0.0; 3e-200 ], false, "q  (× 10⁻²⁰⁰)", [ "0"; "1"; "2"; "3" ]
                "huge numbers", [ -2e300; 1e300; infinity; nan ], false, "q  (× 10³⁰⁰)", [ "−2"; "−1"; "0"; "1" ]
                "a small change", [ 5.0; 5.0 + 3.1e-9 ], false, "q − 5  (× 10⁻⁹)", [ "0"; "1"; "2"; "3" ]
                "a constant with round-off",
                [ 10.0; 10.0 + 1e-14 ],
                false,
                "q",
                [ "9.0"; "9.5"; "10.0"; "10.5"; "11.0" ]
                "decades", [ 0.0; 1e-9; 1e-6 ], true, "q", [ "10⁻⁹"; "10⁻⁸"; "10⁻⁷"; "10⁻⁶" ]
                "less than two decades", [ 16.0; 128.0 ], true, "q", [ "20"; "50"; "100" ]
                "logarithms of nothing positive", [ -3.0; 0.0 ], true, "q", [ "−3"; "−2"; "−1"; "0" ] ] do
              test $"an axis labels {name}" {
                  let scale = Scale.Covering("q", values, 4, 0.0, logarithmic)
                  Expect.equal (scale.Title, labels scale) (title, expected) "the title and the ticks"
              }

          test "each tick lies at the value that it names" {
              let scale = Scale.Covering("q", [ 0.97; 1.26 ], 8, 0.05, false)
              Expect.isGreaterThan scale.Ticks.Count 3 "the number of ticks"

              for struct (position, label) in scale.Ticks do
                  Expect.floatClose Accuracy.high position (scale.Position(float label)) label
          }

          test "thinning a long curve keeps a spike" {
              let x = Array.init 100_000 float

              let ink y = countPixels isCurve ((chart "y" x y).ToPng())

              let ramp = x |> Array.map (fun t -> t / 1e5)
              Expect.isGreaterThan (ink (Array.updateAt 12_345 1.0 ramp)) (ink ramp + 1000) "the spike's pixels"
          }

          test "a single point shows, and no points leave empty axes" {
              Expect.isGreaterThan (countPixels isCurve ((chart "y" [| 0.0 |] [| 1.0 |]).ToPng())) 10 "one point"
              Expect.equal (countPixels isCurve ((chart "y" [||] [||]).ToPng())) 0 "none"
          }

          test textTest {
              // Without a font there is no ink, and with missing glyphs every letter has the same.
              let ink label = countPixels (fun colour -> colour.Red < 128uy) ((chart label [||] [||]).ToPng())

              Expect.isGreaterThan (ink "ρρρρ") (ink "⁻⁻⁻⁻" + 200) "Greek letters against raised signs"
          }

          test "the same holds on a machine without fonts" {
              // A private mount namespace hides the fonts from the child process alone.
              let withoutFonts command =
                  [ "-rm"; "sh"; "-c"; "mount -t tmpfs none /usr/share/fonts && exec \"$@\""; "sh"; yield! command ]

              match External.tryRun "unshare" (withoutFonts [ "true" ]) with
              | Some(0, _, _) ->
                  let self = [ "dotnet"; Launchers.assembly "Ecav.Tests.dll"; "--filter-test-case"; textTest ]
                  Expect.stringContains (External.run "unshare" (withoutFonts self)) "1 passed" "the child's result"
              | _ -> skiptest "this machine cannot hide its fonts"
          } ]
