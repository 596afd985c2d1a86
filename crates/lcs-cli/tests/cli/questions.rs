//! Each question, asked on the command line.

use crate::{Files, lcs};

#[test]
fn many_strings_come_from_files_or_records() {
    assert_eq!(lcs("-s -f raw wxyz xy wxyz").text(), "xy");
    assert_eq!(lcs("-s -f raw -q 2 wxyz xy wxyz").text(), "wxyz");
    let files = Files::new(&[">x\nGATTACA\n>y\nCTTAC\n", ">z\nGATTAG\n"]);
    assert_eq!(files.feed("-f raw a", b"").text(), "TTAC");
    assert_eq!(files.run("-f raw").text(), "GATTA");
    assert_eq!(files.run("-f raw --each-record").text(), "TTA");
    assert_eq!(Files::new(&["one two\ntwo three\n"]).run("-f raw --as lines").text(), "two");
}

#[test]
fn a_string_and_its_reverse_complement_count_as_one() {
    assert_eq!(lcs("-s -f raw --as dna -q 2 -b GATC GATC TTGATC").text(), "GATC");
    assert_eq!(lcs("-s -f raw --as dna -q 2 -b GGGAATTCCC TAT").text(), "AT");
}

#[test]
fn coordinates_stay_on_the_forward_strand() {
    let files = Files::new(&[">r\nCCAACGGTCACC\n", ">q\nATGACCGTTAAAA\n"]);
    assert_eq!(files.run("-b -f bed").text(), "r\t2\t10\tmatch1\t0\t+\nq\t1\t9\tmatch1\t0\t-\n");
    assert_eq!(
        files.run("-b -f paf").text(),
        "q\t13\t1\t9\t-\tr\t12\t2\t10\t8\t8\t255\tNM:i:0\ttp:A:P\tcg:Z:8M\n"
    );
    assert_eq!(
        files.run("-b -k 1 -f paf").text(),
        "q\t13\t1\t10\t-\tr\t12\t1\t10\t8\t9\t255\tNM:i:1\ttp:A:P\tcg:Z:9M\n"
    );
    assert!(files.run("-b").text().ends_with("strand -\n           TTTT[AACGGTCA]T\n"));
}

#[test]
fn a_palindrome_pairs_once_on_each_strand() {
    let paf = lcs("-s --as dna -a -b -q 2 -f paf GAATTC GAATTC");
    assert!(paf.text().lines().map(|row| row.split('\t').nth(4).unwrap()).eq(["+", "-"]));
}

#[test]
fn ties_and_lists_come_in_order() {
    assert_eq!(lcs("-s -f raw -a CACACACACA ACACACACAC").text(), "CACACACAC\nACACACACA\n");
    assert_eq!(lcs("-s -f raw -l 2 ab-cde-fg fg+ab+cde").text(), "cde\nab\nfg\n");
    assert_eq!(lcs("-s -f raw -n 2 ab-cde-fg fg+ab+cde").text(), "cde\nab\n");
    assert_eq!(lcs("-s -f raw -n 2 -l 3 ab-cde-fg fg+ab+cde").text(), "cde");
    assert_eq!(lcs("-s -l 4 ab-cde-fg fg+ab+cde").status, 1);
}

#[test]
fn n_is_a_mismatch_and_any_k_is_valid() {
    let files = Files::new(&[">x\nACNGT\n>y\nAAAAAAA\n", "ACNGT"]);
    assert_eq!(files.json("-k 1")["matches"][0]["mismatches"], serde_json::json!([2]));
    assert_eq!(files.json("-k 1")["matches"][0]["text"], "ACNGT");
    assert_eq!(files.json("-k 99999999999999999999999")["length"], 5);
    assert_eq!(files.json("-k 0 -a")["length"], 2);
}

#[test]
fn questions_that_do_not_fit_say_so() {
    for (arguments, message) in [
        ("-k 1 -a a b", "-k, -a: mismatches cannot be combined"),
        ("-a -l 2 a b", "-a, -l: "),
        ("-k 1 --strategy suffix-array a b", "does not support mismatches"),
        ("-k 1 a b c", "needs exactly 2 strings, but there are 3"),
        ("-l 2 -k 1 a b c", "needs exactly 2 strings, but there are 3"),
        ("-q 3 a b", "needs at least 3 strings, but there are 2"),
        ("-f paf a b c", "-f paf needs exactly 2 strings"),
        ("--plot p.svg a b c", "--plot needs exactly 2 strings"),
        ("--plot missing/p.svg a b", "cannot write missing/p.svg"),
        ("-b ACGT ACGT", "add --as dna"),
        ("--max-memory 1K a b", "--max-memory is too low: to be sure to fit, this needs at least"),
    ] {
        lcs(&format!("-s {arguments}")).assert_error(message);
    }
    let random = Files::new(&[1, 2].map(|seed| testkit::random_string(seed, b"ACGT", 20_000)));
    random.run("-k 9 --strategy paper").assert_error("log(n)^k");
    random
        .run("-l 1 -t 1 --max-memory 40M")
        .assert_error("try -l 8, -n for the longest ones, or --spans");
}
