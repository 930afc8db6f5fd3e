using Twin.Formats.Files;

namespace Twin.Formats.Paths;

/// <summary>Turns the links of a NIST Q-D scene into routes, with the carrier's delay in each phase.</summary>
/// <param name="scene">Null for a file on its own.</param>
internal sealed class QdReader(QdScene? scene, PathCollector paths, Problems problems)
{
    private const double DefaultStepS = 1;

    private readonly PathOptions options = paths.Options;

    public void ReadJson(TextSource source)
    {
        List<QdLink> links = QdLink.ReadJson(source);
        HashSet<(int, int)> chosen = Choose([.. links.Select(link => (link.From, link.To))]);
        Add(links.FindAll(link => chosen.Contains((link.From, link.To))));
    }

    public void ReadText(TextSource source)
    {
        QdLink link = QdLink.ReadText(source, scene?.Steps);
        Add(Choose([(link.From, link.To)]).Count > 0 ? [link] : []);
    }

    /// <param name="files">Each with a name such as Tx0Rx1.txt.</param>
    public void ReadTexts(string[] files)
    {
        HashSet<(int, int)> chosen = Choose([.. files.Select(file => QdLink.NodesOf(file)!.Value)]);
        Add([.. files.Where(file => chosen.Remove(QdLink.NodesOf(file)!.Value)).Select(file =>
        {
            using TextSource source = PathFile.OpenText(file, problems);
            return QdLink.ReadText(source, scene?.Steps);
        })]);
    }

    /// <summary>The carrier at which free space alone would give its gain.</summary>
    private static double FriisGhz(TracedPath path) => Math.Pow(10, -path.GainDb / 20) / (4e9 * Math.PI * path.DelayS);

    /// <summary>A direct path's gain is Friis' alone. Other paths that look direct have lost more.</summary>
    private static (double CarrierGhz, bool HoldsDelay)? FromDirectPaths(List<QdLink> links)
    {
        (double CarrierGhz, double PhaseRad)[] found = [.. links.SelectMany(link => link.Steps)
            .SelectMany(step => Enumerable.Range(0, step.Count).Select(path => step[path]))
            .Where(path => path.Departure.IsOpposite(path.Arrival!.Value))
            .Select(path => (CarrierGhz: FriisGhz(path), path.PhaseRad))
            .Where(path => path.CarrierGhz is >= PathLimits.MinCarrierGhz and <= PathLimits.MaxCarrierGhz)];
        double lowestGhz = found.Select(path => path.CarrierGhz).DefaultIfEmpty().Min();
        return found.Length == 0 ? null : (
            double.Parse($"{lowestGhz:g4}"),
            found.Any(path => path.CarrierGhz < 1.001 * lowestGhz && Math.Abs(Math.Sin(path.PhaseRad)) > 1e-3));
    }

    /// <summary>Q-D traces every pair of nodes both ways, and does not say which are base stations.</summary>
    private HashSet<(int, int)> Choose((int From, int To)[] pairs)
    {
        int[] senders = [.. pairs.Select(pair => pair.From).Distinct().Order()];
        if (options.Transmitters.Count > 0)
        {
            string[] nodes = [.. senders.Select(node => $"{node}")];
            senders = options.Transmitters.Except(nodes).FirstOrDefault() is not { } unknown
                ? [.. options.Transmitters.Select(int.Parse)]
                : throw new InputException(
                    options.Spell("transmitters"),
                    $"no node {Problems.Quote(unknown)} transmits; use some of {string.Join(", ", nodes.Take(20))}");
        }
        else if (pairs.Any(pair => senders.Contains(pair.To)))
        {
            senders = senders[..1];
            problems.Note("", $"node {senders[0]} is the base station, and the others are users; for other nodes or "
                + $"several, set {options.Spell("transmitters")}");
        }

        HashSet<(int, int)> chosen =
            [.. pairs.Where(pair => senders.Contains(pair.From) && !senders.Contains(pair.To))];
        return chosen.Count > 0 || options.Transmitters.Count == 0 ? chosen : throw new InputException(
            options.Spell("transmitters"), "these are all the nodes, so none is left as a user; name fewer");
    }

    private void Add(List<QdLink> links)
    {
        if (links is not [{ Source: var source }, ..])
        {
            return;
        }

        var direct = FromDirectPaths(links);
        paths.CarrierGhz = scene?.CarrierGhz ?? direct?.CarrierGhz ?? options.CarrierGhz;
        double stepS = options.StepS ?? scene?.StepS ?? DefaultStepS;
        if (scene is null)
        {
            source.Warn(0, "without its scene's Input folder there are no positions, so paths are blended in time and "
                + $"have no Doppler shift; the carrier is taken as {paths.CarrierGhz} GHz"
                + (direct is null ? "" : ", from the direct paths' gains") + ". Give the scene's folder");
        }

        if ((options.StepS ?? scene?.StepS) is null && links.Exists(link => link.Steps.Count > 1))
        {
            source.Note($"steps are taken as {DefaultStepS} s apart; to change that, set {options.Spell("step_s")}");
        }

        if (links.Exists(link => link.HasOtherArrays))
        {
            source.Note("nodes have several antenna arrays; the paths between their first ones are used");
        }

        foreach (QdLink link in links.OrderBy(link => (link.From, link.To)))
        {
            Add(link, stepS, scene?.PhasesHoldDelay
                ?? (direct is (var foundGhz, true) && Math.Abs(foundGhz - paths.CarrierGhz.Value) < 0.01 * foundGhz));
        }
    }

    private void Add(QdLink link, double stepS, bool phasesHoldDelay)
    {
        TextSource source = link.Source;
        List<Place>? from = scene?.PlacesOf(link.From, link.Steps.Count);
        List<Place>? to = scene?.PlacesOf(link.To, link.Steps.Count);
        if (scene?.IsRotated(link.From) == true)
        {
            throw source.Error(0, $"node {link.From} is rotated, so its angles are not in the world's axes; trace "
                + $"again with zeros in NodeRotation{link.From}.dat, and aim the stack with radio.azimuth_deg");
        }

        bool isRotated = scene?.IsRotated(link.To) == true;
        if (isRotated || (scene is not null && to is null))
        {
            source.Warn(0, isRotated
                ? $"node {link.To} is rotated, so its angles of arrival are not used, and each path is carried on "
                    + "as if it had one bounce; for exact ones, trace again without the rotation"
                : $"there is no NodePosition{link.To}.dat, so that node's paths are blended in time and have no "
                    + "Doppler shift; put the file in Input");
        }

        var tooStrong = new Tally(source, "paths that are stronger than free space allows, and make rates too high");
        foreach ((int k, QdLink.Step step) in link.Steps.Index())
        {
            int cell =
                paths.AddTransmitter($"{link.From}", from?[Math.Min(k, from.Count - 1)], source, step.Line)!.Value;
            PathCollector.Point point = paths.AddPoint(
                $"{link.To}", Math.Round(k * stepS, 9), to?[Math.Min(k, to.Count - 1)], source, step.Line);
            for (int i = 0; i < step.Count; i++)
            {
                // Where Q-D does write the delay's phase, it is for time as exp(-jwt).
                TracedPath path = step[i];
                double phaseRad = phasesHoldDelay
                    ? -path.PhaseRad
                    : path.PhaseRad - TracedPath.LagRad(paths.CarrierGhz!.Value, path.DelayS);
                path = path with { PhaseRad = phaseRad, Arrival = isRotated ? null : path.Arrival };
                if (paths.Add(point, cell, path, source, step.Line) && FriisGhz(path) < 0.9 * paths.CarrierGhz)
                {
                    tooStrong.Add(step.Line);
                }
            }
        }

        tooStrong.Report();
    }
}
