//! One mistake gives one error, and hides no other.

use super::*;

const CONTRACT: &str = "stipula T {
    assets wallet, cash: erc20(USDC, 6)
    fields cost, delay = 1 day
    agreement (A, B) { A, B : cost, delay } => @Open
    @Open A : pay(note)[h] (h == cost) {
        h -o wallet
        if (wallet > 2) {
            note -> B
        } else {
            wallet / 2 -o wallet, B
        }
        now + delay >> @Paid {
            wallet -o A
        } => @End
        note -> A
    } => @Paid
    @Paid B : take { wallet -o B } => @End
    @End B : last { 'x' * 2 -> A } => @End
}";

#[test]
fn one_slip_of_the_pen_is_one_error() {
    let slips = [
        ("stipula T", "Stipula T"),
        ("stipula T", "stipula My Contract"),
        ("wallet, cash", "wallet cash"),
        ("(USDC, 6)", "(USDC 6)"),
        ("(USDC, 6)", "(USDC, 6"),
        ("(USDC, 6)", "(USDC, 6),"),
        ("fields cost", "feilds cost"),
        ("1 day", "1 dya"),
        ("agreement (A, B)", "agreement A, B"),
        ("agreement (A, B)", "agrement (A, B)"),
        ("B : cost", "B cost"),
        ("delay } => @Open", "delay => @Open"),
        ("} => @Open", "}"),
        ("@Open A :", "@Open A"),
        ("@Open A :", "Open A :"),
        ("pay(note)", "pay(note"),
        ("[h]", "[h"),
        ("h == cost", "h = cost"),
        ("(h == cost) {", "(h == cost {"),
        ("(h == cost) {", "(h == cost)"),
        ("h -o wallet", "h –o wallet"),
        ("h -o wallet", "h wallet"),
        ("h -o wallet", "wallet = h"),
        ("if (wallet > 2)", "if wallet > 2"),
        ("(wallet > 2) {", "(wallet > 2)"),
        ("wallet > 2", "wallet > 2 and cost > 1"),
        ("note -> B", "\"note -> B"),
        ("} else {", "else {"),
        ("} else {", "} } else {"),
        ("wallet / 2", "wallet / / 2"),
        ("now + delay >>", "now + >>"),
        (">> @Paid", ">> Paid"),
        ("        } => @End", "=> @End"),
        ("        } => @End", "} -> @End"),
        ("} => @Paid", "=> @Paid"),
        ("} => @Paid", "} @Paid"),
        ("} => @Paid", "} => Paid"),
        ("} => @Paid", "}"),
        ("} => @Paid", "} => @Paid }"),
        ("@End\n}", "@End"),
        ("@End\n}", "@End\n}}"),
        ("@End\n}", "@End\n} the end"),
    ];
    let mut wrong = Vec::new();
    for (right, slip) in slips {
        assert!(CONTRACT.contains(right), "{right}");
        let found = check(&CONTRACT.replacen(right, slip, 1)).diagnostics;
        let mut codes: Vec<_> = found.iter().map(|diagnostic| diagnostic.code).collect();
        codes.sort_unstable();
        if codes != ["syntax", "type-mismatch"] {
            wrong.push((slip, found.into_iter().map(|diagnostic| diagnostic.message).collect::<Vec<_>>()));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_half_typed_function_stays_in_the_tree() {
    use stipulac_syntax::ast::ItemKind;

    let parsed = stipulac_syntax::parse(&CONTRACT[..CONTRACT.find("if (").unwrap()]);
    let Some(ItemKind::Function(function)) = parsed.file.items.last().map(|item| &item.kind) else {
        panic!("{parsed:#?}");
    };
    assert_eq!((function.heading.name.text, function.body.statements.len(), parsed.diagnostics.len()), ("pay", 1, 1));
}

#[test]
fn a_file_without_a_contract_has_one_error() {
    for text in ["", "// nothing\n", "Dear Sir,\nplease find the contract attached."] {
        assert_eq!(errors(text), ["syntax"], "{text}");
    }
}
