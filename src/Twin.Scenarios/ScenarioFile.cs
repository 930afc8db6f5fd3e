using Twin.Formats;
using Twin.Formats.Files;
using Twin.Formats.Paths;
using Twin.Formats.Traces;
using Twin.Protocol;
using Twin.Scenarios.Yaml;

namespace Twin.Scenarios;

/// <summary>
/// Reads a YAML or JSON scenario with the files that it names, or a trace or a ray tracer's output to play with the
/// defaults.
/// </summary>
internal static class ScenarioFile
{
    public static ScenarioTemplate Load(string path)
    {
        if (Directory.Exists(path))
        {
            return new(path, Bare("channel.file", path), name => OpenNamed("", name)) { Locate = name => name };
        }

        using FileStream file = TextFiles.OpenBytes(path);
        byte[]? piped = file.CanSeek ? null : YamlFile.Buffered(file, path).ToArray();
        string folder = Path.GetDirectoryName(path) ?? "";
        ScenarioTemplate template = Read(
            path, () => piped is null ? TextFiles.OpenBytes(path) : new MemoryStream(piped),
            name => OpenNamed(folder, name));
        return template with
        {
            Open = name => name == path ? template.Open(name) : OpenNamed(FolderOf(name), name),
            Locate = name => name != path ? Locate(FolderOf(name), name) : piped is null ? path : null,
        };

        // A trace names no file, so this one was typed in the working folder.
        string FolderOf(string name) => template.IsBare && !Path.Exists(Locate(folder, name)) ? "" : folder;
    }

    /// <summary>
    /// Resolves a scenario with the files that came in a request, and touches none on disk.
    /// </summary>
    public static CheckScenarioResponse Check(CheckScenarioRequest request)
    {
        var response = new CheckScenarioResponse();
        try
        {
            string name = request.FileName.Length > 0 ? request.FileName : "scenario";
            ScenarioTemplate template = request.Example.Length > 0
                ? ReadExample(request)
                : Read(name, () => ScenarioAttachments.AsStream(request.Content), OpenAttached);
            ResolvedScenario resolved = template
                .With(request.Preset == Preset.Unspecified ? []
                    : [KeyOverride.Of("preset", Spelling.ShortName(request.Preset))])
                .Resolve();
            response.Scenario = resolved.Scenario;
            response.Problems.AddRange(resolved.Warnings);
        }
        catch (InputException refused)
        {
            response.Problems.AddRange(refused.Errors);
        }

        return response;

        Stream OpenAttached(string path)
        {
            if (request.Attachments.TryGetValue(path, out var content))
            {
                return ScenarioAttachments.AsStream(content);
            }

            if (!response.MissingFiles.Contains(path))
            {
                response.MissingFiles.Add(path);
            }

            throw new FileNotFoundException("this file is missing; send it with the scenario"
                + (Path.GetExtension(path) is ['.', >= 'A', ..] ? ""
                    : ". A ray tracer's folder cannot be sent; make it a file with `twin paths FOLDER > paths.csv`"));
        }
    }

    private static ScenarioTemplate ReadExample(CheckScenarioRequest request)
    {
        if (!request.Content.IsEmpty || request.Attachments.Count > 0)
        {
            throw new InputException("example", "give an example or a file's content, not both");
        }

        return LoadExample(request.Example);
    }

    public static ScenarioTemplate LoadExample(string example)
    {
        string name = ShippedScenario.Find(example).FileName;
        return Read(name, () => Open(name), Open);

        static Stream Open(string file) => new MemoryStream(ShippedScenario.ReadFile(file));
    }

    private static ScenarioTemplate Read(string name, Func<Stream> openItself, Func<string, Stream> openNamed)
    {
        using Stream content = openItself();
        if (Path.GetExtension(name).ToLowerInvariant() is not (".yaml" or ".yml") and var extension
            && (PathFile.Matches(content, name) ? "channel.file"
                : TraceLoader.LooksLikeTrace(content, isJson: extension == ".json") ? "trace.file" : null) is { } key)
        {
            return new(name, Bare(key, name), path => path == name ? openItself() : openNamed(path))
            {
                IsBare = true,
            };
        }

        var remarks = new Problems();
        return new(name, YamlFile.Parse(content, name, remarks), openNamed) { Remarks = remarks.All };
    }

    private static YamlNode Bare(string key, string path) => KeyOverride.Of(key, path)
        .ApplyTo(KeyOverride.Of("name", Path.GetFileName(Path.TrimEndingDirectorySeparator(path))).ApplyTo(null));

    /// <summary>A scenario written on Windows may separate folders with backslashes.</summary>
    public static string Locate(string folder, string name) =>
        Path.Combine(folder, Path.Exists(Path.Combine(folder, name)) ? name : name.Replace('\\', '/'));

    public static FileStream OpenNamed(string folder, string name)
    {
        string path = Locate(folder, name);
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(Directory.Exists(path)
                ? "this is a folder; name a file"
                : "no such file; a path is relative to the scenario file");
        }

        FileStream file = TextFiles.OpenBytes(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new IOException("this is a pipe; name a file");
        }

        return file;
    }
}
