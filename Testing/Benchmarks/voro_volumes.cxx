// Voro++ as a reference and a peer. It has no threads of its own, so each thread gets a container
// of all particles and computes every other block.
#include <voro++/voro++.hh>

#include <omp.h>

#include <cmath>
#include <cstdint>

namespace {

template <typename Container> void Measure(Container &all, double *volumes, int32_t *faces) {
  voro::voronoicell cell;
#pragma omp for schedule(dynamic, 16)
  for (int block = 0; block < all.nxyz; block++)
    for (int place = 0; place < all.co[block]; place++) {
      if (!all.compute_cell(cell, block, place))
        continue;
      volumes[all.id[block][place]] = cell.volume();
      if (faces)
        faces[all.id[block][place]] = cell.number_of_faces();
    }
}

} // namespace

// The box is the cube from `low` to `high`, and `positions` is [count][3]. `radii` may be null.
extern "C" __attribute__((visibility("default"))) void
voro_volumes(const double *positions, const double *radii, int count, double low, double high,
             bool periodic, double perBlock, double *volumes, int32_t *faces) {
  const int blocks = static_cast<int>(std::cbrt(count / perBlock)) + 1;
#pragma omp parallel
  if (radii) {
    voro::container_poly all(low, high, low, high, low, high, blocks, blocks, blocks, periodic,
                             periodic, periodic, 8);
    for (int64_t i = 0; i < count; i++)
      all.put(static_cast<int>(i), positions[3 * i], positions[3 * i + 1], positions[3 * i + 2],
              radii[i]);
    Measure(all, volumes, faces);
  } else {
    voro::container all(low, high, low, high, low, high, blocks, blocks, blocks, periodic, periodic,
                        periodic, 8);
    for (int64_t i = 0; i < count; i++)
      all.put(static_cast<int>(i), positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
    Measure(all, volumes, faces);
  }
}
