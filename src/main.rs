// The search makes many small allocations on every thread; the system allocator costs it a tenth of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    qgt::command_line()
}
