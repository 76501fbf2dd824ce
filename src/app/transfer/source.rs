//! A file as a stream of UTF-8, whatever saved it.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use roomtwin_sensors::unmarked_encoding;

use super::error::Cause;

/// The encoding and the layout are told from this much.
const HEAD_BYTES: u64 = 1 << 20;
/// How the files begin that hold no text: zip, as in `.xlsx` and `.ods`; Excel's old format; gzip.
const ARCHIVE_MARKS: [&[u8]; 3] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0", b"\x1F\x8B"];

pub struct Source {
    /// The first lines.
    pub head: String,
    pub text: Box<dyn Read>,
    pub progress: Progress,
}

#[derive(Clone)]
pub struct Progress {
    size: u64,
    read: Arc<AtomicU64>,
}

impl Progress {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        self.read.load(Ordering::Relaxed) as f64 / self.size.max(1) as f64
    }
}

struct Counted {
    file: File,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.progress.read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Cause> {
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(Cause::NotAFile);
        }
        let (mut file, mut head) = (File::open(path)?, Vec::new());
        (&mut file).take(HEAD_BYTES).read_to_end(&mut head)?;
        file.rewind()?;
        if ARCHIVE_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err(Cause::Workbook);
        }
        let encoding = match Encoding::for_bom(&head) {
            Some((encoding, _)) => encoding,
            None => unmarked_encoding(&head),
        };
        let progress = Progress { size: metadata.len(), read: Arc::default() };
        let counted = Counted { file, progress: progress.clone() };
        let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(counted);
        // With a line break at the end, the last line is counted like the others.
        Ok(Self { head: encoding.decode(&head).0.into_owned(), text: Box::new(text.chain(&b"\n"[..])), progress })
    }
}
