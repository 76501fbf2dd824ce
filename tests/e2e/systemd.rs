//! Readiness, the watchdog and reloading, on a notify socket of our own.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use rustix::process::Signal;

use crate::harness::{Daemon, Outcome, WorkFolder};

fn wait_for(socket: &UnixDatagram, state: &str) {
    let mut buffer = [0; 1024];
    loop {
        let length = socket.recv(&mut buffer).unwrap_or_else(|error| panic!("waited in vain for {state}: {error}"));
        if String::from_utf8_lossy(&buffer[..length]).lines().any(|line| line == state) {
            return;
        }
    }
}

#[test]
fn systemd_hears_of_each_stage() {
    let work = WorkFolder::with_office();
    let socket = UnixDatagram::bind(work.path("notify")).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(90))).unwrap();
    // systemd names the process that is to feed the watchdog, which only a shell knows before it is replaced.
    let run = work.command(&[]);
    let mut shell = std::process::Command::new("/bin/sh");
    shell
        .args(["-c", "WATCHDOG_PID=$$ exec \"$0\" run --http 127.0.0.1:0 --mqtt-listen 127.0.0.1:0"])
        .arg(run.get_program());
    shell
        .current_dir(work.path(""))
        .env_clear()
        .env("NOTIFY_SOCKET", work.path("notify"))
        .env("WATCHDOG_USEC", "900000");
    let daemon = Daemon::spawn(&mut shell);

    wait_for(&socket, "READY=1");
    wait_for(&socket, "STATUS=serving 1 building(s)");
    assert_eq!(daemon.get("/readyz").status, 200);
    (0..3).for_each(|_| wait_for(&socket, "WATCHDOG=1"));
    daemon.process.signal(Signal::HUP);
    wait_for(&socket, "RELOADING=1");
    wait_for(&socket, "READY=1");
    daemon.process.signal(Signal::TERM);
    wait_for(&socket, "STOPPING=1");
    assert!(daemon.process.stop().success());
}

#[test]
fn a_reload_takes_sound_settings_and_keeps_the_old_ones_otherwise() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "");
    let daemon = work.start();
    let reload = |settings: &str, said: &str| {
        work.write("roomtwin.toml", settings);
        daemon.process.signal(Signal::HUP);
        daemon.process.wait_for_log(said);
    };
    reload("[sensors]\npatterns = ['hq/{room}/{quantity}']", "reloaded the settings");
    reload("[sensors]\nstale = '1h'", "keeping the old settings: roomtwin.toml:2: sensors.stale: unknown key");
    reload("[mqtt]\nprefix = 'other'", "keeping the old settings: mqtt.prefix: this changes only with a restart");
    daemon.wait_until_ready();
    daemon.mqtt().publish("hq/101/temperature", "22");
    daemon.wait_for_temperature("101", "22");
}

#[test]
fn a_refused_reload_fails_for_whoever_asked_and_is_an_error_in_the_journal() {
    let work = WorkFolder::new();
    work.write("roomtwin.toml", "");
    let mut command = work.daemon_command(&[]);
    let daemon = Daemon::spawn(command.env("RUNTIME_DIRECTORY", work.path("")).env("JOURNAL_STREAM", "1:2"));
    let reload = || Outcome::of(work.command(&["reload"]).env("RUNTIME_DIRECTORY", work.path("")));
    reload().success();
    work.write("roomtwin.toml", "[mqtt]\nprefix = 'other'");
    reload().assert_fails(1, "mqtt.prefix: this changes only with a restart");
    let log = daemon.process.log();
    assert!(log.contains("<3>ERROR keeping the old") && log.lines().all(|line| line.starts_with('<')), "{log}");
}

#[test]
fn a_port_that_another_broker_has_stops_the_service_with_the_line_to_set() {
    let (work, taken) = (WorkFolder::new(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap();
    let mut command = work.daemon_command(&["--mqtt-listen", &address.to_string()]);
    let line = format!("url = \"mqtt://localhost:{}\"", address.port());
    Outcome::of(&mut command).assert_fails(1, &line);
    Outcome::of(command.env("NOTIFY_SOCKET", work.path("notify"))).assert_fails(78, &line);
}
