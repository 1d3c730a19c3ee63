"""Runs test_axi.py on Icarus, in a folder that holds `out` from generate and `vectors`."""

import sys
from pathlib import Path

from cocotb_tools.runner import get_results, get_runner

runner = get_runner("icarus")
runner.build(sources=sorted(Path("out/rtl").glob("*.v")), hdl_toplevel="radio_axi")
results = runner.test(
    test_module="test_axi",
    hdl_toplevel="radio_axi",
    seed=1,
    extra_env={"SANDBOX": str(Path.cwd())},
)
tests, failures = get_results(results)
sys.exit(tests == 0 or failures > 0)
