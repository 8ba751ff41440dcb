//! Gathers the text of each part of the file, and has the templates lay it out.

mod declarations;
mod events;
mod factory;
mod function;
mod operations;
mod views;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use handlebars::Handlebars;
use serde::Serialize;

use crate::interface::{Interface, OperationAbi, signature};
use crate::names::Names;
use crate::plan::{Form, Plan};
use crate::{runtime, text};

use declarations::{Declaration, Struct};
use function::Function;

static TEMPLATES: LazyLock<Handlebars> = LazyLock::new(|| {
    let mut templates = Handlebars::new();
    templates.set_strict_mode(true);
    templates.register_escape_fn(handlebars::no_escape);
    for (name, text) in [
        ("file", include_str!("../../templates/file.sol.hbs")),
        ("contract", include_str!("../../templates/contract.sol.hbs")),
        ("declarations", include_str!("../../templates/declarations.sol.hbs")),
        ("factory", include_str!("../../templates/factory.sol.hbs")),
        ("function", include_str!("../../templates/function.sol.hbs")),
        ("timers", include_str!("../../templates/timers.sol.hbs")),
    ] {
        templates.register_template_string(name, text.replace("\r\n", "\n")).expect("the templates are well formed");
    }
    templates
});

/// The names of the templates' own parameters, which give way to the source's.
const TEMPLATE_LOCALS: [&str; 9] = ["agreed", "due", "expected", "from", "next", "number", "role", "roles", "time"];

/// What every part is made from.
#[derive(Clone, Copy)]
struct Parts<'a> {
    plan: &'a Plan<'a>,
    names: &'a Names,
    source: &'a str,
    local: &'a BTreeMap<&'static str, String>,
}

#[derive(Serialize)]
struct ContractView<'a> {
    name: &'a str,
    runtime: &'a str,
    doc: Vec<String>,
    local: &'a BTreeMap<&'static str, String>,
    states: Vec<Declaration>,
    structs: Vec<Struct>,
    /// Groups of declarations, which a blank line separates.
    groups: Vec<Vec<Declaration>>,
    /// The constructor, the external functions and the clauses' and events' private ones.
    functions: Vec<Function>,
    accounts: Vec<(&'a str, String)>,
    has_require: bool,
    has_enter: bool,
    timers: Option<events::Timers>,
}

#[derive(Serialize)]
struct FileView<'a> {
    version: &'static str,
    name: &'a str,
    runtime: &'a str,
    members: String,
    contract: &'a str,
    factory: Option<factory::Factory<'a>>,
}

pub fn file(plan: &Plan, names: &Names, source: &str) -> (String, Interface) {
    let contract = plan.contract;
    let local = TEMPLATE_LOCALS.into_iter().map(|name| (name, names.scope.inner().take(name))).collect();
    let parts = Parts { plan, names, source, local: &local };

    let mut structs = Vec::new();
    let (mut functions, private) = parts.operations(&mut structs);
    let start = match plan.form {
        Form::Alone => Some(parts.constructor(&mut structs)),
        Form::Clone => parts.initializer_function(&mut structs),
    };
    functions.splice(..0, start);
    let (status, status_items) = parts.status(&mut structs);
    functions.extend([parts.terms(), status]);
    functions.extend(parts.deadline_from());
    functions.extend(private);
    functions.extend(contract.event_ids().map(|event| parts.event(event, &mut structs)));
    functions.extend(parts.accessors());
    let calls = |helper: &str| functions.iter().any(|function| function.calls(helper));

    let mut doc = vec![format!("/// @title {}", names.contract)];
    doc.extend(contract.name.doc.iter().flat_map(|doc| text::natspec("notice", doc)));
    if plan.form == Form::Clone {
        doc.push(format!("/// @dev Each agreement is a clone of this code, which {} creates.", names.factory));
    }
    let view = ContractView {
        name: &names.contract,
        runtime: &names.runtime,
        doc,
        local: &local,
        states: parts.states(),
        structs,
        groups: parts.declarations(calls("_enter")),
        accounts: contract.party_ids().map(|party| (names.parties[party.0].as_str(), parts.account(party))).collect(),
        has_require: calls("_require"),
        has_enter: calls("_enter"),
        timers: parts.timers(),
        functions,
    };
    let code = fill("contract", &view);

    // A state may share its name with a member of the runtime, so the states are left out of the search.
    let after_states = code.split_once("\n    }\n").map_or(code.as_str(), |(_, rest)| rest);
    let consent = if plan.form == Form::Alone { "Consent" } else { "Clones" };
    let chosen = [consent, if contract.events.is_empty() { "Untimed" } else { "Timed" }];
    let file = FileView {
        version: "0.1.0",
        name: &names.contract,
        runtime: &names.runtime,
        members: runtime::select(after_states, &chosen, plan.role_bytes),
        contract: code.trim_end(),
        factory: (plan.form == Form::Clone).then(|| parts.factory()),
    };

    let operations = contract.operations.iter().zip(&names.operations).map(|(operation, name)| OperationAbi {
        signature: signature(&name.function, operation),
        event: name.event.clone(),
    });
    (fill("file", &file), Interface { operations: operations.collect(), status: status_items })
}

fn fill(template: &str, view: &impl Serialize) -> String {
    TEMPLATES.render(template, view).expect("each view has what its template names")
}
