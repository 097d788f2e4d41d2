//! Keeps variables in registers across a loop.
//!
//! A variable is loaded before the loop. If nothing in the loop can see memory, it is stored only
//! on the ways out. Otherwise its stores stay where they are, and just the loads go.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::effects::Context;
use super::loop_form::{LoopForm, blocks_that_finish};
use crate::ir::{
    Block, BlockId, Callee, Edge, Effect, Exit, Function, GlobalId, Inst, LoopId, Op, Operand,
    Origin, Place, Table, Type, Variable, Variables,
};

/// Loops are taken from the inside out. Further out than this, little is left to gain.
const LEVELS: u32 = 3;
const MOST_VARIABLES: usize = 7;
/// With more ways out than this, the stores on them would take too much room.
const MOST_EXITS: usize = 3;

pub(super) fn promote(function: &mut Function, context: &Context) {
    for level in 0..LEVELS {
        share_faults(function, context);
        let Some(form) = LoopForm::establish(function) else {
            return;
        };
        let mut heights = form.loops.all.with_each(0);
        for (id, each) in form.loops.all.iter() {
            let inner = each.children.iter().map(|&child| heights[child] + 1);
            heights[id] = inner.max().unwrap_or(0);
        }
        let promoter = Promoter {
            finishes: blocks_that_finish(function, &form.flow),
            function,
            context,
            form: &form,
            variables: Variables::default(),
        };
        let at_level = heights.ids().filter(|&id| heights[id] == level);
        let plans: Vec<Plan> = at_level.map(|id| promoter.plan(id)).collect();
        if plans.is_empty() {
            return;
        }
        promoter.carry_out(plans);
        super::simplify(function, context);
    }
}

/// Leads the faults of each loop to one call, so that the stores before it are needed only once.
fn share_faults(function: &mut Function, context: &Context) {
    let Some(form) = LoopForm::establish(function) else {
        return;
    };
    let mut faults = BTreeMap::<_, Vec<BlockId>>::new();
    for (id, block) in function.blocks.iter() {
        if let [
            Inst {
                op: op @ Op::Call(Callee::Routine(routine), _),
                ..
            },
        ] = &block.insts[..]
            && matches!(context.routine_effect(op), Some(Effect::Stops))
            && let ([(from, _)], true) = (&form.flow.incoming[id][..], block.cold)
            && let Some(around) = form.loops.around[*from]
        {
            faults.entry((around, *routine)).or_default().push(id);
        }
    }
    for blocks in faults.into_values().filter(|blocks| blocks.len() > 1) {
        let mut call = function.blocks[blocks[0]].insts[0].clone();
        let shared = function.blocks.push(Block {
            cold: true,
            ..Block::new(call.origin)
        });
        for operand in call.op.operands_mut() {
            *operand = function
                .add_param(shared, function.type_of(*operand))
                .into();
        }
        function.blocks[shared].insts.push(call);
        for fault in blocks {
            let block = &mut function.blocks[fault];
            let arguments = block.insts.remove(0).op.operands().collect();
            let to = shared;
            block.exit = Exit::Jump(Edge { to, arguments });
        }
    }
    function.sort_blocks();
}

/// How a loop uses a variable.
#[derive(Default)]
struct Usage {
    weight: u32,
    /// Some load may see what an earlier round, or the code before the loop, left there.
    carried: bool,
    stored: bool,
    stored_each_round: bool,
    /// The last block seen that stores it and that no other such block dominates.
    covered_by: Option<BlockId>,
}

/// Where a loop's variables go back to memory.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Landing {
    /// At the start of a block that only the loop leads to.
    Block(BlockId),
    Edge(BlockId, usize),
}

struct Plan {
    id: LoopId,
    /// Each variable to keep, and whether its stores wait until the loop ends.
    kept: Vec<(GlobalId, bool)>,
    landings: Vec<Landing>,
}

struct Promoter<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    form: &'a LoopForm,
    finishes: Table<BlockId, bool>,
    variables: Variables,
}

impl Promoter<'_> {
    fn plan(&self, id: LoopId) -> Plan {
        let (context, loops) = (self.context, &self.form.loops);
        let mut blocks = loops.blocks(id);
        blocks.sort_by_key(|&block| self.form.flow.walk_position(block));
        let (mut calls, mut hot_calls, mut observed) = (Vec::new(), Vec::new(), false);
        for block in blocks.iter().map(|&block| &self.function.blocks[block]) {
            for inst in &block.insts {
                observed |= context.observes(&inst.op);
                if let Op::Call(..) = inst.op {
                    calls.push(&inst.op);
                    hot_calls.extend((!block.cold).then_some(&inst.op));
                }
            }
        }
        let innermost = loops.all[id].children.is_empty();
        let landings = self.landings(id, &blocks);
        let may_wait =
            !observed && self.finishes[self.form.header(id)] && landings.len() <= MOST_EXITS;

        let mut usages: Vec<(GlobalId, Usage)> = self.usages(id, &blocks).into_iter().collect();
        usages.sort_by_key(|(_, usage)| Reverse(usage.weight));
        let choose = |(global, usage): (GlobalId, Usage)| {
            let touches = |op: &&Op| {
                context.may_write(op, global) || context.callee_reads(op).any(|g| g == global)
            };
            let worth_waiting =
                usage.carried || (innermost && usage.stored_each_round && landings.len() == 1);
            let waits = usage.stored && may_wait && worth_waiting && !calls.iter().any(touches);
            // A call wants the registers, and a spill costs what the variable's own place does.
            let keep = match hot_calls.is_empty() {
                true => waits || innermost || (!usage.stored && !observed),
                false => context.globals[global].element != Type::F32 && waits,
            };
            keep.then_some((global, waits))
        };
        let kept = usages.into_iter().filter_map(choose).take(MOST_VARIABLES);
        let kept = kept.collect();
        Plan { id, kept, landings }
    }

    /// `blocks` are the loop's, in the order of the dominator tree.
    fn usages(&self, id: LoopId, blocks: &[BlockId]) -> BTreeMap<GlobalId, Usage> {
        let mut usages = BTreeMap::<GlobalId, Usage>::new();
        let mut partly_accessed = Vec::new();
        for &block in blocks {
            let each_round = self.form.runs_each_round(id, block);
            for inst in &self.function.blocks[block].insts {
                let Some((place, ty)) = self.function.access(inst) else {
                    continue;
                };
                let whole = |&global: &GlobalId| self.context.globals[global].element == ty;
                let Some(global) = self.context.variable(&place).filter(whole) else {
                    partly_accessed.extend(self.context.ordinary(&place));
                    continue;
                };
                let usage = usages.entry(global).or_default();
                usage.weight += if each_round { 2 } else { 1 };
                let dominates = |store: BlockId| self.form.flow.dominates(store, block);
                let covered = usage.covered_by.is_some_and(dominates);
                if let Op::Load(_) = inst.op {
                    usage.carried |= !covered;
                } else {
                    usage.stored = true;
                    usage.stored_each_round |= each_round;
                    usage.covered_by = if covered {
                        usage.covered_by
                    } else {
                        Some(block)
                    };
                }
            }
        }
        for global in partly_accessed {
            usages.remove(&global);
        }
        usages
    }

    fn landings(&self, id: LoopId, blocks: &[BlockId]) -> Vec<Landing> {
        let (flow, function) = (&self.form.flow, &self.function);
        let inside = |block: BlockId| self.form.loops.contains(id, block);
        let only_from_loop = |block: BlockId| flow.predecessors(block).all(inside);
        let is_doorway = |block: BlockId| {
            let empty = function.blocks[block].insts.is_empty();
            empty && matches!(function.blocks[block].exit, Exit::Jump(_)) && only_from_loop(block)
        };
        let mut landings = Vec::new();
        for &from in blocks {
            let edges = function.blocks[from].exit.edges().iter().enumerate();
            for (nth, edge) in edges.filter(|(_, edge)| !inside(edge.to)) {
                let beyond = function.blocks[edge.to].exit.edges().first().map(|e| e.to);
                let shared = beyond.filter(|&to| flow.predecessors(to).all(is_doorway));
                landings.push(match shared {
                    Some(shared) => Landing::Block(shared),
                    None if only_from_loop(edge.to) => Landing::Block(edge.to),
                    None => Landing::Edge(from, nth),
                });
                landings.sort();
                landings.dedup();
                if landings.len() > MOST_EXITS {
                    return landings;
                }
            }
        }
        landings
    }

    fn carry_out(mut self, plans: Vec<Plan>) {
        // One loop may land in the next one's preheader, so all landings come first.
        let mut declared = Vec::new();
        for plan in &plans {
            let mut kept = Vec::new();
            for &(global, waits) in &plan.kept {
                let variable = self.variables.declare(self.context.globals[global].element);
                kept.push((global, variable, waits));
            }
            self.store_at_landings(plan, &kept);
            declared.push(kept);
        }
        for (plan, kept) in plans.iter().zip(declared) {
            let origin = self.function.blocks[self.form.header(plan.id)].origin;
            for &(global, variable, _) in &kept {
                self.fetch(self.form.preheader(plan.id), global, variable, origin);
            }
            for block in self.form.loops.blocks(plan.id) {
                self.rewrite(block, &kept);
            }
        }
        self.variables.resolve(self.function);
    }

    fn store_at_landings(&mut self, plan: &Plan, kept: &[(GlobalId, Variable, bool)]) {
        let origin = self.function.blocks[self.form.header(plan.id)].origin;
        if !kept.iter().any(|&(.., waits)| waits) {
            return;
        }
        for &landing in &plan.landings {
            let block = match landing {
                Landing::Block(block) => block,
                Landing::Edge(from, nth) => self.function.split_edge(from, nth),
            };
            for &(global, variable, _) in kept.iter().filter(|&&(.., waits)| waits) {
                let content = self.function.values.push(self.variables.type_of(variable));
                self.variables.get(block, variable, content);
                let store = Inst {
                    results: Default::default(),
                    op: Op::Store(Place::global(global), content.into()),
                    origin,
                };
                self.function.blocks[block].insts.insert(0, store);
            }
        }
    }

    /// Loads a variable at the end of `block`.
    fn fetch(&mut self, block: BlockId, global: GlobalId, variable: Variable, origin: Origin) {
        let (ty, load) = (
            self.variables.type_of(variable),
            Op::Load(Place::global(global)),
        );
        let content: Operand = self.function.append(block, ty, load, origin);
        self.variables.set(block, variable, content);
    }

    fn rewrite(&mut self, block: BlockId, kept: &[(GlobalId, Variable, bool)]) {
        let find = |place: &Place| kept.iter().find(|each| *place == Place::global(each.0));
        for inst in std::mem::take(&mut self.function.blocks[block].insts) {
            match &inst.op {
                Op::Load(place) if let Some(&(_, variable, _)) = find(place) => {
                    self.variables.get(block, variable, inst.results[0]);
                }
                Op::Store(place, x) if let Some(&(_, variable, waits)) = find(place) => {
                    self.variables.set(block, variable, *x);
                    if !waits {
                        self.function.blocks[block].insts.push(inst);
                    }
                }
                op => {
                    self.function.blocks[block].insts.push(inst.clone());
                    for &(global, variable, _) in kept {
                        if self.context.may_write(op, global) {
                            self.fetch(block, global, variable, inst.origin);
                        }
                    }
                }
            }
        }
    }
}
