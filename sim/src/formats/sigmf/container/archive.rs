//! SigMF archives: a recording's two files in a tar file. The samples are read where they lie.

use std::path::PathBuf;

use super::{Contents, Data, Metadata, damaged};
use crate::formats::input::{self, Result, quoted};
use crate::formats::sigmf::extension;

const MAX_MEMBERS: usize = 10_000;

struct Member {
    path: PathBuf,
    start: u64,
    bytes: u64,
}

pub(super) fn unwrap(mut data: Data) -> Result<Contents> {
    let members = members(&data)?;
    let described: Vec<_> =
        members.iter().filter(|it| extension(&it.path) == "sigmf-meta").collect();
    let name = |member: &Member| quoted(&member.path.to_string_lossy());
    let meta = match described[..] {
        [meta] => meta,
        [] if members.iter().any(|member| extension(&member.path) == "xml") => {
            let remedy = "unpack it with `tar xf`, and name the .complex.1ch file inside, with \
                          `--datatype` from <DataType> in the XML file (float32 is cf32, int16 is \
                          ci16) and `--rate` from <Clock>";
            return Err(
                data.refuse("this is a Rohde & Schwarz .iq.tar file, which is not read", remedy)
            );
        }
        [] => {
            let remedy = "unpack it with `tar xf`, and name the file of samples inside";
            return Err(data.refuse("this tar archive holds no SigMF recording", remedy));
        }
        [first, ..] => {
            let cause = format!("this archive holds {} recordings", described.len());
            let remedy = format!("unpack it with `tar xf`, and name one, such as {}", name(first));
            return Err(data.refuse(cause, remedy));
        }
    };
    if meta.bytes > Metadata::LIMIT_BYTES {
        return Err(data.refuse("the metadata is over the limit of 16 MiB", "remove annotations"));
    }
    let text = input::decode(&data.bytes(meta.start, meta.bytes)?);
    let inside = meta.path.to_string_lossy().replace(char::is_control, "?");
    let metadata = Metadata::parse(format!("{}({inside})", data.path.display()).into(), text)?;
    let named = metadata.dataset().map(|name| meta.path.with_file_name(name));
    let mut wanted = named.into_iter().chain([meta.path.with_extension("sigmf-data")]);
    let Some(samples) = wanted.find_map(|path| members.iter().find(|it| it.path == path)) else {
        let cause = format!("this archive has {}, but not its samples", name(meta));
        return Err(data.refuse(cause, "make it again with the .sigmf-data file"));
    };
    data.narrow(samples.start, samples.bytes);
    if data.len() < samples.bytes {
        return Err(damaged(&data, "tar", format!("{} is not whole", name(samples))));
    }
    Ok(Contents { metadata: Some(metadata), ..Contents::bare(data) })
}

/// The ordinary files, without the `._` twins that macOS adds.
fn members(data: &Data) -> Result<Vec<Member>> {
    let mut archive = tar::Archive::new(data.file_at(0)?);
    let mut list = || {
        let mut members = Vec::new();
        for entry in archive.entries_with_seek()?.take(MAX_MEMBERS) {
            let entry = entry?;
            let path = entry.path()?.into_owned();
            let twin =
                path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
            if entry.header().entry_type().is_file() && !twin {
                members.push(Member {
                    path,
                    start: entry.raw_file_position(),
                    bytes: entry.size(),
                });
            }
        }
        Ok::<_, std::io::Error>(members)
    };
    list().map_err(|error| damaged(data, "tar", error))
}
