//! A lower bound on the states, from points of runs that no one state can serve.
//!
//! On a periodic word the run of a finite machine becomes periodic, and from then on it has nothing
//! left to postpone: `F G a` has become `G a`. A set of such points that conflict pairwise bounds the
//! size from below, and numbers that many states for the solver.
//!
//! Why: a machine that wins a periodic word has a trace with an accepting run of the tableau that is
//! itself a lasso. At the start of a round on that lasso's loop, the tableau is in a state of
//! `Hope::recurrent`, and the machine in a state from which it meets those obligations on the word.
//! If one machine state served two words so, it would be a strategy that wins both, each from a state
//! of its own set. The game here lets either word start from a state of either set, which only helps
//! the controller. So if even that game is lost, the two machine states differ. Any clique of
//! conflicts is therefore sound, and the greedy choice affects only its size.

use crate::budget::{Budget, Halt};
use crate::lasso::{all_words, Word};
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::table::remembered;
use crate::logic::Algebra;
use crate::ltl::normal::Id;
use crate::solvers::any_size::Game;
use crate::spec::problem::Problem;
use rustc_hash::FxHashMap;

const MOST_WORDS: u64 = 1_000;
const TRIES: usize = 6;

/// A point on the cycle of a run, with what holds from there.
pub struct Recurrent {
    /// The input from there on.
    pub word: Word,
    pub terms: Vec<Id>,
    /// A monotone function of whether each of `terms` holds.
    pub gates: Aig,
    pub condition: Lit,
}

/// Points that every lasso-precise machine passes, each in another state.
pub fn distinct_points(problem: &Problem, budget: &Budget) -> Result<Vec<Recurrent>, Halt> {
    let (property, alphabet) = (&problem.property, problem.property.mentioned_alphabet());
    let bound = (1..=problem.bound)
        .take_while(|&bound| alphabet.total_within(bound, MOST_WORDS).is_some())
        .last();
    let Some(bound) = bound.filter(|_| property.observer.circuit.outputs.is_empty()) else {
        return Ok(Vec::new());
    };
    let mut game = Game::new(property, problem.semantics, false, budget)?;
    let periodic = all_words(&alphabet, bound).into_iter().filter(|word| word.shape().stem == 0);
    let points: Vec<(Word, Bdd)> = periodic
        .map(|word| game.hope.recurrent(&word).map(|states| (word, states)))
        .collect::<Result<_, Halt>>()?;

    let (mut conflicts, mut best) = (FxHashMap::default(), Vec::new());
    let (mut order, mut rng): (Vec<usize>, _) =
        ((0..points.len()).rev().collect(), fastrand::Rng::with_seed(0));
    for _ in 0..TRIES {
        let mut clique: Vec<usize> = Vec::new();
        'points: for &new in &order {
            for &old in &clique {
                let conflict = remembered(&mut conflicts, (new.min(old), new.max(old)), || {
                    let either = game.hope.encoded.bdds.or(&points[new].1, &points[old].1)?;
                    let tree = game.tree_of(&[points[new].0.clone(), points[old].0.clone()])?;
                    Ok::<_, Halt>(game.solve(tree.root.0, &either)?.0 == 0)
                })?;
                if !conflict {
                    continue 'points;
                }
            }
            clique.push(new);
        }
        if clique.len() > best.len() {
            best = clique;
        }
        rng.shuffle(&mut order);
    }

    let encoded = &game.hope.encoded;
    let recurrent = |at: usize| {
        let mut gates = Aig::default();
        let holds: FxHashMap<usize, Lit> =
            encoded.state_bits().map(|(now, _)| (now, gates.variable())).collect();
        let mut memo = [false, true]
            .map(|value| (encoded.bdds.constant(value), gates.constant(value)))
            .into_iter()
            .collect();
        // A state's obligations hold there, and others may hold as well.
        let condition =
            encoded.bdds.fold(&points[at].1, &mut memo, &mut |bit, without, with| {
                let with = gates.and(&holds[&bit], &with);
                gates.or(&without, &with)
            })?;
        Ok(Recurrent {
            word: points[at].0.clone(),
            terms: encoded.automaton.obligations.clone(),
            gates,
            condition,
        })
    };
    best.into_iter().map(recurrent).collect()
}
