//! Seeded random modules that always end: every operation at every width, nested and irreducible
//! loops, arrays, subroutines, edge constants and many live values.
//!
//! They call these routines:
//! - `mix(a: f32, b: f32) -> f32`, pure: the bits of `a` minus those of `b`, as integers;
//! - `report(x: i16)`, a device;
//! - `pause()`, which yields: it runs the function `other_task` once;
//! - `fault(code: i16)`, which stops.
//!
//! The function to run is `main`.

use fastrand::Rng;
use h8_backend::ir::{BinaryOp::*, Condition::*, Conversion::*, *};

const INTEGERS: [Type; 4] = [Type::I8, Type::I16, Type::I32, Type::I32];
const TYPES: [Type; 8] = {
    use Type::*;
    [Bool, I8, I16, I16, I32, I32, I32, F32]
};
const OPS: [BinaryOp; 17] = [
    Add,
    Add,
    Add,
    Sub,
    Sub,
    Mul,
    Div,
    Rem,
    DivUnsigned,
    RemUnsigned,
    And,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
];
const CONDITIONS: [Condition; 10] = [
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Below,
    BelowEqual,
    Above,
    AboveEqual,
];

pub fn random_module(seed: u64) -> Module {
    let mut rng = Rng::with_seed(seed);
    let mut module = Module::default();
    let mix = Effect::Pure(Model::new(|bits| bits[0].wrapping_sub(bits[1])));
    for routine in [
        Routine::new("mix", &[Type::F32; 2], &[Type::F32], mix),
        Routine::new("report", &[Type::I16], &[], Effect::Device),
        Routine::new("pause", &[], &[], Effect::Yields),
        Routine::new("fault", &[Type::I16], &[], Effect::Stops),
    ] {
        module.routine(routine);
    }
    for number in 0..rng.usize(3..14) {
        let ty = pick(&mut rng, &TYPES);
        let length = pick(&mut rng, &[1, 1, 1, 1, 8, 13, 300]);
        let given = rng.u16(0..=length.min(9));
        let initial = (0..given).map(|_| constant(&mut rng, ty).bits()).collect();
        let mut global = Global::new(format!("g{number}"), ty, length, initial);
        global.volatile = number < 2;
        module.globals.push(global);
    }
    let mut add = |rng: &mut Rng, function: Function, size: u32| {
        let id = module.functions.push(function);
        Writer::write(&mut module, id, rng.fork(), size);
    };
    for number in 0..rng.usize(0..3) {
        let [params, results] = [6, 4].map(|most| -> Vec<Type> {
            let count = rng.usize(0..most);
            (0..count).map(|_| pick(&mut rng, &TYPES)).collect()
        });
        let function = Function::new(format!("sub{number}"), Role::Subroutine, &params, &results);
        add(&mut rng, function, 6);
    }
    add(
        &mut rng,
        Function::new("other_task", Role::Task, &[], &[]),
        1,
    );
    add(&mut rng, Function::new("main", Role::Main, &[], &[]), 24);
    module
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn constant(rng: &mut Rng, ty: Type) -> Constant {
    let value = match rng.u8(0..10) {
        0..=3 => rng.i64(0..12),
        4 => rng.i64(-5..0),
        5 => rng.i64(-300..1100),
        6 => 1 << rng.u32(0..32),
        7 => (1 << pick(rng, &[7, 8, 15, 16, 31])) - rng.i64(0..2),
        8 => -(1 << pick(rng, &[7, 8, 15, 16])) - rng.i64(0..2),
        _ => rng.i64(..) >> rng.u32(32..60),
    };
    Constant::new(ty, value)
}

struct Writer<'m> {
    b: Builder<'m>,
    id: FunctionId,
    rng: Rng,
    /// Statements left to write.
    budget: u32,
    variables: Vec<(Type, Variable)>,
    counters: Vec<(Type, Variable)>,
    /// The block after each enclosing loop.
    breaks: Vec<BlockId>,
    /// Blocks that anything may jump to while `fuel` lasts.
    labels: Vec<BlockId>,
    fuel: Variable,
    /// Rounds that the enclosing loops may make together.
    weight: i64,
}

impl Writer<'_> {
    fn write(module: &mut Module, id: FunctionId, mut rng: Rng, size: u32) {
        let (params, results) = module.signature(Callee::Function(id));
        let results = results.to_vec();
        let mut b = Builder::new(module, id);
        let mut variables = Vec::new();
        for (nth, &ty) in params.iter().enumerate() {
            let variable = b.variable(ty);
            b.set(variable, b.param(nth));
            variables.push((ty, variable));
        }
        for _ in 0..rng.usize(0..8) {
            let ty = pick(&mut rng, &TYPES);
            variables.push((ty, b.variable(ty)));
        }
        let mut writer = Writer {
            fuel: b.variable(Type::I8),
            weight: if size > 20 { 1 } else { 60 },
            budget: rng.u32(1..=size),
            counters: Vec::new(),
            breaks: Vec::new(),
            labels: Vec::new(),
            b,
            id,
            rng,
            variables,
        };
        while writer.budget > 0 {
            writer.statement();
        }
        let results: Vec<Operand> = results.iter().map(|&ty| writer.value(ty, 2)).collect();
        writer.b.leave(&results);
        writer.b.finish();
    }

    fn routine(&mut self, nth: usize, arguments: &[Operand]) -> Vec<Operand> {
        self.b.call(Callee::Routine(RoutineId::new(nth)), arguments)
    }

    fn resize(&mut self, x: Operand, to: Type) -> Operand {
        let conversion = match self.b.type_of(x) {
            Type::Bool => ZeroExtend,
            from if from > to => Truncate,
            _ => pick(&mut self.rng, &[ZeroExtend, SignExtend, SignExtend]),
        };
        self.b.convert(conversion, x, to)
    }

    /// Any operand as one of type `to`.
    fn cast(&mut self, x: Operand, to: Type) -> Operand {
        match (self.b.type_of(x), to) {
            (from, _) if from == to => x,
            (Type::F32, _) => {
                let bits = self.b.convert(Reinterpret, x, Type::I32);
                self.cast(bits, to)
            }
            (_, Type::F32) => {
                let bits = self.resize(x, Type::I32);
                self.b.convert(Reinterpret, bits, to)
            }
            (from, Type::Bool) => {
                let limit = constant(&mut self.rng, from);
                let condition = pick(&mut self.rng, &CONDITIONS);
                self.b.compare(Test::new(x, condition, limit))
            }
            _ => self.resize(x, to),
        }
    }

    fn test(&mut self, depth: u32) -> Test {
        if self.rng.u8(0..3) == 0 {
            return Test::is_true(self.value(Type::Bool, depth + 1));
        }
        let ty = pick(&mut self.rng, &TYPES[..7]);
        let condition = pick(&mut self.rng, &CONDITIONS);
        Test::new(self.value(ty, depth), condition, self.value(ty, depth / 2))
    }

    /// An element of some global, behind a bounds check or a remainder.
    fn place(&mut self) -> (Type, Place) {
        let id = GlobalId::new(self.rng.usize(..self.b.module.globals.len()));
        let global = &self.b.module.globals[id];
        let (ty, length) = (global.element, i32::from(global.length));
        if length == 1 {
            return (ty, Place::global(id));
        }
        let mut index = match self.counters.last() {
            Some(&(_, counter)) if self.rng.u8(0..4) > 0 => {
                let counter = self.b.get(counter);
                let wide = self.b.convert(SignExtend, counter, Type::I32);
                let scaled = self
                    .b
                    .binary(Mul, wide, pick(&mut self.rng, &[1, 1, 1, 2, 3]));
                self.b.binary(Add, scaled, self.rng.i32(0..2))
            }
            _ => self.value(Type::I32, 0),
        };
        if self.rng.u8(0..3) > 0 {
            index = self.b.binary(RemUnsigned, index, length);
        }
        let (inside, outside) = (self.b.block(), self.b.cold_block());
        self.b
            .branch(Test::new(index, Below, length), inside, outside);
        self.b.switch_to(outside);
        let code = Operand::int(Type::I16, self.rng.u8(..));
        self.routine(3, &[code]);
        self.b.switch_to(inside);
        (ty, self.b.element(id, index))
    }

    fn leaf(&mut self, ty: Type) -> Operand {
        let known: Vec<Variable> = (self.variables.iter().chain(&self.counters))
            .map(|&(_, variable)| variable)
            .collect();
        let x = match self.rng.u8(0..7) {
            0 | 1 => return constant(&mut self.rng, ty).into(),
            2..=4 if !known.is_empty() => self.b.get(pick(&mut self.rng, &known)),
            _ => {
                let (element, place) = self.place();
                self.b.load(element, place)
            }
        };
        self.cast(x, ty)
    }

    fn value(&mut self, ty: Type, depth: u32) -> Operand {
        if depth == 0 || self.rng.u8(0..5) == 0 {
            return self.leaf(ty);
        }
        let depth = depth - 1;
        match (ty, self.rng.u8(0..10)) {
            (_, 0) => {
                let test = self.test(depth / 2);
                let (yes, no) = (self.value(ty, depth), self.value(ty, depth));
                self.b.select(test, yes, no)
            }
            (_, 1 | 2) => {
                let from = pick(&mut self.rng, &TYPES);
                let x = self.value(from, depth);
                self.cast(x, ty)
            }
            (Type::F32, _) => {
                let arguments = [self.value(ty, depth), self.value(ty, depth)];
                self.routine(0, &arguments)[0]
            }
            (Type::Bool, 3..=6) => {
                let (a, b) = (self.value(ty, depth), self.value(ty, depth));
                self.b.binary(pick(&mut self.rng, &[And, Or, Xor]), a, b)
            }
            (Type::Bool, _) => {
                let test = self.test(depth);
                self.b.compare(test)
            }
            _ => {
                let a = self.value(ty, depth);
                self.combine(a, depth)
            }
        }
    }

    fn combine(&mut self, a: Operand, depth: u32) -> Operand {
        let (op, ty) = (pick(&mut self.rng, &OPS), self.b.type_of(a));
        let b = match (op.is_shift(), self.rng.u8(0..4)) {
            (true, 0) => self.value(Type::I8, depth),
            (true, _) => Operand::int(Type::I8, self.rng.u32(0..=ty.bits()) >> self.rng.u32(0..3)),
            (false, 0) => constant(&mut self.rng, ty).into(),
            (false, _) => self.value(ty, depth),
        };
        self.b.binary(op, a, b)
    }

    /// Something new for what now holds `old`.
    fn update(&mut self, old: Operand) -> Operand {
        let ty = self.b.type_of(old);
        match self.rng.u8(0..4) {
            0 if ty.is_integer() => self.b.binary(Add, old, constant(&mut self.rng, ty)),
            1 if ty.is_integer() => {
                let wide = self.resize(old, Type::I32);
                let combined = self.combine(wide, 1);
                self.resize(combined, ty)
            }
            _ => {
                let depth = self.rng.u32(0..4);
                self.value(ty, depth)
            }
        }
    }

    fn statements(&mut self) {
        for _ in 0..self.rng.u32(1..5).min(self.budget + 1) {
            self.statement();
        }
    }

    /// Goes to `target` if the test holds, and writes on where it does not.
    fn leave_if(&mut self, test: Test, target: BlockId) {
        let onward = self.b.block();
        self.b.branch(test, target, onward);
        self.b.switch_to(onward);
    }

    fn statement(&mut self) {
        self.budget = self.budget.saturating_sub(1);
        self.b.origin = Origin(self.budget);
        let is_main = self.b.module.functions[self.id].role == Role::Main;
        match self.rng.u8(0..24) {
            0..=3 if !self.variables.is_empty() => {
                let (_, variable) = pick(&mut self.rng, &self.variables);
                let old = self.b.get(variable);
                let new = self.update(old);
                self.b.set(variable, new);
            }
            4..=6 if self.budget > 0 => {
                let test = self.test(1);
                let [yes, no, after] = [(); 3].map(|()| self.b.block());
                self.b.branch(test, yes, no);
                for (block, filled) in [(yes, true), (no, self.rng.bool())] {
                    self.b.switch_to(block);
                    if filled {
                        self.statements();
                    }
                    self.b.jump(after);
                }
                self.b.switch_to(after);
            }
            7..=11 if self.budget > 0 && self.weight < 200 => self.counted_loop(),
            12 if !self.breaks.is_empty() => {
                let (test, target) = (self.test(1), pick(&mut self.rng, &self.breaks));
                self.leave_if(test, target);
            }
            13 => self.label_or_jump(),
            14 => {
                let x = self.value(Type::I16, 2);
                self.routine(1, &[x]);
            }
            15 if is_main => {
                let (test, rare) = (self.test(0), self.b.cold_block());
                self.leave_if(test, rare);
                let onward = self.b.current();
                self.b.switch_to(rare);
                self.routine(2, &[]);
                self.b.jump(onward);
                self.b.switch_to(onward);
            }
            16 | 17 if self.id.index() > 0 => self.call(),
            _ => {
                let (ty, place) = self.place();
                let old = self.b.load(ty, place);
                let new = self.update(old);
                self.b.store(place, new);
            }
        }
    }

    fn call(&mut self) {
        let id = FunctionId::new(self.rng.usize(..self.id.index()));
        if self.b.module.functions[id].role != Role::Subroutine {
            self.routine(2, &[]);
            return;
        }
        let params = self.b.module.signature(Callee::Function(id)).0;
        let arguments: Vec<Operand> = params.iter().map(|&ty| self.value(ty, 1)).collect();
        for result in self.b.call(Callee::Function(id), &arguments) {
            let ty = self.b.type_of(result);
            let variable = self.b.variable(ty);
            self.b.set(variable, result);
            self.variables.push((ty, variable));
        }
    }

    fn label_or_jump(&mut self) {
        let label = self.b.block();
        self.b.jump(label);
        self.b.switch_to(label);
        if self.labels.is_empty() || self.rng.bool() {
            self.labels.push(label);
            return;
        }
        let (fuel, spend) = (self.b.get(self.fuel), self.b.block());
        self.leave_if(Test::new(fuel, Less, Constant::new(Type::I8, 3)), spend);
        let onward = self.b.current();
        self.b.switch_to(spend);
        let spent = self.b.binary(Add, fuel, Constant::new(Type::I8, 1));
        self.b.set(self.fuel, spent);
        self.b.jump(pick(&mut self.rng, &self.labels));
        self.b.switch_to(onward);
    }

    fn counted_loop(&mut self) {
        let ty = pick(&mut self.rng, &INTEGERS);
        let rounds = match self.rng.u8(0..12) {
            0 if self.weight == 1 && ty != Type::I8 => self.rng.i64(254..259),
            _ => self.rng.i64(0..9),
        };
        let step = pick(&mut self.rng, &[1, 1, 1, 1, 2, 3, -1, -1, -2]);
        let lowest = match self.rng.u8(0..8) {
            0 if ty == Type::I32 => pick(&mut self.rng, &[-32_770, 32_763, 65_530, 250]),
            1 => -3,
            _ => 0,
        };
        let far = lowest + rounds * i64::abs(step);
        let (start, end) = if step > 0 {
            (lowest, far)
        } else {
            (far, lowest)
        };
        let [start, end] = [start, end].map(|bound| {
            if self.rng.u8(0..3) > 0 {
                return Operand::int(ty, bound);
            }
            let unknown = self.value(ty, 1);
            let small = self.b.binary(And, unknown, Constant::new(ty, 3));
            self.b.binary(Add, small, Constant::new(ty, bound))
        });
        let (counter, limit) = (self.b.variable(ty), self.b.variable(ty));
        self.b.set(counter, start);
        self.b.set(limit, end);
        let [header, after] = [(); 2].map(|()| self.b.block());
        self.b.jump(header);
        self.b.switch_to(header);
        let done = match step > 0 {
            true => pick(&mut self.rng, &[GreaterEqual, GreaterEqual, Greater]),
            false => pick(&mut self.rng, &[LessEqual, Less]),
        };
        let test = Test::new(self.b.get(counter), done, self.b.get(limit));
        self.leave_if(test, after);
        self.counters.push((ty, counter));
        self.breaks.push(after);
        self.weight *= rounds + 3;
        self.statements();
        self.weight /= rounds + 3;
        self.breaks.pop();
        self.counters.pop();
        let old = self.b.get(counter);
        let new = self.b.binary(Add, old, Constant::new(ty, step));
        self.b.set(counter, new);
        self.b.jump(header);
        self.b.switch_to(after);
    }
}
