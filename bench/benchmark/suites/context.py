"""What a suite may draw on."""

from dataclasses import dataclass
from pathlib import Path

from benchmark.case import Limits
from benchmark.results import Results


@dataclass(frozen=True)
class Context:
    instances: Path
    scratch: Path  # for generated inputs
    results: Results
    limits: Limits
    full: bool  # run every case where the default is a sample
    portable: str | None
