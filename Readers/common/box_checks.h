/* Whether the particles bear out the periodic box in the header of a Gadget snapshot. */
#ifndef RHO_COMMON_BOX_CHECKS_H
#define RHO_COMMON_BOX_CHECKS_H

#include "common/binary.h"

typedef struct rho_box_claim {
  bool is_certain; /* The file says that the run is periodic, and does not merely have a box. */
  bool is_cutout;
  bool expects_outsiders; /* so that they are worth no warning */
} rho_box_claim;

/* To call once the sources are checked. Opens a box that a sample of the particles leaves; the
 * others wait for the survey, so that opening a long series stays quick. Also opens the box of an
 * extract, which would be one pixel in it: a cutout, or particles that all fit in a quarter of the
 * box on every axis. */
bool rho_check_box(rho_snapshot *snapshot, rho_box_claim claim);

/* As rho_snapshot_survey(), of the options' part or of all, and rho_snapshot_settle(). */
bool rho_survey_part(rho_snapshot *snapshot, const rho_read_options *options, bool *has_outsider);
bool rho_survey_box(rho_snapshot *snapshot, const rho_read_options *options, bool *has_outsider);
void rho_settle_box(rho_snapshot *snapshot, bool has_outsider);

/* rho_read_sources(), which settles the box unless it has a window, and puts each particle of an
 * extract at its image nearest to the file's first. */
bool rho_read_in_box(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame);

#endif
