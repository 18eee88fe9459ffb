//! C99: a state, its inputs and its outputs as structs, and a function to start and one to step.

use super::print::{less, Language, Words};
use super::program::Value;
use super::text::{opening, plain, quoted, Identifiers};
use super::unit::{ends, integer, Run, Unit};
use crate::spec::signals::Type;

/// Those of C and C++, the macros of the headers that the code and its test include, and the code's own names.
pub const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl concept const \
    const_cast consteval constexpr constinit continue co_await co_return co_yield decltype default delete do double dynamic_cast else enum \
    explicit export extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or \
    or_eq private protected public register reinterpret_cast requires restrict return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned \
    using virtual void volatile while xor xor_eq linux unix i386 errno NULL EOF BUFSIZ FILE L_tmpnam L_ctermid P_tmpdir SEEK_CUR \
    SEEK_END SEEK_SET stderr stdin stdout";

fn is_reserved(name: &str) -> bool {
    let is_limit = name.starts_with(|c: char| c.is_ascii_uppercase())
        && ["_MAX", "_MIN", "_WIDTH"].iter().any(|end| name.ends_with(end));
    let is_standard = [
        "INT",
        "UINT",
        "SIZE",
        "PTRDIFF",
        "SIG_ATOMIC",
        "WCHAR",
        "WINT",
        "FILENAME",
        "FOPEN",
        "TMP",
    ];
    is_limit && is_standard.iter().any(|start| name.starts_with(start))
        || name.ends_with("_t") && name.contains("int")
}

pub struct C<'a> {
    unit: &'a Unit,
    name: String,
    guard: String,
    /// For each port its field, and for one that names an enumeration its type and constants.
    fields: Vec<String>,
    enumerations: Vec<(String, Vec<String>)>,
    /// The locals for each variable, for each field of the memory, and for each temporary.
    locals: [Vec<String>; 3],
}

impl<'a> C<'a> {
    pub fn new(unit: &'a Unit, name: &str) -> Self {
        let name = plain(name);
        let guard = format!("{}_H_INCLUDED", name.to_uppercase());
        let own =
            format!("{guard} {name}_init {name}_step {name}_state {name}_inputs {name}_outputs");
        let fields = Identifiers::new(&[RESERVED, &guard], is_reserved)
            .all(unit.ports.iter().map(|port| &port.name[..]));
        let mut names = Identifiers::new(&[RESERVED, &own, "state in out"], is_reserved);
        let mut enumerations = vec![Default::default(); unit.ports.len()];
        for (at, port, values) in unit.enumerations() {
            let kind = names.fresh(&format!("{name}_{}", port.name));
            let constants =
                values.iter().map(|value| names.fresh(&format!("{kind}_{value}"))).collect();
            enumerations[at] = (kind, constants);
        }
        C { unit, name, guard, fields, enumerations, locals: unit.locals(&mut names) }
    }

    fn kind(&self, value: Value) -> String {
        match (self.unit.kind(value), value) {
            (&Type::Range(low, high), _) => {
                let (is_signed, bits) = integer(low, high);
                format!("{}int{bits}_t", if is_signed { "" } else { "u" })
            }
            (Type::Enumeration(_), Value::Signal(at)) => {
                self.enumerations[self.unit.first_of_type(at)].0.clone()
            }
            _ => "bool".to_string(),
        }
    }

    /// A number as wide as its arithmetic needs.
    fn widened(&self, value: Value, number: String) -> String {
        let (low, high) = self.unit.range(value);
        if integer(low, high).1 == 32 {
            format!("(int64_t){number}")
        } else {
            number
        }
    }

    fn field(&self, at: usize) -> String {
        self.fields[self.unit.places[at].0].clone() + &self.unit.subscript(at)
    }

    fn record(&self, role: &str, mut lines: Vec<String>) -> String {
        lines.extend(lines.is_empty().then(|| "char none; // C has no empty struct.".to_string()));
        format!("typedef struct {{\n    {}\n}} {}_{role};\n\n", lines.join("\n    "), self.name)
    }

    fn signatures(&self) -> [String; 2] {
        let name = &self.name;
        [format!("void {name}_init({name}_state *state)"), format!("void {name}_step({name}_state *state, const {name}_inputs *in, {name}_outputs *out)")]
    }

    fn opening(&self, contract: &str) -> String {
        let usage = format!(
            "Call {0}_init once, and then {0}_step once in each cycle. A step reads all inputs and sets all outputs.\n\
             It has no loop, and keeps nothing outside the state.\n{1}",
            self.name,
            self.unit.note_on_ranges()
        );
        opening("//", contract, &usage)
    }

    fn declarations(&self) -> String {
        let mut text = "#include <stdbool.h>\n#include <stdint.h>\n\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n".to_string();
        for (at, ..) in self.unit.enumerations() {
            let (kind, constants) = &self.enumerations[at];
            text += &format!("typedef enum {{\n    {}\n}} {kind};\n\n", constants.join(",\n    "));
        }
        for (role, is_input) in [("inputs", true), ("outputs", false)] {
            let lines = self.unit.side(is_input).map(|(at, port)| {
                let lengths =
                    String::from_iter(port.shape.iter().map(|length| format!("[{length}]")));
                let kind = self.kind(Value::Signal(port.elements[0]));
                format!(
                    "{kind} {}{lengths};{}",
                    self.fields[at],
                    port.remark(" // ", &self.fields[at])
                )
            });
            text += &self.record(role, lines.collect());
        }
        let memory = self.unit.program.memory.iter().enumerate().map(|(at, field)| {
            format!(
                "{} {};{}",
                self.kind(Value::Memory(at)),
                self.locals[1][at],
                field.remark(" // ")
            )
        });
        let [init, step] = self.signatures();
        text + &self.record("state", memory.collect())
            + &format!("{init};\n{step};\n\n#ifdef __cplusplus\n}}\n#endif\n")
    }

    pub fn header(&self, contract: &str) -> String {
        format!(
            "{}\n#ifndef {1}\n#define {1}\n\n{2}\n#endif\n",
            self.opening(contract),
            self.guard,
            self.declarations()
        )
    }

    /// An input as the nearest value of its type.
    fn clamped(&self, at: usize) -> String {
        let (value, given) = (Value::Signal(at), format!("in->{}", self.field(at)));
        let ((low, high), kind) = (self.unit.range(value), self.kind(value));
        let last = self.constant(value, self.unit.kind(value).size() - 1);
        if let Type::Enumeration(_) = self.unit.kind(value) {
            return format!("(unsigned){given} > {high}u ? {last} : {given}");
        }
        let ((is_signed, bits), mut text) = (integer(low, high), given.clone());
        for (sign, end, limit) in
            [('>', high, ends(is_signed, bits).1), ('<', low, ends(is_signed, bits).0)]
        {
            text =
                if end == limit { text } else { format!("{given} {sign} {end} ? {end} : {text}") };
        }
        if text == given {
            text
        } else {
            format!("({kind})({text})")
        }
    }

    /// Without the `stem` of a header's name, it has the declarations itself.
    pub fn source(&self, contract: &str, stem: Option<&str>) -> String {
        let (unit, [init, step]) = (self.unit, self.signatures());
        let declarations =
            stem.map_or_else(|| self.declarations(), |stem| format!("#include \"{stem}.h\"\n"));
        let (mut start, mut lines) = (String::new(), Vec::new());
        for at in 0..unit.program.memory.len() {
            let (value, local) = (Value::Memory(at), &self.locals[1][at]);
            start += &format!("    state->{local} = {};\n", self.constant(value, 0));
            lines.extend(
                unit.read
                    .contains(&value)
                    .then(|| format!("const {} {local} = state->{local};", self.kind(value))),
            );
        }
        if start.is_empty() {
            start += "    state->none = 0;\n";
            lines.push("(void)state;".to_string());
        }
        lines.extend(unit.used_inputs().next().is_none().then(|| "(void)in;".to_string()));
        lines.extend(unit.side(false).next().is_none().then(|| "out->none = 0;".to_string()));
        for at in unit.used_inputs().filter(|&at| unit.variables[at].kind != Type::Boolean) {
            lines.push(format!(
                "const {} {} = {};",
                self.kind(Value::Signal(at)),
                self.locals[0][at],
                self.clamped(at)
            ));
        }
        let defaults = unit.defaulted().map(|at| {
            format!("    out->{} = {};\n", self.field(at), self.constant(Value::Signal(at), 0))
        });
        let parts = [
            lines.iter().map(|line| format!("    {line}\n")).collect(),
            defaults.collect(),
            self.block(&unit.program.body, 1),
        ];
        let body =
            Vec::from_iter(parts.into_iter().filter(|part: &String| !part.is_empty())).join("\n");
        format!(
            "{}\n{declarations}\n{init}\n{{\n{start}}}\n\n{step}\n{{\n{body}}}\n",
            self.opening(contract)
        )
    }

    pub fn testbench(&self, about: &str, stem: &str, runs: &[Run]) -> String {
        let (unit, name) = (self.unit, &self.name);
        let record = |is_input: bool, codes: &[usize]| {
            let ports = unit.side(is_input).map(|own| {
                own.1.nested(['{', '}'], |at| self.constant(Value::Signal(at), codes[at]))
            });
            Some(Vec::from_iter(ports).join(", "))
                .filter(|text| !text.is_empty())
                .unwrap_or("0".to_string())
        };
        let mut rows = String::new();
        for run in runs {
            for (at, (codes, steps)) in run.steps.iter().enumerate() {
                let title = if at == 0 { quoted(&run.title) } else { "NULL".to_string() };
                rows += &format!(
                    "    {{{title}, {steps}, {{{}}}, {{{}}}}},\n",
                    record(true, codes),
                    record(false, codes)
                );
            }
        }
        let check = |at: usize| {
            format!(
                "            if (out.{0} != rows[row].out.{0}) wrong = \"{0}\";\n",
                self.field(at)
            )
        };
        let checks = String::from_iter(
            unit.side(false).flat_map(|own| &own.1.elements).map(|&at| check(at)),
        );
        format!(
            r#"{}
#include <stdio.h>
#include "{stem}.h"

// A row with a title starts a run.
static const struct {{
    const char *title;
    unsigned long steps;
    {name}_inputs in;
    {name}_outputs out;
}} rows[] = {{
{rows}}};

int main(void)
{{
    {name}_state state;
    const char *title = "";
    unsigned long step = 0;
    {name}_init(&state);
    for (size_t row = 0; row < sizeof rows / sizeof rows[0]; row++) {{
        if (rows[row].title != NULL) {{
            {name}_init(&state);
            title = rows[row].title;
            step = 0;
        }}
        for (unsigned long again = 0; again < rows[row].steps; again++, step++) {{
            {name}_outputs out;
            const char *wrong = NULL;
            {name}_step(&state, &rows[row].in, &out);
{checks}            if (wrong != NULL) {{
                printf("FAIL: %s is wrong in step %lu of the run for %s\n", wrong, step, title);
                return 1;
            }}
        }}
    }}
    puts("PASS");
    return 0;
}}
"#,
            opening("//", about, "Compile it together with the controller, and run it.")
        )
    }
}

impl Language for C<'_> {
    const WORDS: Words = Words {
        truth: ["false", "true"],
        junctions: ["||", "&&"],
        not: "!",
        branches: ["if (@) {", "} else if (@) {", "} else {", "}"],
        cases: ["switch (@) {", "case @:", "default: // @", "break;", "", "}"],
        nothing: "",
        brackets_lines: false,
    };

    fn read(&self, value: Value) -> String {
        match value {
            Value::Signal(at) if !self.unit.variables[at].is_input => {
                format!("out->{}", self.field(at))
            }
            Value::Signal(at) if self.unit.variables[at].kind == Type::Boolean => {
                format!("in->{}", self.field(at))
            }
            _ => value.among(&self.locals).clone(),
        }
    }

    fn constant(&self, value: Value, code: usize) -> String {
        match (self.unit.kind(value), value) {
            (Type::Boolean, _) => (code == 1).to_string(),
            (Type::Enumeration(_), Value::Signal(at)) => {
                self.enumerations[self.unit.first_of_type(at)].1[code].clone()
            }
            (kind, _) => kind.text(code),
        }
    }

    fn bit(&self, value: Value, place: usize, sign: bool) -> String {
        let code = match self.unit.range(value).0 {
            0 => self.read(value),
            low => format!("({})", less(&self.widened(value, self.read(value)), low)),
        };
        format!("({code} & {}) {} 0", 1u64 << place, if sign { "!=" } else { "==" })
    }

    fn assignment(&self, value: Value) -> String {
        match value {
            Value::Signal(at) => format!("out->{} = @;", self.field(at)),
            Value::Memory(_) => format!("state->{} = @;", self.read(value)),
            Value::Temporary(_) => format!("const bool {} = @;", self.read(value)),
        }
    }

    fn composed(&self, value: Value, bits: &[(usize, String)]) -> String {
        let (low, high) = self.unit.range(value);
        let first = (low != 0 || integer(low, high).1 >= 32)
            .then(|| format!("{}{low}", if integer(low, high).1 >= 32 { "(int64_t)" } else { "" }));
        let terms = first
            .into_iter()
            .chain(bits.iter().map(|(place, bit)| format!("({bit} ? {} : 0)", 1u64 << place)));
        format!("({})({})", self.kind(value), Vec::from_iter(terms).join(" + "))
    }

    fn counted(&self, value: Value, sign: char) -> String {
        format!("({})({} {sign} 1)", self.kind(value), self.read(value))
    }
}
