using Ecav;
using Ecav.Properties;
using Xunit;

namespace CSharpEquation;

public class ShallowWaterTests
{
    private static readonly LawSuite Suite = SuiteOf(new ShallowWater(9.81));

    public static TheoryData<string> Names => [.. Suite.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheLawHolds(string law)
    {
        Report report = Suite.Check(law);
        Assert.True(report.Passed, report.ToString());
    }

    [Fact]
    public void ASlipInThePotentialIsCaught() =>
        Assert.Contains(SuiteOf(new Slipped()).Check().Failures, failure => failure.Detail.Contains("Potential"));

    [Fact]
    public void TheOptionalMembersArrive()
    {
        var water = new ShallowWater(9.81);
        Assert.True(water.HasWalls);
        Assert.Equal(["depth"], water.PositiveNames);
        Assert.Equal("Rusanov", InterfaceFlux.Default(water).Name);
    }

    private static LawSuite SuiteOf(Equation water) =>
        new(water, LawSuite.Positive(1e-3, 1e4), LawSuite.Signed(1e-3, 10), LawSuite.Signed(1e-3, 10));

    private sealed class Slipped() : ShallowWater(9.81)
    {
        public override Real Potential(Vec u, Vec n) => 2 * base.Potential(u, n);
    }
}
