import pytest
from support import ROOT


@pytest.fixture
def table(tmp_path):
    """Writes a table of one shipped row, without OpenCL's names and with some of its text replaced."""
    def write(name, old="", new=""):
        header, *rows = (ROOT / "formats.csv").read_text().splitlines()
        row = next(row for row in rows if row.startswith(f"{name},")).partition(",CL_")[0]
        (tmp_path / "table.csv").write_text(f"{header}\n{row.replace(old, new)}\n")
        return tmp_path / "table.csv"
    return write
