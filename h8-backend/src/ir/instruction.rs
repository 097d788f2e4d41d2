//! Instructions, and the exits that end blocks.

use smallvec::{SmallVec, smallvec};

use super::{BlockId, FunctionId, GlobalId, Operand, Origin, RoutineId, Target, Type, Value};

/// An operation on two integers of the result's type. Arithmetic wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// The signed quotient, toward zero; 0 when `b` is 0.
    Div,
    /// The signed remainder; `a` when `b` is 0.
    Rem,
    /// The unsigned quotient; 0 when `b` is 0.
    DivUnsigned,
    /// The unsigned remainder; `a` when `b` is 0.
    RemUnsigned,
    /// Bitwise, also on `Bool`.
    And,
    /// Bitwise, also on `Bool`.
    Or,
    /// Bitwise, also on `Bool`.
    Xor,
    /// `a << b`. In every shift `b` is an unsigned `I8`, and a count past the width shifts all out.
    ShiftLeft,
    /// `a >> b`, copying the sign.
    ShiftRight,
    /// `a >> b`, filling with zeros.
    ShiftRightUnsigned,
}

impl BinaryOp {
    /// Whether the operands may swap.
    pub fn commutes(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Mul | And | Or | Xor)
    }

    /// Whether `b` is a count of bits.
    pub fn is_shift(self) -> bool {
        use BinaryOp::*;
        matches!(self, ShiftLeft | ShiftRight | ShiftRightUnsigned)
    }

    /// Whether this is a quotient or a remainder.
    pub fn is_division(self) -> bool {
        use BinaryOp::*;
        matches!(self, Div | Rem | DivUnsigned | RemUnsigned)
    }
}

/// A change of type, to that of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// A `Bool` or an integer to an integer with more bits, filling with zeros.
    ZeroExtend,
    /// An integer to a wider one, copying the sign.
    SignExtend,
    /// The low bits of an integer, as a narrower one.
    Truncate,
    /// The same bits, from `F32` to `I32` or back.
    Reinterpret,
}

/// How two integers, or two `Bool`s, are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// Signed `<`
    Less,
    /// Signed `<=`
    LessEqual,
    /// Signed `>`
    Greater,
    /// Signed `>=`
    GreaterEqual,
    /// Unsigned `<`
    Below,
    /// Unsigned `<=`
    BelowEqual,
    /// Unsigned `>`
    Above,
    /// Unsigned `>=`
    AboveEqual,
}

impl Condition {
    /// The condition that holds when this one does not.
    pub fn negated(self) -> Self {
        use Condition::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            Below => AboveEqual,
            BelowEqual => Above,
            Above => BelowEqual,
            AboveEqual => Below,
        }
    }

    /// The condition that says the same of swapped operands.
    pub fn swapped(self) -> Self {
        use Condition::*;
        match self {
            Equal | NotEqual => self,
            Less => Greater,
            LessEqual => GreaterEqual,
            Greater => Less,
            GreaterEqual => LessEqual,
            Below => Above,
            BelowEqual => AboveEqual,
            Above => Below,
            AboveEqual => BelowEqual,
        }
    }

    /// The same ordering, without a sign.
    pub fn unsigned(self) -> Self {
        use Condition::*;
        match self {
            Less => Below,
            LessEqual => BelowEqual,
            Greater => Above,
            GreaterEqual => AboveEqual,
            other => other,
        }
    }

    /// Whether this is a signed ordering.
    pub fn is_signed(self) -> bool {
        self != self.unsigned()
    }

    /// Whether this is `Equal` or `NotEqual`.
    pub fn is_equality(self) -> bool {
        matches!(self, Condition::Equal | Condition::NotEqual)
    }
}

/// A comparison of two operands of one type, which is not `F32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// What is asked.
    pub condition: Condition,
    /// The left side.
    pub a: Operand,
    /// The right side.
    pub b: Operand,
}

impl Test {
    /// `a condition b`
    pub fn new(a: impl Into<Operand>, condition: Condition, b: impl Into<Operand>) -> Self {
        let (a, b) = (a.into(), b.into());
        Self { condition, a, b }
    }

    /// Whether a `Bool` is true.
    pub fn is_true(flag: impl Into<Operand>) -> Self {
        Self::new(flag, Condition::NotEqual, false)
    }

    /// The test with the opposite outcome.
    pub fn negated(self) -> Self {
        Self::new(self.a, self.condition.negated(), self.b)
    }

    /// The same test with its sides swapped.
    pub fn swapped(self) -> Self {
        Self::new(self.b, self.condition.swapped(), self.a)
    }
}

/// What an access to memory can touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// This global and nothing else.
    Global(GlobalId),
    /// Hardware, or the runtime's variables: no global. Each such access happens, once, in order
    /// and at its full width. An `I32` takes two word accesses, the high one first.
    Outside,
}

/// The bytes at `base + index`. Memory is big-endian, and words lie at even addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// What lies there.
    pub region: Region,
    /// An address or an `I16` constant; never a value.
    pub base: Operand,
    /// An `I16` count of bytes.
    pub index: Operand,
}

impl Place {
    /// The start of a global.
    pub fn global(global: GlobalId) -> Self {
        Self {
            region: Region::Global(global),
            base: Operand::Address(Target::Global(global), 0),
            index: Operand::int(Type::I16, 0),
        }
    }

    /// What lies at an `I16` address outside the module.
    pub fn outside(address: Operand) -> Self {
        let zero = Operand::int(Type::I16, 0);
        let (base, index) = match address {
            Operand::Value(_) => (zero, address),
            _ => (address, zero),
        };
        let region = Region::Outside;
        Self {
            region,
            base,
            index,
        }
    }
}

/// What a call runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A subroutine of this module. Calls never form a cycle.
    Function(FunctionId),
    /// A routine in assembly.
    Routine(RoutineId),
}

/// What an instruction does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Arithmetic.
    Binary(BinaryOp, Operand, Operand),
    /// A change of type.
    Convert(Conversion, Operand),
    /// The outcome of a test, as a `Bool`.
    Compare(Test),
    /// The first operand if the test holds, else the second.
    Select(Test, Operand, Operand),
    /// Reads as many bytes as the result's type has, which may be part of an element.
    Load(Place),
    /// Writes as many bytes as the operand's type has. No result.
    Store(Place, Operand),
    /// Has the callee's results.
    Call(Callee, Vec<Operand>),
}

/// Lists an `Op`'s operands, by shared or by exclusive reference as `$op` is.
macro_rules! operands_of {
    ($op:expr) => {
        match $op {
            Op::Binary(_, a, b) | Op::Compare(Test { a, b, .. }) => smallvec![a, b],
            Op::Convert(_, x) => smallvec![x],
            Op::Select(Test { a, b, .. }, yes, no) => smallvec![a, b, yes, no],
            Op::Load(Place { base, index, .. }) => smallvec![base, index],
            Op::Store(Place { base, index, .. }, x) => smallvec![base, index, x],
            Op::Call(_, arguments) => arguments.into_iter().collect(),
        }
    };
}

impl Op {
    /// Everything that it reads.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let operands: SmallVec<[&Operand; 4]> = operands_of!(self);
        operands.into_iter().copied()
    }

    /// Everything that it reads, to change.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        let operands: SmallVec<[&mut Operand; 4]> = operands_of!(self);
        operands.into_iter()
    }
}

/// One step of a block.
#[derive(Clone, Debug, PartialEq)]
pub struct Inst {
    /// The values that it defines: none for a store, any number for a call, else one.
    pub results: SmallVec<[Value; 2]>,
    /// What it does.
    pub op: Op,
    /// What in the source it comes from.
    pub origin: Origin,
}

/// A way from one block to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// Where it leads.
    pub to: BlockId,
    /// What that block's parameters become, all at once.
    pub arguments: Vec<Operand>,
}

impl From<BlockId> for Edge {
    fn from(to: BlockId) -> Self {
        let arguments = Vec::new();
        Self { to, arguments }
    }
}

/// How a block ends.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Exit {
    /// Goes on elsewhere.
    Jump(Edge),
    /// Takes the first edge if the test holds, else the second. Both may lead to one block.
    Branch(Test, [Edge; 2]),
    /// Leaves the function with its results.
    Return(Vec<Operand>),
    /// Is never reached, as after a call of a routine that stops.
    #[default]
    Unreachable,
}

impl Exit {
    /// The ways on.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) | Exit::Unreachable => &[],
        }
    }

    /// The ways on, to change.
    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) | Exit::Unreachable => &mut [],
        }
    }

    /// What it tests or returns: its operands without the edges' arguments.
    pub fn own_operands(&self) -> impl Iterator<Item = Operand> + use<> {
        let operands: SmallVec<[Operand; 2]> = match self {
            Exit::Branch(test, _) => smallvec![test.a, test.b],
            Exit::Return(results) => results.iter().copied().collect(),
            Exit::Jump(_) | Exit::Unreachable => smallvec![],
        };
        operands.into_iter()
    }

    /// Everything that it reads.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let arguments = self.edges().iter().flat_map(|edge| &edge.arguments);
        self.own_operands().chain(arguments.copied())
    }

    /// Everything that it reads, to change.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        let operands: SmallVec<[&mut Operand; 8]> = match self {
            Exit::Jump(edge) => edge.arguments.iter_mut().collect(),
            Exit::Branch(test, edges) => [&mut test.a, &mut test.b]
                .into_iter()
                .chain(edges.iter_mut().flat_map(|edge| &mut edge.arguments))
                .collect(),
            Exit::Return(results) => results.iter_mut().collect(),
            Exit::Unreachable => smallvec![],
        };
        operands.into_iter()
    }
}
