import pytest

from support import run_paluku


@pytest.fixture(scope="session")
def english_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("onnx") / "en.onnx"
    result = run_paluku("export", "onnx", "-v", "en", "-o", path, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return path
