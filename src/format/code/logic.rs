//! A circuit as straight-line logic, gate for gate, with its counters as numbers.
//!
//! Gates that read only one number or one enumeration become a comparison, by their value on each of its codes.

use super::counters::{self, operands, Counter};
use super::program::{Condition, Field, Program, Relation, Statement, Value};
use super::text::harmless;
use crate::budget::{Budget, Halt};
use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;
use crate::spec::signals::{Type, Variable};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The leaves of one expression, and of one comparison.
const MOST_LEAVES: usize = 8;
const MOST_COMPARED: usize = 3;
const MOST_VALUES: usize = 1 << 16;

struct Translator<'a> {
    circuit: &'a Circuit,
    variables: &'a [Variable],
    program: Program,
    /// For each node, the one number or enumeration that it reads, if that is all; and for an input or a latch, the
    /// value that it is a bit of.
    subjects: Vec<Option<Value>>,
    bits: Vec<(Value, usize)>,
    tables: FxHashMap<usize, Rc<[bool]>>,
    /// How often each node is read, and what stands for those that have been translated.
    uses: Vec<usize>,
    known: Vec<Option<Condition>>,
}

pub fn program(
    machine: &Circuit,
    variables: &[Variable],
    budget: &Budget,
) -> Result<Program, Halt> {
    let (circuit, roots) = &by_values(machine, variables);
    let (counters, nodes) = (counters::find(circuit), 1 + circuit.inputs + circuit.size());
    let mut own = Translator {
        circuit,
        variables,
        program: Program::default(),
        subjects: Vec::new(),
        bits: Vec::new(),
        tables: FxHashMap::default(),
        uses: vec![0; nodes],
        known: vec![None; nodes],
    };
    let updates = own.remember(&counters);
    own.count_uses(circuit.outputs.iter().copied().chain(updates.iter().map(|update| update.1)));
    for (at, lits) in roots {
        budget.poll()?;
        own.output(*at, &circuit.outputs[lits.clone()]);
    }
    for (field, (counter, lit)) in updates.into_iter().enumerate() {
        budget.poll()?;
        let (value, test) = (Value::Memory(field), own.condition(lit));
        own.program.body.push(match counter {
            None => Statement::Set(value, test),
            Some(&Counter { counts_up, most, .. }) => {
                let (start, end) = if counts_up { (0, most) } else { (most, 0) };
                let count = (
                    Condition::Compare(value, Relation::Unequal, end),
                    vec![Statement::Count(value, counts_up)],
                );
                Statement::If(
                    vec![(test.signed(false), vec![Statement::Assign(value, start)]), count],
                    Vec::new(),
                )
            }
        });
    }
    Ok(own.program)
}

/// The same circuit with legal numbers, and with an output for each value but the first of an enumeration. Also gives
/// each variable's outputs.
fn by_values(
    machine: &Circuit,
    variables: &[Variable],
) -> (Circuit, Vec<(usize, std::ops::Range<usize>)>) {
    let mut aig = Aig::default();
    let (inputs, latches) = (aig.fresh(machine.inputs), aig.fresh(machine.latches()));
    let (outputs, next) = machine.step(&mut aig, &latches, &inputs);
    let (letter, mut lits, mut roots) = ([inputs, outputs].concat(), Vec::new(), Vec::new());
    for (at, own) in variables.iter().enumerate().filter(|own| !own.1.is_input) {
        let (mut bits, first, size) =
            (letter[own.bits.clone()].to_vec(), lits.len(), own.kind.size());
        if own.is_valued() && !size.is_power_of_two() {
            let is_legal = aig.is_below(&bits, size);
            bits.last_mut().into_iter().for_each(|top| *top = aig.and(top, &is_legal));
        }
        match own.kind {
            Type::Enumeration(_) if own.is_valued() => {
                lits.extend((1..size).map(|code| aig.spells(&bits, code)))
            }
            Type::Enumeration(_) => {
                let mut is_earlier = own.is_among(&mut aig, &bits, 0..1);
                for code in 1..size {
                    let fits = own.is_among(&mut aig, &bits, code..code + 1);
                    lits.push(aig.and(&fits, &!is_earlier));
                    is_earlier = aig.or(&is_earlier, &fits);
                }
            }
            _ => lits.extend(bits),
        }
        roots.push((at, first..lits.len()));
    }
    let mut circuit = Circuit::new(&aig, machine.inputs, &next, &lits);
    circuit.labels =
        circuit.origins.iter().map(|&at| machine.labels.get(at).cloned().flatten()).collect();
    (circuit, roots)
}

impl Translator<'_> {
    fn kind(&self, value: Value) -> &Type {
        match value {
            Value::Signal(at) => &self.variables[at].kind,
            Value::Memory(at) => &self.program.memory[at].kind,
            Value::Temporary(_) => &Type::Boolean,
        }
    }

    /// Makes the fields of the memory. Gives for each its counter and when that runs, or else its next value.
    fn remember<'c>(&mut self, counters: &'c [Counter]) -> Vec<(Option<&'c Counter>, Lit)> {
        let (circuit, mut updates) = (self.circuit, Vec::new());
        for (at, own) in self.variables.iter().enumerate().filter(|own| own.1.is_input) {
            self.bits.extend((0..own.bits.len()).map(|place| (Value::Signal(at), place)));
        }
        let inputs = (1..=circuit.inputs)
            .map(Lit::of_node)
            .zip(self.variables.iter().filter(|own| own.is_input).flat_map(Variable::bit_names));
        let copied: FxHashMap<Lit, String> =
            self.named_outputs().into_iter().chain(inputs).collect();
        let mut latch = 0;
        while latch < circuit.latches() {
            let (counter, next, number) = (
                counters.iter().find(|own| own.latches.start == latch),
                circuit.next[latch],
                updates.len(),
            );
            let (name, about) = match (counter, copied.get(&next), copied.get(&!next)) {
                (Some(Counter { counts_up: true, most, .. }), ..) => {
                    (format!("timer_{number}"), format!("Counts steps, up to {most}."))
                }
                (Some(Counter { most, .. }), ..) => {
                    (format!("timer_{number}"), format!("The steps that are left of {most}."))
                }
                (_, Some(name), _) => (format!("was_{name}"), String::new()),
                (.., Some(name)) => (format!("was_not_{name}"), String::new()),
                _ if next == Lit::TRUE => ("has_started".to_string(), String::new()),
                _ => self.label(latch).unwrap_or_else(|| (format!("flag_{number}"), String::new())),
            };
            let (kind, width) = counter.map_or((Type::Boolean, 1), |own| {
                (Type::Range(0, own.most as i64), own.latches.len())
            });
            self.program.memory.push(Field { name, kind, about });
            self.bits.extend((0..width).map(|place| (Value::Memory(number), place)));
            updates.push((counter, counter.map_or(next, |own| own.runs)));
            latch += width;
        }
        let is_compared = |value: &Value| {
            *self.kind(*value) != Type::Boolean && self.kind(*value).size() <= MOST_VALUES
        };
        let mut subjects = vec![None];
        subjects.extend(self.bits.iter().map(|bit| Some(bit.0).filter(is_compared)));
        for (a, b) in &circuit.gates {
            subjects.push(subjects[a.node()].filter(|_| subjects[a.node()] == subjects[b.node()]));
        }
        self.subjects = subjects;
        updates
    }

    /// The name that the circuit's maker gave a latch, with a number if others have it too, and what it is for.
    fn label(&self, latch: usize) -> Option<(String, String)> {
        let (labels, [name, about]) = (&self.circuit.labels, self.circuit.labels[latch].as_ref()?);
        let namesakes = |all: &[Option<[String; 2]>]| {
            all.iter().flatten().filter(|own| own[0] == *name).count()
        };
        let number = (namesakes(labels) > 1).then(|| format!("_{}", namesakes(&labels[..latch])));
        Some((name.clone() + &number.unwrap_or_default(), harmless(about)))
    }

    /// The gates of the Boolean outputs.
    fn named_outputs(&self) -> Vec<(Lit, String)> {
        let (mut lits, mut named) = (self.circuit.outputs.iter().copied(), Vec::new());
        for own in self.variables.iter().filter(|own| !own.is_input) {
            let count = if let Type::Enumeration(names) = &own.kind {
                names.len() - 1
            } else {
                own.bits.len()
            };
            let own_lits = lits.by_ref().take(count).collect::<Vec<_>>();
            named.extend(
                own_lits
                    .into_iter()
                    .filter(|lit| own.kind == Type::Boolean && lit.node() > 0)
                    .map(|lit| (lit, own.name.clone())),
            );
        }
        named
    }

    /// The value of a gate on each code of its subject.
    fn table(&mut self, lit: Lit, subject: Value) -> Rc<[bool]> {
        if !self.tables.contains_key(&lit.node()) {
            let table = match operands(self.circuit, lit) {
                Some(both) => {
                    let [a, b] = both.map(|own| deeper(|| self.table(own, subject)));
                    a.iter().zip(&*b).map(|(a, b)| a & b).collect()
                }
                None => {
                    let place = self.bits[lit.node() - 1].1;
                    let bit = |code: usize| match subject {
                        Value::Signal(at) => self.variables[at].spelling(code).get(place),
                        _ => code >> place & 1 == 1,
                    };
                    (0..self.kind(subject).size()).map(bit).collect()
                }
            };
            self.tables.insert(lit.node(), table);
        }
        self.tables[&lit.node()].iter().map(|&value| value == lit.is_positive()).collect()
    }

    /// What stands for a node that is not taken apart into its operands.
    fn leaf(&mut self, node: usize) -> Option<Condition> {
        if let Some(subject) = self.subjects[node] {
            let table = self.table(Lit::of_node(node), subject);
            let test = Condition::among(subject, self.kind(subject), &table);
            if test.leaves().len() <= MOST_COMPARED
                || matches!(self.kind(subject), Type::Enumeration(_))
            {
                return Some(test);
            }
        }
        let Some(at) = node.checked_sub(1) else { return Some(Condition::Constant(false)) };
        let &(value, place) = self.bits.get(at)?;
        Some(if *self.kind(value) == Type::Boolean {
            Condition::Flag(value, true)
        } else {
            Condition::Bit(value, place, true)
        })
    }

    fn count_uses(&mut self, roots: impl Iterator<Item = Lit>) {
        let mut stack = Vec::from_iter(roots);
        while let Some(lit) = stack.pop() {
            self.uses[lit.node()] += 1;
            if self.uses[lit.node()] == 1 && self.leaf(lit.node()).is_none() {
                stack.extend(operands(self.circuit, lit).into_iter().flatten());
            }
        }
    }

    /// A gate that is read more than once, or that is long, gets a temporary.
    fn condition(&mut self, lit: Lit) -> Condition {
        let known = self.known[lit.node()].clone().unwrap_or_else(|| {
            let test = self.expanded(Lit::of_node(lit.node()));
            let leaves = test.leaves().len();
            let test = if leaves > MOST_LEAVES || leaves > 1 && self.uses[lit.node()] > 1 {
                self.named(test)
            } else {
                test
            };
            self.known[lit.node()].insert(test).clone()
        });
        known.signed(lit.is_positive())
    }

    fn expanded(&mut self, lit: Lit) -> Condition {
        let test =
            self.known[lit.node()].clone().or_else(|| self.leaf(lit.node())).unwrap_or_else(|| {
                let both = operands(self.circuit, lit).expect("all else is a leaf");
                Condition::junction(true, both.map(|own| deeper(|| self.condition(own))))
            });
        test.signed(lit.is_positive())
    }

    fn named(&mut self, test: Condition) -> Condition {
        let temporary = Value::Temporary(self.program.temporaries);
        self.program.temporaries += 1;
        self.program.body.push(Statement::Set(temporary, test));
        Condition::Flag(temporary, true)
    }

    fn output(&mut self, at: usize, lits: &[Lit]) {
        let value = Value::Signal(at);
        let statements = match self.variables[at].kind {
            Type::Boolean => {
                let test = self.expanded(lits[0]);
                // From here on the output stands for its gate.
                if test.leaves().len() > 1 {
                    self.known[lits[0].node()] =
                        Some(Condition::Flag(value, lits[0].is_positive()));
                }
                Vec::from_iter(
                    (test != Condition::Constant(false)).then_some(Statement::Set(value, test)),
                )
            }
            Type::Enumeration(_) => {
                let options = lits.iter().map(|&lit| self.condition(lit)).zip(1..);
                Statement::choice(
                    value,
                    options.filter(|own| own.0 != Condition::Constant(false)).collect(),
                    None,
                )
            }
            Type::Range(..) => {
                let bit = |&lit: &Lit| {
                    let test = self.condition(lit);
                    if test.leaves().len() > 1 {
                        self.named(test)
                    } else {
                        test
                    }
                };
                let bits = Vec::from_iter(lits.iter().map(bit));
                Vec::from_iter(
                    bits.iter()
                        .any(|bit| *bit != Condition::Constant(false))
                        .then_some(Statement::Compose(value, bits)),
                )
            }
        };
        self.program.body.extend(statements);
    }
}
