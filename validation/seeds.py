"""The command line of the scripts that run a series of random members."""

import argparse


def first_seed(description: str) -> int:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("first_seed", nargs="?", type=int, default=0, help="default: %(default)s")
    return int(parser.parse_args().first_seed)
