use std::fs;

use super::*;

fn load_with(text: impl AsRef<[u8]>, addresses: Addresses) -> Result<Config, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roomtwin.toml");
    fs::write(&path, text).unwrap();
    fs::write(folder.path().join("secret"), "hunter2\r\n").unwrap();
    let loaded = Config::load(&Overrides { config: Some(path), addresses, ..Overrides::default() });
    loaded.map_err(|error| error.to_string().replace(&format!("{}/", folder.path().display()), ""))
}

fn load(text: impl AsRef<[u8]>) -> Result<Config, String> {
    load_with(text, Addresses::default())
}

#[test]
fn each_mistake_names_its_line_and_key() {
    let cases = [
        ("modles = 'a'", "1: modles: unknown key `modles`"),
        ("\n[htpp]\nlisten = 1", "2: htpp: unknown key `htpp`"),
        ("[http]\n\nlisten = 8470", "3: http.listen: invalid type: integer `8470`"),
        ("[http]\nlisten = ':80'", "2: http.listen: write an IP address and a port"),
        (
            "http = '127.0.0.1:80'",
            "1: http: invalid type: string \"127.0.0.1:80\", expected a table, written as [http]",
        ),
        ("[http]\nlisten = '0.0.0.0:80'", "2: http.listen: other machines can reach 0.0.0.0:80: set http.token_file"),
        (
            "[broker]\nlisten = '[::]:1883'",
            "2: broker.listen: other machines can reach [::]:1883: set broker.users_file",
        ),
        ("[http]\ntoken_file = 'absent'", "2: http.token_file: cannot read absent"),
        ("[http]\ncertificate_file = 'secret'", "2: http.certificate_file: secret holds no PEM certificate"),
        ("[http]\nhosts = [\n 'a',\n 5,\n]", "4: http.hosts: invalid type: integer `5`"),
        ("[http]\norigins = ['*']", "2: http.origins: write a URL"),
        ("[mqtt]\nurl = 'mqtt://a'\npassword_file = 'secret'", "3: mqtt.password_file: set mqtt.username too"),
        ("[mqtt]\nurl = 'mqtt://a'\nca_file = 'a.pem'", "2: mqtt.url: certificates are set, so write mqtts://"),
        ("mqtt.url = 'mqtt://a'\nbroker.listen = '127.0.0.1:1'", "2: broker.listen: no embedded broker runs"),
        ("mqtt = { prefix = 'a/#' }", "1: mqtt.prefix: write a topic with no wildcard"),
        ("base = 'twin'", "1: base: `twin` cannot be the base"),
        ("instance = 'a/b'", "1: instance: use up to 64 letters"),
        ("[query]\ntimeout = 'soon'", "2: query.timeout: \"soon\" is not a length of time"),
        ("[query]\nmax_result_mb = 0", "2: query.max_result_mb: invalid value"),
        ("[mirror]\nusername = 'a'", "1: mirror: missing key `url`"),
        ("\n[influxdb]\nurl = 'http://a'\nbucket = 'b'", "2: influxdb.org: is needed for InfluxDB 2"),
        ("\nmodels = /srv/models", "2: models: "),
        ("state = 'a'\nstate = 'b'", "2: state: duplicate key"),
    ];
    let wrong = |(text, expected): (&str, &str)| {
        let message = load(text).err().unwrap_or_default();
        (!message.starts_with(&format!("roomtwin.toml:{expected}"))).then(|| format!("{text:?} gave {message:?}"))
    };
    assert_eq!(cases.into_iter().filter_map(wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_password_in_the_file_is_refused_and_not_repeated() {
    for text in ["[mqtt]\npassword = 'hunter2'", "[mqtt]\npassword = hunter2", "[mqtt]\nurl = 'mqtt://a:hunter2@b'"] {
        let message = load(text).err().unwrap();
        assert!(message.starts_with("roomtwin.toml:2: mqtt.") && !message.contains("hunter2"), "{message}");
    }
}

#[test]
fn files_saved_on_windows_read_like_clean_ones() {
    let text = "\u{feff}buildings = ['Süd']\r\n[http]\r\ntoken_file = 'secret'\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let config = load(bytes).unwrap();
        assert_eq!((config.buildings[0].as_str(), config.http.token.unwrap().expose()), ("Süd", "hunter2"));
    }
    let message = load(b"\nbuildings = ['S\xfcd']").err().unwrap();
    assert_eq!(message, "roomtwin.toml:2: this is not UTF-8 text; save the file as UTF-8");
}

#[test]
fn a_flag_for_one_kind_of_broker_wins_over_a_key_for_the_other() {
    let embedded = Addresses { mqtt_listen: Some(Listen::loopback(7)), ..Addresses::default() };
    assert!(load_with("mqtt.url = 'mqtt://a'", embedded).unwrap().outside_broker.is_none());
    let outside = Addresses { mqtt_url: "mqtt://a".parse().ok(), ..Addresses::default() };
    assert!(load_with("broker.listen = '0.0.0.0:7'", outside).unwrap().outside_broker.is_some());
}

#[test]
fn an_open_address_needs_credentials_or_a_choice() {
    assert!(load("[http]\nlisten = '0.0.0.0:80'\ntoken_file = 'secret'").is_ok());
    assert!(load("[broker]\nlisten = '0.0.0.0:80'\nallow_anonymous = true").is_ok());
}

#[test]
fn the_sample_file_changes_no_default_and_names_only_real_keys() {
    let sample = include_str!("../../../config/roomtwin.toml");
    assert_eq!(load(sample).unwrap().needs_restart(&load("").unwrap()), None);
    let is_setting = |line: &&str| line.starts_with('[') || line.split(' ').nth(1) == Some("=");
    let switched_on: Vec<_> = sample.lines().map(|line| line.trim_start_matches("# ")).filter(is_setting).collect();
    assert!(switched_on.len() > 40);
    assert_eq!(toml::from_str::<file::File>(&switched_on.join("\n")).err().map(|error| error.to_string()), None);
}
