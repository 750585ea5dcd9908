"""Loading a generated SPAN file in XML, against `marginism`.

    python -m benchmarks.risk_file [--contracts 150000] [--seed 1] [--repeat 3]

Times are CPU seconds, the best of the repeats. The desk checks every array as it loads, and turns one into decimals
when an account holds it. `marginism` turns them all into floats. The garbage collector is paused for both.
"""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from time import process_time

import marginism

from margin.rules.scan.files.reading import read_risk_file
from tabular.memory import collector_paused

MONTHS = ("20260630", "20260728", "20260825")
STRIKES = 83
A_PRODUCT = len(MONTHS) * (2 * STRIKES + 1)


def array(rng: random.Random) -> str:
    losses = "".join(f"<a>{rng.uniform(-2000, 2000):.2f}</a>" for _ in range(16))
    return f"<ra><r>1</r>{losses}<d>{rng.random():.4f}</d></ra>"


def generated(products: int, rng: random.Random) -> Iterator[str]:
    yield '<?xml version="1.0"?>\n<spanFile><fileFormat>4.00</fileFormat><pointInTime><date>20260625</date>'
    yield "<isSetl>1</isSetl><clearingOrg><ec>X</ec><exchange><exch>X</exch>\n"
    for product in range(products):
        yield f"<futPf><pfId>{2 * product}</pfId><pfCode>P{product}</pfCode><cvf>1</cvf>"
        for month in MONTHS:
            yield f"<fut><cId>{month}</cId><pe>{month}</pe><p>1000</p><d>1</d>{array(rng)}</fut>\n"
        yield f"</futPf><oopPf><pfId>{2 * product + 1}</pfId><pfCode>P{product}</pfCode><cvf>1</cvf>"
        for month in MONTHS:
            yield f"<series><pe>{month}</pe>"
            for number in range(2 * STRIKES):
                terms = f"<cId>{number}</cId><o>{'CP'[number % 2]}</o><k>{600 + number // 2 * 10}.00</k>"
                yield f"<opt>{terms}<p>{rng.uniform(1, 99):.2f}</p><d>0.5</d><v>0.2</v>{array(rng)}</opt>\n"
            yield "</series>"
        yield "</oopPf>"
    yield "</exchange>"
    for product in range(products):
        links = "".join(f"<pfLink><exch>X</exch><pfId>{2 * product + side}</pfId></pfLink>" for side in (0, 1))
        yield f"<ccDef><cc>P{product}</cc><currency>CAD</currency>{links}</ccDef>\n"
    yield "</clearingOrg></pointInTime></spanFile>\n"


def seconds(work: Callable[[], object]) -> float:
    with collector_paused():
        start = process_time()
        work()
        return process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=150_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "generated.spn")
        with path.open("w") as file:
            file.writelines(generated(-(-options.contracts // A_PRODUCT), random.Random(options.seed)))
        times = [
            (seconds(lambda: read_risk_file(path)), seconds(lambda: marginism.parse_spn(str(path))))
            for _ in range(options.repeat)
        ]
        ours, theirs = map(min, zip(*times, strict=True))
        read, other = read_risk_file(path), marginism.parse_spn(str(path), ["P0"]).commodities["P0"]
        arrays = [series.array(key)[0] for series in read.series if series.product == "P0" for key in series.arrays]
        if sorted([*map(float, each)] for each in arrays) != sorted(
            each.risk_array.values for each in (*other.futures, *other.options)
        ):
            raise SystemExit("The two readers disagree.")
        print(f"{read.contract_count:,} contracts, {path.stat().st_size / 1e6:.0f} MB")
    print(f"Margin Desk {ours:.2f} s, marginism {theirs:.2f} s, ratio {ours / theirs:.2f} (target: at most 0.5)")


if __name__ == "__main__":
    main()
