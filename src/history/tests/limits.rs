use super::*;

fn count(history: &History, point: &str) -> f64 {
    let entries = history.aggregate(point, ALWAYS, None, Aggregate::Count).unwrap();
    entries.first().map_or(0.0, |entry| entry.value.as_number().unwrap())
}

#[test]
fn the_oldest_readings_go_when_the_size_is_reached() {
    let (folder, settings) = (tempdir().unwrap(), "max_age = 'never'\nmax_size_mb = 1");
    let (history, _) = open_with(folder.path(), settings);
    let mut random = fastrand::Rng::with_seed(1);
    commit(&history, vec![record("rare", -1, 7.0)], Vec::new());
    for part in 0..50 {
        // Such values take seven bytes each.
        commit(&history, (0..4000).map(|n| record("a", part * 4000 + n, random.f64())).collect(), Vec::new());
    }
    drop(history);
    let history = packed(folder.path(), settings);
    wait_until(|| history.status().bytes <= 1 << 20 && history.status().limited_by == Some(Limit::Size));
    let kept = history.readings("a", ALWAYS, usize::MAX).unwrap();
    assert!((80_000..160_000).contains(&kept.len()), "{}", kept.len());
    assert_eq!(kept[0].time, at(200_000 - kept.len() as i64));
    wait_until(|| history.status().oldest == Some(kept[0].time));
    assert!(history.status().reach_seconds.unwrap().abs_diff(kept.len() as u64) < 20_000);
    assert_eq!(count(&history, "a"), 200_000.0);
    drop(history);
    assert!(fs::metadata(folder.path().join(FILE_NAME)).unwrap().len() < 1_200_000);
    assert_eq!(open(folder.path()).1.last_values[1].1, record("rare", -1, 7.0).reading);
}

#[test]
fn readings_past_the_age_go_and_their_summaries_later() {
    let folder = tempdir().unwrap();
    let now = Timestamp::now().as_second() - at(0).as_second();
    let hours: Vec<_> = (0..5000).rev().map(|hours| record("a", now - hours * 3600 - 1800, 1.0)).collect();
    commit(&open(folder.path()).0, hours.clone(), Vec::new());
    // The second time, they come again after they were deleted.
    for _ in 0..2 {
        let history = packed(folder.path(), "max_age = '2d'");
        wait_until(|| sql_number(folder.path(), "SELECT count(*) FROM blocks") == 1);
        assert_eq!(history.readings("a", ALWAYS, usize::MAX).unwrap().len(), 48);
        assert_eq!(count(&history, "a"), 5000.0);
        commit(&history, hours[..2000].to_vec(), Vec::new());
        assert_eq!(count(&history, "a"), 5000.0);
    }
    let history = packed(folder.path(), "max_age = '2d'\nsummary_max_age = '50d'");
    wait_until(|| count(&history, "a") <= 60.0 * 24.0);
    assert!(count(&history, "a") >= 50.0 * 24.0);
}

#[test]
fn rows_that_cannot_be_packed_have_a_bound_across_attempts() {
    // This limit has rows packed at 8,192, so no commit follows 16,384 of them.
    let (folder, settings) = (tempdir().unwrap(), "max_age = 'never'\nmax_size_mb = 1");
    let part = |number: i64| (0..4000).map(|n| record("a", number * 4000 + n, 1.0)).collect();
    drop(open_with(folder.path(), settings));
    let saboteur = Connection::open(folder.path().join(FILE_NAME)).unwrap();
    saboteur
        .execute_batch("CREATE TRIGGER no_room BEFORE INSERT ON blocks BEGIN SELECT RAISE(ABORT, 'disk is full'); END")
        .unwrap();
    for number in 0..5 {
        commit(&open_with(folder.path(), settings).0, part(number), Vec::new());
    }

    let (history, _) = open_with(folder.path(), settings);
    let held = queue(&history, part(5), Vec::new());
    wait_until(|| history.status().error.is_some_and(|error| error.contains("disk is full")));
    assert!(held.try_recv().is_err());
    assert_eq!(count(&history, "a"), 20_000.0);

    saboteur.execute_batch("DROP TRIGGER no_room").unwrap();
    assert_eq!(held.recv_timeout(Duration::from_secs(60)), Ok(true));
    assert_eq!(count(&history, "a"), 24_000.0);
}
