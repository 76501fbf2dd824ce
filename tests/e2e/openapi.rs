//! The OpenAPI document describes the routes that the daemon has. `.ci/run api` checks its parameters and schemas.

use std::collections::BTreeSet;
use std::fs;

use reqwest::Method;
use serde_json::Value;

use crate::harness::{Reply, WorkFolder};

const DOCUMENT: &str = "/api/v1/openapi.json";

/// A router cannot list its routes, so they are read from the calls of `route` in the source.
fn paths_in_source() -> BTreeSet<String> {
    let mut paths = BTreeSet::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/app/http")).unwrap() {
        let source = fs::read_to_string(entry.unwrap().path()).unwrap();
        for call in source.split(".route(").skip(1) {
            let path = call.trim_start().strip_prefix('"').expect("a route's path is not written out");
            // OpenAPI has no mark for a parameter that may hold slashes.
            paths.insert(path.split_once('"').unwrap().0.replace("{*", "{"));
        }
    }
    paths
}

/// The path with each of its parameters replaced by the document's example.
fn example_of(path: &str, operation: &Value) -> String {
    let mut example = path.to_owned();
    for parameter in operation["parameters"].as_array().into_iter().flatten() {
        if parameter["in"] == "path" {
            let name = parameter["name"].as_str().unwrap();
            example = example.replace(&format!("{{{name}}}"), parameter["example"].as_str().unwrap());
        }
    }
    example
}

#[test]
fn the_document_has_every_route_and_no_other() {
    let work = WorkFolder::new();
    let daemon = work.start();
    let document = daemon.json(DOCUMENT);
    let documented: BTreeSet<String> = document["paths"].as_object().unwrap().keys().cloned().collect();
    assert_eq!(documented, paths_in_source());
    assert_eq!(document["info"]["version"], daemon.json("/api/v1/status")["version"]);
}

#[test]
fn each_route_takes_the_methods_and_needs_the_token_that_the_document_says() {
    let work = WorkFolder::with_office();
    work.write("token", "a-token-for-this-test");
    work.write("roomtwin.toml", "http.token_file = 'token'");
    let daemon = work.start_with(&["--config", "roomtwin.toml"]);
    let text = Reply::to(daemon.request(DOCUMENT).bearer_auth("a-token-for-this-test")).ok();
    let document: Value = serde_json::from_str(&text).unwrap();

    for (path, operations) in document["paths"].as_object().unwrap() {
        let url = format!("{}{}", daemon.url, example_of(path, &operations["get"]));
        for method in [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE] {
            // Only the status is read, since the stream of events has no end.
            let request = || daemon.http.request(method.clone(), &url);
            let status = request().bearer_auth("a-token-for-this-test").send().unwrap().status();
            let Some(operation) = operations.get(method.as_str().to_lowercase()) else {
                assert_eq!(status, 405, "{method} {path} is not in the document");
                continue;
            };
            assert!(
                status != 404 && operation["responses"].get(status.as_str()).is_some(),
                "{method} {path}: {status}"
            );
            let is_public = operation["security"].as_array().is_some_and(Vec::is_empty);
            let needs_token = request().send().unwrap().status() == 401;
            assert_eq!(needs_token, !is_public, "whether {method} {path} needs the token");
        }
    }
}
