//! The command line.

use std::ffi::OsString;
use std::num::IntErrorKind;
use std::path::PathBuf;

use clap::{Parser, ValueEnum, ValueHint};

const AFTER_HELP: &str = "\
Examples:
  lcs a.fa b.fa.gz                  the longest stretch that two genomes share
  lcs -b -k 2 a.fa b.fa             the same on either strand, with 2 mismatches
  lcs -l 100 -f paf a.fa b.fa       every maximal match of 100 bases or more
  lcs -n 10 old.txt new.txt         the 10 longest passages that two texts share
  lcs --as words old/ new/          the longest passage in two folders, however it is wrapped
  lcs -q 8 strains/*.fa             the longest region of at least 8 of the strains
  lcs --pairs --as words -l 8 -f html essays/
                                    a page of the pairs that share most, with their passages
  lcs -b --query reads.fa a.fa      how far each read matches a genome
  lcs -b -k 3 --whole --query guides.fa a.fa
                                    how many places each guide has, with up to 3 mismatches
  lcs -r -l 200 --spans docs/       the passages that a corpus has had before
  lcs -r -l 200 --cut new/ docs/    a copy of it without them
  lcs -b --not-in others/ targets/  a marker that the targets have and the others lack
  lcs -s banana ananas              compare the arguments themselves

Positions count letters from 0 within a record, on the forward strand; the end is exclusive.
The exit status is 0 if there is a match or a copy was written, 1 if not, and 2 on an error.";

/// Finds the longest common substring of two or more files, exactly.
#[derive(Debug, Parser)]
#[command(name = "lcs", version, arg_required_else_help = true, max_term_width = 100, after_help = AFTER_HELP)]
pub(crate) struct Args {
    /// Files or directories to compare; - is standard input. With a single one, its records or files
    /// are compared
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub(crate) inputs: Vec<OsString>,

    /// Find the longest match of each record of Q in the other inputs, which may have any size; may be repeated
    #[arg(long, value_name = "Q", value_hint = ValueHint::AnyPath, help_heading = "Question")]
    pub(crate) query: Vec<OsString>,

    /// With --query, count the places of whole records; IUPAC codes stand for their bases
    #[arg(long, help_heading = "Question")]
    pub(crate) whole: bool,

    /// With --whole, these bases must follow a place, such as NGG
    #[arg(long, value_name = "BASES", help_heading = "Question")]
    pub(crate) pam: Option<String>,

    /// With --whole, these bases must precede a place, such as TTTV
    #[arg(long, value_name = "BASES", help_heading = "Question")]
    pub(crate) pam5: Option<String>,

    /// Take all inputs together, and find what occurs at two places
    #[arg(short, long, help_heading = "Question")]
    pub(crate) repeat: bool,

    /// Compare each pair of strings: their longest match, or with -l, how much of each the other has
    #[arg(long, help_heading = "Question")]
    pub(crate) pairs: bool,

    /// Keep the matches of a list that occur only once in each string (MUMs)
    #[arg(long, help_heading = "Question")]
    pub(crate) unique: bool,

    /// With -l, list stretches in the place of pairs: those of the first string that the others have, or
    /// with -r those that have occurred before
    #[arg(long, help_heading = "Question")]
    pub(crate) spans: bool,

    /// Find a substring of at least Q of the strings, not of all
    #[arg(short = 'q', long, value_name = "Q", value_parser = at_least::<2>, help_heading = "Question")]
    pub(crate) at_least: Option<usize>,

    /// Let a match differ in up to K places; with -l, each of its windows of L letters
    #[arg(short = 'k', long, value_name = "K", default_value_t, value_parser = at_least::<0>, help_heading = "Question")]
    pub(crate) mismatches: usize,

    /// Show every distinct longest substring, with all its occurrences; with --query, every match; with
    /// -r --spans, first copies too
    #[arg(short, long, help_heading = "Question")]
    pub(crate) all: bool,

    /// List every maximal match with at least L letters; with --query, count only
    /// such matches, and the letters that they cover
    #[arg(short = 'l', long, value_name = "L", value_parser = at_least::<1>, help_heading = "Question")]
    pub(crate) min_length: Option<usize>,

    /// List the N longest maximal matches, or the first N pairs
    #[arg(short = 'n', long, value_name = "N", value_parser = at_least::<1>, help_heading = "Question")]
    pub(crate) top: Option<usize>,

    /// Let DNA match as its reverse complement too
    #[arg(short, long, help_heading = "Question")]
    pub(crate) both_strands: bool,

    /// Let these letters match nothing; may be repeated
    #[arg(
        long = "mask",
        value_enum,
        value_name = "WHAT",
        value_delimiter = ',',
        help_heading = "Masks"
    )]
    pub(crate) masks: Vec<Mask>,

    /// Mask every window that this background has too; may be repeated, and may have any size
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath, help_heading = "Masks")]
    pub(crate) not_in: Vec<OsString>,

    /// The letters of a window of --not-in [default: 20, or 8 for words, proteins and tokens]
    #[arg(long, value_name = "W", value_parser = at_least::<1>, help_heading = "Masks")]
    pub(crate) window: Option<usize>,

    /// Take the arguments as the strings themselves
    #[arg(short, long, help_heading = "Input")]
    pub(crate) strings: bool,

    /// What a letter is
    #[arg(long = "as", value_enum, value_name = "KIND", default_value_t, help_heading = "Input")]
    pub(crate) kind: Kind,

    /// Make each non-empty line of text, words or bare sequences a record
    #[arg(long, help_heading = "Input")]
    pub(crate) lines: bool,

    /// Read JSON, Parquet, CSV and TSV as documents, and take this key, column or dotted path of each; if repeated, all that it has
    #[arg(long = "field", value_name = "NAME", help_heading = "Input")]
    pub(crate) fields: Vec<String>,

    /// Let this byte or token end a record
    #[arg(long, value_name = "N", value_parser = token, help_heading = "Input")]
    pub(crate) separator: Option<u32>,

    /// Read only the files of directories that match GLOB, or with ! in front, only the others
    #[arg(short, long = "glob", value_name = "GLOB", help_heading = "Input")]
    pub(crate) globs: Vec<String>,

    /// Leave out the files of directories that .gitignore and .ignore name
    #[arg(long, help_heading = "Input")]
    pub(crate) gitignore: bool,

    /// Make every record of every file a string of its own
    #[arg(long, help_heading = "Input")]
    pub(crate) each_record: bool,

    /// Fold the case of text, one character to one
    #[arg(short, long, help_heading = "Input")]
    pub(crate) ignore_case: bool,

    /// The encoding of text without a byte-order mark, such as latin1, shift_jis or utf-16le
    #[arg(long, value_name = "LABEL", help_heading = "Input")]
    pub(crate) encoding: Option<String>,

    /// Compare gzip, bzip2, xz and zstd files without unpacking them
    #[arg(long, help_heading = "Input")]
    pub(crate) no_decompress: bool,

    /// How to print the result
    #[arg(short, long, value_enum, default_value_t, help_heading = "Output")]
    pub(crate) format: Format,

    /// Also draw a dot plot of two strings or of repeats, the histogram of --query, or where spans lie
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub(crate) plot: Option<PathBuf>,

    /// Write a copy of the inputs without the marked letters: with -r -l, the spans; with --query, those in a match
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Copies")]
    pub(crate) cut: Option<PathBuf>,

    /// Write a copy with the records that have no marked letter
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Copies")]
    pub(crate) drop: Option<PathBuf>,

    /// Write a copy with the records that --drop leaves out
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Copies")]
    pub(crate) keep: Option<PathBuf>,

    /// Let --drop leave out only the records with at least this share of marked letters, such as 0.7
    #[arg(long, value_name = "S", help_heading = "Copies")]
    pub(crate) share: Option<f64>,

    /// The two files are paired reads, and mates stay or go together
    #[arg(long, help_heading = "Copies")]
    pub(crate) paired: bool,

    /// Stay under SIZE (such as 512M or 4G) by making more passes
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Running")]
    pub(crate) max_memory: Option<usize>,

    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub(crate) threads: Option<u16>,

    /// The method; for exact questions all give the same answer
    #[arg(long, value_enum, default_value_t, help_heading = "Running")]
    pub(crate) strategy: Strategy,

    /// Describe the rounds of the search on standard error
    #[arg(long, help_heading = "Running")]
    pub(crate) explain: bool,

    /// Show no progress bar
    #[arg(long, help_heading = "Running")]
    pub(crate) quiet: bool,
}

/// Bytes, or with K, M, G or T, powers of 1024 of them.
fn size(argument: &str) -> Result<usize, String> {
    let upper = argument.to_ascii_uppercase();
    let (number, unit) =
        upper.split_at(upper.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(upper.len()));
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    match (
        number.trim().parse::<f64>(),
        ["", "K", "M", "G", "T"].iter().position(|&known| known == unit),
    ) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as usize)
        }
        _ => Err("expected a size such as 512M or 4G".to_owned()),
    }
}

fn token(argument: &str) -> Result<u32, String> {
    let (digits, radix) = argument.strip_prefix("0x").map_or((argument, 10), |digits| (digits, 16));
    u32::from_str_radix(digits, radix)
        .map_err(|_| format!("expected a whole number from 0 to {}", u32::MAX))
}

/// A number too large for a word means the same as the largest that fits.
fn at_least<const MIN: usize>(argument: &str) -> Result<usize, String> {
    match argument.parse::<usize>() {
        Ok(number) if number >= MIN => Ok(number),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        _ => Err(format!("expected a whole number from {MIN} on")),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Kind {
    /// Decide from the content of all inputs
    #[default]
    Auto,
    /// Bases, from FASTA, FASTQ, GenBank, EMBL, GFA, GFF3, 2bit or bare sequence; N matches nothing
    Dna,
    /// Residues; X matches nothing
    Protein,
    /// Unicode characters
    Text,
    /// As text, with each non-empty line a record
    Lines,
    /// Words, whatever their case and the spaces and punctuation between them
    Words,
    /// Words and signs, with their case, whatever the white space between them: programs and formulas
    Code,
    /// Bytes, unchanged
    Bytes,
    /// Little-endian 16-bit tokens
    U16,
    /// Little-endian 32-bit tokens
    U32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mask {
    /// Bases and residues in lower case, as repeat maskers leave them
    Lower,
    /// Stretches of at least 24 letters with a period of at most 8: padding, rulers, microsatellites
    Runs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Each match in its context
    #[default]
    Human,
    /// One object, for programs
    Json,
    /// A table with a row for each occurrence
    Tsv,
    /// Pairwise alignments; the first string is the target and the second the query
    Paf,
    /// A BED6 row for each occurrence
    Bed,
    /// The substring and nothing else
    Raw,
    /// For sequences: each match as a record that is named by its place
    Fasta,
    /// One page with a ranked table, and the texts side by side
    Html,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Strategy {
    /// The fastest method for the input
    #[default]
    Auto,
    /// The paper's worst-case algorithms, with no filter in front
    Paper,
    /// The classic method, for exact questions
    SuffixArray,
}
