//! From a parsed TLSF file to signals and one formula.

use super::state::{Evaluator, Global};
use super::syntax::{Declaration, File, Name, Section, Width};
use super::value::Value;
use crate::budget::Budget;
use crate::error::{name_list, suggestion, Error, Place, Result, Source};
use crate::format::names;
use crate::limits;
use crate::ltl::{Formula, Ltl, Op};
use crate::spec::contract::{self, under, Contract, Guarantee};
use crate::spec::{Body, Semantics, Signals, Spec};
use rustc_hash::FxHashMap;

/// A formula of one of the six sections.
struct Item {
    section: Section,
    formula: Formula,
    place: Place,
    /// The places of its conjuncts.
    places: FxHashMap<Formula, Place>,
}

pub fn specification<'a>(
    source: Source<'a>,
    file: &'a File<'a>,
    parameters: &[(String, i64)],
    budget: &'a Budget,
) -> Result<Spec> {
    let mut scope = Scope {
        evaluator: Evaluator::new(source, file, budget),
        origins: FxHashMap::default(),
        place: Box::new(source.places()),
    };
    scope.define(parameters)?;
    let (mut signals, mut items) = (Signals::default(), Vec::new());
    for is_input in [true, false] {
        signals.inputs = signals.names.len();
        for declaration in
            file.declarations.iter().filter(|declaration| declaration.is_input == is_input)
        {
            items.extend(scope.declare(declaration, &mut signals.names)?);
        }
    }
    for &(section, id) in &file.items {
        let formula = scope.evaluator.formula(id)?;
        let places = std::mem::take(&mut scope.evaluator.conjuncts)
            .into_iter()
            .map(|(part, at)| (part, (scope.place)(at)))
            .collect();
        items.push(Item {
            section,
            formula,
            place: (scope.place)(file.expressions[id].span.start),
            places,
        });
    }
    let notes = scope.evaluator.compared_formulas.into_iter().map(|id| {
        format!(
            "line {}: `==`, `!=` and `IN` ask whether two signals or formulas are the same one, and not whether they have equal values; for that write `<->`",
            source.line_index()(file.expressions[id].span.start)
        )
    });
    let mut ltl = scope.evaluator.ltl;
    let body = combine(&mut ltl, &items, file.strict, signals.inputs);
    let semantics =
        if file.moore.contains(&Some(true)) { Semantics::Moore } else { Semantics::Mealy };
    Ok(Spec {
        title: file.title.clone(),
        notes: notes.collect(),
        ..Spec::new(signals, semantics, ltl, body, Vec::new())
    })
}

struct Scope<'a> {
    evaluator: Evaluator<'a>,
    /// For each global name and each bit of a bus: what it is, and where it was introduced.
    origins: FxHashMap<String, (&'static str, usize)>,
    place: Box<dyn Fn(usize) -> Place + 'a>,
}

impl<'a> Scope<'a> {
    fn reserve(&mut self, text: &str, name: &Name<'_>, role: &'static str) -> Result<()> {
        let Some((other, at)) = self.origins.insert(text.to_string(), (role, name.span.start))
        else {
            return Ok(());
        };
        let message = if other == role {
            format!("`{text}` is declared twice")
        } else {
            format!("`{text}` is both {other} and {role}")
        };
        let help = format!(
            "it is also on line {}; rename or remove one of the two",
            (self.place)(at).line
        );
        Err(self.evaluator.source.error(name.span.clone(), message).help(help))
    }

    fn bind(&mut self, name: &Name<'a>, role: &'static str, global: Global) -> Result<()> {
        self.evaluator.globals.insert(name.text, global);
        self.reserve(name.text, name, role)
    }

    fn define(&mut self, overrides: &[(String, i64)]) -> Result<()> {
        let file = self.evaluator.file;
        for (at, definition) in file.definitions.iter().enumerate() {
            let role = if definition.is_parameter { "a parameter" } else { "a definition" };
            self.bind(&definition.name, role, Global::Definition(at))?;
        }
        for (at, enumeration) in file.enumerations.iter().enumerate() {
            for (value, (name, _)) in enumeration.values.iter().enumerate() {
                self.bind(
                    name,
                    "a value of an enumeration",
                    Global::Value(Value::Enumerated(at, value)),
                )?;
            }
        }
        let parameters: Vec<&str> =
            file.definitions.iter().filter(|d| d.is_parameter).map(|d| d.name.text).collect();
        for (name, value) in overrides {
            let Some(&name) = parameters.iter().find(|&parameter| parameter == name) else {
                let help = suggestion(name, parameters.iter().copied())
                    .unwrap_or(format!("its parameters are {}", name_list(&parameters)));
                return Err(Error::input(format!(
                    "{} has no parameter `{name}`",
                    self.evaluator.source.name
                ))
                .help(help));
            };
            self.evaluator.globals.insert(name, Global::Value(Value::Number(*value)));
        }
        Ok(())
    }

    /// Adds the signals of a declaration. An enumerated bus takes only the listed values, which is
    /// the environment's duty for an input and the controller's for an output.
    fn declare(
        &mut self,
        declaration: &Declaration<'a>,
        signals: &mut Vec<String>,
    ) -> Result<Option<Item>> {
        let (name, first, source) = (&declaration.name, signals.len(), self.evaluator.source);
        let (role, mut enumeration) =
            (if declaration.is_input { "an input" } else { "an output" }, None);
        let mut lowest = 0;
        let width = match &declaration.width {
            Width::Single => None,
            Width::Bus(id) => {
                let width = self.evaluator.number(*id)?;
                Some(usize::try_from(width).map_err(|_| {
                    self.evaluator.error(*id, format!("a bus cannot have {width} signals"))
                })?)
            }
            &Width::Range(from, to) => {
                let ends = [self.evaluator.number(from)?, self.evaluator.number(to)?];
                lowest = ends[0].min(ends[1]);
                if lowest < 0 {
                    return Err(source.error(
                        name.span.clone(),
                        format!("a bus cannot have the index {lowest}"),
                    ));
                }
                Some(
                    usize::try_from(ends[0].abs_diff(ends[1]))
                        .map_or(usize::MAX, |last| last.saturating_add(1)),
                )
            }
            Width::Enumerated(kind) => {
                let unknown = || {
                    source
                        .error(kind.span.clone(), format!("`{}` is not an enumeration", kind.text))
                        .help("if it is a signal, put `;` after it")
                };
                let found = self
                    .evaluator
                    .file
                    .enumerations
                    .iter()
                    .find(|e| e.name.text == kind.text)
                    .ok_or_else(unknown)?;
                Some(enumeration.insert(found).width)
            }
        };
        if width.unwrap_or(1) > limits::SIGNALS - first {
            return Err(source.error(name.span.clone(), names::too_many()));
        }
        let Some(width) = width else {
            signals.push(name.text.to_string());
            let atom = self.evaluator.ltl.literal(first, true);
            return self.bind(name, role, Global::Value(Value::Formula(atom))).map(|()| None);
        };
        self.bind(name, role, Global::Value(Value::Bus { first, width, lowest }))?;
        for bit in (0..width as i64).map(|at| format!("{}_{}", name.text, lowest + at)) {
            self.reserve(&bit, name, role)?;
            signals.push(bit);
        }
        Ok(enumeration.map(|enumeration| Item {
            section: if declaration.is_input { Section::Require } else { Section::Assert },
            formula: self
                .evaluator
                .one_of(enumeration.values.iter().flat_map(|value| value.1.iter().copied()), first),
            place: (self.place)(name.span.start),
            places: FxHashMap::default(),
        }))
    }
}

/// `initially -> preset & (G require & assume -> G assert & guarantee)`. Under strict semantics
/// `assert W !require` stands beside `preset`, in place of `G assert`.
fn combine(ltl: &mut Ltl, items: &[Item], strict: bool, inputs: usize) -> Body {
    let all = |ltl: &mut Ltl, section: Section| {
        ltl.and(items.iter().filter(|item| item.section == section).map(|item| item.formula))
    };
    let both = |ltl: &mut Ltl, parts: &[Formula]| {
        ltl.and(parts.iter().copied().filter(|&part| part != Formula::TRUE))
    };
    let always =
        |ltl: &mut Ltl, f: Formula| if f == Formula::TRUE { f } else { ltl.add(Op::Globally(f)) };
    use Section::*;
    let [initially, preset, require, assert, assume, guarantee] =
        [Initially, Preset, Require, Assert, Assume, Guarantee].map(|s| all(ltl, s));
    let is_strict = strict && require != Formula::TRUE;
    let until_broken = |ltl: &mut Ltl, f: Formula| {
        let broken = ltl.add(Op::Not(require));
        if is_strict {
            ltl.add(Op::WeakUntil(f, broken))
        } else {
            always(ltl, f)
        }
    };
    let (always_required, asserted) = (always(ltl, require), until_broken(ltl, assert));
    let assumed = both(ltl, &[always_required, assume]);
    let (outside, inside) =
        if strict { (asserted, Formula::TRUE) } else { (Formula::TRUE, asserted) };
    let promised = both(ltl, &[inside, guarantee]);
    let contract = under(ltl, assumed, promised);
    let duties = both(ltl, &[preset, outside, contract]);
    let root = under(ltl, initially, duties);

    let (fully_assumed, mut contract) = (both(ltl, &[initially, assumed]), Contract::default());
    let promises = items.iter().filter(|item| item.section.is_promise());
    let has_one_promise = promises.filter(|item| item.formula != Formula::TRUE).count() == 1;
    for &Item { section, formula, place, ref places } in items {
        let is_invariant =
            matches!(section, Require | Assert) && !matches!(ltl[formula], Op::Globally(_));
        let shown = if is_invariant { always(ltl, formula) } else { formula };
        let item =
            contract::Item { formula: shown, place, place_of: &|part| places.get(&part).copied() };
        match section {
            Initially | Require | Assume => contract.assume(ltl, item),
            Assert if is_strict => {
                let kept = until_broken(ltl, formula);
                contract.guarantees.push(self::Guarantee {
                    shown,
                    ..self::Guarantee::new(ltl, initially, kept, place)
                });
            }
            Assert if !strict => contract.promise(ltl, fully_assumed, item),
            Preset | Assert => contract.promise(ltl, initially, item),
            Guarantee if has_one_promise => contract.promise_all(ltl, fully_assumed, item, inputs),
            Guarantee => contract.promise(ltl, fully_assumed, item),
        }
    }
    Body::Formula(root, contract)
}
