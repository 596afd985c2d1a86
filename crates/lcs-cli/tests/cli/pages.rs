//! The `html` format.

use std::collections::BTreeSet;

use crate::{Files, random_text};

/// What stands between each `start` and the next `end`.
fn between<'a>(page: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    page.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

/// Every link of the page must lead to one element of it.
#[track_caller]
fn page(files: &Files, flags: &str) -> String {
    let page = files.feed(&format!("-f html {flags}"), b"").text().to_owned();
    let ids = between(&page, " id='", "'");
    assert_eq!(ids.len(), BTreeSet::from_iter(&ids).len());
    assert!(
        between(&page, " href='", "'")
            .iter()
            .all(|link| ids.contains(&link.strip_prefix('#').unwrap())),
        "{page}"
    );
    page
}

#[test]
fn passages_are_marked_as_they_were_saved() {
    let files = Files::new(&["# First: the RED\nfox runs", "and the red, fox sleeps.", "none"]);
    for flags in ["--pairs -l 2 a b c", "--pairs a b c", "-l 2 a b", "a b", "-r a b", "--query a b"]
    {
        let page = page(&files, &format!("--as words {flags}"));
        assert_eq!(
            between(&page, "<mark>", "</mark>"),
            ["the RED\nfox", "the red, fox"],
            "{flags}"
        );
        assert!(
            page.contains(">\n# First: <a id=") && page.contains("</a> sleeps.</pre>"),
            "{page}"
        );
        let [ids, partners] = [("<a id='", "'"), ("' href='#", "'><mark>")]
            .map(|(start, end)| between(&page, start, end));
        assert_eq!(ids, [partners[1], partners[0]]);
    }
}

#[test]
fn names_and_text_stay_text() {
    let attack = "</pre><script>alert(1)</script>&amp;\u{1b}[0m\u{202E}";
    let document = |end| {
        serde_json::json!({"id": "<img src=x>", "text": format!("{attack}{end}<img>")}).to_string()
            + "\n"
    };
    let files = Files::new(&[document("1") + &document("2"), document("3")]);
    for flags in ["--pairs -l 9 a", "-l 9 a b", "--query a b", "--as words -n 3 a b"] {
        let page = page(&files, &format!("--field text {flags}"));
        assert!(
            !page.contains("<script")
                && !page.contains("<img")
                && !page.contains(['\u{1b}', '\u{202E}']),
            "{page}"
        );
        assert!(
            page.contains("&lt;script&gt;alert(1)&lt;/script&gt;&amp;amp")
                && page.contains("&lt;img src=x&gt;")
        );
    }
}

#[test]
fn a_passage_within_another_can_be_reached() {
    let page = page(&Files::new(&["abcdefgh", "abcdefgh-cdef"]), "-l 3 a b");
    assert_eq!(between(&page, "<mark>", "</mark>"), ["abcdefgh", "abcdefgh", "cdef"]);
}

#[test]
fn a_page_is_bounded_and_says_what_it_leaves_out() {
    let texts = [1, 2].map(|seed| random_text(seed, b"abcd \n", 400_000));
    let lines = String::from_iter((0..30).map(|number| format!("the same {number}\n")));
    let files = Files::new(&[&texts[0], &texts[1], &lines]);
    let list = page(&files, "--as text -l 11 a b");
    assert!(
        list.contains("Left out: the last")
            && list.contains("characters left out]")
            && list.len() < 700_000
    );
    let pairs = page(&files, "--pairs --lines -l 5 c");
    assert!(pairs.contains("the last 235 of 435 rows") && pairs.contains("the texts of 100 rows"));
}

#[test]
fn what_a_stream_leaves_out_is_not_counted() {
    let filler = |seed| random_text(seed, b"abcd \n", 5_000);
    let files =
        Files::new(&["THE QUERY".to_owned(), format!("{}THE QUERY{}", filler(1), filler(2))]);
    let page = page(&files, "--as text --query a b");
    assert_eq!((page.matches("<i>…</i>").count(), page.contains("left out]")), (2, false));
}
