//! The strings that an object has in the named fields.

use std::io::Write;
use std::ops::Range;

use super::tree::{Tree, Value};
use crate::byte_strings::ByteStrings;

/// What the letters of a document are taken from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Strings,
    /// Lists of integers.
    Tokens,
}

/// Why an object is no document.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Misfit {
    NoField,
    Other(String),
}

/// It keeps its memory from one object to the next.
#[derive(Default)]
pub(crate) struct Selection {
    /// The path and the node of each string.
    paths: ByteStrings,
    nodes: Vec<usize>,
    /// For each node, whether it is among those. Named fields may overlap.
    is_taken: Vec<bool>,
    /// The way to the node that is being visited, with a dot before each step.
    path: Vec<u8>,
}

impl Selection {
    /// Takes the strings of each of the `fields` in turn, from the `tree` of this `json`. Empty ones are left out.
    pub(crate) fn select(
        &mut self,
        tree: &Tree,
        json: &[u8],
        fields: &[String],
        wanted: Wanted,
    ) -> Result<(), Misfit> {
        self.paths.clear();
        self.nodes.clear();
        self.path.clear();
        self.is_taken.clear();
        self.is_taken.resize(tree.len(), false);
        let (mut walk, mut has_field) = (Walk { found: self, tree, json, wanted }, false);
        for field in fields {
            has_field |= walk.follow(Tree::ROOT, field.as_bytes())?;
        }
        if has_field { Ok(()) } else { Err(Misfit::NoField) }
    }

    /// The path and the content of each string. Tokens are as they are written, in brackets.
    pub(crate) fn strings<'a>(
        &'a self,
        tree: &'a Tree,
        json: &'a [u8],
    ) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.paths.iter().zip(self.nodes.iter().map(move |&node| tree.text(node, json)))
    }

    /// Where each is written, with its quotes or its brackets.
    pub(crate) fn places<'a>(&'a self, tree: &'a Tree) -> impl Iterator<Item = Range<usize>> {
        self.nodes.iter().map(|&node| tree.written(node))
    }

    /// The `id` of an object, or nothing.
    pub(crate) fn id<'a>(tree: &'a Tree, json: &'a [u8]) -> &'a [u8] {
        let id = tree.member(Tree::ROOT, b"id").filter(|&id| tree.value(id) != Value::Null);
        id.map_or(&[], |id| tree.text(id, json))
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.paths.heap_size() + size_of_val(&self.nodes[..]) + self.is_taken.len()
    }
}

struct Walk<'a> {
    found: &'a mut Selection,
    tree: &'a Tree,
    json: &'a [u8],
    wanted: Wanted,
}

/// How a value was reached. The further from the name, the less must it be what is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Named,
    InNamedList,
    InObject,
}

impl Walk<'_> {
    /// Goes from `node` along the dotted `field`, and returns whether that is there.
    fn follow(&mut self, node: usize, field: &[u8]) -> Result<bool, Misfit> {
        let tree = self.tree;
        // The longest key that is there wins, so `a.b` is first sought as one.
        let mut ends = [field.len()].into_iter().chain(memchr::memrchr_iter(b'.', field));
        match tree.value(node) {
            Value::Object => ends.try_fold(false, |is_there, end| {
                match tree.member(node, &field[..end]).filter(|_| !is_there) {
                    Some(member) => self.go_on(member, None, field.get(end + 1..)),
                    None => Ok(is_there),
                }
            }),
            Value::List => {
                let end = ends.last().unwrap_or(0);
                let named = str::from_utf8(&field[..end]).ok().and_then(|step| step.parse().ok());
                let mut is_there = named.is_some() || tree.children(node).next().is_none();
                for (index, element) in tree.children(node).enumerate() {
                    is_there |= match named {
                        None => self.go_on(element, Some(index), Some(field))?,
                        Some(named) => {
                            index == named
                                && self.go_on(element, Some(named), field.get(end + 1..))?
                        }
                    };
                }
                Ok(is_there)
            }
            other => Ok(other == Value::Null),
        }
    }

    /// Steps to a `child`, and follows the `rest` of the field if there is any.
    fn go_on(
        &mut self,
        child: usize,
        index: Option<usize>,
        rest: Option<&[u8]>,
    ) -> Result<bool, Misfit> {
        self.at(child, index, |walk| match rest {
            Some(rest) => walk.follow(child, rest),
            None => walk.take_all(child, Reach::Named).map(|()| true),
        })
    }

    /// Takes all strings from `node` down.
    fn take_all(&mut self, node: usize, reach: Reach) -> Result<(), Misfit> {
        let tree = self.tree;
        let other = match (tree.value(node), self.wanted) {
            (Value::String, Wanted::Strings) | (Value::Integers, Wanted::Tokens) => {
                return self.take(node);
            }
            (Value::List, _) => {
                let reach = if reach == Reach::Named { Reach::InNamedList } else { reach };
                return tree.children(node).enumerate().try_for_each(|(index, element)| {
                    self.at(element, Some(index), |walk| walk.take_all(element, reach))
                });
            }
            (Value::Object, _) => {
                return tree.children(node).try_for_each(|member| {
                    self.at(member, None, |walk| walk.take_all(member, Reach::InObject))
                });
            }
            _ if reach == Reach::InObject => return Ok(()),
            (Value::Null, _) => return Ok(()),
            (Value::Scalar, Wanted::Strings) if reach == Reach::InNamedList => return Ok(()),
            (Value::Scalar, Wanted::Strings) => "is not a string; name a field that holds text",
            (Value::Scalar, Wanted::Tokens) => "is not in a list of integers alone",
            (Value::String, _) => "holds text, but the inputs are read as tokens",
            (Value::Integers, _) => {
                "holds integers; name a field that holds text, or for tokens use --as u32"
            }
        };
        Err(Misfit::Other(format!(
            "the field \"{}\" {other}",
            String::from_utf8_lossy(&self.found.path[1..])
        )))
    }

    fn take(&mut self, node: usize) -> Result<(), Misfit> {
        let Selection { paths, nodes, is_taken, path } = self.found;
        if !std::mem::replace(&mut is_taken[node], true)
            && !self.tree.text(node, self.json).is_empty()
        {
            paths.push(String::from_utf8_lossy(&path[1..]).as_bytes());
            nodes.push(node);
        }
        // A long key above many strings would take memory out of all proportion.
        let too_long = || {
            Misfit::Other("the paths of its strings are over 100 times as long as it is".to_owned())
        };
        (paths.joined().len() <= 100 * self.json.len().max(self.tree.decoded.len()))
            .then_some(())
            .ok_or_else(too_long)
    }

    /// Runs `visit` with the step to `child` added to the path: its `index` in a list, or else its key.
    fn at<T>(
        &mut self,
        child: usize,
        index: Option<usize>,
        visit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (len, path) = (self.found.path.len(), &mut self.found.path);
        path.push(b'.');
        match index {
            Some(index) => _ = write!(path, "{index}"),
            None => path.extend(self.tree.key(child)),
        }
        let outcome = visit(self);
        self.found.path.truncate(len);
        outcome
    }
}
