//! Nondeterministic generalized Büchi automata given by gates: the tableau of a formula.

use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::{order, Algebra};
use crate::ltl::normal::{Id, Normal, Term, FALSE};
use crate::ltl::Signal;

/// What a variable of the gates stands for.
#[derive(Clone, Copy, Debug)]
pub enum Variable {
    Signal(Signal),
    /// A state bit before a step.
    Now(usize),
    /// A state bit after it.
    Next(usize),
}

/// An automaton whose states are vectors of bits.
///
/// In a tableau a bit is an obligation: a subformula that must hold from here on. The set of states
/// that a prefix reaches is thus what remains of the formula after it.
#[derive(Clone)]
pub struct Symbolic {
    pub gates: Aig,
    pub signals: usize,
    pub bits: usize,
    /// The term that each of the tableau's own bits stands for.
    pub obligations: Vec<Id>,
    pub initial: Lit,
    /// What every step satisfies.
    pub steps: Vec<Lit>,
    /// Every step also satisfies all the conditions of one of these.
    pub modes: Vec<Vec<Lit>>,
    /// What infinitely many steps satisfy, each on its own.
    pub fair: Vec<Lit>,
    /// An order for BDDs, of signals and of `signals + bit` for each state bit.
    pub order: Vec<usize>,
}

/// Subformulas over more variables than this say little about which variables belong together.
const LARGEST_GROUP: usize = 12;

const MOST_MODES: usize = 100;
const MOST_MODE_TERMS: usize = 2_000_000;

impl Symbolic {
    /// The automaton that accepts every word.
    fn universal(signals: usize) -> Symbolic {
        let mut gates = Aig::default();
        gates.fresh(signals);
        let (steps, fair) = (Vec::new(), Vec::new());
        Symbolic {
            gates,
            signals,
            bits: 0,
            modes: vec![Vec::new()],
            obligations: Vec::new(),
            initial: Lit::TRUE,
            steps,
            fair,
            order: (0..signals).collect(),
        }
    }

    /// The tableau of the first root of `formula`, which may read the outputs of `observer`.
    ///
    /// The first `leading` latches, such as the bits of a state's number, belong to no signal more than to
    /// another, and come first in the order.
    pub fn new(formula: &Normal, signals: usize, observer: &Circuit, leading: usize) -> Symbolic {
        let mut tableau = Symbolic::universal(signals);
        let mut atoms = tableau.gates.variables().to_vec();
        atoms.extend(tableau.add_circuit(observer));

        let (owed, top) = obligations(formula);
        // For each term: that it holds, given the obligations left for the next step.
        let mut holds: Vec<Lit> = Vec::new();
        let (mut bits, mut kept): (Vec<Option<usize>>, _) = (Vec::new(), Vec::new());
        for (id, term) in formula.terms.iter().enumerate() {
            bits.push(owed[id].then(|| tableau.add_bit()));
            let next =
                |id: Id| tableau.literal(Variable::Next(bits[id].expect("the term is owed")));
            let later = match *term {
                Term::Next(a) => next(a),
                Term::Until { .. } | Term::Release { .. } => next(id),
                _ => Lit::FALSE,
            };
            let gates = &mut tableau.gates;
            let operands: Vec<Lit> = term.operands().into_iter().map(|a| holds[a]).collect();
            let value = match *term {
                Term::Constant(value) => gates.constant(value),
                Term::Literal(signal, value) => atoms[signal].signed(value),
                Term::And(_) => gates.balanced_all(&operands),
                Term::Or(_) => !gates.balanced_all(&Vec::from_iter(operands.iter().map(|&a| !a))),
                Term::Next(_) => later,
                Term::Until { hold, goal } => {
                    tableau.fair.push(gates.implies(&later, &holds[goal]));
                    let postponed = gates.and(&holds[hold], &later);
                    gates.or(&holds[goal], &postponed)
                }
                Term::Release { release, hold } => {
                    let ends = gates.or(&holds[release], &later);
                    gates.and(&holds[hold], &ends)
                }
            };
            holds.push(value);
            if let Some(bit) = bits[id] {
                tableau.obligations.push(id);
                let now = tableau.literal(Variable::Now(bit));
                kept.push(tableau.gates.implies(&now, &value));
            }
        }
        let mut at_start = vec![Lit::FALSE; holds.len()];
        for (id, term) in formula.terms.iter().enumerate().filter(|&(id, _)| top[id]) {
            let operands: Vec<Lit> = term.operands().into_iter().map(|a| at_start[a]).collect();
            at_start[id] = match (bits[id], term) {
                (Some(bit), _) => tableau.literal(Variable::Now(bit)),
                (None, Term::And(_)) => tableau.gates.all(&operands),
                (None, _) => tableau.gates.any(&operands),
            };
        }
        tableau.initial = tableau.gates.and(&tableau.initial, &at_start[formula.roots[0]]);
        tableau.order = arrange(formula, &bits, signals, (observer, leading));
        tableau.add_modes(formula, &owed, &kept);
        tableau
    }

    /// Adds the steps of the tableau, given for each of its bits that the obligation is `kept`.
    ///
    /// A run needs only one way to satisfy the formula's outermost disjunctions, such as breaking one
    /// assumption or keeping all guarantees. Within a way, the bits of the others stay false, so the
    /// sizes of the ways' diagrams add up where they would otherwise multiply.
    ///
    /// The language stays the same. In each mode every bit is either false or kept, so a run is one
    /// of the plain tableau, even if it changes modes. Conversely, a word that satisfies the formula
    /// satisfies all the leaves of some way. Take the run in which a bit is true just if its term
    /// lies below those leaves and holds. What a term leaves for the next step lies below it too, so
    /// this run keeps its obligations, and it is fair. A leaf `G a` holds at every step of it, so the
    /// mode may demand that bit outright.
    fn add_modes(&mut self, formula: &Normal, owed: &[bool], kept: &[Lit]) {
        let (first_bit, terms) = (self.bits - kept.len(), &formula.terms);
        let Some(modes) = modes(formula, owed, formula.roots[0])
            .filter(|modes| modes.len() * terms.len() < MOST_MODE_TERMS)
        else {
            return self.steps.extend(kept);
        };
        let mut steps = Vec::new();
        for leaves in modes {
            let mut used = vec![false; terms.len()];
            leaves.iter().for_each(|&leaf| used[leaf] = true);
            for id in (0..terms.len()).rev() {
                terms[id].operands().into_iter().for_each(|operand| used[operand] |= used[id]);
            }
            let (mut fixed, mut rules) = (Vec::new(), Vec::new());
            for (at, &id) in self.obligations.iter().enumerate().rev() {
                let [now, next] = [Variable::Now(first_bit + at), Variable::Next(first_bit + at)]
                    .map(|v| self.literal(v));
                if !used[id] {
                    fixed.extend([!next, !now]);
                } else if matches!(terms[id], Term::Release { release: FALSE, .. })
                    && leaves.binary_search(&id).is_ok()
                {
                    fixed.extend([now, kept[at]]);
                } else {
                    rules.push(kept[at]);
                }
            }
            steps.push([fixed, rules].concat());
        }
        self.modes = steps;
    }

    /// Adds the latches of `circuit` as state bits, first in the order, and returns its outputs.
    fn add_circuit(&mut self, circuit: &Circuit) -> Vec<Lit> {
        let bits: Vec<usize> = (0..circuit.latches()).map(|_| self.add_bit()).collect();
        self.order.rotate_right(bits.len());
        let state: Vec<Lit> = bits.iter().map(|&bit| self.literal(Variable::Now(bit))).collect();
        let signals = self.gates.variables()[..self.signals].to_vec();
        let (outputs, next) = circuit.step(&mut self.gates, &state, &signals);
        for ((bit, now), value) in bits.into_iter().zip(state).zip(next) {
            let next = self.literal(Variable::Next(bit));
            let follows = self.gates.iff(&next, &value);
            self.steps.insert(0, follows);
            self.initial = self.gates.and(&self.initial, &!now);
        }
        outputs
    }

    fn add_bit(&mut self) -> usize {
        self.gates.fresh(2);
        self.order.push(self.signals + self.bits);
        self.bits += 1;
        self.bits - 1
    }

    pub fn literal(&self, variable: Variable) -> Lit {
        self.gates.variables()[match variable {
            Variable::Signal(signal) => signal,
            Variable::Now(bit) => self.signals + 2 * bit,
            Variable::Next(bit) => self.signals + 2 * bit + 1,
        }]
    }

    /// What variable `number` of the gates stands for.
    pub fn variable(&self, number: usize) -> Variable {
        match number.checked_sub(self.signals) {
            None => Variable::Signal(number),
            Some(rest) if rest % 2 == 0 => Variable::Now(rest / 2),
            Some(rest) => Variable::Next(rest / 2),
        }
    }
}

/// The terms that need a state bit, and the terms that make up the initial condition.
fn obligations(formula: &Normal) -> (Vec<bool>, Vec<bool>) {
    let terms = &formula.terms;
    let mut temporal: Vec<bool> = Vec::new();
    for term in terms {
        let fixpoint = matches!(term, Term::Until { .. } | Term::Release { .. });
        temporal.push(fixpoint || term.operands().iter().any(|&a| temporal[a]));
    }
    let (mut owed, mut top) = (vec![false; terms.len()], vec![false; terms.len()]);
    top[formula.roots[0]] = true;
    for (id, term) in terms.iter().enumerate().rev() {
        match *term {
            Term::And(ref all) | Term::Or(ref all) if top[id] && temporal[id] && !owed[id] => {
                all.iter().for_each(|&a| top[a] = true);
            }
            Term::Until { .. } | Term::Release { .. } => owed[id] = true,
            _ => owed[id] |= top[id],
        }
        if let Term::Next(a) = *term {
            owed[a] = true;
        }
    }
    (owed, top)
}

/// The ways to satisfy a term of the initial condition, each as sorted obligations, unless they are many.
fn modes(formula: &Normal, owed: &[bool], id: Id) -> Option<Vec<Vec<Id>>> {
    let of = |id: Id| deeper(|| modes(formula, owed, id));
    let all = match &formula.terms[id] {
        Term::Or(parts) if !owed[id] => parts.iter().try_fold(Vec::new(), |ways, &part| {
            Some([ways, of(part)?].concat()).filter(|ways| ways.len() <= MOST_MODES)
        })?,
        Term::And(parts) if !owed[id] => {
            parts.iter().try_fold(vec![Vec::new()], |mut left, &part| {
                let right = of(part).filter(|right| left.len() * right.len() <= MOST_MODES)?;
                if let [only] = &right[..] {
                    left.iter_mut().for_each(|way| way.extend(only));
                    return Some(left);
                }
                Some(
                    left.iter()
                        .flat_map(|a| right.iter().map(move |b| [&a[..], &b[..]].concat()))
                        .collect(),
                )
            })?
        }
        _ => vec![vec![id]],
    };
    Some(
        all.into_iter()
            .map(|way| std::collections::BTreeSet::from_iter(way).into_iter().collect())
            .collect(),
    )
}

/// The leading latches, then the other bits and the signals, close to those that they share subformulas or
/// gates with.
fn arrange(
    formula: &Normal,
    bits: &[Option<usize>],
    signals: usize,
    (observer, leading): (&Circuit, usize),
) -> Vec<usize> {
    let on_top = signals..signals + leading;
    // The items that a gate of the observer reads, unless it needs a leading latch.
    let read_by = |lit: Lit, through_latches: bool| {
        let item = |at: usize| at.checked_sub(observer.inputs).map_or(at, |latch| signals + latch);
        let read = Vec::from_iter(
            observer.variables_of([lit].into_iter(), through_latches).into_iter().map(item),
        );
        if leading == observer.latches() || read.iter().any(|item| on_top.contains(item)) {
            Vec::new()
        } else {
            read
        }
    };
    let items = signals + observer.latches() + bits.iter().flatten().count();
    let (mut order, mut groups) = (Vec::new(), Vec::new());
    // The variables that each term reads in one step, unless they are too many.
    let mut reads: Vec<Option<Vec<usize>>> = Vec::new();
    for (id, term) in formula.terms.iter().enumerate() {
        let own = bits[id].map(|bit| signals + bit);
        let parts: Vec<Option<Vec<usize>>> = match *term {
            Term::Literal(signal, _) if signal < signals => vec![Some(vec![signal])],
            Term::Literal(mark, _) => {
                order.extend(read_by(observer.outputs[mark - signals], true));
                vec![Some(read_by(observer.outputs[mark - signals], false))]
            }
            Term::Next(a) => vec![bits[a].map(|bit| vec![signals + bit])],
            _ => term.operands().into_iter().map(|a| reads[a].clone()).collect(),
        };
        let mut all: Vec<usize> = parts.iter().flatten().flatten().copied().collect();
        all.sort_unstable();
        all.dedup();
        if let Term::Literal(..) = term {
            order.extend(&all);
        }
        order.extend(own);
        let small = parts.iter().all(Option::is_some) && all.len() <= LARGEST_GROUP;
        if !small {
            groups.extend(parts.into_iter().flatten());
        } else if own.is_some() {
            groups.push(all.iter().copied().chain(own).collect());
        }
        if matches!(term, Term::Until { .. } | Term::Release { .. }) {
            all.extend(own);
        }
        reads.push(small.then_some(all));
    }
    for (latch, &next) in observer.next.iter().enumerate().skip(leading) {
        let group = [read_by(next, false), vec![signals + latch]].concat();
        groups.extend((group.len() <= LARGEST_GROUP).then_some(group));
    }
    let mut placed = vec![false; items];
    order.extend(0..items);
    order.retain(|&item| !std::mem::replace(&mut placed[item], true));
    let mut order = order::tighten(order, &groups);
    order.sort_by_key(|item| !on_top.contains(item));
    order
}
