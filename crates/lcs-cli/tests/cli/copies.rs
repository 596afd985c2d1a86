//! What the copies of `--cut`, `--drop` and `--keep` hold. The Python package's tests have Parquet.

use std::fs;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;
use testkit::check;

use crate::compressed::compress;
use crate::{Files, array, random_text};

impl Files {
    pub(crate) fn read(&self, path: &str) -> Option<Vec<u8>> {
        fs::read(self.directory.path().join(path)).ok()
    }

    #[track_caller]
    fn text_of(&self, path: &str) -> String {
        String::from_utf8(self.read(path).expect(path)).unwrap()
    }

    #[track_caller]
    pub(crate) fn copy(&self, arguments: &str) -> crate::Outcome {
        let outcome = self.feed(arguments, b"");
        assert_eq!(outcome.status, 0, "{arguments}: {outcome:?}");
        outcome
    }
}

/// Its number, and its strings.
type Record = (usize, Vec<Vec<char>>);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Saving {
    JsonLines,
    Escaped,
    Array,
    Table,
    WideTable,
    Lists,
    Lines,
    Tokens,
}

impl Saving {
    const ALL: [Self; 8] = {
        use Saving::*;
        [JsonLines, Escaped, Array, Table, WideTable, Lists, Lines, Tokens]
    };

    fn flags(self) -> &'static str {
        match self {
            Self::Lines => "--as lines",
            Self::Tokens => "--as u32 --separator 1",
            Self::Lists => "--as u32 --field a --field b",
            _ => "--as text --field a --field b",
        }
    }

    fn save(self, records: &[Record]) -> Vec<u8> {
        let each = |write: &dyn Fn(usize, [String; 2]) -> String| {
            let strings = |strings: &[Vec<char>]| {
                [0, 1].map(|at| strings.get(at).into_iter().flatten().collect())
            };
            Vec::from_iter(records.iter().map(|(id, own)| write(*id, strings(own))))
        };
        let object =
            |id, [a, b]: [String; 2]| json!({"id": id, "a": a, "b": [b], "c": "]"}).to_string();
        let numbers = |text: &str| Vec::from_iter(text.chars().map(u32::from));
        let row = |id, cells: [String; 2]| {
            format!("{id};\"{}\"\r\n", cells.map(|it| it.replace('"', "\"\"")).join("\";\""))
        };
        let table = || format!("\u{FEFF}Title;;\r\nid;a;b\r\n{}", each(&row).concat());
        match self {
            Self::JsonLines => each(&|id, strings| object(id, strings) + "\r\n").concat().into(),
            Self::Escaped => each(&|id, strings| object(id, strings) + "\n")
                .concat()
                .replace('😀', "\\ud83d\\ude00")
                .into(),
            Self::Array => format!("[\n {}\n]\n", each(&object).join(",\n ")).into(),
            Self::Table => table().into(),
            Self::WideTable => table().encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Lists => each(&|id, [a, b]| {
                format!("{{\"id\": {id}, \"a\": {:?}, \"b\": {:?}}}\n", numbers(&a), numbers(&b))
            })
            .concat()
            .into(),
            Self::Lines => each(&|_, [line, _]| line + "\r\n").concat().into(),
            Self::Tokens => numbers(&each(&|_, [row, _]| row + "\x01").concat())
                .into_iter()
                .flat_map(u32::to_le_bytes)
                .collect(),
        }
    }
}

/// For each letter of each string, whether it lies in a window that is alike to one of the `queries`, or with none
/// of those, to an earlier one.
fn brute_force(
    records: &[Record],
    queries: Option<&[Record]>,
    len: usize,
    k: usize,
) -> Vec<Vec<Vec<bool>>> {
    let strings = queries.unwrap_or_default().iter().flat_map(|query| &query.1);
    let mut known = Vec::from_iter(strings.flat_map(|string| string.windows(len)));
    let mut marks = Vec::new();
    for (_, strings) in records {
        marks.push(Vec::from_iter(strings.iter().map(|string| vec![false; string.len()])));
        for (string, marks) in strings.iter().zip(marks.last_mut().unwrap()) {
            for (start, window) in string.windows(len).enumerate() {
                if known
                    .iter()
                    .any(|other| other.iter().zip(window).filter(|(a, b)| a != b).count() <= k)
                {
                    marks[start..start + len].fill(true);
                }
                known.extend(queries.is_none().then_some(window));
            }
        }
    }
    marks
}

#[test]
fn copies_equal_brute_force() {
    let letters = select(&['a', 'a', 'a', 'b', 'b', 'é', '😀', '"', '\\', ';'][..]);
    let records = |most| vec(vec(vec(letters.clone(), 1..14), 1..3), 1..most);
    let question = (
        proptest::option::of(records(4)),
        2..5usize,
        select(&[0, 0, 1][..]),
        select(&[0.01, 0.5, 1.0][..]),
    );
    check(
        300,
        (records(9), select(&Saving::ALL[..]), question, any::<u8>()),
        |(records, saving, (queries, len, k, share), border)| {
            let most = if matches!(saving, Saving::Lines | Saving::Tokens) { 1 } else { 2 };
            let numbered = |all: Vec<Vec<_>>| {
                Vec::from_iter(
                    all.into_iter().map(|it| it[..most.min(it.len())].to_vec()).enumerate(),
                )
            };
            let (records, queries) = (numbered(records), queries.map(numbered));
            let border = usize::from(border) % records.len() + 1;
            let [first, second, asked] =
                [&records[..border], &records[border..], queries.as_deref().unwrap_or_default()]
                    .map(|it| saving.save(it));
            let files = Files::tree(&[("in/0.csv", &first), ("1.csv", &second), ("q.csv", &asked)]);
            let (scope, inputs) = (
                if queries.is_some() { "--query q.csv" } else { "-r" },
                if border < records.len() { "in 1.csv" } else { "in" },
            );
            let flags = format!("{} {scope} -l {len} -k {k}", saving.flags());
            let answer = files
                .copy(&format!(
                    "{flags} -f json --cut cut --drop drop --keep keep --share {share} {inputs}"
                ))
                .json();

            let marks = brute_force(&records, queries.as_deref(), len, k);
            let is_dropped = |id: usize| {
                let marks = marks[id].concat();
                marks.iter().filter(|&&it| it).count() as f64 / marks.len() as f64 >= share
            };
            let cut = |(id, strings): &Record| {
                let left = |(string, marks): (&Vec<char>, &Vec<bool>)| {
                    Vec::from_iter(string.iter().zip(marks).filter(|it| !it.1).map(|it| *it.0))
                };
                marks[*id]
                    .concat()
                    .contains(&false)
                    .then(|| (*id, strings.iter().zip(&marks[*id]).map(left).collect()))
            };
            let copies: [Vec<Record>; 3] = [
                records.iter().filter_map(cut).collect(),
                records.iter().filter(|it| !is_dropped(it.0)).cloned().collect(),
                records.iter().filter(|it| is_dropped(it.0)).cloned().collect(),
            ];
            for (number, (name, expected)) in
                ["cut", "drop", "keep"].into_iter().zip(copies).enumerate()
            {
                let parts =
                    <[_; 2]>::from(expected.split_at(expected.partition_point(|it| it.0 < border)));
                for (file, part) in parts.into_iter().enumerate().take(inputs.split(' ').count()) {
                    let written = files.read(&format!("{name}/{file}.csv")).unwrap();
                    assert_eq!(
                        written.escape_ascii().to_string(),
                        saving.save(part).escape_ascii().to_string(),
                        "{name}"
                    );
                }
                let (summary, letters) = (
                    &answer["written"][number],
                    expected.iter().flat_map(|it| &it.1).flatten().count(),
                );
                assert_eq!(
                    [&summary["records_in"], &summary["records_out"], &summary["letters_out"]],
                    [records.len(), expected.len(), letters]
                );
            }
        },
    );
}

#[test]
fn a_run_that_marks_nothing_gives_back_every_file() {
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    let cases: [(&str, Vec<u8>); 12] = [
        (
            "--field t",
            b"\xEF\xBB\xBF{\"t\": \"one \\ud83d \xFF\", \"x\": NaN}\r\n\n{ \"t\":null }".into(),
        ),
        (
            "--field t",
            b"[ {\"t\": \"one\"} ,{\"t\": \"two\"}]\n[{\"t\": \"six\"}] {\"t\": \"ten\"}".into(),
        ),
        ("--field t", b"A title\nid\tt\n\n1\t\"a\" b\n\t\n2\t\"x\ny\"\n".into()),
        ("--field t", wide("\u{FEFF}t,u\n😀,1\n")),
        ("", b";note\n>a b\r\nACGTAC\r\nnn\r\n\r\n>empty\n>c\nGATTACA".into()),
        ("", b"@r/1\nAC\nGT\n+r\n@@\nII\n@s\nGATTACA\n+\nIIIIIII\n\n".into()),
        ("", wide("\u{FEFF}>a\nGATTACA\n")),
        ("--as words --lines", b"\n\n  One, two!\r\n\n... \rthree\xE9\n\n".into()),
        ("--encoding latin1", b"caf\xE9\r\n\r\n".into()),
        ("--as u16 --separator 0", b"\0\0\x01\0\0\0\0\0\x02\0".into()),
        ("", array("<i4", &[[1, 2, -1], [3, 4, 5]])),
        ("--as text", Vec::new()),
    ];
    for (flags, content) in cases {
        let files = Files::new(&[&content]);
        let is_cut = !flags.is_empty();
        files.copy(&format!(
            "{flags} -r -l 50 --drop drop {} a",
            if is_cut { "--cut cut" } else { "" }
        ));
        assert_eq!(files.read("drop/a").as_ref(), Some(&content), "{flags}");
        assert_eq!(files.read("cut/a"), is_cut.then_some(content));
    }
}

#[test]
fn a_copy_keeps_its_compression() {
    let text = random_text(1, b"abcdefgh\n", 2_200_000);
    let content = format!("the red fox\n{text}\nthe red fox\n");
    let mut bgzf = Vec::new();
    for block in content.as_bytes().chunks(60_000).chain([&[][..]]) {
        let (header, start) = (flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0"), bgzf.len());
        std::io::copy(&mut header.read(block, flate2::Compression::fast()), &mut bgzf).unwrap();
        let last = (bgzf.len() - start - 1) as u16;
        bgzf[start + 16..start + 18].copy_from_slice(&last.to_le_bytes());
    }
    let packed = ["gzip", "bzip2", "xz", "zstd"].map(|format| compress(format, content.as_bytes()));
    for (packed, signature) in packed.into_iter().chain([bgzf]).zip([4, 3, 6, 4, 4]) {
        let files = Files::new(&[
            &packed[..],
            b"the red fox",
            format!("{}\n", text.trim_start()).as_bytes(),
        ]);
        files.copy("--as lines -l 11 --query b --drop out --keep kept a");
        files.copy("--as lines -l 11 --query b --drop alone -t 1 a");
        let written = files.read("out/a").unwrap();
        assert!(
            written[..signature] == packed[..signature] && Some(written) == files.read("alone/a")
        );
        assert_eq!(files.copy("--as bytes -f raw out/a out/a").stdout, files.read("c").unwrap());
        assert_eq!(files.copy("--as bytes -f raw kept/a kept/a").text(), "the red fox\n".repeat(2));
    }
}

#[test]
fn each_file_of_a_directory_is_a_record() {
    let files = Files::tree(&[
        ("in/a.txt", b"The tide\r\nturns at noon, they say.\r\n"),
        ("in/b/c.txt", b"Look: THE TIDE turns\r\nat noon! So it does.\r\n"),
        ("in/b/d.txt", b"the tide turns at noon\n"),
        ("in/empty.txt", b""),
    ]);
    let report = files.copy("--as words -r -l 5 --cut new/cut --drop drop --keep keep in");
    assert!(
        report
            .text()
            .contains("wrote new/cut: removed 1 of 3 records, and 10 of 21 letters (47.6%)"),
        "{report:?}"
    );
    assert_eq!(files.text_of("new/cut/b/c.txt"), "Look: ! So it does.\r\n");
    let listed = files.shell("find new drop keep -type f | sort | tr '\\n' ' '");
    assert_eq!(
        listed.text(),
        "drop/a.txt drop/empty.txt keep/b/c.txt keep/b/d.txt new/cut/a.txt new/cut/b/c.txt new/cut/empty.txt "
    );
}

#[test]
fn a_cut_splits_no_character_and_spoils_no_cell() {
    // These letters share their first bytes, or their last.
    let files = Files::new(&[
        "é12345ü",
        "ѩ12345ö",
        "{\"t\": \"é12345ü\"}\n{\"t\": \"\\u046912345ö\"}\n",
        "t,u\nabcde,1\nabcde\"x\" y,2\n",
    ]);
    files.copy("--as bytes -r -l 5 --cut bytes a b");
    assert_eq!(files.text_of("bytes/b"), "ѩö");
    files.copy("--as bytes --field t -r -l 5 --cut fields c");
    assert!(files.text_of("fields/c").ends_with("{\"t\": \"\\u0469ö\"}\n"));
    files.copy("--field t -r -l 5 --cut cells d");
    assert_eq!(files.text_of("cells/d"), "t,u\nabcde,1\n\"\"\"x\"\" y\",2\n");
}

#[test]
fn an_array_gets_its_new_shape() {
    let files = Files::new(&[
        array("<i4", &[[1, 2, 3], [7, 8, 9], [1, 2, 3]]),
        array("<i4", &[[1, 2, 3, 0, 1, 2, 3, 4]]),
    ]);
    files.copy("-r -l 3 --drop rows --keep copies a");
    assert_eq!(
        [files.read("rows/a"), files.read("copies/a")],
        [array("<i4", &[[1, 2, 3], [7, 8, 9]]), array("<i4", &[[1, 2, 3]])].map(Some)
    );
    files.copy("-r -l 3 --cut flat b");
    assert_eq!(files.read("flat/b").unwrap(), array("<i4", &[[1, 2, 3, 0, 4]]));
}

#[test]
fn a_match_is_cut_across_the_batches_of_a_long_file() {
    let (query, filler) =
        (random_text(1, b"xyz ", 400).replace("  ", " w"), random_text(2, b"abc \n", 100));
    let files = Files::new(&[format!("w{query}w"), format!("{filler} w{query}w ").repeat(12_000)]);
    for kind in ["text", "words"] {
        files.copy(&format!("--as {kind} -l 20 --query a --cut {kind} b"));
        assert!(
            files.text_of(&format!("{kind}/b")) == format!("{filler}  ").repeat(12_000),
            "{kind}"
        );
    }
}

#[test]
fn mates_stay_or_go_together() {
    let (host, other) = (random_text(1, b"ACGT", 500), random_text(2, b"ACGT", 500));
    let turned = String::from_iter(
        host[..60].chars().rev().map(|base| char::from(b"TGCA"["ACGT".find(base).unwrap()])),
    );
    let reads = |mate: usize, all: &[(usize, &str)]| {
        String::from_iter(all.iter().map(|(number, bases)| {
            format!("@r{number}/{mate}\n{bases}\n+\n{}\n", "@".repeat(bases.len()))
        }))
    };
    let firsts =
        [(0, &other[..60]), (1, &host[100..160]), (2, &other[60..120]), (3, &other[200..260])];
    let seconds =
        [(0, &other[300..360]), (1, &other[400..460]), (2, &turned[..]), (3, &other[360..400])];
    let swapped = [seconds[0], seconds[2], seconds[1], seconds[3]];
    let files = Files::new(&[
        format!(">host\n{host}\n"),
        reads(1, &firsts),
        reads(2, &seconds),
        reads(2, &seconds[..3]),
        reads(2, &swapped),
    ]);
    let report = files.copy("-b -l 31 --query a --paired --drop clean --keep host b c");
    assert!(
        report.text().contains(
            "covered    records\n   none          0\n  0-20%          0\n 20-40%          1"
        ),
        "{report:?}"
    );
    assert_eq!(files.text_of("clean/b"), reads(1, &[firsts[0], firsts[3]]));
    assert_eq!(files.text_of("host/c"), reads(2, &seconds[1..3]));
    assert_eq!(files.feed("-b -l 31 --query a clean", b"").status, 1);
    files
        .feed("-b -l 31 --query a --paired --drop x b d", b"")
        .assert_error("b and d are out of step at read 4");
    files
        .feed("-b -l 31 --query a --paired --drop x b e", b"")
        .assert_error("at read 2, where they have different names");
    files.shell(&format!("echo {} > g", &host[110..130].replacen('A', "N", 1)));
    files
        .copy("-f bed --whole --query g --keep guided b")
        .assert_note("wrote guided: removed 3 of 4 records");
    assert_eq!(files.text_of("guided/b"), reads(1, &firsts[1..2]));
}

#[test]
fn a_table_is_not_cut_as_plain_text_unless_that_is_asked() {
    let table = b"id,text\n1,the quick brown fox\n2,the quick brown fox\n3,other\n";
    let settings = b"{\n\"a\": \"the quick brown fox\",\n\"b\": \"the quick brown fox\"\n}\n";
    let files = Files::tree(&[("rows.csv", table), ("settings.json", settings)]);
    for name in ["rows.csv", "settings.json"] {
        files
            .feed(&format!("-r -l 10 --cut out {name}"), b"")
            .assert_error("would lose its structure");
    }
    files.feed("-r -l 10 rows.csv", b"").assert_note("name a column with --field");
    assert!(files.feed("-r -l 10 --as text --cut out rows.csv", b"").text().contains("wrote out"));
}
