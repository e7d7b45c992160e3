#!/usr/bin/env bash
#SBATCH --job-name=fluxfront
#SBATCH --requeue
#SBATCH --signal=B:TERM@60
#
# One shard of a sweep or a search for each task of a Slurm job array:
#
#   sbatch --array=1-16 --cpus-per-task=8 array.sbatch parts optimize motor.json --evaluations 1e8
#   fluxfront merge parts/*.json -o front.json
#
# A task saves a minute before its time limit. Submit the same line again to go on; finished shards
# stay as they are. FLUXFRONT names the program if it is not on the PATH.
set -euo pipefail

folder=${1:?usage: sbatch --array=1-N array.sbatch FOLDER optimize|sweep FILE [OPTIONS]}
shift
shards=${SLURM_ARRAY_TASK_COUNT:?submit this with sbatch --array=1-N}
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))

exec "${FLUXFRONT:-fluxfront}" "$@" --shard "$shard/$shards" --resume \
    --threads "${SLURM_CPUS_PER_TASK:-1}" -o "$folder/shard-$shard.json"
