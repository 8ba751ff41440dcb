//! Users' text stays text.

use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::{Explained, MARKUP, marked_up, text_of, xml};

/// As a string literal shows it.
fn quoted() -> String {
    MARKUP.replace('\\', "\\\\").replace('"', "\\\"")
}

#[test]
fn in_markdown() {
    let (markdown, mut text, mut headings) = (Explained::new(&marked_up()).document.markdown(), String::new(), 0);
    for event in Parser::new_ext(&markdown, Options::all() - Options::ENABLE_SMART_PUNCTUATION) {
        match event {
            Event::Text(piece) | Event::Code(piece) => text += &piece,
            Event::Start(Tag::Heading { .. }) => headings += 1,
            Event::Start(
                Tag::Paragraph | Tag::List(_) | Tag::Item | Tag::BlockQuote(_) | Tag::Emphasis | Tag::Strong,
            )
            | Event::End(_) => {}
            other => panic!("{other:?} in {markdown}"),
        }
    }
    assert_eq!((text.matches(MARKUP).count(), text.matches(&quoted()).count(), headings), (3, 2, 8), "{text}");
    assert!(text.contains("the action __class__, provided that _style_ differs"), "{text}");
    assert!(text.contains("\\n[U+2028][U+0001]") && text.contains("# second[U+001B]line"), "{text}");
}

#[test]
fn in_html_and_svg() {
    let html = Explained::new(&marked_up()).html();
    let page = xml(&html);
    assert!(!page.descendants().any(|node| node.has_tag_name("script")));
    let texts = |tag: &str| page.descendants().filter(|it| it.has_tag_name(tag)).map(text_of).collect::<String>();
    assert_eq!((texts("p").matches(MARKUP).count(), texts("code").matches(&quoted()).count()), (3, 2));
    assert!(texts("pre").contains(&quoted()) && texts("text").contains(&quoted()));
}

#[test]
fn in_dot() {
    let dot = Explained::new(&marked_up()).diagram.dot();
    let (mut chars, mut code, mut strings) = (dot.chars(), String::new(), String::new());
    let mut is_quoted = false;
    while let Some(c) = chars.next() {
        match c {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => strings.push(match chars.next().unwrap() {
                'n' => '\n',
                c @ ('\\' | '"') => c,
                other => panic!("Graphviz would expand \\{other}"),
            }),
            _ if is_quoted => strings.push(c),
            _ => code.push(c),
        }
    }
    assert!(!is_quoted && strings.replace("&amp;", "&").contains(&quoted()), "{dot}");
    assert_eq!((code.matches("->").count(), code.matches("subgraph").count(), code.matches('{').count()), (3, 0, 1));
}

#[test]
fn in_mermaid() {
    let mermaid = Explained::new(&marked_up()).diagram.mermaid();
    let (mut code, mut labels) = (String::new(), String::new());
    for (index, piece) in mermaid.split('"').enumerate() {
        *(if index.is_multiple_of(2) { &mut code } else { &mut labels }) += &piece.replace("<br>", " ");
    }
    let expected =
        "flowchart TD s0() s1() s2([]) s2 --> s0 s0 -->|| s1 s1 -->|| s0 legend[] style legend fill:none,stroke:none";
    assert_eq!(code.split_whitespace().collect::<Vec<_>>().join(" "), expected);
    assert!(!labels.contains(['<', '>', '&', '`', '*', '%', '$', '\\', '\n']) && !labels.contains("direction LR"));
    let decoded = labels.split('#').skip(1).map(|piece| {
        let (number, rest) = piece.split_once(';').unwrap();
        format!("{}{rest}", char::from_u32(number.parse().unwrap()).unwrap())
    });
    assert!(decoded.collect::<String>().contains(&quoted()), "{mermaid}");
}
