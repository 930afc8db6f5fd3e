import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pytest
from google.protobuf import descriptor_pb2
from google.protobuf.json_format import MessageToDict

from simtwin import TwinClient, channels, to_dataframe, v1

PAUSED = v1.ClockState(paused=True)


def test_a_table_of_users_holds_what_the_frames_do_and_nan_for_the_rest(client: TwinClient) -> None:
    client.create_twin("slices", clock=PAUSED)
    run = client.run(blocks=60, window_blocks=20, include=[v1.FRAME_PART_CHANNELS])
    table = to_dataframe(run.frames, "users")
    pairs = [(frame, user) for frame in run.frames for user in frame.users]
    assert len(table) == len(pairs) and 0 < table.sinr_db.isna().mean() < 1
    for row, (frame, user) in zip(table.to_dict("records"), pairs):
        given = MessageToDict(user, preserving_proto_field_name=True)
        assert (row["block"], row["id"], row["x_m"]) == (frame.block, user.id, user.position.x_m)
        for name in ("sinr_db", "antenna", "mcs", "block_error", "queue_bits"):
            assert row[name] == float(given[name]) if name in given else math.isnan(row[name])
        assert list(row["delays_us"]) == list(user.delays_us)
        if "channel" in given:
            assert np.array_equal(row["channel"], channels(frame, [user.id])[0])

    blocks, slices = to_dataframe(run.frames), to_dataframe(run.windows, "slices")
    assert blocks.zero_forcing_rate_bps_hz.isna().all() and "complete" in set(blocks.outcome)
    assert slices.groupby("name").delivered_bits.sum().equals(table.groupby("slice").delivered_bits.sum() * 1.0)
    assert slices.deadlines_met.isna().tolist() == (slices.name == "bulk").tolist()
    with pytest.raises(TypeError, match="run.frames"):
        to_dataframe(run)


def test_an_absent_part_is_nan_and_the_columns_stay_the_same() -> None:
    empty, full = v1.WindowStatistics(), v1.WindowStatistics(kpis=v1.Kpis(), sum_rate_bps_hz=v1.Distribution(p5=2))
    table = to_dataframe([empty, full])
    np.testing.assert_equal(table[["arrived_bits", "sum_rate_bps_hz_p5"]].to_numpy(), [[np.nan, np.nan], [0, 2]])
    assert to_dataframe(empty).select_dtypes("number").dtypes.equals(table.select_dtypes("number").dtypes)
    one = v1.Frame(handovers=[v1.HandoverEvent()])
    assert list(to_dataframe(v1.Frame(), "handovers")) == list(to_dataframe(one, "handovers"))
    assert to_dataframe([]).empty


def test_a_list_within_a_list_names_its_owner() -> None:
    heard = [v1.CellMeasurement(cell="a", rsrp_dbm=-70), v1.CellMeasurement(cell="b", rsrp_dbm=-80)]
    frame = v1.Frame(block=3, users=[v1.UserFrame(id="deaf"), v1.UserFrame(id="u", measurements=heard)])
    table = to_dataframe(v1.StepResponse(frames=[frame]), "users.measurements")
    assert table[["block", "user", "cell", "rsrp_dbm"]].values.tolist() == [[3, "u", "a", -70], [3, "u", "b", -80]]


def test_a_stream_gives_its_frames_or_its_windows() -> None:
    kinds: list[dict[str, Any]] = [{"twin": {}}, {"frame": {"block": 4}}, {"end": {}}, {"window": {}}]
    stream = [v1.SubscribeResponse(**kind) for kind in kinds]
    assert to_dataframe(stream[:3]).block.tolist() == [4]
    with pytest.raises(ValueError, match="Frame and WindowStatistics"):
        to_dataframe(stream)
    with pytest.raises(ValueError, match="no list 'user'; it has users"):
        to_dataframe(stream[:3], "user")


def leaves(descriptor: Any) -> Iterator[str]:
    proto = descriptor_pb2.DescriptorProto()
    descriptor.CopyToProto(proto)
    for field in proto.field:
        inner = descriptor.fields_by_name[field.name].message_type
        if not inner or (inner.name == "ComplexVector" and field.label != field.LABEL_REPEATED):
            yield field.name
        elif field.label != field.LABEL_REPEATED:
            yield from leaves(inner)


@pytest.mark.parametrize("kind", [v1.Frame, v1.UserFrame, v1.CellFrame, v1.WindowStatistics, v1.UserStatistics])
def test_no_field_hides_another(kind: Any) -> None:
    assert len(to_dataframe(kind()).columns) == len(list(leaves(kind.DESCRIPTOR)))
