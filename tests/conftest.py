import pytest


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test touches the user's own jobs."""
    monkeypatch.setenv("IDMA_DATA_DIR", str(tmp_path / "data"))
