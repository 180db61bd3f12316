import csv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    def rows(name):
        with open(ROOT / "tests/data/reference" / f"{name}.tsv", encoding="utf-8") as table:
            return list(csv.DictReader(table, delimiter="\t"))

    return rows
