/* Calls that may run on a device.
 *
 * A device takes a whole stage of a call: it is given the input once, keeps the grid or the sample
 * while it works, and delivers that once. What it cannot settle it hands back to the processor's
 * code, so ranks and rare cases are written once. Each such stage is declared beside its twin as
 * rho_device_...(), and cuda/ implements it. */
#ifndef RHO_PARALLEL_DEVICE_H
#define RHO_PARALLEL_DEVICE_H

#include "base/context_state.h"

/* The kinds of stage, each of which Auto tries apart, and what their items are. */
typedef enum rho_device_job {
  RHO_NO_DEVICE_JOB,
  RHO_JOB_CELLS,       /* particles */
  RHO_JOB_NEAREST,     /* particles */
  RHO_JOB_BALLS,       /* particles */
  RHO_JOB_BOXES,       /* particles */
  RHO_JOB_SPLINES,     /* particles */
  RHO_JOB_FAST_PATH,   /* triangles */
  RHO_JOB_CLOSED_FORM, /* triangles */
  RHO_JOB_MEMBERS,     /* triangles */
  RHO_JOB_PAIRS,       /* triangles */
  RHO_JOB_DARTS_IN_2D, /* points */
  RHO_JOB_DARTS_IN_3D, /* points */
  RHO_DEVICE_JOBS
} rho_device_job;

typedef struct rho_device_load {
  rho_device_job job;
  double items, values; /* The stage delivers that many doubles. */
  /* For windows that adapt: about how many of the grid's spacings lie between two particles, which
   * decides what a window costs. */
  double fineness;
  bool is_image;
} rho_device_load;

/* Whether this rank gives a stage to its device, which is then open. Ranks need not agree. */
bool rho_takes_device(rho_context *context, rho_device_load load);

/* For a stage that no device can take, named by the option that causes it. */
void rho_stay_on_processor(rho_context *context, const char *option);

/* The condition of a loop whose body is a whole call, with `result` zeroed before it and after a
 * failure. If a device that Auto chose fails, it runs again without. */
typedef struct rho_attempt {
  int number;
  rho_status status;
} rho_attempt;
bool rho_next_attempt(rho_context *context, rho_attempt *attempt, void *result, size_t size);

typedef struct rho_device_obstacle {
  char text[RHO_TEXT_SIZE / 2];
  bool can_be_mended; /* There is a device, so Auto too tells what keeps it from that. */
} rho_device_obstacle;

/* Gives the context a device's number, memory and pool, or tells why there is none. */
bool rho_open_device(rho_context *context, rho_device_obstacle *obstacle);
void rho_close_device(rho_context *context);

/* About what an item takes on one core. */
double rho_seconds_per_item(const rho_device_load *load);

/* Loads of one job that have the same size class, below this, are alike enough to share a trial. */
enum { RHO_SIZE_CLASSES = 16 };
int rho_size_class_of(const rho_device_load *load);

/* The last is for a trial that could not finish, which says nothing of the next one. */
typedef enum rho_verdict {
  RHO_UNTRIED,
  RHO_IS_FASTER,
  RHO_IS_SLOWER,
  RHO_IS_WRONG,
  RHO_HAS_FAILED
} rho_verdict;

/* Runs a job like `load`, of about `seconds`, on `context`'s threads and on its device. Gives the
 * reason if the device fails or differs. */
rho_verdict rho_try_device(const rho_context *context, const rho_device_load *load, double seconds,
                           char reason[RHO_TEXT_SIZE]);

#endif
