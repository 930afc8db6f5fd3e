using Google.Protobuf.Reflection;
using Twin.Analysis.Exports;
using Twin.Protocol;

namespace Twin.Analysis.Tests.Recordings;

public sealed class ExportColumnTests
{
    [Fact]
    public void EveryPlainFieldOfAFrameHasAColumn()
    {
        static IEnumerable<string> Missing(MessageDescriptor message, IEnumerable<ExportColumn> columns) =>
            message.Fields
            .InFieldNumberOrder().Where(field => field.FieldType != FieldType.Message).Select(field => field.Name)
            .Except(columns.Select(column => column.Name));

        // The second is sum_throughput_bps, beside the users' own.
        Assert.Equal(["revision", "throughput_bps"], Missing(Frame.Descriptor, ExportColumns.OfBlock));

        // A list, whose length, mean and maximum have columns.
        Assert.Equal(
            ["delays_us"], Missing(UserFrame.Descriptor, ExportColumns.OfUser.Concat(ExportColumns.ListsOfUser)));

        // The table of nulls has them.
        Assert.Equal(["protected_users"], Missing(CellFrame.Descriptor, Columns(ExportRows.Cells)));
        Assert.Empty(Missing(HandoverEvent.Descriptor, Columns(ExportRows.Handovers)));
        Assert.Empty(Missing(CellMeasurement.Descriptor, Columns(ExportRows.Measurements)));

        static IEnumerable<ExportColumn> Columns(ExportRows rows) =>
            ExportTable.OfNetwork.Single(table => table.Rows == rows).Columns;
    }

    [Fact]
    public void EveryMessageInAFrameIsAccountedFor()
    {
        static IEnumerable<string> Messages(MessageDescriptor message) => message.Fields.InFieldNumberOrder()
            .Where(field => field.FieldType == FieldType.Message).Select(field => field.Name);

        // Commands alone stay in the recording.
        Assert.Equal(
            ["configuration", "users", "solver", "commands", "cells", "handovers"], Messages(Frame.Descriptor));
        Assert.Equal(["configuration", "solver"], Messages(CellFrame.Descriptor));
        Assert.Equal(
            ["position", "measurements"],
            Messages(UserFrame.Descriptor).Except(ExportColumns.Vectors.Select(vector => vector.Name)));
    }

    [Fact]
    public void TheColumnsOfTheFirstReleaseKeepTheirPlaces() => Assert.StartsWith(
        "epoch,block,time_s,id,x_m,y_m,z_m,antenna,power_w,sinr_db,planned_sinr_db,rate_bps_hz,throughput_bps,weight,"
        + "sum_rate_bps_hz,planned_sum_rate_bps_hz,zero_forcing_rate_bps_hz,sum_throughput_bps,users,changed_atoms,"
        + "late,lag_us,solve_time_us,sweeps,outcome",
        string.Join(',', ExportColumns.Of(ExportRows.Users).Select(column => column.Name)));
}
