//! What the diagrams show.

use crate::{Explained, FAULTY, example, text_of, xml};

/// No box overlaps another or leaves the picture.
#[track_caller]
pub fn assert_tidy(svg: &str) {
    let picture = xml(svg);
    let number = |node: roxmltree::Node, name: &str| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let rects = picture.descendants().filter(|node| node.has_tag_name("rect") && node.has_attribute("x"));
    let boxes: Vec<[f64; 4]> = rects.map(|rect| ["x", "y", "width", "height"].map(|name| number(rect, name))).collect();
    let (across, down) = (number(picture.root_element(), "width"), number(picture.root_element(), "height"));
    assert!(boxes.len() >= 2 && !svg.contains("NaN"));
    for (index, [x, y, width, height]) in boxes.iter().enumerate() {
        assert!(*x > -1.0 && *y > -1.0 && x + width < across && y + height < down, "{svg}");
        for [left, top, wide, high] in &boxes[..index] {
            assert!(x + width < *left || left + wide < *x || y + height < *top || top + high < *y, "{svg}");
        }
    }
}

#[test]
fn calls_and_deadlines_look_different() {
    let diagram = Explained::new(&example("BikeRental")).diagram;
    let (mermaid, dot) = (diagram.mermaid(), diagram.dot());
    assert!(mermaid.contains(r#"s0 -->|"Rider: hire<br>if payment = fee + deposit"| s1"#), "{mermaid}");
    assert!(mermaid.contains(r#"s1 -.->|"Deadline<br>time of hire + period"| s2"#), "{mermaid}");
    assert!(dot.contains(r#"s1 -> s2 [label="Deadline\ntime of hire + period", style=dashed]"#), "{dot}");
    assert!(!mermaid.contains("NEVER") && !mermaid.contains("FREEZE"));
}

#[test]
fn faults_are_marked_in_words_and_in_the_legend() {
    let diagram = Explained::new(FAULTY).diagram;
    let svg = diagram.svg().unwrap();
    assert_tidy(&svg);
    assert!(diagram.mermaid().contains(r#"s1 --- e2["A: nudge"] --> s1"#));
    for text in [diagram.mermaid(), diagram.dot(), text_of(xml(&svg).root())] {
        let counts = ["NEVER HAPPENS", "FUNDS CAN FREEZE", "any state"].map(|mark| text.matches(mark).count());
        assert_eq!(counts, [3, 2, 2], "{text}");
    }
}

#[test]
fn a_long_chain_is_drawn_and_a_vast_tangle_is_not() {
    let contract = |back: fn(usize) -> usize| {
        let clauses =
            (0..1000).map(|n| format!("@S{n} A: f{n}() {{}} => @S{} @S{n} A: g{n}() {{}} => @S{}\n", n + 1, back(n)));
        Explained::within(&format!("stipula T {{ agreement (A) {{}} => @S0 {} }}", clauses.collect::<String>()), 1)
    };
    assert_tidy(&contract(|n| n).diagram.svg().unwrap());
    assert!(contract(|_| 0).html().contains("too large for a diagram"));
}
