//! Names for the latches of a game, so that a reader of generated code can tell what each remembers.

use crate::error::name_list;
use crate::ltl::Op;
use crate::spec::gr1::Gr1;
use crate::spec::variants::Part;
use crate::spec::Spec;

/// For each latch a name and a sentence. One of a monitor is named after that, and any other after the first
/// requirement that reads it. The game must have taken in the demands of the guarantees.
pub fn of_latches(gr1: &Gr1, spec: &Spec) -> Vec<Option<[String; 2]>> {
    let (count, mut gr1) = (gr1.next().len(), gr1.clone());
    let (mut readers, mut names) = (vec![Vec::new(); count], vec![None; count]);
    let parts = (0..spec.requirements())
        .map(Part::Guarantee)
        .chain((0..spec.assumptions().len()).map(Part::Assumption));
    for part in parts {
        let (meaning, citation) = (spec.meaning(&mut gr1.ltl, part), spec.citation(part));
        let Some(demands) = gr1.demands(meaning) else { continue };
        let name = citation.name.clone().unwrap_or_else(|| format!("line {}", citation.place.line));
        gr1.latches_of(demands.lits())
            .into_iter()
            .filter(|&at| at < count)
            .for_each(|at| readers[at].push(name.clone()));
    }
    // Operands come first, so a monitor does not take the latches of one that it reads.
    for f in spec.ltl.formulas() {
        let Op::Monitor(bit, operands) = &spec.ltl[f] else { continue };
        let (own, given) = (gr1.gate(f), Vec::from_iter(operands.iter().map(|&own| gr1.gate(own))));
        let (given, name) = (
            gr1.latches_of(given.into_iter()),
            bit.name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit()),
        );
        for at in gr1
            .latches_of([own].into_iter())
            .into_iter()
            .filter(|at| *at < count && !given.contains(at))
        {
            names[at] =
                names[at].take().or(spec.tree.text.contains(name).then(|| name.to_string()));
        }
    }
    let label = |(name, mut readers): (Option<String>, Vec<String>)| {
        readers.dedup();
        let name =
            name.or(readers.first().map(|first| format!("for_{}", first.replace(' ', "_"))))?;
        let about =
            (!readers.is_empty()).then(|| format!("Remembered for {}.", name_list(&readers)));
        Some([name, about.unwrap_or_default()])
    };
    names.into_iter().zip(readers).map(label).collect()
}
