//! Why something that was asked for is not done.

use std::fmt;

use alloy::primitives::{Address, U256};
use stipulac_deal::binding::Revert;
use stipulac_interpreter::Reason;
use stipulac_sema::Value;
use stipulac_syntax::Diagnostic;

use crate::networks::name;

pub const GWEI: u128 = 1_000_000_000;
const STRANDED: &str = "Whatever it was paid would be stranded there";
const BACKLOG: &str = "more events are due than fit in one transaction; `stipulac tick` fires them in batches";

/// Parties and tokens go by their names in the source, and chains by their ids.
#[derive(Debug)]
pub enum Refusal {
    // The chain.
    WrongChain {
        node: u64,
        wanted: u64,
        whose: &'static str,
    },
    RealMoney(u64),
    DoesNotFit {
        chain: u64,
        cause: String,
    },
    OverGasCap {
        chain: u64,
        gas: u64,
        answer: String,
    },
    NoDeployer {
        chain: u64,
        deployer: Address,
        more: String,
    },

    // The source and the terms.
    Unbuildable(Box<Diagnostic>),
    BrokenCondition(String),
    HeavyEvents(Vec<Diagnostic>),
    BadToken {
        token: String,
        address: Address,
        problem: String,
    },
    StrandedParty {
        party: String,
        address: Address,
        what: String,
    },
    StrandedRecipient {
        address: Address,
        what: String,
    },

    // How far the deal has got.
    NotDeployed,
    OnlyProposed,
    TakesNoSignatures,
    CreatedAlready,
    NoFirstCall,
    Expired(i64),
    Unsigned(Unsigned),
    Declined,
    TooLateToDecline,
    NoGrants,

    // Who acts.
    NoSuchParty {
        name: String,
        parties: Vec<String>,
    },
    Stranger(Address),
    FormerHolder {
        account: Address,
        role: String,
        holder: Address,
    },
    StrangeSigner(Address),
    WrongAccount {
        party: String,
        account: Address,
        key: Address,
    },
    NoOwner {
        key: Address,
        party: String,
        owners: Vec<Address>,
    },
    SafeCannotSign {
        party: String,
        cause: &'static str,
    },
    BadSignature {
        party: Option<String>,
        is_safe: bool,
    },

    // Offers, by their function, and transfers, by their role.
    NoOffer(String),
    OthersOffer(String),
    NotTransferable {
        role: String,
        transferable: Vec<String>,
    },
    NoSuccessor(String),
    HoldsAlready {
        role: String,
        account: Address,
    },

    // Their funds and nonces.
    LacksNft {
        holder: Address,
        nft: String,
    },
    LacksFunds {
        holder: Address,
        has: String,
        needs: String,
    },
    CannotPay {
        account: Address,
        has: U256,
        needs: U256,
    },
    OverFeeCap {
        price: u128,
        cap: u128,
    },
    EarlierPending(u64),
    AccountBusy(Address),
    NonceUsed(u64),
    NonceGap {
        nonce: u64,
        next: u64,
    },

    // What a dry run shows.
    /// By the language's rules, with the interpreter's account of it and the clause's text.
    Call {
        reason: Reason,
        why: Vec<String>,
        clause: String,
    },
    NoGrant(String),
    Creation(&'static str),
    Reverts {
        revert: Revert,
        fires_events: bool,
    },
}

/// The parties that have yet to sign a proposal.
#[derive(Debug)]
pub struct Unsigned {
    pub parties: Vec<String>,
    pub safes: Vec<Shortfall>,
}

/// A Safe that too few of its present owners have signed for.
#[derive(Debug)]
pub struct Shortfall {
    pub party: String,
    pub signed: usize,
    pub threshold: usize,
    /// The owners who still can.
    pub others: Vec<Address>,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::WrongChain { node, wanted, whose } => {
                format!("the node is on {}, but {whose} {}", name(*node), name(*wanted))
            }
            Self::RealMoney(chain) => {
                format!("{} is not known as a test network. Add --mainnet to use real money", name(*chain))
            }
            Self::DoesNotFit { chain, cause } => format!(
                "this contract does not fit on {}: {cause}. Split the agreement, or choose another chain",
                name(*chain)
            ),
            Self::OverGasCap { chain, gas, answer } => {
                format!("{} allows no transaction the {gas} gas that this one asks for; {answer}", name(*chain))
            }
            Self::NoDeployer { chain, deployer, more } => format!(
                "{} lacks the CREATE2 deployer {deployer}, which a factory needs{more}. \
                 `stipulac deploy FILE` works without one",
                name(*chain)
            ),

            Self::Unbuildable(error) => describe_diagnostic(error),
            Self::HeavyEvents(errors) => {
                let causes: Vec<String> = errors.iter().map(describe_diagnostic).collect();
                format!("this agreement could lock its funds for good, so nothing was signed\n{}", causes.join("\n"))
            }
            Self::BadToken { token, address, problem } => format!("the token `{token}` cannot be {address}: {problem}"),
            Self::StrandedParty { party, address, what } => {
                format!("the party `{party}` cannot be {address}, which is {what}. {STRANDED}")
            }
            Self::StrandedRecipient { address, what } => {
                format!("{address} is {what}. {STRANDED}, so nothing was sent")
            }

            Self::NotDeployed => "this deal is not deployed yet; `stipulac deploy DEAL` does that".into(),
            Self::OnlyProposed => {
                "this deal is only proposed: `stipulac sign` consents to it, and `stipulac deploy` creates it".into()
            }
            Self::TakesNoSignatures => {
                "this deal is a contract of its own, which takes no signatures; `stipulac agree` agrees to it".into()
            }
            Self::BrokenCondition(cause) => cause.clone(),
            Self::NoFirstCall => "this proposal was made by an earlier release, whose factory cannot make a call. \
                 Deploy it without one, and then use `stipulac call`"
                .into(),
            Self::CreatedAlready => "this agreement has been created, so there is nothing left to sign".into(),
            Self::Expired(time) => format!("this proposal expired at {} UTC; make a new one", Value::Time(*time)),
            Self::Unsigned(unsigned) => format!("the file has no valid signature of {}", unsigned.parties.join(", ")),
            Self::Declined => "a party has declined this agreement, which is final".into(),
            Self::TooLateToDecline => "every party has agreed, so it is too late to decline".into(),
            Self::NoGrants => "this contract grants no use of anything".into(),

            Self::NoSuchParty { name, parties } => {
                format!("`{name}` is no party. The parties are {}", parties.join(", "))
            }
            Self::Stranger(account) => format!("{account} is no party to this agreement. For a Safe, give --as PARTY"),
            Self::FormerHolder { account, role, holder } => {
                format!("{account} is no party to this agreement any more: the role of {role} has passed to {holder}")
            }
            Self::StrangeSigner(key) => format!(
                "{key} is no party to this agreement. \
                 To sign for a Safe or another contract that it owns, give --as PARTY"
            ),
            Self::WrongAccount { party, account, key } => format!("{party} is {account}, but the key is that of {key}"),
            Self::NoOwner { key, party, owners } => {
                let owners: Vec<String> = owners.iter().map(Address::to_string).collect();
                format!("{key} is no owner of the Safe that is {party}. Its owners are {}", owners.join(", "))
            }
            Self::SafeCannotSign { party, cause } => format!(
                "{party} is a Safe that {cause}, so it cannot sign. Its owners can set the \
                 CompatibilityFallbackHandler, or agree to a contract of its own, from `stipulac deploy FILE`"
            ),
            Self::BadSignature { party: Some(party), is_safe: true } => format!(
                "that is no signature of {party} for this proposal, nor of one of its owners. \
                 They sign what `--typed-data --as {party}` prints"
            ),
            Self::BadSignature { party, .. } => {
                format!("that is no signature of {} for this proposal", party.as_deref().unwrap_or("any party"))
            }

            Self::NoOffer(name) => format!(
                "`{name}` is not on offer, so nothing was sent. It may have lapsed or been completed; see `stipulac history`"
            ),
            Self::OthersOffer(name) => {
                format!("this account has not joined the offer of `{name}`, so it is not bound, and cannot retract it")
            }
            Self::NotTransferable { role, transferable } => match transferable.join(", ").as_str() {
                "" => format!("the role of {role} cannot change hands, nor can any other of this contract"),
                others => format!("the role of {role} cannot change hands. Only these can: {others}"),
            },
            Self::NoSuccessor(role) => {
                format!("no account is named to take over as {role}. Its holder names one with `stipulac transfer`")
            }
            Self::HoldsAlready { role, account } => format!("{account} is {role} already"),

            Self::LacksNft { holder, nft } => format!("{holder} does not own {nft}"),
            Self::LacksFunds { holder, has, needs } => format!("{holder} has {has}, and the call needs {needs}"),
            Self::CannotPay { account, has, needs } => {
                format!("{account} has {}, and needs {} for this", ether(*has), ether(*needs))
            }
            Self::OverFeeCap { price, cap } => {
                let [price, cap] = [price, cap].map(|&wei| wei as f64 / GWEI as f64);
                format!("gas costs {price} gwei now, which is over the cap of {cap} gwei")
            }
            Self::EarlierPending(nonce) => {
                format!("it is still pending, and nothing was sent. --nonce {nonce} replaces it")
            }
            Self::AccountBusy(account) => format!(
                "{account} has a transaction that is not mined yet, so nothing more was sent. \
                 Wait for it, or cancel it in the wallet that sent it"
            ),
            Self::NonceUsed(nonce) => format!(
                "the transaction with nonce {nonce} has been mined, so nothing was sent. See `stipulac history`"
            ),
            Self::NonceGap { nonce, next } => {
                format!("--nonce {nonce} would leave a gap, and never be mined: the account's next nonce is {next}")
            }

            Self::Call { reason, why, clause } => {
                let quoted: String = clause.lines().map(|line| format!("\n  | {line}")).collect();
                let (reason, why) = (reason.word(), why.join("\n"));
                format!("the contract would refuse this call ({reason}), so it was not sent\n{why}{quoted}")
            }
            Self::NoGrant(code) => format!("no grant {code:?} is in force for this account"),
            Self::Creation(cause) => format!("the creation fails: {cause}"),
            Self::Reverts { revert, fires_events } => {
                format!("this would fail, so it was not sent: {}", describe_revert(revert, *fires_events))
            }
        })
    }
}

fn describe_revert(revert: &Revert, fires_events: bool) -> String {
    match revert {
        Revert::Refused(reason) => format!("the contract refuses it, for the reason `{}`", reason.word()),
        Revert::Error(name) => match name.as_str() {
            "NotStarted" => "not every party has agreed, or one has declined".into(),
            "AnswerNotAwaited" => {
                "this account has agreed already, or the agreement has started or been declined".into()
            }
            "DepositFailed" => {
                "the token would not transfer the full amount: it may charge a fee, or have blocked the account".into()
            }
            "NothingOwed" => "nothing is owed to this account".into(),
            "WithdrawalFailed" => "that address cannot receive it; choose another with --to".into(),
            "GasTooLow" if fires_events => BACKLOG.into(),
            other => format!("the contract reverts with {other}"),
        },
        Revert::Unknown(data) if !data.is_empty() => format!("it reverts, with the data {data}"),
        Revert::Unknown(_) if fires_events => format!("it reverts without a reason. Perhaps {BACKLOG}"),
        Revert::Unknown(_) => "it reverts without a reason".into(),
    }
}

/// For a reader who has a deal file, and so no source file to be pointed into.
pub fn describe_diagnostic(diagnostic: &Diagnostic) -> String {
    let notes: String = diagnostic.notes.iter().map(|note| format!("\n  note: {note}")).collect();
    format!("{} ({}){notes}", diagnostic.message, diagnostic.code)
}

/// An amount of wei in ether, to the nearest gwei above.
pub fn ether(wei: U256) -> String {
    let wei = wei.saturating_to::<u128>().min(i128::MAX as u128 / 2).next_multiple_of(GWEI);
    format!("{} ether", Value::Number(wei as i128))
}
