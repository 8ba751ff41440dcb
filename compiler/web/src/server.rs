//! HTTP on 127.0.0.1.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};

use crate::guard::Guard;
use crate::routes::{self, Unanswered};
use crate::{Site, assets};

/// Enough for a play of many thousand steps.
const MAX_BODY_BYTES: usize = 2 << 20;
const MAX_WORKERS: usize = 16;
const JSON: &str = "application/json";

const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types explained",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    // The address has the token. With `no-referrer`, a browser may send `null` as the page's own Origin.
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

type Reply = Response<Full<Bytes>>;

pub struct Server {
    listener: TcpListener,
    guard: Arc<Guard>,
    site: Arc<Site>,
}

impl Server {
    /// Port 0 is any that is free.
    pub fn bind(site: Site, port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        Ok(Self { guard: Guard::new(listener.local_addr()?.port())?.into(), listener, site: site.into() })
    }

    /// With its token.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// Serves for ever. Each request is worked on by a thread with a stack of this size.
    pub fn run(self, stack_bytes: usize) -> io::Result<()> {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_all().thread_stack_size(stack_bytes).max_blocking_threads(MAX_WORKERS);
        runtime.build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            loop {
                let Ok((stream, _)) = listener.accept().await else {
                    // Out of file handles, most likely, until some connections end.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                };
                let (guard, site) = (self.guard.clone(), self.site.clone());
                let service = service_fn(move |request| {
                    let (guard, site) = (guard.clone(), site.clone());
                    async move { Ok::<_, Infallible>(respond(&guard, site, request).await) }
                });
                let mut http = http1::Builder::new();
                tokio::spawn(http.timer(TokioTimer::new()).serve_connection(TokioIo::new(stream), service));
            }
        })
    }
}

async fn respond(guard: &Guard, site: Arc<Site>, request: Request<Incoming>) -> Reply {
    let Some(path) = guard.admit(&request) else {
        return refusal(StatusCode::FORBIDDEN, "Open the whole address that `stipulac open` printed.");
    };
    let missing = || refusal(StatusCode::NOT_FOUND, "There is no such page.");
    let route = match (request.method(), path.strip_prefix("api/")) {
        (&Method::GET, None) => {
            return assets::find(path).map_or_else(missing, |(media, text)| reply(StatusCode::OK, media, text));
        }
        (&Method::POST, Some(route)) => route.to_owned(),
        _ => return refusal(StatusCode::METHOD_NOT_ALLOWED, "This address does not take that method."),
    };
    if request.headers().get(CONTENT_TYPE).is_none_or(|media| media != JSON) {
        return refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, "A request must be JSON.");
    }
    let Ok(body) = Limited::new(request.into_body(), MAX_BODY_BYTES).collect().await else {
        return refusal(StatusCode::PAYLOAD_TOO_LARGE, "This request is too large, or was cut short.");
    };
    match tokio::task::spawn_blocking(move || routes::answer(&site, &route, &body.to_bytes())).await {
        Ok(Ok(answer)) => reply(StatusCode::OK, JSON, answer),
        Ok(Err(Unanswered::NoSuchRoute)) => missing(),
        Ok(Err(Unanswered::Malformed(cause))) => {
            refusal(StatusCode::BAD_REQUEST, &format!("This request cannot be read: {cause}"))
        }
        Err(_) => refusal(StatusCode::INTERNAL_SERVER_ERROR, "stipulac failed at this. Its terminal says more."),
    }
}

fn reply(status: StatusCode, media: &'static str, body: impl Into<Bytes>) -> Reply {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    for (name, value) in HEADERS.into_iter().chain([("content-type", media)]) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn refusal(status: StatusCode, words: &str) -> Reply {
    reply(status, "text/plain; charset=utf-8", format!("{words}\n"))
}
