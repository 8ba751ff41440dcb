//! JSON-RPC over HTTP(S), patient with the faults of public nodes. The URL may hold a key, so no message repeats it.

mod fault;

use std::fmt;
use std::thread::sleep;
use std::time::Duration;

use alloy::primitives::Bytes;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use ureq::Agent;
use ureq::http::Uri;

pub use fault::Fault;

const TIMEOUT: Duration = Duration::from_secs(45);
const ATTEMPTS: u32 = 8;
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
const LARGEST_ANSWER: u64 = 256 << 20;

#[derive(Clone)]
pub struct Rpc {
    agent: Agent,
    url: String,
    /// The scheme, the host and the port.
    origin: String,
    /// The other parts of the URL.
    secrets: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum RpcError {
    /// No usable answer came, so the node may or may not have acted on the request.
    Unanswered(String),
    Refused {
        code: i64,
        message: String,
        data: Value,
    },
}

impl RpcError {
    /// What a call reverted with, if that is what this is.
    pub fn revert_data(&self) -> Option<Bytes> {
        self.returned().or_else(|| (self.fault() == Some(Fault::Reverted)).then(Bytes::new))
    }

    /// `None` if the node did not answer.
    pub fn fault(&self) -> Option<Fault> {
        let RpcError::Refused { code, message, data } = self else { return None };
        Some(match self.returned() {
            Some(returned) if !returned.is_empty() => Fault::Reverted,
            // Nethermind gives the cause in `data`.
            _ => Fault::classify(*code, &format!("{message} {}", data.as_str().unwrap_or_default())),
        })
    }

    /// Nodes put it in `data` or `data.data`, some behind a word.
    fn returned(&self) -> Option<Bytes> {
        let RpcError::Refused { data, .. } = self else { return None };
        let text = data.as_str().or_else(|| data["data"].as_str())?;
        let (word, hex) = text.split_at(text.find("0x")?);
        (word.is_empty() || Fault::classify(0, word) == Fault::Reverted).then(|| hex.parse().ok()).flatten()
    }

    fn passes(&self) -> bool {
        self.fault().is_some_and(Fault::passes)
    }
}

impl fmt::Display for RpcError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unanswered(message) => f.write_str(message),
            Self::Refused { code, message, .. } => write!(f, "the node answered: {message} (code {code})"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BadUrl;

impl fmt::Display for BadUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the RPC URL is not an http:// or https:// address")
    }
}

pub type Answer<T> = Result<T, RpcError>;

/// A fault that may pass, and how long the node asked us to wait.
struct Passing(RpcError, Option<Duration>);

impl Rpc {
    pub fn new(url: &str) -> Result<Self, BadUrl> {
        let url = url.trim();
        // Foundry reads a bare host as HTTP.
        let url = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
        let uri: Uri = url.parse().map_err(|_| BadUrl)?;
        let (Some(scheme @ ("http" | "https")), Some(host), Some(authority)) =
            (uri.scheme_str(), uri.host(), uri.authority())
        else {
            return Err(BadUrl);
        };
        let origin = format!("{scheme}://{host}{}", uri.port().map_or(String::new(), |port| format!(":{port}")));
        let user = authority.as_str().rsplit_once('@').map_or("", |(user, _)| user);
        let rest = format!("{user}/{}", uri.path_and_query().map_or("", |rest| rest.as_str()));
        let secrets = rest.split(['/', ':', '?', '&', '=']).filter(|part| part.len() > 3).map(String::from).collect();

        let mut config =
            Agent::config_builder().timeout_global(Some(TIMEOUT)).http_status_as_error(false).max_redirects(0);
        if matches!(host, "localhost" | "127.0.0.1" | "[::1]") {
            config = config.proxy(None);
        }
        Ok(Self { agent: config.build().into(), url, origin, secrets })
    }

    /// For a request that can safely be repeated, as any read and the sending of a signed transaction can.
    pub fn request<T: DeserializeOwned>(&self, method: &str, params: Value) -> Answer<T> {
        self.typed(method, self.patiently(|| self.ask_until_caught_up(method, &params))?)
    }

    /// For something that exists, so that a node which answers `null` is behind.
    pub fn request_existing<T: DeserializeOwned>(&self, method: &str, params: Value) -> Answer<T> {
        let behind = || RpcError::Unanswered(format!("{} is behind: it has no answer to {method} yet", self.origin));
        let found = self.patiently(|| match self.ask_until_caught_up(method, &params)? {
            Ok(Value::Null) => Err(Passing(behind(), None)),
            answer => Ok(answer),
        });
        self.typed(method, found?)
    }

    /// Does not wait for a node that is behind or indexing, for a caller that can do without the answer.
    pub fn request_as_is<T: DeserializeOwned>(&self, method: &str, params: Value) -> Answer<T> {
        self.typed(method, self.patiently(|| self.ask(method, &params))?)
    }

    pub fn request_once<T: DeserializeOwned>(&self, method: &str, params: Value) -> Answer<T> {
        self.typed(method, self.ask(method, &params).map_err(|Passing(error, _)| error)??)
    }

    /// Several reads in one HTTP request, or in smaller ones if the node refuses so many.
    pub fn batch<T: DeserializeOwned>(&self, requests: &[(&str, Value)]) -> Answer<Vec<Answer<T>>> {
        match requests {
            [] => return Ok(Vec::new()),
            [(method, params)] => {
                return match self.request(method, params.clone()) {
                    Err(error @ RpcError::Unanswered(_)) => Err(error),
                    answer => Ok(vec![answer]),
                };
            }
            _ => {}
        }
        let body: Value =
            requests.iter().enumerate().map(|(id, (method, params))| envelope(id, method, params)).collect();
        let mut answers: Vec<Option<Answer<Value>>> = vec![None; requests.len()];
        self.patiently(|| {
            let reply = self.post(&body)?;
            for each in reply.iter().flat_map(|reply| reply.as_array()).flatten() {
                let answer = self.unwrap(each);
                let slot = each["id"].as_u64().and_then(|id| answers.get_mut(id as usize));
                if let Some(slot) = slot.filter(|_| !answer.as_ref().is_err_and(RpcError::passes)) {
                    *slot = Some(answer);
                }
            }
            Ok(Ok(()))
        })?;
        let too_many =
            |answer: &Answer<Value>| answer.as_ref().is_err_and(|error| error.fault() == Some(Fault::BatchTooLarge));
        if answers.iter().all(|answer| answer.as_ref().is_some_and(|answer| !too_many(answer))) {
            let typed = |(answer, (method, _)): (Answer<Value>, &(&str, Value))| self.typed(method, answer?);
            return Ok(answers.into_iter().flatten().zip(requests).map(typed).collect());
        }
        let (first, second) = requests.split_at(requests.len() / 2);
        Ok(self.batch(first)?.into_iter().chain(self.batch(second)?).collect())
    }

    fn patiently<T>(&self, mut attempt: impl FnMut() -> Result<Answer<T>, Passing>) -> Answer<T> {
        let mut failures = 0;
        loop {
            match attempt() {
                Ok(answer) => return answer,
                Err(Passing(error, _)) if failures + 1 == ATTEMPTS => {
                    return Err(RpcError::Unanswered(format!("{error}; gave up after {ATTEMPTS} tries")));
                }
                Err(Passing(_, asked)) => sleep(asked.unwrap_or(FIRST_PAUSE * (1 << failures)).min(LONGEST_PAUSE)),
            }
            failures += 1;
        }
    }

    fn ask_until_caught_up(&self, method: &str, params: &Value) -> Result<Answer<Value>, Passing> {
        match self.ask(method, params)? {
            Err(error) if error.passes() => Err(Passing(error, None)),
            answer => Ok(answer),
        }
    }

    fn ask(&self, method: &str, params: &Value) -> Result<Answer<Value>, Passing> {
        Ok(self.post(&envelope(0, method, params))?.and_then(|reply| self.unwrap(&reply)))
    }

    fn post(&self, body: &Value) -> Result<Answer<Value>, Passing> {
        let fault =
            |cause: &str| RpcError::Unanswered(format!("no answer from {}: {}", self.origin, self.scrub(cause)));
        let lost = |cause: ureq::Error| Passing(fault(&cause.to_string()), None);
        let request = self.agent.post(&self.url).header("content-type", "application/json");
        let mut response = request.send(body.to_string()).map_err(lost)?;
        let status = response.status();
        let wait = response.headers().get("retry-after").and_then(|wait| wait.to_str().ok()?.parse().ok());
        let wait = wait.map(|seconds: u64| Duration::from_secs(seconds).max(FIRST_PAUSE));
        let bytes = response.body_mut().with_config().limit(LARGEST_ANSWER).read_to_vec().map_err(lost)?;
        let reply = serde_json::from_slice::<Value>(&bytes)
            .ok()
            .filter(|reply| reply.is_array() || reply.get("jsonrpc").is_some());
        match reply {
            _ if status.as_u16() == 429 => Err(Passing(fault("it limits the rate of requests"), wait)),
            Some(reply) => match self.unwrap(&reply) {
                Err(error) if error.fault() == Some(Fault::RateLimited) => Err(Passing(error, wait)),
                _ => Ok(Ok(reply)),
            },
            None if status.is_server_error() || status.as_u16() == 408 => {
                Err(Passing(fault(&format!("HTTP {status}")), wait))
            }
            None => Ok(Err(fault(&format!("it does not speak JSON-RPC, or refuses this key (HTTP {status})")))),
        }
    }

    fn unwrap(&self, reply: &Value) -> Answer<Value> {
        match reply.get("error").filter(|error| !error.is_null()) {
            None => Ok(reply["result"].clone()),
            Some(error) => Err(RpcError::Refused {
                code: error["code"].as_i64().unwrap_or(0),
                message: self.scrub(error["message"].as_str().unwrap_or("an error without a message")),
                data: error["data"].clone(),
            }),
        }
    }

    fn typed<T: DeserializeOwned>(&self, method: &str, value: Value) -> Answer<T> {
        let unreadable = |_| RpcError::Unanswered(format!("the answer of {} to {method} cannot be read", self.origin));
        serde_json::from_value(value).map_err(unreadable)
    }

    /// A node's words, without our secrets and without anything that steers a terminal.
    fn scrub(&self, text: &str) -> String {
        let text = self.secrets.iter().fold(text.to_owned(), |text, secret| text.replace(secret, "…"));
        text.chars().map(|c| if c.is_control() { ' ' } else { c }).take(500).collect()
    }
}

fn envelope(id: usize, method: &str, params: &Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params })
}
