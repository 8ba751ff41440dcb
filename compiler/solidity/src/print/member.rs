//! Members as the templates take them.

use serde::Serialize;
use stipulac_runtime::{Helper, Hook, Kind, Piece};

use super::code::{Printer, indent};
use crate::link::Linked;
use crate::tree::{Function, Member, Mutability, Own, Parameter, Storage, Visibility};

/// Each line has its indentation, and none if it is blank.
#[derive(Serialize)]
pub struct Printed {
    pub lines: Vec<String>,
    /// Whether a blank line comes before it.
    pub apart: bool,
    /// Members of one line stand together, if they are of one kind.
    #[serde(skip)]
    pub group: Option<u8>,
}

impl Printer<'_> {
    pub fn member(self, own: Own, member: &Member) -> Printed {
        let name = self.names.of(own);
        let (doc, code, group) = match member {
            Member::Enum { doc, variants } => (doc, braced(&format!("enum {name}"), separated(variants)), None),
            Member::Struct { doc, fields } => (doc, self.structure(name, fields), None),
            Member::Log { doc, parameters } => {
                let parameters: Vec<String> = parameters.iter().map(|each| self.parameter(each, "")).collect();
                (doc, self.listed(&format!("event {name}"), &parameters, ";"), Some(0))
            }
            Member::Variable { doc, ty, storage, value } => {
                let (word, group) = match storage {
                    Storage::Constant => (" constant", if matches!(own, Own::Role(_) | Own::AnyParty) { 1 } else { 2 }),
                    Storage::Immutable => (" immutable", 2),
                    Storage::Stored => ("", 3),
                };
                let declared = format!("{} private{word} {name}", self.ty(*ty));
                let code = value
                    .as_ref()
                    .map_or_else(|| vec![format!("{declared};")], |value| self.assignment(&declared, value));
                (doc, code, Some(group))
            }
            Member::Function(function) => {
                return Printed { lines: indent(self.function(own, function)), apart: true, group: None };
            }
        };
        Printed { lines: indent(doc.iter().cloned().chain(code)), apart: true, group }
    }

    fn structure(self, name: &str, fields: &[Parameter]) -> Vec<String> {
        braced(&format!("struct {name}"), fields.iter().map(|field| self.parameter(field, "") + ";").collect())
    }

    fn function(self, own: Own, function: &Function) -> Vec<String> {
        let name = self.names.of(own);
        let (mut lines, mut body) = (Vec::new(), Vec::new());
        if let Some(spill) = &function.spill {
            let ty = self.names.locals_struct(own);
            lines.push(format!("/// @dev The local variables of `{name}`, which are too many for the EVM's stack."));
            lines.extend(self.structure(&ty, &function.locals()));
            lines.push(String::new());
            body.push(format!("{ty} memory {};", spill.variable));
        }
        body.extend(Printer { spill: function.spill.as_ref(), ..self }.deeper().block(&function.body));
        lines.extend(function.doc.iter().cloned().chain(self.header(name, function)).chain(indent(body)));
        lines.push("}".into());
        lines
    }

    fn header(self, name: &str, function: &Function) -> Vec<String> {
        let (start, visibility, modifier) = match function.visibility {
            Visibility::Constructor => ("", "", ""),
            Visibility::External | Visibility::Forwarded => ("function ", "external", ""),
            Visibility::Step => ("function ", "external", "step"),
            Visibility::Private => ("function ", "private", ""),
        };
        let mutability = match function.mutability {
            Mutability::Pure => "pure",
            Mutability::View => "view",
            Mutability::Writes => "",
            Mutability::Payable => "payable",
        };
        let location = if function.visibility == Visibility::Forwarded { "calldata" } else { "memory" };
        let list = |list: &[Parameter]| list.iter().map(|each| self.parameter(each, location)).collect::<Vec<_>>();
        let (start, parameters, results) =
            (format!("{start}{name}"), list(&function.parameters), list(&function.results));
        let attributes: Vec<String> =
            [visibility, mutability, modifier].into_iter().filter(|word| !word.is_empty()).map(String::from).collect();

        let returns = (!results.is_empty()).then(|| format!("returns ({})", results.join(", ")));
        let tail: String = attributes.iter().chain(&returns).flat_map(|each| [" ", each]).collect();
        let opening = format!("{start}({})", parameters.join(", "));
        if self.fits(&format!("{opening}{tail} {{")) || !self.fits(&opening) || tail.is_empty() {
            return self.listed(&start, &parameters, &format!("{tail} {{"));
        }
        let returns = returns.map_or(Vec::new(), |_| self.deeper().listed("returns ", &results, ""));
        [vec![opening], indent(attributes), indent(returns), vec!["{".into()]].concat()
    }

    /// `start(a, b)end` on one line if it fits, or else with an item on each.
    fn listed(self, start: &str, items: &[String], end: &str) -> Vec<String> {
        let line = format!("{start}({}){end}", items.join(", "));
        if self.fits(&line) || items.is_empty() {
            return vec![line];
        }
        [vec![format!("{start}(")], indent(separated(items)), vec![format!("){end}")]].concat()
    }
}

fn separated(items: &[String]) -> Vec<String> {
    let comma = |index: usize| if index + 1 == items.len() { "" } else { "," };
    items.iter().enumerate().map(|(index, item)| format!("{item}{}", comma(index))).collect()
}

fn braced(start: &str, lines: Vec<String>) -> Vec<String> {
    [vec![format!("{start} {{")], indent(lines), vec!["}".into()]].concat()
}

/// A member of the runtime, whose local variables give way to the names that are `taken`.
pub fn helper(helper: Helper, linked: &Linked, taken: &dyn Fn(&str) -> bool) -> Printed {
    let mut text = String::new();
    for piece in helper.member().text {
        match *piece {
            Piece::Text(part) => text += part,
            Piece::PureWithoutTrials => text += if linked.has_trials { "" } else { " pure" },
            Piece::Caller if linked.own.contains_key(&Own::Hook(Hook::Caller)) => text += "_caller()",
            Piece::Caller => text += "msg.sender",
            Piece::Local(name) => {
                let mut name = name.to_owned();
                while taken(&name) {
                    name.push('_');
                }
                text += &name;
            }
        }
    }
    let group = match helper.member().kind {
        Kind::Event => Some(0),
        Kind::Variable => Some(2),
        Kind::Error => Some(4),
        Kind::Type | Kind::Function => None,
    };
    Printed { lines: vec![text], apart: true, group }
}
