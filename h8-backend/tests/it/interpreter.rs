//! Runs a module on the host. It knows the routines of `random_ir`.

use h8_backend::ir::*;

/// All that can be seen of a run.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    /// The bytes of each global at the end.
    pub globals: Table<GlobalId, Vec<u8>>,
    /// The argument of each call of `report`.
    pub reports: Vec<u16>,
    /// The argument of `fault`, if the run ended there.
    pub fault: Option<u16>,
    /// The bytes of each global at each call of `pause`.
    pub pauses: Vec<Table<GlobalId, Vec<u8>>>,
}

/// Runs the `Main` function. Each `pause` runs the `Task` function once, if there is one.
pub fn interpret(module: &Module) -> Outcome {
    let bytes = |global: &Global| {
        let skipped = 4 - usize::from(global.element.bytes());
        (0..usize::from(global.length))
            .flat_map(|i| global.initial_element(i).to_be_bytes()[skipped..].to_vec())
            .collect()
    };
    let mut machine = Machine {
        module,
        steps: 0,
        outcome: Outcome {
            globals: module.globals.values().map(bytes).collect(),
            ..Outcome::default()
        },
    };
    machine.run_role(Role::Main);
    machine.outcome
}

struct Machine<'a> {
    module: &'a Module,
    steps: u64,
    outcome: Outcome,
}

/// Globals lie 2 KB apart, from an address where pointers change their sign.
fn address(global: GlobalId) -> u16 {
    0x7800 + 0x800 * global.index() as u16
}

fn read(values: &Table<Value, Option<Constant>>, operand: Operand) -> Constant {
    match operand {
        Operand::Value(value) => values[value].expect("a value is read before it is set"),
        Operand::Constant(constant) => constant,
        Operand::Address(Target::Global(id), offset) => {
            Constant::new(Type::I16, address(id).wrapping_add_signed(offset))
        }
        Operand::Address(..) => panic!("the interpreter has no outside"),
    }
}

impl Machine<'_> {
    fn run_role(&mut self, role: Role) -> Option<Vec<Constant>> {
        match self.module.functions.values().find(|f| f.role == role) {
            Some(function) => self.run(function, Vec::new()),
            None => Some(Vec::new()),
        }
    }

    /// `None` if the run stops.
    fn run(&mut self, function: &Function, mut arguments: Vec<Constant>) -> Option<Vec<Constant>> {
        let mut values = function.values.with_each(None);
        let mut block = &function.blocks[function.entry()];
        loop {
            self.steps += 1;
            assert!(self.steps < 5_000_000, "the module does not end");
            for (&param, argument) in block.params.iter().zip(arguments) {
                values[param] = Some(argument);
            }
            for inst in &block.insts {
                let ty = inst.results.first().map(|&value| function.values[value]);
                let results = self.perform(&inst.op, ty, |operand| read(&values, operand))?;
                for (&value, result) in inst.results.iter().zip(results) {
                    values[value] = Some(result);
                }
            }
            let get = |operand: &Operand| read(&values, *operand);
            let edge = match &block.exit {
                Exit::Jump(edge) => edge,
                Exit::Branch(test, edges) => {
                    &edges[usize::from(!test.condition.holds(get(&test.a), get(&test.b)))]
                }
                Exit::Return(results) => return Some(results.iter().map(get).collect()),
                Exit::Unreachable => panic!("the unreachable is reached"),
            };
            arguments = edge.arguments.iter().map(get).collect();
            block = &function.blocks[edge.to];
        }
    }

    fn perform(
        &mut self,
        op: &Op,
        ty: Option<Type>,
        get: impl Fn(Operand) -> Constant,
    ) -> Option<Vec<Constant>> {
        let holds = |test: &Test| test.condition.holds(get(test.a), get(test.b));
        let result = match op {
            Op::Binary(op, a, b) => op.apply(get(*a), get(*b)),
            Op::Convert(conversion, x) => conversion.apply(get(*x), ty.unwrap()),
            Op::Compare(test) => Constant::new(Type::Bool, holds(test)),
            Op::Select(test, yes, no) => get(if holds(test) { *yes } else { *no }),
            Op::Load(place) => {
                let bytes = self.bytes(place, ty.unwrap(), &get).iter();
                Constant::new(ty.unwrap(), bytes.fold(0, |n, &b| n << 8 | u32::from(b)))
            }
            Op::Store(place, x) => {
                let bytes = self.bytes(place, get(*x).ty(), &get);
                bytes.copy_from_slice(&get(*x).bits().to_be_bytes()[4 - bytes.len()..]);
                return Some(Vec::new());
            }
            Op::Call(callee, arguments) => {
                return self.call(*callee, arguments.iter().map(|&x| get(x)).collect());
            }
        };
        Some(vec![result])
    }

    fn bytes(&mut self, place: &Place, ty: Type, get: impl Fn(Operand) -> Constant) -> &mut [u8] {
        let Region::Global(id) = place.region else {
            panic!("the interpreter has no outside");
        };
        let at = (get(place.base).bits() + get(place.index).bits()) as u16;
        assert!(ty.bytes() == 1 || at.is_multiple_of(2), "odd address");
        let offset = usize::from(at.wrapping_sub(address(id)));
        &mut self.outcome.globals[id][offset..offset + usize::from(ty.bytes())]
    }

    fn call(&mut self, callee: Callee, arguments: Vec<Constant>) -> Option<Vec<Constant>> {
        let routine = match callee {
            Callee::Function(id) => return self.run(&self.module.functions[id], arguments),
            Callee::Routine(id) => &self.module.routines[id],
        };
        let bits: Vec<u32> = arguments.iter().map(|x| x.bits()).collect();
        match &routine.effect {
            Effect::Pure(model) => {
                return Some(vec![Constant::new(routine.results[0], model.apply(&bits))]);
            }
            Effect::Device => self.outcome.reports.push(bits[0] as u16),
            Effect::Yields => {
                self.outcome.pauses.push(self.outcome.globals.clone());
                return self.run_role(Role::Task);
            }
            Effect::Stops => {
                self.outcome.fault = Some(bits[0] as u16);
                return None;
            }
        }
        Some(Vec::new())
    }
}
