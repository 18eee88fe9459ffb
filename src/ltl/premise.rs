//! The premise of a requirement.

use super::{Formula, Ltl, Op};
use crate::limits::deeper;
use crate::logic::Algebra;

/// That the premise of `f` is false wherever `f` looks at it; `None` if it has none. A requirement for each
/// element of an array is idle only if all its instances are.
pub fn idle(ltl: &mut Ltl, f: Formula) -> Option<Formula> {
    Some(match ltl[f].clone() {
        Op::Implies(premise, _) => ltl.not(&premise),
        Op::And(all) => {
            let each: Option<Vec<Formula>> =
                all.iter().map(|&own| deeper(|| idle(ltl, own))).collect();
            ltl.and(each?)
        }
        Op::Globally(body) | Op::Finally(body) => {
            let body = deeper(|| idle(ltl, body))?;
            ltl.add(Op::Globally(body))
        }
        Op::Next(body) => {
            let body = deeper(|| idle(ltl, body))?;
            ltl.next(body)
        }
        _ => return None,
    })
}
