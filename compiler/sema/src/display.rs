//! Types, kinds and values in the language's own notation.

use std::fmt::{self, Display, Formatter};

use chrono::DateTime;

use crate::{Contract, Kind, ONE, Operation, OperationId, Type, Value};

impl Type {
    pub const ALL: [Type; 6] = [Type::Number, Type::Bool, Type::String, Type::Time, Type::Duration, Type::Id];

    pub fn word(self) -> &'static str {
        match self {
            Type::Number => "number",
            Type::Bool => "bool",
            Type::String => "string",
            Type::Time => "time",
            Type::Duration => "duration",
            Type::Id => "id",
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.pad(self.word())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Value::Number(scaled) => {
                let sign = if *scaled < 0 { "-" } else { "" };
                let digits = format!("{}.{:018}", (scaled / ONE).abs(), (scaled % ONE).abs());
                write!(f, "{sign}{}", digits.trim_end_matches('0').trim_end_matches('.'))
            }
            Value::Bool(value) => write!(f, "{value}"),
            Value::String(text) => {
                write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
            Value::Time(seconds) => {
                let form = match (seconds % 86_400, seconds % 60) {
                    (0, _) => "%Y-%m-%d",
                    (_, 0) => "%Y-%m-%d %H:%M",
                    _ => "%Y-%m-%d %H:%M:%S",
                };
                match DateTime::from_timestamp(*seconds, 0) {
                    Some(time) => write!(f, "\"{}\"", time.format(form)),
                    None => write!(f, "\"1970-01-01\" + {seconds} seconds"),
                }
            }
            Value::Duration(seconds) => {
                let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
                let fits = |&(each, _): &(i64, &str)| *seconds != 0 && seconds % each == 0;
                let (each, unit) = units.into_iter().find(fits).unwrap_or((1, "second"));
                let count = seconds / each;
                write!(f, "{count} {unit}{}", if count.unsigned_abs() == 1 { "" } else { "s" })
            }
            Value::Id(id) => write!(f, "{id}"),
        }
    }
}

impl Contract {
    /// As `retract` names it: with its number of parameters, if another joint function has its name.
    pub fn joint_name(&self, id: OperationId) -> String {
        let Operation { name, params, .. } = &self[id];
        let is_shared = self.joint_operations().any(|other| other != id && self[other].name == *name);
        if is_shared { format!("{name}/{}", params.len()) } else { name.clone() }
    }

    /// A kind as it is written in a declaration: `ether`, `erc20(USDC, 6)` or `nft(Deeds)`.
    pub fn kind_text(&self, kind: Kind) -> String {
        match kind {
            Kind::Ether => "ether".to_owned(),
            Kind::Erc20(token) => format!("erc20({}, {})", self[token].name.text, self[token].decimals.unwrap_or(18)),
            Kind::Nft(token) => format!("nft({})", self[token].name.text),
        }
    }
}
