#!/usr/bin/env bash
# Checks `receive` on data that is not in the repository:
#   DIR/captures/   recordings with their profiles, and expected.toml
#   DIR/channels/apartment.csv   Marcin Kolakowski, "UWB Channel Impulse Responses Registered in a
#                                Furnished Apartment", doi:10.5281/zenodo.4742391, CC BY 4.0
# Usage: FIRSTPATH=path/to/firstpath tests/outside/captures.sh DIR
set -euo pipefail
export LC_ALL=C
unset FIRSTPATH_KEY
data=${1:?name the folder that holds captures/ and channels/}
firstpath=${FIRSTPATH:-firstpath}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
failures=0

# Every value of a field, from JSON with one field a line.
field() { awk -v name="\"$1\":" '$1 == name { sub(/,$/, "", $2); print $2 }'; }

# check LABEL VALUE WANTED, or check LABEL VALUE LOW HIGH. Two values, or none, always fail.
check() {
    local verdict=ok
    if (($# == 3)); then
        [[ $2 == "$3" ]] || verdict=FAILED
    elif [[ ! $2 =~ ^-?[0-9.]+$ ]] || ! awk "BEGIN { exit !($2 >= $3 && $2 <= $4) }"; then
        verdict=FAILED
    fi
    echo "$verdict: $1 is $2, wanted $3${4:+ to $4}"
    [[ $verdict == ok ]] || failures=$((failures + 1))
}

captures=0
while read -r key wanted; do
    if [[ $key == name ]]; then
        name=$wanted
        captures=$((captures + 1))
        json=$("$firstpath" receive "$data/captures/$name" --profile "$data/captures/$name.toml" --json)
    else
        read -ra bounds <<<"$wanted"
        check "$name $key" "$(field "$key" <<<"$json")" "${bounds[@]}"
    fi
done < <(sed -E '/^(#|$)/d; s/^\[/name /; s/[],=[]/ /g' "$data/captures/expected.toml")
check "the number of captures" "$captures" 9

# With its strongest tap 15 dB above the noise, each channel must give a timestamp between its
# first tap and 4 samples after the leading edge that the measuring chip reported.
channels=0
while IFS=, read -r position _ edge taps; do
    channels=$((channels + 1))
    for ppm in -31 0 17; do
        start=$("$firstpath" make-capture --out "$scratch/room" --taps "$taps" --snr-db 15 \
            --clock-ppm "$ppm" --packets 1 --seed "$position" --json | field rmarker)
        found=$("$firstpath" receive "$scratch/room" --profile "$scratch/room.profile.toml" --json |
            field rmarker)
        delay=$(awk -v found="$found" "BEGIN { printf \"%.2f\", found - $start }")
        check "the delay at position $position, $ppm ppm" "$delay" 0 "$(awk "BEGIN { print $edge + 4 }")"
    done
done < <(tail -n +2 "$data/channels/apartment.csv" | tr -d '\r')
check "the number of channels" "$channels" 15

((failures == 0))
