"""Prints OpenBLAS's kernel, then the microseconds of one N x N by N x 4 complex64 product for each N given."""

import sys
import timeit

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits


def best_time_us(atoms):
    """The best of the memory orders, since BLAS picks its code path by them."""
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(atoms, 2 * atoms)).astype(np.float32).view(np.complex64)
    times = []
    for order in "CF":
        for left, right in ((matrix, matrix[:, :4].copy(order)), (matrix[:4].copy(order), matrix)):
            names = {"dot": np.dot, "left": left, "right": right, "out": left @ right}
            times += timeit.repeat("dot(left, right, out)", globals=names, number=1000, repeat=7)
    return min(times) * 1000


with threadpool_limits(1):
    print(next((pool["architecture"] for pool in threadpool_info() if "architecture" in pool), "no OpenBLAS"))
    for size in sys.argv[1:]:
        print(best_time_us(int(size)))
