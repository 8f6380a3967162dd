#include "formats/gadget_species.h"

#include "common/text.h"

enum { DISK = 2, BULGE = 3 };

bool rho_seems_cosmological(double time, double redshift, double omega) {
  return fabs(redshift) > 1e-3 || (fabs(time - 1) < 2e-3 && !isnan(redshift) && omega != 0);
}

static bool has_black_hole_arrays(const rho_snapshot *snapshot, int type) {
  bool has = false;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_text name = rho_text_of(snapshot->arrays.items[snapshot->sources.items[i].array]);
    has |= snapshot->sources.items[i].type == type &&
           (rho_starts_with(name, "BH") || rho_starts_with(name, "Subgrid"));
  }
  return has;
}

bool rho_declare_gadget_species(rho_snapshot *snapshot, rho_gadget_run run) {
  double light_mass = 0, light_count = 0;
  for (int type = 0; type < snapshot->types.count && run.is_cosmological; type++)
    if (snapshot->species[type] == RHO_DARK_MATTER) {
      RHO_REQUIRE(rho_sample_mass(snapshot, type, &light_mass));
      light_count = (double)snapshot->counts[type];
    }
  for (int type = 0; type < snapshot->types.count && run.is_cosmological; type++) {
    const int number = snapshot->species[type];
    double mass;
    if (number != DISK && (number != BULGE || run.has_sinks) && number != RHO_BLACK_HOLES)
      continue;
    RHO_REQUIRE(rho_sample_mass(snapshot, type, &mass));
    /* Lighter particles, such as neutrinos, fill the same space. Type 5 is where MUSIC puts a
     * zoom's boundary, which unlike black holes outweighs the region that it surrounds. */
    const bool is_boundary =
        number == RHO_BLACK_HOLES
            ? light_count > 0 && !has_black_hole_arrays(snapshot, type) &&
                  mass * (double)snapshot->counts[type] > light_mass * light_count
            : mass >= 0.999 * light_mass;
    if (is_boundary)
      snapshot->species[type] = RHO_DARK_MATTER;
  }
  return true;
}
