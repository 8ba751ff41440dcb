//! Errors in words for the page, which has no flags to give and is never told the node's address.

use stipulac_chain::rpc::RpcError;
use stipulac_chain::{Error, FileError, NodeError, Refusal, network_name};
use stipulac_sema::literal::LiteralError;

use crate::messages::Problem;

pub type Result<T> = std::result::Result<T, Box<Problem>>;

pub fn problem(message: impl AsRef<str>) -> Box<Problem> {
    Box::new(Problem { message: sentence(message.as_ref()), is_passing: false, field: None, clause: None })
}

pub fn in_field(key: &str, (cause, help): (String, &str)) -> Box<Problem> {
    Box::new(Problem { field: Some(key.into()), ..*problem(format!("{cause}: {help}")) })
}

pub fn unreadable(key: &str) -> impl Fn(LiteralError) -> Box<Problem> {
    move |error| in_field(key, (error.message, error.help))
}

/// For a request that the page, as it should be, would not make.
pub fn out_of_date() -> Box<Problem> {
    problem("the file has changed since this was shown, so nothing was done. Look at it again")
}

/// With a capital and a full stop.
pub fn sentence(text: &str) -> String {
    let (mut chars, stop) =
        (text.chars(), if text.ends_with(['.', '?', ':']) || text.contains('\n') { "" } else { "." });
    chars.next().map(|first| format!("{}{}{stop}", first.to_ascii_uppercase(), chars.as_str())).unwrap_or_default()
}

impl From<stipulac_deal::Error> for Box<Problem> {
    fn from(error: stipulac_deal::Error) -> Self {
        problem(error.to_string())
    }
}

impl From<Error> for Box<Problem> {
    fn from(error: Error) -> Self {
        let message = match &error {
            // These two name the node, or quote it.
            Error::Node(NodeError::Rpc(RpcError::Unanswered(_))) => {
                "the node does not answer, so stipulac cannot reach the chain. To rehearse, start one with `npx anvil`. \
                 Otherwise check the `--rpc-url` that `stipulac open` was given"
                    .into()
            }
            Error::Node(NodeError::Rpc(RpcError::Refused { code, .. })) => {
                format!("the node refused a request, with the code {code}. Try again, or with another node")
            }
            Error::File(path, cause) => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                match cause {
                    FileError::Taken => {
                        format!("a file named {name} exists, and is not this deal. Choose another name")
                    }
                    FileError::Expired => format!("the proposal in {name} has expired. Choose another name"),
                    FileError::Unwritable(cause) => format!("cannot write {name}: {cause}"),
                    _ => format!("the file {name} cannot be used: {cause}"),
                }
            }
            Error::Refused(refusal) => refused(refusal),
            _ => error.to_string(),
        };
        Box::new(Problem { is_passing: matches!(error, Error::Node(_)), ..*problem(message) })
    }
}

fn refused(refusal: &Refusal) -> String {
    match refusal {
        Refusal::RealMoney(chain) => format!(
            "{} is not known as a test network. To use real money, start `stipulac open` with `--mainnet`",
            network_name(*chain)
        ),
        Refusal::NoDeployer { chain, .. } => {
            format!("there can be no factory on {}. Deploy the agreement on its own", network_name(*chain))
        }
        Refusal::Stranger(account) | Refusal::StrangeSigner(account) => {
            format!("{account} is no party to this agreement")
        }
        Refusal::NotDeployed | Refusal::OnlyProposed => "this agreement is not on the chain yet".into(),
        Refusal::NoOffer(name) => format!("`{name}` is no longer on offer, so nothing was sent"),
        Refusal::BadSignature { .. } => {
            "the wallet's signature is not that of this party, so it was not kept. Check the wallet's account".into()
        }
        other => other.to_string().replace("choose another with --to", "give another address"),
    }
}
