"""Prints the named tables in Markdown, or all of them."""

import argparse

import cluster
import lists
import proofs
import regions
import service

TABLES = [proofs.paper, proofs.peers, lists.lists, lists.solve, cluster.dask]
TABLES += [regions.regions, regions.discretised, regions.rectangles, regions.diagrams, regions.work]
TABLES += [proofs.size, proofs.models, proofs.depth, proofs.digits, proofs.text]
TABLES += [service.batch, service.jobs, service.load, service.overload, service.memory]


def main() -> None:
    tables = {table.__name__: table for table in TABLES}
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(tables))
    for name in parser.parse_args().names or tables:
        if name not in tables:
            parser.error(f"there is no table {name!r}; there are {', '.join(tables)}")
        print(f"\n## {name}\n")
        for index, row in enumerate(tables[name]()):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if index == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
