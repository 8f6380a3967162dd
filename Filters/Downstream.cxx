#include "Downstream.h"

#include <vtkAlgorithm.h>
#include <vtkDemandDrivenPipeline.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationExecutivePortKey.h>
#include <vtkInformationObjectBaseKey.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkWeakPointer.h>

#include <algorithm>

namespace rho {
namespace {

class Consumers : public vtkObject {
public:
  static Consumers *New() { VTK_STANDARD_NEW_BODY(Consumers); }
  vtkTypeMacro(Consumers, vtkObject);

  void Add(vtkExecutive *consumer) {
    auto &all = this->Executives;
    const auto isGoneOrSame = [=](vtkExecutive *one) { return !one || one == consumer; };
    all.erase(std::remove_if(all.begin(), all.end(), isGoneOrSame), all.end());
    all.emplace_back(consumer);
  }

  std::vector<vtkWeakPointer<vtkExecutive>> Executives;
};

// An output that is about to be filled has its origin and spacing already. A filter that keeps its
// input's is meant to keep the direction too.
void KeepDirection(vtkInformation *from, vtkInformation *to) {
  vtkImageData *input = vtkImageData::GetData(from), *output = vtkImageData::GetData(to);
  if (input && output &&
      std::equal(input->GetOrigin(), input->GetOrigin() + 3, output->GetOrigin()) &&
      std::equal(input->GetSpacing(), input->GetSpacing() + 3, output->GetSpacing()))
    output->SetDirectionMatrix(input->GetDirectionMatrix()->GetData());
}

class ConsumersKey : public vtkInformationObjectBaseKey {
public:
  static ConsumersKey *Instance() {
    static auto *const key = new ConsumersKey; // VTK frees its keys at exit.
    return key;
  }

  Consumers *Of(vtkInformation *port) { return static_cast<Consumers *>(this->Get(port)); }

  void CopyDefaultInformation(vtkInformation *request, vtkInformation *from,
                              vtkInformation *to) override {
    vtkExecutive *consumer = vtkExecutive::PRODUCER()->GetExecutive(to);
    if (!consumer || !this->Of(from))
      return;
    if (request->Has(vtkDemandDrivenPipeline::REQUEST_INFORMATION())) {
      this->Of(from)->Add(consumer);
      FollowDownstream(to);
    } else if (request->Has(vtkDemandDrivenPipeline::REQUEST_DATA()) &&
               consumer->GetAlgorithm()->IsA("vtkImageAlgorithm")) {
      KeepDirection(from, to);
    }
  }

private:
  ConsumersKey() : vtkInformationObjectBaseKey("LIVE_CONSUMERS", "vtkRhoAlgorithm") {}
};

} // namespace

void FollowDownstream(vtkInformation *port) {
  if (!ConsumersKey::Instance()->Of(port))
    ConsumersKey::Instance()->Set(port, vtkNew<Consumers>());
}

std::vector<vtkInformation *> PortsBelow(vtkInformation *port) {
  std::vector<vtkInformation *> ports;
  if (const Consumers *consumers = ConsumersKey::Instance()->Of(port))
    for (vtkExecutive *consumer : consumers->Executives)
      if (consumer && consumer->GetNumberOfInputPorts() > 0 &&
          consumer->GetInputInformation(0, 0) == port)
        for (int output = 0; output < consumer->GetNumberOfOutputPorts(); output++)
          ports.push_back(consumer->GetOutputInformation(output));
  return ports;
}

} // namespace rho
