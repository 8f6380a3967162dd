/* Tells the simulator how long each rank computes between two calls of MPI.
 *
 * Left to itself it takes the time that this machine happens to need. At each collective all ranks
 * then wait for whichever of them met an interrupt, which with a thousand is always one. But every
 * run of a job does the same between the same calls, so each stretch counts with its least time so
 * far. A run starts at MPI_Barrier(). */
#include <mpi.h>
#include <stdbool.h>
#include <time.h>

enum { MOST_RANKS = 1024, MOST_STRETCHES = 1 << 14 };
static const double FLOPS = 1e9;            /* of a node in cluster.xml */
static const double SHORTEST_CHARGE = 2e-6; /* Less is carried over, which spares the simulator. */

/* The ranks share this process. */
typedef struct timing {
  bool is_running;
  int stretch;
  double since, owed;
  float least[MOST_STRETCHES];
} timing;
static timing timings[MOST_RANKS];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static timing *own_timing(void) {
  int rank;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return &timings[rank];
}

static timing *end_stretch(void) {
  const double end = now();
  timing *own = own_timing();
  if (!own->is_running)
    return own;
  if (own->stretch == MOST_STRETCHES)
    PMPI_Abort(MPI_COMM_WORLD, 1);
  float *least = &own->least[own->stretch++];
  if (*least == 0 || end - own->since < *least)
    *least = (float)(end - own->since);
  own->owed += *least;
  if (own->owed >= SHORTEST_CHARGE) {
    smpi_execute_flops(FLOPS * own->owed);
    own->owed = 0;
  }
  return own;
}

int MPI_Barrier(MPI_Comm handle) {
  timing *own = own_timing();
  const int status = PMPI_Barrier(handle);
  own->is_running = true;
  own->stretch = 0;
  own->since = now();
  return status;
}

#define TIMED(type, name, parameters, arguments)                                                   \
  type name parameters {                                                                           \
    timing *own = end_stretch();                                                                   \
    const type result = P##name arguments;                                                         \
    own->since = now();                                                                            \
    return result;                                                                                 \
  }

/* clang-format off */
TIMED(double, MPI_Wtime, (void), ())
TIMED(int, MPI_Allreduce, (const void *a, void *b, int c, MPI_Datatype d, MPI_Op e, MPI_Comm f), (a, b, c, d, e, f))
TIMED(int, MPI_Reduce_scatter_block, (const void *a, void *b, int c, MPI_Datatype d, MPI_Op e, MPI_Comm f), (a, b, c, d, e, f))
TIMED(int, MPI_Allgather, (const void *a, int b, MPI_Datatype c, void *d, int e, MPI_Datatype f, MPI_Comm g), (a, b, c, d, e, f, g))
TIMED(int, MPI_Allgatherv, (const void *a, int b, MPI_Datatype c, void *d, const int *e, const int *f, MPI_Datatype g, MPI_Comm h), (a, b, c, d, e, f, g, h))
TIMED(int, MPI_Isend, (const void *a, int b, MPI_Datatype c, int d, int e, MPI_Comm f, MPI_Request *g), (a, b, c, d, e, f, g))
TIMED(int, MPI_Irecv, (void *a, int b, MPI_Datatype c, int d, int e, MPI_Comm f, MPI_Request *g), (a, b, c, d, e, f, g))
TIMED(int, MPI_Recv, (void *a, int b, MPI_Datatype c, int d, int e, MPI_Comm f, MPI_Status *g), (a, b, c, d, e, f, g))
TIMED(int, MPI_Wait, (MPI_Request *a, MPI_Status *b), (a, b))
/* clang-format on */
