#include "cuda/runtime.cuh"

namespace {

// The oldest that CUDA 13 compiles for.
constexpr int OLDEST_CAPABILITY = 75;
constexpr int64_t LARGEST_BATCH = int64_t{256} << 20;

} // namespace

// The ranks of a node take its devices in turn, and every thread of each gets an equal share of
// half the free memory.
const char *rho_find_device(rho_context *context) {
  int count = 0, major = 0, minor = 0;
  size_t free = 0, total = 0;
  try {
    rho::Check(cudaGetDeviceCount(&count), "");
    rho::Check(count > 0 ? cudaSuccess : cudaErrorNoDevice, "");
    const int number = context->device_number = context->rank_on_node % count;
    rho::Check(cudaDeviceGetAttribute(&major, cudaDevAttrComputeCapabilityMajor, number), "");
    rho::Check(cudaDeviceGetAttribute(&minor, cudaDevAttrComputeCapabilityMinor, number), "");
    if (10 * major + minor < OLDEST_CAPABILITY)
      return "the device's compute capability is below 7.5";
    rho::Check(cudaSetDevice(number), "");
    rho::Check(cudaMemGetInfo(&free, &total), "");
  } catch (const rho::Failure &failure) {
    cudaGetLastError();
    return cudaGetErrorString(failure.Error);
  }
  const int64_t sharers = rho_divide_up(context->ranks_on_node, count) * context->threads;
  context->device_bytes = std::min(static_cast<int64_t>(free) / (2 * sharers), LARGEST_BATCH);
  context->on_device = true;
  return nullptr;
}
