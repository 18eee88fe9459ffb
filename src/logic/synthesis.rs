//! Few gates for functions that are only partly specified.

use super::aig::{Aig, Lit};
use super::bdd::{Bdd, Bdds};
use super::bits::Bits;
use super::cover::Covers;
use crate::budget::Halt;

/// For larger diagrams neither the support is reduced nor a sum of products tried.
const MOST_NODES_REFINED: usize = 3_000;

pub struct Synthesizer<'a> {
    bdds: &'a Bdds,
    aig: Aig,
    /// The gate of each variable.
    lits: Vec<Lit>,
    /// For each node of the gates, whether a result so far needs it.
    used: Vec<bool>,
    /// The results so far, which later ones may share.
    results: Vec<(Bdd, Lit)>,
    /// Variables whose values are not known when the next result is needed, so that it may share none that reads them.
    pub unknown: Bits,
}

impl<'a> Synthesizer<'a> {
    pub fn new(bdds: &'a Bdds, aig: Aig, lits: Vec<Lit>) -> Self {
        Synthesizer {
            bdds,
            aig,
            lits,
            used: Vec::new(),
            results: Vec::new(),
            unknown: Bits::default(),
        }
    }

    /// The gates, and the gate of each variable.
    pub fn finish(self) -> (Aig, Vec<Lit>) {
        (self.aig, self.lits)
    }

    /// Gates for the variables `outputs` that satisfy `relation` wherever it can be satisfied. An
    /// output without a variable is false.
    pub fn determinize(
        &mut self,
        relation: &Bdd,
        outputs: &[Option<usize>],
    ) -> Result<Vec<Lit>, Halt> {
        let (bdds, mut relation) = (self.bdds, relation.clone());
        let mut open: Vec<usize> = outputs.iter().flatten().copied().collect();
        open.sort_unstable_by(|a, b| b.cmp(a));
        while let Some(output) = open.pop() {
            let variable = &bdds.variables()[output];
            let choices = bdds.exists(&relation, &bdds.set(open.iter().copied())?)?;
            let [may_be_false, may_be_true] =
                [bdds.not(variable), variable.clone()].map(|value| bdds.restrict(&choices, &value));
            let (may_be_false, may_be_true) = (may_be_false?, may_be_true?);
            let (function, lit) = self.between(
                &bdds.and_not(&may_be_true, &may_be_false)?,
                &bdds.and_not(&may_be_false, &may_be_true)?,
            )?;
            self.lits[output] = lit;
            let [low, high] = [bdds.not(variable), variable.clone()]
                .map(|value| bdds.restrict(&relation, &value));
            relation = bdds.ite(&function, &high?, &low?)?;
        }
        Ok(outputs
            .iter()
            .map(|output| output.map_or(Lit::FALSE, |variable| self.lits[variable]))
            .collect())
    }

    /// Some function that is true on `on` and false on `off`, and its gate.
    pub fn between(&mut self, on: &Bdd, off: &Bdd) -> Result<(Bdd, Lit), Halt> {
        let bdds = self.bdds;
        if bdds.is_false(on) || bdds.is_false(off) {
            return Ok((bdds.constant(!bdds.is_false(on)), Lit::TRUE.signed(!bdds.is_false(on))));
        }
        let (mut on, mut off) = (on.clone(), off.clone());
        let (support, nodes) = bdds.support([&on, &off]);
        let mut candidates = Vec::new();
        if nodes <= MOST_NODES_REFINED {
            for (known, lit) in self.results.iter().rev().take(32) {
                for (function, lit) in [(known.clone(), *lit), (bdds.not(known), !*lit)] {
                    if !bdds.meets(&function, &off)?
                        && !bdds.meets(&bdds.not(&function), &on)?
                        && bdds.support([known]).0.intersection(&self.unknown).is_empty()
                    {
                        return Ok((function, lit));
                    }
                }
            }
            for variable in support.iter().map(|variable| &bdds.variables()[variable]) {
                let (wider_on, wider_off) =
                    (bdds.exists(&on, variable)?, bdds.exists(&off, variable)?);
                if !bdds.meets(&wider_on, &wider_off)? {
                    (on, off) = (wider_on, wider_off);
                }
            }
            for (lower, upper, positive) in
                [(&on, bdds.not(&off), true), (&off, bdds.not(&on), false)]
            {
                let cover = Covers::new(bdds).with_room(2 * nodes + 100).gates(
                    &mut self.aig,
                    &self.lits,
                    lower,
                    &upper,
                );
                match cover {
                    Ok((function, lit)) => candidates.push((
                        if positive { function } else { bdds.not(&function) },
                        lit.signed(positive),
                    )),
                    Err(Halt::Full) => {}
                    Err(halt) => return Err(halt),
                }
            }
        }
        let mut diagrams = vec![bdds.simplify(&on, &bdds.or(&on, &off)?)?, on, bdds.not(&off)];
        diagrams.sort_by_cached_key(|f| bdds.support([f]).1);
        let lit = bdds.translate(&mut self.aig, &diagrams[..1], &self.lits)?[0];
        candidates.push((diagrams.swap_remove(0), lit));

        self.used.resize(self.aig.nodes().len(), false);
        let new_gates =
            |lit: Lit| self.aig.cone([lit]).into_iter().filter(|&node| !self.used[node]).count();
        let best = candidates
            .into_iter()
            .min_by_key(|candidate| new_gates(candidate.1))
            .expect("there is the diagram");
        self.aig.cone([best.1]).into_iter().for_each(|node| self.used[node] = true);
        self.results.push(best.clone());
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::logic::bdd::Room;

    #[test]
    fn a_result_is_not_shared_where_it_reads_what_is_unknown() {
        let (bdds, mut aig) = (Bdds::new(3, Room::All, &Budget::new()).unwrap(), Aig::default());
        let (lits, [a, b, c]) = (aig.fresh(3), [0, 1, 2].map(|at| &bdds.variables()[at]));
        let mut synthesizer = Synthesizer::new(&bdds, aig, lits);
        let choice = bdds.ite(c, a, b).unwrap();
        synthesizer.between(&choice, &bdds.not(&choice)).unwrap();
        let (both, neither) = (bdds.and(a, b).unwrap(), bdds.not(&bdds.or(a, b).unwrap()));
        assert!(synthesizer.between(&both, &neither).unwrap().0 == choice);
        synthesizer.unknown.set(2, true);
        let function = synthesizer.between(&both, &neither).unwrap().0;
        assert!(!bdds.support([&function]).0.get(2));
    }
}
