//! `--store`: the ledger, mirrored to an append-only log. `docs/limits.md` gives the format.
//!
//! Nothing here is trusted: a stored step reaches a verdict only through the verifier.

mod audit;
mod log;
mod shape;
mod sift;
mod waiting;

use std::fs::{self, File};
use std::io::{self, BufReader, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::Ledger;

use crate::error::{Error, Result};
use crate::formats::locked::{LockedFolder, Purpose};
use crate::formats::words::counted;
use crate::run::{RunOptions, Ticker};
pub use audit::false_step;
use log::{Appender, Ending};
pub use shape::is_usable;

const FLUSH_PERIOD: Duration = Duration::from_millis(200);

/// A store directory, locked for this process. The system releases the lock however the process ends.
pub struct Store {
    folder: LockedFolder,
}

/// Appends the ledger's new steps in the background, and the last of them when it is dropped.
pub struct Mirror {
    _ticker: Ticker,
    flush: Arc<dyn Fn() + Send + Sync>,
    failure: Arc<OnceLock<Error>>,
    /// The length of the log when it was loaded.
    pub loaded_bytes: u64,
}

/// The file that holds the steps of the store in `directory`.
pub fn log_path(directory: &Path) -> PathBuf {
    directory.join("steps.log")
}

impl Store {
    /// Creates the directory if need be, and locks it.
    pub fn open(directory: &Path) -> Result<Store> {
        Ok(Store { folder: LockedFolder::open(directory, Purpose::Store, &Leftovers::default())? })
    }

    /// Fills the empty `ledger` with the stored steps that stand, and from then on keeps the log up to date.
    pub fn mirror(&self, ledger: &Arc<Ledger>, control: &Control, options: &RunOptions) -> Result<Mirror> {
        let path = log_path(&self.folder.directory);
        let failed = |error| Error::writing(&path, error);
        let stored = Ledger::default();
        self.load(&path, &stored, control, options)?;
        self.keep_what_stands(stored, ledger, control, options)?;
        let file = open(&path)?;
        let length = file.metadata().map_err(failed)?.len();
        let appender = Mutex::new(Appender::resume(file, ledger.clone()).map_err(failed)?);
        let failure = Arc::new(OnceLock::new());
        let (search, reported) = (options.supervisor.clone(), failure.clone());
        let flush: Arc<dyn Fn() + Send + Sync> = Arc::new(move || {
            // After a failed write the log may end inside a record, so nothing more may follow it.
            if let Ok(mut appender) = appender.lock()
                && reported.get().is_none()
                && let Err(error) = appender.catch_up()
            {
                search.stop(Stop::Failed(reported.get_or_init(|| Error::writing(&path, error)).to_string()));
            }
        });
        options.supervisor.remember_to(&flush);
        let in_background = flush.clone();
        let _ticker = Ticker::start(FLUSH_PERIOD, move || in_background())?;
        Ok(Mirror { _ticker, flush, failure, loaded_bytes: length })
    }

    /// Fills the empty `ledger` with the longest sound prefix of a log, and cuts the log down to that.
    fn load(&self, path: &Path, ledger: &Ledger, control: &Control, options: &RunOptions) -> Result<()> {
        let mut file = open(path)?;
        let (length, ending) = log::load(BufReader::new(&file), ledger, control)
            .map_err(|error| Error::failure(format!("cannot read {}: {error}", path.display())))?;
        match ending {
            Ending::Clean => {}
            Ending::Stopped(stop) => return Err(stop.into()),
            Ending::Version(version) => {
                let cause = format!("it has version {version}, and this qgt reads versions 1 and 2");
                return Err(Error::unreadable(path, cause));
            }
            Ending::Damaged(cause) => {
                let aside = self.unused_name("damaged");
                copy_tail(&mut file, length, &aside).map_err(|error| Error::writing(&aside, error))?;
                let (shown, kept) = (path.display(), counted(ledger.len(), "step"));
                options.warn(&format!(
                    "{shown} is damaged after {kept} ({cause}); the rest is now in {}",
                    aside.display()
                ));
            }
        }
        file.set_len(length).map_err(|error| Error::writing(path, error))
    }

    /// Moves the whole log out of use, and returns its new place. The waiting logs go too, since they share its
    /// steps, and would bring a false one back.
    pub fn set_aside(&self) -> Result<PathBuf> {
        let reject = |log: &Path| {
            let aside = self.unused_name("rejected");
            fs::rename(log, &aside).map_err(|error| Error::writing(&aside, error)).map(|()| aside)
        };
        self.waiting_logs()?.iter().try_for_each(|log| reject(log).map(drop))?;
        reject(&log_path(&self.folder.directory))
    }

    /// Moves what follows the first `length` bytes of the log out of use, and returns its new place.
    pub fn set_aside_from(&self, length: u64) -> Result<PathBuf> {
        let (path, aside) = (log_path(&self.folder.directory), self.unused_name("rejected"));
        let mut log = open(&path)?;
        copy_tail(&mut log, length, &aside).map_err(|error| Error::writing(&aside, error))?;
        log.set_len(length).map_err(|error| Error::writing(&path, error))?;
        Ok(aside)
    }

    fn unused_name(&self, stem: &str) -> PathBuf {
        let mut names = (1u64..).map(|number| self.folder.directory.join(format!("{stem}-{number}.log")));
        names.find(|name| !name.exists()).expect("there are more names than files")
    }
}

impl Mirror {
    /// Writes the steps that are not in the log yet. Fails if any write has failed.
    pub fn flush(&self) -> Result<()> {
        (self.flush)();
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}

/// Opens a log for writing and not for appending, in which mode Windows refuses to truncate a file.
fn open(log: &Path) -> Result<File> {
    let opened = File::options().create(true).truncate(false).read(true).write(true).open(log);
    opened.map_err(|error| Error::writing(log, error))
}

fn copy_tail(log: &mut File, start: u64, to: &Path) -> io::Result<()> {
    let mut copy = File::create_new(to)?;
    log.seek(SeekFrom::Start(start))?;
    io::copy(log, &mut copy)?;
    copy.sync_all()
}
