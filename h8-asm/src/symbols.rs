//! Finds what each name means, across a set of objects.

use std::collections::HashMap;

use crate::{Expr, Item, LinkError, Object, Section};

/// How many constants and operators one value may be built from. This ends a circular definition.
const MOST_STEPS: usize = 512;

/// The symbols that the linker defines.
pub(crate) const BOUNDARIES: [&str; 13] = [
    "__data_load",
    "__data_start",
    "__data_end",
    "__bss_start",
    "__bss_end",
    "__noinit_start",
    "__noinit_end",
    "__onchip_load",
    "__onchip_start",
    "__onchip_end",
    "__image_end",
    "__variables_start",
    "__image_checksum",
];
/// The index of `__image_checksum` in [`BOUNDARIES`].
pub(crate) const CHECKSUM: usize = BOUNDARIES.len() - 1;

/// An item among all the sections of all the objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Location {
    pub(crate) section: usize,
    pub(crate) item: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Definition<'a> {
    Label(Location),
    Constant {
        object: usize,
        value: &'a Expr,
    },
    /// An index into [`BOUNDARIES`].
    Boundary(usize),
}

/// A section and the index of its object.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub(crate) object: usize,
    pub(crate) section: &'a Section,
}

/// Why an expression has no value.
pub(crate) enum Unknown<'a> {
    Undefined(&'a str),
    Circular(&'a str),
    DivisionByZero,
    /// It depends on an address that is not known yet.
    Unplaced,
}

pub(crate) struct Symbols<'a> {
    pub(crate) objects: Vec<&'a Object>,
    /// The sections of all objects, in order.
    pub(crate) members: Vec<Member<'a>>,
    private: Vec<HashMap<&'a str, Definition<'a>>>,
    /// Each with the index of the object that exports it.
    global: HashMap<&'a str, (usize, Definition<'a>)>,
}

impl<'a> Symbols<'a> {
    pub(crate) fn new(objects: impl IntoIterator<Item = &'a Object>) -> Result<Self, LinkError> {
        let mut symbols = Self {
            objects: Vec::new(),
            members: Vec::new(),
            private: Vec::new(),
            global: HashMap::new(),
        };
        objects
            .into_iter()
            .try_for_each(|object| symbols.add(object))?;
        Ok(symbols)
    }

    fn add(&mut self, source: &'a Object) -> Result<(), LinkError> {
        let object = self.objects.len();
        self.objects.push(source);
        let twice = |symbol: &str, first: &Object| LinkError::Duplicate {
            symbol: symbol.into(),
            first: first.name.clone(),
            second: source.name.clone(),
        };
        let mut own = HashMap::with_capacity(source.constants.len() + 4 * source.sections.len());
        let mut define = |name: &'a str, definition| match own.insert(name, definition) {
            Some(_) => Err(twice(name, source)),
            None => Ok(()),
        };
        for (name, value) in &source.constants {
            define(name, Definition::Constant { object, value })?;
        }
        for section in &source.sections {
            for (item, content) in section.items.iter().enumerate() {
                if let Item::Label(name) = content {
                    let section = self.members.len();
                    define(name, Definition::Label(Location { section, item }))?;
                }
            }
            self.members.push(Member { object, section });
        }
        for name in &source.globals {
            let earlier = own
                .get(name.as_str())
                .and_then(|&definition| self.global.insert(name, (object, definition)));
            if let Some((first, _)) = earlier.filter(|&(first, _)| first != object) {
                return Err(twice(name, self.objects[first]));
            }
        }
        self.private.push(own);
        Ok(())
    }

    /// What `name` means inside an object.
    pub(crate) fn resolve(&self, object: usize, name: &str) -> Option<Definition<'a>> {
        let private = self.private[object].get(name).copied();
        private.or_else(|| self.shared(name))
    }

    fn shared(&self, name: &str) -> Option<Definition<'a>> {
        let global = self.global.get(name).map(|&(_, definition)| definition);
        global.or_else(|| {
            let index = BOUNDARIES.iter().position(|&known| known == name);
            index.map(Definition::Boundary)
        })
    }

    /// What `name` means from outside: a global, or else a label that only one object has.
    pub(crate) fn find(&self, name: &str) -> Option<Definition<'a>> {
        self.shared(name).or_else(|| {
            let mut owners = self.private.iter().filter_map(|own| own.get(name));
            owners.next().filter(|_| owners.next().is_none()).copied()
        })
    }

    pub(crate) fn is_global(&self, object: usize, name: &str) -> bool {
        self.global
            .get(name)
            .is_some_and(|&(owner, _)| owner == object)
    }

    /// The label that a definition is another name for.
    pub(crate) fn label(&self, mut definition: Definition<'a>) -> Option<Location> {
        for _ in 0..MOST_STEPS {
            definition = match definition {
                Definition::Label(location) => return Some(location),
                Definition::Constant {
                    object,
                    value: Expr::Symbol(name, 0),
                } => self.resolve(object, name)?,
                _ => return None,
            };
        }
        None
    }

    /// The value of an expression of `object`, given the addresses of labels and boundaries.
    pub(crate) fn evaluate(
        &self,
        object: usize,
        expr: &'a Expr,
        address: &impl Fn(Definition) -> Option<i64>,
    ) -> Result<i64, Unknown<'a>> {
        self.evaluate_within(&mut { MOST_STEPS }, object, expr, address)
    }

    fn evaluate_within(
        &self,
        steps: &mut usize,
        object: usize,
        expr: &'a Expr,
        address: &impl Fn(Definition) -> Option<i64>,
    ) -> Result<i64, Unknown<'a>> {
        let (name, offset) = match expr {
            Expr::Number(number) => return Ok(*number),
            Expr::Symbol(name, offset) => (name, *offset),
            Expr::Binary(operator, operands) => {
                *steps = steps.saturating_sub(1);
                let left = self.evaluate_within(steps, object, &operands.0, address)?;
                let right = self.evaluate_within(steps, object, &operands.1, address)?;
                return operator.apply(left, right).ok_or(Unknown::DivisionByZero);
            }
        };
        let base = match self.resolve(object, name).ok_or(Unknown::Undefined(name))? {
            Definition::Constant { object, value } => {
                *steps = steps.checked_sub(1).ok_or(Unknown::Circular(name))?;
                self.evaluate_within(steps, object, value, address)?
            }
            placed => address(placed).ok_or(Unknown::Unplaced)?,
        };
        Ok(base.wrapping_add(offset))
    }
}
