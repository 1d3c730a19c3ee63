//! A folder that stands alone: Verilog, constraints, Vivado scripts, driver, testbench and datasheet.
