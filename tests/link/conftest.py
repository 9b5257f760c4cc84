import pytest

from tests.link import bench as benches


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    return benches.build(tmp_path_factory.mktemp("bench"))


@pytest.fixture
def bench(library):
    bench = benches.Bench(library)
    assert bench.boot() == 1
    bench.run()
    return bench
