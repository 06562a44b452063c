import os

import numpy as np
import pytest

from nx_motifs.kernels.formulas.wedges import sum_segments


@pytest.mark.bounds
@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="needs NUMBA_BOUNDSCHECK=1")
def test_the_checks_reach_our_kernels():
    values = np.zeros(8, np.int64)[:2]
    with pytest.raises(IndexError):
        sum_segments(np.array([0, 1]), np.array([2], np.uint32), values, np.zeros(1, np.int64))
