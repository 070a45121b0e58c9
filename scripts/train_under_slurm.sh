#!/bin/bash
#SBATCH --ntasks=32 --cpus-per-task=1 --mem-per-cpu=2G
# Starts a Dask worker in each task of a SLURM job, and trains on them. The arguments go to `spssx train`:
#
#     sbatch scripts/train_under_slurm.sh /shared/recordings --work /shared/work -o voice.spssx
address=tcp://$(hostname):8786
dask scheduler --port 8786 &
srun --overlap dask worker "$address" --nthreads 1 &
sleep 10
spssx train "$@" --scheduler "$address"
