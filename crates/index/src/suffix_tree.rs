//! The suffix tree, laid over the suffix array.

use std::ops::Range;

use crate::{Error, SuffixArray};

/// A node of a [`SuffixTree`]. A tree's methods may panic on a node of another tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(u32);

impl Node {
    /// A number below [`SuffixTree::node_count`], with which to keep data about nodes in an array.
    /// The inner nodes come first, each after all its descendants; then the leaves, by rank.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The compact trie of a text's suffixes.
///
/// The text may hold any bytes. It ends with an implied terminator, which sorts first and adds
/// nothing to a depth: a suffix that occurs twice is a leaf as deep as its parent. Each non-empty
/// suffix has a leaf, and every inner node but the root has two children or more.
///
/// Takes 12 bytes per symbol and 24 per inner node, of which there are at most as many as symbols,
/// for texts of up to [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN) bytes.
///
/// ```
/// let tree = lzkit_index::SuffixTree::new(b"banana")?;
/// let node = tree.find(b"an").expect("it occurs");
/// assert_eq!(tree.label(node), b"ana");
/// assert_eq!(tree.occurrences(node), [3, 1]);
/// assert_eq!(tree.parent(node), tree.child(tree.root(), b'a'));
/// # Ok::<(), lzkit_index::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SuffixTree<'text> {
    suffixes: SuffixArray<'text>,
    /// In postorder, so the root is last.
    inner: Vec<Inner>,
    /// The children of each inner node in turn, in the order of their labels.
    children: Vec<Node>,
    /// For each node but the root, by index.
    parents: Vec<Node>,
}

#[derive(Debug, Clone)]
struct Inner {
    depth: u32,
    ranks: Range<u32>,
    /// Its children start where those of the node before end.
    children_end: u32,
}

impl<'text> SuffixTree<'text> {
    /// Builds the tree in O(n) time.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &'text [u8]) -> Result<Self, Error> {
        SuffixArray::new(text).map(Self::from)
    }

    /// The suffix array, which lists the leaves from left to right.
    pub fn suffix_array(&self) -> &SuffixArray<'text> {
        &self.suffixes
    }

    /// The number of nodes, leaves included.
    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    /// The number of nodes that are not leaves, the root included.
    pub fn inner_node_count(&self) -> usize {
        self.inner.len()
    }

    /// The node whose label is empty.
    pub fn root(&self) -> Node {
        Node(self.inner.len() as u32 - 1)
    }

    /// The leaf of the suffix with this rank, if there is one.
    pub fn leaf(&self, rank: usize) -> Option<Node> {
        (rank < self.suffixes.positions().len()).then(|| Node((self.inner.len() + rank) as u32))
    }

    /// Whether `node` stands for one suffix.
    pub fn is_leaf(&self, node: Node) -> bool {
        node.index() >= self.inner.len()
    }

    /// The node above, unless `node` is the root.
    pub fn parent(&self, node: Node) -> Option<Node> {
        (node != self.root()).then(|| self.parents[node.index()])
    }

    /// The nodes below, in the order of their labels.
    pub fn children(&self, node: Node) -> &[Node] {
        let Some(inner) = self.inner.get(node.index()) else { return &[] };
        let start = self.inner[..node.index()].last().map_or(0, |before| before.children_end);
        &self.children[start as usize..inner.children_end as usize]
    }

    /// The child whose edge starts with `byte`, in O(log σ) time.
    pub fn child(&self, node: Node, byte: u8) -> Option<Node> {
        let (children, depth) = (self.children(node), self.depth(node));
        let first_byte = |&child: &Node| self.label(child).get(depth);
        children.binary_search_by_key(&Some(&byte), first_byte).ok().map(|found| children[found])
    }

    /// The length of the node's label.
    pub fn depth(&self, node: Node) -> usize {
        match self.inner.get(node.index()) {
            Some(inner) => inner.depth as usize,
            None => self.suffixes.text().len() - self.occurrences(node)[0] as usize,
        }
    }

    /// The bytes on the path from the root to the node.
    pub fn label(&self, node: Node) -> &'text [u8] {
        let start = self.occurrences(node).first().map_or(0, |&position| position as usize);
        &self.suffixes.text()[start..start + self.depth(node)]
    }

    /// The ranks of the leaves below the node.
    pub fn ranks(&self, node: Node) -> Range<usize> {
        match self.inner.get(node.index()) {
            Some(inner) => inner.ranks.start as usize..inner.ranks.end as usize,
            None => node.index() - self.inner.len()..node.index() - self.inner.len() + 1,
        }
    }

    /// Where the suffixes below the node start, by rank.
    pub fn occurrences(&self, node: Node) -> &[u32] {
        &self.suffixes.positions()[self.ranks(node)]
    }

    /// The highest node whose label starts with `pattern`, in O(m log σ) time.
    pub fn find(&self, pattern: &[u8]) -> Option<Node> {
        let mut node = self.root();
        while let Some(&byte) = pattern.get(self.depth(node)) {
            node = self.child(node, byte)?;
        }
        self.label(node).starts_with(pattern).then_some(node)
    }
}

/// While the tree is built the number of inner nodes is unknown, so a leaf is its rank and this mark.
const LEAF_MARK: u32 = 1 << 31;

/// An inner node whose last leaf is yet to come.
struct Open {
    depth: u32,
    first_rank: u32,
    /// Where its children start among the nodes that wait for a parent.
    first_child: u32,
}

impl<'text> From<SuffixArray<'text>> for SuffixTree<'text> {
    /// Finds the inner nodes as the intervals of the LCP array, in O(n) time.
    fn from(suffixes: SuffixArray<'text>) -> Self {
        let lcp = suffixes.lcp();
        let (mut inner, mut children) = (Vec::new(), Vec::new());
        let mut waiting = Vec::new();
        let mut close = |node: Open, end_rank: u32, waiting: &mut Vec<Node>| {
            children.extend(waiting.drain(node.first_child as usize..));
            waiting.push(Node(inner.len() as u32));
            let children_end = children.len() as u32;
            inner.push(Inner { depth: node.depth, ranks: node.first_rank..end_rank, children_end });
        };

        let mut open: Vec<Open> = Vec::new();
        for rank in 0..lcp.len() as u32 {
            waiting.push(Node(LEAF_MARK | rank));
            let depth = lcp.get(rank as usize + 1).copied().unwrap_or(0);
            let mut first_rank = rank;
            while let Some(node) = open.pop_if(|node| node.depth > depth) {
                first_rank = node.first_rank;
                close(node, rank + 1, &mut waiting);
            }
            if open.last().map_or(0, |node| node.depth) < depth {
                open.push(Open { depth, first_rank, first_child: waiting.len() as u32 - 1 });
            }
        }
        close(Open { depth: 0, first_rank: 0, first_child: 0 }, lcp.len() as u32, &mut waiting);
        drop(lcp);

        let mut parents = vec![Node(0); children.len() + 1];
        let mut start = 0;
        for (parent, node) in inner.iter().enumerate() {
            for child in &mut children[start..node.children_end as usize] {
                if child.0 & LEAF_MARK != 0 {
                    child.0 = child.0 - LEAF_MARK + inner.len() as u32;
                }
                parents[child.index()] = Node(parent as u32);
            }
            start = node.children_end as usize;
        }
        Self { suffixes, inner, children, parents }
    }
}
