#include "Call.h"

#include "vtkRhoAlgorithm.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMultiProcessController.h>
#include <vtkMultiProcessStream.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#ifdef RHO_USE_MPI
#include <vtkMPI.h>
#include <vtkMPICommunicator.h>

#include <rho/mpi.h>
#endif

#include <algorithm>
#include <exception>
#include <numeric>
#include <sstream>

namespace rho {
namespace {

constexpr std::string_view ABANDONED = "A rank has run out of memory.";

bool Join([[maybe_unused]] rho_context *context,
          [[maybe_unused]] vtkMultiProcessController *peers) {
#ifdef RHO_USE_MPI
  auto *communicator = vtkMPICommunicator::SafeDownCast(peers->GetCommunicator());
  return communicator &&
         rho_context_set_communicator(context, *communicator->GetMPIComm()->GetHandle()) == RHO_OK;
#else
  return false;
#endif
}

template <typename Values> void BroadcastFirst(const Call &call, Values &values) {
  const int64_t first = -call.Largest(values.empty() ? -call.Ranks() : -call.Rank());
  if (!call.Controller() || first == call.Ranks())
    return;
  values.resize(call.Largest(call.Rank() == first ? static_cast<int64_t>(values.size()) : 0));
  call.Controller()->Broadcast(values.data(), static_cast<vtkIdType>(values.size()),
                               static_cast<int>(first));
}

} // namespace

bool IsUnitBox(const double bounds[6]) {
  const double unit[6] = {0, 1, 0, 1, 0, 1};
  return std::equal(bounds, bounds + 6, unit);
}

Call::Call(vtkRhoAlgorithm *filter, vtkInformation *request, vtkInformationVector *outputs)
    : Filter(filter), Owner(rho_context_create(), rho_context_free), Kernels(Owner.get()) {
  if (!this->Kernels)
    throw std::bad_alloc();
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation *asked =
      outputs->GetInformationObject(std::max(0, request->Get(Pipeline::FROM_OUTPUT_PORT())));
  const int pieces = Pipeline::GetUpdateNumberOfPieces(asked);
  vtkMultiProcessController *peers = vtkMultiProcessController::GetGlobalController();
  if (pieces > 1 && (!peers || peers->GetNumberOfProcesses() != pieces))
    this->Refuse("Rho was asked for one of " + std::to_string(pieces) +
                 " pieces, but needs one piece on each rank at once; it cannot be streamed.");
  else if (pieces > 1 && !Join(this->Kernels, peers))
    this->Refuse("ParaView runs on several ranks, but Rho cannot reach them: it needs MPI, and a "
                 "build with RHO_USE_MPI.");
  else if (pieces > 1)
    this->Peers = peers;
  if (rho_context_set_threads(this->Kernels, filter->GetNumberOfThreads()) != RHO_OK ||
      rho_context_set_memory_limit(this->Kernels, filter->GetMemoryLimit()) != RHO_OK ||
      rho_context_set_device(this->Kernels, static_cast<rho_device>(filter->GetDevice())) != RHO_OK)
    this->Refuse(rho_context_error(this->Kernels));
  rho_context_warn_of_unused(this->Kernels, filter->GetWarnOfUnusedOptions());
  rho_context_set_progress(this->Kernels, ReportProgress, filter);
}

void Call::TakeFromFirstRank(std::string &text) const {
  BroadcastFirst(*this, text);
}

void Call::TakeFromFirstRank(std::vector<double> &numbers) const {
  BroadcastFirst(*this, numbers);
}

bool Call::ReportProgress(double fraction, void *user) {
  auto *filter = static_cast<vtkRhoAlgorithm *>(user);
  filter->UpdateProgress(fraction);
  return !filter->CheckAbort();
}

Call::~Call() noexcept(false) {
  if (!this->Peers || this->IsAbandoned)
    return;
  if (std::uncaught_exceptions() > 0)
    rho_context_check(this->Kernels, ABANDONED.data());
  else
    this->Agree();
}

void Call::ThrowIfAbandoned(rho_status status) const {
  this->IsAbandoned = status != RHO_OK && rho_context_error(this->Kernels) == ABANDONED;
  if (this->IsAbandoned)
    throw std::bad_alloc();
}

void Call::Agree() const {
  if (this->Peers)
    this->ThrowIfAbandoned(rho_context_check(this->Kernels, nullptr));
}

int Call::Rank() const {
  return this->Peers ? this->Peers->GetLocalProcessId() : 0;
}

int Call::Ranks() const {
  return this->Peers ? this->Peers->GetNumberOfProcesses() : 1;
}

rho_range Call::PartOf(int64_t count) const {
  return rho_context_part(this->Kernels, count);
}

void Call::Refuse(const std::string &problem) {
  if (this->Problem.empty())
    this->Problem = problem;
}

void Call::Warn(const std::string &warning) {
  if (this->Warnings.find(warning) == std::string::npos)
    this->Warnings += warning + '\n';
}

void Call::WarnIfUnused(bool isUnused, const std::string &property, const std::string &since) {
  if (isUnused && this->Filter->GetWarnOfUnusedOptions())
    this->Warn(property + " has no effect, since " + since + ".");
}

void Call::Report(const std::string &warnings) const {
  std::istringstream lines(this->Rank() == 0 ? warnings : "");
  for (std::string line; std::getline(lines, line);)
    vtkWarningWithObjectMacro(this->Filter, << line);
}

bool Call::Ready() {
  this->Agree(); // by itself, or another rank's refusal might hide that one has left
  if (this->HasFailed || !this->Succeeded(rho_context_check(
                             this->Kernels, this->HasRefused() ? this->Problem.c_str() : nullptr)))
    return false;
  const int64_t first = -this->Largest(this->Warnings.empty() ? -this->Ranks() : -this->Rank());
  if (first > 0 && first < this->Ranks()) {
    vtkMultiProcessStream stream;
    stream << this->Warnings;
    this->Peers->Broadcast(stream, static_cast<int>(first));
    stream >> this->Warnings;
  }
  this->Report(this->Warnings);
  this->Warnings.clear();
  return true;
}

bool Call::Succeeded(rho_status status) {
  this->ThrowIfAbandoned(status);
  if (status == RHO_OK)
    this->Report(rho_context_warnings(this->Kernels));
  else if (status == RHO_CANCELLED) // on every rank, or they would disagree on whether to run again
    this->Filter->SetAbortOutput(true);
  else
    this->Filter->Fail(rho_context_error(this->Kernels));
  this->HasFailed |= status != RHO_OK;
  return status == RHO_OK;
}

std::vector<int> Call::Largest(const std::vector<int> &values) const {
  std::vector<int> largest = values;
  this->Agree();
  if (this->Peers && !values.empty())
    this->Peers->AllReduce(values.data(), largest.data(), static_cast<vtkIdType>(values.size()),
                           vtkCommunicator::MAX_OP);
  return largest;
}

double Call::LargestReal(double value) const {
  double largest = value;
  this->Agree();
  if (this->Peers)
    this->Peers->AllReduce(&value, &largest, 1, vtkCommunicator::MAX_OP);
  return largest;
}

int64_t Call::SumBefore(int64_t value) const {
  const long long own = value;
  std::vector<long long> all(this->Ranks());
  this->Agree();
  if (this->Peers)
    this->Peers->AllGather(&own, all.data(), 1);
  return std::accumulate(all.begin(), all.begin() + this->Rank(), int64_t{0});
}

int64_t Call::Largest(int64_t value) const {
  const long long own = value;
  long long largest = own;
  this->Agree();
  if (this->Peers)
    this->Peers->AllReduce(&own, &largest, 1, vtkCommunicator::MAX_OP);
  return largest;
}

} // namespace rho
