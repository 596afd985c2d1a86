//! One value of JSON with all that is in it, as a list of nodes in the order of the text.

use std::ops::Range;

use super::string;

/// No data is nested deeper, and most programs could not read it back.
const MAX_DEPTH: usize = 1000;
/// A fault this close to the end may be the start of `-Infinity`, or of an escape.
const LONGEST_WORD: usize = 9;

/// It keeps its memory from one value to the next.
#[derive(Default)]
pub(crate) struct Tree {
    /// The keys and the strings.
    pub(super) decoded: Vec<u8>,
    nodes: Vec<Node>,
}

struct Node {
    key: Range<usize>,
    value: Value,
    /// Where it is among the decoded strings if it is one, and in the JSON.
    text: Range<usize>,
    written: Range<usize>,
    /// The node after the last one below it.
    end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// Also `NaN`, which is how pandas writes a missing value.
    Null,
    /// A number, `true` or `false`.
    Scalar,
    String,
    /// A list of nothing but integers. It has no nodes below it, since it may be a million tokens.
    Integers,
    List,
    Object,
}

/// Why some text is no JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) offset: usize,
    pub(crate) expected: &'static str,
    /// Whether more text might mend it.
    pub(crate) is_near_end: bool,
}

impl Tree {
    /// The outermost value.
    pub(super) const ROOT: usize = 0;

    /// Takes the value that `json` starts with, and returns its length. After a fault, the tree has what
    /// came before that.
    pub(crate) fn parse(&mut self, json: &[u8]) -> Result<usize, Fault> {
        self.decoded.clear();
        self.nodes.clear();
        let mut parser = Parser { tree: self, len: json.len(), rest: json };
        let parsed = parser.value(0..0, 0);
        let (offset, is_near_end) = (parser.offset(), parser.rest.len() < LONGEST_WORD);
        parsed.map(|()| offset).map_err(|expected| Fault { offset, expected, is_near_end })
    }

    /// Adds a node of another format than JSON, and then those that `below` adds. A string has a `text`, and any
    /// other value is written at `place` of what stands for the JSON. With no key, it is the outermost.
    #[cfg(feature = "parquet")]
    pub(crate) fn add(
        &mut self,
        key: Option<&[u8]>,
        (value, text, place): (Value, &[u8], Range<usize>),
        below: impl FnOnce(&mut Self),
    ) {
        if key.is_none() {
            self.decoded.clear();
            self.nodes.clear();
        }
        let [key, text] = [key.unwrap_or_default(), text].map(|bytes| {
            self.decoded.extend(bytes);
            self.decoded.len() - bytes.len()..self.decoded.len()
        });
        let node = self.nodes.len();
        self.nodes.push(Node { key, value, text, written: place, end: 0 });
        below(self);
        self.nodes[node].end = self.nodes.len();
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.decoded.len() + size_of_val(&self.nodes[..])
    }

    /// The first few keys of the outermost object, for a message.
    pub(crate) fn list_keys(&self) -> String {
        list_keys(self.children(Self::ROOT).map(|node| self.key(node)))
    }

    /// Whether it has strings beside its `id`, and all of those are empty.
    pub(crate) fn is_blank(&self) -> bool {
        let is_text = |&node: &usize| self.value(node) == Value::String && self.key(node) != b"id";
        let lens = (0..self.len()).filter(is_text).map(|node| self.nodes[node].text.len());
        lens.max() == Some(0)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn value(&self, node: usize) -> Value {
        self.nodes[node].value
    }

    pub(super) fn key(&self, node: usize) -> &[u8] {
        &self.decoded[self.nodes[node].key.clone()]
    }

    /// A string as it is meant, and any other value as it is written in the `json` that was parsed.
    pub(super) fn text<'a>(&'a self, node: usize, json: &'a [u8]) -> &'a [u8] {
        let Node { value, text, .. } = &self.nodes[node];
        if *value == Value::String {
            &self.decoded[text.clone()]
        } else {
            &json[self.written(node)]
        }
    }

    pub(super) fn written(&self, node: usize) -> Range<usize> {
        self.nodes[node].written.clone()
    }

    pub(super) fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let end = self.nodes.get(node).map_or(0, |node| node.end.min(self.nodes.len()));
        let within = move |child: usize| Some(child).filter(|&child| child < end);
        std::iter::successors(within(node + 1), move |&child| within(self.nodes[child].end))
    }

    /// Of two members with one key, the later counts.
    pub(super) fn member(&self, object: usize, key: &[u8]) -> Option<usize> {
        self.children(object).filter(|&child| self.key(child) == key).last()
    }
}

struct Parser<'a> {
    tree: &'a mut Tree,
    len: usize,
    rest: &'a [u8],
}

/// The error is what was expected.
type Parsed<T> = Result<T, &'static str>;

impl Parser<'_> {
    fn offset(&self) -> usize {
        self.len - self.rest.len()
    }

    fn value(&mut self, key: Range<usize>, depth: usize) -> Parsed<()> {
        self.rest = self.rest.trim_ascii_start();
        let (node, start) = (self.tree.nodes.len(), self.offset());
        self.tree.nodes.push(Node {
            key,
            value: Value::Null,
            text: 0..0,
            written: 0..0,
            end: usize::MAX,
        });
        let mut text = 0..0;
        let value = match self.rest.first() {
            Some(b'"') => {
                text = self.string()?;
                Value::String
            }
            Some(b'[' | b'{') if depth > MAX_DEPTH => return Err("at most 1000 levels of nesting"),
            Some(b'[') => self.list(depth + 1)?,
            Some(b'{') => self.object(depth + 1)?,
            _ => self.word()?,
        };
        let (written, end) = (start..self.offset(), self.tree.nodes.len());
        let node = &mut self.tree.nodes[node];
        (node.value, node.text, node.written, node.end) = (value, text, written, end);
        Ok(())
    }

    fn object(&mut self, depth: usize) -> Parsed<Value> {
        self.take(b'{');
        let mut has_ended = self.take(b'}');
        while !has_ended {
            let key = self.string()?;
            self.take(b':').then_some(()).ok_or("':'")?;
            self.value(key, depth)?;
            has_ended = self.ends(b'}').ok_or("',' or '}'")?;
        }
        Ok(Value::Object)
    }

    fn list(&mut self, depth: usize) -> Parsed<Value> {
        self.take(b'[');
        if self.take(b']') {
            return Ok(Value::List);
        }
        let is_of_integers =
            |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b',' | b' ' | b'\t' | b'\n' | b'\r');
        if let [b']', after @ ..] =
            &self.rest[self.rest.iter().take_while(is_of_integers).count()..]
        {
            self.rest = after;
            return Ok(Value::Integers);
        }
        loop {
            self.value(0..0, depth)?;
            if self.ends(b']').ok_or("',' or ']'")? {
                return Ok(Value::List);
            }
        }
    }

    fn string(&mut self) -> Parsed<Range<usize>> {
        self.take(b'"').then_some(()).ok_or("a key in double quotes")?;
        let start = self.tree.decoded.len();
        string::decode(&mut self.rest, &mut self.tree.decoded).ok_or("the rest of a string")?;
        Ok(start..self.tree.decoded.len())
    }

    fn word(&mut self) -> Parsed<Value> {
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let (word, rest) = self.rest.split_at(self.rest.iter().take_while(is_in_word).count());
        let value = match word {
            b"null" | b"NaN" => Value::Null,
            b"true" | b"false" => Value::Scalar,
            _ if str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok()) => {
                Value::Scalar
            }
            // A number of any length may have been cut off after its `e`.
            [b'-' | b'0'..=b'9', ..] if rest.is_empty() => Value::Scalar,
            _ => return Err("a value"),
        };
        self.rest = rest;
        Ok(value)
    }

    /// Takes `bracket` or a comma, and says whether it was the bracket.
    fn ends(&mut self, bracket: u8) -> Option<bool> {
        if self.take(b',') { Some(false) } else { self.take(bracket).then_some(true) }
    }

    /// Takes white space, and then `byte` if that comes next.
    fn take(&mut self, byte: u8) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }
}

/// The first few `keys`, for a message.
pub(crate) fn list_keys<'a>(keys: impl Iterator<Item = &'a [u8]>) -> String {
    let keys = Vec::from_iter(
        keys.take(12).map(|key| format!("\"{:.60}\"", String::from_utf8_lossy(key))),
    );
    if keys.is_empty() { "none".to_owned() } else { keys.join(", ") }
}
