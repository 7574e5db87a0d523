//! With the feature `cuda`, compiles the kernels and the driver's loader. Otherwise it does nothing.

#[cfg(feature = "cuda")]
#[path = "cuda/build.rs"]
mod cuda;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cuda")]
    if let Err(message) = cuda::build() {
        message.lines().for_each(|line| println!("cargo::error={line}"));
    }
}
