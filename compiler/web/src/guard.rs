//! Who may talk to the server.
//!
//! Any site that the user visits can send requests to a loopback port, and so can the machine's other users.
//! The Host keeps out a site whose name was made to point here, the Origin any other site, and the token all the rest.

use alloy::primitives::{B256, hex, keccak256};
use hyper::header::{HOST, ORIGIN};
use hyper::{Method, Request};

pub struct Guard {
    host: String,
    token: String,
}

impl Guard {
    pub fn new(port: u16) -> std::io::Result<Self> {
        let mut token = [0; 16];
        getrandom::fill(&mut token).map_err(|cause| std::io::Error::other(cause.to_string()))?;
        // A browser leaves the default port out.
        let host = if port == 80 { "127.0.0.1".into() } else { format!("127.0.0.1:{port}") };
        Ok(Self { host, token: hex::encode(token) })
    }

    /// The token is the first part of the path, so that each address in the page carries it, and no cookie does.
    pub fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.token)
    }

    /// The rest of the path, if the request may be answered.
    pub fn admit<'r, B>(&self, request: &'r Request<B>) -> Option<&'r str> {
        let is = |name, wanted: &str| request.headers().get_all(name).iter().eq([wanted]);
        let is_own = is(ORIGIN, &format!("http://{}", self.host));
        // A browser sends no Origin when it goes to an address, and one with every POST.
        let is_visit = request.method() == Method::GET && !request.headers().contains_key(ORIGIN);
        let (token, rest) = request.uri().path().strip_prefix('/')?.split_once('/')?;
        // The time that hashes take to compare tells nothing of the token.
        let [given, wanted]: [B256; 2] = [token, &self.token].map(keccak256);
        let is_for_us = is(HOST, &self.host) && request.uri().authority().is_none();
        (is_for_us && (is_own || is_visit) && given == wanted).then_some(rest)
    }
}
