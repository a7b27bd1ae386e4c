using static System.FormattableString;

namespace Ecav.IO;

/// <summary>The sections of MSH 4, in which elements belong to entities and entities to physical groups.</summary>
/// <param name="scanner">The file.</param>
/// <param name="isVersion40">Whether it is 4.0 and not 4.1.</param>
internal sealed class Msh4Contents(MshScanner scanner, bool isVersion40) : MshContents(scanner)
{
    private readonly Dictionary<(int Dimension, int Tag), int[]> groupsOfEntity = [];

    public override int[] GroupsOf(int dimension, int owner) =>
        groupsOfEntity.GetValueOrDefault((dimension, owner), []);

    protected override long ReadTag() => isVersion40 && Scanner.IsBinary ? Scanner.Int() : Scanner.Size();

    protected override bool TryReadSection()
    {
        switch (Scanner.Section)
        {
            case "Entities":
                ReadEntities(partitioned: false);
                return true;
            case "PartitionedEntities":
                SkipPartitionHeader();
                ReadEntities(partitioned: true);
                return true;
            case "Nodes":
                ReadBlocks("nodes", numbersEach: 4, ReadNodeBlock);
                return true;
            case "Elements":
                ReadBlocks("elements", numbersEach: 2, ReadElementBlock);
                return true;
            default:
                return false;
        }
    }

    private int ReadCount(string items, int numbersEach) => Scanner.Fitting(Scanner.Size(), items, numbersEach);

    private int[] ReadTags(int numbersEach = 1)
    {
        var tags = new int[ReadCount("tags", numbersEach) * numbersEach];
        for (int i = 0; i < tags.Length; i++)
        {
            tags[i] = Scanner.Int();
        }

        return tags;
    }

    /// <summary>Passes the number of partitions, then the ghost entities with the partition of each.</summary>
    private void SkipPartitionHeader()
    {
        Scanner.Size();
        ReadTags(numbersEach: 2);
    }

    private void ReadEntities(bool partitioned)
    {
        int[] counts = [.. Enumerable.Range(0, 4).Select(_ => ReadCount("entities", numbersEach: 5))];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int i = 0; i < counts[dimension]; i++)
            {
                ReadEntity(dimension, partitioned);
            }
        }
    }

    private void ReadEntity(int dimension, bool partitioned)
    {
        int tag = Scanner.Int();
        int parentDimension = dimension;
        if (partitioned)
        {
            (parentDimension, _, _) = (Scanner.Int(), Scanner.Int(), ReadTags());
        }

        // In 4.1 a point has a position in place of a bounding box. The others end with a list of their boundaries.
        Scanner.SkipReals(dimension == 0 && !isVersion40 ? 3 : 6);
        int[] groups = ReadTags();
        if (dimension > 0)
        {
            ReadTags();
        }

        // A cut between partitions inherits the tags of what it cuts, which mean something else in its dimension.
        groupsOfEntity[(dimension, tag)] = parentDimension == dimension ? [.. groups.Select(WithoutSign)] : [];
    }

    /// <summary>
    /// Nodes and elements share this frame. <paramref name="readBlock"/> gives the number that it read.
    /// </summary>
    private void ReadBlocks(string items, int numbersEach, Func<int> readBlock)
    {
        int blockCount = ReadCount("blocks", numbersEach: 4);
        int announced = ReadCount(items, numbersEach);
        int header = Scanner.Position;

        // The range of the tags is of no use to a reader that allows gaps.
        if (!isVersion40) _ = (Scanner.Size(), Scanner.Size());

        int found = Enumerable.Range(0, blockCount).Sum(_ => readBlock());
        if (found != announced)
        {
            throw Scanner.ErrorAt(
                header,
                Invariant($"${Scanner.Section} announces {announced} {items} but holds {found}. ")
                    + MshScanner.ExportAgain);
        }
    }

    private (int Dimension, int Tag) ReadOwner()
    {
        var (first, second) = (Scanner.Int(), Scanner.Int());
        return isVersion40 ? (second, first) : (first, second);
    }

    private int ReadNodeBlock()
    {
        int dimension = ReadOwner().Dimension;
        bool parametric = Scanner.Int() != 0;
        int count = ReadCount("nodes", numbersEach: 4);
        ReserveNodes(count);

        // 4.1 lists all tags first, and 4.0 each with its node.
        for (int i = 0; i < count && !isVersion40; i++)
        {
            AddNodeTag(ReadTag());
        }

        for (int i = 0; i < count; i++)
        {
            Scanner.BeginRecord();
            if (isVersion40) AddNodeTag(ReadTag());

            ReadCoordinates();
            Scanner.SkipReals(parametric ? dimension : 0);
            Scanner.EndRecord();
        }

        return count;
    }

    private int ReadElementBlock()
    {
        int entity = ReadOwner().Tag, type = Scanner.Int();
        int count = ReadCount("elements", numbersEach: 2);
        for (int i = 0; i < count; i++)
        {
            int position = Scanner.BeginRecord();
            long number = ReadTag();
            FinishElement(ListFor(type, number), new(number, entity, position));
        }

        return count;
    }
}
