using Twin.Protocol;

namespace Twin.Scenarios.Tests;

public sealed class SiteGridTests
{
    private const string Street = "preset: street\nclock: {block_ms: 0.01, duration_s: 100}\n";

    /// <summary>From the corner of a hexagon to its site.</summary>
    private const double CornerM = 115.5;

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 19)]
    [InlineData(17, 919)]
    public void RingsAreSitesAtEqualDistances(int rings, int count)
    {
        Scenario scenario = Given.Resolved($"preset: street\nsites: {{rings: {rings}, spacing_m: 90, center: [5, 7]}}");
        Position[] sites = [.. scenario.Cells.Select(cell => cell.Position).Distinct()];

        Assert.Equal((count, 3 * count, 5, 7), (sites.Length, scenario.Cells.Count, sites[0].XM, sites[0].YM));
        Assert.Equal(
            [("s0-a", 30, 10), ("s0-b", 150, 10), ("s0-c", 270, 10)],
            scenario.Cells.Take(3).Select(cell => (cell.Id, (int)cell.AzimuthDeg, (int)cell.DowntiltDeg)));
        Assert.All(sites.Take(rings > 0 ? 7 : 0), site => Assert.Equal(
            6, sites.Count(other => Math.Abs(double.Hypot(other.XM - site.XM, other.YM - site.YM) - 90) < 0.01)));
        Assert.Null(scenario.Sites);
        Assert.Equal(scenario, ScenarioResolver.Resolve(scenario).Scenario);
    }

    [Fact]
    public void OneSectorFacesDownAndKeepsClearOfAListedCellsId()
    {
        var cells = Given.Resolved("preset: indoor\ncells: [{id: s1}]\nsites: {rings: 1, sectors: 1}").Cells;

        Assert.Equal(["s1", "s0", "s1-a", "s2"], cells.Take(4).Select(cell => cell.Id));
        Assert.Equal((90, 3, 20), (cells[3].DowntiltDeg, cells[3].HeightM, cells[3].Position.YM));
    }

    [Fact]
    public void EveryPlaceOnARandomTrackHasASiteAndEverySiteATrack()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 10; trial++)
        {
            int[] Corners() => [.. Enumerable.Range(0, 4).Select(_ => random.Next(-1500, 1500))];
            (int[] x, int[] y) = (Corners(), Corners());
            Scenario scenario = Given.Resolved(Street + "trace: {tracks: [{id: a, time_s: [0, 30, 60, 90], "
                + $"x_m: [{string.Join(", ", x)}], y_m: [{string.Join(", ", y)}]}}]}}");
            (double X, double Y)[] places = [.. Enumerable.Range(0, 900).Select(i => (
                double.Lerp(x[i / 300], x[(i / 300) + 1], i % 300 / 299.0),
                double.Lerp(y[i / 300], y[(i / 300) + 1], i % 300 / 299.0)))];

            Assert.InRange(places.Max(place => DistanceToSiteM(scenario, place.X, place.Y)), 0, CornerM);
            Assert.All(scenario.Cells, cell => Assert.Contains(
                places, place => double.Hypot(place.X - cell.Position.XM, place.Y - cell.Position.YM) < CornerM + 2));
            Assert.Equal(scenario, ScenarioResolver.Resolve(scenario).Scenario);
        }
    }

    [Theory]
    [InlineData("users: [{id: a, motion: {velocity: {x_mps: 20}}}]", 2000, 0, 2400, 0)]
    [InlineData("users: [{id: a, motion: {waypoints: {speed_mps: 20, points: [[0, 0], [1000, 0], [1000, 5000]]}}}]",
        1000, 1000, 1000, 1400)]
    [InlineData("crowds: [{area: {center: [900, 0], radius_m: 600}}]", 900, 590, 0, 0)]
    [InlineData("users: [{id: a, motion: {random_walk: {}, area: {center: [0, 900], radius_m: 99}}}]", 0, 400, 0, -400)]
    [InlineData("events: [{at_s: 50, command: {add_user: {id: a, position: [3000, 0]}}}]", 3000, 0, 1500, 0)]
    [InlineData("users: [{id: a, motion: {velocity: {x_mps: 20}}}]\n"
        + "events: [{at_s: 50, command: {move_user: {id: a, motion: {velocity: {y_mps: 20}}}}}]", 1000, 1000, 1500, 0)]
    [InlineData("trace: {tracks: [{id: a, time_s: [0, 9, 9], x_m: [0, 9, 4000], y_m: [0, 0, 0]}]}", 4000, 0, 2000, 0)]
    [InlineData("trace: {tracks: [{id: a, time_s: [0, 200], x_m: [0, 4000], y_m: [0, 0]}]}", 2000, 0, 2400, 0)]
    public void TheStreetLaysSitesOnlyWhereUsersGo(string users, double x, double y, double notX, double notY)
    {
        CheckScenarioResponse laid = Given.Check(Street + users);

        Assert.Contains("one mast cannot cover the users, so it laid", Assert.Single(laid.Problems).Message);
        Assert.InRange(DistanceToSiteM(laid.Scenario, x, y), 0, CornerM);
        Assert.InRange(DistanceToSiteM(laid.Scenario, notX, notY), CornerM, 1e4);
    }

    [Theory]
    [InlineData("radio: {position: [0, 0]}")]
    [InlineData("radio: {azimuth_deg: 0}")]
    [InlineData("trace: {cell_radius_m: 80, tracks: [{id: a, time_s: [0], x_m: [0], y_m: [0]}]}")]
    [InlineData("channel: {model: clarke}")]
    [InlineData("reference: {zero_forcing_antennas: 4}")]
    [InlineData("events: [{command: {set_aim: {azimuth_deg: 0}}}]")]
    public void WhatIsMeantForOneMastKeepsIt(string more) =>
        Assert.Empty(Given.Resolved(Street + "crowds: [{area: {radius_m: 600}}]\n" + more).Cells);

    [Theory]
    [InlineData("sites: {rings: 18}", "sites", "3,081 cells, more than the limit of 3,000")]
    [InlineData("sites: {rings: 7}\nmetasurface: {atoms_x: 64, atoms_y: 64}", "sites", "348 cells with stacks of")]
    [InlineData(Street + "crowds: [{area: {radius_m: 1e6}}]", "preset", "widen sites.spacing_m")]
    [InlineData("sites: {}\nuser_line: {count: 0}", "sites", "no user")]
    [InlineData("sites: {rings: 1, file: a.csv}", "sites.rings", "is for a grid")]
    [InlineData("sites: {rings: 1, spacing_m: 0}\nevents: [{command: {release: {}, cell: s0-a}}]",
        "sites.spacing_m", "must be from 1")]
    public void ALayoutThatCannotBeIsRefusedWithItsRemedy(string yaml, string field, string text)
    {
        Problem error = Given.OnlyError(yaml);
        Assert.Equal(field, error.Field);
        Assert.Contains(text, error.Message);
    }

    [Theory]
    [InlineData("cells: [{id: a}, {id: b, position: [0.2, 0]}]", "cells[1]", "'b' has the place, aim and band of 'a'")]
    [InlineData("cells: [{}, {position: [50, 0], metasurface: {layers: 10}}]", "cells[1].metasurface", "not passive")]
    [InlineData("cells: [{}, {position: [50, 0], height_m: 0}]", "cells[1].height_m", "below the ground")]
    [InlineData("cells: [{asleep: true}]", "cells", "all are asleep")]
    [InlineData("sites: {rings: 0}", "cells", "the same in all directions")]
    [InlineData("preset: street\nsites: {rings: 1, center: [5000, 0]}", "cells", "and the sites around [5000, 0]")]
    [InlineData("preset: street\ncells: [{position: [0, -60], azimuth_deg: 270}]", "cells", "face away")]
    [InlineData("preset: street\nclock: {block_ms: 0.1}\nusers: [{id: a, motion: {velocity: {x_mps: 9}}}]",
        "clock.duration_s", "for 60 s only")]
    public void ANetworkThatWouldMisleadIsWarnedOf(string yaml, string field, string text)
    {
        Problem warning = Assert.Single(Given.Check(yaml).Problems, problem => problem.Severity == Severity.Warning);
        Assert.Equal(field, warning.Field);
        Assert.Contains(text, warning.Message);
    }

    [Fact]
    public void UsersAreJudgedByTheirBestCell() => Assert.Empty(
        Given.Check("cells: [{position: [900, 0]}, {position: [0, 15]}]").Problems);

    private static double DistanceToSiteM(Scenario scenario, double x, double y) =>
        scenario.Cells.Min(cell => double.Hypot(cell.Position.XM - x, cell.Position.YM - y));
}
