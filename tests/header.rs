//! The committed header is the one that cbindgen makes.

use std::path::Path;

#[test]
fn the_header_is_not_stale() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    // In the order in which a reader needs them.
    let files = [
        "version",
        "constants",
        "structs",
        "index",
        "search",
        "list",
        "export",
        "inspect",
        "peridynamics/structs",
        "peridynamics/calls",
        "mpi/structs",
        "mpi/index",
        "mpi/change",
        "mpi/search",
        "cuda",
        "guard",
    ];
    let builder =
        files.iter().fold(cbindgen::Builder::new().with_config(config), |builder, file| {
            builder.with_src(root.join(format!("src/ffi/{file}.rs")))
        });
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let path = root.join("include/nearkin.h");
    if std::env::var_os("NEARKIN_WRITE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read(path).unwrap() == generated,
        "include/nearkin.h is stale; run: NEARKIN_WRITE_HEADER=1 cargo test --test header"
    );
}
