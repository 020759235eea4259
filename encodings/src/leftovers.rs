//! Temporary files and outside solvers, which must not outlive this process.
//!
//! Each is on a list while it exists. Usually its owner removes it. A process that exits without unwinding
//! calls [`Leftovers::sweep`]. And since no code of ours runs after SIGKILL, a small shell process, the
//! *sweeper*, is told of every change to the list, and clears what is left on it when its input closes.

use std::fs;
use std::io::{self, Write};
use std::ops::Deref;
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Reads lines `add WORD` and `drop WORD`; see [`Leftover::word`]. Solvers go first, or they might write
/// new files.
const SWEEPER: &str = r#"
trap '' HUP INT QUIT TERM
set -f
PATH=/usr/bin:/bin:$PATH
left=' '
while read -r change word; do
    case $change in
        add) left="$left$word " ;;
        drop) left="${left%%" $word "*} ${left#*" $word "}" ;;
    esac
done
for word in $left; do case $word in -*) kill -s KILL -- "$word" ;; esac; done
for word in $left; do case $word in /*) rm -rf -- "$(printf %b "$word")" ;; esac; done
"#;

/// A list of leftovers, which its clones share. Its sweeper ends with the last clone and the last entry.
#[derive(Clone, Debug, Default)]
pub struct Leftovers(Arc<Mutex<List>>);

#[derive(Debug, Default)]
struct List {
    leftovers: Vec<Leftover>,
    /// Started with the first leftover. Where there is no shell, the list works without it.
    sweeper: Option<Child>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Leftover {
    /// The process group of a solver.
    Group(u32),
    /// The absolute path of a file or directory.
    Path(PathBuf),
}

/// Keeps a leftover on the list until it is dropped.
pub(crate) struct Listed(Leftover, Leftovers);

/// A file or directory that removes itself when dropped, such as those of `tempfile`, and that is also
/// removed if the process ends first.
pub struct Temporary<T> {
    // Fields are dropped in this order, so the file goes before its entry.
    file: T,
    _listed: Listed,
}

impl<T> Temporary<T> {
    /// Hands the file over, as for renaming it. It stays listed until `finish` returns.
    pub fn finish<R>(self, finish: impl FnOnce(T) -> R) -> R {
        finish(self.file)
    }
}

impl<T> Deref for Temporary<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.file
    }
}

impl Leftovers {
    /// Calls `create` and lists its result, with no sweep between the two.
    pub fn temporary<T: AsRef<Path>>(
        &self,
        create: impl FnOnce() -> io::Result<T>,
    ) -> io::Result<Temporary<T>> {
        let mut list = self.list();
        list.start_sweeper();
        let file = create()?;
        let listed = self.add(&mut list, Leftover::Path(path::absolute(&file)?));
        Ok(Temporary { file, _listed: listed })
    }

    /// Lists the process group that `leader` leads.
    pub(crate) fn group(&self, leader: &Child) -> Listed {
        let mut list = self.list();
        list.start_sweeper();
        self.add(&mut list, Leftover::Group(leader.id()))
    }

    /// The process ids of the running solvers. It never waits, and gives `None` if the list is in use.
    pub fn solvers(&self) -> Option<Vec<u32>> {
        let list = self.0.try_lock().ok()?;
        let leader = |leftover: &Leftover| if let Leftover::Group(id) = leftover { Some(*id) } else { None };
        Some(list.leftovers.iter().filter_map(leader).collect())
    }

    /// Ends every solver and removes every temporary file on the list. Call it only just before the process
    /// exits: a thread that wants to make or drop one afterwards waits for ever.
    pub fn sweep(&self) {
        let mut list = self.list();
        list.leftovers.sort_by_key(|leftover| matches!(leftover, Leftover::Path(_)));
        for leftover in &list.leftovers {
            match leftover {
                Leftover::Group(leader) => kill_group(*leader),
                Leftover::Path(path) => _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)),
            }
        }
        list.end_sweeper();
        std::mem::forget(list);
    }

    fn list(&self) -> MutexGuard<'_, List> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, list: &mut List, leftover: Leftover) -> Listed {
        list.tell_sweeper("add", &leftover);
        list.leftovers.push(leftover.clone());
        Listed(leftover, self.clone())
    }
}

/// An error is ignored: it means that the group has ended by itself.
pub(crate) fn kill_group(leader: u32) {
    #[cfg(unix)]
    let _ = nix::sys::signal::killpg(nix::unistd::Pid::from_raw(leader as i32), nix::sys::signal::SIGKILL);
    #[cfg(not(unix))]
    let _ = leader;
}

impl List {
    fn start_sweeper(&mut self) {
        if cfg!(unix) && self.sweeper.is_none() && self.leftovers.is_empty() {
            let mut command = Command::new("/bin/sh");
            command.args(["-c", SWEEPER]).current_dir("/");
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            // In a group of its own, it survives a SIGKILL that is sent to ours.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            self.sweeper = command.spawn().ok();
        }
    }

    fn end_sweeper(&mut self) {
        if let Some(mut sweeper) = self.sweeper.take() {
            // This closes its input, so it goes over the list once more and exits.
            let _ = sweeper.wait();
        }
    }

    fn tell_sweeper(&mut self, change: &str, leftover: &Leftover) {
        if let Some(input) = self.sweeper.as_mut().and_then(|sweeper| sweeper.stdin.as_mut()) {
            // The sweeper ignores a line without its end, so it never acts on part of a path.
            let _ = input.write_all(format!("{change} {}\n", leftover.word()).as_bytes());
        }
    }
}

impl Leftover {
    /// One shell word: a group as `kill` takes it, or a path with the octal escapes of `printf %b`.
    fn word(&self) -> String {
        let escaped = |&byte: &u8| match byte {
            b'/' | b'.' | b'-' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
            _ => format!("\\0{byte:03o}"),
        };
        match self {
            Leftover::Group(leader) => format!("-{leader}"),
            Leftover::Path(path) => path.as_os_str().as_encoded_bytes().iter().map(escaped).collect(),
        }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        self.end_sweeper();
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        let mut list = self.1.list();
        list.leftovers.retain(|leftover| *leftover != self.0);
        list.tell_sweeper("drop", &self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_clears_its_own_list_and_no_other() {
        let (swept, other) = (Leftovers::default(), Leftovers::default());
        let [gone, kept] = [&swept, &other].map(|list| list.temporary(tempfile::tempdir).unwrap());
        swept.clone().sweep();
        assert!(!gone.path().exists() && kept.path().exists());
        // Dropping it would wait for ever.
        std::mem::forget(gone);

        let path = kept.path().to_owned();
        drop(other);
        assert!(path.exists(), "an entry keeps its list and the sweeper alive");
        drop(kept);
        assert!(!path.exists());
    }
}
