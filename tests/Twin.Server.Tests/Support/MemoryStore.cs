using System.Collections.Concurrent;
using Twin.Hosting.Storage;

namespace Twin.Server.Tests.Support;

/// <summary>A store that a test can break, stall, and copy as a crash would leave it.</summary>
internal sealed class MemoryStore : ITwinStore
{
    private ConcurrentDictionary<string, StoredTwin> twins = new();

    public bool IsBroken { get; set; }

    /// <summary>Awaited before a checkpoint with a pending change is written.</summary>
    public Func<Task> BeforeChange { get; set; } = () => Task.CompletedTask;

    public TimeSpan WriteTime { get; set; }

    public MemoryStore AfterCrash() => new() { twins = new(twins) };

    public Task<IReadOnlyList<string>> ListAsync() => Task.FromResult<IReadOnlyList<string>>([.. twins.Keys]);

    public Task<StoredTwin> LoadAsync(string twinId) => Task.FromResult(Copy(twins[twinId]));

    public Task CreateAsync(StoredTwin twin) => WriteAsync(() => twins[twin.Definition.Id] = Copy(twin));

    public async Task SaveAsync(string twinId, Checkpoint checkpoint)
    {
        await Task.Delay(WriteTime);
        await (checkpoint.Pending is null ? Task.CompletedTask : BeforeChange());
        await WriteAsync(() => twins[twinId] = Copy(twins[twinId] with { Checkpoint = checkpoint }));
    }

    public Task DeleteAsync(string twinId) => WriteAsync(() => twins.TryRemove(twinId, out _));

    private static StoredTwin Copy(StoredTwin twin) => new(twin.Definition.Clone(), twin.Checkpoint.Clone());

    private Task WriteAsync(Action write) =>
        IsBroken ? Task.FromException(new IOException("no space left")) : Task.Run(write);
}
