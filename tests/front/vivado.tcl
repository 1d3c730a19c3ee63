# Stands in for Vivado under tclsh: vivado.tcl SCRIPT ARGUMENT...
# It prints each command, and refuses a command, option, file, module or port that does not exist.
# SETUP_SLACK and HOLD_SLACK in the environment are what timing analysis finds.

# Each command's options (a final = takes a value) and its counts of other arguments. These are the
# parts in use of the syntax in the Vivado Tcl Command Reference (UG835). That guide leaves out the
# ipx commands, so theirs is the form that public packaging scripts use.
set syntax {
    add_files              {-fileset= -norecurse} 1
    apply_bd_automation    {-rule= -config=} 1
    assign_bd_address      {} 0
    close_project          {} 0
    connect_bd_intf_net    {} 2
    connect_bd_net         {} 2
    create_bd_cell         {-type= -vlnv= -reference=} 1
    create_bd_design       {} 1
    create_bd_intf_port    {-mode= -vlnv=} 1
    create_clock           {-period= -name=} 1
    create_project         {-part= -force} 2
    current_design         {} 0
    current_fileset        {} 0
    current_project        {} 0
    get_bd_intf_pins       {} 1
    get_bd_pins            {} 1
    get_files              {} 1
    get_ports              {} 1
    get_property           {} 2
    get_timing_paths       {-setup -hold -max_paths=} 0
    make_wrapper           {-files= -top} 0
    opt_design             {} 0
    place_design           {} 0
    read_verilog           {} 1
    read_xdc               {-mode=} 1
    report_drc             {-file=} 0
    report_timing_summary  {-max_paths= -file=} 0
    report_utilization     {-file=} 0
    route_design           {} 0
    save_bd_design         {} 0
    set_false_path         {-from= -to=} 0
    set_param              {} 2
    set_property           {} 3
    synth_design           {-top= -part= -mode=} 0
    validate_bd_design     {} 0
    write_bitstream        {-force} 1
    write_checkpoint       {-force} 1
    ipx::check_integrity   {} 1
    ipx::create_xgui_files {} 1
    ipx::current_core      {} 0
    ipx::package_project   {-root_dir= -vendor= -library= -taxonomy= -import_files} 0
    ipx::save_core         {} 1
    ipx::update_checksums  {} 1
}
namespace eval ipx {}
foreach {name options count} $syntax {
    interp alias {} $name {} vivado $name $options $count
}

proc vivado {name options count args} {
    puts "$name [join $args]"
    set given {}
    set plain {}
    while {[llength $args]} {
        set args [lassign $args word]
        if {"$word=" in $options} {
            if {![llength $args]} { error "$name: $word needs a value" }
            set args [lassign $args value]
            dict set given $word $value
        } elseif {$word in $options} {
            dict set given $word 1
        } elseif {[string match -* $word]} {
            error "$name has no option $word"
        } else {
            lappend plain $word
        }
    }
    if {[llength $plain] != $count} { error "$name takes $count arguments" }
    if {[dict exists $given -mode] && [dict get $given -mode] ni {default out_of_context MODE}} {
        error "$name has no such mode"
    }
    act $name $given {*}$plain
}

proc act {name given {first ""} {second ""} args} {
    switch $name {
        read_verilog - read_xdc - add_files {
            foreach path $first {
                set channel [open $path]
                set ::files([file tail $path]) [read $channel]
                close $channel
            }
        }
        synth_design { elaborate [dict get $given -top] }
        ipx::package_project { elaborate $::top_property }
        set_property {
            if {$first eq "top"} { set ::top_property $second }
            set ::properties($first,[lindex $args 0]) $second
        }
        create_bd_design { set ::files($first.bd) "" }
        create_bd_cell - create_bd_intf_port {
            set ::cells($first) ""
            if {[dict exists $given -reference]} {
                set ::cells($first) $::files([dict get $given -reference].v)
            }
            return $first
        }
        get_bd_pins - get_bd_intf_pins {
            # Only a cell made from our Verilog has pins that are known here.
            lassign [split $first /] cell pin
            set declared [expr {$name eq "get_bd_pins" ? "(?:input|output) \[^,;\n\]* $pin\\M" : ":1.0 $pin "}]
            if {$::cells($cell) ne "" && ![regexp $declared $::cells($cell)]} {
                error "there is no pin $first"
            }
            return $first
        }
        make_wrapper { return }
        get_files { set ::files($first) }
        get_ports {
            foreach port $first {
                regexp {^(\w+)(?:\[(\d+)\])?$} $port -> bus bit
                set declared "(?:input|output) +(?:wire|reg) +(?:\\\[(\\d+):0\\\] +)?$bus\\M"
                if {![regexp $declared $::top_text -> high] || ($bit ne "" && $bit > $high)} {
                    error "there is no port $port"
                }
            }
            return $first
        }
        get_timing_paths { return [expr {[dict exists $given -hold] ? "HOLD" : "SETUP"}] }
        get_property {
            if {$first in {MODE VLNV}} { return $first }
            if {[string match CONFIG.* $first]} { return $::properties($first,$second) }
            return $::env(${second}_$first)
        }
    }
    return $name
}

# Constraints apply once there is a design.
proc elaborate {top} {
    set ::top_text $::files($top.v)
    foreach name [array names ::files *.xdc] { uplevel #0 $::files($name) }
}

set argv [lassign $argv script]
source $script
