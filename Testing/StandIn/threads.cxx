// A block's threads are fibres, which run in a new random order from one barrier to the next.
#include "stand_in.h"

#include <cuda_runtime.h>

#include <ucontext.h>

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <random>

dim3 threadIdx, blockIdx, blockDim;

namespace {

constexpr unsigned MOST_THREADS = 1024;

// It runs one thread after another, and is started only once, which is the dear part.
struct Fibre {
  ucontext_t Context;
  std::array<char, 1 << 15> Stack;
  bool IsWaiting;
};

ucontext_t scheduler;
std::array<std::unique_ptr<Fibre>, MOST_THREADS> fibres;
const std::function<void()> *body;
std::mt19937 shuffler;

void Yield(bool isWaiting) {
  Fibre &own = *fibres[threadIdx.x];
  own.IsWaiting = isWaiting;
  swapcontext(&own.Context, &scheduler);
}

void RunFibre() {
  for (;; Yield(false))
    (*body)();
}

std::vector<unsigned> Shuffled(unsigned count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), shuffler);
  return order;
}

// Returns whether the thread stopped at a barrier.
bool Resume(unsigned thread) {
  threadIdx.x = thread;
  if (!fibres[thread]) {
    Fibre &made = *(fibres[thread] = std::make_unique<Fibre>());
    getcontext(&made.Context);
    made.Context.uc_stack = {made.Stack.data(), 0, made.Stack.size()};
    makecontext(&made.Context, RunFibre, 0);
  }
  swapcontext(&scheduler, &fibres[thread]->Context);
  return fibres[thread]->IsWaiting;
}

// Returns false if some threads ended while others waited at a barrier.
bool RunBlock() {
  for (unsigned waiting = blockDim.x; waiting > 0;) {
    waiting = 0;
    for (const unsigned thread : Shuffled(blockDim.x))
      waiting += Resume(thread) ? 1 : 0;
    if (waiting > 0 && waiting < blockDim.x) {
      fibres = {};
      return false;
    }
  }
  return true;
}

} // namespace

void __syncthreads() { // NOLINT(bugprone-reserved-identifier)
  Yield(true);
}

cudaError_t stand_in::Run(const cudaLaunchConfig_t &shape,
                          const std::vector<const void *> &pointers,
                          const std::function<void()> &thread) {
  if (shape.gridDim.x == 0 || shape.blockDim.x == 0 || shape.blockDim.x > MOST_THREADS)
    return cudaErrorInvalidConfiguration;
  bool isSound = true;
  const cudaError_t error = OnDevice(pointers, [&] {
    stand_in_state &device = stand_in_device;
    device.launches++;
    isSound = device.launches_until_failure == 0 || --device.launches_until_failure > 0;
    body = &thread;
    blockDim = shape.blockDim;
    for (const unsigned block : Shuffled(device.loses_launches ? 0 : shape.gridDim.x)) {
      blockIdx.x = block;
      isSound = isSound && RunBlock();
    }
  });
  return isSound ? error : cudaErrorLaunchFailure;
}
