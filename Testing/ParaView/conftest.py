import pytest
from paraview import simple


@pytest.fixture(autouse=True)
def empty_pipeline():
    """Frees what a test has left in ParaView."""
    yield
    for _, source in sorted(simple.GetSources().items(), key=lambda item: -int(item[0][1])):
        simple.Delete(source)
