//! `explain` and `graph`: the wording, the diagrams, the formats and the commands.

mod browser;
mod commands;
mod diagrams;
mod formats;
mod random;
mod schedule;
mod truth;
mod wording;

use std::fs;

use stipulac_analysis::{Options, analyze};
use stipulac_explain::{Diagram, Document, Particulars, explain};
use stipulac_sema::Contract;

const BUDGET: u64 = 20_000_000;

struct Explained {
    source: String,
    contract: Contract,
    document: Document,
    diagram: Diagram,
}

impl Explained {
    fn new(source: &str) -> Self {
        Self::within(source, BUDGET)
    }

    fn within(source: &str, budget: u64) -> Self {
        let checked = stipulac_sema::check(source);
        let contract = checked.contract.unwrap_or_else(|| panic!("{:?}", checked.diagnostics));
        let report = analyze(&contract, source, &Options { start: 1, terms: None, budget });
        let document = explain(&contract, &report, &Particulars::default());
        Explained { source: source.into(), diagram: Diagram::new(&contract, &report), document, contract }
    }

    fn html(&self) -> String {
        self.document.html(&self.source, &self.diagram)
    }
}

fn example(name: &str) -> String {
    fs::read_to_string(format!("{}/examples/{name}.stipula", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Our pages are well-formed XML too.
fn xml(text: &str) -> roxmltree::Document<'_> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).unwrap()
}

fn text_of(node: roxmltree::Node) -> String {
    node.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}

/// Has a dead clause, frozen funds, a loop, a cycle, parallel edges and clauses for any state.
const FAULTY: &str = "stipula Faulty {
    assets pot
    agreement (A, B) {} => @Open
    @Open A: pay()[h] { h -o pot } => @Held
    @Held A: nudge() {} => @Held
    @Held A: undo() { pot -o A } => @Open
    @Held B: lock() { now + 1 day >> @Nowhere { pot -o B } => @Open } => @Stuck
    @Held B: jam() {} => @Stuck
    @Nowhere B: take() { pot -o B } => @Open
    ~@Stuck _: reset() {} => @Open
    B: quit() {} => @Stuck
}";

/// Markup of every format.
const MARKUP: &str =
    r#"</text></pre><script>x</script> &amp; *a* _b_ `c` ``d`` [e](f) ![g](h) \N "]; x -> y #35; %%{init}%% | $z$"#;

/// Has `MARKUP` in strings and comments, and keywords of the formats as names.
fn marked_up() -> String {
    let string = MARKUP.replace('\\', "\\\\").replace('"', "\\\"");
    format!(
        "/// {MARKUP}\nstipula graph {{
            fields\n/// {MARKUP}\n_style_: string
            agreement (node, edge) {{ node: _style_ }} => @end
            /// {MARKUP}\n/// # second\u{1b}line
            @end node: click(x) (x == \"{string}\") {{ \"{string}\\n\u{2028}\u{1}\" -> edge }} => @subgraph
            @subgraph edge: __class__() (_style_ != \"direction LR\") {{}} => @end
        }}"
    )
}
