//! A game as a circuit: latches that follow the formula's parts, and a condition on what they report.

use super::delay::Delays;
use super::owed;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::latches::Latches;
use crate::logic::table::Table;
use crate::logic::{width_for, Algebra};
use crate::solvers::all_inputs::game::Game;
use crate::solvers::all_inputs::translate::condition::{Condition, Part, PartId};
use crate::solvers::all_inputs::translate::formula::{Formulas, Id, Node, FALSE};
use crate::solvers::all_inputs::translate::leaf::{Edge, Leaf, Leaves};
use rustc_hash::FxHashMap;

/// What the condition speaks of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Report {
    /// That a gate is ever true.
    Event(Lit),
    /// That a gate is true infinitely often.
    Colour(Lit),
}

pub struct Monitor {
    /// Its variables are the signals, the observer's marks, which nothing reads, and the latches.
    pub gates: Aig,
    pub first_latch: usize,
    pub next: Vec<Lit>,
    pub reports: Vec<Report>,
    /// A function with a variable for each report. The controller wins where it is true.
    pub condition: (Aig, Lit),
}

/// Which ways the value of a part without recurrence formulas can change.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Drift {
    ToFalse,
    ToTrue,
    Both,
}

/// What an automaton says of a step.
#[derive(Clone, Copy)]
struct Verdicts {
    /// The formula is violated in this step. Later steps may say anything.
    dies: Lit,
    marked: Lit,
}

struct Builder<'a> {
    formulas: Formulas,
    condition: &'a Condition,
    drifts: Vec<Option<Drift>>,
    latches: Latches,
    delays: Delays,
    leaves: Leaves,
    verdicts: FxHashMap<Id, Verdicts>,
    values: FxHashMap<PartId, Lit>,
    accepted: FxHashMap<PartId, Lit>,
    reports: Table<Report>,
    logic: Aig,
    budget: &'a Budget,
}

impl Monitor {
    pub fn new(game: &Game, budget: &Budget) -> Result<Monitor, Halt> {
        let mut formulas = game.formulas.clone();
        let mut latches = Latches::after(&formulas.gates);
        let root = with_observer(game, &mut formulas, &mut latches);
        let condition = Condition::new(&mut formulas, root, budget)?;
        let mut drifts: Vec<Option<Drift>> = Vec::new();
        for part in condition.parts.iter() {
            drifts.push(match part {
                Part::Safety { holds, .. } => {
                    Some(if *holds { Drift::ToFalse } else { Drift::ToTrue })
                }
                Part::Recurrence { .. } => None,
                Part::Junction { parts, .. } => (parts.iter().map(|&part| drifts[part]))
                    .reduce(|a, b| a.zip(b).map(|(a, b)| if a == b { a } else { Drift::Both }))
                    .unwrap_or(Some(Drift::ToFalse)),
            });
        }
        let leaves = condition.parts.iter().filter_map(|part| match *part {
            Part::Safety { formula, .. } | Part::Recurrence { formula, .. } => Some(formula),
            Part::Junction { .. } => None,
        });
        let delays = Delays::for_formulas(&formulas, leaves);
        let (leaves, verdicts, values, accepted, reports, logic) = Default::default();
        let mut builder = Builder {
            formulas,
            condition: &condition,
            drifts,
            latches,
            delays,
            leaves,
            verdicts,
            values,
            accepted,
            reports,
            logic,
            budget,
        };
        let root = builder.accepts(condition.root)?;
        Ok(Monitor {
            gates: builder.formulas.gates,
            first_latch: builder.latches.first,
            next: builder.latches.next,
            reports: builder.reports.into_values(),
            condition: (builder.logic, root),
        })
    }
}

/// The game's formula with the observer's gates in place of its marks.
fn with_observer(game: &Game, formulas: &mut Formulas, latches: &mut Latches) -> Id {
    if game.observer.circuit.outputs.is_empty() {
        return game.root;
    }
    let mut signals = formulas.gates.variables()[..game.inputs + game.outputs].to_vec();
    let state = latches.fresh(&mut formulas.gates, game.observer.circuit.latches());
    let (marks, next) = game.observer.circuit.step(&mut formulas.gates, &state, &signals);
    latches.next = next;
    signals.extend(marks);
    formulas.substitute(game.root, &signals)
}

impl Builder<'_> {
    fn report(&mut self, report: Report) -> Lit {
        let number = self.reports.add(report);
        self.logic.variables().get(number).copied().unwrap_or_else(|| self.logic.variable())
    }

    /// That a part holds, as a function of the reports.
    fn accepts(&mut self, part: PartId) -> Result<Lit, Halt> {
        if let Some(&known) = self.accepted.get(&part) {
            return Ok(known);
        }
        let result = match self.condition.parts[part] {
            Part::Safety { holds, .. } => self.settles(holds, &[part], self.drifts[part])?,
            Part::Recurrence { formula, holds } => {
                let Verdicts { dies, marked } = self.verdicts(formula)?;
                let is_dead = self.latches.ever(&mut self.formulas.gates, dies);
                let marked = self.formulas.gates.and(&marked, &!is_dead);
                self.report(Report::Colour(marked)).signed(holds)
            }
            Part::Junction { conjunction, ref parts } => {
                let (mut cases, mut rest) = (Vec::new(), parts.clone());
                // Recurrence formulas that must all hold fail together, so one event serves for all.
                let mut deaths = Vec::new();
                for &part in parts {
                    if let Part::Recurrence { formula, holds } = self.condition.parts[part] {
                        if holds == conjunction {
                            let Verdicts { dies, marked } = self.verdicts(formula)?;
                            cases.push(self.report(Report::Colour(marked)).signed(holds));
                            deaths.push(dies);
                            rest.retain(|&other| other != part);
                        }
                    }
                }
                let is_weak = |part: &PartId| self.drifts[*part].is_some();
                let (weak, mut rest): (Vec<PartId>, Vec<PartId>) =
                    rest.into_iter().partition(is_weak);
                let own = if conjunction { Drift::ToFalse } else { Drift::ToTrue };
                let of = |drift: Drift| {
                    weak.iter()
                        .copied()
                        .filter(|&part| self.drifts[part] == Some(drift))
                        .collect::<Vec<_>>()
                };
                let (decisive, other, mut mixed) = (
                    of(own),
                    of(if conjunction { Drift::ToTrue } else { Drift::ToFalse }),
                    of(Drift::Both),
                );
                for part in decisive {
                    deaths.push(match self.condition.parts[part] {
                        Part::Safety { formula, .. } => self.verdicts(formula)?.dies,
                        _ => self.value(part)?.signed(!conjunction),
                    });
                }
                let dies = self.formulas.gates.any(&deaths);
                cases.push(self.ever(dies).signed(!conjunction));
                cases.push(self.settles(
                    conjunction,
                    &other,
                    other.first().and_then(|&part| self.drifts[part]),
                )?);
                if mixed.len() == 1 {
                    rest.append(&mut mixed);
                }
                cases.push(self.settles(conjunction, &mixed, Some(Drift::Both))?);
                for part in rest {
                    cases.push(deeper(|| self.accepts(part))?);
                }
                if conjunction {
                    self.logic.all(&cases)
                } else {
                    self.logic.any(&cases)
                }
            }
        };
        self.accepted.insert(part, result);
        Ok(result)
    }

    /// That a gate is ever true, as a function of the reports.
    fn ever(&mut self, gate: Lit) -> Lit {
        let events =
            self.reports.iter().filter(|report| matches!(report, Report::Event(_))).count();
        if gate.node() == 0 {
            gate
        } else if events < effort::MOST_EVENTS.get()
            || self.reports.find(&Report::Event(gate)).is_some()
        {
            self.report(Report::Event(gate))
        } else {
            let has_been = self.latches.ever(&mut self.formulas.gates, gate);
            self.report(Report::Colour(has_been))
        }
    }

    /// That a junction of parts without recurrence formulas holds. Its value changes finitely often,
    /// so it holds exactly if that value is true infinitely often.
    fn settles(
        &mut self,
        conjunction: bool,
        parts: &[PartId],
        drift: Option<Drift>,
    ) -> Result<Lit, Halt> {
        if let [only] = *parts {
            if let Part::Safety { formula, holds } = self.condition.parts[only] {
                let dies = self.verdicts(formula)?.dies;
                return Ok(self.ever(dies).signed(!holds));
            }
        }
        let value = self.junction(conjunction, parts)?;
        Ok(match drift {
            _ if value.node() == 0 => value,
            Some(Drift::ToFalse) => !self.ever(!value),
            Some(Drift::ToTrue) => self.ever(value),
            _ => self.report(Report::Colour(value)),
        })
    }

    fn junction(&mut self, conjunction: bool, parts: &[PartId]) -> Result<Lit, Halt> {
        let values = parts.iter().map(|&part| Ok(deeper(|| self.value(part))?.signed(conjunction)));
        let values: Vec<Lit> = values.collect::<Result<_, Halt>>()?;
        Ok(self.formulas.gates.all(&values).signed(conjunction))
    }

    /// The value of a part without recurrence formulas if no further safety formula is violated.
    fn value(&mut self, part: PartId) -> Result<Lit, Halt> {
        if let Some(&known) = self.values.get(&part) {
            return Ok(known);
        }
        let value = match self.condition.parts[part] {
            Part::Junction { conjunction, ref parts } => self.junction(conjunction, parts)?,
            Part::Safety { formula, holds } | Part::Recurrence { formula, holds } => {
                let dies = self.verdicts(formula)?.dies;
                self.latches.ever(&mut self.formulas.gates, dies).signed(!holds)
            }
        };
        self.values.insert(part, value);
        Ok(value)
    }

    fn verdicts(&mut self, f: Id) -> Result<Verdicts, Halt> {
        if let Some(&known) = self.verdicts.get(&f) {
            return Ok(known);
        }
        let Builder { formulas, latches, delays, .. } = self;
        let verdicts = match formulas[f] {
            Node::Weak(body, FALSE) if formulas.class(body).is_bounded() => {
                Verdicts { dies: !delays.invariant(formulas, latches, body), marked: Lit::FALSE }
            }
            _ => {
                let is_bounded_next = |&part: &Id| {
                    matches!(formulas[part], Node::Next(_)) && formulas.class(part).is_bounded()
                };
                let nexts =
                    formulas.subformulas(f, |_| true).into_iter().filter(is_bounded_next).count();
                let watched = if nexts > effort::MOST_NEXTS_IN_STATES.get() {
                    delays.delayed(formulas, latches, f)
                } else {
                    f
                };
                self.automaton(watched)?
            }
        };
        self.verdicts.insert(f, verdicts);
        Ok(verdicts)
    }

    /// A listed automaton, unless a safety formula or its negation has a circuit with fewer latches than that has states.
    fn automaton(&mut self, f: Id) -> Result<Verdicts, Halt> {
        let Builder { formulas, latches, leaves, .. } = self;
        let sides = formulas.class(f).is_safety().then(|| [f, formulas.not(f)]);
        let circuit = (sides.into_iter().flatten())
            .find_map(|own| Some((own, owed::latches_for(formulas, own)?)))
            .filter(|own| own.1 >= effort::FEWEST_OWED_LATCHES.get());
        let Some((own, count)) = circuit else {
            let leaf =
                leaves.build(formulas, f, effort::MOST_SYMBOLIC_LEAF_STATES.get(), self.budget)?;
            return Ok(encode(&leaf, &mut formulas.gates, latches));
        };
        let list = |budget: &Budget| leaves.build(formulas, f, 2 * count, budget);
        if let Some(leaf) = self.budget.attempt(effort::SMALL_LEAF.get(), list)? {
            return Ok(encode(&leaf, &mut formulas.gates, latches));
        }
        let debts = owed::circuit(formulas, latches, own);
        if own == f {
            return Ok(Verdicts { dies: debts.is_broken, marked: Lit::FALSE });
        }
        let has_failed = latches.ever(&mut formulas.gates, debts.is_broken);
        Ok(Verdicts { dies: formulas.gates.and(&debts.is_paid, &!has_failed), marked: Lit::FALSE })
    }
}

/// The automaton with its states in binary. A missing edge leads to state 0.
fn encode(leaf: &Leaf, gates: &mut Aig, latches: &mut Latches) -> Verdicts {
    let width = width_for(leaf.states.len());
    let column = |gates: &mut Aig, wanted: &dyn Fn(usize, bool) -> bool| -> Vec<Lit> {
        let row = |edges: &Vec<Edge>| {
            let chosen = edges.iter().filter(|edge| wanted(edge.target, edge.is_marked));
            gates.any(&chosen.map(|edge| edge.guard).collect::<Vec<_>>())
        };
        leaf.states.iter().map(row).collect()
    };
    let next: Vec<Vec<Lit>> =
        (0..width).map(|bit| column(gates, &|target, _| target >> bit & 1 == 1)).collect();
    let (alive, marked) = (column(gates, &|_, _| true), column(gates, &|_, is_marked| is_marked));
    // Automata whose one latch only copies a gate share it.
    let state = match &next[..] {
        [only] if only[0] == only[1] => vec![latches.previous(gates, only[0], false)],
        _ => {
            let (first, state) = (latches.next.len(), latches.fresh(gates, width));
            for (bit, values) in next.into_iter().enumerate() {
                latches.next[first + bit] = select(gates, &state, values);
            }
            state
        }
    };
    Verdicts { dies: !select(gates, &state, alive), marked: select(gates, &state, marked) }
}

/// Entry `c` of `values` where `bits` spell `c`.
fn select(gates: &mut Aig, bits: &[Lit], mut values: Vec<Lit>) -> Lit {
    for bit in bits {
        let pick = |pair: &[Lit]| gates.ite(bit, &pair[pair.len() - 1], &pair[0]);
        values = values.chunks(2).map(pick).collect();
    }
    values[0]
}
