//! The terminal as the front of an operation: its questions, and its progress in words.

use serde_json::json;
use stipulac_chain::prepare::{Intent, Plan, Step};
use stipulac_chain::{
    Agreement, Chain, Error, Front, Operator, Progress, Question, Quote, Result, Sender, Transaction, Wallet,
};

use super::access::Access;
use super::summary;
use crate::explain;
use crate::output::{self, printable, status};
use crate::run::view::section;

/// Who acts, where the key does not say.
#[derive(clap::Args)]
pub struct Acting {
    /// The party to act as, or an address. For one that is a contract, such as a Safe, the transactions are printed
    #[arg(long = "as", value_name = "PARTY")]
    party: Option<String>,
    /// Print the transactions as JSON lines, and send nothing
    #[arg(long)]
    print: bool,
}

pub struct Terminal<'a> {
    pub chain: &'a Chain,
    pub access: &'a Access,
}

impl Terminal<'_> {
    pub fn operator(&self) -> Operator<'_> {
        let Access { mainnet: real_money, nonce: replacing, .. } = *self.access;
        Operator { chain: self.chain, front: self, patience: self.access.patience(), real_money, replacing }
    }

    /// `named` is a party that the command names otherwise than by `--as`.
    pub fn sender(&self, agreement: &Agreement, acting: &Acting, named: Option<&str>) -> Result<Sender<'_>> {
        let named = match named.or(acting.party.as_deref()) {
            // A Safe that has handed its role on can still withdraw.
            Some(text) if text.starts_with("0x") => Some(("the account to act as".into(), super::address(text)?)),
            Some(name) => agreement.holder(agreement.party_named(name)?),
            None => None,
        };
        self.operator().sender(named, acting.print)
    }

    fn confirm_sending(&self, agreement: &Agreement, plan: &Plan, quote: &Quote) -> Result<()> {
        let who = agreement.binding()?.who(&agreement.present, quote.draft.transaction.from);
        status(format_args!("As {who} on {}:", self.chain.name()));
        for (index, Step { purpose, .. }) in plan.steps.iter().enumerate() {
            status(if index == 0 { format!("  {purpose} ({})", quote.cost()) } else { format!("  then {purpose}") });
        }
        let text = || explain::before_consent(agreement, self.chain.next_time());
        Ok(self
            .access
            .confirm_offering("Send?", matches!(plan.intent, Intent::Agree | Intent::Accept).then_some(&text))?)
    }

    fn confirm_deploying(&self, agreement: &Agreement, quote: &Quote) -> Result<()> {
        let account = quote.draft.transaction.from;
        let deployer = match agreement.role_of(account) {
            Some(_) => format!("{}, who agrees by deploying", agreement.binding()?.who(&agreement.agreed, account)),
            None => format!("{account}, which is no party"),
        };
        let details = section("deployer", [deployer]) + &section("cost", [quote.cost()]);
        status((summary::terms(agreement, self.chain) + &details).trim_end());
        Ok(self.access.confirm("Deploy?")?)
    }

    fn print(&self, Step { purpose, transaction: Transaction { from, to, data, value } }: &Step) -> Result<()> {
        let (from, to, value) = (from.to_string(), to.map(|to| to.to_string()), value.to_string());
        let line = json!({ "purpose": purpose, "chainId": self.chain.id, "from": from, "to": to, "value": value, "data": data });
        Ok(output::print(&format!("{line}\n"))?)
    }
}

impl Front for Terminal<'_> {
    fn wallet(&self) -> Result<Wallet> {
        Ok(self.access.wallet()?)
    }

    fn confirm(&self, question: Question) -> Result<()> {
        Ok(self.access.confirm(match question {
            Question::Send { agreement, plan, quote } => return self.confirm_sending(agreement, plan, quote),
            Question::Deploy { agreement, quote } => return self.confirm_deploying(agreement, quote),
            Question::SendAgain => "Send it again, with a higher fee if need be?",
            Question::InstallDeployer => {
                "This development node lacks the CREATE2 deployer, which a factory needs. Install it?"
            }
        })?)
    }

    fn tell(&self, progress: Progress) -> Result<()> {
        status(match progress {
            Progress::Done { agreement, step, mined, records } => {
                let (binding, block, hash) = (agreement.binding()?, mined.block_number, mined.transaction_hash);
                let lines =
                    records.iter().map(|record| format!("  {}\n", binding.describe(&agreement.present, record)));
                let text = format!("{}: done in block {block}, by {hash}\n{}", step.purpose, lines.collect::<String>());
                return Ok(output::print(&text)?);
            }
            Progress::Unsent(account, plan) => {
                status(format_args!("Nothing was sent. Have {account} send the following, in order:"));
                return plan.steps.iter().try_for_each(|step| self.print(step));
            }
            Progress::Warning(agreement, warning) => {
                format!("warning: {}", printable(&agreement.describe_warning(warning)))
            }
            Progress::Outlook(lines) => printable(&lines.join("\n")).to_string(),
            Progress::Waiting(account) => format!("Waiting for an earlier transaction of {account} to be mined."),
            Progress::Sending(hash) => format!("Sending {hash}"),
            Progress::Replacing(hash) => format!("Offering a higher fee, as {hash}"),
            Progress::Reverted => {
                "The transaction was mined, but reverted: the contract has moved on since the dry run.".into()
            }
            Progress::StaysOwed(agreement, debt) => {
                format!("{} stays owed.", agreement.binding()?.transferred(&agreement.agreed, debt))
            }
            Progress::TickSkipped(Error::Front(_)) => "The events that are due were not fired.".into(),
            Progress::TickSkipped(cause) => {
                format!("The events that are due were not fired: {}", printable(&cause.to_string()))
            }
            Progress::TakingUp(hash) => format!("Taking up the deployment {hash}"),
            Progress::Abandoned => "It created no contract, and now never can.".into(),
            Progress::Verified(agreement) => summary::verified(agreement, self.chain).trim_end().into(),
            Progress::InstalledDeployer => "Installed the CREATE2 deployer on this development node.".into(),
        });
        Ok(())
    }
}
