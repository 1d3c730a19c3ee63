# radio_selftest becomes a bitstream too. It is larger, and needs the Arty A7-100.

proc firstpath_arty_part {} {
    upvar #1 kind kind
    return [expr {$kind eq "selftest" ? "@ARTY_PART@" : "@LARGE_ARTY_PART@"}]
}
