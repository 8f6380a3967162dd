// A block's threads run on fibres, a warp at a time, in a new random order from one barrier to the
// next. A fibre goes on to another thread unless its own is waiting.
#undef _FORTIFY_SOURCE // which takes a jump to another stack for a fault
#include "stand_in.h"

#include <cuda_runtime.h>

#include <ucontext.h>

#include <array>
#include <csetjmp>
#include <map>
#include <memory>
#include <numeric>
#include <random>

dim3 threadIdx, blockIdx;

namespace {

constexpr unsigned MOST_THREADS = 1024, WARP = 32;

enum class Wait { NONE, FOR_WARP, FOR_BLOCK };

// Only its start needs a context. Jumps make no system call.
struct Fibre {
  ucontext_t Start;
  jmp_buf Place;
  std::array<char, 1 << 16> Stack;
  unsigned Thread;
  bool HasStarted;
  Wait Waits;
};

jmp_buf scheduler;
std::vector<std::unique_ptr<Fibre>> fibres;
Fibre *running;
std::vector<unsigned> unstarted;
const std::function<void()> *body;
std::minstd_rand shuffler;
// A warp's lanes write to one row while they may still read the other.
uint64_t exchanged[2][WARP];
unsigned exchanges;
std::map<const void *, unsigned> mostBlocks;

void Yield(Wait waits) {
  running->Waits = waits;
  if (_setjmp(running->Place) == 0)
    _longjmp(scheduler, 1);
}

void RunFibre() {
  for (;; Yield(Wait::NONE))
    while (!unstarted.empty()) {
      threadIdx.x = running->Thread = unstarted.back();
      unstarted.pop_back();
      (*body)();
    }
}

// Returns what its thread has stopped for.
Wait Resume(Fibre *fibre) {
  running = fibre;
  threadIdx.x = fibre->Thread;
  if (_setjmp(scheduler) != 0)
    return running->Waits;
  if (std::exchange(running->HasStarted, true))
    _longjmp(running->Place, 1);
  getcontext(&running->Start);
  running->Start.uc_stack = {running->Stack.data(), 0, running->Stack.size()};
  makecontext(&running->Start, RunFibre, 0);
  setcontext(&running->Start);
  return Wait::NONE;
}

void Shuffle(std::vector<unsigned> &order, unsigned count) {
  order.resize(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), shuffler);
}

// Runs a warp until its lanes have ended or wait for their block, and tells which. It tells
// FOR_WARP if they did not all do the same.
Wait RunWarp(unsigned warp, bool hasStarted) {
  const std::unique_ptr<Fibre> *lanes = &fibres[size_t{warp} * WARP];
  unsigned counts[3] = {};
  if (hasStarted) {
    counts[static_cast<int>(Wait::FOR_WARP)] = WARP;
  } else {
    Shuffle(unstarted, WARP);
    for (unsigned &thread : unstarted)
      thread += warp * WARP;
    for (unsigned lane = 0; !unstarted.empty(); lane++)
      counts[static_cast<int>(Resume(lanes[lane].get()))]++;
    if (counts[static_cast<int>(Wait::NONE)] == 1 && counts[1] + counts[2] == 0)
      return Wait::NONE;
  }
  while (counts[static_cast<int>(Wait::FOR_WARP)] == WARP) {
    std::fill_n(counts, 3, 0);
    exchanges++;
    const auto first = static_cast<unsigned>(shuffler()), stride = first / WARP | 1;
    for (unsigned i = 0; i < WARP; i++)
      counts[static_cast<int>(Resume(lanes[(first + i * stride) % WARP].get()))]++;
  }
  return counts[static_cast<int>(Wait::NONE)] == WARP        ? Wait::NONE
         : counts[static_cast<int>(Wait::FOR_BLOCK)] == WARP ? Wait::FOR_BLOCK
                                                             : Wait::FOR_WARP;
}

// Returns false if some threads ended while others waited at a barrier.
bool RunBlock(unsigned threads) {
  while (fibres.size() < threads)
    fibres.push_back(std::make_unique<Fibre>());
  std::vector<unsigned> warps;
  for (bool hasStarted = false;; hasStarted = true) {
    unsigned counts[3] = {};
    Shuffle(warps, threads / WARP);
    for (const unsigned warp : warps)
      counts[static_cast<int>(RunWarp(warp, hasStarted))]++;
    if (counts[static_cast<int>(Wait::NONE)] == warps.size())
      return true;
    if (counts[static_cast<int>(Wait::FOR_BLOCK)] != warps.size()) {
      fibres.clear();
      return false;
    }
  }
}

} // namespace

void __syncthreads() { // NOLINT(bugprone-reserved-identifier)
  Yield(Wait::FOR_BLOCK);
}

const uint64_t *stand_in::Exchange(unsigned lanes, uint64_t value) {
  uint64_t *row = exchanged[exchanges % 2];
  row[threadIdx.x % WARP] = value;
  Yield(lanes == ~0U ? Wait::FOR_WARP : Wait::NONE); // The second fails the launch.
  return row;
}

void __syncwarp() { // NOLINT(bugprone-reserved-identifier)
  stand_in::Exchange(~0U, 0);
}

unsigned __ballot_sync(unsigned lanes, bool yes) { // NOLINT(bugprone-reserved-identifier)
  const uint64_t *votes = stand_in::Exchange(lanes, uint64_t{yes} << threadIdx.x % WARP);
  return static_cast<unsigned>(std::accumulate(votes, votes + WARP, uint64_t{0}));
}

int stand_in_kernels_with(unsigned blocks) {
  return static_cast<int>(
      std::count_if(mostBlocks.begin(), mostBlocks.end(),
                    [=](const auto &kernel) { return kernel.second >= blocks; }));
}

cudaError_t stand_in::Run(const cudaLaunchConfig_t &shape, const void *kernel,
                          const std::vector<const void *> &pointers,
                          const std::function<void()> &thread) {
  if (shape.gridDim.x == 0 || shape.blockDim.x == 0 || shape.blockDim.x % WARP != 0 ||
      shape.blockDim.x > MOST_THREADS)
    return cudaErrorInvalidConfiguration;
  bool isSound = true;
  const cudaError_t error = OnDevice(pointers, [&] {
    stand_in_state &device = stand_in_device;
    device.counts.launches++;
    device.last_device = device.current_device;
    mostBlocks[kernel] = std::max(shape.gridDim.x, mostBlocks[kernel]);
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
