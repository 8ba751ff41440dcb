//! Puts the members in the order in which a party would read them, and has the templates lay them out.

mod code;
mod member;

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use handlebars::Handlebars;
use serde::Serialize;
use stipulac_runtime::Hook;

use crate::link::Linked;
use crate::members::Factory;
use crate::names::Names;
use crate::plan::{Plan, Variable};
use crate::text;
use crate::tree::{Own, Statement};
use code::{Printer, indent};
use member::Printed;

static TEMPLATES: LazyLock<Handlebars> = LazyLock::new(|| {
    let mut templates = Handlebars::new();
    templates.set_strict_mode(true);
    templates.register_escape_fn(handlebars::no_escape);
    for (name, text) in [
        ("file", include_str!("../../templates/file.sol.hbs")),
        ("contract", include_str!("../../templates/contract.sol.hbs")),
        ("factory", include_str!("../../templates/factory.sol.hbs")),
        ("members", include_str!("../../templates/members.sol.hbs")),
    ] {
        templates.register_template_string(name, text.replace("\r\n", "\n")).expect("the templates are well formed");
    }
    templates
});

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Declarations,
    Agreement,
    Reading,
    Bookkeeping,
}

#[derive(Serialize)]
struct FileView<'a> {
    version: &'static str,
    name: &'a str,
    doc: Vec<String>,
    declarations: Vec<Printed>,
    agreement: Vec<Printed>,
    reading: Vec<Printed>,
    bookkeeping: Vec<Printed>,
    runtime: Vec<Printed>,
    factory: Option<FactoryView<'a>>,
}

#[derive(Serialize)]
struct FactoryView<'a> {
    name: &'a str,
    source_hash: &'a str,
    terms_type: &'a str,
    doc: &'a [String],
    checks: Vec<String>,
    consent: Vec<String>,
    hashing: Vec<String>,
    packing: Vec<String>,
    initializes: bool,
    passes_terms: bool,
    runtime: Vec<Printed>,
}

pub fn file(plan: &Plan, names: &Names, linked: &Linked, factory: Option<&(Factory, Linked)>) -> String {
    let printer = Printer { names, spill: None, depth: 1 };
    let layout: HashMap<Variable, usize> = plan.layout.iter().copied().zip(0..).collect();
    let mut own: Vec<_> = linked.own.iter().map(|(&own, member)| (place(plan, &layout, own), own, member)).collect();
    own.sort_by_key(|&(place, own, _)| (place, own));
    let section = |wanted: Section| {
        spaced(
            own.iter()
                .filter(|((section, ..), ..)| *section == wanted)
                .map(|&(_, own, member)| printer.member(own, member)),
        )
    };
    let declared: HashSet<&str> = linked.own.keys().map(|&own| names.of(own)).collect();
    let is_contract = |name: &str| name == names.contract || name == names.factory;
    let view = FileView {
        version: env!("CARGO_PKG_VERSION"),
        name: &names.contract,
        doc: plan.contract.name.doc.iter().flat_map(|doc| text::natspec("notice", doc)).collect(),
        declarations: section(Section::Declarations),
        agreement: section(Section::Agreement),
        reading: section(Section::Reading),
        bookkeeping: section(Section::Bookkeeping),
        runtime: runtime(linked, &|name| declared.contains(name) || is_contract(name)),
        factory: factory.map(|(factory, linked)| {
            let block = |block: &[Statement]| indent(indent(printer.deeper().block(block)));
            FactoryView {
                name: &names.factory,
                source_hash: &factory.source_hash,
                terms_type: &factory.terms_type,
                doc: &factory.doc,
                checks: block(&factory.checks),
                consent: block(&factory.consent),
                hashing: block(&factory.hashing),
                packing: block(&factory.packing),
                initializes: factory.initializes,
                passes_terms: factory.passes_terms,
                runtime: runtime(linked, &is_contract),
            }
        }),
    };
    TEMPLATES.render("file", &view).expect("the view has what its templates name")
}

fn runtime(linked: &Linked, taken: &dyn Fn(&str) -> bool) -> Vec<Printed> {
    spaced(linked.helpers.iter().map(|&helper| member::helper(helper, linked, taken)))
}

fn spaced(members: impl Iterator<Item = Printed>) -> Vec<Printed> {
    let mut previous = None;
    let space = |member: Printed| {
        let apart = previous.replace(member.group).is_some_and(|group| group.is_none() || group != member.group);
        Printed { apart, ..member }
    };
    members.map(space).collect()
}

/// Where a member stands. Members with the same place keep the order of [`Own`].
///
/// The order of the variables decides how solc packs them: the state and the runtime's come first, then the layout.
/// A clause follows its operation, and an event its clause. The standing deadlines come last.
fn place(plan: &Plan, layout: &HashMap<Variable, usize>, own: Own) -> (Section, usize, usize) {
    let contract = plan.contract;
    match own {
        Own::States | Own::Role(_) | Own::AnyParty | Own::Account(_) | Own::Token(_) | Own::Fixed(_) => {
            (Section::Declarations, 0, 0)
        }
        Own::State | Own::Hook(Hook::Awaited | Hook::Stands | Hook::Since | Hook::QueuesUsed | Hook::OfferRound) => {
            (Section::Declarations, 1, 0)
        }
        Own::Stored(variable) => (Section::Declarations, 2, layout[&variable]),
        Own::Constructor | Own::Initialize | Own::CheckTerms | Own::Definition(_) => (Section::Agreement, 0, 0),
        Own::Operation(operation) => (Section::Agreement, 1 + operation.0, 0),
        Own::Clause(clause) => (Section::Agreement, 1 + contract[clause].operation.0, clause.0),
        Own::Due(event) | Own::Review(event) | Own::Event(event) => match contract[event].clause() {
            Some(clause) => (Section::Agreement, 1 + contract[clause].operation.0, clause.0),
            None => (Section::Agreement, 1 + contract.operations.len(), event.0),
        },
        Own::TransferRole | Own::AcceptRole => (Section::Agreement, 2 + contract.operations.len(), 0),
        Own::Terms
        | Own::Status
        | Own::DeadlineFrom
        | Own::TermsStruct
        | Own::StatusStruct
        | Own::ArgumentsStruct(_)
        | Own::CompiledFrom
        | Own::StateEntered
        | Own::Called(_) => (Section::Reading, 0, 0),
        Own::AssetNumber(_) | Own::SameSecondBatch | Own::Hook(Hook::EtherStipend | Hook::TokenStipend) => {
            (Section::Bookkeeping, 0, 0)
        }
        Own::Require
        | Own::Start
        | Own::Enter
        | Own::TakeFrom(_)
        | Own::Empty(_)
        | Own::AddTo(_)
        | Own::Pay(_)
        | Own::Refuse(_)
        | Own::Hook(Hook::Account | Hook::Caller | Hook::Await | Hook::BeginStep | Hook::EndStep)
        | Own::Hook(Hook::Fire | Hook::NextEvent) => (Section::Bookkeeping, 1, 0),
    }
}
