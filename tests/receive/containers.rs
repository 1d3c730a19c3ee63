//! NumPy, WAV, MATLAB and tar files. Python writes all that it can.

use std::fs::File;
use std::process::Command;

use firstpath_model::Complex;
use firstpath_sim::formats::input::Result;
use firstpath_sim::formats::sigmf::{Datatype, Overrides, Reader};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::command::run;
use crate::common::{Run, Sandbox, venv};
use crate::recorder::Recorder;

/// Runs `script` in the sandbox.
fn python(sandbox: &Sandbox, script: &str) {
    let script = format!("import gzip, io, json, pickle, tarfile, wave, numpy as np\n{script}");
    Run::of(Command::new(venv("python3")).args(["-c", &script]).current_dir(sandbox.path(""))).ok();
}

/// What every small file holds: I counts up from -5, and Q is twice I.
fn ramp() -> Vec<Complex<f32>> {
    (-5..6i8).map(|n| Complex::new(n.into(), 2.0 * f32::from(n))).collect()
}

const RAMP: &str = "x = np.arange(-5, 6) * (1 + 2j); iq = np.stack([x.real, x.imag], 1)";

fn read(sandbox: &Sandbox, name: &str, change: fn(&mut Overrides)) -> Result<Vec<Complex<f32>>> {
    let (mut overrides, mut samples) = (Overrides::default(), Vec::new());
    overrides.sample_rate_hz = Some(1e9);
    change(&mut overrides);
    Reader::open_with(&sandbox.path(name), &overrides)?.read(&mut samples, usize::MAX)?;
    Ok(samples)
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, name: &str, words: &[&str]) {
    let error = read(sandbox, name, |_| ()).unwrap_err();
    let text = format!("{error}: {}", error.remedy());
    assert!(text.contains(name) && words.iter().all(|word| text.contains(word)), "{text}");
}

/// A MATLAB v5 data element.
fn element(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let mut element = [&kind.to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), bytes].concat();
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

/// A variable of MATLAB's `class`, whose values are stored as 16-bit integers.
fn variable(name: &str, class: u32, sizes: [u32; 2], parts: &[Vec<i16>]) -> Vec<u8> {
    let flags = class | if parts.len() == 2 { 0x800 } else { 0 };
    let mut body = element(6, [flags, 0].map(u32::to_le_bytes).as_flattened());
    body.extend(element(5, sizes.map(u32::to_le_bytes).as_flattened()));
    body.extend(element(1, name.as_bytes()));
    for part in parts {
        body.extend(element(3, &part.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>()));
    }
    element(14, &body)
}

fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

fn ramp_parts() -> [Vec<i16>; 2] {
    [1, 2].map(|gain| (-5..6).map(|n| gain * n).collect())
}

#[test]
fn numpy_arrays_of_each_type_and_shape_are_read_whatever_their_name() {
    let arrays = [
        "x",
        "x.astype('c8')[None, :]",
        "x.astype('>c8')[:, None]",
        "iq.astype('i2')",
        "iq.astype('i8')",
        "(iq + 128).astype('u1')",
        "np.asfortranarray(iq.astype('>f4'))",
        "iq.T",
        "iq.T.astype('i4').copy()",
        "iq.astype('i2').view([('re', 'i2'), ('im', 'i2')])",
    ];
    let sandbox = Sandbox::new();
    let saves =
        arrays.iter().zip(0..).map(|(it, n)| format!("np.save(open('{n}.sc16', 'wb'), {it})"));
    python(&sandbox, &format!("{RAMP}\n{}", saves.collect::<Vec<_>>().join("\n")));
    for (index, array) in arrays.iter().enumerate() {
        assert_eq!(read(&sandbox, &format!("{index}.sc16"), |_| ()).unwrap(), ramp(), "{array}");
    }
}

#[test]
fn an_array_that_is_not_i_and_q_is_refused() {
    let sandbox = Sandbox::new();
    let script = "np.save('flat', iq.astype('i2').ravel()); np.save('grid', np.stack([x, x, x]))
np.save('half', iq.astype('f2')); np.savez('many', x); pickle.dump(x, open('x.pkl', 'wb'))
np.save('cut', x); open('cut.npy', 'r+b').truncate(200)";
    python(&sandbox, &format!("{RAMP}\n{script}"));
    assert_refused(&sandbox, "flat.npy", &["real, with shape [22]", "--datatype"]);
    assert_refused(&sandbox, "grid.npy", &["complex, with shape [3, 11]"]);
    assert_refused(&sandbox, "half.npy", &["complex64"]);
    assert_refused(&sandbox, "cut.npy", &["cut short"]);
    assert_refused(&sandbox, "many.npz", &["unzip"]);
    assert_refused(&sandbox, "x.pkl", &["pickle", "numpy.save"]);
    let flat = read(&sandbox, "flat.npy", |it| it.datatype = Some(Datatype::Ci16Le));
    assert_eq!(flat.unwrap(), ramp());
}

#[test]
fn one_row_or_channel_is_real_samples_once_a_real_type_says_so() {
    let (sandbox, parts) = (Sandbox::new(), ramp_parts());
    let script = "row = x.real.astype('i2'); np.save('row', row); row.tofile('raw.ri16')
np.save('pairs', iq.astype('i2'))
for channels, values in [(1, row), (2, iq.astype('i2'))]:
    with wave.open(f'{channels}.wav', 'wb') as out:
        out.setparams((channels, 2, 500_000_000, 0, 'NONE', '')); out.writeframes(values)";
    python(&sandbox, &format!("{RAMP}\n{script}"));
    let complex = variable("z", 6, [1, 11], &parts);
    sandbox.write("row.mat", mat(&[complex.clone(), variable("x", 6, [1, 11], &parts[..1])]));
    sandbox.write("pairs.mat", mat(&[complex]));

    let wanted = Vec::from_iter(ramp().iter().map(|it| Complex::from(it.re)));
    let as_real = |name| read(&sandbox, name, |it| it.datatype = Some(Datatype::Ri16Le));
    assert_eq!(read(&sandbox, "raw.ri16", |_| ()).unwrap(), wanted);
    for name in ["row.npy", "1.wav", "row.mat"] {
        assert_eq!(as_real(name).unwrap(), wanted, "{name}");
    }
    for name in ["row.npy", "1.wav"] {
        assert_refused(&sandbox, name, &["--datatype ri16_le", "--datatype ci16_le"]);
    }
    for name in ["pairs.npy", "2.wav", "pairs.mat"] {
        assert!(as_real(name).unwrap_err().remedy().contains("real type"), "{name}");
    }
}

#[test]
fn wav_files_of_each_width_are_read() {
    let sandbox = Sandbox::new();
    let script = "for width, channels in [(1, 2), (2, 2), (3, 2), (4, 2), (2, 1)]:
    with wave.open(f'{width}x{channels}', 'wb') as out:
        out.setparams((channels, width, 500_000_000, 0, 'NONE', ''))
        values = iq.ravel().astype('<i4') + (128 if width == 1 else 0)
        out.writeframes(values.view('u1').reshape(-1, 4)[:, :width].tobytes())";
    python(&sandbox, &format!("{RAMP}\n{script}"));
    for width in 1..=4 {
        assert_eq!(read(&sandbox, &format!("{width}x2"), |_| ()).unwrap(), ramp(), "{width}");
    }
    assert_eq!(Reader::open(&sandbox.path("2x2"), None, None).unwrap().sample_rate_hz(), 500e6);
    assert_refused(&sandbox, "2x1", &["1 channel"]);

    // Another chunk of odd length before the samples, and one after them; and no length at all.
    let plain = std::fs::read(sandbox.path("2x2")).unwrap();
    let other = b"LIST\x03\0\0\0abc\0";
    sandbox.write("chunks", [&plain[..36], other, &plain[36..], other].concat());
    sandbox.write("streamed", [&plain[..40], &[255; 4], &plain[44..]].concat());
    for name in ["chunks", "streamed"] {
        assert_eq!(read(&sandbox, name, |_| ()).unwrap(), ramp(), "{name}");
    }
}

#[test]
fn the_samples_are_found_among_a_matlab_file_s_variables() {
    let (sandbox, parts @ [re, im]) = (Sandbox::new(), &ramp_parts());
    let in_turn = re.iter().zip(im).flat_map(|(&re, &im)| [re, im]).collect();
    let others = [
        variable("when", 17, [1, 1], &[]),
        variable("Fs", 6, [1, 1], &[vec![2000]]),
        variable("t", 6, [1, 11], &parts[..1]),
    ];
    for samples in [
        variable("x", 6, [1, 11], parts),
        variable("x", 12, [11, 1], parts),
        variable("x", 10, [11, 2], &[parts.concat()]),
        variable("x", 7, [2, 11], &[in_turn]),
        [variable("Q", 6, [1, 11], &parts[1..]), variable("I", 6, [1, 11], &parts[..1])].concat(),
    ] {
        sandbox.write("m", mat(&[others.concat(), samples]));
        assert_eq!(read(&sandbox, "m", |_| ()).unwrap(), ramp());
    }
    assert_eq!(Reader::open(&sandbox.path("m"), None, None).unwrap().sample_rate_hz(), 2000.0);

    let script = "import struct, zlib; old = open('m', 'rb').read(); at, new = 128, old[:128]
while at < len(old):
    size = 8 + struct.unpack_from('<I', old, at + 4)[0]; packed = zlib.compress(old[at:at + size])
    new += struct.pack('<II', 15, len(packed)) + packed; at += size
open('packed', 'wb').write(new); open('cut', 'wb').write(new[:-9])";
    python(&sandbox, script);
    assert_eq!(read(&sandbox, "packed", |_| ()).unwrap(), ramp());
    assert_refused(&sandbox, "cut", &["cut short"]);

    let swapped = [im.clone(), re.clone()];
    sandbox.write(
        "two",
        mat(&[variable("tx", 6, [1, 11], &swapped), variable("rx", 6, [1, 11], parts)]),
    );
    assert_refused(&sandbox, "two", &["`tx`, `rx`", "--variable"]);
    assert_eq!(read(&sandbox, "two", |it| it.variable = Some("rx".into())).unwrap(), ramp());
    sandbox.write("none", mat(&others));
    assert_refused(&sandbox, "none", &["no I and Q", "`t`"]);
}

#[test]
fn a_container_that_is_not_read_is_named_with_the_way_to_convert() {
    let sandbox = Sandbox::new();
    let script = "with tarfile.open('a.iq.tar', 'w') as tar:
    for name in ['a.xml', 'a.complex.1ch.float32']: tar.addfile(tarfile.TarInfo(name))";
    python(&sandbox, script);
    assert_refused(&sandbox, "a.iq.tar", &["Rohde & Schwarz", "tar xf"]);
    for (head, words) in [
        (&b"\x89HDF\r\n\x1a\n"[..], ["HDF5", "h5py"]),
        (b"MATLAB 7.3 MAT-file", ["v7.3", "'-v7'"]),
        (b"\0\0\0\0\x01\0\0\0\x09\0\0\0\x01\0\0\0\x02\0\0\0x\0", ["v4", "'-v7'"]),
        (b"\xfd7zXZ\0", ["xz", "receive -"]),
        (b"RIFX\0\0\0\0WAVE", ["big-endian", "sox"]),
    ] {
        sandbox.write("x.sc16", [head, &vec![0; 256 - head.len()]].concat());
        assert_refused(&sandbox, "x.sc16", &words);
    }
}

/// A packet in each container, and the flags that it needs.
fn packed_recorder() -> (Recorder, [(&'static str, &'static str); 5]) {
    let recorder = Recorder::new(1);
    recorder.receive("");
    let parts = [0, 1].map(|part| {
        recorder.samples.iter().map(|it| ([it.re, it.im][part] * 1000.0) as i16).collect()
    });
    let count = recorder.samples.len() as u32;
    recorder.sandbox.write("x.mat", mat(&[variable("x", 6, [count, 1], &parts)]));
    let script = "x = np.fromfile('r.sigmf-data', 'c8'); np.save('x', x)
with wave.open('x.wav', 'wb') as out:
    out.setparams((2, 2, 998_400_000, 0, 'NONE', '')); out.writeframes((x.view('f4') * 1000).astype('i2'))
for name, mode in [('x.sigmf', 'w'), ('x.sigmf.gz', 'w:gz')]:
    with tarfile.open(name, mode) as tar:
        for end in ['data', 'meta']: tar.add(f'r.sigmf-{end}', f'é/r.sigmf-{end}')
        tar.addfile(tarfile.TarInfo('é/._r.sigmf-meta'))";
    python(&recorder.sandbox, script);
    let rate = "--rate 998.4e6";
    (
        recorder,
        [("x.npy", rate), ("x.mat", rate), ("x.wav", ""), ("x.sigmf", ""), ("x.sigmf.gz", "")],
    )
}

#[test]
fn each_container_is_received_annotated_plotted_and_saved_from_a_file_or_a_pipe() {
    let (recorder, files) = packed_recorder();
    let sandbox = &recorder.sandbox;
    let outputs = "--profile p.toml --json --annotate a.sigmf-meta --plot p.svg --vector v.toml";
    for (name, flags) in [("r.sigmf-data", "--rate 998.4M --datatype cf32")].iter().chain(&files) {
        let mut piped = sandbox.command();
        piped.env_remove("FIRSTPATH_KEY").stdin(File::open(sandbox.path(name)).unwrap());
        piped.args(format!("receive - {outputs} {flags}").split_whitespace());
        recorder.assert_gives(&Run::of(&mut piped).ok().json(), &[0], &[]);
        assert!(sandbox.read("a.sigmf-meta").contains("core:metadata_only"));

        let json = run(sandbox, &format!("receive {name} {outputs} {flags}")).ok().json();
        recorder.assert_gives(&json, &[0], &[]);
        assert_eq!(run(sandbox, "receive a.sigmf-meta --profile p.toml --json").ok().json(), json);
        run(sandbox, "cosim v.toml --engine model").ok();
    }
}

#[test]
fn no_damaged_header_causes_a_panic() {
    let (recorder, files) = packed_recorder();
    let sandbox = &recorder.sandbox;
    for (name, _) in &files[..4] {
        let original = std::fs::read(sandbox.path(name)).unwrap();
        let edits = prop::collection::vec((any::<Index>(), any::<u8>()), 1..4);
        let settings = Config {
            cases: 150,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let outcome = TestRunner::new(settings).run(&edits, |edits| {
            let mut bytes = original.clone();
            edits.into_iter().for_each(|(at, byte)| bytes[at.index(200)] = byte);
            sandbox.write("damaged", bytes);
            let remedy = read(sandbox, "damaged", |_| ()).err().map(|error| error.remedy().len());
            prop_assert_ne!(remedy, Some(0));
            Ok(())
        });
        outcome.unwrap();
    }
}
