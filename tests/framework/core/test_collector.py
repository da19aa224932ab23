import gc

import pytest

from crewpair.core.collector import rare_collections


def test_the_threshold_comes_back_after_nested_runs_and_errors():
    usual = gc.get_threshold()
    with pytest.raises(KeyError), rare_collections():
        with rare_collections():
            pass
        assert gc.get_threshold()[0] > usual[0]
        raise KeyError
    assert gc.get_threshold() == usual
