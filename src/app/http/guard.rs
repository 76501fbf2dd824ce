//! Who may use the API: the holder of the token, or without one, anybody but a web page from elsewhere.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};

use super::reply::ApiError;
use crate::config::{Http, Secret, SharedConfig};

pub async fn guard(State(config): State<SharedConfig>, request: Request, next: Next) -> Response {
    let config = config.load_full();
    let origin = request.headers().get(header::ORIGIN);
    let invited = origin.filter(|origin| config.http.origins.iter().any(|allowed| allowed == *origin)).cloned();
    let mut response = if invited.is_some() && request.method() == Method::OPTIONS {
        let methods = (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST");
        (StatusCode::NO_CONTENT, [methods, (header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type")])
            .into_response()
    } else {
        match admit(&config.http, request.headers(), invited.is_some()) {
            Ok(()) => next.run(request).await,
            Err(refusal) => refusal.into_response(),
        }
    };
    let headers = response.headers_mut();
    headers.extend(invited.map(|origin| (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
    // So no reply needs `Vary`.
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    // SVG and XML hold users' text, so a browser must run nothing in them. It runs nothing in our other formats.
    if headers.get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok()).is_some_and(|kind| kind.contains("xml")) {
        let inert = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
        headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(inert));
    }
    response
}

fn admit(settings: &Http, headers: &HeaderMap, invited: bool) -> Result<(), ApiError> {
    // Not `to_str`, which refuses a token with letters beyond ASCII.
    let text = |name: &str| headers.get(name).and_then(|value| str::from_utf8(value.as_bytes()).ok());
    if let Some(token) = &settings.token {
        return match text("authorization") {
            Some(offered) if holds_token(offered, token) => Ok(()),
            Some(_) => Err(ApiError::new(StatusCode::UNAUTHORIZED, "the token is wrong")),
            None => Err(ApiError::new(StatusCode::UNAUTHORIZED, "a token is needed: send Authorization: Bearer TOKEN")),
        };
    }
    // A page can point its own name at our address, and is then of the same origin. It cannot change `Host`.
    if let Some(host) = text("host").filter(|host| !is_our_name(settings, host)) {
        let message = format!("this daemon does not go by the name {host}: add it to http.hosts, or set a token");
        return Err(ApiError::new(StatusCode::FORBIDDEN, message));
    }
    let foreign = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => !matches!(site, "same-origin" | "none") && text("sec-fetch-dest") != Some("document"),
        (None, Some(origin)) => {
            let authority = origin.split_once("://").map_or(origin, |(_, authority)| authority);
            ![text("host"), text("x-forwarded-host")].contains(&Some(authority)) && !is_listed(settings, authority)
        }
        (None, None) => false,
    };
    if foreign && !invited {
        let message = "pages of other origins may not use this daemon: add the page's origin to http.origins";
        return Err(ApiError::new(StatusCode::FORBIDDEN, message));
    }
    Ok(())
}

/// As a bearer token, or as the password of any user, for clients that know only Basic.
fn holds_token(authorization: &str, token: &Secret) -> bool {
    match authorization.split_once(' ').map(|(scheme, rest)| (scheme.to_ascii_lowercase(), rest.trim())) {
        Some((scheme, offered)) if scheme == "bearer" => token.matches(offered.as_bytes()),
        Some((scheme, encoded)) if scheme == "basic" => {
            let login = BASE64_STANDARD.decode(encoded).unwrap_or_default();
            login.splitn(2, |&byte| byte == b':').nth(1).is_some_and(|password| token.matches(password))
        }
        _ => false,
    }
}

fn is_our_name(settings: &Http, authority: &str) -> bool {
    let host = host_of(authority);
    host.eq_ignore_ascii_case("localhost") || host.parse::<IpAddr>().is_ok() || is_listed(settings, authority)
}

fn is_listed(settings: &Http, authority: &str) -> bool {
    settings.hosts.iter().any(|name| host_of(name).eq_ignore_ascii_case(host_of(authority)))
}

fn host_of(authority: &str) -> &str {
    let mut parts = match authority.strip_prefix('[') {
        Some(ipv6) => ipv6.split(']'),
        None => authority.split(':'),
    };
    parts.next().unwrap_or_default()
}
