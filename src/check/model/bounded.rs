//! Looks for ever longer accepting lassos with SAT (Biere, Cimatti, Clarke and Zhu). Proves nothing.

use super::problem::Problem;
use super::product::Variable;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::Word;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::sat::Sat;
use crate::logic::Algebra;

/// The steps so far of a run for any of the cases.
pub struct Unrolling {
    circuit: Circuit,
    free: Vec<Variable>,
    sat: Sat,
    /// The state in which the loop starts and ends.
    knot: Vec<Lit>,
    state: Vec<Lit>,
    /// For each step: the free variables, and whether the loop starts with it.
    steps: Vec<(Vec<Lit>, Lit)>,
    /// That the loop has started, and for each condition of `often` that it was met since.
    met: Vec<Lit>,
    /// Whether the lassos of the present length are still to be tried.
    is_open: bool,
}

impl Unrolling {
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Unrolling, Halt> {
        let (product, acceptance) = problem.unsplit(budget)?;
        let cone = product.cone(acceptance.roots(), budget)?;
        let (circuit, mut sat) = (product.circuit(&cone, &acceptance), Sat::default());
        Ok(Unrolling {
            free: cone.free,
            knot: sat.fresh(circuit.latches()),
            state: vec![Lit::FALSE; circuit.latches()],
            steps: Vec::new(),
            met: vec![Lit::FALSE; circuit.outputs.len()],
            is_open: false,
            circuit,
            sat,
        })
    }

    pub fn find(&mut self, problem: &Problem, budget: &Budget) -> Result<Word, Halt> {
        loop {
            if !self.is_open {
                if self.steps.len() * (100 + self.circuit.gates.len())
                    > effort::MOST_UNROLLED_GATES.get()
                {
                    return Err(Halt::NothingFound);
                }
                budget.spend(self.circuit.gates.len() as u64 / 4)?;
                self.lengthen();
            }
            let closes = self.sat.equal(&self.state, &self.knot);
            let is_fair = self.sat.all(&self.met);
            if self.sat.solve(&[closes, is_fair], budget)? {
                let letter =
                    |free: &[Lit]| Bits::from_bools(free.iter().map(|&v| self.sat.value(v)));
                let letters: Vec<Bits> = self.steps.iter().map(|(free, _)| letter(free)).collect();
                let stem = self.steps.iter().position(|&(_, starts)| self.sat.value(starts));
                let stem = stem.expect("the loop has started");
                return Ok(problem.product.word(&self.free, &letters, stem));
            }
            self.is_open = false;
        }
    }

    fn lengthen(&mut self) {
        let sat = &mut self.sat;
        let (free, starts) = (sat.fresh(self.circuit.inputs), sat.aig.variable());
        let at_knot = sat.equal(&self.state, &self.knot);
        sat.clause(&[!starts, at_knot]);
        let (outputs, next) = self.circuit.step(sat, &self.state, &free);
        sat.clause(&outputs[..1]);
        let looping = sat.or(&self.met[0], &starts);
        self.met[0] = looping;
        for (met, condition) in self.met.iter_mut().zip(&outputs).skip(1) {
            let now = sat.and(&looping, condition);
            *met = sat.or(met, &now);
        }
        self.steps.push((free, starts));
        (self.state, self.is_open) = (next, true);
    }
}
