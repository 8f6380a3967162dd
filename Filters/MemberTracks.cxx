#include "MemberTracks.h"

#include "Blocks.h"
#include "Outputs.h"
#include "Settings.h"

#include <rho/tracks.h>

#include <vtkInformation.h>
#include <vtkMultiProcessController.h>
#include <vtkMultiProcessStream.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTable.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

namespace rho {
namespace {

enum TrackColumn { MEMBER, ORDER, X_COLUMN };

// Those that a data set's points become.
const std::array<std::string, 3> POINT_COLUMNS = {"RhoX", "RhoY", "RhoZ"};

std::vector<std::string> UsualNames(size_t column) {
  return std::array<std::vector<std::string>, TRACK_PROPERTIES.size()>{
      {{"member", "ensemble_member", "ensemble", "realization", "number", "track"},
       {"step", "lead_time", "forecast_hour", "tau", "time"},
       {"rhox", "longitude", "lon", "x"},
       {"rhoy", "latitude", "lat", "y"},
       {"rhoz", "z"}}}[column];
}

vtkSmartPointer<vtkTable> TableOf(vtkDataSet *data) {
  auto table = vtkSmartPointer<vtkTable>::New();
  table->GetRowData()->ShallowCopy(data->GetPointData());
  for (int axis = 0; axis < 3; axis++)
    AddColumn(table->GetRowData(), POINT_COLUMNS[axis].c_str(), data->GetNumberOfPoints(),
              [=](int64_t i) { return data->GetPoint(i)[axis]; });
  return table;
}

// With the columns that all of them have.
vtkSmartPointer<vtkTable> Joined(std::vector<vtkTable *> tables) {
  tables.erase(std::remove_if(tables.begin(), tables.end(),
                              [](vtkTable *one) { return !one || one->GetNumberOfRows() == 0; }),
               tables.end());
  if (tables.size() == 1)
    return tables[0];
  auto joined = vtkSmartPointer<vtkTable>::New();
  vtkDataSetAttributes::FieldList shared;
  for (vtkTable *table : tables)
    shared.IntersectFieldList(table->GetRowData());
  joined->GetRowData()->CopyAllocate(shared);
  vtkIdType done = 0;
  for (size_t i = 0; i < tables.size(); done += tables[i++]->GetNumberOfRows())
    joined->GetRowData()->CopyData(shared, tables[i]->GetRowData(), static_cast<int>(i), done,
                                   tables[i]->GetNumberOfRows(), 0);
  return joined;
}

// Collective: all rows on the first rank, and none on the others.
vtkSmartPointer<vtkTable> GatherRows(const Call &call, vtkDataObject *input) {
  std::vector<vtkTable *> tables = vtkCompositeDataSet::GetDataSets<vtkTable>(input);
  std::vector<vtkSmartPointer<vtkDataObject>> held, gathered;
  for (vtkDataSet *partition : WholeOf(input).Partitions)
    tables.push_back(vtkTable::SafeDownCast(held.emplace_back(TableOf(partition))));
  vtkSmartPointer<vtkTable> own = Joined(tables);
  if (!call.Largest(call.Rank() > 0 && own->GetNumberOfRows() > 0))
    return own;
  call.Controller()->Gather(own, gathered, 0);
  tables.clear();
  for (vtkDataObject *part : gathered)
    tables.push_back(vtkTable::SafeDownCast(part));
  return Joined(tables);
}

vtkAbstractArray *FindColumn(Call &call, vtkTable *table, size_t column, const std::string &name) {
  vtkAbstractArray *found = name.empty() ? nullptr : table->GetColumnByName(name.c_str());
  for (const std::string &usual : name.empty() ? UsualNames(column) : std::vector<std::string>())
    for (vtkIdType i = 0; i < table->GetNumberOfColumns() && !found; i++)
      if (const char *own = table->GetColumnName(i);
          own && vtksys::SystemTools::LowerCase(own + std::strspn(own, " ")) == usual)
        found = table->GetColumn(i);
  const std::string property = TRACK_PROPERTIES[column];
  if (!found && !name.empty())
    call.Refuse(property + " names '" + name + "', which is missing in Input.");
  else if (!found && column != ORDER && column != X_COLUMN + 2)
    call.Refuse("Input has no array with a usual name for " + property + ". Choose one.");
  else if (found && found->GetNumberOfComponents() != 1)
    call.Refuse(property + " is '" + found->GetName() +
                "', which does not hold one value for each row.");
  if (found && column == ORDER && !found->IsNumeric()) {
    if (name.empty())
      return nullptr;
    if (std::strspn(found->GetVariantValue(0).ToString().c_str(), "0123456789") < 4)
      call.Warn("OrderArray holds text, which is sorted by the alphabet. That suits only dates "
                "like 2024-08-30.");
  }
  return call.HasRefused() ? nullptr : found;
}

// Texts that are not coordinates become their places in order. One that says nothing becomes NaN.
vtkSmartPointer<vtkDataArray> NumbersOf(vtkAbstractArray *column, bool areCoordinates) {
  if (auto *numbers = vtkDataArray::SafeDownCast(column))
    return Readable({numbers}, 1);
  std::map<std::string, double> places;
  for (vtkIdType row = 0; row < column->GetNumberOfTuples(); row++)
    places[column->GetVariantValue(row).ToString()];
  double next = 0;
  for (auto &[text, place] : places) {
    bool isNumber = false;
    const double number = vtkVariant(text).ToDouble(&isNumber);
    place = areCoordinates ? (isNumber ? number : NAN) : text.empty() ? NAN : next++;
  }
  auto numbers = vtkSmartPointer<vtkDoubleArray>::New();
  for (vtkIdType row = 0; row < column->GetNumberOfTuples(); row++)
    numbers->InsertNextValue(places[column->GetVariantValue(row).ToString()]);
  return numbers;
}

vtkSmartPointer<vtkPolyData> LineOf(const rho_tracks &tracks, int64_t track, vtkTable *table) {
  auto line = vtkSmartPointer<vtkPolyData>::New();
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> cells;
  vtkNew<vtkIdList> ids;
  points->SetDataTypeToDouble();
  line->GetPointData()->CopyAllocate(table->GetRowData());
  for (int64_t i = tracks.starts[track]; i < tracks.starts[track + 1]; i++) {
    const vtkIdType point = points->InsertNextPoint(tracks.points + 3 * i);
    line->GetPointData()->CopyData(table->GetRowData(), tracks.rows[i], point);
    ids->InsertNextId(point);
  }
  if (ids->GetNumberOfIds() == 1) // A track of one point has still been there.
    ids->InsertNextId(0);
  if (ids->GetNumberOfIds() > 0)
    cells->InsertNextCell(ids);
  for (const std::string &name : POINT_COLUMNS)
    line->GetPointData()->RemoveArray(name.c_str());
  line->SetPoints(points);
  line->SetLines(cells);
  return line;
}

} // namespace

void MakeTracks(Call &call, vtkDataObject *input, const TrackColumns &columns, bool unwraps,
                vtkMultiBlockDataSet *output) {
  const vtkSmartPointer<vtkTable> table = GatherRows(call, input);
  rho_track_table rows = {table->GetNumberOfRows(), {}, {}, {}, unwraps};
  if (call.Rank() == 0 && rows.row_count == 0)
    call.Refuse("Input has no rows or points.");
  const std::array views = {&rows.member, &rows.order, &rows.position[0], &rows.position[1],
                            &rows.position[2]};
  std::vector<vtkSmartPointer<vtkDataArray>> held;
  vtkAbstractArray *members = nullptr;
  for (size_t i = 0; i < columns.size() && rows.row_count > 0; i++)
    if (vtkAbstractArray *column = FindColumn(call, table, i, columns[i])) {
      *views[i] = View(held.emplace_back(NumbersOf(column, i >= X_COLUMN)), 0);
      members = i == MEMBER ? column : members;
    }
  rho_tracks tracks;
  if (!call.Ready() || !call.Succeeded(rho_make_tracks(call.Context(), &rows, &tracks)))
    return;
  const Owned<rho_tracks> guard(&tracks, rho_tracks_free);
  std::map<double, std::string> labels;
  for (vtkIdType row = 0; members && row < rows.row_count; row++)
    if (std::string &label = labels[held[MEMBER]->GetTuple1(row)]; label.empty())
      label = (members->IsNumeric() ? "Member " : "") +
              members->GetVariantValue(row).ToString(vtkVariant::DEFAULT_FORMATTING, 15);
  vtkMultiProcessStream names;
  for (int64_t track = 0; track < tracks.count; track++) {
    output->SetBlock(static_cast<unsigned>(track), LineOf(tracks, track, table));
    names << labels[tracks.members[track]];
  }
  output->SetNumberOfBlocks(static_cast<unsigned>(call.Largest(tracks.count)));
  if (call.Controller())
    call.Controller()->Broadcast(names, 0);
  for (unsigned block = 0; block < output->GetNumberOfBlocks(); block++) {
    std::string name;
    names >> name;
    output->GetMetaData(block)->Set(vtkCompositeDataSet::NAME(), name);
  }
}

} // namespace rho
