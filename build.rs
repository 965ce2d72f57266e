//! With the feature `header`, generates `hungarian.h` into `OUT_DIR`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests compile C with the `cc` crate, which needs what only a build script is told.
    for name in ["TARGET", "HOST"] {
        println!("cargo::rustc-env=HUNGARIAN_{name}={}", variable(name));
    }
    #[cfg(feature = "header")]
    write_header();
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

#[cfg(feature = "header")]
fn write_header() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    let mut bytes = Vec::new();
    bindings.expect("cbindgen can read src/ffi").write(&mut bytes);

    // cbindgen names an instance of a generic struct after all its parameters.
    let mut header = String::from_utf8(bytes)
        .expect("the header is UTF-8")
        .replace("_f64__f32", "_f64")
        .replace("_i64__i32", "_i64");
    for name in ["VERSION", "VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH"] {
        header = header.replace(&format!("@{name}@"), &variable(&format!("CARGO_PKG_{name}")));
    }
    let path = std::path::Path::new(&variable("OUT_DIR")).join("hungarian.h");
    std::fs::write(path, header).expect("OUT_DIR is writable");
}
