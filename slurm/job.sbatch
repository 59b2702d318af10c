#!/usr/bin/env bash
#SBATCH --job-name=motifwalk
#SBATCH --output=motifwalk-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#
# Runs one motifwalk command inside one allocation. slurm/submit submits it, and passes the Python,
# the command that submits it again (as one shell-quoted string, or ''), and motifwalk's arguments.
set -u
python=$1 resubmit=$2
shift 2

cancelled=
trap 'cancelled=1' TERM
trap 'kill -USR1 "$child"' USR1
"$python" -m motifwalk "$@" &
child=$!
# A trapped signal ends `wait` early, while motifwalk is still saving.
while wait "$child"; status=$?; kill -0 "$child" 2>/dev/null; do :; done
wait "$child"
status=$?

if [ "$status" -eq 3 ] && [ -z "$cancelled" ] && [ -n "$resubmit" ]; then
    eval "$resubmit"
fi
exit "$status"
