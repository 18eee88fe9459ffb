//! The requirements and variables of one component, out of FRET's JSON.

use crate::error::{name_list, suggestion, Error, Result, Source};
use crate::format::typed::names::Owner;
use rustc_hash::FxHashSet;
use serde_json::Value;

#[derive(Clone)]
pub struct Requirement {
    pub id: String,
    /// As its author wrote it, on one line.
    pub text: String,
    pub formula: Option<String>,
    /// Where its ID is in the file.
    pub offset: usize,
    /// Whether its formula asks for the response in the step at hand, and remembers no earlier failure.
    pub is_stepwise: bool,
}

impl Requirement {
    pub fn is_assumed(&self) -> bool {
        self.id.to_lowercase().contains("assumption")
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    /// FRET's `dataType` and `idType`.
    pub kind: String,
    pub role: String,
    pub owner: Option<Owner>,
    pub assignment: String,
}

#[derive(Clone)]
pub struct Project {
    pub component: String,
    pub requirements: Vec<Requirement>,
    pub variables: Vec<Variable>,
    /// The requirements that have a text, but neither a component nor a formula.
    pub unformalized: Vec<String>,
}

fn text<'a>(entry: &'a Value, key: &str) -> &'a str {
    entry[key].as_str().unwrap_or_default().trim()
}

fn component_of(requirement: &Value) -> &str {
    text(&requirement["semantics"], "component_name")
}

pub fn read(source: Source<'_>, wanted: Option<&str>) -> Result<Project> {
    let json: Value = serde_json::from_str(source.text).map_err(|error| {
        let start: usize = source
            .text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let (at, cause) = (start + error.column().saturating_sub(1), error.to_string());
        source.error(
            at..at + 1,
            format!(
                "this is no valid JSON: {}",
                cause.split(" at line").next().unwrap_or_default()
            ),
        )
    })?;
    let (Some(all), Some(variables)) =
        (json["requirements"].as_array(), json["variables"].as_array())
    else {
        return Err(Error::input(format!("{} has FRET's requirements, but not their variables", source.name))
            .help("complete the variable mapping in FRET, and export the project with \"Requirements & Variables\""));
    };
    let mut components: Vec<&str> =
        all.iter().map(component_of).filter(|name| !name.is_empty()).collect();
    components.sort_unstable();
    components.dedup();
    let listing = format!("the components are {}", name_list(&components));
    let component = match (wanted, &components[..]) {
        (_, []) => {
            return Err(Error::input(format!(
                "{} has no requirement that FRET has formalized",
                source.name
            )))
        }
        (None, &[only]) => only,
        (None, _) => {
            return Err(Error::input(format!(
                "{} has several components; pick one with --component",
                source.name
            ))
            .help(listing))
        }
        (Some(name), _) if components.contains(&name) => name,
        (Some(name), _) => {
            return Err(Error::input(format!("{} has no component `{name}`", source.name))
                .help(suggestion(name, components).unwrap_or(listing)))
        }
    };
    let mut offsets = source.text.match_indices("\"reqid\"").map(|found| found.0);
    let (mut project, mut projects) = (
        Project {
            component: component.to_string(),
            requirements: Vec::new(),
            variables: Vec::new(),
            unformalized: Vec::new(),
        },
        FxHashSet::default(),
    );
    for entry in all {
        let (id, offset) = (
            text(entry, "reqid").to_string(),
            entry.get("reqid").and_then(|_| offsets.next()).unwrap_or(0),
        );
        let words = text(entry, "fulltext").split(|c: char| c.is_whitespace() || c.is_control());
        let written = Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ");
        if component_of(entry) == component {
            let formula = Some(text(&entry["semantics"], "ptExpanded").to_string())
                .filter(|formula| !formula.is_empty());
            let is_absent = |field: &Value| matches!(field.as_str(), None | Some("null"));
            let semantics = &entry["semantics"];
            let is_stepwise = is_absent(&semantics["scope"]["type"])
                && match text(semantics, "timing") {
                    "always" => is_absent(&semantics["condition"]),
                    timing => matches!(timing, "immediately" | "next"),
                };
            project.requirements.push(Requirement {
                id,
                text: written,
                formula,
                offset,
                is_stepwise,
            });
            projects.insert(text(entry, "project"));
        } else if component_of(entry).is_empty() && !written.is_empty() {
            project.unformalized.push(id);
        }
    }
    // The list also has the ports of Simulink models, which have no `idType`.
    let is_own = |entry: &&Value| {
        text(entry, "component_name") == component
            && entry["idType"].is_string()
            && (projects.contains(text(entry, "project")) || text(entry, "project").is_empty())
    };
    let mut seen = FxHashSet::default();
    for entry in
        variables.iter().filter(is_own).filter(|entry| seen.insert(text(entry, "variable_name")))
    {
        let role = text(entry, "idType");
        let owner = [("Input", Owner::Input), ("Output", Owner::Output)]
            .into_iter()
            .find(|own| own.0 == role)
            .map(|own| own.1);
        let [name, kind, assignment] = [
            "variable_name",
            "dataType",
            if role == "Mode" { "modeRequirement" } else { "assignment" },
        ]
        .map(|key| text(entry, key).to_string());
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return Err(Error::input(format!("{} has a variable named `{name}`", source.name))
                .help("a name has letters, digits and `_`"));
        }
        project.variables.push(Variable { name, kind, role: role.to_string(), owner, assignment });
    }
    Ok(project)
}
