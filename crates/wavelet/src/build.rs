//! Building a tree in bands of a few levels, after Munro, Nekrich and Vitter.
//!
//! Within a band, a symbol matters only by the subtree below the band that it ends up in. That is a
//! short code, so few planes are split at each level. Whole symbols move once for each band.
//!
//! ```text
//!   band        o          codes 0 1 2 3: two planes, 64 symbols to a word
//!             o   o
//!   exits    0 1 2 3       each gets its symbols, one by one, and starts the next band
//! ```

use lcs_runtime::Isa;

use crate::{Planes, Sides, Skeleton};

/// The levels of a band. The square root of the word's length balances its two costs.
const BAND_LEVELS: usize = 8;

/// Where a node's bits are, and how many symbols it sees.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub(crate) first_word: usize,
    pub(crate) len: usize,
}

/// The nodes, and the bits of all inner ones.
pub(crate) fn build(skeleton: &Skeleton, sequence: Vec<u32>, isa: Isa) -> (Vec<Node>, Vec<u64>) {
    let mut builder = Builder {
        skeleton,
        nodes: vec![Node::default(); skeleton.len()],
        words: Vec::new(),
        sides: Sides::new(isa),
        exits: Vec::new(),
        codes: vec![0; skeleton.symbols(0).len()],
    };
    let (mut planes, mut pending) = (vec![Planes::new(isa); BAND_LEVELS + 1], vec![(0, sequence)]);
    while let Some((top, sequence)) = pending.pop() {
        builder.exits.clear();
        builder.assign_codes(top, BAND_LEVELS);
        let codes = Vec::from_iter(sequence.iter().map(|&symbol| builder.codes[symbol as usize]));
        planes[0].refill(&codes, builder.exits.len().next_power_of_two().ilog2());
        builder.split(top, &mut planes, BAND_LEVELS);

        let is_inner = |exit: &usize| skeleton.children(*exit).is_some();
        if builder.exits.iter().any(is_inner) {
            let room = |&exit: &usize| (exit, Vec::with_capacity(builder.nodes[exit].len));
            let mut below = Vec::from_iter(builder.exits.iter().map(room));
            codes
                .iter()
                .zip(sequence)
                .for_each(|(&code, symbol)| below[code as usize].1.push(symbol));
            pending.extend(below.into_iter().filter(|(exit, _)| is_inner(exit)));
        }
    }
    (builder.nodes, builder.words)
}

struct Builder<'a> {
    skeleton: &'a Skeleton,
    nodes: Vec<Node>,
    words: Vec<u64>,
    sides: Sides,
    /// The nodes at which the current band ends, from left to right.
    exits: Vec<usize>,
    /// For each symbol of the band, the number of its exit.
    codes: Vec<u32>,
}

impl Builder<'_> {
    fn assign_codes(&mut self, node: usize, levels: usize) {
        if let Some(children) = self.skeleton.children(node).filter(|_| levels > 0) {
            children.into_iter().for_each(|child| self.assign_codes(child, levels - 1));
        } else {
            let symbols = self.skeleton.symbols(node);
            self.codes[symbols.start as usize..symbols.end as usize].fill(self.exits.len() as u32);
            self.exits.push(node);
        }
    }

    /// `planes` starts with the codes that `node` sees, and has a spare for each of the `levels`.
    fn split(&mut self, node: usize, planes: &mut [Planes], levels: usize) {
        self.nodes[node].len = planes[0].len();
        if let Some([left, right]) = self.skeleton.children(node)
            && let [codes, spare, ..] = planes
            && levels > 0
        {
            let first_word = self.words.len();
            self.nodes[node].first_word = first_word;
            codes
                .at_least(self.codes[self.skeleton.symbols(right).start as usize], &mut self.words);
            self.sides.refill(&self.words[first_word..], codes.len());
            codes.split_off(&self.sides, spare);
            self.split(right, &mut planes[1..], levels - 1);
            self.split(left, planes, levels - 1);
        }
    }
}
