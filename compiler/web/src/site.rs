//! What one run of `stipulac open` has open: a contract, a deal, or a contract and the deal that was made from it.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::desk::Desk;
use crate::draft::Draft;
use crate::messages::{Files, Order};
use crate::problem::{Result, problem};
use crate::{Node, lock};

pub struct Site {
    node: Arc<Node>,
    draft: Option<Draft>,
    desk: Mutex<Option<Arc<Desk>>>,
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

impl Site {
    pub fn for_contract(path: &Path, node: Node) -> Self {
        Self { node: node.into(), draft: Some(Draft::new(path)), desk: Mutex::new(None) }
    }

    pub fn for_deal(path: &Path, node: Node) -> Self {
        let node = Arc::new(node);
        Self { desk: Mutex::new(Some(Desk::new(path, node.clone()).into())), node, draft: None }
    }

    pub(crate) fn files(&self) -> Files {
        let deal = lock(&self.desk).as_ref().map(|desk| file_name(&desk.path));
        Files { contract: self.draft.as_ref().map(|draft| file_name(&draft.path)), deal }
    }

    pub(crate) fn draft(&self) -> Result<&Draft> {
        self.draft.as_ref().ok_or_else(|| problem("no contract is open"))
    }

    pub(crate) fn desk(&self) -> Result<Arc<Desk>> {
        lock(&self.desk).clone().ok_or_else(|| problem("no deal is open"))
    }

    /// Writes a deal file, and opens it in place of any earlier one.
    pub(crate) fn draw_up(&self, order: &Order) -> Result<Files> {
        if self.desk().is_ok_and(|desk| desk.is_busy()) {
            return Err(problem("a wallet is still at work on the deal that is open. See that through first"));
        }
        let path = self.draft()?.draw_up(order, &self.node)?;
        *lock(&self.desk) = Some(Desk::new(&path, self.node.clone()).into());
        Ok(self.files())
    }
}
