//! Output is replaced whole or not at all, and the user's files are the user's.

use std::os::unix::process::CommandExt;
use std::{fs, io};

use firstpath_sim::formats::output::{replace_folder, write_file};

use crate::common::{Run, Sandbox};
use crate::{assert_refused, snapshot};

#[test]
fn stale_files_go_and_the_users_stay() {
    let sandbox = Sandbox::new();
    let out = sandbox.path("out");
    replace_folder(&out, "a", &[("rtl/old.v", "1"), ("gone/x", "1"), ("kept", "1")]).unwrap();
    replace_folder(&out, "b", &[("plot.svg", "other set")]).unwrap();
    sandbox.write("out/rtl/mine.v", "mine");
    replace_folder(&out, "a", &[("rtl/new.v", "2"), ("kept", "2")]).unwrap();
    let names: Vec<_> = snapshot(&out).into_keys().map(|it| it.display().to_string()).collect();
    let expected =
        [".firstpath-a", ".firstpath-b", "kept", "plot.svg", "rtl", "rtl/mine.v", "rtl/new.v"];
    assert_eq!(names, expected);
    assert_eq!([sandbox.read("out/kept"), sandbox.read("out/rtl/mine.v")], ["2", "mine"]);
}

#[test]
fn an_edit_to_a_generated_file_is_never_lost() {
    let sandbox = Sandbox::new();
    let generate = || replace_folder(&sandbox.path(""), "a", &[("x.v", "generated")]).unwrap();
    assert!(generate().is_empty());
    for (edit, copy) in [("first", "x.v.edited"), ("second", "x.v.edited~")] {
        sandbox.write("x.v", edit);
        assert_eq!(generate(), [sandbox.path(copy)]);
        assert_eq!([sandbox.read("x.v"), sandbox.read(copy)], ["generated", edit]);
    }
}

#[test]
fn a_failure_at_any_point_changes_nothing() {
    let sandbox = Sandbox::new();
    let out = sandbox.path("");
    replace_folder(&out, "a", &[("a", "1"), ("stale", "1")]).unwrap();
    sandbox.write("mine", "mine");
    let before = snapshot(&out);
    // The second fails only after the old files have been moved aside and `a` is in place.
    for (name, words) in
        [("mine", "did not write"), ("mine/x", "a file stands"), ("../x", "relative")]
    {
        assert_refused(replace_folder(&out, "a", &[("a", "2"), (name, "2")]), &[words]);
        assert_eq!(snapshot(&out), before);
    }
}

#[test]
fn the_list_of_generated_files_cannot_reach_outside() {
    let sandbox = Sandbox::new();
    replace_folder(&sandbox.path("out"), "a", &[("x", "same")]).unwrap();
    sandbox.write("x", "same");
    sandbox.write("out/.firstpath-a", sandbox.read("out/.firstpath-a").replace(" x", " ../x"));
    replace_folder(&sandbox.path("out"), "a", &[("y", "")]).unwrap();
    assert_eq!(sandbox.read("x"), "same");
}

#[test]
fn a_link_is_written_through() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(sandbox.write("real", "old"), sandbox.path("link")).unwrap();
    write_file(&sandbox.path("link"), "new").unwrap();
    assert!(sandbox.path("link").is_symlink());
    assert_eq!(sandbox.read("real"), "new");
}

#[test]
fn a_full_disk_leaves_the_last_good_bundle() {
    let sandbox = Sandbox::new();
    sandbox.firstpath(["generate", "--out", "out"]).ok();
    sandbox.write("other.toml", "core.lanes = 2");
    let before = snapshot(&sandbox.path(""));
    let mut command = sandbox.command();
    // SAFETY: setrlimit is safe between fork and exec. Writes then fail as on a full disk.
    unsafe {
        command.pre_exec(|| {
            let limit = libc::rlimit { rlim_cur: 4096, rlim_max: 4096 };
            libc::setrlimit(libc::RLIMIT_FSIZE, &limit);
            Ok(())
        });
    }
    Run::of(command.args(["generate", "other.toml", "--out", "out"])).refused(&["free some space"]);
    assert!(snapshot(&sandbox.path("")) == before);
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_one_is() {
    let sandbox = Sandbox::new();
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let run = Run::of(sandbox.command().args(["completions", "bash"]).stdout(writer)).ok();
    assert_eq!(run.stderr, "");
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(sandbox.command().args(["completions", "bash"]).stdout(full))
        .refused(&["standard output"]);
}
