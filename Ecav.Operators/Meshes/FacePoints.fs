namespace Ecav

/// The points of a face are given as one position after another.
module internal FacePoints =
    let centre (dimension: int) (points: float[]) : float[] =
        let sum = Array.zeroCreate<float> dimension

        for k in 0 .. points.Length - 1 do
            sum[k % dimension] <- sum[k % dimension] + points[k] / float (points.Length / dimension)

        sum

    /// For each point of one face, the nearest point of another once their centres coincide.
    let pair (dimension: int) (own: float[]) (other: float[]) : int[] =
        let count, shift = own.Length / dimension, Array.map2 (-) (centre dimension other) (centre dimension own)

        Array.init count (fun p ->
            let mutable nearest, least = 0, infinity

            for q in 0 .. count - 1 do
                let mutable distance = 0.0

                for i in 0 .. dimension - 1 do
                    distance <- distance + abs (own[p * dimension + i] + shift[i] - other[q * dimension + i])

                if distance < least then
                    nearest <- q
                    least <- distance

            nearest)

    /// The points in an order that does not change under a shift, so that two processes agree on it without a word.
    let commonOrder (dimension: int) (points: float[]) : int[] =
        let height p = Topology.height (Array.init dimension (fun i -> points[p * dimension + i] - points[i]))
        Array.init (points.Length / dimension) id |> Array.sortBy height
