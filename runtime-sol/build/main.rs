//! Turns the marked members of `src/*.sol` into the tables that `lib.rs` describes.

mod member;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use member::Member;

/// In the order in which their members are emitted.
const MODULES: [&str; 26] = [
    "Steps",
    "Roles",
    "Consent",
    "Clones",
    "Factories",
    "Offers",
    "Transfers",
    "Untimed",
    "Timed",
    "Standing",
    "Queues",
    "SortedQueues",
    "Messages",
    "Payouts",
    "EtherPayouts",
    "TokenPayouts",
    "NftPayouts",
    "Deposits",
    "TokenCalls",
    "Grants",
    "Failures",
    "Balances",
    "Numbers",
    "Formulas",
    "Calendar",
    "Strings",
];

fn main() {
    println!("cargo::rerun-if-changed=src");
    let sources = MODULES.map(|module| {
        fs::read_to_string(format!("src/{module}.sol")).expect("each module has its file").replace("\r\n", "\n")
    });
    let all: Vec<Member> =
        MODULES.iter().zip(&sources).flat_map(|(module, text)| member::split(module, text)).collect();
    all.iter().filter(|member| !member.is_hook).for_each(|member| check(member, &all));
    let out = Path::new(&env::var("OUT_DIR").expect("cargo sets it")).join("members.rs");
    fs::write(out, tables(&all)).expect("the tables can be written");
}

/// What a member says that it uses must be just what it mentions.
fn check(member: &Member, all: &[Member]) {
    let is_member = |word: &&str| *word != member.name && all.iter().any(|other| other.name == *word);
    let mentioned: BTreeSet<&str> = member.mentions().filter(is_member).collect();
    let declared: BTreeSet<&str> = member.uses.iter().copied().collect();
    assert_eq!(declared, mentioned, "{}.sol: what `{}` uses, and what it mentions", member.module, member.name);
}

/// A name is looked for in the same module first, since alternatives share their names.
fn resolve<'a>(name: &str, from: &Member, all: &'a [Member]) -> &'a Member<'a> {
    let mut named = all.iter().filter(|member| member.name == name);
    let own = named.clone().find(|member| member.module == from.module);
    own.or_else(|| named.next()).unwrap_or_else(|| panic!("`{}` needs `{name}`, which is no member", from.name))
}

/// `_payEther` is `PayEther`. One of two alternatives has its module in front: `TimedTick`.
fn variant(member: &Member, all: &[Member]) -> String {
    let is_constant = !member.name.contains(|c: char| c.is_ascii_lowercase());
    let word = |word: &str| {
        let rest = if is_constant { word[1..].to_lowercase() } else { word[1..].to_owned() };
        word[..1].to_uppercase() + &rest
    };
    let name: String = member.name.split('_').filter(|word| !word.is_empty()).map(word).collect();
    let is_shared = !member.is_hook && all.iter().filter(|other| other.name == member.name).count() > 1;
    if is_shared { format!("{}{name}", member.module) } else { name }
}

fn tables(all: &[Member]) -> String {
    let helpers: Vec<&Member> = all.iter().filter(|member| !member.is_hook).collect();
    let hooks: BTreeSet<(String, &str)> =
        all.iter().filter(|member| member.is_hook).map(|hook| (variant(hook, all), hook.name)).collect();
    let variants: Vec<String> = helpers.iter().map(|member| variant(member, all)).collect();
    let entries: Vec<String> = helpers.iter().map(|member| entry(member, all)).collect();
    let (hook_variants, hook_names): (Vec<String>, Vec<&str>) = hooks.into_iter().unzip();
    let derive = "#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]";
    format!(
        "/// A member of the runtime, in the order in which they are emitted.\n{derive}\npub enum Helper {{ {} }}\n\
         /// What the runtime needs from each contract.\n{derive}\npub enum Hook {{ {} }}\n\
         pub static MEMBERS: [Member; {}] = [\n{}];\n\
         pub static HOOK_NAMES: [&str; {}] = {hook_names:?};\n\
         impl Helper {{ pub fn member(self) -> &'static Member {{ &MEMBERS[self as usize] }} }}\n\
         impl Hook {{ pub fn name(self) -> &'static str {{ HOOK_NAMES[self as usize] }} }}\n",
        variants.join(", "),
        hook_variants.join(", "),
        entries.len(),
        entries.concat(),
        hook_names.len(),
    )
}

fn entry(member: &Member, all: &[Member]) -> String {
    let (mut helpers, mut hooks) = (String::new(), String::new());
    for needed in member.uses.iter().chain(&member.brings).map(|name| resolve(name, member, all)) {
        let (list, ty) = if needed.is_hook { (&mut hooks, "Hook") } else { (&mut helpers, "Helper") };
        let _ = write!(list, "{ty}::{}, ", variant(needed, all));
    }
    format!(
        "Member {{ name: {:?}, kind: Kind::{}, can_fail: {}, helpers: &[{helpers}], hooks: &[{hooks}], inputs: &{:?}, text: &[{}] }},\n",
        member.name,
        member.kind(),
        member.can_fail,
        member.inputs(),
        member.pieces().join(", "),
    )
}
