//! The committed header is the one that cbindgen makes. To write it anew, run
//! `NEARKIN_WRITE_HEADER=1 cargo test --test header`.

use std::path::Path;

/// Each title with its files in `src/ffi`, in the order in which a reader needs them.
const SECTIONS: [(&str, &[&str]); 8] = [
    (
        "Indexes, searches and lists",
        &["constants", "handles", "structs", "index", "search", "list", "guard"],
    ),
    ("Results in your own arrays", &["arrays", "export"]),
    ("Reading an index back", &["inspect"]),
    ("The version", &["version"]),
    ("Peridynamics", &["peridynamics/structs", "peridynamics/calls"]),
    ("MPI", &["mpi/structs", "mpi/index", "mpi/change", "mpi/search"]),
    ("CUDA", &["cuda"]),
    ("Not for solvers", &["fortran"]),
];

/// cbindgen puts all constants first, then all types, then all functions, so it runs once a section.
fn section(root: &Path, config: &cbindgen::Config, files: &[&str]) -> String {
    let builder = cbindgen::Builder::new().with_config(config.clone());
    let sources = files.iter().map(|file| root.join(format!("src/ffi/{file}.rs")));
    let mut bytes = Vec::new();
    sources.fold(builder, cbindgen::Builder::with_src).generate().unwrap().write(&mut bytes);
    // It says `struct` only before the types of the same run.
    let tagged = String::from_utf8(bytes).unwrap();
    tagged
        .replace("struct nearkin_", "nearkin_")
        .replace("typedef nearkin_", "typedef struct nearkin_")
}

#[test]
fn the_header_is_not_stale() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let (mut generated, trailer) = (config.header.take().unwrap(), config.trailer.take().unwrap());
    for (title, files) in SECTIONS {
        let body = section(root, &config, files);
        generated += &format!("\n// {:=^97}\n\n{}\n", format!(" {title} "), body.trim());
    }
    generated += &format!("\n{trailer}");

    let path = root.join("include/nearkin.h");
    if std::env::var_os("NEARKIN_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == generated,
        "include/nearkin.h is stale; run: NEARKIN_WRITE_HEADER=1 cargo test --test header"
    );
}
