//! What Spectra's requirements, monitors, counters and patterns mean.

use super::declarations::{Claim, Constraint, Counter, Monitor, Overflow, Pattern, Program};
use super::declarations::{Requirement, Role};
use super::triggers;
use crate::error::{Place, Result};
use crate::format::typed::assemble::{Group, Parts};
use crate::format::typed::evaluate::Evaluator;
use crate::format::typed::names::Owner;
use crate::format::typed::syntax::{At, Expression, Name, Node, Syntax};
use crate::format::typed::value::{junction, Number};
use crate::limits::deeper;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use crate::spec::requirement::{Citation, Kind};
use crate::spec::stated::Stated;
use crate::spec::tree::{Section, Shape, Tree};
use rustc_hash::FxHashMap;

/// What a constraint says, and for an invariant where the game demands it: in the first step, and from
/// each step to the next.
type Said = (Formula, [Formula; 2]);

struct Reader<'a, 'e> {
    evaluator: &'a mut Evaluator<'e>,
    program: &'a Program,
    parts: Parts,
    /// How often each pattern has been used.
    uses: FxHashMap<&'a str, usize>,
}

/// `hard` gives further formulas, which may read monitors too.
pub fn evaluate(
    evaluator: &mut Evaluator<'_>,
    program: &Program,
    hard: impl FnOnce(&mut Evaluator<'_>) -> Result<Vec<Formula>>,
) -> Result<Parts> {
    let syntax = evaluator.syntax;
    let (source, parts) = (
        syntax.source(0),
        Parts {
            title: program.title.clone(),
            tree: Tree::of(syntax.source(0).text),
            ..Parts::default()
        },
    );
    let (mut reader, place) =
        (Reader { evaluator, program, parts, uses: FxHashMap::default() }, source.places());
    for Name { text, at } in &program.variables {
        reader.evaluator.named(text, at)?;
    }
    for at in &program.ignored {
        let message =
            format!("the requirements of {} are not imported", syntax.source(at.text).name);
        syntax.source(at.text).note(
            &mut reader.evaluator.notes,
            at.span.clone(),
            message,
            "as in Spectra, an import brings only definitions",
        );
    }
    for requirement in &program.requirements {
        let citation = Citation {
            name: requirement.name.clone(),
            ..reader.cite(place(requirement.at.span.start), &requirement.at, &requirement.body)
        };
        let stated = reader.requirement(requirement, citation)?;
        reader.parts.requirements.push(stated);
    }
    reader.parts.hard = hard(reader.evaluator)?;
    // As in Spectra, a monitor counts only if a requirement reads it, or another monitor that counts.
    let mut unused = Vec::from_iter(&program.monitors);
    while let Some((at, scalars)) = unused
        .iter()
        .enumerate()
        .find_map(|(at, own)| Some((at, reader.evaluator.scalars_of(&own.name)?)))
    {
        let monitor = unused.remove(at);
        let place = if monitor.at.text == 0 {
            place(monitor.at.span.start)
        } else {
            syntax.source(monitor.at.text).places()(monitor.at.span.start)
        };
        let citation = Citation {
            name: Some(monitor.name.text.clone()),
            kind: Kind::Internal,
            ..reader.cite(place, &monitor.at, &monitor.at)
        };
        let constraints = reader.monitor(monitor)?;
        reader.parts.groups.push(Group { citation, scalars, constraints });
    }
    for Name { text, at } in
        unused.into_iter().map(|monitor| &monitor.name).filter(|name| name.at.text == 0)
    {
        source.note(
            &mut reader.evaluator.notes,
            at.span.clone(),
            format!("no requirement reads `{text}`, so its constraints do not apply"),
            "Spectra leaves it out too",
        );
    }
    Ok(reader.parts)
}

pub fn uses_patterns(syntax: &Syntax, program: &Program, mut body: Expression) -> bool {
    loop {
        match syntax.node(body) {
            Node::Quantified { is_universal: true, body: inner, .. } => body = *inner,
            Node::Call(name, _) | Node::Name(name) => return program.patterns.contains_key(name),
            _ => return false,
        }
    }
}

fn recurrence(ltl: &mut Ltl, f: Formula) -> Formula {
    if f <= Formula::TRUE {
        return f;
    }
    let once = ltl.add(Op::Finally(f));
    ltl.add(Op::Globally(once))
}

/// Whether, by its operators alone, every violation of `f` shows after finitely many steps.
fn is_safety(ltl: &Ltl, f: Formula) -> bool {
    // For each subformula: whether it is so, and whether its negation is.
    let mut known: FxHashMap<Formula, [bool; 2]> = FxHashMap::default();
    for own in ltl.subformulas(&[f]) {
        let [safe, dual] = [0, 1].map(|side| ltl[own].operands().iter().all(|a| known[a][side]));
        let both = match ltl[own] {
            Op::Not(_) => [dual, safe],
            Op::Implies(a, b) => [known[&a][1] && known[&b][0], known[&a][0] && known[&b][1]],
            Op::Iff(..) => [safe && dual; 2],
            Op::Globally(_) | Op::WeakUntil(..) | Op::Release(..) => [safe, false],
            Op::Finally(_) | Op::Until(..) | Op::StrongRelease(..) => [false, dual],
            _ => [safe, dual],
        };
        known.insert(own, both);
    }
    known[&f][0]
}

impl<'a> Reader<'a, '_> {
    fn cite(&mut self, place: Place, whole: &At, body: &At) -> Citation {
        let span = if whole.text == 0 { whole.span.clone() } else { 0..0 };
        let (node, source) = (
            self.parts.tree.push(Shape::Leaf, span.clone(), Vec::new()),
            self.evaluator.syntax.quote(body).into(),
        );
        Citation {
            place,
            span,
            node,
            number: None,
            name: None,
            source,
            instance: None,
            kind: Kind::Stated,
        }
    }

    fn all(&mut self, parts: &[Said]) -> Said {
        let mut all = |part: &dyn Fn(&Said) -> Formula| {
            junction(&mut self.evaluator.ltl, true, parts.iter().map(part))
        };
        (all(&|said| said.0), [0, 1].map(|step| all(&|said| said.1[step])))
    }

    fn constraint(&mut self, (role, body): Constraint, is_assumed: bool) -> Result<Said> {
        self.evaluator.mentions = Default::default();
        let (f, Evaluator { ltl, mentions, .. }) =
            (self.evaluator.boolean(body)?, &mut *self.evaluator);
        let (most, mentions) = (usize::from(role != Role::Initial), *mentions);
        if role != Role::Ltl && mentions.next && ltl.lookahead(f) > most {
            let cause = if most == 0 {
                "an initial constraint cannot use `next`"
            } else {
                "`next` cannot stand inside `next`"
            };
            return self.evaluator.at(body, Err(cause.to_string())).map_err(|error| {
                error.help("a requirement that starts with `ltl` can look further ahead")
            });
        }
        let f = if is_assumed
            && (role == Role::Initial
                || mentions.next && matches!(role, Role::Transition | Role::Invariant))
        {
            self.before_outputs(f, role, body)?
        } else {
            f
        };
        let ltl = &mut self.evaluator.ltl;
        Ok(match role {
            Role::Initial => (f, [f, Formula::TRUE]),
            Role::Justice => (recurrence(ltl, f), [Formula::TRUE; 2]),
            // Spectra holds a player to an invariant in the very step only if that is all its own doing.
            Role::Invariant if !mentions.next && !is_assumed && mentions.inputs => (f, [f, f]),
            Role::Invariant if !(mentions.next || is_assumed && mentions.controller) => {
                (f, [f, ltl.next(f)])
            }
            _ => (f, [Formula::TRUE, f]),
        })
    }

    /// An assumption as the environment can keep it. That moves before the controller does, which could
    /// otherwise break the assumption at will. So it sees the outputs' latest values.
    fn before_outputs(&mut self, f: Formula, role: Role, body: Expression) -> Result<Formula> {
        let Evaluator { ltl, scalars, notes, syntax, .. } = &mut *self.evaluator;
        let output = |op: &Op| {
            let &Op::Atom(atom) = op else { return None };
            scalars
                .get(scalars.partition_point(|own| own.atoms.end <= atom))
                .filter(|own| own.owner == Owner::Output)
        };
        // For each subformula: its new form, and the same a step later, each with an output that it read too soon.
        let (mut forms, at) =
            (FxHashMap::<Formula, [(Formula, Option<&str>); 2]>::default(), syntax.at(body));
        for own in ltl.outside_past(&[f]) {
            let both = match ltl[own].clone() {
                ref op if output(op).is_some() => {
                    [(own, None), (own, output(op).map(|scalar| &*scalar.name))]
                }
                Op::Next(inner) => [forms[&inner][1]; 2],
                op if op.is_boolean() => {
                    [0, 1].map(|ahead| match op.operands().iter().find_map(|a| forms[a][ahead].1) {
                        None => (ltl.window(true, ahead, ahead, own), None),
                        name => (ltl.add(op.map(|a| forms[&a][ahead].0)), name),
                    })
                }
                _ => [(own, None), (ltl.next(own), None)],
            };
            forms.insert(own, both);
        }
        match forms[&f][usize::from(role == Role::Initial)] {
            (_, None) => Ok(f),
            (_, Some(name)) if role == Role::Initial => Err(syntax
                .error(at, format!("an initial assumption cannot speak of the output `{name}`"))
                .help("the environment moves first; make it a guarantee")),
            (earlier, Some(name)) => {
                let message = format!("the environment moves before `{name}` has its next value, so this assumption is read with its present one");
                syntax.source(at.text).note(
                    notes,
                    at.span.clone(),
                    message,
                    "move the output out of `next`",
                );
                Ok(earlier)
            }
        }
    }

    fn requirement(
        &mut self,
        requirement: &'a Requirement,
        mut citation: Citation,
    ) -> Result<Stated> {
        let (mut instances, mut is_pattern) = (Vec::new(), false);
        for locals in self
            .evaluator
            .for_each(&requirement.parameters, &mut |evaluator| Ok(evaluator.locals.clone()))?
        {
            self.evaluator.locals = locals;
            instances.push(match &requirement.claim {
                &Claim::Constraint((Role::Initial, body)) if self.uses_patterns(body) => {
                    is_pattern = true;
                    (self.patterns(body, &citation)?, [Formula::TRUE; 2])
                }
                &Claim::Constraint((_, body)) if self.uses_patterns(body) => {
                    return self.evaluator.at(
                        body,
                        Err(
                            "a pattern is a requirement by itself, and takes no operator before it"
                                .to_string(),
                        ),
                    );
                }
                &Claim::Constraint(constraint) => {
                    self.constraint(constraint, requirement.is_assumed)?
                }
                Claim::Trigger(cause, effect) => {
                    let name = format!("trig_{}", citation.place.line);
                    let is_idle = triggers::idle(
                        self.evaluator,
                        &self.program.regexes,
                        [cause, effect],
                        (&requirement.body, name),
                    )?;
                    (recurrence(&mut self.evaluator.ltl, is_idle), [Formula::TRUE; 2])
                }
            });
        }
        self.evaluator.locals.clear();
        let names = Vec::from_iter(
            requirement.parameters.iter().map(|parameter| parameter.name.text.as_str()),
        );
        citation.instance = (!names.is_empty()).then(|| format!("for each {}", names.join(", ")));
        let ((formula, demands), ltl) = (self.all(&instances), &mut self.evaluator.ltl);
        let [initial, invariant, lasting] = match requirement.is_assumed {
            true => [Section::Initially, Section::Require, Section::Assume],
            false => [Section::Preset, Section::Assert, Section::Guarantee],
        };
        Ok(match requirement.claim {
            Claim::Constraint((Role::Initial, _)) if !is_pattern => {
                Stated::new(citation, initial, formula)
            }
            Claim::Constraint((Role::Transition | Role::Invariant, _)) => {
                Stated { demands: Some(demands), ..Stated::new(citation, invariant, formula) }
            }
            // Breaking a safety assumption releases the controller from its invariants, however it is written.
            Claim::Constraint((Role::Ltl, _))
                if requirement.is_assumed && is_safety(ltl, formula) =>
            {
                match ltl[formula] {
                    Op::Globally(body) if !ltl.looks_ahead(body) => Stated {
                        demands: Some([body, ltl.next(body)]),
                        ..Stated::new(citation, invariant, body)
                    },
                    Op::Globally(body) => Stated::new(citation, invariant, body),
                    _ => Stated::new(citation, initial, formula),
                }
            }
            _ => Stated::new(citation, lasting, formula),
        })
    }

    fn uses_patterns(&self, body: Expression) -> bool {
        uses_patterns(self.evaluator.syntax, self.program, body)
    }

    /// The justice of a pattern, under any `forall`s. Its other constraints become a group.
    fn patterns(&mut self, body: Expression, citation: &Citation) -> Result<Formula> {
        let (syntax, program) = (self.evaluator.syntax, self.program);
        let (name, arguments) = match syntax.node(body) {
            Node::Quantified { bound, body, .. } => {
                let mut instances = Vec::new();
                for locals in
                    self.evaluator.for_each(std::slice::from_ref(bound), &mut |evaluator| {
                        Ok(evaluator.locals.clone())
                    })?
                {
                    self.evaluator.locals = locals;
                    instances.push(deeper(|| self.patterns(*body, citation))?);
                }
                return Ok(junction(&mut self.evaluator.ltl, true, instances));
            }
            Node::Call(name, arguments) => (name, &arguments[..]),
            Node::Name(name) => (name, &[][..]),
            _ => unreachable!("it uses patterns"),
        };
        let (name, Pattern { parameters, variables, constraints }) =
            program.patterns.get_key_value(name).expect("it uses patterns");
        if parameters.len() != arguments.len() {
            return self.evaluator.at(
                body,
                Err(format!(
                    "`{name}` takes {} arguments, and here has {}",
                    parameters.len(),
                    arguments.len()
                )),
            );
        }
        let values = arguments
            .iter()
            .map(|&argument| self.evaluator.value(argument))
            .collect::<Result<Vec<_>>>()?;
        let (passed, first) = (self.evaluator.mentions, self.evaluator.scalars.len());
        let count = *self.uses.entry(name).and_modify(|count| *count += 1).or_insert(1);
        self.evaluator.locals =
            parameters.iter().map(|parameter| parameter.text.clone()).zip(values).collect();
        for variable in variables {
            let own = Name {
                text: format!("{name}{count}_{}", variable.name.text),
                at: syntax.at(body).clone(),
            };
            let value = self.evaluator.variable(&own, Owner::Internal, &variable.kind)?;
            self.evaluator.locals.push((variable.name.text.clone(), value));
        }
        let (scalars, mut said) = (first..self.evaluator.scalars.len(), Vec::new());
        for &(role, inner) in constraints {
            let (f, demands) = self.constraint((role, inner), false)?;
            if passed.next
                && role != Role::Justice
                && self.evaluator.ltl.lookahead(f) > usize::from(role != Role::Initial)
            {
                return self.evaluator.at(body, Err(format!("`{name}` looks a step ahead itself, so its arguments cannot use `next` here")));
            }
            said.push((if role == Role::Justice { f } else { Formula::TRUE }, demands));
        }
        let (justice, constraints) = self.all(&said);
        self.parts.groups.push(Group {
            citation: Citation { kind: Kind::Internal, ..citation.clone() },
            scalars,
            constraints,
        });
        Ok(justice)
    }

    fn monitor(
        &mut self,
        Monitor { name, constraints, counter, .. }: &Monitor,
    ) -> Result<[Formula; 2]> {
        let mut said = constraints
            .iter()
            .map(|&constraint| self.constraint(constraint, false))
            .collect::<Result<Vec<_>>>()?;
        if let Some(counter) = counter {
            let step = self.counting(name, counter)?;
            said.push((step, [Formula::TRUE, step]));
        }
        Ok(self.all(&said).1)
    }

    /// Each condition that holds demands its next value, so two that disagree leave none.
    fn counting(&mut self, name: &Name, counter: &Counter) -> Result<Formula> {
        let mut condition = |written: Option<Expression>| {
            written.map_or(Ok(Formula::FALSE), |body| {
                Ok::<_, crate::Error>(self.constraint((Role::Transition, body), false)?.0)
            })
        };
        let [up, down, reset] = [
            condition(counter.moves[0].0)?,
            condition(counter.moves[1].0)?,
            condition(counter.reset)?,
        ];
        let (value, ltl) = (self.evaluator.named(&name.text, &name.at)?, &mut self.evaluator.ltl);
        let now = value.integer(ltl).expect("a counter is a number");
        let (next, [low, high]) =
            (now.map(|&bit| ltl.next(bit)), [now.low, now.high].map(Number::constant));
        let moves = junction(ltl, false, [up, down, reset]);
        let mut cases =
            vec![(reset, next.equals(ltl, &low)), (ltl.not(&moves), next.equals(ltl, &now))];
        for ((holds, step, [end, other]), (_, overflow)) in
            [(up, 1, [&high, &low]), (down, -1, [&low, &high])].into_iter().zip(counter.moves)
        {
            let moved = now.plus(ltl, &Number::constant(step));
            let past_end = [
                now.equals(ltl, end),
                next.equals(ltl, if overflow == Overflow::Keeps { end } else { other }),
                ltl.constant(overflow != Overflow::Loses),
            ];
            let ways = [next.equals(ltl, &moved), junction(ltl, true, past_end)];
            cases.push((holds, junction(ltl, false, ways)));
        }
        let cases: Vec<Formula> =
            cases.iter().map(|(holds, then)| ltl.implies(holds, then)).collect();
        Ok(junction(ltl, true, cases))
    }
}
