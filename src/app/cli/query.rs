//! `roomtwin query`

use std::io::Read;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use reqwest::header::{ACCEPT, CONTENT_TYPE};
use roomtwin_graph as graph;
use roomtwin_graph::{Base, Cancel, Context, Limits, Request, TableFormat};
use url::Url;

use super::failure::{Failure, Outcome};
use super::output::{advice, note, print};
use super::{inputs, table};
use crate::config::{Finding, Secret, parse_http_url, tls};
use crate::folder::MAIN;
use crate::net::with_causes;

#[derive(clap::Args)]
pub struct Arguments {
    /// The SPARQL text, @FILE to read it from a file, or - for standard input
    query: String,
    /// The daemon to ask [default: http://127.0.0.1:8470] [env: ROOMTWIN_URL]
    #[arg(long, value_parser = parse_http_url)]
    url: Option<Url>,
    /// Ask a file or folder and no daemon. Repeat it for each file of the building
    #[arg(long, value_name = "FILE", conflicts_with = "url")]
    model: Vec<PathBuf>,
    #[command(flatten)]
    finding: Finding,
    /// How to print rows. Graphs are printed as Turtle
    #[arg(long, value_enum, default_value = "table")]
    format: Layout,
    /// The file that holds the daemon's token
    #[arg(long, value_name = "FILE", env = "ROOMTWIN_TOKEN_FILE")]
    token_file: Option<PathBuf>,
    /// The authority to trust for https, instead of the system's
    #[arg(long, value_name = "FILE", env = "ROOMTWIN_CA_FILE")]
    ca_file: Option<PathBuf>,
    /// Print the history of the points that the query selects, as CSV with a column for each
    #[arg(long, conflicts_with_all = ["model", "format"])]
    history: bool,
    /// Where the history starts: a date, a time, or a time ago such as -7d [default: a day before --to]
    #[arg(long, value_name = "TIME", requires = "history", allow_hyphen_values = true)]
    from: Option<String>,
    /// Where it ends [default: now]
    #[arg(long, value_name = "TIME", requires = "history", allow_hyphen_values = true)]
    to: Option<String>,
    /// A row for each step, such as 15m, 1d or 1mo, and not for each reading
    #[arg(long, value_name = "STEP", requires = "history")]
    every: Option<String>,
    /// What a step holds, such as max, time-weighted-mean, consumption or time-above:26 [default: mean]
    #[arg(long, value_name = "WORD", requires = "history")]
    aggregate: Option<String>,
    /// The zone of its days and times, such as Europe/Berlin, or `local` for the daemon's [default: UTC]
    #[arg(long, value_name = "ZONE", requires = "history")]
    time_zone: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Layout {
    Table,
    Csv,
    Json,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let text = read_query(&arguments.query)?;
    let format = if arguments.format == Layout::Csv { TableFormat::Csv } else { TableFormat::Json };
    let mut body = if arguments.model.is_empty() {
        ask_daemon(arguments, text, format)?
    } else {
        ask_files(arguments, &text, format)?
    };
    if arguments.format == Layout::Table
        && let Some(table) = table::render(&body)
    {
        body = table.into_bytes();
    }
    if !body.ends_with(b"\n") {
        body.push(b'\n');
    }
    print(body)
}

fn read_query(argument: &str) -> Outcome<String> {
    let mut bytes = Vec::new();
    let longest = 4 * graph::MAX_QUERY_BYTES as u64;
    let read = match argument.strip_prefix('@') {
        Some(path) => std::fs::File::open(path).and_then(|file| file.take(longest).read_to_end(&mut bytes)),
        None if argument == "-" => std::io::stdin().take(longest).read_to_end(&mut bytes),
        None if argument.ends_with(".rq") && !argument.contains('{') => {
            return Err(Failure::Usage(format!("to read the query from that file, write @{argument}")));
        }
        None => return Ok(argument.to_owned()),
    };
    read.map_err(|error| Failure::Input(format!("cannot read {}: {error}", argument.trim_start_matches('@'))))?;
    Ok(graph::query_text(&bytes)?)
}

fn ask_files(arguments: &Arguments, text: &str, table_format: TableFormat) -> Outcome<Vec<u8>> {
    graph::check_query(text)?;
    let base = Base::default();
    let mut assembly = ManuallyDrop::new(inputs::assemble(
        MAIN,
        &base,
        arguments.finding.choice()?,
        inputs::read_all(&arguments.model)?,
    )?);
    if graph::needs_bodies(text) {
        assembly = ManuallyDrop::new(assembly.with_bodies());
    }
    if let Some(advice) = advice(assembly.warnings().count()) {
        note(format_args!("{advice}"));
    }
    let (dataset, points) = inputs::dataset(&base, &assembly);
    let context = Context { points: &points, history: None, limits: Limits::default(), cancel: Cancel::default() };
    Ok(dataset.query(&Request { text, table_format, ..Request::default() }, &context)?.body)
}

fn ask_daemon(arguments: &Arguments, text: String, format: TableFormat) -> Outcome<Vec<u8>> {
    let url = endpoint(arguments.url.clone(), if arguments.history { "api/v1/history/table" } else { "sparql" })?;
    let mut client =
        reqwest::blocking::Client::builder().timeout(None).connect_timeout(std::time::Duration::from_secs(10));
    // Reading the system's certificates would take longer than most queries.
    let authorities = match &arguments.ca_file {
        Some(path) => Some(tls::read_certificates(path)?),
        None => (url.scheme() == "http").then(Vec::new),
    };
    client = client.tls_backend_preconfigured((*tls::client(authorities, None)?).clone());
    if matches!(url.host_str(), Some("127.0.0.1" | "localhost" | "[::1]")) {
        client = client.no_proxy();
    }
    let mut request = client.build()?.post(url.clone()).header(CONTENT_TYPE, "application/sparql-query");
    let Arguments { from, to, every, aggregate, time_zone, .. } = arguments;
    for (name, value) in
        [("from", from), ("to", to), ("every", every), ("aggregate", aggregate), ("time_zone", time_zone)]
    {
        if let Some(value) = value {
            request = request.query(&[(name, value)]);
        }
    }
    if let Some(path) = &arguments.token_file {
        request = request.bearer_auth(Secret::read(path)?.expose());
    }
    let response =
        request.header(ACCEPT, format!("{}, text/turtle", format.media_type())).body(text).send().map_err(|error| {
            let advice = "Start one with `roomtwin run`, name it with --url, or ask files with --model";
            Failure::Input(format!("no daemon answers at {url}: {}. {advice}", with_causes(&error.without_url())))
        })?;
    match response.status() {
        status if status.is_success() => Ok(response.bytes()?.into()),
        reqwest::StatusCode::UNAUTHORIZED => {
            Err(Failure::Input(format!("{url} wants its token: give it with --token-file")))
        }
        status => Err(Failure::Input(format!("{} ({status})", response.text()?.trim_end()))),
    }
}

/// The daemon's address may be given with or without `/sparql`.
fn endpoint(flag: Option<Url>, route: &str) -> Outcome<Url> {
    let usual =
        || std::env::var("ROOMTWIN_URL").ok().filter(|url| !url.is_empty()).unwrap_or("http://127.0.0.1:8470".into());
    let mut url = flag
        .map_or_else(|| parse_http_url(&usual()), Ok)
        .map_err(|error| Failure::Input(format!("ROOMTWIN_URL: {error}")))?;
    url.set_path(&format!("{}/{route}", url.path().trim_end_matches('/').trim_end_matches("/sparql")));
    Ok(url)
}
