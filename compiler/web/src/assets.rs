//! The page's files, which are part of the binary. No request names a file on disk.

macro_rules! files {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../page/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "index.html",
    "icon.svg",
    "style/base.css",
    "style/articles.css",
    "style/parts.css",
    "main.js",
    "dom.js",
    "server.js",
    "tabs.js",
    "draft/draft.js",
    "draft/simulator.js",
    "draft/terms.js",
    "deal/deal.js",
    "deal/errand.js",
    "deal/wallet.js",
    "deal/wallet-panel.js",
    "parts/choices.js",
    "parts/course.js",
    "parts/position.js",
    "parts/reading.js",
];

/// A file's media type and content.
pub fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let name = if name.is_empty() { "index.html" } else { name };
    let (name, content) = FILES.iter().find(|(each, _)| *each == name)?;
    let media = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        _ => "image/svg+xml",
    };
    Some((media, content))
}
