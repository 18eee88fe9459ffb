//! From a parsed TLSF file to signals and one formula.

use super::state::{Evaluator, Global};
use super::syntax::{Declaration, File, Name, Width};
use super::value::Value;
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{name_list, suggestion, Error, Place, Result, Source};
use crate::format::names;
use crate::format::text::one_line;
use crate::limits;
use crate::spec::draft::{Draft, Instance, Item};
use crate::spec::signals::{self, Signals, Type, Variable};
use crate::spec::split::Text;
use crate::spec::tree::{Section, Shape};
use crate::spec::{Semantics, Spec};
use rustc_hash::FxHashMap;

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
        declared: Vec::new(),
    };
    scope.define(parameters)?;
    let (mut signals, mut items) = (Signals::default(), Vec::new());
    let mut draft = Draft { is_strict: file.strict, ..Draft::of(source.text) };
    for (id, expression) in file.expressions.iter().enumerate() {
        let (shape, operands) = file.shape(id);
        draft.tree.push(shape, expression.span.clone(), operands);
    }
    for is_input in [true, false] {
        signals.inputs = signals.names.len();
        for declaration in
            file.declarations.iter().filter(|declaration| declaration.is_input == is_input)
        {
            items.extend(scope.declare(declaration, &mut signals, &mut draft)?);
        }
    }
    for &(section, id) in &file.items {
        let formula = scope.evaluator.formula(id)?;
        items.push(Item {
            section,
            instance: scope.evaluator.instantiate(id, formula, &mut draft)?,
            range: None,
        });
    }
    draft.units.push(items);
    let mut notes = Notes::default();
    if let Some(id) = scope.evaluator.compared_formulas {
        let message = "`==`, `!=` and `IN` ask whether two signals or formulas are the same one, and not whether they have equal values";
        source.note(&mut notes, file.expressions[id].span.clone(), message, "for that write `<->`");
    }
    let (ltl, text) = (
        scope.evaluator.ltl,
        Text { place: &scope.place, quote: &|span| one_line(&source.text[span]) },
    );
    let semantics =
        if file.moore.contains(&Some(true)) { Semantics::Moore } else { Semantics::Mealy };
    Ok(Spec {
        title: file.title.clone(),
        declarations: scope.declared.into(),
        ..Spec::of_draft(draft, &text, signals, semantics, ltl, notes)
    })
}

struct Scope<'a> {
    evaluator: Evaluator<'a>,
    /// For each global name and each bit of a bus: what it is, and where it was introduced.
    origins: FxHashMap<String, (&'static str, usize)>,
    place: Box<dyn Fn(usize) -> Place + 'a>,
    declared: Vec<signals::Declaration>,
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
        signals: &mut Signals,
        draft: &mut Draft,
    ) -> Result<Option<Item>> {
        let (name, first, source) = (&declaration.name, signals.names.len(), self.evaluator.source);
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
        let declared = |text: &str, index: Option<usize>| signals::Declaration {
            name: text.to_string(),
            indices: Vec::from_iter(index),
            span: Some(name.span.clone()),
        };
        self.declared
            .extend((width.is_none() || enumeration.is_some()).then(|| declared(name.text, None)));
        let Some(width) = width else {
            signals.names.push(name.text.to_string());
            let atom = self.evaluator.ltl.literal(first, true);
            return self.bind(name, role, Global::Value(Value::Formula(atom))).map(|()| None);
        };
        self.bind(name, role, Global::Value(Value::Bus { first, width, lowest }))?;
        for bit in (0..width as i64).map(|at| format!("{}_{}", name.text, lowest + at)) {
            self.reserve(&bit, name, role)?;
            let index = (lowest == 0).then_some(signals.names.len() - first);
            self.declared.extend(enumeration.is_none().then(|| declared(&bit, index)));
            signals.names.push(bit);
        }
        Ok(enumeration.map(|enumeration| {
            let values = enumeration.values.iter();
            signals.typed.push(Variable {
                ends: Vec::new(),
                name: name.text.to_string(),
                kind: Type::Enumeration(
                    values.clone().map(|value| value.0.text.to_string()).collect(),
                ),
                is_input: declaration.is_input,
                bits: first..first + width,
                patterns: values
                    .map(|value| value.1.iter().map(ToString::to_string).collect())
                    .collect(),
            });
            let patterns = enumeration.values.iter().flat_map(|value| value.1.iter().copied());
            let formula = self.evaluator.one_of(patterns, first);
            let node = draft.tree.push(Shape::Leaf, name.span.clone(), Vec::new());
            Item {
                section: if declaration.is_input { Section::Require } else { Section::Assert },
                instance: draft.push(Instance::new(node, formula)),
                range: Some(format!("{} is a value of {}", name.text, enumeration.name.text)),
            }
        }))
    }
}
