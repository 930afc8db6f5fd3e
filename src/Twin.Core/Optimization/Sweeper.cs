using Twin.Core.Metasurface;
using Twin.Core.Numerics;

namespace Twin.Core.Optimization;

/// <summary>Visits every atom once, and lets each take another level.</summary>
internal sealed unsafe class Sweeper(Search search)
{
    /// <summary>A stream with a smaller share matters to nobody, and is left out of the scan.</summary>
    private const double MinPower = 1e-12;

    /// <summary>Single precision cannot resolve interference further below the signal.</summary>
    private const double MinNoise = 1e-9;

    private readonly LayerScan[] scans =
        [.. search.Fields.Stack.Subbands.Select(_ => new LayerScan(search.Fields.MaxRows, search.Fields.Slots))];

    public LayerScan Scan => scans[0];

    /// <summary>Offers each atom the levels that are at most so many steps away.</summary>
    public void OfferLevelsWithin(int reach)
    {
        int levels = search.Geometry.PhaseLevels, count = Math.Min(levels - 1, 2 * reach);
        Span<int> steps = stackalloc int[count];
        for (int move = 0; move < count; move++)
        {
            steps[move] = int.IsEvenInteger(move) ? (move / 2) + 1 : levels - 1 - (move / 2);
        }

        Scan.OfferMoves(steps, levels);
    }

    /// <summary>One sweep at the search's powers and noise, after which its gains are fresh.</summary>
    /// <param name="temperatureNats">The scale of the noise on each choice; 0 is greedy.</param>
    /// <param name="backward">From the last layer to the first. Sweeps that alternate need half the products.</param>
    /// <param name="together">See <see cref="LayerScan.MovesTogether"/>.</param>
    /// <returns>How many atoms moved.</returns>
    public int Sweep(double temperatureNats, bool backward, bool together = false)
    {
        // The scan adds up the subbands' rates.
        (LayerScan scan, int subbands, double unitNats) = (Scan, search.Link.Subbands, 0);
        for (int subband = 0; subband < subbands; subband++)
        {
            unitNats = LoadUsers(subband) / subbands;
            scans[subband].NextSubband = subband + 1 < subbands ? scans[subband + 1] : null;
        }

        if (!(unitNats > 0))
        {
            return 0;
        }

        StackFields fields = search.Fields;
        scan.TemperatureNats = (float)(temperatureNats / unitNats);
        scan.ChangeCostNats = (float)Math.Min(search.ChangeCostNats / unitNats, 1e6);
        scan.MovesTogether = together;
        scan.NoiseState = search.Random.NextBits();
        int layers = search.Geometry.Layers, moved = 0;
        for (int visit = 0; visit < layers; visit++)
        {
            int layer = backward ? layers - 1 - visit : visit;
            for (int subband = 0; subband < subbands; subband++)
            {
                scans[subband].Arriving = fields.Subbands[subband].Arriving(layer);
                scans[subband].Onward = fields.Subbands[subband].Onward(layer);
            }

            scan.Coefficients = fields.Coefficients(layer);
            scan.Turns = fields.Turns.Start + (layer * fields.Slots);
            scan.HeldTurns = search.HeldTurns.Start + (layer * fields.Slots);
            scan.Tunable = fields.Stack.Tunable(layer);
            int movedHere = fields.Kernels.Scan(scan);
            if (movedHere > 0)
            {
                fields.LayerChanged(layer);
                moved += movedHere;
            }
        }

        search.RefreshGains();
        return moved;
    }

    /// <returns>The largest weight, which the scan takes as 1.</returns>
    private double LoadUsers(int subband)
    {
        (LinkGains link, LayerScan scan) = (search.Link, scans[subband]);
        ReadOnlySpan<double> powers = search.Powers;
        Span<int> streams = stackalloc int[link.Rows];
        int users = 0;
        double heaviest = 0;
        for (int stream = 0; stream < link.Streams; stream++)
        {
            if (powers[stream] > MinPower)
            {
                streams[users++] = stream;
                heaviest = Math.Max(heaviest, link.Weights[stream]);
            }
        }

        (scan.Users, scan.Rows, scan.IsWeighted) = (users, users, false);
        for (int victim = link.Streams; victim < link.Rows; victim++)
        {
            streams[scan.Rows++] = victim;
        }

        for (int k = 0; k < scan.Stride; k++)
        {
            // The padding repeats the first user, and nothing reads its results.
            int user = streams[k < scan.Rows ? k : 0];
            double ipn = Math.Max(link.InterferencePlusNoise(subband, user, powers), MinNoise);
            scan.RowOffsets[k] = 2 * user * scan.Slots;
            scan.Amplitudes[k] = k < users ? (float)Math.Sqrt(powers[user]) : 0;
            scan.VictimSignals[k] = (float)link.VictimSignal(user);
            scan.Weights[k] = (float)(link.Weight(user) / heaviest);
            scan.IsWeighted |= scan.Weights[k] != 1;
            scan.Noise[k] = (float)Math.Max(link.Noise(user), MinNoise);
            scan.InverseIpn[k] = (float)(1 / ipn);
            scan.InverseTotal[k] = (float)(1 / (ipn + link.Signal(subband, user, powers)));
            for (int j = 0; j < users; j++)
            {
                var gain = link.Amplitude(subband, user, streams[j]) * Math.Sqrt(powers[streams[j]]);
                scan.GainsRe[(j * scan.Stride) + k] = (float)gain.Real;
                scan.GainsIm[(j * scan.Stride) + k] = (float)gain.Imaginary;
            }
        }

        return heaviest;
    }
}
