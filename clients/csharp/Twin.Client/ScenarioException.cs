using Grpc.Core;
using Twin.Protocol;

namespace Twin.Client;

/// <summary>A scenario that the server would refuse. The status has one line for each error.</summary>
public sealed class ScenarioException : RpcException
{
    internal ScenarioException(IReadOnlyList<Problem> problems)
        : base(new Status(StatusCode.InvalidArgument, Describe(problems)), Describe(problems)) => Problems = problems;

    /// <summary>All of them, warnings too.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    private static string Describe(IEnumerable<Problem> problems) => string.Join(
        '\n',
        from problem in problems
        where problem.Severity == Severity.Error
        let place = problem.Line > 0 ? $"{problem.File}:{problem.Line}" : problem.File
        select string.Join(": ", new[] { place, problem.Field, problem.Message }.Where(part => part.Length > 0)));
}
