import pytest

from support.layers import run


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    paths = {name: folder / f"{name}.gpkg" for name in ("OUTPUT", "DIKES", "FAULTS", "STRESS")}
    run("example_data", **paths)
    return paths
