//! Quantified circuits in QCIR-G14.

use crate::budget::{Budget, Halt};
use crate::logic::aig::{Aig, Lit, Node};
use rustc_hash::FxHashMap;

/// `formula` under one existential and one universal block. Nodes keep their numbers, and comments
/// give the `names` of the variables.
pub fn write(
    aig: &Aig,
    formula: Lit,
    [exists, forall]: [&[Lit]; 2],
    names: &FxHashMap<Lit, String>,
    budget: &Budget,
) -> Result<String, Halt> {
    // Numbers start at 1, so the constant takes the first free one.
    let number = |node: usize| if node == 0 { aig.nodes().len() } else { node };
    let literal =
        |lit: &Lit| format!("{}{}", if lit.is_positive() { "" } else { "-" }, number(lit.node()));
    let mut text = "#QCIR-G14\n".to_string();
    text.extend(
        exists.iter().chain(forall).map(|own| format!("# var {} {}\n", literal(own), names[own])),
    );
    for (quantifier, block) in
        [("exists", exists), ("forall", forall)].into_iter().filter(|(_, block)| !block.is_empty())
    {
        text += &format!(
            "{quantifier}({})\n",
            block.iter().map(literal).collect::<Vec<_>>().join(", ")
        );
    }
    text += &format!("output({})\n", literal(&formula));
    for nodes in aig.cone([formula]).chunks(1 << 12) {
        budget.poll()?;
        for &node in nodes {
            match aig.nodes()[node] {
                Node::And(a, b) => {
                    text += &format!("{node} = and({}, {})\n", literal(&a), literal(&b))
                }
                Node::False => text += &format!("{} = or()\n", number(node)),
                Node::Variable(_) => {}
            }
        }
    }
    Ok(text)
}
