"""run.py [MODULE [TOP]] runs test_axi.py, or MODULE, on Icarus.

The folder holds `core.toml`, `out` from `firstpath generate` and `vectors` from `firstpath vector`.
A TOP other than axi runs only the test of that name.
"""

import sys
from pathlib import Path

from cocotb_tools.runner import get_results, get_runner

top = sys.argv[2] if sys.argv[2:] else "axi"
runner = get_runner("icarus")
runner.build(
    sources=sorted(Path("out/rtl").glob("*.v")),
    hdl_toplevel=f"radio_{top}",
    timescale=("1ns", "1ps"),
)
results = runner.test(
    test_module=sys.argv[1] if sys.argv[1:] else "test_axi",
    hdl_toplevel=f"radio_{top}",
    testcase=None if top == "axi" else top,
    seed=1,
    extra_env={"SANDBOX": str(Path.cwd())},
)
tests, failures = get_results(results)
sys.exit(tests == 0 or failures > 0)
