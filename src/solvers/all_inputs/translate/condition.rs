//! A formula as a Boolean combination of safety and recurrence formulas.

use super::formula::{Formulas, Id, Node};
use crate::budget::{Budget, Halt};
use crate::limits::deeper;
use crate::logic::table::Table;
use rustc_hash::FxHashMap;

/// The number of a part of a [`Condition`]. Operands have smaller numbers.
pub type PartId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// That a safety formula holds or, if not `holds`, fails.
    Safety { formula: Id, holds: bool },
    /// The same for a formula with a deterministic Büchi automaton.
    Recurrence { formula: Id, holds: bool },
    /// Of no parts, a constant.
    Junction { conjunction: bool, parts: Vec<PartId> },
}

pub struct Condition {
    pub parts: Table<Part>,
    pub root: PartId,
}

impl Condition {
    pub fn new(formulas: &mut Formulas, root: Id, budget: &Budget) -> Result<Condition, Halt> {
        let mut builder =
            Builder { formulas, budget, parts: Table::default(), done: FxHashMap::default() };
        let root = builder.part(root, true)?;
        Ok(Condition { parts: builder.parts, root })
    }
}

struct Builder<'a> {
    formulas: &'a mut Formulas,
    budget: &'a Budget,
    parts: Table<Part>,
    /// `None` while the formula is being taken apart.
    done: FxHashMap<(Id, bool), Option<PartId>>,
}

impl Builder<'_> {
    fn part(&mut self, f: Id, in_conjunction: bool) -> Result<PartId, Halt> {
        if let Some(&known) = self.done.get(&(f, in_conjunction)) {
            // The store simplifies what rewriting builds. Should that undo a step, this ends the circle.
            return known.ok_or(Halt::Inapplicable);
        }
        self.done.insert((f, in_conjunction), None);
        self.budget.spend(2)?;
        let part = deeper(|| self.split(f, in_conjunction))?;
        self.done.insert((f, in_conjunction), Some(part));
        Ok(part)
    }

    fn split(&mut self, f: Id, in_conjunction: bool) -> Result<PartId, Halt> {
        let class = self.formulas.class(f);
        if f <= super::formula::TRUE {
            return self.junction(f == super::formula::TRUE, Vec::new());
        }
        // A bounded formula is of both weak kinds, and takes the one that merges with its neighbours.
        if class.is_bounded() {
            let formula = if in_conjunction { f } else { self.formulas.not(f) };
            return Ok(self.parts.add(Part::Safety { formula, holds: in_conjunction }));
        }
        if let Node::And(all) | Node::Or(all) = self.formulas[f].clone() {
            return self.junction(matches!(self.formulas[f], Node::And(_)), all);
        }
        let negation = self.formulas.not(f);
        for (conjunction, whole) in [(true, f), (false, negation)] {
            let mut pieces = self.formulas.conjuncts(whole);
            if pieces.len() > 1 {
                if !conjunction {
                    pieces.iter_mut().for_each(|piece| *piece = self.formulas.not(*piece));
                }
                return self.junction(conjunction, pieces);
            }
        }
        Ok(self.parts.add(if class.is_safety() {
            Part::Safety { formula: f, holds: true }
        } else if class.is_cosafety() {
            Part::Safety { formula: negation, holds: false }
        } else if class.is_recurrence() {
            Part::Recurrence { formula: f, holds: true }
        } else if class.is_persistence() {
            Part::Recurrence { formula: negation, holds: false }
        } else {
            let closer = self.formulas.rewrite(f, self.budget)?;
            return self.part(closer, in_conjunction);
        }))
    }

    fn junction(&mut self, conjunction: bool, formulas: Vec<Id>) -> Result<PartId, Halt> {
        let mut flat = Vec::new();
        for f in formulas {
            let part = self.part(f, conjunction)?;
            match &self.parts[part] {
                Part::Junction { conjunction: own, parts } if *own == conjunction => {
                    flat.extend(parts)
                }
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        Ok(match flat[..] {
            [only] => only,
            _ => self.parts.add(Part::Junction { conjunction, parts: flat }),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Spec;
    use crate::testing;

    #[test]
    fn rewriting_comes_to_an_end() {
        let mut rng = fastrand::Rng::with_seed(35);
        for case in 0..40_000 {
            let text = testing::formula(&mut rng, &["a", "b", "x"], 3 + case % 2);
            let property =
                testing::property(&Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap());
            let mut formulas = Formulas::new(property.width());
            let root = formulas.import(&property.lowered.ltl, property.lowered.roots[0]);
            let built = Condition::new(&mut formulas, root, &Budget::new().with_effort(3_000_000));
            assert_eq!(built.err(), None, "{text}");
        }
    }
}
