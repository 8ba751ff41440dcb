//! Gives a wallet an errand's next request, and takes its answer.

use alloy::primitives::B256;
use serde_json::json;
use stipulac_chain::prepare::Intent;
use stipulac_chain::{Bytes, Chain, Error, deal_file};

use super::errand::{Errand, PATIENCE, Snapshot, Work};
use super::{Desk, identity};
use crate::messages::{ErrandView, Outcome, Problem, Report, Stage, Ticket, WalletRequest};
use crate::problem::{Result, out_of_date, problem};

/// EIP-1193's codes for a request that the user rejected, and for one that the wallet could not take up.
const REJECTED: i64 = 4001;
const NOT_TAKEN_UP: [i64; 4] = [4100, 4200, 4900, 4901];
const MAX_QUOTED_CHARS: usize = 300;

impl Desk {
    pub fn advance(&self, Ticket { id, caller }: &Ticket) -> Result<WalletRequest> {
        let chain = self.node.connect()?;
        self.with_errand(*id, |errand| {
            if errand.view.stage != Stage::Ready {
                return Err(problem("this request has gone to the wallet already, so it was not sent again"));
            }
            if identity(&deal_file::read(&self.path)?) != identity(&errand.agreement.deal) {
                return Err(out_of_date());
            }
            let account = self.admit(&errand.agreement, &chain, caller)?;
            if account != errand.account {
                return Err(problem(format!(
                    "your wallet has changed to the account {account}, so nothing was sent. This action is for {}: \
                     change back to go on",
                    errand.account
                )));
            }
            let request = match &errand.work {
                Work::Sign { typed_data, .. } => WalletRequest {
                    method: "eth_signTypedData_v4".into(),
                    params: json!([account, typed_data.to_string()]),
                },
                Work::Send { .. } => self.next_transaction(errand, &chain)?,
            };
            errand.enter(Stage::Asked, "");
            Ok(request)
        })
    }

    fn next_transaction(&self, errand: &mut Errand, chain: &Chain) -> Result<WalletRequest> {
        let Errand { agreement, work: Work::Send { plan, needs_deployer }, seen, view, .. } = errand else {
            return Err(problem("this action has no transaction"));
        };
        if let Some(seen) = seen
            && *seen != Snapshot::of(&agreement.standing(chain)?)
        {
            let words = "The agreement has moved on since this was shown, so nothing more was sent. Look at it again.";
            errand.enter(Stage::Failed, words);
            return Err(problem(words));
        }
        if *needs_deployer {
            chain.install_deployer()?;
            *needs_deployer = false;
        }
        let transaction = &plan.steps[view.done].transaction;
        let gas = agreement.gas_for(chain, &plan.intent, transaction, "pending", PATIENCE)?;
        let (requested, request) = chain.request_for(transaction, gas)?;
        if matches!(plan.intent, Intent::Deploy) {
            self.note_request(&agreement.deal, chain, requested)?;
        }
        errand.requested = Some(requested);
        Ok(WalletRequest { method: "eth_sendTransaction".into(), params: json!([request]) })
    }

    /// Saying the same twice changes nothing.
    pub fn report(&self, Report { id, step, outcome }: &Report) -> Result<ErrandView> {
        self.with_errand(*id, |errand| {
            let (before, is_signing) = (errand.requested, matches!(errand.work, Work::Sign { .. }));
            match outcome {
                _ if (errand.view.stage, errand.view.done) != (Stage::Asked, *step) => {}
                Outcome::Unasked => errand.enter(Stage::Ready, ""),
                Outcome::Result { text } if is_signing => self.keep_signature(errand, text)?,
                Outcome::Result { text } => {
                    let hash = text.parse::<B256>().ok();
                    errand.requested.iter_mut().for_each(|requested| requested.hash = hash);
                    errand.enter(if hash.is_some() { Stage::Sent } else { Stage::Asked }, "");
                }
                Outcome::Error { code: Some(REJECTED), .. } => {
                    errand.enter(Stage::Ready, "You rejected the request in your wallet, so it was not carried out.");
                }
                Outcome::Error { code, message } => {
                    // A wallet can fail after it has sent, as when its own node is slow to answer.
                    let (stage, rest) = match is_signing || code.is_some_and(|code| NOT_TAKEN_UP.contains(&code)) {
                        true => (Stage::Ready, "Nothing was signed or sent."),
                        false => (Stage::Asked, "It may have sent the transaction even so."),
                    };
                    let quoted: String = message.chars().take(MAX_QUOTED_CHARS).collect();
                    errand.enter(stage, &format!("Your wallet reported an error: “{quoted}”. {rest}"));
                }
            }
            self.update_request(errand, before);
            // The sooner the node is seen to have it, the surer a cancellation is told from a delay.
            if errand.view.stage == Stage::Sent {
                self.look(errand, &*self.node.connect()?)?;
            }
            Ok(errand.view.clone())
        })
    }

    /// If the node is down, the errand stays as it is, and the page reports the signature again.
    fn keep_signature(&self, errand: &mut Errand, text: &str) -> Result<()> {
        let (Work::Sign { digest, safe, .. }, chain) = (&errand.work, self.node.connect()?) else { return Ok(()) };
        let signature = text.parse::<Bytes>().unwrap_or_default();
        match self.amend(&errand.agreement.deal, |latest| latest.add_signature(&chain, *digest, *safe, &signature)) {
            Ok(_) => {
                errand.view.done = 1;
                errand.enter(Stage::Done, "Your signature is in the deal file.");
            }
            Err(error @ Error::Node(_)) => return Err(error.into()),
            Err(error) => errand.enter(Stage::Ready, &Box::<Problem>::from(error).message),
        }
        Ok(())
    }
}
