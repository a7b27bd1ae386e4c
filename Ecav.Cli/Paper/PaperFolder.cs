using Ecav.Cli.Output;
using Ecav.IO;
using Ecav.IO.Output;

namespace Ecav.Cli.Paper;

/// <summary>Keeps the report and its data up to date on disk, so that an interrupted run keeps what it has.</summary>
internal sealed class PaperFolder
{
    private readonly string folder;
    private readonly IReadOnlyList<Experiment> planned;
    private readonly bool quick;
    private readonly List<Section> sections = [];

    /// <exception cref="InputException">The folder cannot be made or written.</exception>
    public PaperFolder(string folder, IReadOnlyList<Experiment> planned, bool quick)
    {
        (this.folder, this.planned, this.quick) = (folder, planned, quick);

        // This also keeps an earlier run's report from passing for this one's.
        OutputFolder.Open(folder, WriteSummaries);
    }

    public string ReportPath => Path.Combine(folder, "report.html");

    public IReadOnlyList<Section> Sections => sections;

    public IEnumerable<Check> Checks => sections.SelectMany(section => section.Findings.Checks);

    public void Add(Section section)
    {
        string PathOf(string name) => Path.Combine(folder, $"{section.Experiment.Name}_{name}");

        sections.Add(section);
        section.Runs.WriteCsv(PathOf("runs.csv"));
        foreach (var exhibit in section.Findings.Exhibits)
        {
            exhibit.Data.WriteCsv(PathOf($"{exhibit.Name}.csv"));
            if (exhibit.Png is { } png) AtomicFile.Write(PathOf($"{exhibit.Name}.png"), png);
        }

        WriteSummaries();
    }

    private void WriteSummaries()
    {
        var rows =
            from section in sections
            from check in section.Findings.Checks
            select (Entry[])
            [
                section.Experiment.Name, .. check.Entries,
                Entry.Number(check.Tolerance.Low), Entry.Number(check.Tolerance.High),
            ];
        new Table(["experiment", .. Check.Headings, "lowest", "highest"], rows)
            .WriteCsv(Path.Combine(folder, "checks.csv"));
        AtomicFile.Write(ReportPath, HtmlReport.Render(sections, [.. planned.Skip(sections.Count)], quick));
    }
}
