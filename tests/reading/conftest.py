"""Write a file and read it back."""

import pytest

import tscourse as ts


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or an openpyxl workbook as a file."""

    def save_and_read(content, *column, **options):
        path = tmp_path / "series.dat"
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            content.save(path)
        return ts.read_series(path, *column, **options)

    return save_and_read
