//! Finds nvcc, and makes one fatbin: a cubin for each of its GPUs, and PTX for later ones.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn build() -> Result<(), String> {
    println!("cargo::rerun-if-changed=cuda");
    let nvcc = find_nvcc()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo gave no OUT_DIR")?);
    let architectures = architectures(&nvcc)?;
    // One PTX, for the oldest, makes every cubin. A driver refuses PTX that is newer than itself.
    let oldest = architectures.iter().min().ok_or("there is no GPU architecture to compile for")?;
    let cubins: String = architectures.iter().map(|number| format!("sm_{number},")).collect();
    let report = run(Command::new(&nvcc)
        // A fused multiply-add would disagree with the CPU at the horizon.
        .args(["--fatbin", "--std=c++17", "--fmad=false", "--ptxas-options=--verbose"])
        .args(["--fatbin-options=--compress-all", "--generate-code"])
        .arg(format!("arch=compute_{oldest},code=[{cubins}compute_{oldest}]"))
        .args(["cuda/kernels.cu", "-o"])
        .arg(out.join("kernels.fatbin")))?;
    // Each kernel's registers and spills.
    fs::write(out.join("kernels.txt"), report).map_err(|error| error.to_string())?;

    let mut loader = cc::Build::new();
    loader.file("cuda/loader.c").std("gnu11").includes(include_folders(&nvcc)?);
    // Whole, since the linker meets it before it meets cust.
    loader.link_lib_modifier("+whole-archive");
    loader.try_compile("nearkin_loader").map_err(|error| error.to_string())
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn find_nvcc() -> Result<PathBuf, String> {
    if let Some(nvcc) = variable("NVCC") {
        return Ok(nvcc.into());
    }
    let bin = |root: String| Path::new(&root).join("bin");
    let path = env::var_os("PATH").unwrap_or_default();
    let named = ["CUDA_HOME", "CUDA_PATH"].into_iter().filter_map(variable).map(bin);
    let usual = ["/usr/local/cuda", "/opt/cuda"].map(String::from).map(bin);
    let mut places = named.chain(env::split_paths(&path)).chain(usual).map(|dir| dir.join("nvcc"));
    places.find(|nvcc| nvcc.is_file()).ok_or_else(|| {
        "the feature `cuda` needs nvcc, which is not under CUDA_HOME or CUDA_PATH, on the PATH, or \
         in /usr/local/cuda or /opt/cuda. Install the CUDA toolkit, set NVCC to nvcc's path, or \
         build without the feature"
            .into()
    })
}

/// Those that the user names, or all that nvcc knows.
fn architectures(nvcc: &Path) -> Result<Vec<u32>, String> {
    let Some(named) = variable("NEARKIN_CUDA_ARCHITECTURES") else {
        let known = run(Command::new(nvcc).arg("--list-gpu-code"))?;
        return Ok(known
            .lines()
            .filter_map(|line| line.strip_prefix("sm_")?.parse().ok())
            .collect());
    };
    let number = |word: &str| {
        word.parse().map_err(|_| {
            format!("NEARKIN_CUDA_ARCHITECTURES is {named:?}; it must be numbers such as 80;90")
        })
    };
    named.split([';', ',', ' ']).filter(|word| !word.is_empty()).map(number).collect()
}

/// Where nvcc itself finds cuda.h.
fn include_folders(nvcc: &Path) -> Result<Vec<PathBuf>, String> {
    let plan = run(Command::new(nvcc).args(["--dryrun", "--ptx", "cuda/kernels.cu"]))?;
    let includes = plan.lines().filter_map(|line| line.strip_prefix("#$ INCLUDES="));
    let words = includes.flat_map(|line| line.split('"'));
    Ok(words.filter_map(|word| word.strip_prefix("-I")).map(PathBuf::from).collect())
}

/// All that it printed.
fn run(command: &mut Command) -> Result<String, String> {
    let nvcc = command.get_program().display().to_string();
    let output = command.output().map_err(|error| {
        format!("the feature `cuda` needs nvcc, but {nvcc} cannot be run: {error}")
    })?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(format!("{nvcc} failed:\n{text}")) }
}
