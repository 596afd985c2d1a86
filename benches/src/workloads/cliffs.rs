//! Inputs and questions close to those of the other tables, on which a careless search is far slower.

use super::inputs::{ENGLISH, LINUX, M, draws};
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Table, Workload};

pub(super) fn cliffs() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], flags| Workload {
        peer: Peer::ExactSuffixArray,
        is_slow: true,
        ..Workload::new(Table::Cliffs, &format!("{name}, `{flags}`"), inputs, flags)
    };
    let beside_linux = |name| [LINUX, Data::Packaged(name)];
    let beside_cursor = |name| [name, "cursor.bin"].map(Data::Packaged);
    let parasite = ["chrX.fa", "falciparum.fa"].map(Data::Packaged);
    let headers = [Data::Packaged("register-headers.txt"), LINUX];
    let counted = |len| {
        let name = "digits and random letters, `-k 3`";
        Workload::unpaired(Table::Cliffs, name, &draws(Recipe::DigitsAndLetters, len), "-k 3")
    };
    let zeros = |len| {
        let inputs = [Recipe::Zeros, Recipe::ZerosAndOnes].map(|recipe| Data::Generated {
            recipe,
            seed: 1,
            len,
        });
        new("zeros; zeros with a one in 100", &inputs, "--as bytes -n 10")
    };
    vec![
        new("Linux fs, wn", &beside_linux("wn.txt"), "--as bytes -k 3"),
        new("gcide, wn", &ENGLISH, "--as bytes -k 5"),
        new("gcide, wn", &ENGLISH, "--as bytes -k 10"),
        new("chrX, P. falciparum", &parasite, "-k 1"),
        new("chrX, P. falciparum", &parasite, "-k 3"),
        new("chrX, P. falciparum", &parasite, "-k 5"),
        new("AT-rich genomes", &draws(Recipe::AtRich, 25 * M), "-k 20"),
        counted(M),
        counted(10 * M),
        zeros(M),
        zeros(10 * M),
        new("cc1 of GCC 11, 12", &["cc1-11.bin", "cc1-12.bin"].map(Data::Packaged), "-n 100"),
        new("gdb, cc1 of GCC 12", &["gdb.bin", "cc1-12.bin"].map(Data::Packaged), "--as bytes"),
        new("Linux fs, net", &beside_linux("linux-6.1-net.txt"), "--as lines"),
        Workload {
            peer: Peer::Simpler { name: "lcs without `-i`", flags: "" },
            ..new("Linux fs, Documentation", &beside_linux("linux-6.1-documentation.txt"), "-i")
        },
        new("register headers, Linux fs", &headers, "--as bytes"),
        new("register headers, Linux fs", &headers, "--as text"),
        new("GB18030 table, cursor", &beside_cursor("gb18030.txt"), "--as bytes"),
        new("GB18030 table, cursor", &beside_cursor("gb18030.txt"), "--as bytes -k 1"),
        new("magic.mgc, cursor", &beside_cursor("magic.bin"), "--as bytes -k 1"),
        Workload::unpaired(
            Table::Cliffs,
            "git, gdb, `-l 64 -f paf`",
            &["git.bin", "gdb.bin"].map(Data::Packaged),
            "-l 64 -f paf",
        ),
    ]
}
