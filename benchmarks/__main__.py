import argparse
import sys

from . import counting, floats, limits, numbers, series, streams, transforms
from .harness import Report

GROUPS = {
    "streams": streams.run,
    "series": series.run,
    "counting": counting.run,
    "numbers": numbers.run,
    "transforms": transforms.run,
    "floats": floats.run,
    "limits": limits.run,
}

parser = argparse.ArgumentParser("python -m benchmarks")
parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)} (default: all)")
parser.add_argument("--timeout", type=float, default=20, help="seconds for one contestant")
options = parser.parse_args()
if unknown := set(options.groups) - set(GROUPS):
    parser.error(f"no such group: {', '.join(unknown)}")
report = Report(options.timeout)
for group in options.groups or GROUPS:
    GROUPS[group](report)
sys.exit(report.finish())
