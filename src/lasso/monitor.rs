//! A circuit that notices when the inputs leave the bound.

use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;

/// The name of the monitor's output.
pub const OUTPUT: &str = "outside_bound";

/// A circuit whose one output is true from the first step at which the inputs so far, that step's
/// included, are no prefix of a word of the bound.
///
/// It stores the last `bound` letters. The inputs fit a loop of length p as long as each letter
/// from step `bound` on equals the one p steps earlier, so one flag for each p is enough.
pub fn circuit(inputs: usize, bound: usize) -> Circuit {
    let mut aig = Aig::default();
    let letter = aig.fresh(inputs);
    let history: Vec<Vec<Lit>> = (0..bound).map(|_| aig.fresh(inputs)).collect();
    let filled = aig.fresh(bound);
    let broken = aig.fresh(bound);
    let mut still_broken = Vec::new();
    for (earlier, broken) in history.iter().zip(&broken) {
        let differs = !aig.equal(&letter, earlier);
        let breaks = aig.and(&filled[bound - 1], &differs);
        still_broken.push(aig.or(broken, &breaks));
    }
    let outside = aig.all(&still_broken);
    let mut next = letter;
    next.extend(history[..bound - 1].concat());
    next.push(Lit::TRUE);
    next.extend(&filled[..bound - 1]);
    next.extend(still_broken);
    Circuit::new(&aig, inputs, &next, &[outside])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::lasso::{prefix::PrefixDfa, sample::draw};
    use crate::logic::Truth;

    #[test]
    fn it_agrees_with_the_prefix_automaton() {
        let (mut rng, mut raised) = (fastrand::Rng::with_seed(3), 0);
        for (inputs, bound) in [(0, 2), (1, 1), (1, 6), (2, 2), (2, 4), (3, 3)] {
            let dfa = PrefixDfa::new(inputs, bound, &Budget::new()).unwrap();
            let monitor = circuit(inputs, bound);
            for _ in 0..300 {
                let (shape, letters) =
                    draw(&mut rng, &crate::lasso::alphabet::Alphabet::new(inputs, []), bound);
                let (mut state, mut latches) = (0, vec![false; monitor.latches()]);
                for time in 0..4 * bound {
                    let letter = &letters[shape.position(time)];
                    let noisy: Vec<bool> =
                        (0..inputs).map(|i| letter.get(i) ^ (rng.u8(..20) == 0)).collect();
                    let code = noisy.iter().rev().fold(0, |code, &bit| 2 * code + usize::from(bit));
                    state = dfa.next[state][code] as usize;
                    let (outputs, next) = monitor.step(&mut Truth, &latches, &noisy);
                    assert_eq!(outputs, [Some(state) == dfa.outside]);
                    raised += usize::from(outputs[0]);
                    latches = next;
                }
            }
        }
        assert!(raised > 1000);
    }
}
