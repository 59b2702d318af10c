import argparse
import os
import tempfile
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"


def main() -> None:
    from benchmarks.cases import MissingDataError
    from benchmarks.comparisons import COMPARISONS
    from benchmarks.four_node_steps import four_node_steps
    from benchmarks.longest_chain import longest_chain
    from benchmarks.measurements import ALL
    from benchmarks.plain_profile import PROFILES

    parts = *ALL, *PROFILES, *COMPARISONS, four_node_steps, longest_chain
    by_name = {benchmark.__name__: benchmark for benchmark in parts}
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Run on an idle machine."
    )
    parser.add_argument("--only", nargs="+", choices=list(by_name), default=list(by_name))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs' results here")
    arguments = parser.parse_args()
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.only:
            print(f"{name}: {by_name[name].__doc__}", flush=True)
            try:
                for line in by_name[name](arguments.keep or Path(folder)):
                    print(f"  {line}", flush=True)
            except MissingDataError as error:
                print(f"  skipped: {error}")


main()
