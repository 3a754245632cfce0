//! What the linker must be told for Windows.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = std::env::var("TARGET").unwrap_or_default();
    // The main thread gets the 8 MiB of stack that it has on Linux.
    let arguments = if target.ends_with("-windows-msvc") {
        "/STACK:8388608"
    } else if target.ends_with("-windows-gnu") {
        // lsl-sys names none of what liblsl needs. MinGW's part goes into the program, which then needs no DLL of theirs.
        // These come last on the linker's line, so the C runtime is named again for them.
        "-Wl,--stack,8388608 -Wl,-Bstatic -lstdc++ -lwinpthread -lgcc_eh -lgcc -lmingwex -lmingw32 -Wl,-Bdynamic
        -lmsvcrt -lkernel32 -lws2_32 -lmswsock -liphlpapi -lwinmm"
    } else {
        ""
    };
    arguments.split_whitespace().for_each(|argument| println!("cargo::rustc-link-arg={argument}"));
}
