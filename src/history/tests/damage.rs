use super::migration::write_format_1;
use super::*;

const PAGE_SIZE: usize = 1024;

#[test]
fn a_damaged_file_is_set_aside_unchanged() {
    let folder = tempdir().unwrap();
    let garbage = vec![b'x'; 8192];
    fs::write(folder.path().join(FILE_NAME), &garbage).unwrap();
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 1, 1.0)], Vec::new());
    assert_eq!(fs::read(history.status().damaged_file.unwrap()).unwrap(), garbage);
    assert_eq!(all(&history, "a"), "1:1");
}

#[test]
fn bindings_and_last_values_are_salvaged_from_damaged_readings() {
    let folder = tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    commit(&open(folder.path()).0, vec![record("a", 1, 1.0)], vec![remember("binding")]);
    packed(folder.path(), "max_age = 'never'");
    let root = "SELECT rootpage FROM sqlite_schema WHERE name = 'recent'";
    let page: u32 = Connection::open(&path).unwrap().query_row(root, [], |row| row.get(0)).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    bytes[(page as usize - 1) * PAGE_SIZE..][..PAGE_SIZE].fill(0xff);
    fs::write(&path, bytes).unwrap();

    for is_first_start in [true, false] {
        let (history, saved) = open(folder.path());
        assert_eq!(
            (saved.notes.len(), saved.last_values.len(), history.status().damaged_file.is_some()),
            (1, 1, is_first_start)
        );
    }
}

const POINTS: [&str; 3] = ["a", "b", "c"];
const SECONDS: i64 = 6000;

fn noisy_records() -> Vec<Record> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..SECONDS * 3).map(|n| record(POINTS[n as usize % 3], n / 3, random.f64())).collect()
}

/// Zeroes one page, and expects every reading to be either right or within the span that the status names.
fn check_rescue(whole: &[u8], page: usize, page_size: usize, most_lost: usize) {
    let (folder, mut bytes) = (tempdir().unwrap(), whole.to_vec());
    bytes[page * page_size..][..page_size].fill(0);
    fs::write(folder.path().join(FILE_NAME), &bytes).unwrap();
    let (history, _) = open(folder.path());
    wait_until(|| history.status().damaged_file.is_some() && history.status().oldest.is_some());
    drop(history);

    let (history, _) = open(folder.path());
    let stored = POINTS.map(|point| history.readings(point, ALWAYS, usize::MAX).unwrap());
    let (losses, mut lost) = (history.status().lost, 0);
    for (index, Record { reading, .. }) in noisy_records().into_iter().enumerate() {
        match stored[index % 3].binary_search_by_key(&reading.time, |entry| entry.time) {
            Ok(place) => assert_eq!(stored[index % 3][place].value, reading.value),
            Err(_) => {
                let Loss { from, to, .. } = &losses[0];
                assert!(
                    from.is_none_or(|from| from <= reading.time) && to.is_none_or(|to| reading.time <= to),
                    "{losses:?}"
                );
                lost += 1;
            }
        }
    }
    assert!((1..=most_lost).contains(&lost), "page {page}: {lost} were lost");
    assert!(losses[0].file.exists() && losses[0].from.is_some(), "{losses:?}");
    commit(&history, vec![record("a", SECONDS, 1.0)], Vec::new());
}

#[test]
fn a_zeroed_page_costs_only_its_own_readings() {
    let folder = tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    commit(&open(folder.path()).0, noisy_records(), Vec::new());
    let as_rows = fs::read(&path).unwrap();
    check_rescue(&as_rows, 100, PAGE_SIZE, 100);

    let history = packed(folder.path(), "max_age = 'never'");
    wait_until(|| sql_number(folder.path(), "PRAGMA freelist_count") == 0);
    drop(history);
    let as_blocks = fs::read(&path).unwrap();
    for page in [40, 55] {
        check_rescue(&as_blocks, page, PAGE_SIZE, 6000);
    }

    let folder = tempdir().unwrap();
    write_format_1(folder.path(), &noisy_records());
    check_rescue(&fs::read(folder.path().join(FILE_NAME)).unwrap(), 60, 4096, 200);
}

#[test]
fn a_changed_byte_in_a_block_is_never_served() {
    let folder = tempdir().unwrap();
    commit(&open(folder.path()).0, noisy_records(), Vec::new());
    let history = packed(folder.path(), "max_age = 'never'");
    let change =
        "UPDATE blocks SET body = zeroblob(length(body)) WHERE id = (SELECT min(id) FROM blocks WHERE series = 1)";
    Connection::open(folder.path().join(FILE_NAME)).unwrap().execute_batch(change).unwrap();
    wait_until(|| history.readings("a", ALWAYS, usize::MAX).is_ok_and(|entries| entries.len() == 3000));
    wait_until(|| !history.status().lost.is_empty());
    let Loss { from, to, file } = history.status().lost.remove(0);
    assert_eq!((from, to), (Some(at(0)), Some(at(2999))));
    fs::remove_file(file).unwrap();
    wait_until(|| history.status().lost.is_empty());
}
