//! The contract's logs.

use alloy::dyn_abi::{DynSolValue, EventExt};
use alloy::primitives::{Address, B256, LogData, U256};
use stipulac_interpreter::Reason;
use stipulac_interpreter::scenario::write_value;
use stipulac_sema::{EventId, Kind, OperationId, PartyId, StateId, Type, Value};
use stipulac_solidity::value_parameter;

use super::values::{from_abi, from_units};
use super::{Agreed, Binding, flatten, mismatch};
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Record {
    /// The hash of the source, which a constructor logs. It is no step of the agreement.
    CompiledFrom(B256),
    Agreed(Address),
    Declined(Address),
    Called {
        caller: Address,
        operation: OperationId,
        arguments: Vec<Value>,
        assets: Vec<Value>,
    },
    Entered {
        state: StateId,
        time: i64,
    },
    Sent {
        to: Address,
        value: Value,
        time: i64,
    },
    Paid {
        transfer: Transfer,
        time: i64,
    },
    Failed {
        event: EventId,
        reason: Reason,
        time: i64,
    },
    Spent {
        party: Address,
        code: String,
    },
    /// A joint call that did not complete its offer.
    Offered {
        caller: Address,
        operation: OperationId,
        arguments: Vec<Value>,
    },
    Retracted {
        party: Address,
        operation: OperationId,
    },
    /// Without a successor, the naming was withdrawn.
    Named {
        role: PartyId,
        successor: Option<Address>,
    },
    Transferred {
        role: PartyId,
        to: Address,
    },
    Owed(Transfer),
    Withdrawn(Transfer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub party: Address,
    /// None for ether.
    pub token: Option<Address>,
    /// Wei, the token's smallest units, or an id.
    pub units: U256,
}

/// The members of the runtime's `Failure`.
const FAILURES: [Reason; 4] = [Reason::Overdraft, Reason::Occupied, Reason::Unset, Reason::Arithmetic];

/// A log's values: the indexed ones, which come first in every declaration, then the others.
struct Values(std::vec::IntoIter<DynSolValue>);

impl Values {
    fn address(&mut self) -> Option<Address> {
        self.0.next()?.as_address()
    }

    fn word<T: TryFrom<U256>>(&mut self) -> Option<T> {
        self.0.next()?.as_uint()?.0.try_into().ok()
    }

    fn transfer(&mut self, is_ether: bool) -> Option<Transfer> {
        let party = self.address()?;
        Some(Transfer { party, token: if is_ether { None } else { Some(self.address()?) }, units: self.word()? })
    }
}

impl Binding<'_> {
    pub fn record(&self, log: &LogData) -> Result<Record> {
        self.read_record(log).ok_or_else(|| mismatch("one of its logs"))
    }

    fn read_record(&self, log: &LogData) -> Option<Record> {
        let (event, operation) = self.events.get(log.topics().first()?)?;
        let decoded = event.decode_log(log).ok()?;
        let mut values =
            Values(decoded.indexed.into_iter().chain(flatten(decoded.body)).collect::<Vec<_>>().into_iter());
        if let Some(operation) = operation {
            return self.read_call(*operation, values);
        }
        let name = event.name.as_str();
        let is_ether = name.starts_with("Ether");
        Some(match name {
            _ if name.trim_end_matches('_') == "CompiledFrom" => Record::CompiledFrom(values.0.next()?.as_word()?),
            "Agreed" => Record::Agreed(values.address()?),
            "Declined" => Record::Declined(values.address()?),
            "StateEntered" => {
                let state = values.word().filter(|&state| state < self.contract.states.len())?;
                Record::Entered { state: StateId(state), time: values.word()? }
            }
            "EventFailed" => {
                let event =
                    values.word::<usize>()?.checked_sub(1).filter(|&event| event < self.contract.events.len())?;
                Record::Failed {
                    event: EventId(event),
                    reason: *FAILURES.get(values.word::<usize>()?)?,
                    time: values.word()?,
                }
            }
            "GrantSpent" => Record::Spent { party: values.address()?, code: values.0.next()?.as_str()?.into() },
            "OfferMade" => {
                let (caller, operation) = (values.address()?, self.joint(values.word()?)?);
                Record::Offered { caller, operation, arguments: self.offered(operation, values.0.next()?.as_bytes()?)? }
            }
            "OfferRetracted" => Record::Retracted { party: values.address()?, operation: self.joint(values.word()?)? },
            "SuccessorNamed" => {
                let successor = Some(values.address()?).filter(|account| !account.is_zero());
                Record::Named { successor, role: self.role(values.word()?)? }
            }
            "RoleTransferred" => Record::Transferred { to: values.address()?, role: self.role(values.word()?)? },
            _ if name.ends_with("Paid") => Record::Paid { transfer: values.transfer(is_ether)?, time: values.word()? },
            _ if name.ends_with("Owed") => Record::Owed(values.transfer(is_ether)?),
            _ if name.ends_with("Withdrawn") => Record::Withdrawn(values.transfer(is_ether)?),
            _ => {
                let word = name.strip_suffix("Sent")?;
                let ty = Type::ALL.into_iter().find(|ty| ty.word().eq_ignore_ascii_case(word))?;
                Record::Sent { to: values.address()?, value: from_abi(ty, &values.0.next()?)?, time: values.word()? }
            }
        })
    }

    fn joint(&self, number: usize) -> Option<OperationId> {
        self.contract.joint_operations().nth(number.checked_sub(1)?)
    }

    fn role(&self, bit: u64) -> Option<PartyId> {
        self.contract.transferable_roles().find(|role| 1 << role.0 == bit)
    }

    fn read_call(&self, id: OperationId, mut values: Values) -> Option<Record> {
        let operation = &self.contract[id];
        let caller = values.address()?;
        let arguments = operation.params.iter().map(|&ty| from_abi(ty, &values.0.next()?)).collect::<Option<_>>()?;
        let mut offered: Vec<U256> = operation.assets.iter().map(|_| values.word()).collect::<Option<_>>()?;
        // `msg.value` is logged last.
        if let Some(index) = value_parameter(operation) {
            offered[index..].rotate_right(1);
        }
        let assets = operation.assets.iter().zip(offered).map(|(&kind, units)| from_units(self.contract, kind, units));
        Some(Record::Called { caller, operation: id, arguments, assets: assets.collect::<Option<_>>()? })
    }

    /// The roles that an account holds, or else its address.
    pub fn who(&self, agreed: &Agreed, account: Address) -> String {
        let roles = self.contract.parties.iter().zip(&agreed.parties).filter(|(_, holder)| **holder == account);
        let roles: Vec<&str> = roles.map(|(party, _)| party.name.text.as_str()).collect();
        if roles.is_empty() { account.to_string() } else { roles.join("/") }
    }

    pub fn kind_of(&self, agreed: &Agreed, token: Option<Address>) -> Option<Kind> {
        let Some(address) = token else { return Some(Kind::Ether) };
        let token = self.contract.token_ids().find(|token| agreed.tokens[token.0] == address)?;
        Some(if self.contract[token].decimals.is_some() { Kind::Erc20(token) } else { Kind::Nft(token) })
    }

    /// Such as `2.5 ether` or `Deeds #7`.
    pub fn quantity(&self, kind: Kind, content: &Value) -> String {
        match kind {
            Kind::Ether => format!("{content} ether"),
            Kind::Erc20(token) => format!("{content} {}", self.contract[token].name.text),
            Kind::Nft(token) => format!("{} #{content}", self.contract[token].name.text),
        }
    }

    pub fn transferred(&self, agreed: &Agreed, transfer: &Transfer) -> String {
        let kind = self.kind_of(agreed, transfer.token);
        let known = kind.and_then(|kind| Some(self.quantity(kind, &from_units(self.contract, kind, transfer.units)?)));
        known.unwrap_or_else(|| format!("{} of the smallest unit", transfer.units))
    }

    /// A record in the notation of scenarios, as far as that goes, without its time.
    pub fn describe(&self, agreed: &Agreed, record: &Record) -> String {
        let who = |account: &Address| self.who(agreed, *account);
        let what = |transfer: &Transfer| self.transferred(agreed, transfer);
        let list = |open: &str, values: &[Value], close: &str| match values {
            [] => String::new(),
            _ => format!("{open}{}{close}", values.iter().map(write_value).collect::<Vec<_>>().join(", ")),
        };
        match record {
            Record::CompiledFrom(hash) => format!("compiled from the source with the hash {hash}"),
            Record::Agreed(party) => format!("{} agrees", who(party)),
            Record::Declined(party) => format!("{} declines", who(party)),
            Record::Called { caller, operation, arguments, assets } => {
                let name = &self.contract[*operation].name;
                format!("{}: {name}{}{}", who(caller), list("(", arguments, ")"), list("[", assets, "]"))
            }
            Record::Entered { state, .. } => format!("=> @{}", self.contract[*state].name.text),
            Record::Sent { to, value, .. } => format!("{} -> {}", write_value(value), who(to)),
            Record::Paid { transfer, .. } => format!("{} -o {}", what(transfer), who(&transfer.party)),
            Record::Failed { event, reason, .. } => format!("event {} fails: {}", event.0 + 1, reason.word()),
            Record::Spent { party, code } => format!("{} spends {code:?}", who(party)),
            Record::Offered { caller, operation, arguments } => {
                format!("{} offers {}{}", who(caller), self.contract[*operation].name, list("(", arguments, ")"))
            }
            Record::Retracted { party, operation } => {
                format!("{} retracts the offer of {}", who(party), self.contract[*operation].name)
            }
            Record::Named { role, successor } => match (&self.contract[*role].name.text, successor) {
                (role, Some(successor)) => format!("{role} names {successor} as successor"),
                (role, None) => format!("{role} withdraws the naming of a successor"),
            },
            Record::Transferred { role, to } => format!("{to} becomes {}", self.contract[*role].name.text),
            Record::Owed(transfer) => {
                format!("{} is not delivered, and is owed to {}", what(transfer), who(&transfer.party))
            }
            Record::Withdrawn(transfer) => format!("{} withdraws {}", who(&transfer.party), what(transfer)),
        }
    }
}

impl Record {
    /// Whether an account did this, and it did not follow from what one did.
    pub fn is_act(&self) -> bool {
        self.time().is_none() && !matches!(self, Record::CompiledFrom(_) | Record::Owed(_))
    }

    /// Brings the parties' accounts up to date.
    pub fn apply_to(&self, agreed: &mut Agreed) {
        if let Record::Transferred { role, to } = *self {
            agreed.parties[role.0] = to;
        }
    }

    /// The logical time, for a record that has one of its own.
    pub fn time(&self) -> Option<i64> {
        match *self {
            Record::Entered { time, .. } | Record::Sent { time, .. } | Record::Paid { time, .. } => Some(time),
            Record::Failed { time, .. } => Some(time),
            _ => None,
        }
    }
}
