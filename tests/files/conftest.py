import pytest

from phasefit._files.read import decoding
from tests.files.running import fit


@pytest.fixture
def fit_content(tmp_path):
    """Run the command on a file that holds the given text or bytes."""

    def run(content, *options):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return fit(path, *options)

    return run


@pytest.fixture(params=[1 << 20, 7], ids=["one chunk", "tiny chunks"])
def any_chunk_size(request, monkeypatch):
    monkeypatch.setattr(decoding, "CHUNK_BYTES", request.param)
