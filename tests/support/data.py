"""Where the test data is. The corpus and the ITF1788 vectors are not part of the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EDGE_CASES = ROOT / "tests" / "edge-cases"
SHARED = Path(os.environ.get("IBBPY_DATA", ROOT.parent / "shared"))
CORPUS = SHARED / "corpus"

needs_shared = pytest.mark.skipif(
    not CORPUS.is_dir() and not os.environ.get("CI"),
    reason="the corpus is not in ../shared or $IBBPY_DATA",
)


def corpus_models(pattern):
    """Parameters for the matching models. If there are none, one that skips or fails."""
    paths = sorted(p for p in CORPUS.glob(pattern) if p.suffix in (".bch", ".nl"))
    return [
        pytest.param(path, id=f"{path.parent.name}/{path.stem}", marks=needs_shared)
        for path in paths or [CORPUS / "missing"]
    ]
