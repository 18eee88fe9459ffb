//! The sections of a TLSF file.

use super::expression::is_reserved;
use super::lexer::Token;
use super::syntax::{Block, Declaration, Definition, Enumeration, File, Name, Width};
use super::tokens::Parser;
use crate::budget::Budget;
use crate::error::{suggestion, Error, Result, Source};
use crate::spec::tree::Section;

const SECTIONS: [(&str, Section); 10] = [
    ("INITIALLY", Section::Initially),
    ("PRESET", Section::Preset),
    ("REQUIRE", Section::Require),
    ("REQUIREMENTS", Section::Require),
    ("ASSERT", Section::Assert),
    ("INVARIANTS", Section::Assert),
    ("ASSUME", Section::Assume),
    ("ASSUMPTIONS", Section::Assume),
    ("GUARANTEE", Section::Guarantee),
    ("GUARANTEES", Section::Guarantee),
];

pub fn parse<'a>(source: Source<'a>, budget: &'a Budget) -> Result<File<'a>> {
    let mut parser = Parser::new(source, budget)?;
    let mut has_main = false;
    while parser.token != Token::End {
        match parser.keyword(&["INFO", "GLOBAL", "MAIN"])? {
            "INFO" => parser.block(Parser::info)?,
            "GLOBAL" => parser.block(Parser::global)?,
            _ if std::mem::replace(&mut has_main, true) => {
                return Err(source.error(parser.previous, "a file has only one MAIN section"))
            }
            _ => {
                parser.block(Parser::main).map(|()| parser.file.main_end = parser.previous.start)?
            }
        }
    }
    if !has_main {
        return Err(parser.expected("a MAIN section"));
    }
    Ok(parser.file)
}

impl<'a> Parser<'a> {
    /// One of `keywords`, in any letter case.
    fn keyword(&mut self, keywords: &[&'static str]) -> Result<&'static str> {
        let word = self.spelling();
        let Some(keyword) = keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
        else {
            let error = self.expected(&format!("one of {}", keywords.join(", ")));
            return Err(suggestion(word, keywords.iter().copied())
                .into_iter()
                .fold(error, Error::help));
        };
        self.advance().map(|()| *keyword)
    }

    fn name(&mut self) -> Result<Name<'a>> {
        let Token::Word(text) = self.token else { return Err(self.expected("a name")) };
        if is_reserved(text) {
            return Err(self.cursor.source.error(
                self.span.clone(),
                format!("`{text}` is an operator and cannot be a name"),
            ));
        }
        self.names.insert(text);
        self.advance().map(|()| Name { text, span: self.previous.clone() })
    }

    /// `{ entry entry ... }`, with any semicolons between.
    fn block(&mut self, mut entry: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let open = self.span.clone();
        self.expect("{")?;
        while !self.eat("}")? {
            if self.token == Token::End {
                return Err(self.cursor.source.error(open, "this brace is never closed"));
            }
            if !self.eat(";")? {
                entry(self)?;
            }
        }
        Ok(())
    }

    /// A block whose entries end with a semicolon, which the last may leave out.
    fn list(&mut self, mut entry: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.block(|parser| {
            entry(parser)?;
            if parser.at_entry_end() {
                Ok(())
            } else {
                Err(parser.expected("`;`"))
            }
        })
    }

    fn at_entry_end(&self) -> bool {
        matches!(self.token, Token::Symbol(";" | "}") | Token::End)
    }

    fn info(&mut self) -> Result<()> {
        let field = self.keyword(&["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"])?;
        self.expect(":")?;
        loop {
            match (field, self.token.clone()) {
                ("SEMANTICS" | "TARGET", _) => {
                    match self.keyword(&["Mealy", "Moore", "Strict", "Finite"])? {
                        kind @ ("Mealy" | "Moore") => {
                            *self.file.moore[usize::from(field == "TARGET")]
                                .get_or_insert(false) |= kind == "Moore";
                        }
                        "Strict" => self.file.strict = true,
                        "Finite" => {
                            let error = self.cursor.source.error(
                                self.previous.clone(),
                                "finite-word semantics (LTLf) is not supported",
                            );
                            return Err(error.help("input lassos are infinite words; use Mealy or Moore without Finite"));
                        }
                        _ => {}
                    }
                }
                ("TITLE", Token::Text(title)) => {
                    self.advance().map(|()| self.file.title = Some(title))?
                }
                ("DESCRIPTION" | "TAGS", Token::Text(_)) | ("TAGS", Token::Word(_)) => {
                    self.advance()?
                }
                ("TAGS", _) => {}
                _ => return Err(self.expected("a text in double quotes")),
            }
            if !self.eat(",")? {
                return Ok(());
            }
        }
    }

    fn global(&mut self) -> Result<()> {
        let is_parameter = self.keyword(&["PARAMETERS", "DEFINITIONS"])? == "PARAMETERS";
        self.list(|parser| {
            if !is_parameter && parser.eat("enum")? {
                parser.enumeration()
            } else {
                parser.definition(is_parameter)
            }
        })
    }

    fn definition(&mut self, is_parameter: bool) -> Result<()> {
        let (name, mut arguments, mut cases) = (self.name()?, Vec::new(), Vec::new());
        if !is_parameter && self.eat("(")? {
            arguments = self.separated(")", Self::name)?;
        }
        self.expect("=")?;
        loop {
            let (start, first) = (self.span.clone(), self.expression()?);
            let case = if self.eat(":")? { (Some(first), self.case()?) } else { (None, first) };
            if self.spelling() == "=" && !cases.is_empty() {
                return Err(self.cursor.source.error(start, "expected `;` before this definition"));
            }
            cases.push(case);
            if case.0.is_none() || self.at_entry_end() {
                self.file.definitions.push(Definition { name, is_parameter, arguments, cases });
                return Ok(());
            }
        }
    }

    fn enumeration(&mut self) -> Result<()> {
        let mut enumeration = Enumeration { name: self.name()?, width: 0, values: Vec::new() };
        self.expect("=")?;
        while enumeration.values.is_empty() || !self.at_entry_end() {
            let (name, mut patterns) = (self.name()?, Vec::new());
            self.expect(":")?;
            while patterns.is_empty() || self.eat(",")? {
                self.cursor.at = self.span.start;
                let pattern = self.cursor.take_while(|c| matches!(c, '0' | '1' | '*'));
                if pattern.is_empty() {
                    return Err(self.expected("a pattern of 0, 1 and *"));
                }
                self.span.end = self.cursor.at;
                if ![0, pattern.len()]
                    .contains(&std::mem::replace(&mut enumeration.width, pattern.len()))
                {
                    return Err(self.cursor.source.error(
                        self.span.clone(),
                        "the patterns of an enumeration must all have the same length",
                    ));
                }
                patterns.push(pattern);
                self.advance()?;
            }
            enumeration.values.push((name, patterns));
        }
        self.file.enumerations.push(enumeration);
        Ok(())
    }

    fn main(&mut self) -> Result<()> {
        let keywords: Vec<&str> =
            ["INPUTS", "OUTPUTS"].into_iter().chain(SECTIONS.map(|section| section.0)).collect();
        let keyword = self.keyword(&keywords)?;
        match SECTIONS.iter().find(|section| section.0 == keyword) {
            Some(&(_, section)) => {
                let (start, open) = (self.previous.start, self.span.end);
                self.list(|parser| {
                    parser.expression().map(|item| parser.file.items.push((section, item)))
                })?;
                let (last, close) = (self.earlier_end, self.previous.start);
                self.file.blocks.push(Block { section, start, open, last, close });
                Ok(())
            }
            None => self.list(|parser| parser.declaration(keyword == "INPUTS")),
        }
    }

    fn declaration(&mut self, is_input: bool) -> Result<()> {
        let (mut name, mut width) = (self.name()?, Width::Single);
        if self.eat("[")? {
            let first = self.expression()?;
            width = if self.eat("..")? {
                Width::Range(first, self.expression()?)
            } else {
                Width::Bus(first)
            };
            self.expect("]")?;
        } else if let Token::Word(_) = self.token {
            width = Width::Enumerated(std::mem::replace(&mut name, self.name()?));
        }
        self.file.declarations.push(Declaration { name, is_input, width });
        Ok(())
    }
}
