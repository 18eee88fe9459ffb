//! Guarantees in groups that share no output.

use super::problem::Problem;
use super::requirement::Guarantee;
use crate::logic::bits::Bits;
use crate::ltl::Formula;

/// Some outputs, and all guarantees that mention one of them.
pub struct Group {
    pub outputs: Bits,
    pub guarantees: Vec<usize>,
}

/// The outputs that formulas depend on, counted from the first.
pub fn outputs_of(problem: &Problem, formulas: &[Formula]) -> Bits {
    let property = &problem.property;
    let signals = property.atoms().support(&property.ltl, formulas);
    signals.iter().filter_map(|signal| signal.checked_sub(property.inputs)).collect()
}

/// The finest groups, where a guarantee mentions what its `formula` does.
pub fn groups(problem: &Problem, formula: fn(&Guarantee) -> Formula) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (at, guarantee) in problem.guarantees.iter().enumerate() {
        let shared = outputs_of(problem, &[formula(guarantee)]);
        let mut own = Group { outputs: shared.clone(), guarantees: vec![at] };
        for other in groups.extract_if(.., |other| !other.outputs.intersection(&shared).is_empty())
        {
            own.outputs = own.outputs.union(&other.outputs);
            own.guarantees.extend(other.guarantees);
        }
        groups.push(own);
    }
    groups
}
