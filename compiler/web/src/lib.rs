//! The page that `stipulac open` serves, and its server. Internal to stipulac: nothing here is a stable API.
//!
//! The page in `page/` only shows what it is sent, and carries requests to a wallet. `routes` lists what it can ask.
//! `draft` answers for a contract and `desk` for a deal, both through the operations that the commands use.

mod assets;
mod desk;
mod draft;
mod guard;
mod messages;
mod node;
mod problem;
mod routes;
mod server;
mod site;
mod views;

pub use node::Node;
pub use server::Server;
pub use site::Site;

/// A request that panicked has left nothing half-changed that a later one could be harmed by.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
