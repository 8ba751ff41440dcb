//! Picks, from the abstract contracts of `runtime/`, the members that one contract uses.

use std::collections::BTreeSet;
use std::sync::LazyLock;

/// In the order of Solidity's style guide. Whole-slot variables precede the small ones, which so share a slot with
/// the first variables of the derived contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Type,
    Constant,
    WideVariable,
    SmallVariable,
    Event,
    Error,
    Modifier,
    EntryPoint,
    Hook,
    Helper,
}

struct Member {
    module: &'static str,
    name: &'static str,
    section: Section,
    /// With its documentation.
    text: &'static str,
    /// Part of its module's interface: emitted with any other member of the module.
    public: bool,
}

static MEMBERS: LazyLock<Vec<Member>> =
    LazyLock::new(|| crate::modules::MODULES.iter().flat_map(|(module, text)| members(module, text)).collect());

/// Modules that stand in for one another. Of these, only the chosen ones are looked at.
const ALTERNATIVES: [&str; 4] = ["Clones", "Consent", "Timed", "Untimed"];

/// Relies on `forge fmt`: a member starts at the first level of indentation, and ends there with `;` or `}`.
fn members(module: &'static str, source: &'static str) -> Vec<Member> {
    let mut members = Vec::new();
    let (mut offset, mut start, mut code_start) = (0, None, None);
    for line in source.split_inclusive('\n') {
        let first_level = line.starts_with("    ") && !line.starts_with("     ");
        if first_level {
            start.get_or_insert(offset);
            if !line.starts_with("    //") {
                code_start.get_or_insert(offset);
            }
        }
        offset += line.len();
        if let (Some(from), Some(code_from)) = (start, code_start)
            && first_level
            && line.trim_end().ends_with([';', '}'])
        {
            members.push(member(module, source[from..offset].trim_end(), &source[code_from..offset]));
            (start, code_start) = (None, None);
        }
    }
    members
}

fn member(module: &'static str, text: &'static str, code: &'static str) -> Member {
    let header = code.split(['{', ';']).next().unwrap_or(code);
    let header = header.split(" = ").next().unwrap_or(header);
    let words: Vec<&str> = identifiers(header).collect();
    let public = words.iter().any(|word| matches!(*word, "public" | "external"));
    let declared = |section: Section| (section, words[1]);
    let variable = |section: Section| (section, words[words.len() - 1]);
    let (section, name) = match words[0] {
        "struct" | "enum" => declared(Section::Type),
        "event" => declared(Section::Event),
        "error" => declared(Section::Error),
        "modifier" => declared(Section::Modifier),
        "function" if public => declared(Section::EntryPoint),
        "function" if !code.contains('{') => declared(Section::Hook),
        "function" => declared(Section::Helper),
        _ if words.contains(&"constant") || words.contains(&"immutable") => variable(Section::Constant),
        "mapping" | "uint256" => variable(Section::WideVariable),
        _ => variable(Section::SmallVariable),
    };
    Member { module, name, section, text, public }
}

/// The identifiers of Solidity code, without those in comments and strings or after a dot.
pub fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut rest = code;
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next()?;
            let word_end = |from: usize| rest[from..].find(|c| !is_word(c)).map_or(rest.len(), |end| from + end);
            let length = match first {
                '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
                '"' => string_length(rest),
                '.' => word_end(1),
                _ if is_word(first) => word_end(0),
                _ => first.len_utf8(),
            };
            let (token, after) = rest.split_at(length);
            rest = after;
            if is_word(first) && !first.is_ascii_digit() {
                return Some(token);
            }
        }
    })
}

fn string_length(text: &str) -> usize {
    let mut escaped = true;
    let closes = |c: char| {
        let closes = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    };
    text.find(closes).map_or(text.len(), |end| end + 1)
}

/// Whether the runtime declares a member of this name.
pub fn declares(name: &str) -> bool {
    MEMBERS.iter().any(|member| member.name == name)
}

/// Whether the runtime has this identifier anywhere, a local variable's included.
pub fn mentions(name: &str) -> bool {
    MEMBERS.iter().any(|member| identifiers(member.text).any(|word| word == name))
}

/// The members that `code` needs, given the `chosen` alternatives, as the body of one contract.
pub fn select(code: &str, chosen: &[&str], role_bytes: usize) -> String {
    let available: Vec<&Member> =
        MEMBERS.iter().filter(|each| !ALTERNATIVES.contains(&each.module) || chosen.contains(&each.module)).collect();
    let implemented = |name: &str| available.iter().any(|each| each.name == name && each.section != Section::Hook);

    let mut names: BTreeSet<&str> = identifiers(code).collect();
    let mut modules: BTreeSet<&str> = chosen.iter().copied().collect();
    let mut used = vec![false; available.len()];
    let mut changed = true;
    while changed {
        changed = false;
        for (member, used) in available.iter().zip(&mut used) {
            if !*used && (names.contains(member.name) || (member.public && modules.contains(member.module))) {
                (*used, changed) = (true, true);
                names.extend(identifiers(member.text));
                modules.insert(member.module);
            }
        }
    }

    let mut emitted: Vec<&Member> = (available.iter().zip(&used))
        .filter(|(member, used)| **used && !(member.section == Section::Hook && implemented(member.name)))
        .map(|(member, _)| *member)
        .collect();
    emitted.sort_by_key(|member| member.section);

    let mut body = String::new();
    let mut previous: Option<Section> = None;
    for member in emitted {
        let in_list =
            previous == Some(member.section) && (Section::Constant..=Section::Error).contains(&member.section);
        if previous.is_some() {
            body.push_str(if in_list { "\n" } else { "\n\n" });
        }
        // With its declaration gone, an implementation overrides nothing.
        let text = member.text.replace(" override", "");
        body.push_str(&match member.module {
            "Consent" => text.replace("uint64", &format!("uint{}", role_bytes * 8)),
            _ => text,
        });
        previous = Some(member.section);
    }
    body
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_and_members_of_other_things_are_not_identifiers() {
        let code = r#"a(State.b, "c \" d \\", 1e18) // e
            f"#;
        assert_eq!(identifiers(code).collect::<Vec<_>>(), ["a", "State", "f"]);
    }

    #[test]
    fn only_what_is_used_is_selected() {
        let body = select("function f() external step { _payEther(A, _mul(x, y), 0); }", &["Consent", "Untimed"], 1);
        for wanted in ["function withdraw(", "function _product(", "uint8 internal _awaited", "function tick()"] {
            assert!(body.contains(wanted), "{wanted}");
        }
        for unwanted in ["_quotient", "withdrawToken", "_fireDue", "override"] {
            assert!(!body.contains(unwanted), "{unwanted}");
        }
    }
}
