//! SigMF and raw files.

use std::path::Path;

use firstpath_model::Complex;
use firstpath_sim::input::Result;
use firstpath_sim::sigmf::{Datatype, Reader, Writer};

use crate::common::Sandbox;
use crate::{assert_refused, snapshot};

fn read(path: &Path, datatype: Option<Datatype>, rate: Option<f64>) -> Result<Vec<Complex<f32>>> {
    let mut reader = Reader::open(path, datatype, rate)?;
    let (mut all, mut block) = (Vec::new(), Vec::new());
    while reader.read(&mut block, 7)? > 0 {
        all.extend(&block);
    }
    Ok(all)
}

/// Reads `data` under the fields of `global`.
fn recording(global: &str, data: &[u8]) -> Result<Vec<Complex<f32>>> {
    let sandbox = Sandbox::new();
    sandbox.write("r.sigmf-meta", format!("{{\"global\": {{{global}}}}}"));
    read(&sandbox.write("r.sigmf-data", data), None, None)
}

fn typed(datatype: &str) -> String {
    format!(r#""core:datatype": "{datatype}", "core:sample_rate": 1e9"#)
}

fn wave() -> impl Iterator<Item = f32> {
    (0..400).map(|n| (100.0 * (n as f32 * 0.7).sin()).round())
}

#[test]
fn each_type_has_the_bytes_that_sigmf_defines() {
    let cases: [(&str, &[u8]); 14] = [
        ("cf32_le", &[0, 0, 0x80, 0x3f, 0, 0, 0, 0xc0]),
        ("cf32_be", &[0x3f, 0x80, 0, 0, 0xc0, 0, 0, 0]),
        ("ci16_le", &[1, 0, 0xfe, 0xff]),
        ("CI16_BE", &[0, 1, 0xff, 0xfe]),
        ("ci8", &[1, 0xfe]),
        ("cf64_le", &[0, 0, 0, 0, 0, 0, 0xf0, 0x3f, 0, 0, 0, 0, 0, 0, 0, 0xc0]),
        ("cf64_be", &[0x3f, 0xf0, 0, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0]),
        ("ci32_le", &[1, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff]),
        ("ci32_be", &[0, 0, 0, 1, 0xff, 0xff, 0xff, 0xfe]),
        ("cu32_le", &[1, 0, 0, 0x80, 0xfe, 0xff, 0xff, 0x7f]),
        ("cu32_be", &[0x80, 0, 0, 1, 0x7f, 0xff, 0xff, 0xfe]),
        ("cu16_le", &[1, 0x80, 0xfe, 0x7f]),
        ("cu16_be", &[0x80, 1, 0x7f, 0xfe]),
        ("cu8", &[0x81, 0x7e]),
    ];
    let (sandbox, sample) = (Sandbox::new(), Complex::new(1.0, -2.0));
    for (name, bytes) in cases {
        assert_eq!(recording(&typed(name), bytes).unwrap(), [sample], "{name}");
        let mut writer =
            Writer::create(&sandbox.path("w"), name.parse().unwrap(), 1e9, "").unwrap();
        writer.write(&[sample]).unwrap();
        writer.finish().unwrap();
        assert_eq!(std::fs::read(sandbox.path("w.sigmf-data")).unwrap(), bytes, "{name}");

        // The same bytes are two real samples.
        let (name, real) = (format!("r{}", &name[1..]), [1.0, -2.0].map(Complex::from));
        assert_eq!(recording(&typed(&name), bytes).unwrap(), real, "{name}");
        let mut writer =
            Writer::create(&sandbox.path("w"), name.parse().unwrap(), 1e9, "").unwrap();
        writer.write(&real.map(|it| it + Complex::I)).unwrap();
        writer.finish().unwrap();
        assert_eq!(std::fs::read(sandbox.path("w.sigmf-data")).unwrap(), bytes, "{name}");
    }
}

#[test]
fn a_recording_is_named_by_either_file_or_the_stem() {
    let sandbox = Sandbox::new();
    let samples: Vec<_> = wave().map(|part| Complex::new(part, -part)).collect();
    let create =
        || Writer::create(&sandbox.path("6.5 GHz é"), Datatype::Ci8, 1e9, "a \"b\"").unwrap();
    let mut writer = create();
    samples.chunks(33).for_each(|block| writer.write(block).unwrap());
    writer.finish().unwrap();
    for ending in ["", ".sigmf-meta", ".sigmf-data"] {
        assert_eq!(
            read(&sandbox.path(&format!("6.5 GHz é{ending}")), None, None).unwrap(),
            samples
        );
    }
    let before = snapshot(&sandbox.path(""));
    create().write(&samples[..1]).unwrap();
    assert!(snapshot(&sandbox.path("")) == before, "an unfinished recording must not appear");
}

#[test]
fn a_raw_file_takes_its_type_from_its_name_or_a_flag() {
    let sandbox = Sandbox::new();
    let (bytes, sample) = ([1, 0, 2, 0], [Complex::new(1.0, 2.0)]);
    assert_eq!(read(&sandbox.write("a.SC16", bytes), None, Some(1e9)).unwrap(), sample);
    let floats: Vec<u8> = [1f32, 2.0].into_iter().flat_map(f32::to_le_bytes).collect();
    assert_eq!(read(&sandbox.write("a.cfile", floats), None, Some(1e9)).unwrap(), sample);
    let unnamed = sandbox.write("a.bin", bytes);
    assert_eq!(read(&unnamed, Some(Datatype::Ci16Le), Some(1e9)).unwrap(), sample);
    assert_refused(read(&unnamed, None, Some(1e9)), &["a.bin", "type is missing", "--datatype"]);
    assert_refused(read(&sandbox.path("a.cfile"), None, None), &["rate is missing", "--rate"]);
}

#[test]
fn a_header_is_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("raw.dat", [9, 9, 9, 1, 2]);
    let global = format!(r#"{}, "core:dataset": "raw.dat""#, typed("ci8"));
    let meta = format!(r#"{{"global": {{{global}}}, "captures": [{{"core:header_bytes": 3}}]}}"#);
    assert_eq!(
        read(&sandbox.write("r.sigmf-meta", meta), None, None).unwrap(),
        [Complex::new(1.0, 2.0)]
    );
}

#[test]
fn every_capture_s_header_and_the_trailer_are_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("r.sigmf-data", [9, 1, 2, 3, 4, 9, 9, 9, 5, 6, 9, 9, 7, 8, 9]);
    let captures = [(12, 3), (10, 1), (13, 2)].map(|(start, bytes)| {
        serde_json::json!({ "core:sample_start": start, "core:header_bytes": bytes })
    });
    let global = typed("ci8") + r#", "core:trailing_bytes": 1, "core:offset": 10"#;
    let meta =
        format!(r#"{{"global": {{{global}}}, "captures": {}}}"#, serde_json::json!(captures));
    assert_eq!(
        read(&sandbox.write("r.sigmf-meta", meta), None, None).unwrap(),
        [1.0, 3.0, 5.0, 7.0].map(|re| Complex::new(re, re + 1.0))
    );
}

#[test]
fn a_flag_overrides_any_label() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("r.sigmf-data", [1, 2]);
    for label in [r#""ri8", "core:num_channels": 2"#, r#""int8""#, "8", r#""cf64_le""#] {
        let global = format!(r#""core:sample_rate": "fast", "core:datatype": {label}"#);
        sandbox.write("r.sigmf-meta", format!(r#"{{"global": {{{global}}}}}"#));
        assert_eq!(read(&path, Some(Datatype::Ci8), Some(1e9)).unwrap(), [Complex::new(1.0, 2.0)]);
    }
}

#[test]
fn each_kind_of_bad_recording_has_its_own_message() {
    let floats: Vec<u8> = wave().flat_map(|part| (part / 7.0).to_le_bytes()).collect();
    let shorts: Vec<u8> = wave().flat_map(|part| (part as i16).to_le_bytes()).collect();
    let bytes: Vec<u8> = wave().map(|part| part as i8 as u8).collect();
    let mut with_nan = floats.clone();
    with_nan[8 * 123..][..4].copy_from_slice(&f32::NAN.to_le_bytes());
    let cases: [(String, &[u8], &[&str]); 13] = [
        (typed("cf32_le"), &[], &["r.sigmf-data", "empty"]),
        (typed("cf32_le"), &floats[..12], &["12 bytes", "8 bytes each"]),
        (typed("cf32_le"), &with_nan, &["sample 123 is NaN"]),
        (typed("cf32_le"), &f32::NAN.to_le_bytes().repeat(8), &["sample 0 is NaN"]),
        (typed("cf32_le"), &shorts, &["integers, not floats"]),
        (typed("cf32_le"), &bytes, &["integers, not floats"]),
        (typed("cf32_be"), &floats, &["other byte order"]),
        (typed("rf16_le"), &floats, &["r.sigmf-meta:1:", "rf16_le"]),
        (typed("rf32_le"), &shorts, &["integers, not floats", "ri16"]),
        (typed("ri8") + r#", "core:num_channels": 2"#, &bytes, &["two real", "--datatype"]),
        (typed("ci8") + r#", "core:num_channels": 2"#, &bytes, &["one channel"]),
        (r#""core:datatype": "ci8""#.into(), &bytes, &["r.sigmf-meta", "rate is missing"]),
        (typed("ci8") + ",", &bytes, &["r.sigmf-meta:1:", "not valid JSON"]),
    ];
    for (global, data, words) in cases {
        assert_refused(recording(&global, data), words);
    }
}
