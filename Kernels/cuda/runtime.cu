#include "cuda/runtime.cuh"

#include <dlfcn.h>

#include <cstdio>

namespace rho {
namespace {

// Below this, pinning pages costs more than the driver's own copy of them.
constexpr size_t PINNED_FROM = size_t{1} << 20;

// That of the present call, or null if the device has no pools.
thread_local cudaMemPool_t pool;

// Returns whether there is a driver, and it is too old.
bool Explain(cudaError_t error, char *text, size_t size) {
  int driver = 0;
  const bool isOld =
      (error == cudaErrorInsufficientDriver || error == cudaErrorCallRequiresNewerDriver ||
       error == cudaErrorUnsupportedPtxVersion) &&
      cudaDriverGetVersion(&driver) == cudaSuccess && driver > 0;
  if (isOld)
    std::snprintf(text, size,
                  "the driver is for CUDA %d.%d, and Rho was built with %d.%d; update the driver, "
                  "or build Rho with an older toolkit",
                  driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000,
                  CUDART_VERSION % 1000 / 10);
  else
    std::snprintf(text, size, "%s",
                  error == cudaErrorInsufficientDriver ? "there is no driver"
                                                       : cudaGetErrorString(error));
  cudaGetLastError();
  return isOld;
}

int Attribute(cudaDeviceAttr attribute, int device) {
  int value = 0;
  Check(cudaDeviceGetAttribute(&value, attribute, device), "");
  return value;
}

// Gives the calling thread back the device that it had. That is the driver's current context, which
// all runtimes of a process share. Where there was none, cudaSetDevice() would make one, at a cost
// of hundreds of MB on a card that may be another rank's.
class CallersDevice {
public:
  CallersDevice() : Driver(dlopen("libcuda.so.1", RTLD_LAZY | RTLD_NOLOAD)) {
    if (!this->CallDriver("cuCtxGetCurrent", &this->Context))
      cudaGetDevice(&this->Number);
  }
  CallersDevice(const CallersDevice &) = delete;
  CallersDevice &operator=(const CallersDevice &) = delete;
  ~CallersDevice() {
    if (this->Number >= 0)
      cudaSetDevice(this->Number);
    else
      this->CallDriver("cuCtxSetCurrent", this->Context);
    if (this->Driver)
      dlclose(this->Driver);
  }

private:
  template <typename Argument> bool CallDriver(const char *name, Argument argument) const {
    void *function = this->Driver ? dlsym(this->Driver, name) : nullptr;
    return function && reinterpret_cast<int (*)(Argument)>(function)(argument) == 0;
  }

  void *Driver, *Context = nullptr;
  int Number = -1;
};

__global__ void Nothing() {}

// Whether this build has code that the current device can run. Else it names what is needed.
bool HasCodeFor(int device, rho_device_obstacle *obstacle) {
  cudaFuncAttributes attributes;
  const cudaError_t error =
      cudaFuncGetAttributes(&attributes, reinterpret_cast<const void *>(Nothing));
  if (error != cudaErrorNoKernelImageForDevice && error != cudaErrorInvalidDeviceFunction) {
    Check(error, "");
    return true;
  }
  cudaGetLastError();
  const int major = Attribute(cudaDevAttrComputeCapabilityMajor, device),
            minor = Attribute(cudaDevAttrComputeCapabilityMinor, device);
  obstacle->can_be_mended = major >= 6; // for atomic sums of doubles
  if (obstacle->can_be_mended)
    std::snprintf(obstacle->text, sizeof obstacle->text,
                  "this build has no code for the device's compute capability of %d.%d; build Rho "
                  "with CUDAARCHS=%d%d%s",
                  major, minor, major, minor, 10 * major + minor < 75 ? " and CUDA 12" : "");
  else
    std::snprintf(obstacle->text, sizeof obstacle->text,
                  "the device's compute capability is below 6.0");
  return false;
}

// It keeps what is freed until the call ends; by default every wait would hand that back.
void OpenPool(rho_context *context) {
  cudaMemPoolProps properties = {};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location.type = cudaMemLocationTypeDevice;
  properties.location.id = context->device_number;
  cudaMemPool_t made = nullptr;
  Check(cudaMemPoolCreate(&made, &properties), "");
  context->device_pool = made;
  uint64_t threshold = UINT64_MAX;
  Check(cudaMemPoolSetAttribute(made, cudaMemPoolAttrReleaseThreshold, &threshold), "");
}

} // namespace

// The ranks that see the same devices take them in turn, and those on one device get equal shares
// of half its free memory. No kernel's frame is above the 1 kB that the driver reserves for each
// thread from the start, so that reserve never grows.
extern "C" bool rho_open_device(rho_context *context, rho_device_obstacle *obstacle) {
  *obstacle = {};
  try {
    int count = 0;
    Check(cudaGetDeviceCount(&count), "");
    Check(count > 0 ? cudaSuccess : cudaErrorNoDevice, "");
    const int number = context->device_number = context->device_rank % count;
    const CallersDevice callers;
    Check(cudaSetDevice(number), "");
    if (!HasCodeFor(number, obstacle))
      return false;
    size_t free = 0, total = 0;
    Check(cudaMemGetInfo(&free, &total), "");
    if (Attribute(cudaDevAttrMemoryPoolsSupported, number))
      OpenPool(context);
    context->device_bytes =
        static_cast<int64_t>(free) / (2 * rho_divide_up(context->device_ranks - number, count));
  } catch (const Failure &failure) {
    obstacle->can_be_mended = Explain(failure.Error, obstacle->text, sizeof obstacle->text);
    return false;
  }
  return true;
}

extern "C" void rho_close_device(rho_context *context) {
  if (context->kept_triangles)
    Guarded(context, [&] { Free(context->kept_triangles); });
  context->kept_triangles = nullptr;
  context->kept_twins = nullptr;
  if (context->device_pool && cudaMemPoolDestroy(static_cast<cudaMemPool_t>(context->device_pool)))
    cudaGetLastError();
  context->device_pool = nullptr;
  context->device_bytes = 0;
}

rho_status Guarded(rho_context *context, const std::function<void()> &work) noexcept {
  const CallersDevice callers;
  try {
    Check(cudaSetDevice(context->device_number), "choosing the device");
    pool = static_cast<cudaMemPool_t>(context->device_pool);
    work();
    Wait();
  } catch (const Failure &failure) {
    if (failure.Step) {
      char text[RHO_TEXT_SIZE / 2];
      Explain(failure.Error, text, sizeof text);
      rho_record_failure(context, RHO_ERROR_DEVICE, "CUDA failed while %s: %s.", failure.Step,
                         text);
    }
  } catch (const std::exception &) {
    rho_record_failure(context, RHO_ERROR_MEMORY, "Out of memory for the device's batches.");
  }
  return rho_current_status(context);
}

Stage::Stage(rho_context *context, double share) : Context(context) {
  Check(rho_poll(context));
  if (omp_get_level() > 0)
    return;
  this->End = context->stage_end;
  context->stage_end = context->stage_start + share * (this->End - context->stage_start);
}

Stage::~Stage() {
  if (omp_get_level() == 0)
    rho_stage(this->Context, this->End);
}

void InBatches(rho_context *context, int64_t count, int64_t most,
               const std::function<void(int64_t, int64_t)> &work) {
  for (int64_t first = 0; first < count; first += most) {
    const int64_t size = std::min(most, count - first);
    const Stage stage(context, static_cast<double>(size) / static_cast<double>(count - first));
    work(first, size);
  }
}

void *Allocate(size_t bytes) {
  void *memory = nullptr;
  Check(pool ? cudaMallocFromPoolAsync(&memory, bytes, pool, cudaStreamPerThread)
             : cudaMalloc(&memory, bytes),
        "allocating");
  return memory;
}

// A failure here stays with the stream, and Guarded() finds it.
void Free(void *memory) noexcept {
  if (memory && pool)
    cudaFreeAsync(memory, cudaStreamPerThread);
  else if (memory)
    cudaFree(memory);
}

// The host's pages are pinned where they lie, so that no processor copies them. Those that cannot
// be, as of a file that is mapped for reading, go through the driver's own buffer.
void Copy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind) {
  if (bytes == 0)
    return;
  void *host = kind == cudaMemcpyHostToDevice ? const_cast<void *>(from) : to;
  const bool isLarge = bytes >= PINNED_FROM && kind != cudaMemcpyDeviceToDevice;
  const bool isPinned =
      isLarge && cudaHostRegister(host, bytes, cudaHostRegisterDefault) == cudaSuccess;
  if (isLarge && !isPinned)
    cudaGetLastError();
  const cudaError_t started = cudaMemcpyAsync(to, from, bytes, kind, cudaStreamPerThread);
  const cudaError_t ended = isPinned || kind == cudaMemcpyDeviceToHost
                                ? cudaStreamSynchronize(cudaStreamPerThread)
                                : cudaSuccess;
  if (isPinned)
    cudaHostUnregister(host);
  Check(started, "copying");
  Check(ended, "running a kernel");
}

} // namespace rho
