//! Leaving files out, and saying so.

use std::collections::HashSet;

use super::directory::Choice;
use super::objection::{self, Objection};
use crate::error::{Error, ErrorKind};
use crate::file_name;
use crate::kind::Kind;
use crate::source::Source;

/// Keeps only the first name of each file within a `group` of inputs. An input may be in none. Returns the note.
pub(crate) fn drop_repeated_files(
    sources: &mut Vec<Source<'_>>,
    group: impl Fn(usize) -> Option<usize>,
) -> Option<String> {
    let mut seen = HashSet::new();
    let is_repeated = |source: &Source<'_>| {
        group(source.input)
            .zip(source.stamp.as_ref().and_then(|(_, stamp)| stamp.identity))
            .is_some_and(|file| !seen.insert(file))
    };
    let repeated = Vec::from_iter(sources.iter().map(is_repeated));
    let (count, first) = remove(sources, &repeated)?;
    Some(match count {
        1 => format!("skipped 1 file that has been reached before: {first}"),
        _ => format!("skipped {count} files that have been reached before; the first is {first}"),
    })
}

/// Leaves out the side files of directories, and returns the note. There is a choice for each input.
///
/// # Errors
/// If that would leave out a shard, or all that a directory has.
pub(super) fn drop_side_files(
    sources: &mut Vec<Source<'_>>,
    choices: &[Choice],
) -> Result<Option<String>, Error> {
    let is_skipped =
        |source: &Source<'_>| source.is_optional && !choices[source.input].takes(source);
    for files in sources.chunk_by(|a, b| a.input == b.input) {
        let (skipped, taken): (Vec<_>, Vec<_>) = files.iter().partition(|&file| is_skipped(file));
        let Some(first) = skipped.iter().find(|file| file.preview.has_content) else { continue };
        let choice = choices[first.input];
        let usual = file_name::usual_extension(taken.iter().map(|file| &file.label[..]));
        if let Some(shard) = skipped.iter().find(|file| choice.misses(file, usual)) {
            return Err(refusal(
                shard,
                choice,
                "so its directory cannot be read whole; mend or remove it",
            ));
        }
        if !taken.iter().any(|file| file.preview.has_content) {
            let telling =
                skipped.iter().find(|file| file.preview.foreign.is_some()).unwrap_or(first);
            let advice = if choice.has_fields {
                "check --field and --as"
            } else {
                "choose another kind with --as"
            };
            return Err(refusal(
                telling,
                choice,
                &format!("and nor is any other file of its directory; {advice}"),
            ));
        }
    }
    let skipped = Vec::from_iter(sources.iter().map(is_skipped));
    let mut all = sources
        .iter()
        .zip(&skipped)
        .filter_map(|(source, &is_skipped)| is_skipped.then_some(source));
    let Some(what) = all.clone().next().map(|first| wanted(first, choices[first.input])) else {
        return Ok(None);
    };
    let foreign =
        all.find_map(|file| Some((&file.label, file.preview.foreign.filter(|it| !it.is_text)?)));
    let foreign = foreign.map_or(String::new(), |(file, it)| {
        format!("; {file} is {}: for its content, {}", it.name, it.remedy)
    });
    Ok(remove(sources, &skipped).map(|(count, first)| match count {
        1 => format!("skipped 1 file that is not {what}: {first}{foreign}"),
        _ => format!("skipped {count} files that are not {what}; the first is {first}{foreign}"),
    }))
}

/// What a file would have to be to be read.
fn wanted(file: &Source<'_>, choice: Choice) -> &'static str {
    match choice.kind {
        _ if choice.wants_documents() || file.container.is_some() => {
            "JSON, Parquet or a table with a named field"
        }
        Kind::Dna => "DNA",
        Kind::Protein => "protein",
        Kind::U16 | Kind::U32 => "tokens",
        _ => "text",
    }
}

fn refusal(file: &Source<'_>, choice: Choice, consequence: &str) -> Error {
    match Objection::to(file, None).filter(|objection| !objection.is_mild) {
        Some(objection) => objection.refusal(),
        None if file.preview.unmarked_utf16.is_some() => objection::not_text(file, &[]),
        None => {
            let message = format!("{} is not {}, {consequence}", file.label, wanted(file, choice));
            Error::new(ErrorKind::Unsupported, message).about(&file.label)
        }
    }
}

/// Removes the sources that are `unwanted`, and returns their number and the name of the first. An input is
/// never left with no source.
fn remove(sources: &mut Vec<Source<'_>>, unwanted: &[bool]) -> Option<(usize, String)> {
    let first = sources[unwanted.iter().position(|&is_unwanted| is_unwanted)?].label.clone();
    let mut stays = Vec::from_iter(unwanted.iter().map(|is_unwanted| !is_unwanted));
    let mut start = 0;
    for files in sources.chunk_by_mut(|a, b| a.input == b.input) {
        if !stays[start..][..files.len()].contains(&true) {
            files[0] = files[0].placeholder();
            stays[start] = true;
        }
        start += files.len();
    }
    let mut stays = stays.into_iter();
    sources.retain(|_| stays.next() == Some(true));
    Some((unwanted.iter().filter(|&&is_unwanted| is_unwanted).count(), first))
}
