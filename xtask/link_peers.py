"""Regina, SnapPy and KnotInfo for `cargo xtask compare links`.

The first argument names a task, which prints one JSON object on each line. Times are CPU seconds of
the computation alone. A polynomial lists each coefficient with its exponent of t, highest first.
"""

import csv
import json
import multiprocessing
import random
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import database_knotinfo
import regina
import snappy

Row = dict[str, Any]

# Past this, the naive algorithm is hopeless beside the other.
MAX_NAIVE_CROSSINGS = 10


def regina_jones(code: str) -> Row:
    """By the faster algorithm. A short run is the best of three."""
    is_small = regina.Link.fromPD(code).size() <= MAX_NAIVE_CROSSINGS
    times = []
    for algorithm in [regina.Algorithm.Treewidth] + [regina.Algorithm.Naive] * is_small:
        for _ in range(3):
            link = regina.Link.fromPD(code)
            start = time.process_time()
            value = link.jones(algorithm)
            times.append(time.process_time() - start)
            if times[-1] > 0.1:
                break
    powers = range(value.maxExp(), value.minExp() - 1, -1)
    terms = [[str(value[power]), power / 2] for power in powers if value[power] != 0]
    return {"pd": code, "crossings": link.size(), "seconds": min(times), "terms": terms}


def braid_closure(word: list[int]) -> str:
    return str(snappy.Link(braid_closure=word).PD_code(min_strand_index=1))


def braids(seed: str, limit: str) -> Iterator[Row]:
    """Torus knots, and the same diagrams with random signs. A row without terms ran out of time."""
    signs = random.Random(seed)
    shapes = [(6, 25), (7, 8), (7, 10), (7, 15), (8, 9)]
    words = {f"T({p},{q})": list(range(1, p)) * q for p, q in shapes}
    for strands, rows in [(6, 14), (6, 18), (7, 9), (7, 11), (7, 13), (8, 8)]:
        word = [letter * signs.choice([1, -1]) for letter in list(range(1, strands)) * rows]
        words[f"braid of {strands} strands and {len(word)} crossings"] = word
    for name, word in words.items():
        with multiprocessing.Pool(1) as pool:
            try:
                row = pool.apply_async(regina_jones, [braid_closure(word)]).get(float(limit))
            except multiprocessing.TimeoutError:
                row = {"pd": braid_closure(word), "seconds": float(limit)}
        yield row | {"name": name}


def random_knots(seed: str) -> Iterator[Row]:
    """Spherogram's random knots, simplified as it gives them: ten in each range of 20 crossings."""
    random.seed(seed)
    for least in range(50, 150, 20):
        found = 0
        while found < 10:
            knot = snappy.random_link(random.randint(least, 2 * least), 1, max_tries=10_000)
            if least <= len(knot.crossings) <= least + 20:
                found += 1
                row = regina_jones(str(knot.PD_code(min_strand_index=1)))
                yield row | {"name": f"{least} to {least + 20} crossings"}


def listed_terms(text: str) -> list[list[Any]]:
    """KnotInfo writes its polynomials in t, and LinkInfo in x, the root of t."""
    terms = []
    for term in re.split(r"(?<!\()(?=[+-])", text.replace(" ", "")):
        found = re.fullmatch(r"([+-]?)(\d*)\*?(/?)(?:([tx])(?:\^\(?(-?\d+)\)?)?)?", term)
        if not found:
            raise ValueError(f"cannot read {text}")
        sign, digits, divides, variable, power = found.groups()
        exponent = int(power or 1) * {"t": 1, "x": 0.5, None: 0}[variable] * (-1 if divides else 1)
        terms += [[str(int(sign + (digits or "1"))), exponent]] if term else []
    return sorted(terms, key=lambda term: -term[1])


def tables() -> Iterator[tuple[Path, Row]]:
    """Each row of KnotInfo and LinkInfo, with its file."""
    for path in sorted((Path(database_knotinfo.__file__).parent / "csv_data").glob("*.csv")):
        with path.open(encoding="utf-8") as file:
            for row in list(csv.DictReader(file, delimiter="|"))[1:]:
                yield path, row | {"pd": row.get("pd_notation", row.get("pd_notation_vector"))}


def knotinfo() -> Iterator[Row]:
    for path, row in tables():
        listed = {"name": row["name"], "file": str(path)}
        listed["listed"] = listed_terms(row["jones_polynomial"])
        yield listed | (regina_jones(row["pd"]) if row["pd"] else {})


def exteriors(seed: str) -> Iterator[Row]:
    """SnapPy's exteriors of 250 knots and 250 links."""
    rows = [row for _, row in tables() if row["pd"]]
    for is_link in [False, True]:
        some = [row for row in rows if row["name"].startswith("L") == is_link]
        for row in random.Random(seed).sample(some, 250):
            code = json.loads(row["pd"].replace("{", "[").replace("}", "]"))
            exterior = snappy.Link(code).exterior()
            signature = exterior.triangulation_isosig(decorated=False)
            yield {"name": row["name"], "pd": row["pd"], "signature": signature}


def manifolds(file: str) -> Iterator[Row]:
    """For each two signatures on a line: their sizes and homology, and any isometry."""
    for line in Path(file).read_text().splitlines():
        both = [regina.Triangulation3.fromIsoSig(signature) for signature in line.split()]
        ours, theirs = (snappy.Manifold(signature) for signature in line.split())
        try:
            is_isometric = ours.is_isometric_to(theirs)
        except RuntimeError:
            is_isometric = None
        yield {
            "sizes": [own.size() for own in both],
            "homology": [str(own.homology()) for own in both],
            "is_isometric": is_isometric,
        }


def main() -> None:
    tasks: list[Callable[..., Iterator[Row]]] = [
        braids,
        random_knots,
        knotinfo,
        exteriors,
        manifolds,
    ]
    for row in {task.__name__: task for task in tasks}[sys.argv[1]](*sys.argv[2:]):
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
