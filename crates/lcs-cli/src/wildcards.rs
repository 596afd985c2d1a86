//! `*` and `?` in the names of inputs. The shells of Windows leave those to the program, and no file there has them.

use std::path::{Path, PathBuf};

use glob::MatchOptions;

/// The paths that `pattern` stands for, in order. If there are none, it is itself, so that the error names it.
pub(crate) fn expand(pattern: &Path) -> Vec<PathBuf> {
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    // Brackets are common in names, and mean nothing on Windows.
    let escaped =
        pattern.to_str().filter(|it| it.contains(['*', '?'])).map(|it| it.replace('[', "[[]"));
    let found = escaped.and_then(|it| glob::glob_with(&it, options).ok()).into_iter().flatten();
    // A directory that cannot be listed stays, and is refused as an input.
    let mut paths =
        Vec::from_iter(found.map(|path| path.unwrap_or_else(|error| error.path().to_owned())));
    paths.retain(|path| is_hidden(pattern) || !is_hidden(path));
    if paths.is_empty() { vec![pattern.to_owned()] } else { paths }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_stars_and_question_marks_are_wild() {
        let directory = tempfile::tempdir().unwrap();
        let path = |name: &str| directory.path().join(name);
        for name in ["b.FA", "a.fa", ".hidden.fa", "x[1].txt", "x1.txt"] {
            std::fs::write(path(name), "").unwrap();
        }
        for (pattern, names) in [
            ("*.fa", &["a.fa", "b.FA"][..]),
            ("x[1].t?t", &["x[1].txt"]),
            ("x[1].txt", &["x[1].txt"]),
            (".h*", &[".hidden.fa"]),
            ("*.gz", &["*.gz"]),
        ] {
            assert_eq!(
                super::expand(&path(pattern)),
                Vec::from_iter(names.iter().map(|it| path(it)))
            );
        }
    }
}
