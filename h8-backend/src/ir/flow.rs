//! The shape of a function's flow graph: order, predecessors and dominators.

use smallvec::SmallVec;

use super::{BlockId, Function, Table};

/// Facts about the blocks that can be reached. They hold until an edge changes.
pub(crate) struct Flow {
    /// Reverse postorder: a block comes after its dominators.
    pub order: Vec<BlockId>,
    /// Each edge into a block, as its source and its position among that source's edges.
    pub incoming: Table<BlockId, SmallVec<[(BlockId, usize); 2]>>,
    /// Each block's place in `order`.
    position: Table<BlockId, usize>,
    /// The immediate dominator. The entry is its own.
    parent: Table<BlockId, BlockId>,
    /// The steps of [`Flow::walk`] at which a block is entered and left.
    span: Table<BlockId, (usize, usize)>,
    walk: Vec<Step>,
}

/// A step of the walk through the dominator tree.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// The blocks entered and not yet left are this one's dominators.
    Enter(BlockId),
    /// All that this block dominates has been visited.
    Leave(BlockId),
}

const UNREACHED: usize = usize::MAX;

impl Flow {
    pub fn of(function: &Function) -> Self {
        let order = function.reverse_postorder();
        let mut position = function.blocks.with_each(UNREACHED);
        let mut incoming = function.blocks.with_each(SmallVec::new());
        for (place, &block) in order.iter().enumerate() {
            position[block] = place;
            for (nth, edge) in function.blocks[block].exit.edges().iter().enumerate() {
                incoming[edge.to].push((block, nth));
            }
        }
        let mut flow = Self {
            order,
            incoming,
            position,
            parent: function.blocks.with_each(function.entry()),
            span: function.blocks.with_each((UNREACHED, 0)),
            walk: Vec::new(),
        };
        flow.find_dominators();
        flow.walk_tree();
        flow
    }

    /// The iterative method of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        let (mut first_pass, mut changed) = (true, true);
        while changed {
            changed = first_pass;
            for &block in &self.order[1..] {
                // Latest first, so that a long run of branches to one block is climbed only once.
                let sources = self.predecessors(block).rev();
                let known = sources.filter(|&from| !(first_pass && self.goes_back(from, block)));
                if let Some(parent) = known.reduce(|a, b| self.common_dominator(a, b)) {
                    changed |= self.parent[block] != parent;
                    self.parent[block] = parent;
                }
            }
            first_pass = false;
        }
    }

    fn walk_tree(&mut self) {
        let mut children = self.parent.with_each(SmallVec::<[BlockId; 2]>::new());
        for &block in self.order[1..].iter().rev() {
            children[self.parent[block]].push(block);
        }
        let mut stack = vec![Step::Enter(self.order[0])];
        while let Some(step) = stack.pop() {
            match step {
                Step::Enter(block) => {
                    self.span[block].0 = self.walk.len();
                    stack.push(Step::Leave(block));
                    stack.extend(children[block].iter().copied().map(Step::Enter));
                }
                Step::Leave(block) => self.span[block].1 = self.walk.len(),
            }
            self.walk.push(step);
        }
    }

    /// The source of each edge into a block.
    pub fn predecessors(&self, block: BlockId) -> impl DoubleEndedIterator<Item = BlockId> {
        self.incoming[block].iter().map(|&(from, _)| from)
    }

    pub fn reaches(&self, block: BlockId) -> bool {
        self.position[block] != UNREACHED
    }

    /// Whether an edge leads against the order. Every cycle has such an edge.
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position[to] <= self.position[from]
    }

    /// The immediate dominator. The entry is its own.
    pub fn parent(&self, block: BlockId) -> BlockId {
        self.parent[block]
    }

    /// Whether every path to `block` passes `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (entered, left) = self.span[dominator];
        (entered..left).contains(&self.span[block].0)
    }

    /// The last block that dominates both.
    pub fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.position[a] > self.position[b] {
                a = self.parent[a];
            } else {
                b = self.parent[b];
            }
        }
        a
    }

    /// Orders blocks as [`Flow::walk`] enters them.
    pub fn walk_position(&self, block: BlockId) -> usize {
        self.span[block].0
    }

    /// The dominator tree, depth first. Only an edge that goes back leads to an earlier block.
    pub fn walk(&self) -> impl DoubleEndedIterator<Item = Step> {
        self.walk.iter().copied()
    }
}
