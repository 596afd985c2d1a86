//! Compressed copies of the benchmark's inputs.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use flate2::{Compression, GzBuilder};

/// As `bgzip` cuts them.
const BLOCK_LEN: usize = 0xFF00;

/// Makes `FILE.gz` and `FILE.bgzf.gz`, unless they are there.
pub(crate) fn beside(file: &Path) -> io::Result<()> {
    for ending in ["gz", "bgzf.gz"] {
        let (copy, partial) = (file.with_added_extension(ending), file.with_extension("partial"));
        if !copy.exists() {
            let content = fs::read(file)?;
            let packed =
                if ending == "gz" { member(GzBuilder::new(), &content) } else { bgzf(&content) };
            fs::write(&partial, packed?)?;
            fs::rename(partial, copy)?;
        }
    }
    Ok(())
}

fn member(header: GzBuilder, content: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = header.write(Vec::new(), Compression::default());
    encoder.write_all(content)?;
    encoder.finish()
}

/// Each member's header ends with its size less one, and the last member is empty.
fn bgzf(content: &[u8]) -> io::Result<Vec<u8>> {
    let mut packed = Vec::new();
    for block in content.chunks(BLOCK_LEN).chain([&[][..]]) {
        let mut member = member(GzBuilder::new().extra(*b"BC\x02\0\0\0"), block)?;
        let size = u16::try_from(member.len() - 1).map_err(io::Error::other)?;
        member[16..18].copy_from_slice(&size.to_le_bytes());
        packed.extend(member);
    }
    Ok(packed)
}
