#!/bin/sh
# channels.sh DIR: simulates the default core through the responses in DIR/channels/apartment.csv.
# They are from Marcin Kolakowski, "UWB Channel Impulse Responses Registered in a Furnished
# Apartment", doi:10.5281/zenodo.4742391, CC BY 4.0.
set -eu
firstpath=${FIRSTPATH:-firstpath}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "${1:?name the folder that holds channels/apartment.csv}/channels/apartment.csv" "$work"

# check WHAT LEAST MOST SNR_DB TAP [TABLES]: of 3,000 trials, from LEAST to MOST must be accepted.
check() {
    printf 'trials = 3000\n[channel]\nfile = "apartment.csv"\nsnr_db = %s\n[receiver]\ncir = "sync"\ntap = %s\n%b' \
        "$4" "$5" "${6:-}" >"$work/scenario.toml"
    "$firstpath" simulate "$work/scenario.toml" --csv "$work/counts.csv" >/dev/null
    accepted=$(tail -n 1 "$work/counts.csv" | cut -d, -f3)
    echo "$1: $accepted of 3000 accepted; expected $2 to $3"
    [ "$accepted" -ge "$2" ] && [ "$accepted" -le "$3" ]
}

check "First path at -21 dB" 2970 3000 -21 128
check "First path at -18 dB, BPRF" 2970 3000 -18 128 '[sts]\nprf = "bprf"\n'
check "First path at -28 dB" 0 150 -28 128
check "Tap 125 under a forged SYNC" 0 0 20 125 '[attack]\nkind = "forged_sync"\n'
