#include "CenterWidget.h"

#include "Camera.h"
#include "PanelData.h"
#include "ViewButtonWidget.h"

#include <pqActiveObjects.h>
#include <pqServer.h>
#include <pqTimeKeeper.h>
#include <vtkMath.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <QBoxLayout>
#include <QPushButton>

#include <algorithm>
#include <memory>

namespace {

enum class Pose { AS_IT_IS, FACE_ON, EDGE_ON };

// A first window reaches so many times the radius at which the circular velocity peaks.
constexpr double WINDOW_RADII = 2;

// Half the longest side of the image, or 0 if the grid is not a zoom.
double HalfSideOfZoom(vtkSMProxy *density) {
  const std::vector<double> bounds = rho::Setting(density, "Bounds");
  const std::optional<rho::Box> whole = rho::InputBoxFor(density);
  if (rho::Setting(density, "UseInputBounds")[0] != 0 || !whole ||
      std::equal(bounds.begin(), bounds.end(), whole->begin()))
    return 0;
  const int depth =
      std::min(static_cast<int>(rho::Setting(density, "Projection")[0]) - RHO_PROJECT_X, 2);
  double side = 0;
  for (int axis = 0; axis < 3; axis++)
    side = axis == depth ? side : std::max(bounds[2 * axis + 1] - bounds[2 * axis], side);
  return side / 2;
}

// While the grid is as a button has left it, the next one searches the same box. So all find the
// same centre and the same spin axis.
struct Search {
  std::vector<double> Middle, Edges; // none for everywhere
  std::vector<double> LeftCenter, LeftBounds;
};

Search SearchInBounds(vtkSMProxy *density) {
  if (HalfSideOfZoom(density) == 0)
    return {};
  const std::vector<double> bounds = rho::Setting(density, "Bounds");
  const rho_field frame = rho::FrameOfBounds(density);
  vtkVector3d middle(frame.origin);
  std::vector<double> edges;
  for (int axis = 0; axis < 3; axis++) {
    const vtkVector3d along = rho::AxisOf(frame, axis);
    middle = rho::Moved(middle, (bounds[2 * axis] + bounds[2 * axis + 1]) / 2, along);
    for (int k = 0; k < 3; k++)
      edges.push_back((bounds[2 * axis + 1] - bounds[2 * axis]) * along[k]);
  }
  return {{middle[0], middle[1], middle[2]}, edges};
}

// A Find Center on the same particles, which is in no pipeline.
vtkSmartPointer<vtkSMSourceProxy> SearchFor(vtkSMProxy *density, Pose pose, const Search &box) {
  auto search = vtk::TakeSmartPointer(vtkSMSourceProxy::SafeDownCast(
      density->GetSessionProxyManager()->NewProxy("filters", "FindCenter")));
  search->GetProperty("Input")->Copy(density->GetProperty("Input"));
  vtkSMPropertyHelper(search, "MassArray")
      .SetInputArrayToProcess(
          vtkDataObject::POINT,
          vtkSMUncheckedPropertyHelper(density, "MassArray").GetInputArrayNameToProcess());
  for (const char *name : {"Periodic", "PeriodicBox", "UseInputSettings", "UseInputMasses",
                           "UseInputBox", "NumberOfThreads", "WarnOfUnusedOptions"})
    rho::Apply(search, name, rho::Setting(density, name));
  rho::Apply(search, "ComputeSpinAxis", {pose == Pose::AS_IT_IS ? 0.0 : 1.0});
  rho::Apply(search, "SearchCenter", box.Middle);
  rho::Apply(search, "SearchEdges", box.Edges);
  search->UpdateVTKObjects();
  search->UpdatePipeline(pqActiveObjects::instance().activeServer()->getTimeKeeper()->getTime());
  return search;
}

// Returns false if the search has failed, and has said why.
bool CenterGrid(vtkSMProxy *density, Pose pose, Search &last) {
  if (last.LeftCenter != rho::Setting(density, "ProjectionCenter") ||
      last.LeftBounds != rho::Setting(density, "Bounds") ||
      rho::Setting(density, "UseInputBounds")[0] != 0)
    last = SearchInBounds(density);
  const vtkSmartPointer<vtkSMSourceProxy> search = SearchFor(density, pose, last);
  vtkPVDataInformation *found = search->GetDataInformation(0);
  const std::vector<double> center = rho::FieldNumbers(found, "Center"),
                            spin = rho::FieldNumbers(found, "SpinAxis");
  if (center.empty())
    return false;
  const double zoom = HalfSideOfZoom(density),
               half = zoom > 0 ? zoom : WINDOW_RADII * rho::FieldNumbers(found, "Radius")[0];
  if (pose != Pose::AS_IT_IS) {
    std::vector<double> across(3);
    vtkMath::Perpendiculars(spin.data(), across.data(), nullptr, 0);
    rho::Propose(density, "Projection", {RHO_PROJECT_CUSTOM});
    rho::Propose(density, "ProjectionNormal", pose == Pose::FACE_ON ? spin : across);
    rho::Propose(density, "ProjectionUp", pose == Pose::FACE_ON ? std::vector<double>(3) : spin);
  }
  rho::Propose(density, "ProjectionCenter", center);
  if (half > 0) {
    rho::Propose(density, "UseInputBounds", {0});
    rho::Propose(density, "Bounds", {-half, half, -half, half, -half, half});
  }
  last.LeftCenter = rho::Setting(density, "ProjectionCenter");
  last.LeftBounds = rho::Setting(density, "Bounds");
  return true;
}

} // namespace

CenterWidget::CenterWidget(vtkSMProxy *proxy, vtkSMProperty *property, QWidget *parent)
    : pqDoubleVectorPropertyWidget(property, proxy, parent) {
  auto *numbers = new QWidget(this);
  numbers->setObjectName("Numbers");
  numbers->setLayout(this->layout());
  auto *rows = new QVBoxLayout(this);
  auto *buttons = new QHBoxLayout;
  rows->setContentsMargins(0, 0, 0, 0);
  rows->setSpacing(2);
  rows->addWidget(numbers);
  rows->addLayout(buttons);
  const auto last = std::make_shared<Search>();
  const auto add = [=](Pose pose, const char *name, const QString &text, const QString &tip) {
    auto *button = new QPushButton(text, this);
    button->setObjectName(name);
    button->setToolTip(tip);
    button->setMinimumWidth(button->fontMetrics().horizontalAdvance(text) + 8);
    buttons->addWidget(button);
    connect(button, &QPushButton::clicked, this, [=] {
      if (CenterGrid(proxy, pose, *last))
        rho::ApplyPanelOf(this);
    });
  };
  add(Pose::AS_IT_IS, "Centre", tr("Centre"), tr("Centre the grid on the galaxy or halo in it"));
  add(Pose::FACE_ON, "FaceOn", tr("Face On"), tr("Centre, and project along the spin axis"));
  add(Pose::EDGE_ON, "EdgeOn", tr("Edge On"), tr("Centre, and project with the spin axis up"));
}
