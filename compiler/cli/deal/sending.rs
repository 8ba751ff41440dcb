//! A party's transactions: tried, shown, confirmed and sent; or printed, for a party that is a contract.

use std::cell::Cell;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::json;
use stipulac_chain::{Address, Agreement, Bytes, Chain, Draft, Fate, Mined, Quote, Transaction, Wallet};
use stipulac_deal::Outgoing;
use stipulac_deal::binding::Revert;
use stipulac_sema::PartyId;

use super::access::Access;
use crate::failure::Failure;
use crate::{explain, output};

/// Who acts, where the key does not say.
#[derive(clap::Args)]
pub struct Acting {
    /// The party to act as. For one that is a contract, such as a Safe, the transactions are printed
    #[arg(long = "as", value_name = "PARTY")]
    pub party: Option<String>,
    /// Print the transactions as JSON lines, and send nothing
    #[arg(long)]
    print: bool,
}

pub struct Sender<'a> {
    pub chain: &'a Chain,
    access: &'a Access,
    pub account: Address,
    /// None where the transactions are only printed.
    wallet: Option<Wallet>,
    /// That of the transaction signed last.
    last_nonce: Cell<Option<u64>>,
    /// Whether its question offers the agreement in plain English.
    pub offers_text: bool,
}

pub fn party_named(agreement: &Agreement, name: &str) -> Result<PartyId, Failure> {
    let contract = &agreement.contract;
    contract.party_ids().find(|&party| contract[party].name.text == name).ok_or_else(|| {
        let names: Vec<&str> = contract.parties.iter().map(|party| party.name.text.as_str()).collect();
        Failure::input(format!("`{name}` is no party. The parties are {}", names.join(", ")))
    })
}

impl<'a> Sender<'a> {
    fn of(chain: &'a Chain, access: &'a Access, account: Address, wallet: Option<Wallet>) -> Self {
        Self { chain, access, account, wallet, last_nonce: Cell::new(None), offers_text: false }
    }

    pub fn with_key(chain: &'a Chain, access: &'a Access, wallet: Wallet) -> Result<Self, Failure> {
        access.allow(chain)?;
        let sender = Self::of(chain, access, wallet.key.address(), Some(wallet));
        sender.await_earlier()?;
        Ok(sender)
    }

    /// `named` is a party that the command names otherwise than by `--as`.
    pub fn new(
        chain: &'a Chain,
        access: &'a Access,
        (acting, named): (&Acting, Option<&str>),
        agreement: &Agreement,
    ) -> Result<Self, Failure> {
        let name = named.or(acting.party.as_deref());
        let account =
            name.map(|name| party_named(agreement, name)).transpose()?.map(|party| agreement.agreed.parties[party.0]);
        if let Some(account) = account
            && (acting.print || chain.is_contract(account)?)
        {
            return Ok(Self::of(chain, access, account, None));
        }
        let wallet = access.wallet()?;
        match (account, name) {
            (Some(account), Some(name)) if account != wallet.key.address() => {
                Err(Failure::input(format!("{name} is {account}, but the key is that of {}", wallet.key.address())))
            }
            _ if acting.print => Ok(Self::of(chain, access, wallet.key.address(), None)),
            _ => Self::with_key(chain, access, wallet),
        }
    }

    pub fn only_prints(&self) -> bool {
        self.wallet.is_none()
    }

    pub fn role(&self, agreement: &Agreement) -> Result<PartyId, Failure> {
        let stranger =
            || Failure::input(format!("{} is no party to this agreement. For a Safe, give --as PARTY", self.account));
        agreement.role_of(self.account).ok_or_else(stranger)
    }

    /// A dry run would not see what the account has sent already, such as this very call from a run that was cut short.
    fn await_earlier(&self) -> Result<(), Failure> {
        if let Some(nonce) = self.access.nonce {
            return self.require_unused(nonce);
        }
        let (pending, started) = (self.chain.nonce(self.account, "pending")?, Instant::now());
        let mut told = false;
        while self.chain.nonce(self.account, "latest")? < pending {
            if !std::mem::replace(&mut told, true) {
                output::status(format_args!("Waiting for an earlier transaction of {} to be mined.", self.account));
            }
            if started.elapsed() > self.access.patience().give_up_after {
                let nonce = self.chain.nonce(self.account, "latest")?;
                return Err(Failure::input(format!(
                    "it is still pending, and nothing was sent. --nonce {nonce} replaces it"
                )));
            }
            sleep(Duration::from_millis(500));
        }
        Ok(())
    }

    /// To move on to another nonce would repeat the very transaction that was to be replaced.
    fn require_unused(&self, nonce: u64) -> Result<(), Failure> {
        if nonce < self.chain.nonce(self.account, "latest")? {
            return Err(Failure::input(format!(
                "the transaction with nonce {nonce} has been mined, so nothing was sent. See `stipulac history`"
            )));
        }
        match self.chain.nonce(self.account, "pending")? {
            next if nonce > next => Err(Failure::input(format!(
                "--nonce {nonce} would leave a gap, and never be mined: the account's next nonce is {next}"
            ))),
            _ => Ok(()),
        }
    }

    /// The nonce that `--nonce` names, until it has been used.
    fn replacing(&self) -> Option<u64> {
        self.access.nonce.filter(|_| self.last_nonce.get().is_none())
    }

    fn key_holder(&self) -> Result<&Wallet, Failure> {
        self.wallet.as_ref().ok_or_else(|| Failure::usage("this needs a key"))
    }

    /// `explain` words the data of a revert.
    pub fn quote(
        &self,
        agreement: &Agreement,
        transaction: &Transaction,
        explain: &dyn Fn(&Bytes) -> Failure,
    ) -> Result<Quote, Failure> {
        // The pending block has the effect of the transaction that is to be replaced.
        let block = if self.replacing().is_some() { "latest" } else { "pending" };
        let reserve = match transaction.to == Some(agreement.deal.address) {
            true => agreement.gas_for_coming_events(self.chain, self.access.patience().give_up_after)?,
            false => 0,
        };
        let gas = self.chain.gas(transaction, block, reserve)?.map_err(|data| explain(&data))?;
        Ok(self.key_holder()?.quote(self.chain, transaction, gas)?)
    }

    pub fn sign(&self, draft: &Draft) -> Result<Outgoing, Failure> {
        let nonce = match self.replacing() {
            Some(nonce) => self.require_unused(nonce).map(|()| nonce)?,
            // A node that lags may not have seen the last one yet.
            None => self.chain.nonce(self.account, "pending")?.max(self.last_nonce.get().map_or(0, |last| last + 1)),
        };
        self.last_nonce.set(Some(nonce));
        Ok(self.key_holder()?.sign(self.chain, draft, nonce)?)
    }

    /// Tries the first transaction, asks once, and sends them all, each after a dry run of its own.
    pub fn send(
        &self,
        agreement: &Agreement,
        steps: &[(String, Transaction)],
        explain: &dyn Fn(&Bytes) -> Failure,
    ) -> Result<(), Failure> {
        let Some(wallet) = &self.wallet else { return self.print(steps, explain) };
        let binding = agreement.binding()?;
        for (index, (purpose, transaction)) in steps.iter().enumerate() {
            let mut quote = self.quote(agreement, transaction, explain)?;
            if index == 0 {
                output::status(format_args!(
                    "As {} on {}:",
                    binding.who(&agreement.agreed, self.account),
                    self.chain.name()
                ));
                output::status(format_args!("  {purpose} ({})", quote.cost()));
                steps[1..].iter().for_each(|(purpose, _)| output::status(format_args!("  then {purpose}")));
                let asked = Instant::now();
                let text = || explain::before_consent(agreement, self.chain.next_time());
                self.access.confirm_offering("Send?", self.offers_text.then_some(&text))?;
                // A deadline may have passed while the question stood.
                if asked.elapsed() > Duration::from_secs(1) {
                    quote = self.quote(agreement, transaction, explain)?;
                }
            }
            let manner = (self.access.patience(), self.replacing().is_some());
            let mut outgoing = self.sign(&quote.draft)?;
            output::status(format_args!("Sending {}", outgoing.hash()));
            let fate = wallet.see_through(self.chain, &mut outgoing, manner, &mut |outgoing| {
                output::status(format_args!("Offering a higher fee, as {}", outgoing.hash()));
                Ok(())
            })?;
            let mined = mined(fate, &outgoing)?;
            if !mined.succeeded() {
                let cause = self.chain.dry_run(transaction)?.err().map(|data| explain(&data));
                output::status(format_args!(
                    "The transaction was mined, but reverted: the contract has moved on since the dry run."
                ));
                return Err(cause.unwrap_or(Failure::REPORTED));
            }
            let mut text = format!("{purpose}: done in block {}, by {}\n", mined.block_number, mined.transaction_hash);
            for log in mined.logs.iter().filter(|log| log.address == agreement.deal.address) {
                text += &format!("  {}\n", binding.describe(&agreement.agreed, &binding.record(&log.data)?));
            }
            output::print(&text)?;
        }
        Ok(())
    }

    fn print(&self, steps: &[(String, Transaction)], explain: &dyn Fn(&Bytes) -> Failure) -> Result<(), Failure> {
        if let Some((_, first)) = steps.first() {
            self.chain.dry_run(first)?.map_err(|data| explain(&data))?;
        }
        output::status(format_args!("Nothing was sent. Have {} send the following, in order:", self.account));
        steps.iter().try_for_each(|(purpose, Transaction { from, to, data, value })| {
            let (from, to, value) = (from.to_string(), to.map(|to| to.to_string()), value.to_string());
            let line = json!({ "purpose": purpose, "chainId": self.chain.id, "from": from, "to": to, "value": value, "data": data });
            output::print(&format!("{line}\n"))
        })
    }
}

pub fn mined(fate: Fate, outgoing: &Outgoing) -> Result<Mined, Failure> {
    match fate {
        Fate::Mined(mined) => Ok(mined),
        Fate::Superseded => Err(Failure::input(
            "another transaction of this account took its nonce, so this one was not carried out. See `stipulac history` before you repeat it",
        )),
        Fate::Pending => Err(Failure::input(format!(
            "{} is not mined yet, and still may be. Do not simply repeat the command: with `--nonce {}` it replaces this one",
            outgoing.hash(),
            outgoing.nonce
        ))),
    }
}

/// A revert that is not one of the language's refusals, in plain words.
pub fn refused(agreement: &Agreement, data: &Bytes) -> Failure {
    let revert = agreement.binding().map_or(Revert::Unknown(data.clone()), |binding| binding.revert(data));
    let cause = match &revert {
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
            "GasTooLow" => BACKLOG.into(),
            other => format!("the contract reverts with {other}"),
        },
        Revert::Unknown(data) if data.is_empty() => format!("it reverts without a reason. Perhaps {BACKLOG}"),
        Revert::Unknown(data) => format!("it reverts, with the data {data}"),
    };
    Failure::input(format!("this would fail, so it was not sent: {cause}"))
}

const BACKLOG: &str = "more events are due than fit in one transaction; `stipulac tick` fires them in batches";
