//! Gathers what a contract needs, by following the symbols of its members and the declared needs of the runtime's.

use std::collections::{BTreeMap, BTreeSet};

use stipulac_runtime::{Helper, Hook};

use crate::plan::Form;
use crate::tree::{Failure, Member, Own, Symbol};

#[derive(Default)]
pub struct Linked {
    pub own: BTreeMap<Own, Member>,
    pub helpers: BTreeSet<Helper>,
    /// Whether a failure can be noted in a trial. If not, it always reverts, and arithmetic is `pure`.
    pub has_trials: bool,
}

pub fn link(mut open: Vec<Symbol>, form: Form, has_trials: bool, define: impl Fn(Own) -> Member) -> Linked {
    let mut linked = Linked { has_trials, ..Linked::default() };
    while let Some(symbol) = open.pop() {
        match symbol {
            Symbol::Own(Own::Hook(Hook::Caller)) if form == Form::Alone => {}
            Symbol::Own(own) => {
                linked.own.entry(own).or_insert_with(|| {
                    let member = define(own);
                    member.each_symbol(&mut |symbol| open.push(symbol));
                    member
                });
            }
            Symbol::Helper(helper) => match Failure::ALL.into_iter().find(|failure| failure.function() == helper) {
                Some(failure) if !has_trials => open.push(Own::Refuse(failure).into()),
                _ if linked.helpers.insert(helper) => {
                    open.extend(helper.member().helpers.iter().map(|&needed| Symbol::from(needed)));
                    open.extend(helper.member().hooks.iter().map(|&hook| Symbol::from(hook)));
                }
                _ => {}
            },
        }
    }
    linked
}
