//! How a TLSF file spells its signals, and its places for new assumptions.

use super::parser;
use super::syntax::{Block, Definition, File, Kind, Width};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::format::layout::{indentation, Layout, Slot, SECTIONS};
use crate::format::text::Cursor;
use crate::spec::editable::{Bus, Constant, Editable, Term};
use crate::spec::tree::Section;
use crate::spec::Spec;

pub fn prepare(
    source: Source<'_>,
    spec: &Spec,
    editable: &mut Editable,
    budget: &Budget,
) -> Result<Layout> {
    let file = parser::parse(source, budget)?;
    if !file.has_single_operators {
        (editable.and, editable.or) = ("&&", "||");
    }
    name_signals(source, &file, spec, editable);
    editable.constants = parameters(source, &file, spec);
    let sections = [Section::Initially, Section::Require, Section::Assume];
    let slots = std::array::from_fn(|at| slot(source, &file, sections[at], SECTIONS[at]));
    Ok(Layout::Tlsf { slots: Box::new(slots), is_strict: file.strict, end: file.main_end })
}

/// Those that are plain numbers, with the values that the specification was read with.
fn parameters(source: Source<'_>, file: &File<'_>, spec: &Spec) -> Vec<Constant> {
    let parameter = |own: &Definition<'_>| {
        let (span, name) = (file.expressions[own.cases.first()?.1].span.clone(), own.name.text);
        let given = spec.origin.parameters.iter().rfind(|given| given.0 == name);
        let value =
            given.map(|given| given.1).or_else(|| source.text[span.clone()].parse().ok())?;
        Some(Constant { span, value, name: Some(name.to_string()), is_time: true })
    };
    file.definitions.iter().filter(|own| own.is_parameter).filter_map(parameter).collect()
}

fn name_signals(source: Source<'_>, file: &File<'_>, spec: &Spec, editable: &mut Editable) {
    let buses = file.declarations.iter().filter(|signal| !matches!(signal.width, Width::Single));
    let is_bus = |name: &str| buses.clone().any(|bus| bus.name.text == name);
    let is_single = |name: &str| file.declarations.iter().any(|signal| signal.name.text == name);
    for (signal, name) in spec.signals.names.iter().enumerate() {
        let bit = name.rsplit_once('_').filter(|(bus, _)| is_bus(bus) && !is_single(name));
        let text = bit.map_or(name.clone(), |(bus, index)| format!("{bus}[{index}]"));
        editable.terms.push(Term::signal(text, signal < spec.signals.inputs));
    }
    for bus in buses.clone() {
        let width = match bus.width {
            Width::Bus(width) => source.text[file.expressions[width].span.clone()].to_string(),
            Width::Range(from, _) if matches!(file.expressions[from].kind, Kind::Number(0)) => {
                format!("SIZEOF {}", bus.name.text)
            }
            _ => continue,
        };
        let name = Term::signal(bus.name.text.to_string(), bus.is_input);
        editable.buses.push(Bus { name, width });
    }
    let is_taken = |name: &str| {
        is_single(name) || file.definitions.iter().any(|definition| definition.name.text == name)
    };
    let names =
        (0..).flat_map(|primes| ["i", "j"].map(|name| name.to_string() + &"_".repeat(primes)));
    let mut free = names.filter(|name| !is_taken(name));
    editable.indices = [(); 2].map(|()| free.next().unwrap_or_default());
}

/// The blanks before the first entry of a block, if that starts a line.
fn inner_indentation<'a>(source: Source<'a>, block: &Block) -> Option<&'a str> {
    let mut cursor = Cursor { source, at: block.open };
    cursor.skip_blanks(&["//"]).ok()?;
    indentation(source.text, cursor.at).filter(|_| cursor.at < block.close)
}

/// The end of the last block of a section, or else a new block before the first guarantees.
fn slot(source: Source<'_>, file: &File<'_>, section: Section, keyword: &str) -> Slot {
    let text = source.text;
    if let Some(block) = file.blocks.iter().rfind(|block| block.section == section) {
        let is_open = !text[..block.last].ends_with([';', '{']);
        let also = is_open.then_some((block.last, ";"));
        let Some(outer) = indentation(text, block.close) else {
            return Slot { at: block.last, glue: [" ", "; ", ";"].map(String::from), also };
        };
        let inner = inner_indentation(source, block).map_or(format!("{outer}  "), String::from);
        // Blank lines before the brace stay before it.
        let used = text[..block.close].trim_end().len();
        let at = used + text[used..].find('\n').map_or(0, |at| at + 1);
        return Slot { at, glue: [inner.clone(), format!(";\n{inner}"), ";\n".into()], also };
    }
    let next = file.blocks.iter().find(|block| block.section.is_promise());
    let mut at = next.map_or(file.main_end, |block| block.start);
    let (Some(block), Some(outer)) = (next, indentation(text, at)) else {
        return Slot {
            at,
            glue: [format!("{keyword} {{ "), "; ".into(), "; } ".into()],
            also: None,
        };
    };
    // Comment lines right above a block belong to it.
    at -= outer.len();
    let line_before = |at: usize| text[..at].strip_suffix('\n')?.rsplit('\n').next();
    while let Some(comment) = line_before(at).filter(|line| is_comment_line(line)) {
        at -= comment.len() + 1;
    }
    let gap = if line_before(at).is_some_and(|line| line.trim().is_empty()) { "\n" } else { "" };
    let inner = inner_indentation(source, block).map_or(format!("{outer}  "), String::from);
    let (head, tail) = (format!("{outer}{keyword} {{\n{inner}"), format!(";\n{outer}}}\n{gap}"));
    Slot { at, glue: [head, format!(";\n{inner}"), tail], also: None }
}

fn is_comment_line(line: &str) -> bool {
    line.trim_start().starts_with("//") && !line.contains("*/")
}
