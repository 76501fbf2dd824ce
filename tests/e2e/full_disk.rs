//! A disk that is really full: a small tmpfs. Run these in a mount namespace of their own, with `unshare --mount`.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use crate::harness::{Daemon, Mosquitto, Mqtt, Outcome, WorkFolder, eventually, write_format_1};

/// Holds the state folder.
struct SmallDisk<'a>(&'a WorkFolder);

impl<'a> SmallDisk<'a> {
    fn mount(work: &'a WorkFolder) -> Self {
        fs::create_dir(work.path("state")).unwrap();
        Outcome::of(Command::new("mount").args(["-t", "tmpfs", "-o", "size=40m", "none"]).arg(work.path("state")))
            .success();
        Self(work)
    }

    fn fill(&self) {
        let mut filler = File::create(self.0.path("state/filler")).unwrap();
        while filler.write_all(&[1; 4096]).is_ok() {}
    }

    fn history_bytes(&self) -> u64 {
        fs::metadata(self.0.path("state/history.db")).unwrap().len()
    }
}

impl Drop for SmallDisk<'_> {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(self.0.path("state")).status();
    }
}

fn wait_for_count(daemon: &Daemon, point: &str, count: i64) {
    eventually("the readings", || (daemon.reading_count(point) == count).then_some(()));
}

#[test]
#[ignore = "needs the right to mount, and mosquitto"]
fn a_start_on_a_full_disk_serves_and_catches_up() {
    for (has_run_before, is_embedded) in [(false, true), (true, true), (false, false), (true, false)] {
        let work = WorkFolder::with_office();
        let (disk, broker) = (SmallDisk::mount(&work), Mosquitto::start(&work, "allow_anonymous true"));
        let url = broker.url();
        let arguments = if is_embedded { &[][..] } else { &["--mqtt-url", &url] };
        if has_run_before {
            let daemon = work.start_with(arguments);
            daemon.mqtt().publish("roomtwin/sensors/102/temperature", "20");
            wait_for_count(&daemon, "102/temperature", 1);
            assert!(daemon.process.stop().success());
        }
        disk.fill();
        let mut daemon = work.start_with(arguments);
        daemon.wait_for_json("/api/v1/status", |status| status["history"]["error"].is_string());
        if has_run_before {
            daemon.wait_for_temperature("102", "20");
            assert_eq!(daemon.reading_count("102/temperature"), 1);
        }
        let mqtt = Mqtt::connect(daemon.mqtt_port());
        let start = jiff::Timestamp::now().as_second() - 100;
        mqtt.publish_all(
            (0..100).map(|n| ("roomtwin/sensors/101/count".into(), format!(r#"{{"value":{n},"time":{}}}"#, start + n))),
        );
        if !is_embedded {
            // Nothing was acknowledged, so the broker has it all.
            drop(daemon);
            daemon = work.start_with(arguments);
        }
        work.remove("state/filler");
        wait_for_count(&daemon, "101/count", 100);
    }
}

#[test]
#[ignore = "needs the right to mount"]
fn a_migration_with_no_room_says_so_and_loses_nothing() {
    let work = WorkFolder::new();
    let disk = SmallDisk::mount(&work);
    write_format_1(&work.path("state/history.db"), 10, (jiff::Timestamp::now().as_second() - 5000, 2000));
    let before = disk.history_bytes();
    disk.fill();
    let daemon = work.start();
    daemon.process.wait_for_log("cannot write");
    assert_eq!(daemon.reading_count("p9/count"), 2000);
    work.remove("state/filler");
    daemon.process.wait_for_log("the history is migrated");
    eventually("the file to shrink", || (disk.history_bytes() < before / 3).then_some(()));
    assert_eq!(daemon.reading_count("p9/count"), 2000);
}

#[test]
#[ignore = "needs the right to mount"]
fn a_lower_limit_frees_a_full_disk() {
    for is_format_1 in [true, false] {
        let work = WorkFolder::new();
        let disk = SmallDisk::mount(&work);
        let start = jiff::Timestamp::now().as_second() - 700_000;
        if is_format_1 {
            write_format_1(&work.path("state/history.db"), 50, (start, 4000));
        } else {
            let mut random = fastrand::Rng::with_seed(1);
            let rows: String = (0..600_000).map(|second| format!("{},{}\n", start + second, random.f64())).collect();
            work.write("log.csv", format!("time,noise\n{rows}"));
            work.run(&["history", "import", "log.csv"]).success();
        }
        assert!(disk.history_bytes() > 3 << 20);
        disk.fill();
        work.write("roomtwin.toml", "[history]\nmax_size_mb = 1");
        let daemon = work.start();
        eventually("the file to shrink", || (disk.history_bytes() < 1_200_000).then_some(()));
        daemon.mqtt().publish("roomtwin/sensors/a/count", "1");
        wait_for_count(&daemon, "a/count", 1);
        if !is_format_1 {
            daemon.wait_for_json("/api/v1/status", |status| status["history"]["limited_by"] == "size");
        }
    }
}
