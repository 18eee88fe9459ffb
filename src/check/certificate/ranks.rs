//! The check of a certificate's moves against its ranks.

use super::{Certificate, Stage};
use crate::budget::{Budget, Halt};
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::property::Property;
use crate::spec::Semantics;

impl Certificate {
    /// Whether the circuit wins the game of the property, for the controller or else for the environment, and
    /// gives only legal values.
    pub fn proves(
        &self,
        circuit: &Circuit,
        (property, semantics): (&Property, Semantics),
        is_controller: bool,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let restricted = self
            .restriction
            .as_ref()
            .map(|own| own.apply(property).filter(|_| own.is_for_controller() == is_controller));
        let game = restricted.as_ref().map_or(Some(property), Option::as_ref);
        let Some(gr1) = game.and_then(|game| Gr1::of(game, &game.roots[..1])) else {
            return Ok(false);
        };
        let games = gr1.games(|_| true);
        let Some(rules) =
            games.get(self.form).filter(|_| is_controller || self.form + 1 == games.len())
        else {
            return Ok(false);
        };
        budget.spend(circuit.size() as u64 / 8)?;
        let lifted = |own: Circuit| self.restriction.iter().fold(own, |own, by| by.lift(own));
        let is_described = self
            .circuit(&gr1, rules, is_controller, semantics)
            .map(lifted)
            .is_some_and(|own| own.has_gates_of(circuit));
        Ok(is_described
            && Claim { certificate: self, rules, gr1: &gr1, is_controller }.wins(budget)?)
    }
}

struct Claim<'a> {
    certificate: &'a Certificate,
    gr1: &'a Gr1,
    rules: &'a Rules,
    is_controller: bool,
}

impl Claim<'_> {
    fn wins(&self, budget: &Budget) -> Result<bool, Halt> {
        let Claim { certificate, gr1, rules, is_controller, .. } = self;
        // Variables that the order leaves out come last.
        let listed = Bits::from_iter(certificate.order.iter().copied());
        let mut variables = vec![0; certificate.gates.variables().len()];
        let order = certificate
            .order
            .iter()
            .copied()
            .chain((0..variables.len()).filter(|&at| !listed.get(at)));
        let count = order.enumerate().map(|(variable, item)| variables[item] = variable).count();
        let bdds = &Bdds::new(count, Room::All, budget)?;
        let of_game = |lits: &[Lit]| bdds.of_gates(gr1.gates(), lits, |item| variables[item]);
        let given = |lits: &[Lit]| bdds.of_gates(&certificate.gates, lits, |item| variables[item]);

        let sets =
            given(&Vec::from_iter(certificate.stages.iter().flat_map(Stage::sets).copied()))?;
        let (read, mut sets) = (bdds.support(&sets).0, sets.into_iter());
        let stages =
            Vec::from_iter(certificate.stages.iter().map(|stage| stage.with_sets(&mut sets)));
        let latches =
            Vec::from_iter((gr1.signals()..variables.len()).filter(|&at| read.get(variables[at])));
        let next = |&at: &usize| match (at - gr1.signals()).checked_sub(gr1.own_latches) {
            Some(further) => Ok(given(&certificate.memory[further..=further])?.remove(0)),
            None => Ok(of_game(&[gr1.next()[at - gr1.signals()]])?.remove(0)),
        };
        let next: Vec<Bdd> = latches.iter().map(next).collect::<Result<_, Halt>>()?;
        let initial = bdds.cube(latches.iter().map(|&at| (variables[at], false)))?;
        let Some(region) = stages.last().map(|stage| &stage.states) else { return Ok(false) };
        let is_aimed = *is_controller || certificate.further.is_empty();
        if latches.len() < read.len() || !is_aimed || !bdds.meets(region, &initial)? {
            return Ok(false);
        }
        let joined = |all: bool, each: &[Vec<Lit>]| -> Result<Vec<Bdd>, Halt> {
            each.iter().map(|lits| bdds.join(all, of_game(lits)?)).collect()
        };
        let ([e0, e1], [s0, s1]) = (&rules.assumed, &rules.promised);
        let game = Diagrams {
            bdds,
            is_controller: *is_controller,
            duties: [of_game(e0)?, of_game(s0)?, of_game(e1)?, of_game(s1)?],
            fair: joined(false, &rules.fair)?,
            goals: [joined(true, &rules.goals)?, given(&certificate.further)?].concat(),
            next: Substitution::new(latches.iter().map(|&at| variables[at]).zip(next)),
        };

        let own = gr1.signals_of(*is_controller);
        let mut legal = Vec::new();
        for domain in gr1.domains.iter().filter(|domain| own.contains(&domain.first)) {
            legal.push(bdds.compute(|algebra| {
                domain.is_legal(algebra, |_, at| bdds.variables()[variables[at]].clone())
            })?);
        }
        let signals = Vec::from_iter(certificate.signals.iter().map(|&at| variables[at]));
        // No move is needed for inputs that by themselves break one of the assumptions that come first.
        let outputs = Bits::from_iter(gr1.signals_of(true).map(|at| variables[at]));
        let on_inputs = |duty: &&Bdd| {
            *is_controller && bdds.support([*duty]).0.intersection(&outputs).is_empty()
        };
        let owed = bdds.join(true, game.duties[0].iter().filter(on_inputs).cloned().collect())?;
        for (phase, own) in certificate.phases.iter().enumerate() {
            let mut choices = given(&[&own.choices[..], &[own.moves]].concat())?;
            let moves = choices.pop().expect("it was added last");
            for legal in &legal {
                if !follows(bdds, (&signals, &choices), legal)?
                    .is_some_and(|always| bdds.is_true(&always))
                {
                    return Ok(false);
                }
            }
            let Some(covered) = follows(bdds, (&signals, &choices), &moves)? else {
                return Ok(false);
            };
            if bdds.meets(&bdds.and_not(region, &covered)?, &owed)?
                || !game.allows(moves, &stages, phase)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Where some values of the signals satisfy a relation, if the choices are such values in all those places. They
/// are if each choice leaves the relation satisfiable by the later signals, whenever it was.
fn follows(
    bdds: &Bdds,
    (signals, choices): (&[usize], &[Bdd]),
    relation: &Bdd,
) -> Result<Option<Bdd>, Halt> {
    let mut possible = relation.clone();
    for (&signal, choice) in signals.iter().zip(choices).rev() {
        let variable = &bdds.variables()[signal];
        let (low, high) =
            (bdds.restrict(&possible, &bdds.not(variable))?, bdds.restrict(&possible, variable)?);
        if bdds.meets(&bdds.and_not(&low, &high)?, choice)?
            || bdds.meets(&bdds.and_not(&high, &low)?, &bdds.not(choice))?
        {
            return Ok(None);
        }
        possible = bdds.or(&low, &high)?;
    }
    Ok(Some(possible))
}

/// The rules of the game.
struct Diagrams<'a> {
    bdds: &'a Bdds,
    is_controller: bool,
    /// In the order in which they are looked at, which starts with the environment's.
    duties: [Vec<Bdd>; 4],
    fair: Vec<Bdd>,
    goals: Vec<Bdd>,
    next: Substitution,
}

impl Diagrams<'_> {
    /// Whether each of the moves from a ranked state keeps the winner's duties and ranks, unless the loser has
    /// broken a duty before that.
    fn allows(&self, moves: Bdd, stages: &[Stage<Bdd>], phase: usize) -> Result<bool, Halt> {
        let (bdds, ranked) = (self.bdds, &stages[stages.len() - 1].states);
        let mut moves = Moves { all: bdds.and(&moves, ranked)?, excuses: Vec::new() };
        for (turn, duties) in self.duties.iter().enumerate() {
            if (turn % 2 == 1) != self.is_controller {
                moves.excuses.extend(duties.iter().cloned());
                continue;
            }
            for duty in duties {
                if !moves.are_within(bdds, &bdds.constant(true), duty)? {
                    return Ok(false);
                }
            }
        }
        let entering = |states: &Bdd| bdds.substitute(states, &self.next);
        let (aim, mut below) = (
            &(if self.is_controller { &self.goals } else { &self.fair })[phase],
            bdds.constant(false),
        );
        for stage in stages {
            let (down, meets_aim) = (entering(&below)?, bdds.and(aim, &entering(&stage.states)?)?);
            let may_stay = match stage.starved {
                Some(goal) if !self.is_controller => bdds.not(&self.goals[goal]),
                _ => bdds.constant(self.is_controller),
            };
            for layer in &stage.phases[phase] {
                let mut onward = bdds.or(&meets_aim, &entering(&below)?)?;
                if let Some(fair) = layer.starved.filter(|_| self.is_controller) {
                    onward = bdds
                        .or(&onward, &bdds.and_not(&entering(&layer.states)?, &self.fair[fair])?)?;
                }
                let (new, allowed) = (
                    bdds.and_not(&layer.states, &below)?,
                    bdds.or(&down, &bdds.and(&may_stay, &onward)?)?,
                );
                if !moves.are_within(bdds, &new, &allowed)? {
                    return Ok(false);
                }
                below = bdds.or(&below, &layer.states)?;
            }
            if below != stage.states {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Moves that keep some of the loser's duties. Those are conjoined only once a check fails without them.
struct Moves {
    all: Bdd,
    excuses: Vec<Bdd>,
}

impl Moves {
    fn are_within(&mut self, bdds: &Bdds, from: &Bdd, allowed: &Bdd) -> Result<bool, Halt> {
        while bdds.meets(&bdds.and(&self.all, from)?, &bdds.not(allowed))? {
            if self.excuses.is_empty() {
                return Ok(false);
            }
            self.all = bdds.and(&self.all, &bdds.join(true, std::mem::take(&mut self.excuses))?)?;
        }
        Ok(true)
    }
}
