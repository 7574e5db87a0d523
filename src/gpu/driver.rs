//! The only code that calls cust. `cuda/loader.c` supplies the driver's functions.
//!
//! cust's `Stream` cannot wrap a caller's, so copies and launches use its raw bindings.

use std::ffi::{CStr, c_char, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use cust::context::Context;
use cust::device::{Device, DeviceAttribute};
use cust::error::CudaError;
use cust::memory::{DevicePointer, cuda_free, cuda_malloc};
use cust::module::Module;
use cust::{CudaFlags, sys};

use super::Stream;
use super::kernels::NAMES;
use super::layout::BLOCK;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::host::memory::{Bytes, TryGrow};

static FATBIN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/kernels.fatbin"));

unsafe extern "C" {
    safe fn loader_problem() -> *const c_char;
    safe fn loader_failure() -> *const c_char;
    /// From CUDA 12, and so unknown to cust.
    fn cuCtxGetId(context: sys::CUcontext, id: *mut u64) -> sys::CUresult;
}

fn text(message: *const c_char) -> Option<&'static str> {
    // SAFETY: the loader's and the driver's messages end with a zero, and are never changed
    // or freed.
    (!message.is_null()).then(|| unsafe { CStr::from_ptr(message) }.to_str().unwrap_or_default())
}

#[cold]
fn failure(is_out_of_memory: bool, what: &str) -> Error {
    let name = text(loader_failure()).unwrap_or_default();
    let kind = if is_out_of_memory { ErrorKind::OutOfMemory } else { ErrorKind::Unavailable };
    Error::new(kind, format_args!("the CUDA device failed to {what}: {name}"))
}

fn during(what: &str) -> impl Fn(CudaError) -> Error {
    move |error| failure(error == CudaError::OutOfMemory, what)
}

fn check(result: sys::CUresult, what: &str) -> Result {
    match result {
        sys::CUresult::CUDA_SUCCESS => Ok(()),
        other => Err(failure(other == sys::CUresult::CUDA_ERROR_OUT_OF_MEMORY, what)),
    }
}

/// Makes the context that was current on this thread current again. Setting one replaces the top of
/// the thread's stack, and setting none pops it, so the stack too is as it was.
pub(super) struct Restore(sys::CUcontext);

impl Restore {
    fn new() -> Result<Self> {
        let mut context = null_mut();
        // SAFETY: it writes one handle.
        check(unsafe { sys::cuCtxGetCurrent(&mut context) }, "tell the current context")?;
        Ok(Self(context))
    }
}

impl Drop for Restore {
    fn drop(&mut self) {
        // SAFETY: the driver gave this handle on this thread, during this call of the library.
        unsafe { sys::cuCtxSetCurrent(self.0) };
    }
}

/// A reset of the device keeps the handle of its primary context, but not this.
fn id_of(context: &Context) -> Result<u64> {
    let mut id = 0;
    // SAFETY: the context is retained, and the call writes one number.
    check(unsafe { cuCtxGetId(context.as_raw(), &mut id) }, "find its context").map(|()| id)
}

/// A device's primary context, which the CUDA runtime shares, with the kernels loaded into it.
pub(super) struct Gpu {
    /// The handles of [`NAMES`].
    functions: [usize; NAMES.len()],
    module: ManuallyDrop<Module>,
    context: Context,
    context_id: u64,
    ordinal: usize,
    multiprocessors: u32,
    memory: u64,
}

fn find_device(ordinal: usize) -> Result<Device> {
    const NEEDS: &str = "options: engine is NEARKIN_ENGINE_CUDA_OCTREE, but";
    if let Some(problem) = text(loader_problem()) {
        refuse!(Unavailable, "{NEEDS} there is no CUDA driver: {problem}");
    }
    let count = match cust::init(CudaFlags::empty()).and_then(|()| Device::num_devices()) {
        Ok(0) | Err(CudaError::NoDevice) => refuse!(Unavailable, "{NEEDS} there is no CUDA device"),
        outcome => outcome.map_err(during("start its driver"))?,
    };
    if ordinal >= count as usize {
        refuse!(
            Unavailable,
            "options: device is {ordinal}, but there is no such CUDA device; there are {count}"
        );
    }
    Device::get_device(ordinal as u32).map_err(during("be found"))
}

impl Gpu {
    pub(super) fn open(ordinal: usize) -> Result<Self> {
        let device = find_device(ordinal)?;
        let multiprocessors = device.get_attribute(DeviceAttribute::MultiprocessorCount);
        let multiprocessors = multiprocessors.map_err(during("describe itself"))? as u32;
        let memory = device.total_memory().map_err(during("describe itself"))? as u64;
        // cust copies the image, grows the copy, and aborts if there is no room for that.
        let mut probe = Vec::<u8>::new();
        probe.make_room(4 * FATBIN.len())?;
        drop(std::hint::black_box(probe));

        let _restore = Restore::new()?;
        // This also makes it current.
        let context = Context::new(device).map_err(during("make a context"))?;
        let context_id = id_of(&context)?;
        let loading =
            during("load the kernels, which may be built for other GPUs or a newer driver");
        let module = Module::from_fatbin(FATBIN, &[]).map_err(&loading)?;
        let mut functions = [0; NAMES.len()];
        for (handle, name) in functions.iter_mut().zip(NAMES) {
            *handle = module.get_function(name).map_err(&loading)?.to_raw().expose_provenance();
        }
        let module = ManuallyDrop::new(module);
        Ok(Self { functions, module, context, context_id, ordinal, multiprocessors, memory })
    }

    pub(super) fn multiprocessors(&self) -> u32 {
        self.multiprocessors
    }

    pub(super) fn memory(&self) -> u64 {
        self.memory
    }

    /// All that follows needs this first. After a reset it fails, so that no stale address is used
    /// or freed: it may be the host's by now.
    pub(super) fn enter(&self) -> Result<Restore> {
        if id_of(&self.context)? != self.context_id {
            refuse!(Unavailable, "the CUDA device has been reset since the index was created");
        }
        let restore = Restore::new()?;
        // SAFETY: the context is retained.
        check(unsafe { sys::cuCtxSetCurrent(self.context.as_raw()) }, "set its context")?;
        Ok(restore)
    }

    pub(super) fn allocate(&self, bytes: usize) -> Result<u64> {
        // SAFETY: the host never reads this memory as values.
        match unsafe { cuda_malloc::<u8>(bytes) } {
            Err(CudaError::OutOfMemory) => refuse!(
                OutOfMemory,
                "out of device memory: could not allocate {} more",
                Bytes(bytes as f64)
            ),
            outcome => Ok(outcome.map_err(during("allocate"))?.as_raw()),
        }
    }

    /// # Safety
    /// `address` is from [`Self::allocate`], and no work uses it any more.
    pub(super) unsafe fn free(&self, address: u64) {
        // SAFETY: the caller vouches for it. If this fails, the context is lost with its memory.
        let _ = unsafe { cuda_free(DevicePointer::<u8>::from_raw(address)) };
    }

    /// Whether kernels on this device can read `address`.
    pub(super) fn can_read(&self, address: u64) -> Result<bool> {
        use sys::CUpointer_attribute::*;
        let mut which = [
            CU_POINTER_ATTRIBUTE_MEMORY_TYPE,
            CU_POINTER_ATTRIBUTE_DEVICE_ORDINAL,
            CU_POINTER_ATTRIBUTE_IS_MANAGED,
        ];
        let mut values = [0u32; 3];
        let mut places = values.each_mut().map(|value| std::ptr::from_mut(value).cast::<c_void>());
        // SAFETY: each of these attributes takes at most 32 bits.
        let result = unsafe {
            sys::cuPointerGetAttributes(3, which.as_mut_ptr(), places.as_mut_ptr(), address)
        };
        check(result, "describe a pointer")?;
        let [kind, ordinal, is_managed] = values;
        let is_device = kind == sys::CUmemorytype::CU_MEMORYTYPE_DEVICE as u32;
        Ok(is_managed != 0 || (is_device && ordinal as usize == self.ordinal))
    }

    pub(super) fn wait(&self, stream: Stream) -> Result {
        // SAFETY: whoever made the stream vouched for it, here and in all calls below.
        check(unsafe { sys::cuStreamSynchronize(stream.raw().cast()) }, "finish its work")
    }

    /// Copies to the device, and waits for the stream.
    pub(super) fn upload(&self, to: u64, from: &[impl Copy], stream: Stream) -> Result {
        let (bytes, from) = (size_of_val(from), from.as_ptr().cast());
        // SAFETY: `from` is borrowed until the wait is over, and the driver checks `to`.
        let result = unsafe { sys::cuMemcpyHtoDAsync_v2(to, from, bytes, stream.raw().cast()) };
        check(result, "copy in").and_then(|()| self.wait(stream))
    }

    /// Copies from the device, and waits for the stream.
    ///
    /// # Safety
    /// Any bytes must be valid values of `to`.
    pub(super) unsafe fn download(&self, to: &mut [impl Copy], from: u64, on: Stream) -> Result {
        let (bytes, to) = (size_of_val(to), to.as_mut_ptr().cast());
        // SAFETY: `to` is borrowed until the wait is over, and the driver checks `from`.
        let result = unsafe { sys::cuMemcpyDtoHAsync_v2(to, from, bytes, on.raw().cast()) };
        check(result, "copy out").and_then(|()| self.wait(on))
    }

    pub(super) fn copy(&self, to: u64, from: u64, bytes: usize, stream: Stream) -> Result {
        // SAFETY: it touches only the device's memory.
        check(unsafe { sys::cuMemcpyDtoDAsync_v2(to, from, bytes, stream.raw().cast()) }, "copy")
    }

    pub(super) fn fill(&self, to: u64, byte: u8, bytes: usize, stream: Stream) -> Result {
        // SAFETY: it touches only the device's memory.
        check(unsafe { sys::cuMemsetD8Async(to, byte, bytes, stream.raw().cast()) }, "fill memory")
    }

    /// # Safety
    /// `argument` points to a value of the kernel's argument type.
    pub(super) unsafe fn launch(
        &self,
        kernel: usize,
        blocks: u32,
        argument: *const u8,
        stream: Stream,
    ) -> Result {
        let function = std::ptr::with_exposed_provenance_mut(self.functions[kernel]);
        let mut arguments = [argument.cast_mut().cast::<c_void>()];
        let (arguments, stream) = (arguments.as_mut_ptr(), stream.raw().cast());
        // SAFETY: the module is loaded, and the driver copies the argument before it returns.
        let result = unsafe {
            sys::cuLaunchKernel(
                function,
                blocks,
                1,
                1,
                BLOCK,
                1,
                1,
                0,
                stream,
                arguments,
                null_mut(),
            )
        };
        check(result, "launch a kernel")
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // A module is unloaded from the current context.
        if let Ok(_restore) = self.enter() {
            // SAFETY: it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.module) };
        }
    }
}
