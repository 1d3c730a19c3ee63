// A non-secure access gets SLVERR and reads 0. That it changes nothing is in the reference, where
// only `storing` changes a register, and is proved with it.
`include "axi.vh"

reg non_secure_write = 0, non_secure_read = 0;
always @(posedge clk) begin
  if (s_axi_awready) non_secure_write <= held_aw[15];
  if (s_axi_arready) non_secure_read <= held_ar[15];
end
`CLAIM(a_non_secure_write_gets_slverr, !(s_axi_bvalid && non_secure_write) || s_axi_bresp == 2)
`CLAIM(a_non_secure_read_gets_slverr_and_0, !(s_axi_rvalid && non_secure_read) || s_axi_rresp == 2 && s_axi_rdata == 0)
`CLAIM(a_non_secure_write_loads_nothing, !(s_axi_awready && held_aw[15])
  || dut.core.key_load == 0 && dut.core.v_load == 0 && dut.core.cancel_write == 0)

`COVER(a_non_secure_write_is_to_the_key, writing && write_refused && write_address == KEY)
`COVER(a_non_secure_read_is_of_the_result, reading && read_refused && read_address == RESULT)
`COVER(a_secure_write_succeeds, s_axi_bvalid && s_axi_bresp == 0)
