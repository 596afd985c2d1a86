//! Words, against normalising the whole text and then splitting it.

use icu_casemap::CaseMapper;
use icu_normalizer::ComposingNormalizer;
use proptest::collection::vec;
use testkit::check;

use super::{encoded, inputs};
use crate::{Corpus, Kind, Reader};

fn words_of(corpus: &Corpus, string: usize) -> Vec<String> {
    let record = corpus.record(string, 0);
    record.symbols(0..record.len()).map(|symbol| corpus.word(symbol).unwrap().to_owned()).collect()
}

fn read(text: &str) -> Vec<String> {
    words_of(&Reader::new().kind(Kind::Words).read(&inputs(&[text])).unwrap(), 0)
}

/// Without each hyphen that ends a line between two letters, and the white space around that line end.
fn joined(text: &str) -> String {
    let Some((at, hyphen)) = text.rmatch_indices(['-', '\u{AD}']).next() else {
        return text.to_owned();
    };
    let (before, after) = (&text[..at], &text[at + hyphen.len()..]);
    let rest = after.trim_start_matches([' ', '\r', '\n']);
    let ends =
        after[..after.len() - rest.len()].replace("\r\n", "\n").matches(['\r', '\n']).count();
    let joins = ends == 1
        && before.trim_end_matches(['\u{AD}', '\u{301}']).ends_with(char::is_alphabetic)
        && rest.starts_with(char::is_alphabetic);
    joined(before) + if joins { rest } else { &text[at..] }
}

/// It knows just the characters of the test below.
fn model(text: &str) -> Vec<String> {
    let nfkc = |text: &str| ComposingNormalizer::new_nfkc().normalize(text).into_owned();
    let text =
        joined(text).replace(['\u{AD}', '\u{200C}', '\u{FE0F}'], "").replace(['㍿', '™'], " ");
    let (mut words, mut is_unspaced) = (vec![String::new()], false);
    for character in nfkc(&CaseMapper::new().fold_string(&nfkc(&text))).chars() {
        let is_mark = matches!(character, '\u{300}'..='\u{36F}' | '\u{3099}');
        let is_separator = !is_mark && !character.is_alphanumeric();
        if !is_mark {
            let is_whole = matches!(character, '\u{30A0}'..='\u{30FF}' | '\u{4E00}'..='\u{9FFF}');
            if std::mem::replace(&mut is_unspaced, is_whole) || is_whole || is_separator {
                words.push(String::new());
            }
        }
        words.last_mut().unwrap().extend((!is_separator).then_some(character));
    }
    words.retain(|word| !word.is_empty());
    words
}

#[test]
fn words_and_their_places_equal_the_model() {
    let text = concat!(
        "([aBe7]{1,10}|[ ,\r\n=]|[Éßﬁ½İ㍿™字ｶﾞ\u{301}\u{323}\u{338}\u{1100}\u{1161}\u{11A8}\u{200C}\u{FE0F}😀]){0,40}z",
        "|([a-cA ,]{0,90}(é|-\n|\u{301})){0,4}z",
        "|[a-cA ,\n]{0,200}z|([aé7 ]|[-\u{AD}] ?(\r?\n){0,2} ?){0,30}z",
    );
    check(2000, (vec(text, 2), 1..300usize), |(texts, task_len)| {
        let mut reader = Reader::new().kind(Kind::Words);
        reader.options.piece_len = Some(task_len);
        let corpus = reader.read(&inputs(&texts)).unwrap();
        for (string, text) in texts.iter().enumerate() {
            let (words, record, mut places) =
                (model(text), corpus.record(string, 0), corpus.places());
            assert_eq!(words_of(&corpus, string), words);
            for (at, word) in words.iter().enumerate() {
                let place = places.of(record, at..at + 1).unwrap();
                let (start, end) = (place.bytes.start as usize, place.bytes.end as usize);
                assert_eq!(record.spell(at..at + 1), text[start..end]);
                assert!(
                    model(&text[start..end]).contains(word),
                    "{word} in {:?}",
                    &text[start..end]
                );
                let before = text[..start].replace("\r\n", "\n").replace('\r', "\n");
                let lines = Vec::from_iter(before.split('\n'));
                assert_eq!(
                    (place.line as usize, place.column as usize),
                    (lines.len(), 1 + lines[lines.len() - 1].chars().count())
                );
            }
        }
        let all = Vec::from_iter((0..2).flat_map(|string| words_of(&corpus, string)));
        let numbers = Vec::from_iter(corpus.text().symbols(0..all.len()));
        for (word, number) in all.iter().zip(&numbers) {
            assert_eq!(numbers[all.iter().position(|other| other == word).unwrap()], *number);
        }
    });
}

#[test]
fn code_is_words_and_signs_with_their_case() {
    let text = "([aB7]{1,70}|[ \t\r\n]|[-+(_]){0,30}z|([aBé7]|[ \u{A0}\n]|[-=≤™字]){0,40}z";
    check(1000, (text, 1..300usize), |(text, task_len)| {
        let mut reader = Reader::new().kind(Kind::Code);
        reader.options.piece_len = Some(task_len);
        let is_sign = |it: char| !it.is_alphanumeric() || it == '字';
        let spaced = |it: char| if is_sign(it) { format!(" {it} ") } else { it.to_string() };
        let spaced = String::from_iter(text.chars().map(spaced));
        let corpus = super::batches::read_both_ways(&reader, &inputs(&[&text]), task_len);
        assert_eq!(words_of(&corpus, 0), Vec::from_iter(spaced.split_whitespace()));
        let spelled =
            (0..corpus.record(0, 0).len()).map(|at| corpus.record(0, 0).spell(at..at + 1));
        assert!(spelled.eq(spaced.split_whitespace()));
    });
}

#[test]
fn form_case_and_punctuation_do_not_count() {
    assert_eq!(read("STRASSE, Cafe\u{301}\r\n\t(ﬁn) ΟΔΟΣ ２"), read("Straße café—fin οδος 2"));
    assert_eq!(read("don't x_y 3.14"), ["don", "t", "x", "y", "3", "14"]);
    assert_eq!(
        read("東京タワーabc ไทย 한국어 हिन्दी"),
        ["東", "京", "タ", "ワ", "ー", "abc", "ไ", "ท", "ย", "한국어", "हिन्दी"]
    );
}

#[test]
fn a_passage_is_shown_as_it_was_saved() {
    for encoding in 0..4 {
        let file = encoded("— One,\r\n  TWO; three.", encoding);
        let corpus = Reader::new().kind(Kind::Words).read(&inputs(&[file])).unwrap();
        let record = corpus.record(0, 0);
        assert_eq!((&record.spell(0..2)[..], &record.gap_before(2)[..]), ("One,\r\n  TWO", "; "));
    }
}

#[test]
fn numbers_follow_the_first_occurrence_on_any_number_of_threads() {
    let text = String::from_iter((0..140_000).map(|at| format!("word{} ", at % 70_000)));
    let corpus = Reader::new().kind(Kind::Words).read(&inputs(&[text])).unwrap();
    assert!(corpus.record(0, 0).symbols(0..140_000).eq((0..70_000).chain(0..70_000)));
}
