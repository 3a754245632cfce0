#!/bin/sh
# Rebuilds the embedded models in models/: all of them, or those named. Build intentd again afterwards.
#   INTENTD_DATA=FOLDER scripts/build-models.sh [pool] [demo] [demo-face] [csp] [riemann] [iqsa] [qr-efa]
# The pool is rebuilt only if it is named, and the models that start from it need a binary built after that.
# FOLDER holds eegmmidb/S*/*.edf; the demo's models do not need it. INTENTD_BIN names a binary to train with.
set -eu
root=$(dirname "$0")/..
if [ -z "${INTENTD_BIN:-}" ]; then
    (cd "$root" && cargo build --release --locked)
    INTENTD_BIN=$root/target/release/intentd
fi
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
credit="Trained on the PhysioNet EEG Motor Movement/Imagery Dataset 1.0.0 (Schalk et al. 2004; ODC-By 1.0), \
recorded with gel electrodes and a laboratory amplifier. No figure here is a figure for an Epoc."

[ $# -gt 0 ] || set -- demo demo-face csp riemann iqsa qr-efa
for name in "$@"; do
    echo "== $name =="
    if [ "$name" = pool ]; then
        "$root/scripts/build-pool.py" "$INTENTD_BIN" "${INTENTD_DATA:?name the folder that holds eegmmidb}/eegmmidb" \
            "$credit" >"$scratch/pool.json"
        cp "$scratch/pool.json" "$root/models/"
        continue
    elif [ "$name" = demo ]; then
        for seed in 101 102 103; do
            "$INTENTD_BIN" simulate "$scratch/simulated-$seed.xdf" --seed $seed
        done
        "$INTENTD_BIN" train "$scratch"/*.xdf --simulated --false-per-min 0.2 --out "$root/models/demo.model"
    elif [ "$name" = demo-face ]; then
        mkdir "$scratch/face"
        for seed in 201 202 203; do
            "$INTENTD_BIN" simulate "$scratch/face/simulated-$seed.xdf" --seed $seed --tasks left,right,switch --trials 20
        done
        "$INTENTD_BIN" train "$scratch"/face/*.xdf --pipeline face --simulated --false-per-min 0.2 \
            --out "$root/models/demo-face.model"
    else
        "$INTENTD_BIN" train "${INTENTD_DATA:?name the folder that holds eegmmidb}"/eegmmidb/S*/*.edf \
            --pipeline "$name" --channels epoc --across-subjects --note "$credit" --out "$root/models/$name.model"
    fi
    chmod 644 "$root/models/$name.model"
done
