//! Whether a program that reads the released output would read the new one alike.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Result, bail, ensure};
use serde_json::Value;

/// The formats for machines.
pub(super) const FORMATS: [&str; 5] = ["json", "tsv", "paf", "bed", "raw"];

/// That of the release, and today's.
pub(super) struct Commands {
    pub(super) old: PathBuf,
    pub(super) new: PathBuf,
}

impl Commands {
    pub(super) fn run(&self, directory: &Path, [old, new]: [&str; 2]) -> Result<[Output; 2]> {
        let run = |program, arguments: &str| {
            Command::new(program).current_dir(directory).args(arguments.split_whitespace()).output()
        };
        Ok([run(&self.old, old)?, run(&self.new, new)?])
    }
}

/// With mismatches, any of several equally long pairs may be shown: it `may_differ` in its places.
pub(super) fn compare(format: &str, may_differ: bool, old: &Output, new: &Output) -> Result<()> {
    // The release had no lists of many strings.
    if String::from_utf8_lossy(&old.stderr).contains("a list of maximal matches needs exactly 2") {
        return Ok(());
    }
    ensure!(
        old.status.code() == new.status.code(),
        "the exit status was {}, and is {}",
        old.status,
        new.status
    );
    match format {
        _ if old.stdout == new.stdout => Ok(()),
        "json" => {
            let (old, new): (Value, Value) =
                (serde_json::from_slice(&old.stdout)?, serde_json::from_slice(&new.stdout)?);
            ensure!(
                old["length"] == new["length"] && old["kind"] == new["kind"],
                "the length or the kind has changed"
            );
            extends(&old, &new, may_differ)
        }
        "raw" if may_differ => Ok(()),
        "raw" => bail!("the substring has changed"),
        _ => rows_extend(
            str::from_utf8(&old.stdout)?,
            str::from_utf8(&new.stdout)?,
            format,
            may_differ,
        ),
    }
}

/// Whether `new` is `old` with perhaps more keys.
fn extends(old: &Value, new: &Value, may_differ: bool) -> Result<()> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().try_for_each(|(key, old)| match new.get(key) {
                Some(new) => extends(old, new, may_differ)
                    .map_err(|error| error.context(format!("in \"{key}\""))),
                None => bail!("the key \"{key}\" is gone"),
            })
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() || may_differ => {
            old.iter().zip(new).try_for_each(|(old, new)| extends(old, new, may_differ))
        }
        _ if old == new
            || may_differ && std::mem::discriminant(old) == std::mem::discriminant(new) =>
        {
            Ok(())
        }
        _ => bail!("{old} has become {new}"),
    }
}

/// The rows must be the same, but those of TSV and PAF may have more fields at their ends.
fn rows_extend(old: &str, new: &str, format: &str, may_differ: bool) -> Result<()> {
    ensure!(old.lines().count() == new.lines().count(), "the number of rows has changed");
    for (number, (old, new)) in old.lines().zip(new.lines()).enumerate() {
        let [was, is] = [old, new].map(|row| Vec::from_iter(row.split('\t')));
        let is_header = format == "tsv" && number == 0;
        let has_fields =
            if format == "bed" { is.len() == was.len() } else { is.len() >= was.len() };
        ensure!(
            has_fields && (is.starts_with(&was) || may_differ && !is_header),
            "{old:?} has become {new:?}"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{extends, rows_extend};

    #[test]
    fn keys_and_fields_may_be_added_and_nothing_else() {
        let old = json!({"matches": [{"start": 1}]});
        assert!(
            extends(&old, &json!({"matches": [{"start": 1, "new": 0}], "more": 0}), false).is_ok()
        );
        assert!(extends(&old, &json!({"matches": [{"start": 2}]}), true).is_ok());
        for (new, may_differ) in [
            (json!({"matches": [{"begin": 1}]}), true),
            (json!({"matches": [{"start": "1"}]}), true),
            (json!({"matches": [{"start": 2}]}), false),
            (json!({"matches": []}), false),
        ] {
            assert!(extends(&old, &new, may_differ).is_err(), "{new}");
        }
        assert!(rows_extend("a\t1\n", "a\t1\ttag\n", "paf", false).is_ok());
        for (new, format) in
            [("a\t1\ttag\n", "bed"), ("a\t2\n", "paf"), ("a\n", "tsv"), ("", "tsv")]
        {
            assert!(rows_extend("a\t1\n", new, format, false).is_err(), "{new}");
        }
    }
}
