//! The three C drivers on processors of 16, 32 and 64 bits.

use std::process::Command;

use crate::common::{Run, Sandbox};
use crate::support::generated_with;

const STRICT: &str = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -fno-stack-protector";
const LEVELS: [&str; 3] = ["-O0", "-O2", "-Os"];
const CORTEX_M0: &str = "clang -nostdlibinc --target=thumbv6m-none-eabi";
/// None has -ffreestanding, which would keep it from making calls out of loops.
const COMPILERS: [&str; 6] = [
    "gcc -fno-pic",
    "clang -nostdlibinc --target=i386-none-elf",
    CORTEX_M0,
    "clang -nostdlibinc --target=thumbv7m-none-eabi",
    "clang -nostdlibinc --target=armv7a-none-eabi",
    "clang -nostdlibinc --target=riscv32 -march=rv32i",
];
const AVR: &str = "avr-gcc -mmcu=atmega1284p -ffreestanding -nostdlib";
/// With the other rule, and the most lanes.
const PLAIN_RULE: &str = "core = { energy_rule = false, lanes = 8 }\n[radio]";

fn shell(sandbox: &Sandbox, script: &str) -> Run {
    Run::of(Command::new("sh").args(["-ec", script]).current_dir(sandbox.path("")))
}

/// What the drivers call that is not their own.
fn library_calls(sandbox: &Sandbox, compiler: &str, level: &str) -> Vec<String> {
    let script = format!("{compiler} {STRICT} {level} -c out/driver/*.c; nm -u firstpath_*.o");
    let listed = shell(sandbox, &script).ok().stdout;
    let names = listed.lines().filter_map(|line| line.trim().strip_prefix("U "));
    names.filter(|name| !name.starts_with("firstpath_")).map(String::from).collect()
}

/// Runs `check` with one fault in a driver's file.
fn planted<T>(sandbox: &Sandbox, [file, from, to]: [&str; 3], check: impl Fn() -> T) -> T {
    let path = format!("out/driver/firstpath_{file}");
    let good = sandbox.read(&path);
    assert!(good.contains(from), "{from}");
    sandbox.write(&path, good.replace(from, to));
    let found = check();
    sandbox.write(&path, good);
    found
}

#[test]
#[ignore = "slow"]
fn no_driver_calls_a_library_on_32_or_64_bits() {
    let (energy, plain) = (generated_with("[radio]"), generated_with(PLAIN_RULE));
    // The plain rule goes only where there is least in hardware.
    let builds = COMPILERS.map(|it| (&energy, it)).into_iter().chain([(&plain, CORTEX_M0)]);
    for (sandbox, compiler) in builds {
        for level in LEVELS {
            assert_eq!(library_calls(sandbox, compiler, level), [""; 0], "{compiler} {level}");
        }
    }
    for (fault, call) in [
        (["internal.h", "divide(value + by - 1, by)", "(value + by - 1) / by"], "uldivmod"),
        (["internal.h", "multiply(us, CLOCKS_PER_10_US)", "(uint64_t)us * 124801"], "lmul"),
        (["internal.h", "volatile unsigned", "unsigned"], "mem"),
    ] {
        let calls = planted(&energy, fault, || library_calls(&energy, CORTEX_M0, "-O2"));
        assert!(calls.iter().any(|it| it.contains(call)), "{fault:?}: {calls:?}");
    }
}

/// The lines of widths_test.c, from among a simulator's own words and colours.
fn digests(run: Run) -> Vec<String> {
    let text = run.stdout + &run.stderr;
    let lines = text.lines().filter_map(|line| line.split_once(';'));
    lines.map(|(line, _)| line.rsplit("[32m").next().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "slow"]
fn a_16_bit_int_gives_the_hosts_results_with_no_c_library() {
    const SOURCES: &str = "-std=c99 -I out/driver widths_test.c out/driver/*.c";
    let faults = [
        ("[radio]", ["radio_driver.c", "-INT32_C(1000) * 256", "-1000 * 256"]),
        (PLAIN_RULE, ["rx_driver.c", "(uint32_t)1 << 20", "1u << 20"]),
    ];
    for (tables, fault) in faults {
        let sandbox = generated_with(tables);
        sandbox.write("fake_radio.h", include_str!("fake_radio.h"));
        sandbox.write("widths_test.c", include_str!("widths_test.c"));
        let host = digests(shell(&sandbox, &format!("gcc {SOURCES}; ./a.out")).ok());
        assert_eq!(host.iter().filter(|line| line.ends_with(" ran")).count(), 4, "{host:?}");

        // Only the compiler's own libgcc is linked.
        let script = format!(
            "{AVR} -w -Os {SOURCES} -lgcc -o a.elf; timeout 100 simavr -m atmega1284p -f 16000000 a.elf"
        );
        let simulated = || digests(shell(&sandbox, &script).ok());
        assert_eq!(simulated(), host, "{tables}");
        assert_ne!(planted(&sandbox, fault, simulated), host, "{fault:?}");

        let link = |level| shell(&sandbox, &format!("{AVR} {STRICT} {level} out/driver/*.c -lgcc"));
        LEVELS.into_iter().for_each(|level| drop(link(level).ok()));
        assert!(planted(&sandbox, fault, || link("-O0")).exits(1).stderr.contains("-Werror"));
    }
}
