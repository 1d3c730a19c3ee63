// Responses hold until they are taken, each request gets one, and none is kept waiting.
wire awvalid = s_axi_awvalid, awready = s_axi_awready, wvalid = s_axi_wvalid, wready = s_axi_wready;
wire bvalid = s_axi_bvalid, bready = s_axi_bready, arvalid = s_axi_arvalid, arready = s_axi_arready;
wire rvalid = s_axi_rvalid, rready = s_axi_rready;
wire [1:0] bresp = s_axi_bresp, rresp = s_axi_rresp;
wire [31:0] rdata = s_axi_rdata;

reg was_reset = 1, b_waited = 0, r_waited = 0;
reg [1:0] bresp_before = 0;
reg [33:0] r_before = 0;
reg lawful_so_far = 1;
wire lawful = lawful_so_far && (awvalid || !aw_waited) && (wvalid || !w_waited) && (arvalid || !ar_waited);

// Requests taken and not yet answered, and clocks for which one has been kept waiting needlessly.
reg [2:0] addresses = 0, data = 0, reads = 0, write_wait = 0, read_wait = 0;
always @(posedge clk) begin
  was_reset <= !aresetn;
  lawful_so_far <= lawful || !aresetn;
  b_waited <= aresetn && bvalid && !bready;
  r_waited <= aresetn && rvalid && !rready;
  bresp_before <= bresp;
  r_before <= {rdata, rresp};
  addresses <= aresetn ? addresses + (awvalid && awready) - (bvalid && bready) : 0;
  data <= aresetn ? data + (wvalid && wready) - (bvalid && bready) : 0;
  reads <= aresetn ? reads + (arvalid && arready) - (rvalid && rready) : 0;
  write_wait <= aresetn && awvalid && wvalid && !awready && !bvalid ? write_wait + 1 : 0;
  read_wait <= aresetn && arvalid && !arready && !rvalid ? read_wait + 1 : 0;
end

`CLAIM(quiet_after_reset, !was_reset || !bvalid && !rvalid)
`CLAIM(write_response_holds, !b_waited || bvalid && bresp == bresp_before)
`CLAIM(read_response_holds, !r_waited || rvalid && {rdata, rresp} == r_before)
`CLAIM(one_response_for_each_write, !lawful_so_far || addresses == bvalid && data == bvalid)
`CLAIM(one_response_for_each_read, !lawful_so_far || reads == rvalid)
`CLAIM(requests_are_taken_promptly, write_wait <= 1 && read_wait <= READ_WAIT_CLOCKS)
`CLAIM(responses_are_okay_or_slverr, !bresp[0] && !rresp[0])

`COVER(data_comes_before_its_address, lawful && wvalid && !awvalid)
`COVER(a_response_is_held, lawful && b_waited && r_waited)
`COVER(a_write_is_refused, lawful && bvalid && bresp == 2)
