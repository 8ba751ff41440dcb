//! Writes the routes and their messages as TypeScript, which the page is checked against.

#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../../../../tests/support/snapshot.rs"]
mod snapshot;

use std::collections::BTreeMap;
use std::path::Path;

use ts_rs::{Config, TS, TypeVisitor};

pub struct Declarations {
    config: Config,
    types: BTreeMap<String, String>,
    routes: String,
}

impl Declarations {
    pub fn route<Q: TS + 'static, A: TS + 'static>(&mut self, name: &str) {
        self.visit::<Q>();
        self.visit::<A>();
        self.routes += &format!("  {name}: [{}, {}];\n", Q::name(&self.config), A::name(&self.config));
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        if T::output_path().is_some() && self.types.insert(T::ident(&self.config), T::decl(&self.config)).is_none() {
            T::visit_dependencies(self);
        }
    }
}

#[test]
fn the_page_is_checked_against_the_messages_as_they_are() {
    let config = Config::new().with_large_int("number");
    let mut all = Declarations { config, types: BTreeMap::new(), routes: String::new() };
    super::declare(&mut all);
    let types: String = all.types.values().map(|each| format!("export {each}\n\n")).collect();
    let types: String = types.lines().map(|line| format!("{}\n", line.trim_end())).collect();
    let text = format!(
        "// Generated from src/messages by `BLESS=1 cargo test --lib`.\n\n{types}\
         /** Each route's question and answer. */\nexport interface Routes {{\n{}}}\n",
        all.routes
    );
    snapshot::assert_matches(&Path::new(env!("CARGO_MANIFEST_DIR")).join("page/messages.d.ts"), &text);
}
