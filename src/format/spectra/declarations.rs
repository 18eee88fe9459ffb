//! The parser for all of a Spectra file but its expressions.

use super::triggers::{self, Regex};
use crate::error::{Result, Source};
use crate::format::typed::names::{Definition, Definitions, Owner};
use crate::format::typed::parser::{Class, Parser};
use crate::format::typed::syntax::{At, Base, Expression, Name, Node, Parameter, Syntax, TypeName};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Also a use of a pattern.
    Initial,
    /// `G`.
    Transition,
    /// `alw`.
    Invariant,
    Justice,
    Ltl,
}

pub type Constraint = (Role, Expression);

pub enum Claim {
    Constraint(Constraint),
    /// Once the first has matched, the second must.
    Trigger(Regex, Regex),
}

pub struct Requirement {
    pub is_assumed: bool,
    pub name: Option<String>,
    pub parameters: Vec<Parameter>,
    pub claim: Claim,
    /// All of it, and what follows its name.
    pub at: At,
    pub body: At,
}

pub struct Pattern {
    pub parameters: Vec<Name>,
    pub variables: Vec<Parameter>,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Overflow {
    #[default]
    Loses,
    Keeps,
    Wraps,
}

#[derive(Default)]
pub struct Counter {
    /// The conditions for going up and for going down, each with what happens past the end.
    pub moves: [(Option<Expression>, Overflow); 2],
    pub reset: Option<Expression>,
}

/// A monitor, or a counter with its initial constraints.
pub struct Monitor {
    pub name: Name,
    pub constraints: Vec<Constraint>,
    pub counter: Option<Counter>,
    pub at: At,
}

/// An imported file adds its definitions and its monitors, but no ports or requirements.
#[derive(Default)]
pub struct Program {
    pub title: Option<String>,
    pub definitions: Definitions,
    pub variables: Vec<Name>,
    pub monitors: Vec<Monitor>,
    pub patterns: FxHashMap<String, Pattern>,
    pub regexes: FxHashMap<String, Regex>,
    pub requirements: Vec<Requirement>,
    /// The first requirement of each imported file that has any.
    pub ignored: Vec<At>,
}

const KEYWORDS: [&str; 25] = [
    "import",
    "env",
    "envvar",
    "in",
    "input",
    "sys",
    "sysvar",
    "out",
    "output",
    "aux",
    "auxvar",
    "type",
    "define",
    "regexp",
    "predicate",
    "pattern",
    "monitor",
    "counter",
    "gar",
    "guarantee",
    "asm",
    "assumption",
    "weight",
    "regtest",
    "var",
];

struct File<'a> {
    parser: Parser<'a>,
    program: &'a mut Program,
    is_imported: bool,
}

/// Adds a file to the program, and gives its imports.
pub fn parse(syntax: &mut Syntax, source: Source<'_>, program: &mut Program) -> Result<Vec<Name>> {
    let (is_imported, mut imports) = (!syntax.texts.is_empty(), Vec::new());
    let mut file = File {
        parser: Parser::new(syntax, source.name.to_string(), source.text.to_string())?,
        program,
        is_imported,
    };
    while file.parser.peek(0).class != Class::End {
        if file.parser.eat("import") {
            let is_path = file.parser.peek(0).class == Class::String;
            imports.push(if is_path {
                file.parser.take()
            } else {
                return Err(file.parser.expected("a file's name in quotes"));
            });
        } else if file.parser.eat("spec") || file.parser.eat("module") {
            file.program.title.get_or_insert(file.parser.name()?.text);
        } else if !file.parser.eat(";") {
            file.declaration()?;
        }
    }
    Ok(imports)
}

impl File<'_> {
    fn define(&mut self, name: Name, definition: Definition) -> Result<()> {
        self.program.definitions.add(self.parser.syntax, name, definition)
    }

    fn end(&mut self) -> Result<()> {
        if self.parser.eat(";") {
            Ok(())
        } else {
            Err(self.parser.expected("an operator or `;`"))
        }
    }

    fn declaration(&mut self) -> Result<()> {
        let unexpected = |this: &Self| {
            this.parser.expected("a declaration, such as `env`, `sys`, `define`, `asm` or `gar`")
        };
        if !KEYWORDS.contains(&self.parser.word(0)) || self.parser.word(0) == "var" {
            return Err(unexpected(self));
        }
        let Name { text: keyword, at } = self.parser.take();
        match &*keyword {
            "env" | "envvar" | "in" | "input" => self.variable(Owner::Input),
            "sys" | "sysvar" | "out" | "output" => self.variable(Owner::Output),
            "aux" | "auxvar" => self.variable(Owner::Internal),
            "type" => {
                let name = self.parser.name()?;
                let kind = self.parser.expect("=").and_then(|()| self.parser.type_name())?;
                self.parser.expect(";").and_then(|()| self.define(name, Definition::Type(kind)))
            }
            "define" => self.defines(),
            "regexp" => {
                let name = self.parser.name()?;
                let regex =
                    self.parser.expect(":=").and_then(|()| triggers::parse(&mut self.parser))?;
                self.program.regexes.entry(name.text).or_insert(regex);
                self.end()
            }
            "predicate" => self.predicate(),
            "pattern" => self.pattern(),
            "monitor" | "counter" => self.monitor(keyword == "counter", at.span.start),
            "weight" => Err(self
                .parser
                .syntax
                .error(&at, "weights are not supported")
                .help("leave out `weight`, or state a bound on the cost with a counter")),
            "regtest" => Err(self.parser.syntax.error(&at, "`regtest` is not supported")),
            _ => self.requirement(keyword.starts_with('a'), at.span.start),
        }
    }

    fn variable(&mut self, owner: Owner) -> Result<()> {
        let Parameter { name, kind } = self.parser.parameter()?;
        self.parser.expect(";")?;
        self.program.variables.extend((!self.is_imported).then(|| name.clone()));
        self.define(name, Definition::Variable(owner, kind))
    }

    fn defines(&mut self) -> Result<()> {
        loop {
            let (name, _) = (self.parser.name()?, self.parser.lengths()?);
            let body = self.parser.expect(":=").and_then(|()| self.parser.expression())?;
            self.end().and_then(|()| self.define(name, Definition::Define(body)))?;
            while self.parser.eat(";") {}
            if KEYWORDS.contains(&self.parser.word(0)) || self.parser.peek(0).class != Class::Word {
                return Ok(());
            }
        }
    }

    fn predicate(&mut self) -> Result<()> {
        let name = self.parser.name()?;
        let parameters = if self.parser.eat("(") {
            self.parser.list(")", Parser::parameter)?
        } else {
            Vec::new()
        };
        let has_braces = self.parser.eat("{");
        if !has_braces {
            self.parser.expect(":")?;
        }
        let body = self.parser.expression()?;
        if has_braces {
            self.parser.eat(";");
            self.parser.expect("}")?;
        } else {
            self.end()?;
        }
        self.define(name, Definition::Predicate(parameters, body))
    }

    fn role(&mut self) -> Result<Role> {
        let role = match self.parser.word(0) {
            "ini" | "initially" => Role::Initial,
            "G" | "trans" => Role::Transition,
            "alw" | "always" => Role::Invariant,
            "GF" | "alwEv" | "alwaysEventually" => Role::Justice,
            "ltl" if self.parser.word(1) != ";" => Role::Ltl,
            "GE" | "GEF" => {
                let Name { text, at } = self.parser.take();
                return Err(self
                    .parser
                    .syntax
                    .error(&at, format!("existential guarantees with `{text}` are not supported"))
                    .help(
                        "they say what must stay possible, which no formula on single runs does",
                    ));
            }
            _ => return Ok(Role::Initial),
        };
        self.parser.take();
        Ok(role)
    }

    fn expression(&mut self, role: Role) -> Result<Constraint> {
        self.parser.is_ltl = role == Role::Ltl;
        let body = self.parser.expression()?;
        self.parser.is_ltl = false;
        self.end().map(|()| (role, body))
    }

    /// A constraint of a pattern or a monitor, with one of these roles.
    fn constraint(&mut self, roles: &[Role]) -> Result<Constraint> {
        let (start, role) = (self.parser.start(), self.role()?);
        if !roles.contains(&role) {
            return Err(self
                .parser
                .syntax
                .error(&self.parser.since(start), "this kind of constraint cannot stand here"));
        }
        self.expression(role)
    }

    fn pattern(&mut self) -> Result<()> {
        let name = self.parser.name()?;
        let parameters =
            if self.parser.eat("(") { self.parser.list(")", Parser::name)? } else { Vec::new() };
        let mut pattern = Pattern { parameters, variables: Vec::new(), constraints: Vec::new() };
        self.parser.expect("{")?;
        while !self.parser.eat("}") {
            if self.parser.eat("var") {
                pattern.variables.push(self.parser.parameter()?);
            } else if !self.parser.eat(";") {
                pattern.constraints.push(self.constraint(&[
                    Role::Initial,
                    Role::Transition,
                    Role::Invariant,
                    Role::Justice,
                ])?);
            }
        }
        self.program.patterns.entry(name.text).or_insert(pattern);
        Ok(())
    }

    fn monitor(&mut self, is_counter: bool, start: usize) -> Result<()> {
        let Parameter { name, kind } =
            if is_counter { self.counted()? } else { self.parser.parameter()? };
        let mut monitor = Monitor {
            name: name.clone(),
            constraints: Vec::new(),
            counter: is_counter.then(Counter::default),
            at: self.parser.since(start),
        };
        self.parser.expect("{")?;
        while !self.parser.eat("}") {
            match &mut monitor.counter {
                _ if self.parser.eat(";") => {}
                Some(counter) if self.parser.word(1) == ":" => self.setting(counter)?,
                Some(_) => monitor.constraints.push(self.constraint(&[Role::Initial])?),
                None => monitor.constraints.push(self.constraint(&[
                    Role::Initial,
                    Role::Transition,
                    Role::Invariant,
                ])?),
            }
        }
        self.program.monitors.push(monitor);
        self.define(name, Definition::Variable(Owner::Internal, kind))
    }

    /// The name of a counter, and its range.
    fn counted(&mut self) -> Result<Parameter> {
        let (name, start) = (self.parser.name()?, self.parser.start());
        let low = self.parser.expect("(").and_then(|()| self.parser.number())?;
        let high = self.parser.expect("..").and_then(|()| self.parser.number())?;
        self.parser.expect(")")?;
        Ok(Parameter {
            name,
            kind: TypeName {
                base: Base::Range(low, high),
                lengths: Vec::new(),
                at: self.parser.since(start),
            },
        })
    }

    fn setting(&mut self, counter: &mut Counter) -> Result<()> {
        let (Name { text, at }, _) = (self.parser.take(), self.parser.take());
        let condition = match &*text {
            "inc" => &mut counter.moves[0].0,
            "dec" => &mut counter.moves[1].0,
            "reset" => &mut counter.reset,
            "overflow" | "underflow" => {
                counter.moves[usize::from(text == "underflow")].1 = match self.parser.word(0) {
                    "false" | "FALSE" => Overflow::Loses,
                    "keep" => Overflow::Keeps,
                    "modulo" => Overflow::Wraps,
                    _ => return Err(self.parser.expected("`false`, `keep` or `modulo`")),
                };
                self.parser.take();
                return self.parser.expect(";");
            }
            _ => {
                return Err(self
                    .parser
                    .syntax
                    .error(&at, format!("a counter has no `{text}`"))
                    .help("it has `inc`, `dec`, `reset`, `overflow` and `underflow`"))
            }
        };
        match condition.replace(self.expression(Role::Transition)?.1) {
            Some(_) => Err(self
                .parser
                .syntax
                .error(&at, format!("this counter has `{text}` twice"))
                .help("join the conditions with `|`")),
            None => Ok(()),
        }
    }

    fn requirement(&mut self, is_assumed: bool, start: usize) -> Result<()> {
        let is_named =
            self.parser.peek(0).class == Class::Word && matches!(self.parser.word(1), ":" | "{");
        let name = is_named.then(|| self.parser.take().text);
        let parameters = if self.parser.eat("{") {
            self.parser.list("}", Parser::parameter)?
        } else {
            Vec::new()
        };
        if is_named || !parameters.is_empty() {
            self.parser.expect(":")?;
        }
        let (first, role) = (self.parser.start(), self.role()?);
        let claim = if role == Role::Initial && self.parser.eat("trig") {
            let cause = triggers::parse(&mut self.parser)?;
            let effect =
                self.parser.expect("|=>").and_then(|()| triggers::parse(&mut self.parser))?;
            self.end().map(|()| Claim::Trigger(cause, effect))?
        } else if matches!(role, Role::Transition | Role::Invariant | Role::Justice)
            && self.parser.eat("regexp")
        {
            // The matches follow each other without a gap, or under `GF` with any.
            let any = self.parser.since(first);
            let any = Regex::anything(self.parser.syntax.add(Node::Boolean(true), any));
            let matched = triggers::parse(&mut self.parser)?;
            self.end().map(|()| {
                Claim::Trigger(
                    any.clone(),
                    if role == Role::Justice { any.then(matched) } else { matched },
                )
            })?
        } else {
            Claim::Constraint(self.expression(role)?)
        };
        let (at, mut body) = (self.parser.since(start), self.parser.since(first));
        body.span.end -= 1;
        match self.is_imported {
            true if self.program.ignored.last().is_some_and(|last| last.text == at.text) => {}
            true => self.program.ignored.push(at),
            false => self.program.requirements.push(Requirement {
                is_assumed,
                name,
                parameters,
                claim,
                at,
                body,
            }),
        }
        Ok(())
    }
}
