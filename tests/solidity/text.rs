//! Guarantee 8: no name, string or comment can add code, or keep the file from building.

use std::collections::BTreeSet;

use stipulac_solc::{Settings, Solc};
use stipulac_solidity::Form;

use crate::{assert_accepted, assert_builds, both_forms, each, emit};

/// Uses every part of the runtime, and every local variable that the compiler makes up.
const EVERYTHING: &str = r#"
    @Open P: pay(n, w: time, s)[h, tip, c, t] (n > 0 && s != "") {
        h -o pot  tip -o pot  c -o cash  n -o cash, P  n / n * n -o pot, P  pot -o P
        if (n > 1) { t -o deed  use_once(deed) -> note, P }
        s ^ s -> note  n -> P  w - now -> P  w -> P  deed -> P  true -> P
        w + n * 1 month - 1 day >> @Open { note -> P  1 -o pot, P  uses(deed) -> note  deed -o P  pot / 3 -o P } => @Open
    } => @Open
    @Open P: pay(n, w, s)[h, tip, c, t] {} => @Open"#;

fn everything(name: &str, parties: &str, assets: &str, fields: &str, clauses: &str) -> String {
    format!(
        "stipula {name} {{ assets pot, cash: erc20(Coin, 6), deed: nft {assets} fields note {fields}
        agreement (P {parties}) {{ P: note }} => @Open {EVERYTHING} {clauses} }}"
    )
}

/// Solidity's words, and every identifier that the compiler itself emits.
fn awkward_names() -> Vec<String> {
    let solidity = "abi abstract addmod address after alias anonymous apply as assembly assert at auto basefee block \
        blockhash blobhash bool break byte bytes bytes32 calldata case catch clz constant constructor continue contract \
        copyof days default define delete do ecrecover emit enum erc7201 error ether event external fallback final fixed \
        fixed128x18 for from function gasleft global gwei hex hours immutable implements import in indexed inline int \
        int8 interface internal is keccak256 layout leave let library macro mapping match mcopy memory minutes modifier \
        msg mulmod mutable new null of override partial payable pragma private promise public pure receive reference \
        relocatable require return returns revert ripemd160 sealed seconds selfdestruct sha256 sha3 sizeof static storage \
        string struct suicide super supports switch this throw tload transient try tx type typedef typeof ufixed uint \
        uint256 unchecked unicode using var view virtual weeks wei while years event_ __ _1 quantità quantita 価格";
    let emitted =
        [Form::Alone, Form::Clone].map(|form| emit(&everything("All", "", "", "", ""), form).solidity).concat();
    let code = emitted.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).chain(solidity.split(' '));
    let taken = "Coin P pot cash deed note pay n w s h tip c t Open if else true false now _ agreement assets fields";
    let is_name =
        |word: &&str| word.starts_with(|c: char| !c.is_ascii_digit()) && !taken.split(' ').any(|own| own == *word);
    words.filter(is_name).map(String::from).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn every_awkward_name_builds_in_every_position() {
    let names = awkward_names();
    assert!(names.len() > 350, "{}", names.len());
    let mut sources = Vec::new();
    for names in names.chunks(60) {
        let list = |form: &dyn Fn(&str) -> String| names.iter().map(|name| form(name)).collect::<String>();
        let commas = list(&|name| format!(", {name}"));
        let uses = |form: &dyn Fn(&str) -> String| format!("@Open P: all {{ {} }} => @Open", list(form));
        sources.push(everything("Parties", &commas, "", "", &uses(&|name| format!("1 -o pot, {name}; "))));
        sources.push(everything("Assets", "", &commas, "", &uses(&|name| format!("1 -o {name}, P; "))));
        sources.push(everything("Fields", "", "", &commas, &uses(&|name| format!("{name} + 1 -> {name}; "))));
        let tokens = each(names.len(), "", |n| format!(", a{n}: nft({})", names[n]));
        // As a function, a state and a parameter, and as a token.
        let clauses = each(names.len(), " ", |n| {
            let (name, next) = (&names[n], &names[(n + 1) % names.len()]);
            format!("@{name} P: {name}({next}) {{ {next} -> P }} => @{next} @Open P: f{n}[{name}] {{}} => @Open")
        });
        sources.push(everything("Others", "", "", "", &clauses));
        sources.push(everything("Tokens", "", &tokens, "", ""));
        // As a term that never changes, which in a clone is a function and a member of what is signed.
        let terms = everything("Agreed", "", "", &commas, &uses(&|name| format!("{name} + 1 -> P; ")));
        sources.extend(both_forms(&[terms.replace("P: note }", &format!("P: note {commas} }}"))]));
    }
    for name in [
        "contract",
        "amount",
        "time",
        "State",
        "Paid",
        "_lock",
        "pay",
        "P",
        "Caffè",
        "Coin",
        "salt",
        "digest",
        "implementation",
    ] {
        sources.extend(both_forms(&[everything(name, "", "", "", "")]));
    }
    // A name can only clash before code is generated.
    assert_accepted(&sources, Solc::analyze);
    assert_builds(&sources[..2], &Settings::plain());
}

#[test]
fn strings_and_comments_stay_text() {
    let breaks =
        ["\u{2028}", "\u{2029}", "\u{85}", "\u{b}", "\u{c}", "*/", "@param x", "SPDX-License-Identifier: MIT", "{{x}}"];
    let evil = each(breaks.len(), " ", |n| format!("{} }} contract Evil{n} {{", breaks[n]));
    let source = format!(
        "/// {evil}\n/// @author {evil}\nstipula Plain {{ assets\n/// {evil}\npot fields\n/// {evil}\nnote = \"{evil}\\n\\\"\\\\\"
        /// {evil}
        agreement (P) {{ }} => @Open
        /// {evil}
        @Open P: f {{ // {evil}
            /// {evil}
            now >> @Open {{ \"{evil} é\" ^ note -> P }} => @Open
        }} => @Open }}"
    );
    let compilation = assert_builds(&both_forms(&[source]), &Settings::plain());
    let names: Vec<_> = compilation.contracts.iter().map(|contract| contract.name.as_str()).collect();
    assert_eq!(names, ["Plain", "Plain", "PlainFactory"]);
    let code = &compilation.contracts[0].creation_code;
    assert!(
        code.windows(12).any(|bytes| bytes == "\u{2028} } contra".as_bytes()),
        "the string reaches the code as it was"
    );
}

#[test]
fn functions_that_the_evm_cannot_tell_apart_are_renamed() {
    // The first two have one signature, and the last two one selector.
    let source = "stipula S { assets pot agreement (P) {} => @Q
        @Q P: f {} => @Q  @Q P: f[h] { h -o pot } => @Q  @Q P: f(x) {} => @Q
        @Q P: f8491 {} => @Q  @Q P: f130736 {} => @Q }";
    let signatures: Vec<_> =
        emit(source, Form::Alone).interface.operations.into_iter().map(|each| each.signature).collect();
    assert_eq!(signatures, ["f()", "f_()", "f(string)", "f8491()", "f130736_()"]);
    assert_builds(&[source.into()], &Settings::plain());
}
