// A kernel context for one execution of a filter: its ranks, threads, progress and messages.
#ifndef RHO_FILTERS_CALL_H
#define RHO_FILTERS_CALL_H

#include <rho/context.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

class vtkInformation;
class vtkInformationVector;
class vtkMultiProcessController;
class vtkRhoAlgorithm;

namespace rho {

// As bounds are by default.
bool IsUnitBox(const double bounds[6]);

class Call {
public:
  // The call is collective over ParaView's ranks if the request is for one piece of several.
  Call(vtkRhoAlgorithm *filter, vtkInformation *request, vtkInformationVector *outputs);
  ~Call() noexcept(false);
  Call(const Call &) = delete;
  Call &operator=(const Call &) = delete;

  // A rho_progress_callback, whose `user` is a vtkRhoAlgorithm.
  static bool ReportProgress(double fraction, void *user);

  vtkRhoAlgorithm *Algorithm() const { return this->Filter; }
  rho_context *Context() const { return this->Kernels; }
  rho_device DeviceUsed() const { return rho_context_device_used(this->Kernels); }
  int Rank() const;
  int Ranks() const;

  // This rank's part of `count` items.
  rho_range PartOf(int64_t count) const;

  // A table's rows are all on the first rank.
  int64_t Rows(int64_t count) const { return this->Rank() == 0 ? count : 0; }

  // Notes a reason to refuse the input. The first one is reported by Ready().
  void Refuse(const std::string &problem);
  bool HasRefused() const { return !this->Problem.empty(); }

  // Notes a warning. Ready() reports those of the first rank that has any.
  void Warn(const std::string &warning);
  void WarnIfUnused(bool isUnused, const std::string &property, const std::string &since);

  // Takes the status of a kernel that prepares the input.
  void Prepare(rho_status status) { this->Succeeded(status); }

  // Collective: whether no rank has refused. Comes before the first kernel.
  bool Ready();

  // Reports a kernel's error or warnings, or marks the output as aborted, and returns whether it
  // succeeded. After a failure, Ready() is false.
  bool Succeeded(rho_status status);

  // Every collective step starts with this. So a rank that has run out of memory, and makes one
  // last such step as it unwinds, ends the execution on all.
  void Agree() const;

  // Collective.
  int64_t Largest(int64_t value) const;
  std::vector<int> Largest(const std::vector<int> &values) const; // each by itself
  double LargestReal(double value) const;
  int64_t SumBefore(int64_t value) const; // over the ranks before this one
  // Gives all the value of the first rank that has one. A rank without points may have lost its
  // field data.
  void TakeFromFirstRank(std::string &text) const;
  void TakeFromFirstRank(std::vector<double> &numbers) const;
  vtkMultiProcessController *Controller() const { return this->Peers; }

private:
  void ThrowIfAbandoned(rho_status status) const;

  void Report(const std::string &warnings) const;

  vtkRhoAlgorithm *Filter;
  vtkMultiProcessController *Peers = nullptr; // null when alone
  std::unique_ptr<rho_context, void (*)(rho_context *)> Owner;
  rho_context *Kernels;
  std::string Problem, Warnings;
  bool HasFailed = false;
  mutable bool IsAbandoned = false;
};

} // namespace rho

#endif
