#!/bin/sh
# mpirun.sh RANKS PROGRAM...
# Starts an MPI program on this machine only, with a time limit. The variables are Open MPI's and
# MPICH's; other MPIs ignore them.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1
export OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
export HYDRA_LAUNCHER=fork HYDRA_IFACE=lo UCX_TLS=self,sm
# macOS has no timeout.
command -v timeout >/dev/null || exec "${MPIRUN:-mpirun}" -n "$@"
exec timeout 300 "${MPIRUN:-mpirun}" -n "$@"
