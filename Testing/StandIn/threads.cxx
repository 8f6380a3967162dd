// A block's threads run on fibres, in a new random order from one barrier to the next. A fibre goes
// on to another thread unless its own is waiting.
#undef _FORTIFY_SOURCE // which takes a jump to another stack for a fault
#include "stand_in.h"

#include <cuda_runtime.h>

#include <ucontext.h>

#include <array>
#include <csetjmp>
#include <memory>
#include <numeric>
#include <random>

dim3 threadIdx, blockIdx;

namespace {

constexpr unsigned MOST_THREADS = 1024;

// Only its start needs a context. Jumps make no system call.
struct Fibre {
  ucontext_t Start;
  jmp_buf Place;
  std::array<char, 1 << 16> Stack;
  unsigned Thread;
  bool HasStarted, IsWaiting;
};

jmp_buf scheduler;
std::vector<std::unique_ptr<Fibre>> fibres;
Fibre *running;
std::vector<unsigned> unstarted;
const std::function<void()> *body;
std::minstd_rand shuffler;

void Yield(bool isWaiting) {
  running->IsWaiting = isWaiting;
  if (_setjmp(running->Place) == 0)
    _longjmp(scheduler, 1);
}

void RunFibre() {
  for (;; Yield(false))
    while (!unstarted.empty()) {
      threadIdx.x = running->Thread = unstarted.back();
      unstarted.pop_back();
      (*body)();
    }
}

// Returns whether its thread stopped at a barrier.
bool Resume(Fibre *fibre) {
  running = fibre;
  threadIdx.x = fibre->Thread;
  if (_setjmp(scheduler) != 0)
    return running->IsWaiting;
  if (std::exchange(running->HasStarted, true))
    _longjmp(running->Place, 1);
  getcontext(&running->Start);
  running->Start.uc_stack = {running->Stack.data(), 0, running->Stack.size()};
  makecontext(&running->Start, RunFibre, 0);
  return setcontext(&running->Start);
}

void Shuffle(std::vector<unsigned> &order, unsigned count) {
  order.resize(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), shuffler);
}

// Returns false if some threads ended while others waited at a barrier.
bool RunBlock(unsigned threads) {
  unsigned waiting = 0;
  for (Shuffle(unstarted, threads); !unstarted.empty();) {
    if (fibres.size() == waiting)
      fibres.push_back(std::make_unique<Fibre>());
    waiting += Resume(fibres[waiting].get()) ? 1 : 0;
  }
  while (waiting == threads) {
    std::shuffle(fibres.begin(), fibres.begin() + threads, shuffler);
    waiting = 0;
    for (unsigned i = 0; i < threads; i++)
      waiting += Resume(fibres[i].get()) ? 1 : 0;
  }
  if (waiting > 0)
    fibres.clear();
  return waiting == 0;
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
    device.counts.launches++;
    device.counts.most_threads =
        std::max(device.counts.most_threads, int64_t{shape.gridDim.x} * shape.blockDim.x);
    isSound = device.launches_until_failure == 0 || --device.launches_until_failure > 0;
    body = &thread;
    std::vector<unsigned> blocks;
    Shuffle(blocks, shape.gridDim.x);
    for (const unsigned block : blocks) {
      blockIdx.x = block;
      isSound = isSound && RunBlock(shape.blockDim.x);
    }
  });
  return isSound ? error : cudaErrorLaunchFailure;
}
