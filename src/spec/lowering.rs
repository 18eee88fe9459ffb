//! From formulas as they were written to what the methods take: a formula with only the operators of
//! plain LTL, and a deterministic circuit of latches for the past.
//!
//! A bounded operator of the future is unrolled. Each outermost past operator becomes a mark of the
//! circuit. That is exact, since readers let no future operator stand inside a past one, and so its value
//! is a function of the steps so far.
//!
//! Illegal codes are dealt with here and nowhere else in the formula, as [`Atoms::domains`] says.

use super::atoms::Atoms;
use super::requirement::under;
use crate::automata::observer::Observer;
use crate::lasso::alphabet::Domain;
use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::latches::Latches;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op, Signal, Window};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub struct Lowered {
    pub ltl: Arc<Ltl>,
    pub roots: Vec<Formula>,
    /// It reads the signals, and its outputs are the last atoms of `ltl`.
    pub past: Observer,
    pub settling: Settling,
}

/// How long the latches of the past take to repeat along with a trace that does.
///
/// Where its operands repeat with some period, one period takes the latch of an `S` to a value that the
/// next leaves as it is: it either resets the latch or passes it on. A window has forgotten all else after
/// as many steps as it is long. So nested operators settle one after the other, and the period stays.
/// Only a monitor can lengthen it, by at most its number of states, and it settles within the longer one.
#[derive(Clone, Copy, Default)]
pub struct Settling {
    periods: usize,
    steps: usize,
    /// The latches of all monitors.
    pub monitored: usize,
}

impl Settling {
    /// The steps after its stem, for a trace whose loop is at most this long.
    pub fn steps(self, period: usize) -> usize {
        self.periods.saturating_mul(self.period(period)).saturating_add(self.steps)
    }

    /// The longest that the loop can then be.
    pub fn period(self, period: usize) -> usize {
        period.saturating_mul(2usize.saturating_pow(self.monitored as u32))
    }

    fn max(self, other: Settling) -> Settling {
        Settling {
            periods: self.periods.max(other.periods),
            steps: self.steps.max(other.steps),
            ..self
        }
    }
}

impl Lowered {
    /// The marks of the past are numbered from `first_mark`.
    pub fn new(atoms: &Atoms, source: &Arc<Ltl>, roots: &[Formula], first_mark: Signal) -> Lowered {
        if source.is_plain() && atoms.domains.is_empty() {
            let (past, settling) = Default::default();
            return Lowered { ltl: source.clone(), roots: roots.to_vec(), past, settling };
        }
        let (mut ltl, mut past) = (Ltl::default(), Past::new(atoms));
        let (mut copies, mut marks) = (FxHashMap::default(), Table::default());
        let tops: FxHashMap<Signal, Domain> =
            atoms.output_domains().map(|own| (own.top(), own)).collect();
        for f in source.outside_past(roots) {
            let copy = match source[f] {
                Op::Atom(top) if tops.contains_key(&top) => {
                    let is_legal = tops[&top].is_legal(&mut ltl, |ltl, bit| ltl.literal(bit, true));
                    let parts = [ltl.literal(top, true), is_legal];
                    Ltl::and(&mut ltl, parts)
                }
                Op::Bounded(window, a) => ltl.unrolled(window, copies[&a]),
                ref op if op.is_past() => {
                    let gate = past.gate(source, f);
                    match past.gates.known(&gate) {
                        Some(value) => ltl.add(Op::Constant(value)),
                        None => {
                            let mark = first_mark + marks.add(Lit::of_node(gate.node()));
                            ltl.literal(mark, gate.is_positive())
                        }
                    }
                }
                ref op => ltl.add(op.map(|a| copies[&a])),
            };
            copies.insert(f, copy);
        }
        let legal = Atoms::always_legal(&mut ltl, atoms.alphabet().domains);
        let roots = roots.iter().map(|root| under(&mut ltl, legal, copies[root])).collect();
        let circuit = Circuit::new(&past.gates, atoms.signals(), &past.latches.next, &marks);
        let states = 2usize.saturating_pow(circuit.latches() as u32);
        let settling = past
            .done
            .values()
            .map(|own| own.1)
            .fold(Settling { monitored: past.monitored, ..Settling::default() }, Settling::max);
        Lowered { ltl: Arc::new(ltl), roots, past: Observer { circuit, states }, settling }
    }
}

/// The circuit of the past, as it is built.
#[derive(Clone)]
pub(super) struct Past {
    pub gates: Aig,
    signals: Vec<Lit>,
    pub latches: Latches,
    done: FxHashMap<Formula, (Lit, Settling)>,
    /// The outputs of each circuit on some operands, and the latches of them all.
    monitors: FxHashMap<(usize, Vec<Lit>), Vec<Lit>>,
    monitored: usize,
}

impl Past {
    fn new(atoms: &Atoms) -> Past {
        let mut gates = Aig::default();
        let mut signals = gates.fresh(atoms.signals());
        atoms.output_domains().for_each(|domain| domain.legalize(&mut gates, &mut signals));
        Past {
            latches: Latches::after(&gates),
            gates,
            signals,
            done: FxHashMap::default(),
            monitors: FxHashMap::default(),
            monitored: 0,
        }
    }

    /// For signals that are taken as they are, and the marks of an observer after them.
    pub fn observing(signals: usize, observer: &Circuit) -> Past {
        let mut past = Past::new(&Atoms::plain(signals, 0));
        let state = past.latches.fresh(&mut past.gates, observer.latches());
        let (marks, next) = observer.step(&mut past.gates, &state, &past.signals);
        past.latches.connect(&next);
        past.signals.extend(marks);
        past
    }

    /// The gate of a formula of the past.
    pub fn gate(&mut self, ltl: &Ltl, f: Formula) -> Lit {
        if let Some(known) = self.done.get(&f) {
            return known.0;
        }
        let operands = ltl[f].operands();
        let lits: Vec<Lit> = operands.iter().map(|&a| deeper(|| self.gate(ltl, a))).collect();
        let mut settling =
            operands.iter().map(|a| self.done[a].1).fold(Settling::default(), Settling::max);
        let Past { gates, latches, .. } = self;
        let gate = match ltl[f] {
            Op::Constant(value) => gates.constant(value),
            Op::Atom(signal) => self.signals[signal],
            Op::Not(_) => !lits[0],
            Op::And(_) => gates.all(&lits),
            Op::Or(_) => gates.any(&lits),
            Op::Implies(..) => gates.implies(&lits[0], &lits[1]),
            Op::Iff(..) => gates.iff(&lits[0], &lits[1]),
            Op::Since(..) | Op::Triggered(..) => {
                settling.periods += 1;
                let sign = matches!(ltl[f], Op::Since(..));
                latches.since(gates, lits[0].signed(sign), lits[1].signed(sign)).signed(sign)
            }
            Op::Past(window, _) => {
                settling.periods += usize::from(window.last().is_none());
                settling.steps += window.reach();
                self.once(window, lits[0].signed(!window.all)).signed(!window.all)
            }
            Op::Monitor(ref bit, _) => {
                settling.periods += 1;
                let run = || {
                    let state = latches.fresh(gates, bit.circuit.latches());
                    let (outputs, next) = bit.circuit.step(gates, &state, &lits);
                    latches.connect(&next);
                    self.monitored += next.len();
                    outputs
                };
                self.monitors.entry((bit.identity(), lits.clone())).or_insert_with(run)[bit.output]
            }
            _ => unreachable!("readers refuse the future inside the past"),
        };
        self.done.insert(f, (gate, settling));
        gate
    }

    /// That `gate` was true at some distance of the window.
    fn once(&mut self, window: Window, gate: Lit) -> Lit {
        let (Past { gates, latches, .. }, delay) = (self, window.first());
        let now = match window.last() {
            Some(last) => latches.lately(gates, gate, last - delay),
            None => latches.ever(gates, gate),
        };
        // What stays true once it is needs no history of its values, only the time since it rose.
        if delay > 1 && (window.last().is_none() || now == Lit::TRUE) {
            return latches.lasted(gates, now, delay);
        }
        (0..delay).fold(now, |gate, _| latches.previous(gates, gate, false))
    }
}
