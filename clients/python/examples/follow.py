"""Prints the sum rate of ten blocks. Its argument is the server's gRPC address."""

import itertools
import os
import sys

from simtwin import TwinClient

with TwinClient(sys.argv[1:] or "http://127.0.0.1:50051", token=os.environ.get("TWIN_TOKEN")) as client:
    for frame in itertools.islice(client.frames(), 10):
        print(f"block {frame.block}: {frame.sum_rate_bps_hz:.2f} bit/s/Hz")
