// From the residual and the weight at the ports to the product.
`include "lane.vh"
`ABSTRACT(sts_ready)
`ABSTRACT(d)
`include "product.vh"

`COVER(a_product_is_checked, busy && p != 0)
