//! Random contracts.

use stipulac_sema::Statement;

use crate::diagrams::assert_tidy;
use crate::{Explained, text_of, xml};

#[test]
fn every_statement_is_explained_and_no_boxes_overlap() {
    for seed in 0..150 {
        let explained = Explained::within(&stipulac_generator::contract(seed), 300_000);
        let (contract, worded) = (&explained.contract, explained.document.sources());
        let clauses = contract.clauses.iter().map(|clause| (clause.span, &clause.body));
        for (span, body) in clauses.chain(contract.events.iter().map(|event| (event.span, &event.body))) {
            // An event is worded where it is set, and again where it takes effect.
            let is_set = |span| contract.events.iter().any(|event| event.span == span && event.clause().is_some());
            let times = |span| 1 + usize::from(is_set(span));
            let is_worded = |span| worded.iter().filter(|&&each| each == span).count() == times(span);
            assert!(is_worded(span), "seed {seed}: {span:?}");
            Statement::walk(body, &mut |statement| assert!(is_worded(statement.span), "seed {seed}: {statement:?}"));
        }

        let (markdown, html) = (explained.document.markdown(), explained.html());
        assert!(!markdown.contains(|c: char| c.is_control() && c != '\n'), "seed {seed}");
        let page = xml(&html);
        let points = page.descendants().filter(|node| node.has_tag_name("li")).count();
        assert_eq!(points, markdown.lines().filter(|line| line.trim_start().starts_with("- (")).count(), "seed {seed}");
        for reference in text_of(page.root()).split('§').skip(1).filter(|rest| rest.starts_with(char::is_numeric)) {
            let number = reference.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap();
            assert!(html.contains(&format!("id=\"p{}\"", number.trim_end_matches('.'))), "seed {seed}: {number}");
        }
        assert_tidy(&explained.diagram.svg().unwrap());
    }
}
