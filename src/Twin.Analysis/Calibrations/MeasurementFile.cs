using Twin.Formats;
using Twin.Formats.Arrays;
using Twin.Formats.Files;
using Twin.Protocol;
using Twin.Scenarios.Model;

namespace Twin.Analysis.Calibrations;

/// <summary>Reads and writes measurements as CSV or as arrays. docs/calibration.md describes both.</summary>
internal static class MeasurementFile
{
    public const int FormatVersion = 1;

    public static string? VersionFault(double version) => version == FormatVersion ? null
        : $"these measurements have format version {version}, and this release reads version {FormatVersion}; upgrade "
            + "twin";

    /// <summary>The format is told from the content.</summary>
    /// <param name="problems">Takes warnings. Errors are thrown.</param>
    public static ProbeMeasurements Read(string path, ScenarioModel model, Problems problems)
    {
        using FileStream file = TextFiles.OpenBytes(path);
        if (file.CanSeek && MeasurementArrays.AreIn(file))
        {
            return MeasurementArrays.Read(file, path, model);
        }

        using TextSource source = TableFile.Open(file, path, problems, MeasurementTable.IsHeader);
        return MeasurementTable.Read(source, model);
    }

    /// <summary>Chooses the format by the file's extension.</summary>
    /// <returns>Writes measurements that hold every antenna, in order, for each configuration.</returns>
    public static Action<Stream, ProbeMeasurements> WriterFor(string path, ScenarioModel model) =>
        OutputFiles.ExtensionOf(path, ".csv", ".npz", ".mat") switch
        {
            ".csv" => MeasurementTable.Write,
            var extension => (output, measured) =>
                ArrayWriter.Write(output, extension, MeasurementArrays.Of(measured, model.Geometry)),
        };
}
