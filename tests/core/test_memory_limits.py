"""A request that would exhaust the memory is refused, and never aborts the process."""

import subprocess
import sys

import pytest

CAPPED = """
import resource, sys
from functools import reduce
from lazyseries import *
x = Series.variable()
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + (400 << 20),) * 2)
try:
    print(eval(sys.argv[1]))
except TooLargeError:
    print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("sum(x**k/k for k in range(1, 20000))[19999]", "1/19999"),
        ("((2 + x)**10**12)[0]", "refused"),
        ("((1 + 2**10**6*x)**10**6)[3000]", "refused"),
        ("reduce(lambda s, _: s*s, range(60), 3 + 0*x)[0]", "refused"),
        ("fix(lambda s: 2 + x*s.hadamard(s))[60]", "refused"),
        ("exp(x)[35000]", "refused"),
        ("exp(x)[3000] > 0", "True"),
        ("(1/(1 - 10**10000*x))[2000]", "refused"),
        ("len([s[6000] for s in [exp(k*x) for k in range(1, 99)]])", "refused"),
        ("(x*exp(x)).revert()[5000]", "refused"),
        ("round(pi, 10**10)", "refused"),
        ("(2 + x).truncate(2)**10**10", "refused"),
        ("Matrix([[3]])**10**12", "refused"),
        ("expand('exp(x^1e-9)', order=1)", "refused"),
    ],
)
def test_under_a_cap_on_memory(code, expected):
    command = [sys.executable, "-c", CAPPED, code]
    assert subprocess.check_output(command, text=True, timeout=200).strip() == expected
