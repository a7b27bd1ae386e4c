using ScottPlot;
using SkiaSharp;

namespace Ecav.IO;

/// <summary>One panel of a mesh's picture: a window on the plane, or in 3D on the view from one corner.</summary>
internal sealed class MeshView : IDisposable
{
    public const int Side = 520;

    private const int Pixels = Side * Figure.PixelsPerPoint;

    private static readonly SKColor Grid = new(150, 150, 150);

    private readonly SKBitmap bitmap = new(Pixels, Pixels);
    private readonly SKCanvas canvas;
    private readonly SKPaint pen = new() { IsAntialias = true, StrokeCap = SKStrokeCap.Round };
    private readonly SKPath path = new();

    /// <summary>Unit vectors in space that point right, up, and at the viewer.</summary>
    private readonly double[] right = [1, 0, 0], up = [0, 1, 0], front = [0, 0, 1];

    private readonly double left, bottom, width;
    private readonly int dimension;

    /// <param name="around">The points that the window must hold.</param>
    /// <param name="margin">The room beside them, as a share of their extent.</param>
    /// <param name="fromBehind">In 3D, whether to look from the opposite corner.</param>
    public MeshView(IReadOnlyList<double[]> around, double margin, bool fromBehind)
    {
        dimension = around[0].Length;
        if (dimension == 3)
        {
            // No two axes get the same slope, so the edges of a cube do not hide each other.
            var (sine, cosine) = Math.SinCos(fromBehind ? 0.55 + Math.PI : 0.55);
            var (rise, run) = Math.SinCos(fromBehind ? -0.42 : 0.42);
            (right, up) = ([cosine, 0, -sine], [-rise * sine, run, -rise * cosine]);
            front = [run * sine, rise, run * cosine];
        }

        var (x, y) = (Scale.Range(around.Select(p => Dot(right, p))), Scale.Range(around.Select(p => Dot(up, p))));
        width = (1 + 2 * margin) * Math.Max(x.High - x.Low, y.High - y.Low);
        (left, bottom) = ((x.Low + x.High - width) / 2, (y.Low + y.High - width) / 2);
        canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
    }

    /// <summary>Draws a face between two cells, in 1D or 2D.</summary>
    public void DrawInner(double[][] outline) => Stroke(outline, Grid, dimension == 1 ? 4 : 1);

    /// <summary>In 3D only the faces seen from the inside are drawn, so the near walls do not hide a body.</summary>
    public void DrawSides(IEnumerable<(double[][] Outline, SKColor Colour)> faces)
    {
        if (dimension < 3)
        {
            foreach (var (outline, colour) in faces) Stroke(outline, colour, dimension == 1 ? 20 : 5);
            return;
        }

        var seen = faces.Select(face => (face.Outline, face.Colour, Facing: Facing(face.Outline)))
            .Where(face => face.Facing < 0)
            .OrderBy(face => face.Outline.Average(point => Dot(front, point)));
        foreach (var (outline, colour, facing) in seen)
        {
            if (!Trace(outline)) continue;

            double light = 0.7 - 0.3 * facing;
            path.Close();
            (pen.Style, pen.StrokeWidth) = (SKPaintStyle.StrokeAndFill, 1);
            pen.Color = new((byte)(light * colour.Red), (byte)(light * colour.Green), (byte)(light * colour.Blue));
            canvas.DrawPath(path, pen);

            // The edges of tiny faces would hide their colour.
            byte opacity = (byte)Math.Min(140, 10 * Math.Min(path.Bounds.Width, path.Bounds.Height));
            (pen.Style, pen.Color) = (SKPaintStyle.Stroke, SKColors.Black.WithAlpha(opacity));
            canvas.DrawPath(path, pen);
        }
    }

    public void Place(Figure figure, int x, int y, string title, PixelPadding margins)
    {
        if (dimension == 3) DrawAxes();

        using var panel = Figure.Panel(
            Scale.Covering("x", [left, left + width], 7), Scale.Covering("y", [bottom, bottom + width], 7), title);
        panel.HideGrid();
        (panel.Axes.Bottom.IsVisible, panel.Axes.Left.IsVisible) = (dimension < 3, dimension == 2);
        panel.Axes.Right.IsVisible = dimension == 2;
        panel.Axes.Top.IsVisible = dimension == 2;
        using var image = new Image(bitmap);
        panel.Add.ImageRect(image, new CoordinateRect(0, 1, 0, 1)).AntiAlias = false;
        figure.Draw(panel, x, y, Side + (int)margins.Horizontal, Side + (int)margins.Vertical, margins);
    }

    public void Dispose()
    {
        path.Dispose();
        pen.Dispose();
        canvas.Dispose();
        bitmap.Dispose();
    }

    private static double Dot(double[] direction, double[] point)
    {
        double sum = 0;
        for (int i = 0; i < point.Length; i++) sum += direction[i] * point[i];

        return sum;
    }

    /// <summary>The cosine between a face's outward normal and the direction to the viewer.</summary>
    private double Facing(double[][] ring)
    {
        double[] Spoke(int k) => [.. ring[k].Zip(ring[0], (a, b) => a - b)];
        double[] normal = [0, 0, 0];
        for (int k = 2; k < ring.Length; k++)
        {
            normal = [.. Shapes.cross(Spoke(k - 1), Spoke(k)).Zip(normal, (a, b) => a + b)];
        }

        return Dot(front, normal) / Math.Sqrt(Dot(normal, normal));
    }

    /// <summary>Makes the path run through the points. False if it misses the window.</summary>
    private bool Trace(double[][] points)
    {
        path.Rewind();
        foreach (double[] point in points)
        {
            float x = (float)(Pixels * (Dot(right, point) - left) / width);
            float y = (float)(Pixels * (1 - (Dot(up, point) - bottom) / width));
            if (path.PointCount == 0) path.MoveTo(x, y);
            path.LineTo(x, y);
        }

        return path.Bounds is { Right: >= 0, Left: <= Pixels, Bottom: >= 0, Top: <= Pixels };
    }

    private void Stroke(double[][] points, SKColor colour, float thickness)
    {
        (pen.Style, pen.Color, pen.StrokeWidth) = (SKPaintStyle.Stroke, colour, thickness);
        if (Trace(points)) canvas.DrawPath(path, pen);
    }

    private void DrawAxes()
    {
        const float Length = 50, Origin = 85;
        using var font = new SKFont(Fonts.GetTypeface(PlotFont.Name, bold: false, italic: false), 28);
        (pen.Style, pen.Color, pen.StrokeWidth) = (SKPaintStyle.Fill, SKColors.Black, 2);
        for (int axis = 0; axis < 3; axis++)
        {
            SKPoint At(float distance) =>
                new(Origin + distance * (float)right[axis], Pixels - Origin - distance * (float)up[axis]);
            canvas.DrawLine(At(0), At(Length), pen);
            canvas.DrawText($"{"xyz"[axis]}", At(1.4f * Length) + new SKPoint(0, 8), SKTextAlign.Center, font, pen);
        }
    }
}
