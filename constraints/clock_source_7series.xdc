
# Where the clock's buffer would be, so that Vivado can estimate skew.
set_property HD.CLK_SRC BUFGCTRL_X0Y0 [get_ports @CLOCK@]
