//! The benchmark's real inputs, from packages of Debian 12.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use xshell::{Shell, cmd};

use crate::{compress, python};

/// How a packaged file becomes an input.
#[derive(Clone, Copy)]
enum Step {
    Copy,
    Gunzip,
    /// One FASTA record of all the letters.
    JoinRecords,
    /// One of so many equal parts of the A, C, G and T, as one FASTA record.
    Part(usize, usize),
    /// So many bytes from the start.
    Head(usize),
    /// The letters backwards, which keeps their composition and their runs, but for 300 in the middle.
    Backwards,
    /// The compressed files below a directory, unpacked and joined in path order.
    Pages,
    /// The reverse complement, as one FASTA record.
    Turn,
    /// So many pieces of this length from random places, as FASTA.
    Pieces(usize, usize),
    /// The first or the second mates of paired reads, as FASTQ in gzip. A twentieth are from there, and the rest random.
    Mates(usize),
    /// The texts of a file of sayings, or of all in a directory, as JSON Lines.
    Sayings,
    /// Every compressed FASTA file below a directory, unpacked, as a directory.
    Genomes,
    /// Only for the large workloads.
    Unxz,
    /// The files under a directory of a tar archive whose names fit a pattern, joined in path order.
    Sources(&'static str, &'static str),
    /// The same files, as a directory.
    Tree(&'static str, &'static str),
}

const E_COLI: &str = "usr/share/doc/ragout/examples/E.Coli/references";
const S_AUREUS: &str = "usr/share/doc/ragout/examples/S.Aureus/references";
const CHRX: &str = "usr/share/doc/smalt/test/data";
const LINUX: [&str; 3] = ["linux-source-6.1", "usr/src", "linux-source-6.1.tar.xz"];
const NEWER_LINUX: [&str; 3] = ["linux-source-6.12", "usr/src", "linux-source-6.12.tar.xz"];
const GLIBC: [&str; 3] = ["glibc-source", "usr/src/glibc", "glibc-2.36.tar.xz"];
const PROTEINS: &str = "usr/share/doc/mmseqs2/example-data";

/// The input's name, then its package, directory and file.
#[rustfmt::skip]
const INPUTS: &[(&str, [&str; 3], Step)] = &[
    ("MG1655.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Gunzip),
    ("DH1.fa", ["ragout-examples", E_COLI, "DH1.fasta.gz"], Step::Gunzip),
    ("DH1-turned.fa", ["ragout-examples", E_COLI, "DH1.fasta.gz"], Step::Turn),
    ("COL.fa", ["ragout-examples", S_AUREUS, "COL.fasta.gz"], Step::Gunzip),
    ("JKD6008.fa", ["ragout-examples", S_AUREUS, "JKD6008.fasta.gz"], Step::Gunzip),
    ("N315.fa", ["ragout-examples", S_AUREUS, "N315.fasta.gz"], Step::Gunzip),
    ("RF122.fa", ["ragout-examples", S_AUREUS, "RF122.fasta.gz"], Step::Gunzip),
    ("USA300.fa", ["ragout-examples", S_AUREUS, "USA300_FPR3757.fasta.gz"], Step::Gunzip),
    ("bacteria", ["ragout-examples", "usr/share/doc/ragout", "examples"], Step::Genomes),
    ("536.fa", ["bowtie-examples", "usr/share/doc/bowtie/examples/genomes", "NC_008253.fna.gz"], Step::Gunzip),
    ("chrX-1.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Part(0, 2)),
    ("chrX-2.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Part(1, 2)),
    ("chrX-a.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Part(0, 3)),
    ("chrX-b.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Part(1, 3)),
    ("chrX-c.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Part(2, 3)),
    ("falciparum-backwards.fa", ["smalt-examples", CHRX, "genome_1.fa.gz"], Step::Backwards),
    ("manuals-zh.txt", ["manpages-zh", "usr/share", "man"], Step::Pages),
    ("manuals-de.txt", ["manpages-de", "usr/share", "man"], Step::Pages),
    ("gcide.txt", ["dict-gcide", "usr/share/dictd", "gcide.dict.dz"], Step::Gunzip),
    ("wn.txt", ["dict-wn", "usr/share/dictd", "wn.dict.dz"], Step::Gunzip),
    ("proteins-db.fa", ["mmseqs2-examples", PROTEINS, "DB.fasta.gz"], Step::JoinRecords),
    ("proteins-query.fa", ["mmseqs2-examples", PROTEINS, "QUERY.fasta.gz"], Step::JoinRecords),
    ("linux-6.1-fs.txt", LINUX, Step::Sources("linux-source-6.1/fs", "*.[ch]")),
    ("linux-6.12-fs.txt", NEWER_LINUX, Step::Sources("linux-source-6.12/fs", "*.[ch]")),
    ("linux-6.1-fs", LINUX, Step::Tree("linux-source-6.1/fs", "*.[ch]")),
    ("linux-6.12-fs", NEWER_LINUX, Step::Tree("linux-source-6.12/fs", "*.[ch]")),
    ("glibc.txt", GLIBC, Step::Sources("glibc-2.36", "*.[ch]")),
    ("linux-6.1-net.txt", LINUX, Step::Sources("linux-source-6.1/net", "*.[ch]")),
    ("linux-6.1-documentation.txt", LINUX, Step::Sources("linux-source-6.1/Documentation", "*.rst")),
    ("register-headers.txt", LINUX, Step::Sources("linux-source-6.1/drivers/gpu/drm/amd", "*.h")),
    ("chrX.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Gunzip),
    ("falciparum.fa", ["smalt-examples", CHRX, "genome_1.fa.gz"], Step::Gunzip),
    ("reads.fq", ["gasic-examples", "usr/share/doc/gasic/examples/reads", "SRR059298_subset.fastq.gz"], Step::Gunzip),
    ("guides.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(1000, 23)),
    ("guides-1000.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(1000, 20)),
    ("guides-10000.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(10_000, 20)),
    ("guides-chrX.fa", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Pieces(1000, 20)),
    ("pieces-1000.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(1000, 100)),
    ("pieces.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(200_000, 150)),
    ("pieces-12.fa", ["ragout-examples", E_COLI, "MG1655-K12.fasta.gz"], Step::Pieces(500_000, 12)),
    ("R1.fq.gz", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Mates(1)),
    ("R2.fq.gz", ["smalt-examples", CHRX, "hs37chrXtrunc.fa.gz"], Step::Mates(2)),
    ("protein-records.fa", ["mmseqs2-examples", PROTEINS, "DB.fasta.gz"], Step::Gunzip),
    ("protein-queries.fa", ["mmseqs2-examples", PROTEINS, "QUERY.fasta.gz"], Step::Gunzip),
    ("science.jsonl", ["fortunes", "usr/share/games/fortunes", "science"], Step::Sayings),
    ("sayings.jsonl", ["fortunes", "usr/share/games", "fortunes"], Step::Sayings),
    ("cc1-11.bin", ["cpp-11", "usr/lib/gcc/x86_64-linux-gnu/11", "cc1"], Step::Copy),
    ("cc1-12.bin", ["cpp-12", "usr/lib/gcc/x86_64-linux-gnu/12", "cc1"], Step::Copy),
    ("cc1-11-head.bin", ["cpp-11", "usr/lib/gcc/x86_64-linux-gnu/11", "cc1"], Step::Head(5_000_000)),
    ("cc1-12-head.bin", ["cpp-12", "usr/lib/gcc/x86_64-linux-gnu/12", "cc1"], Step::Head(10_000_000)),
    ("git.bin", ["git", "usr/bin", "git"], Step::Copy),
    ("gdb.bin", ["gdb", "usr/bin", "gdb"], Step::Copy),
    ("gb18030.txt", GLIBC, Step::Sources("glibc-2.36/localedata/charmaps", "GB18030")),
    ("magic.bin", ["libmagic-mgc", "usr/lib/file", "magic.mgc"], Step::Copy),
    ("cursor.bin", ["adwaita-icon-theme", "usr/share/icons/Adwaita/cursors", "watch"], Step::Copy),
    ("linux-6.1.tar", LINUX, Step::Unxz),
    ("linux-6.12.tar", NEWER_LINUX, Step::Unxz),
];

/// These are also saved with gzip, and as BGZF.
const COMPRESSED: [&str; 7] =
    ["MG1655.fa", "536.fa", "chrX.fa", "chrX-1.fa", "chrX-2.fa", "gcide.txt", "wn.txt"];

/// Makes every input that is not yet under `target`.
pub(crate) fn unpack(sh: &Shell, target: &Path, large: bool) -> Result<()> {
    let directory = &target.join("data");
    for &(name, [package, folder, file], step) in INPUTS {
        let input = directory.join(name);
        if !input.exists() && (large || !matches!(step, Step::Unxz)) {
            let packaged = fetch(sh, &directory.join("packages"), package)?.join(folder).join(file);
            let partial = input.with_extension("partial");
            sh.remove_path(&partial)?;
            step.apply(sh, &packaged, &partial).with_context(|| packaged.display().to_string())?;
            fs::rename(partial, &input)?;
        }
    }
    for name in COMPRESSED {
        compress::beside(&directory.join(name))?;
    }
    if !directory.join("shards").exists() {
        let (packages, partial) = (directory.join("packages"), directory.join("shards.partial"));
        let linux = fetch(sh, &packages, LINUX[0])?.join(LINUX[1]).join(LINUX[2]);
        let chinese = fetch(sh, &packages, "manpages-zh")?.join("usr/share/man");
        let german = fetch(sh, &packages, "manpages-de")?.join("usr/share/man");
        let python = python::with_arrow(sh, target)?;
        sh.remove_path(&partial)?;
        cmd!(sh, "{python} benches/python/shards.py {partial} {linux} {chinese} {german}").run()?;
        fs::rename(partial, directory.join("shards"))?;
    }
    if let joined = directory.join("shards/all.jsonl.zst")
        && !joined.exists()
    {
        let shards = sh.read_dir(directory.join("shards/jsonl"))?.into_iter().map(fs::read);
        fs::write(joined, shards.collect::<Result<Vec<_>, _>>()?.concat())?;
    }
    println!("The inputs are in {}.", directory.display());
    Ok(())
}

/// The directory that holds the package's files. Nothing is installed.
fn fetch(sh: &Shell, packages: &Path, package: &str) -> Result<PathBuf> {
    let unpacked = packages.join(package);
    if !unpacked.exists() {
        let download = sh.create_dir(packages.join("download"))?;
        let _inside = sh.push_dir(&download);
        let hint = "this needs the package lists of Debian 12; try `apt-get update`";
        cmd!(sh, "apt-get download --quiet {package}").run().context(hint)?;
        let archive = sh
            .read_dir(".")?
            .into_iter()
            .find(|path| path.extension().is_some_and(|end| end == "deb"));
        let archive = archive.context("nothing was downloaded")?;
        cmd!(sh, "dpkg-deb --extract {archive} files").quiet().run()?;
        fs::rename(download.join("files"), &unpacked)?;
        sh.remove_path(&download)?;
    }
    Ok(unpacked)
}

impl Step {
    fn apply(self, sh: &Shell, packaged: &Path, input: &Path) -> Result<()> {
        let content = match self {
            Self::Copy => fs::read(packaged)?,
            Self::Gunzip => gunzip(packaged)?,
            Self::JoinRecords => fasta("joined", &letters(&gunzip(packaged)?)),
            Self::Turn => fasta("turned", &turned(&letters(&gunzip(packaged)?))),
            Self::Mates(mate) => mates(&bases(packaged)?, mate)?,
            Self::Pieces(count, len) => {
                let (bases, mut random) = (bases(packaged)?, fastrand::Rng::with_seed(1));
                let piece = |number| {
                    fasta(
                        &format!("piece{number}"),
                        &bases[random.usize(..=bases.len() - len)..][..len],
                    )
                };
                (0..count).flat_map(piece).collect()
            }
            Self::Genomes => {
                for path in
                    cmd!(sh, "find {packaged} -name *.fasta.gz").read()?.lines().map(Path::new)
                {
                    sh.write_file(input.join(path.file_stem().unwrap_or_default()), gunzip(path)?)?;
                }
                return Ok(());
            }
            Self::Sayings => sayings(sh, packaged)?,
            Self::Unxz => cmd!(sh, "xz --decompress --stdout {packaged}").output()?.stdout,
            Self::Part(number, count) => {
                let bases = bases(packaged)?;
                let len = bases.len() / count;
                fasta(&format!("part{}", number + 1), &bases[number * len..][..len])
            }
            Self::Head(len) => fs::read(packaged)?.into_iter().take(len).collect(),
            Self::Backwards => {
                let mut letters = letters(&gunzip(packaged)?);
                letters.reverse();
                let middle = letters.len() / 2;
                letters[middle..][..300].reverse();
                fasta("backwards", &letters)
            }
            Self::Pages => {
                let listing = cmd!(sh, "find {packaged} -type f -name *.gz").read()?;
                let pages =
                    BTreeSet::from_iter(listing.lines().map(Path::new)).into_iter().map(gunzip);
                pages.collect::<Result<Vec<_>>>()?.concat()
            }
            Self::Sources(folder, pattern) => {
                sources(sh, packaged, folder, pattern)?.into_values().flatten().collect()
            }
            Self::Tree(folder, pattern) => {
                let mut files = sources(sh, packaged, folder, pattern)?.into_iter();
                return Ok(
                    files.try_for_each(|(path, file)| sh.write_file(input.join(path), file))?
                );
            }
        };
        Ok(fs::write(input, content)?)
    }
}

/// The files under `folder` of a tar archive whose names fit `pattern`, by their paths.
fn sources(
    sh: &Shell,
    archive: &Path,
    folder: &str,
    pattern: &str,
) -> Result<BTreeMap<String, Vec<u8>>> {
    let scratch = sh.create_temp_dir()?;
    let _inside = sh.push_dir(scratch.path());
    cmd!(sh, "tar -xf {archive} {folder}").quiet().run()?;
    let listing = cmd!(sh, "find . -type f -name {pattern}").read()?;
    listing.lines().map(|path| Ok((path.to_owned(), sh.read_binary_file(path)?))).collect()
}

/// A line of `%` ends a text. The files with an extension are indexes and links.
fn sayings(sh: &Shell, path: &Path) -> Result<Vec<u8>> {
    let (files, mut lines) =
        (if path.is_dir() { sh.read_dir(path)? } else { vec![path.to_owned()] }, String::new());
    for file in files.iter().filter(|file| file.extension().is_none()) {
        for text in String::from_utf8_lossy(&fs::read(file)?).split_terminator("\n%\n") {
            lines += &format!("{}\n", serde_json::json!({ "text": text }));
        }
    }
    Ok(lines.into_bytes())
}

fn mates(host: &[u8], mate: usize) -> Result<Vec<u8>> {
    const PAIRS: usize = 500_000;
    const FRAGMENT: usize = 400;
    const READ: usize = 150;
    let (mut random, mut packed) =
        (fastrand::Rng::with_seed(1), GzEncoder::new(Vec::new(), Compression::fast()));
    for pair in 0..PAIRS {
        let fragment = match pair % 20 {
            0 => host[random.usize(..host.len() - FRAGMENT)..][..FRAGMENT].to_vec(),
            _ => (0..FRAGMENT).map(|_| b"ACGT"[random.usize(..4)]).collect(),
        };
        let strand = if mate == 1 { fragment } else { turned(&fragment) };
        let qualities = Vec::from_iter((0..READ).map(|_| b"FFFFFFFFFFFFF::,"[random.usize(..16)]));
        let header = format!("@pair{pair}/{mate}\n");
        packed.write_all(
            &[header.as_bytes(), &strand[..READ], b"\n+\n", &qualities, b"\n"].concat(),
        )?;
    }
    Ok(packed.finish()?)
}

/// The reverse complement.
fn turned(letters: &[u8]) -> Vec<u8> {
    let complement =
        |base| b"ACGT".iter().position(|other| other == base).map_or(b'N', |code| b"TGCA"[code]);
    letters.iter().rev().map(complement).collect()
}

fn gunzip(path: &Path) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    MultiGzDecoder::new(File::open(path)?).read_to_end(&mut content)?;
    Ok(content)
}

/// The A, C, G and T of a compressed FASTA file.
fn bases(path: &Path) -> Result<Vec<u8>> {
    Ok(letters(&gunzip(path)?).into_iter().filter(|base| b"ACGT".contains(base)).collect())
}

fn letters(fasta: &[u8]) -> Vec<u8> {
    fasta
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.starts_with(b">"))
        .flatten()
        .copied()
        .collect()
}

fn fasta(name: &str, letters: &[u8]) -> Vec<u8> {
    let mut file = format!(">{name}\n").into_bytes();
    letters.chunks(80).for_each(|line| file.extend(line.iter().chain(b"\n")));
    file
}
