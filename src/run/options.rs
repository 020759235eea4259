//! What a run may use, and where it keeps its work.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use qgt_engine::control::{Control, resident_bytes};
use qgt_engine::search::{LpBackend, Parameters};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::events::{Event, Observer, Watch};
use super::{LemmaFiles, Supervisor, store};
use crate::error::{Error, Result};
use crate::formats::certificate::files_under;
use crate::formats::output;

/// How long verification may go on after an interrupt, and by default after the time limit.
pub const GRACE: Duration = Duration::from_millis(1200);

/// The threads, limits and files of a [`Prover`](crate::Prover). The default is every core, no limit and no file.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// The number of threads, for the search and for the verifier. One is deterministic.
    pub threads: Option<u16>,
    /// How long each question may search.
    pub time_limit: Option<Duration>,
    /// How long past the time limit the bounds reached may be verified. The default is 1.2 seconds.
    pub grace: Option<Duration>,
    /// The bytes by which the resident memory of the process may grow once the prover is made. Near them
    /// caches are evicted, and past them a question stops.
    pub memory_limit: Option<u64>,
    /// The directory that keeps everything proved, and from which a later prover resumes.
    pub store: Option<PathBuf>,
    /// Certificates, and folders of them, whose results the search may use.
    pub lemmas: Vec<PathBuf>,
    /// Whether certificates take those results as given, in place of copying their proofs.
    pub cite_lemmas: bool,
    /// Whether the certificates that are built into `qgt` may be used. What is used is verified again.
    pub built_in: bool,
    /// The resident bytes that do not count towards the memory limit.
    pub(crate) memory_baseline: u64,
    /// A certificate whose statements are taken as given and stay open, as the lemmas of a job do until a merge.
    pub(crate) assumed: Option<PathBuf>,
    /// All the lemma files, if a store has indexed them and rests on them. It is left here for their import.
    pub(crate) store_lemmas: Arc<Mutex<Option<LemmaFiles>>>,
    /// The solver of the linear programs that propose prices.
    pub(crate) lp: LpBackend,
    /// The switches and numbers of the search.
    pub(crate) parameters: Parameters,
    /// Whether the observer hears of progress, and not just of warnings.
    pub(crate) progress: bool,
    pub(crate) observer: Option<Observer>,
    pub(crate) supervisor: Arc<Supervisor>,
    /// The threads of the verifier. Without them it runs on rayon's global pool, which the command line sizes.
    pub(crate) verifiers: Option<Arc<ThreadPool>>,
}

impl RunOptions {
    /// Has `callback` hear of progress and warnings. It is called from other threads. The library prints nothing.
    ///
    /// ```
    /// let (sender, heard) = std::sync::mpsc::channel();
    /// let mut options = qgt::Options::default();
    /// options.on_event(move |event| _ = sender.send(matches!(event, qgt::Event::Progress { .. })));
    /// qgt::Prover::new(options)?.threshold(5)?;
    /// assert!(heard.try_iter().any(|is_progress| is_progress));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn on_event(&mut self, callback: impl Fn(Event) + Send + Sync + 'static) {
        (self.observer, self.progress) = (Some(Observer(Arc::new(callback))), true);
    }

    /// The same options for a prover among other work: it counts memory from now on, and has its own threads.
    pub(crate) fn for_embedding(self) -> Result<RunOptions> {
        RunOptions { memory_baseline: resident_bytes(), ..self }.with_own_threads()
    }

    /// The same with threads for the verifier and a supervisor that no copy of these options shares.
    pub(crate) fn with_own_threads(self) -> Result<RunOptions> {
        let pool = ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        let verifiers = Some(Arc::new(pool.map_err(Error::no_thread)?));
        Ok(RunOptions { verifiers, supervisor: Arc::default(), store_lemmas: Arc::default(), ..self })
    }

    /// A control whose time limit starts now, and which the supervisor can stop.
    pub(crate) fn control(&self) -> Arc<Control> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        self.supervisor.control(self.control_until(deadline))
    }

    /// A control with the memory limit, which nothing but that and `deadline` stops.
    pub(crate) fn control_until(&self, deadline: Option<Instant>) -> Control {
        Control::new(deadline, self.memory_limit).above(self.memory_baseline)
    }

    /// Tells the observer what `control` is told, until the result is dropped.
    pub(crate) fn watch(&self, control: &Arc<Control>) -> Result<Option<Watch>> {
        let observer = self.observer.as_ref().filter(|_| self.progress);
        observer.map(|observer| Watch::start(observer, control.clone())).transpose()
    }

    /// Tells the user of something that does not stop the run.
    pub(crate) fn warn(&self, message: &str) {
        self.observer.iter().for_each(|Observer(tell)| tell(Event::Warning(message)));
    }

    /// Calls `work`, whose parallel iterators then run on the verifier's threads.
    pub(crate) fn on_verifiers<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.verifiers {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Call before long work: refuses an output that cannot be created, or would replace an input.
    pub(crate) fn check_output(&self, path: Option<&Path>, inputs: &[PathBuf]) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        let log = self.store.as_deref().map(store::log_path);
        let in_folders =
            self.lemmas.iter().filter(|lemmas| lemmas.is_dir()).map(|folder| files_under(folder));
        let in_folders = in_folders.collect::<Result<Vec<_>>>()?.concat();
        output::check(path, inputs.iter().chain(&self.lemmas).chain(&in_folders).chain(&log))
    }
}
