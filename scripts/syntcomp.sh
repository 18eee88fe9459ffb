#!/bin/sh
# Riata as SYNTCOMP calls a tool: syntcomp.sh [--realizability] [--parallel] SPEC.tlsf
#
# It prints REALIZABLE or UNREALIZABLE, and after the first a controller in ASCII AIGER unless only realizability is asked for.
# It uses one thread unless told otherwise, and exits with 0 for either verdict. RIATA names the program.
set -u

wanted=--format=aag
threads=--threads=1
while [ $# -gt 1 ]; do
    case $1 in
        --realizability) wanted=--realizability ;;
        --parallel) threads= ;;
        *) break ;;
    esac
    shift
done
if [ $# -ne 1 ] || [ "${1#--}" != "$1" ]; then
    echo "usage: $0 [--realizability] [--parallel] SPEC.tlsf" >&2
    exit 2
fi

"${RIATA:-riata}" synth --unbounded --quiet $wanted $threads -- "$1"
code=$?
exit $((code == 1 ? 0 : code))
