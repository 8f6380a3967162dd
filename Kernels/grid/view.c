#include "grid/view.h"

#include <string.h>

void rho_view_wipe(const rho_view *view, const rho_box *box, int channels) {
  const int64_t length = (rho_box_size(box, 1) - 1) * view->row + rho_box_size(box, 0);
  for (int channel = 0; channel < channels; channel++)
    for (int64_t z = 0; z < rho_box_size(box, 2); z++)
      memset(rho_view_row(view, 0, z) + channel * view->channel, 0,
             (size_t)length * sizeof(double));
}
