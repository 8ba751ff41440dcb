//! All that the page can ask. Each is a POST of JSON to `api/NAME`, and gives `{"Ok": answer}` or `{"Err": problem}`.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Site;
use crate::messages::*;
use crate::problem::Result;

pub enum Unanswered {
    NoSuchRoute,
    Malformed(serde_json::Error),
}

fn handle<Q: DeserializeOwned, A: Serialize>(
    body: &[u8],
    work: impl FnOnce(Q) -> Result<A>,
) -> serde_json::Result<String> {
    serde_json::to_string(&work(serde_json::from_slice(body)?))
}

macro_rules! routes {
    ($site:ident; $($name:literal ($asked:tt: $question:ty) -> $answer:ty = $work:expr;)*) => {
        pub fn answer($site: &Site, route: &str, body: &[u8]) -> std::result::Result<String, Unanswered> {
            match route {
                $($name => handle::<$question, $answer>(body, |$asked| $work).map_err(Unanswered::Malformed),)*
                _ => Err(Unanswered::NoSuchRoute),
            }
        }

        #[cfg(test)]
        fn declare(all: &mut declarations::Declarations) {
            $(all.route::<$question, $answer>($name);)*
        }
    };
}

routes! {
    site;
    "files" (_: ()) -> Files = Ok(site.files());

    "draft" (known: Option<String>) -> Option<DraftView> = Ok(site.draft()?.view(known.as_deref()));
    "terms" (entries: Entries) -> TermsView = Ok(site.draft()?.load().checked()?.judge(&entries));
    "reading" (entries: Entries) -> Reading = Ok(site.draft()?.load().checked()?.reading(&entries));
    "begin" (entries: Entries) -> Play = site.draft()?.load().checked()?.begin(&entries);
    "simulate" (turn: Turn) -> Simulation = site.draft()?.load().checked_as(&turn.version)?.simulate(turn);
    "save" (saving: Saving) -> String = site.draft()?.save(&saving);
    "drawUp" (order: Order) -> Files = site.draw_up(&order);

    "deal" (caller: Option<Caller>) -> DealView = site.desk()?.view(caller.as_ref());
    "dealReading" (_: ()) -> DealReading = site.desk()?.reading();
    "history" (_: ()) -> Course = site.desk()?.history();
    "calendar" (_: ()) -> Download = site.desk()?.calendar();
    "dealFile" (_: ()) -> Download = site.desk()?.copy();
    "preview" (wish: Wish) -> ErrandView = site.desk()?.preview(&wish);
    "advance" (ticket: Ticket) -> WalletRequest = site.desk()?.advance(&ticket);
    "report" (report: Report) -> ErrandView = site.desk()?.report(&report);
    "follow" (id: u32) -> ErrandView = site.desk()?.follow(id);
    "dropRequest" (_: ()) -> () = site.desk()?.drop_request();
    "dismiss" (id: u32) -> () = site.desk()?.dismiss(id);
}

#[cfg(test)]
mod declarations;
