/* libwrs-mpi: one sample from items spread over MPI ranks. See `man 3 wrs_mpi_sample`.
 * Copyright (C) 2026 The libwrs authors
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Every call is collective, and every rank gets the same status.
 */
#ifndef WRS_MPI_H
#define WRS_MPI_H

#include <mpi.h>
#include <wrs.h>

#ifdef __cplusplus
extern "C" {
#endif

/* k global indices in draw order, the same on every rank. */
WRS_API wrs_status wrs_mpi_sample(wrs_rng *rng, MPI_Comm comm, const double *weights, size_t n,
                                  size_t k, uint64_t *out);
/* This rank's share of a uniform sample: *count ascending local indices. */
WRS_API wrs_status wrs_mpi_choose(wrs_rng *rng, MPI_Comm comm, uint64_t n, uint64_t k,
                                  uint64_t *out, size_t *count);
/* Leaves every rank's reservoir with the sample of all their streams together. */
WRS_API wrs_status wrs_mpi_merge(MPI_Comm comm, wrs_reservoir *r);

#ifdef __cplusplus
}
#endif

#endif
