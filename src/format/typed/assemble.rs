//! From evaluated requirements to a specification: which variables are signals, and in what order.

use super::evaluate::Evaluator;
use super::monitors::{function, Function};
use super::names::{Owner, Scalar};
use super::syntax::Syntax;
use super::value::junction;
use crate::error::Result;
use crate::limits::deeper;
use crate::ltl::{Formula, Ltl, MonitorBit, Op};
use crate::run::threads::with_deep_stack;
use crate::spec::requirement::Citation;
use crate::spec::signals::{Declaration, Signals, Type, Variable};
use crate::spec::stated::{contract, Stated};
use crate::spec::tree::{Section, Tree};
use crate::spec::{Body, Semantics, Spec};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// A monitor, a counter or one use of a pattern.
pub struct Group {
    pub citation: Citation,
    /// Its variables, by their places among all.
    pub scalars: Range<usize>,
    /// What it demands of the first step, and from each step to the next.
    pub constraints: [Formula; 2],
}

/// What a reader has evaluated. All formulas are in the evaluator's store.
#[derive(Default)]
pub struct Parts {
    pub title: Option<String>,
    pub tree: Tree,
    pub requirements: Vec<Stated>,
    pub groups: Vec<Group>,
    pub hard: Vec<Formula>,
    /// The atoms that stand for formulas.
    pub replaced: FxHashMap<usize, Formula>,
}

pub fn assemble(mut evaluator: Evaluator<'_>, mut parts: Parts) -> Result<Spec> {
    with_deep_stack(|| resolve_groups(&mut evaluator, &mut parts))?;
    let Evaluator { syntax, ltl: source, scalars, notes, .. } = evaluator;
    let chosen = scalars.iter().filter(|scalar| {
        !parts.replaced.contains_key(&scalar.atoms.start) || scalar.atoms.is_empty()
    });
    let (signals, numbers) = declare(
        syntax,
        chosen
            .filter(|scalar| scalar.owner != Owner::Internal || !scalar.atoms.is_empty())
            .collect(),
    )?;
    let mut copier = Copier {
        source: &source,
        ltl: Ltl::default(),
        numbers,
        replaced: parts.replaced,
        done: FxHashMap::default(),
    };
    let requirements = parts.requirements.iter().map(|own| own.map(|f| copier.copy(f))).collect();
    let hard = parts.hard.iter().map(|&f| copier.copy(f)).collect();
    let (root, contract) = contract(&mut copier.ltl, requirements);
    let spec =
        Spec::new(signals, Semantics::Mealy, copier.ltl, Body::Formula(root, contract), notes);
    let declaration = |own: &Scalar| Declaration {
        name: own.name.clone(),
        indices: own.indices.clone(),
        span: (own.at.text == 0).then(|| own.at.span.clone()),
    };
    let declarations =
        scalars.iter().filter(|own| own.owner != Owner::Internal).map(declaration).collect();
    Ok(Spec { declarations, title: parts.title, tree: Arc::new(parts.tree), hard, ..spec })
}

/// Replaces the variables that their constraints determine, and adds what is left of those to the
/// requirements. Groups that read each other are taken together, so that no circuit reads itself.
fn resolve_groups(evaluator: &mut Evaluator<'_>, parts: &mut Parts) -> Result<()> {
    let (Evaluator { ltl, scalars, budget, .. }, groups) = (evaluator, &parts.groups);
    let atoms = |group: &Group| {
        Vec::from_iter(
            scalars[group.scalars.clone()].iter().flat_map(|scalar| scalar.atoms.clone()),
        )
    };
    let owners: FxHashMap<usize, usize> = groups
        .iter()
        .enumerate()
        .flat_map(|(at, group)| atoms(group).into_iter().map(move |atom| (atom, at)))
        .collect();
    let mut reads = DiGraphMap::<usize, (), rustc_hash::FxBuildHasher>::default();
    for (at, group) in groups.iter().enumerate() {
        reads.add_node(at);
        ltl.signals(&group.constraints)
            .iter()
            .filter_map(|atom| owners.get(&atom))
            .for_each(|&other| _ = reads.add_edge(at, other, ()));
    }
    for mut members in petgraph::algo::kosaraju_scc(&reads) {
        members.sort_unstable();
        let members = Vec::from_iter(members.iter().map(|&at| &groups[at]));
        let own: Vec<&Scalar> =
            members.iter().flat_map(|group| &scalars[group.scalars.clone()]).collect();
        let constraints = [0, 1]
            .map(|step| junction(ltl, true, members.iter().map(|group| group.constraints[step])));
        let mut left =
            Vec::from_iter(members.iter().map(|group| (&group.citation, group.constraints)));
        if let Some(Function { circuit, operands, exists }) =
            function(ltl, &own, scalars, constraints, budget)?
        {
            let circuit = Arc::new(circuit);
            let bits = own.iter().flat_map(|scalar| {
                scalar.atoms.clone().zip(
                    Variable::new(scalar.name.clone(), scalar.kind.clone(), false, 0).bit_names(),
                )
            });
            for (output, (atom, name)) in bits.enumerate() {
                let bit = Arc::new(MonitorBit { circuit: circuit.clone(), output, name });
                parts.replaced.insert(atom, ltl.add(Op::Monitor(bit, operands[..].into())));
            }
            left.retain(|_| exists != [Formula::TRUE; 2]);
            if let [only] = &mut left[..] {
                only.1 = exists;
            }
        }
        let stated = |(citation, demands): (&Citation, [Formula; 2])| Stated {
            demands: Some(demands),
            ..Stated::new(citation.clone(), Section::Assert, demands[1])
        };
        parts.requirements.extend(left.into_iter().map(stated));
    }
    Ok(())
}

/// The signals, and for each atom its number among their bits.
fn declare(
    syntax: &Syntax,
    mut scalars: Vec<&Scalar>,
) -> Result<(Signals, FxHashMap<usize, usize>)> {
    scalars.sort_by_key(|scalar| (scalar.owner, scalar.at.text, scalar.at.span.start));
    let (mut signals, mut numbers, mut taken) =
        (Signals::default(), FxHashMap::default(), FxHashMap::default());
    for (place, scalar) in scalars.iter().enumerate() {
        let bits =
            signals.declare(scalar.name.clone(), scalar.kind.clone(), scalar.owner == Owner::Input);
        if let Some(variable) = signals.typed.last_mut().filter(|_| scalar.kind != Type::Boolean) {
            variable.ends.clone_from(&scalar.ends);
        }
        for name in signals.names[bits.clone()].iter().chain([&scalar.name]) {
            let other = *taken.entry(name.clone()).or_insert(place);
            if other != place {
                let [ours, theirs] = [scalar, &scalars[other]].map(|own| syntax.quote(&own.at));
                return Err(syntax
                    .error(
                        &scalar.at,
                        format!("`{ours}` and `{theirs}` would both have a port named `{name}`"),
                    )
                    .help("rename one of them"));
            }
        }
        signals.internal += if scalar.owner == Owner::Internal { bits.len() } else { 0 };
        numbers.extend(scalar.atoms.clone().zip(bits));
    }
    Ok((signals, numbers))
}

/// Copies formulas into the specification's own store.
struct Copier<'a> {
    source: &'a Ltl,
    ltl: Ltl,
    numbers: FxHashMap<usize, usize>,
    replaced: FxHashMap<usize, Formula>,
    done: FxHashMap<Formula, Formula>,
}

impl Copier<'_> {
    fn copy(&mut self, f: Formula) -> Formula {
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let op = match self.source[f] {
            Op::Atom(atom) => match self.replaced.get(&atom) {
                Some(&other) => return deeper(|| self.copy(other)),
                None => Op::Atom(self.numbers[&atom]),
            },
            ref op => op.map(|operand| deeper(|| self.copy(operand))),
        };
        let copy = self.ltl.add(op);
        self.done.insert(f, copy);
        copy
    }
}
