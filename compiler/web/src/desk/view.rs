//! Whether a deal verifies, and how far it has got.

use stipulac_chain::offer::Digest;
use stipulac_chain::{Agreement, Chain, Error, Standing, deal_file};
use stipulac_explain::{Teller, plain_time};
use stipulac_sema::{MAX_TIME, PartyId};

use super::{Desk, identity, is_undeployed};
use crate::lock;
use crate::messages::{Caller, DealView, Problem, Progress, Tone, Verdict};
use crate::problem::{Result, sentence};
use crate::views::position::position;

/// How far a deal that verifies has got.
pub enum Phase {
    Undeployed,
    /// With those who have no valid signature in the file.
    Proposed {
        unsigned: Vec<PartyId>,
        expiry: i64,
    },
    Expired,
    Awaiting(Vec<PartyId>),
    Declined,
    Running(Box<Standing>),
}

impl Phase {
    /// `digest` is a proposal's.
    pub fn of(agreement: &Agreement, chain: &Chain, digest: Option<Digest>) -> std::result::Result<Self, Error> {
        if is_undeployed(agreement) {
            return Ok(Phase::Undeployed);
        }
        if let Some(digest) = digest.filter(|_| agreement.is_only_proposed()) {
            let (expiry, signatures) =
                (agreement.offer()?.expiry.min(MAX_TIME as u64) as i64, agreement.signatures(chain, digest)?);
            let unsigned = agreement.contract.party_ids().filter(|party| signatures[party.0].is_none()).collect();
            return Ok(if chain.now()? > expiry { Phase::Expired } else { Phase::Proposed { unsigned, expiry } });
        }
        let standing = agreement.standing_or_proposal(chain)?;
        Ok(match &standing.status {
            status if status.declined => Phase::Declined,
            status if !status.awaited.is_empty() => Phase::Awaiting(status.awaited.clone()),
            _ => Phase::Running(standing.into()),
        })
    }
}

impl Desk {
    pub fn view(&self, caller: Option<&Caller>) -> Result<DealView> {
        let cause = match self.verified_view(caller) {
            Ok(view) => return Ok(view),
            Err(cause) => cause,
        };
        self.node.forget();
        let (tone, headline, detail) = match cause {
            Error::Untrusted(cause) => (Tone::Bad, "This deal does not verify", sentence(&cause)),
            Error::Node(_) | Error::Solc(_) => {
                (Tone::Doubt, "This deal cannot be verified now", Box::<Problem>::from(cause).message)
            }
            _ => (Tone::Bad, "This deal does not verify", Box::<Problem>::from(cause).message),
        };
        let verdict =
            Verdict { tone, headline: headline.into(), detail: detail + "\nNothing can be signed or sent for it." };
        let deal = deal_file::read(&self.path).ok();
        Ok(DealView {
            identity: deal.as_ref().map(identity).unwrap_or_default(),
            chain_id: format!("{:#x}", deal.map_or(0, |deal| deal.chain_id)),
            verdict,
            block: 0,
            progress: None,
            seat: None,
            errand: None,
        })
    }

    fn verified_view(&self, caller: Option<&Caller>) -> std::result::Result<DealView, Error> {
        let chain = self.node.connect()?;
        let agreement = self.locate(&chain)?;
        let digest = self.verify_for_show(&agreement, &chain)?;
        let block = chain.block("latest")?.height();
        let (phase, teller) = (Phase::of(&agreement, &chain, digest)?, Teller::new(&agreement.contract));
        let has_stray_request = agreement.deal.creation.requested.is_some() && !self.is_busy();
        Ok(DealView {
            identity: identity(&agreement.deal),
            verdict: verdict(&agreement, &chain),
            chain_id: format!("{:#x}", agreement.deal.chain_id),
            block,
            progress: Some(Progress { has_stray_request, ..progress(&agreement, &teller, &phase)? }),
            seat: caller.map(|caller| self.seat(&agreement, &chain, &phase, caller)).transpose()?,
            errand: caller.and_then(|caller| self.errand_of(caller.account().ok()?)),
        })
    }

    /// solc takes seconds, so it runs once for each content of the file. A contract's code is still checked each time.
    fn verify_for_show(&self, agreement: &Agreement, chain: &Chain) -> std::result::Result<Option<Digest>, Error> {
        chain.require_id(agreement.deal.chain_id, "the deal is on")?;
        let mut last = lock(&self.verified);
        if let Some((_, digest)) = last.as_ref().filter(|(deal, _)| *deal == agreement.deal) {
            return Ok(*digest);
        }
        let mut digest = None;
        if is_undeployed(agreement) {
            agreement.verify_undeployed(chain)?;
        } else {
            let verified = agreement.verify(chain)?;
            if agreement.is_only_proposed() {
                digest = Some(agreement.proposal(&verified.rebuilt().built)?.digest()?);
            }
        }
        *last = Some((agreement.deal.clone(), digest));
        Ok(digest)
    }
}

fn verdict(agreement: &Agreement, chain: &Chain) -> Verdict {
    let (address, network) = (agreement.deal.address, chain.name());
    let (headline, place) = match agreement.deal.deployed {
        Some(_) => ("This deal verifies", format!("The contract at {address} on {network} is")),
        None if agreement.is_only_proposed() => {
            ("This proposal verifies", format!("The contract at {address} on {network} will be"))
        }
        None => ("This deal is ready to be deployed", format!("The contract on {network} will be")),
    };
    let detail = format!("{place} the one described here, with these parties and terms.");
    Verdict { tone: Tone::Good, headline: headline.into(), detail }
}

fn progress(agreement: &Agreement, teller: &Teller, phase: &Phase) -> std::result::Result<Progress, Error> {
    let words = match phase {
        Phase::Undeployed if agreement.deal.creation.pending.is_some() => {
            "Its deployment was begun on the command line. `stipulac deploy` takes that up again.".into()
        }
        Phase::Undeployed if agreement.deal.creation.requested.is_some() => {
            "A wallet has been asked to deploy it. It appears here once that is mined.".into()
        }
        Phase::Undeployed => "It is not on the chain yet. Deploy it, and then give the deal file to the others.".into(),
        Phase::Proposed { unsigned, expiry } => {
            let next = match unsigned.len() {
                0 => "All have signed, and anyone can now create the agreement.",
                1 => "The last party can sign, or create the agreement at once.",
                _ => "Each party signs the deal file, and passes it on to the next.",
            };
            format!("It is proposed, until {}. {next}", plain_time(*expiry))
        }
        Phase::Expired => "This proposal has expired. Nobody is bound by it.".into(),
        Phase::Awaiting(parties) => format!("It has not started, and waits for {} to agree.", teller.parties(parties)),
        Phase::Declined => "A party has declined it, so it will never start.".into(),
        Phase::Running(_) => "All parties have agreed.".into(),
    };
    let party = |party: PartyId| {
        let status = match phase {
            Phase::Proposed { unsigned, .. } if unsigned.contains(&party) => "Yet to sign".into(),
            Phase::Proposed { .. } => "Has signed".into(),
            Phase::Awaiting(parties) if parties.contains(&party) => "Yet to agree".into(),
            Phase::Awaiting(_) => "Has agreed".into(),
            Phase::Running(standing) => {
                standing.dealings.successors.get(&party).map(|next| format!("{next} may take over")).unwrap_or_default()
            }
            Phase::Undeployed | Phase::Expired | Phase::Declined => String::new(),
        };
        (teller.party(party).to_owned(), agreement.present.parties[party.0].to_string(), status)
    };
    let parties = agreement.contract.party_ids().map(party).collect();
    let Phase::Running(standing) = phase else {
        return Ok(Progress { phase: words, parties, position: None, notices: Vec::new(), has_stray_request: false });
    };

    let (binding, present) = (agreement.binding()?, &agreement.present);
    let mut notices = Vec::from_iter(standing.owed.iter().map(|debt| {
        let (what, who) = (binding.transferred(present, debt), binding.who(present, debt.party));
        format!("{what} could not be delivered to {who}, who can withdraw it.")
    }));
    notices.extend(standing.needs_tick.then(|| match standing.is_behind {
        true => "More deadlines have passed than can be shown. Carry them out to see how things stand.".into(),
        false => "A deadline has passed, and is included here. What it pays is sent once anyone carries it out.".into(),
    }));
    let position = Some(position(teller, &agreement.machine(standing)));
    Ok(Progress { phase: words, parties, position, notices, has_stray_request: false })
}
