//! Builds C programs against one build of the library, and runs them.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

pub const TARGET: &str = env!("HUNGARIAN_TARGET");

pub const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

/// What a program that links the static library needs beside it.
pub const SYSTEM_LIBRARIES: [&str; 3] = ["-lpthread", "-ldl", "-lm"];
const WINDOWS_LIBRARIES: [&str; 5] = ["-lpthread", "-lntdll", "-luserenv", "-lws2_32", "-ldbghelp"];

/// The libraries that were built for this run of the tests.
pub static FRESH: LazyLock<Toolchain> =
    LazyLock::new(|| Toolchain::new("fresh", TARGET, fresh_libraries(), &[]));

#[derive(Clone, Copy, Debug)]
pub enum Link {
    Static,
    Shared,
    /// The program loads the library itself.
    Neither,
}

pub struct Toolchain {
    target: &'static str,
    libraries: PathBuf,
    flags: &'static [&'static str],
    scratch: PathBuf,
    /// What has been built in this run. Nothing is trusted from an earlier one.
    built: Mutex<HashMap<String, Arc<OnceLock<()>>>>,
}

pub fn in_project(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files in one of the project's folders that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|path| path.extension() == Some(OsStr::new(extension))).collect();
    paths.sort();
    paths
}

/// Runs a command that must succeed, and gives what it printed.
pub fn output(command: &mut Command) -> Vec<u8> {
    // The command's own `Debug` would put the whole environment in the log.
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ");
    let ran = command.output().unwrap_or_else(|error| panic!("{line}: {error}"));
    let complaints = String::from_utf8_lossy(&ran.stderr);
    assert!(ran.status.success(), "{line}: {}\n{complaints}", ran.status);
    ran.stdout
}

pub fn text(command: &mut Command) -> String {
    String::from_utf8(output(command)).unwrap()
}

/// `cargo test` leaves `target/<profile>` as it was. The libraries beside this executable come from
/// the same run of rustc as the rlib that it links. The dates guard against that ever changing.
fn fresh_libraries() -> PathBuf {
    let folder = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let modified = |path: PathBuf| {
        let time = fs::metadata(&path).and_then(|metadata| metadata.modified());
        time.unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    };
    let rules = read(folder.join("hungarian.d"));
    let sources = rules.lines().filter_map(|line| line.strip_suffix(".rs:"));
    let newest = sources.map(|stem| modified(in_project(format!("{stem}.rs")))).max().unwrap();
    for library in ["libhungarian.a", "libhungarian.so"] {
        assert!(modified(folder.join(library)) >= newest, "{library} is older than its sources");
    }
    folder
}

impl Toolchain {
    pub fn new(
        name: &str,
        target: &'static str,
        libraries: PathBuf,
        flags: &'static [&'static str],
    ) -> Self {
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("host").join(name);
        fs::create_dir_all(&scratch).unwrap();
        Self { target, libraries, flags, scratch, built: Mutex::default() }
    }

    pub fn library(&self, extension: &str) -> PathBuf {
        self.libraries.join("libhungarian").with_extension(extension)
    }

    pub fn compiler(&self, cpp: bool) -> Command {
        let mut build = cc::Build::new();
        build.target(self.target).host(env!("HUNGARIAN_HOST")).cpp(cpp).opt_level(1).debug(true);
        build.cargo_metadata(false).emit_rerun_if_env_changed(false).include(in_project("include"));
        let mut command = build.get_compiler().to_command();
        command.args(STRICT).args(self.flags);
        command
    }

    /// Runs `command` with `-o` and a file of this name, once however many tests ask for it.
    pub fn build(&self, name: &str, command: impl FnOnce() -> Command) -> PathBuf {
        let path = self.scratch.join(name);
        let once = self.built.lock().unwrap().entry(name.to_owned()).or_default().clone();
        once.get_or_init(|| drop(output(command().arg("-o").arg(&path))));
        path
    }

    pub fn link(&self, command: &mut Command, link: Link) {
        match link {
            Link::Static => command.arg(self.library("a")),
            // By RPATH, which outranks the LD_LIBRARY_PATH that cargo points at older builds too.
            Link::Shared => command
                .args(["-Wl,--disable-new-dtags", "-Xlinker", "-rpath", "-Xlinker"])
                .args([&self.libraries, &self.library("so")]),
            Link::Neither => command,
        }
        .args(if self.is_windows() { &WINDOWS_LIBRARIES[..] } else { &SYSTEM_LIBRARIES });
    }

    fn is_windows(&self) -> bool {
        self.target.contains("windows")
    }

    fn object(&self, name: &str) -> PathBuf {
        self.build(&format!("{}.o", name.replace('/', "-")), || {
            let mut command = self.compiler(false);
            // Fused multiply-adds would make the test costs differ from CPU to CPU.
            command.args(["-std=c11", "-D_GNU_SOURCE", "-ffp-contract=off"]);
            command.args(["-Wno-missing-field-initializers", "-c"]);
            command.arg(in_project(format!("tests/c/{name}.c")));
            command
        })
    }

    /// The start of the command that links tests/c/`name`.c, with the support that it includes.
    pub fn linker(&self, name: &str) -> Command {
        let source = read(in_project(format!("tests/c/{name}.c")));
        let mut parts = vec!["check"];
        if source.contains("support/trial.h") {
            parts.extend(["fenced", "layout", "recipe", "soundness", "trial"]);
        }
        parts.extend(source.contains("support/heap.h").then_some("heap"));
        let mut command = self.compiler(false);
        command.arg(self.object(name));
        command.args(parts.iter().map(|part| self.object(&format!("support/{part}"))));
        command
    }

    pub fn program(&self, name: &str, link: Link) -> PathBuf {
        let extension = if self.is_windows() { ".exe" } else { "" };
        self.build(&format!("{name}-{link:?}{extension}"), || {
            let mut command = self.linker(name);
            self.link(&mut command, link);
            command
        })
    }

    /// The command that runs a test program on one case in `one_in`, under `runner` if there is one.
    pub fn command(&self, runner: &[&str], name: &str, link: Link, one_in: u32) -> Command {
        let program = self.program(name, link);
        let mut words = runner.iter().map(OsStr::new).chain([program.as_os_str()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env("HUNGARIAN_TEST_ONE_IN", one_in.to_string());
        if matches!(link, Link::Neither) {
            command.arg(self.library("so"));
        }
        command
    }
}
