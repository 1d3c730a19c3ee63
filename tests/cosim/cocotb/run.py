"""Runs test_axi.py, or the module named, on Icarus, beside `out` from generate and `vectors`."""

import sys
from pathlib import Path

from cocotb_tools.runner import get_results, get_runner

runner = get_runner("icarus")
runner.build(sources=sorted(Path("out/rtl").glob("*.v")), hdl_toplevel="radio_axi")
results = runner.test(
    test_module=sys.argv[1] if sys.argv[1:] else "test_axi",
    hdl_toplevel="radio_axi",
    seed=1,
    extra_env={"SANDBOX": str(Path.cwd())},
)
tests, failures = get_results(results)
sys.exit(tests == 0 or failures > 0)
