namespace Ecav

open System
open System.Collections.Generic

/// Finds the points in a box, however unevenly they are spread. Each branch halves its points along its longest axis.
[<Sealed>]
type internal PointTree(dimension: int, points: float[][]) =
    let leaf, order = 8, Array.init points.Length id

    // Branch b has the children 2b and 2b + 1.
    let lows = Array.create ((points.Length / 2 + 2) * dimension) infinity
    let highs = Array.create lows.Length -infinity

    let rec divide (branch: int) (first: int) (count: int) =
        let at = branch * dimension

        for k in first .. first + count - 1 do
            for i in 0 .. dimension - 1 do
                lows[at + i] <- min lows[at + i] (points[order[k]][i])
                highs[at + i] <- max highs[at + i] (points[order[k]][i])

        if count > leaf then
            let axis = Array.init dimension id |> Array.maxBy (fun i -> highs[at + i] - lows[at + i])
            let levels = Array.init count (fun k -> points[order[first + k]][axis])
            MemoryExtensions.Sort(Span levels, Span(order, first, count))
            divide (2 * branch) first (count / 2)
            divide (2 * branch + 1) (first + count / 2) (count - count / 2)

    let meets (low: float[]) (high: float[]) (least: float[]) (most: float[]) (at: int) =
        let mutable i = 0

        while i < dimension && least[at + i] <= high[i] && most[at + i] >= low[i] do
            i <- i + 1

        i = dimension

    let rec collect low high (found: List<int>) (branch: int) (first: int) (count: int) =
        if meets low high lows highs (branch * dimension) then
            if count > leaf then
                collect low high found (2 * branch) first (count / 2)
                collect low high found (2 * branch + 1) (first + count / 2) (count - count / 2)
            else
                for k in first .. first + count - 1 do
                    if meets low high points[order[k]] points[order[k]] 0 then
                        found.Add order[k]

    do divide 1 0 points.Length

    /// Replaces the contents of `found` by the indices of the points between two corners.
    member _.Within(low: float[], high: float[], found: List<int>) : unit =
        found.Clear()
        collect low high found 1 0 points.Length
