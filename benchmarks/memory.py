from pathlib import Path
from typing import Literal


def megabytes(which: Literal["VmRSS", "VmHWM"], process: int | str = "self") -> float:
    """Resident memory as Linux counts it: now, or at its peak."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").read_text().splitlines())
    return int(status[which].split()[0]) * 1024 / 1e6
