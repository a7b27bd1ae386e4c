using System.Runtime.InteropServices;

namespace Ecav.Cluster;

/// <summary>A piece of a mesh as a message.</summary>
internal static class PieceBytes
{
    public static byte[] Of(Piece piece)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        void Put<T>(params T[] values) where T : unmanaged
        {
            writer.Write(values.Length);
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        void PutAll<T>(T[][] arrays) where T : unmanaged
        {
            writer.Write(arrays.Length);
            Array.ForEach(arrays, Put);
        }

        void PutNames(string[] names) => PutAll(Array.ConvertAll(names, name => name.ToCharArray()));

        Outline outline = piece.Outline;
        Put(outline.Shapes);
        Put(outline.Orders);
        Put(outline.Splits);
        Put(outline.Counts);
        PutNames(outline.OpenSides);
        PutNames(outline.PeriodicSides);
        PutNames(outline.InnerSides);
        Put(outline.Low);
        Put(outline.High);
        writer.Write(outline.Reach);
        writer.Write(outline.Rotations.Length);
        foreach (Rotation rotation in outline.Rotations)
        {
            PutNames(rotation.Sides);
            writer.Write(rotation.Degrees);
            Put(rotation.Axis);
            Put(rotation.Centre);
            writer.Write(rotation.Advance);
        }

        writer.Write(piece.Volume);
        Put(piece.Coordinates);
        PutAll(piece.Nodes);
        PutAll(piece.Numbers);
        Put(piece.Elements);
        Put(piece.Across);
        Put(piece.Holders);
        PutNames(piece.Sides);
        PutAll(piece.SideFaces);
        Put(piece.Direction);
        Put(piece.Switches);
        Put(piece.Turns);
        return stream.ToArray();
    }

    public static Piece Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        T[] Take<T>() where T : unmanaged
        {
            var values = new T[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        T[][] TakeAll<T>() where T : unmanaged => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => Take<T>())];
        string[] TakeNames() => Array.ConvertAll(TakeAll<char>(), name => new string(name));
        Rotation TakeRotation(int _) =>
            new(TakeNames(), reader.ReadDouble(), Take<double>(), Take<double>(), reader.ReadDouble());

        var outline = new Outline(Take<Shape>(), Take<int>(), Take<int>(), Take<long>(), TakeNames(), TakeNames(),
            TakeNames(), Take<double>(), Take<double>(), reader.ReadDouble(),
            [.. Enumerable.Range(0, reader.ReadInt32()).Select(TakeRotation)]);
        return new Piece(outline, reader.ReadDouble(), Take<double>(), TakeAll<int>(), TakeAll<long>(), Take<long>(),
            Take<long>(), Take<int>(), TakeNames(), TakeAll<int>(), Take<double>(), Take<sbyte>(), Take<int>());
    }
}
