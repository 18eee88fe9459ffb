//! Gates as clauses in the DIMACS family of formats.

use super::aig::{Aig, Lit};
use super::cnf::{count_clauses, Cnf};
use crate::budget::{Budget, Halt};
use std::collections::BTreeMap;
use std::fmt::Write;

/// The clauses of a formula. The variables of its blocks are numbered first, in order from 1.
pub struct Dimacs {
    blocks: Vec<Vec<i32>>,
    cnf: Cnf,
    comments: String,
}

impl Dimacs {
    pub fn new(aig: &Aig, formula: Lit, blocks: &[&[Lit]]) -> Dimacs {
        let mut cnf = Cnf::default();
        let blocks = blocks
            .iter()
            .map(|block| block.iter().map(|&v| cnf.literal(aig, v)).collect())
            .collect();
        if formula.node() == 0 {
            // Some readers reject an empty clause or an empty formula, so a constant gets a variable.
            let literal = cnf.literal(aig, formula);
            cnf.clauses.extend([literal, 0]);
        } else {
            cnf.add(aig, &[formula]);
        }
        Dimacs { blocks, cnf, comments: String::new() }
    }

    /// The same with a comment for each of `names`, which must be single lines.
    #[must_use]
    pub fn naming<'a>(self, names: impl IntoIterator<Item = (&'a Lit, &'a String)>) -> Dimacs {
        let numbered =
            names.into_iter().filter_map(|(&own, name)| Some((self.cnf.lookup(own)?, name)));
        let comments = BTreeMap::from_iter(numbered)
            .into_iter()
            .map(|(number, name)| format!("c var {number} {name}\n"));
        Dimacs { comments: comments.collect(), ..self }
    }

    /// QDIMACS in which the blocks are existential and universal in turn, with the variables of the
    /// gates innermost. `units` are further clauses.
    pub fn quantified(&self, units: &[i32], budget: &Budget) -> Result<String, Halt> {
        let named = self.blocks.iter().map(Vec::len).sum::<usize>() as i32;
        let inner: Vec<i32> = (named + 1..=self.cnf.variables).collect();
        let blocks = self.blocks.iter().zip(["e", "a"].into_iter().cycle()).chain([(&inner, "e")]);
        let mut prefix: Vec<(&str, Vec<i32>)> = Vec::new();
        for (block, quantifier) in blocks.filter(|(block, _)| !block.is_empty()) {
            match prefix.last_mut() {
                Some((last, variables)) if *last == quantifier => variables.extend(block),
                _ => prefix.push((quantifier, block.clone())),
            }
        }
        let prefix: String =
            prefix.iter().map(|(quantifier, variables)| line(quantifier, variables)).collect();
        self.text(&prefix, units, budget)
    }

    /// MaxCount's form: the first block is maximized over, and the second is counted. MaxCount
    /// stops reading these two lines at the `p` line, so they come first.
    pub fn counting(&self, budget: &Budget) -> Result<String, Halt> {
        let blocks = line("c max", &self.blocks[0]) + &line("c ind", &self.blocks[1]);
        Ok(blocks + &self.text("", &[], budget)?)
    }

    fn text(&self, prefix: &str, units: &[i32], budget: &Budget) -> Result<String, Halt> {
        let clauses = count_clauses(&self.cnf.clauses) + units.len();
        let mut text = format!("{}p cnf {} {clauses}\n{prefix}", self.comments, self.cnf.variables);
        for chunk in self.cnf.clauses.chunks(1 << 14) {
            budget.poll()?;
            for literal in chunk {
                let _ = write!(text, "{literal}{}", if *literal == 0 { '\n' } else { ' ' });
            }
        }
        text.extend(units.iter().map(|unit| format!("{unit} 0\n")));
        Ok(text)
    }
}

fn line(start: &str, variables: &[i32]) -> String {
    variables.iter().fold(start.to_string(), |line, variable| line + " " + &variable.to_string())
        + " 0\n"
}

/// What a solver has printed.
pub struct Reply {
    /// Whether it calls the formula true, if it says.
    pub is_true: Option<bool>,
    /// Its assignment, without the zeros that end lines.
    pub literals: Vec<i32>,
}

impl Reply {
    /// The assignment is in the lines that start with `v` or `V`, or else in those that have only numbers.
    pub fn read(text: &str) -> Reply {
        let is_true =
            text.lines().find_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["s", "cnf", "1", ..] | ["SAT"] | ["s", "SATISFIABLE" | "TRUE"] | ["r", "SAT"] => {
                    Some(true)
                }
                ["s", "cnf", "0", ..]
                | ["UNSAT"]
                | ["s", "UNSATISFIABLE" | "FALSE"]
                | ["r", "UNSAT"] => Some(false),
                _ => None,
            });
        let numbers = |line: &str| {
            line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<i32>>>()
        };
        let marked =
            text.lines().filter_map(|line| numbers(line.trim_start().strip_prefix(['V', 'v'])?));
        let mut literals: Vec<i32> = marked.flatten().collect();
        if literals.is_empty() {
            literals.extend(text.lines().filter_map(numbers).flatten());
        }
        literals.retain(|&literal| literal != 0);
        Reply { is_true, literals }
    }
}
