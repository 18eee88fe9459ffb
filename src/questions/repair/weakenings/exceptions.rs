//! Weakenings that waive a whole clause under some condition.

use super::{body, Editor, MOST_TERMS};
use crate::questions::repair::assumptions::pairs;
use crate::questions::repair::trials::Candidate;
use crate::spec::change::{Change, Literal, Relief};
use crate::spec::tree::Shape;

impl Editor<'_> {
    /// Waives the body where one of `waived` holds; `owed` are their negations.
    fn except(
        &mut self,
        [waived, owed]: [Vec<String>; 2],
        relief: Relief,
        cost: f64,
    ) -> &mut Candidate {
        let (editable, body) = (self.editable, self.body);
        let owed = owed.join(&format!(" {} ", editable.and));
        match editable.nodes[body].shape {
            Shape::Implies => {
                let premise = editable.nodes[body].operands[0];
                self.add((premise, false), self.joined(premise, Shape::And, &owed), relief, cost)
            }
            Shape::Or => {
                let new = self.joined(body, Shape::Or, &waived.join(&format!(" {} ", editable.or)));
                self.add((body, true), new, relief, cost)
            }
            _ => {
                let new = (Shape::Implies, format!("{owed} -> {}", editable.operand(body)));
                self.add((body, true), new, relief, cost + 0.1)
            }
        }
    }

    /// The clause that asks only for a way out to be open, if that is up to the controller.
    pub(super) fn dodge(&self, way_out: &Literal, prefix: &str) -> Option<Change> {
        let new = (Shape::Leaf, format!("{prefix}{way_out}"));
        (!way_out.term.is_input).then(|| self.change(self.body, new, Relief::Replaced))
    }

    /// Lets a premise that holds again start the timer anew.
    fn restart(&mut self) {
        let (editable, body) = (self.editable, &self.editable.nodes[self.body]);
        let (Shape::Implies, &[premise, due]) = (body.shape, &body.operands[..]) else { return };
        if matches!(editable.nodes[due].shape, Shape::Delayed | Shape::Within) {
            let again = format!("!{}", editable.operand(premise));
            let (shape, start) = self.joined(premise, Shape::And, "G[1:");
            let edit =
                move |steps| (format!("{start}{steps}] {again}"), Relief::UnlessAgain(steps));
            self.add_degrees((premise, false), shape, edit, 0.05);
        }
    }

    pub(super) fn exceptions(&mut self) {
        let (editable, clause) = (self.editable, &self.editable.clauses[self.clause]);
        let sides = |literals: &[&Literal], prefix: &str| {
            [false, true].map(|negates| {
                let text = |own: &&Literal| {
                    format!("{prefix}{}", if negates { own.negated() } else { (*own).clone() })
                };
                literals.iter().map(text).collect()
            })
        };
        let mut heads = (self.body..=clause.node).map(|node| editable.nodes[node].shape);
        let is_always = clause.under.iter().any(|head| head == "G")
            || heads.any(|shape| shape == Shape::Globally);
        // A premise before the only guarantee would be an assumption by another name.
        let is_alone = editable.clauses.len() == 1;
        // A file without the past stays one that other tools can read.
        let has_past = editable
            .nodes
            .iter()
            .any(|own| matches!(own.shape, Shape::Past | Shape::Since | Shape::Triggered));
        for (literal, cost) in self.literals.clone() {
            if is_always {
                let dodge = self.dodge(&literal, "");
                self.except(sides(&[&literal], ""), Relief::Unless(vec![literal.clone()]), cost)
                    .dodge = dodge;
            }
            if is_always && has_past && literal.term.opposite.is_none() {
                let [waived, _]: [Vec<String>; 2] = sides(&[&literal], "Y ");
                let owed = vec![format!("!{}", waived[0])];
                self.except([waived, owed], Relief::UnlessBefore(literal.clone()), cost + 0.2);
            }
            if !literal.term.is_input {
                continue;
            }
            if is_always {
                self.except(
                    sides(&[&literal], "X "),
                    Relief::UnlessNext(literal.clone()),
                    cost + 0.2,
                );
            } else if !is_alone {
                self.except(
                    sides(&[&literal], ""),
                    Relief::UnlessAtStart(literal.clone()),
                    cost + 0.1,
                );
            }
            if !is_alone {
                let new = (
                    Shape::Implies,
                    format!("(G F {literal}) -> {}", editable.operand(clause.node)),
                );
                self.add((clause.node, true), new, Relief::IfRecurring(literal), cost + 0.5);
            }
        }
        if !is_always {
            return;
        }
        self.restart();
        let inputs = self.literals.iter().map(|pair| pair.0.clone()).filter(|l| l.term.is_input);
        let inputs: Vec<Literal> = inputs.take(2 * MOST_TERMS[1]).collect();
        for (a, b) in pairs(&inputs) {
            self.except(sides(&[a, b], ""), Relief::Unless(vec![a.clone(), b.clone()]), 0.5);
        }
        for &other in &self.conflict.clauses {
            let theirs = &editable.nodes[body(editable, other)];
            let premise = theirs
                .operands
                .first()
                .filter(|_| theirs.shape == Shape::Implies && other != self.clause);
            if let Some(&premise) = premise.filter(|&&own| editable.nodes[own].shape.is_infix()) {
                let (text, relief) =
                    (editable.operand(premise), Relief::Yields(editable.text_of(premise).into()));
                self.except([vec![text.clone()], vec![format!("!{text}")]], relief, 0.2);
            }
        }
    }
}
