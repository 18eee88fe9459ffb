//! An incremental SAT solver that takes gates.

use super::aig::{Aig, Lit};
use super::cnf::{count_clauses, Cnf};
use super::{Algebra, Truth};
use crate::budget::{Budget, Halt};
use cadical_sys::{CaDiCal, Status, Terminator};

/// CaDiCaL behind an and-inverter graph.
pub struct Sat {
    pub aig: Aig,
    cnf: Cnf,
    solver: CaDiCal,
    /// The last model, by CNF variable.
    model: Vec<bool>,
    assumptions: Vec<(Lit, i32)>,
    /// A clause for the next call only, ended by 0.
    passing: Vec<i32>,
    /// How many clauses the solver has been given.
    given: usize,
}

/// A budget, and the ticks that pass between two of the solver's looks at it.
struct Watch(Budget, u64);

impl Terminator for Watch {
    fn terminated(&mut self) -> bool {
        self.0.spend(self.1).is_err()
    }
}

impl Default for Sat {
    fn default() -> Self {
        Self::with_gates(Aig::default())
    }
}

impl Sat {
    pub fn with_gates(aig: Aig) -> Self {
        let mut solver = CaDiCal::new();
        // Trying a few trivial assignments before each of many small calls costs more than it finds.
        solver.set("lucky", 0);
        solver.set("phase", 0);
        let (model, assumptions, passing) = Default::default();
        Sat { aig, cnf: Cnf::default(), solver, model, assumptions, passing, given: 0 }
    }

    /// The numbers of variables and clauses so far, by name.
    pub fn size(&self) -> [(&'static str, usize); 2] {
        let clauses = self.given + count_clauses(&self.cnf.clauses);
        [("variables", self.cnf.variables as usize), ("clauses", clauses)]
    }

    pub fn fresh(&mut self, count: usize) -> Vec<Lit> {
        self.aig.fresh(count)
    }

    pub fn clause(&mut self, lits: &[Lit]) {
        self.cnf.add(&self.aig, lits);
    }

    pub fn at_most_one(&mut self, lits: &[Lit]) {
        for (at, &a) in lits.iter().enumerate() {
            lits[..at].iter().for_each(|&b| self.clause(&[!a, !b]));
        }
    }

    /// `count` new variables of which exactly one is true.
    pub fn one_hot(&mut self, count: usize) -> Vec<Lit> {
        let lits = if count == 1 { vec![Lit::TRUE] } else { self.fresh(count) };
        self.clause(&lits);
        self.at_most_one(&lits);
        lits
    }

    /// Whether the clauses have a model in which all `assumptions` hold.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Halt> {
        self.assumptions =
            assumptions.iter().map(|&lit| (lit, self.cnf.literal(&self.aig, lit))).collect();
        let clauses = std::mem::take(&mut self.cnf.clauses);
        clauses.iter().for_each(|&literal| self.solver.add(literal));
        self.given += count_clauses(&clauses);
        let passing = std::mem::take(&mut self.passing);
        budget.spend(20 + clauses.len() as u64 / 10 + self.cnf.variables as u64 / 16)?;
        passing.iter().for_each(|&literal| self.solver.constrain(literal));
        self.assumptions.iter().for_each(|&(_, literal)| self.solver.assume(literal));
        self.solver.connect_terminator(Watch(budget.clone(), 1 + self.cnf.variables as u64 / 1500));
        match self.solver.solve() {
            Status::SATISFIABLE => {
                self.model.clear();
                self.model.resize(self.cnf.variables as usize + 1, false);
                for number in self.aig.variables().iter().filter_map(|&v| self.cnf.lookup(v)) {
                    self.model[number as usize] = self.solver.val(number) > 0;
                }
                Ok(true)
            }
            Status::UNSATISFIABLE => Ok(false),
            Status::UNKNOWN => Err(budget.poll().err().unwrap_or(Halt::NothingFound)),
        }
    }

    /// The value of a variable, its negation or a constant in the last model.
    pub fn value(&self, lit: Lit) -> bool {
        debug_assert!(!matches!(self.aig.nodes()[lit.node()], super::aig::Node::And(..)));
        let number = self.cnf.lookup(Lit::of_node(lit.node()));
        let is_true = number.is_some_and(|n| self.model.get(n as usize) == Some(&true));
        is_true == lit.is_positive()
    }

    /// The values of gates in the last model.
    pub fn evaluate(&self, lits: &[Lit]) -> Vec<bool> {
        self.aig.translate(&mut Truth, lits, |v| self.value(self.aig.variables()[v]))
    }

    /// After a `solve` without a model: assumptions that cannot hold together.
    pub fn core(&mut self) -> Vec<Lit> {
        let solver = &mut self.solver;
        self.assumptions.iter().filter(|a| solver.failed(a.1)).map(|a| a.0).collect()
    }

    /// [`Sat::solve`], with a clause that holds for this call only.
    pub fn solve_with_clause(
        &mut self,
        assumptions: &[Lit],
        clause: &[Lit],
        budget: &Budget,
    ) -> Result<bool, Halt> {
        self.passing = clause.iter().map(|&lit| self.cnf.literal(&self.aig, lit)).collect();
        self.passing.push(0);
        self.solve(assumptions, budget).inspect_err(|_| self.solver.reset_constraint())
    }
}

impl Algebra for Sat {
    type Bit = Lit;

    fn constant(&self, value: bool) -> Lit {
        self.aig.constant(value)
    }
    fn not(&mut self, a: &Lit) -> Lit {
        !*a
    }
    fn and(&mut self, a: &Lit, b: &Lit) -> Lit {
        self.aig.and(a, b)
    }
    fn ite(&mut self, test: &Lit, then: &Lit, other: &Lit) -> Lit {
        self.aig.ite(test, then, other)
    }
    fn known(&self, a: &Lit) -> Option<bool> {
        self.aig.known(a)
    }
}
