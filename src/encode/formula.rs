//! The value of a formula on a trace whose loop start is itself a condition.

use super::buffers::FormulaBuffers;
use super::{Encoder, Trace};
use crate::budget::Halt;
use crate::logic::Algebra;
use crate::ltl::normal::{is_timeless, Normal, Term};

impl<B> FormulaBuffers<B> {
    pub fn new() -> Self {
        FormulaBuffers {
            needed: Vec::new(),
            rows: Vec::new(),
            values: Vec::new(),
            planned: (0, 0),
            roots: Vec::new(),
        }
    }

    /// Lays out the rows and returns their total length. A row may reach one past the last step:
    /// that entry is the value after the loop is taken.
    fn plan(&mut self, formula: &Normal, steps: usize, stem: usize) -> usize {
        if self.planned != (steps, stem) {
            self.planned = (steps, stem);
            self.needed.clear();
            self.needed.resize(formula.terms.len(), 0);
            formula.roots.iter().for_each(|&root| self.needed[root] = 1);
            for (id, term) in formula.terms.iter().enumerate().rev() {
                let own = self.needed[id].min(steps);
                let mut need = |operand: usize, steps: usize| {
                    self.needed[operand] = self.needed[operand].max(steps)
                };
                match *term {
                    Term::Constant(_) | Term::Literal(..) => {}
                    Term::And(ref all) | Term::Or(ref all) => {
                        all.iter().for_each(|&a| need(a, own))
                    }
                    Term::Next(a) => need(a, own + 1),
                    Term::Until { hold: a, goal: b } | Term::Release { release: a, hold: b } => {
                        need(a, steps);
                        need(b, if is_timeless(&formula.terms, id) { steps + 1 } else { steps });
                    }
                }
            }
            self.rows.clear();
            self.rows.push(0);
            for (term, &needed) in formula.terms.iter().zip(&self.needed) {
                let fixpoint = matches!(term, Term::Until { .. } | Term::Release { .. });
                self.rows.push(
                    self.rows[self.rows.len() - 1] + if fixpoint { steps + 1 } else { needed },
                );
            }
        }
        self.rows[formula.terms.len()]
    }
}

impl<B: Clone> Encoder<'_, B> {
    /// For each root of the property: that it holds on the trace.
    #[inline(always)]
    pub fn evaluate<A: Algebra<Bit = B>>(&mut self, algebra: &mut A) -> Result<&[B], Halt> {
        let (formula, trace) = (&*self.property.normal, &self.trace);
        let (steps, stem) = (trace.steps, trace.stem);
        let size = self.formula.plan(formula, steps, stem);
        let FormulaBuffers { needed, rows, values, roots, .. } = &mut self.formula;
        if values.len() < size {
            self.budget.reserve((size * size_of::<B>()) as u64)?;
            values.resize(size, algebra.constant(false));
        }
        for (id, term) in formula.terms.iter().enumerate() {
            if id % 256 == 255 {
                self.budget.poll()?;
            }
            let (earlier, row) = values[..rows[id + 1]].split_at_mut(rows[id]);
            let own = needed[id].min(steps);
            match *term {
                Term::Constant(value) => row.fill(algebra.constant(value)),
                Term::Literal(signal, value) => {
                    for (at, entry) in row[..own].iter_mut().enumerate() {
                        *entry = algebra.signed(&trace.signals[at * trace.width + signal], value);
                    }
                }
                Term::And(ref all) | Term::Or(ref all) => {
                    let conjunction = matches!(term, Term::And(_));
                    row[..own].clone_from_slice(&earlier[rows[all[0]]..][..own]);
                    for &a in &all[1..] {
                        for (entry, value) in row[..own].iter_mut().zip(&earlier[rows[a]..]) {
                            *entry = if conjunction {
                                algebra.and(entry, value)
                            } else {
                                algebra.or(entry, value)
                            };
                        }
                    }
                }
                Term::Next(a) => row[..own].clone_from_slice(&earlier[rows[a] + 1..][..own]),
                Term::Until { hold: a, goal: b } | Term::Release { release: a, hold: b } => {
                    let (a, b) = (&earlier[rows[a]..], &earlier[rows[b]..]);
                    if is_timeless(&formula.terms, id) {
                        row.fill(b[steps].clone());
                    } else {
                        let until = matches!(term, Term::Until { .. });
                        fixpoint(algebra, trace, until, (a, b), row, needed[id]);
                    }
                    continue;
                }
            }
            if needed[id] > steps {
                row[steps] = after_loop(algebra, trace, row);
            }
        }
        roots.clear();
        roots.extend(formula.roots.iter().map(|&root| values[rows[root]].clone()));
        Ok(roots)
    }
}

/// The value at the step that follows the last one.
#[inline(always)]
fn after_loop<A: Algebra>(algebra: &mut A, trace: &Trace<A::Bit>, row: &[A::Bit]) -> A::Bit {
    let mut value = algebra.constant(true);
    for (start, taken) in &trace.loops {
        let there = algebra.implies(taken, &row[*start]);
        value = algebra.and(&value, &there);
    }
    value
}

/// Fills `row` with `a U b` or `a R b`.
///
/// A first pass looks no further than the last step. That is exact up to the loop start, which sees
/// the whole loop. A second pass carries that value round to the later steps.
#[inline(always)]
fn fixpoint<A: Algebra>(
    algebra: &mut A,
    trace: &Trace<A::Bit>,
    until: bool,
    (a, b): (&[A::Bit], &[A::Bit]),
    row: &mut [A::Bit],
    needed: usize,
) {
    row[trace.steps] = if until { algebra.not(&trace.closed) } else { algebra.constant(true) };
    let mut first = 0;
    loop {
        for at in (first..trace.steps).rev() {
            row[at] = if until {
                let postponed = algebra.and(&a[at], &row[at + 1]);
                algebra.or(&b[at], &postponed)
            } else {
                let ends = algebra.or(&a[at], &row[at + 1]);
                algebra.and(&b[at], &ends)
            };
        }
        if first > 0 || needed <= trace.stem + 1 {
            return;
        }
        row[trace.steps] = after_loop(algebra, trace, row);
        first = trace.stem + 1;
    }
}
