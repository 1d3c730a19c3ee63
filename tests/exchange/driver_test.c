/* The radio's driver on two radios that the test simulates, as its one argument says. See driver.rs. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "firstpath_radio_driver.h"

#define REG(name) FIRSTPATH_RADIO_REG_##name
#define MASK(field) FIRSTPATH_RADIO_##field##_MASK

static const uint8_t KEY[16] = {0x14, 0x14, 0x86, 0x74, 0xd1, 0xd3, 0x36, 0xaa, 0xf8, 0x60, 0x50, 0xa8};
/* The counter wraps in the first exchange. */
static const uint8_t V[16] = {0x36, 0x2e, 0xeb, 0x34, [12] = 0xff, 0xff, 0xff, 0xec};

static firstpath_radio_settings settings_of(int end) {
    firstpath_radio_settings settings = {
        .rx = {.channel = 9, .code = 25, .segment_length = 16, .antenna_delay_ps = 312500},
        .tx_delay_ps = 156250,
        .initiator = end == 0,
        .reply_us = end == 0 ? 130 : 110,
        .timeout_us = 140};
    return settings;
}

static void say(const char *what, firstpath_radio_status status) {
    printf("say %s %s\n", what, firstpath_radio_status_name(status));
}

static uint32_t answer(void) {
    uint32_t word;
    fflush(stdout);
    if (scanf("%" SCNu32, &word) != 1) exit(1);
    return word;
}

static uint32_t read_radio(void *end, uint32_t offset) {
    printf("read %d %" PRIu32 "\n", *(int *)end, offset);
    return answer();
}

static void write_radio(void *end, uint32_t offset, uint32_t value) {
    printf("write %d %" PRIu32 " %" PRIu32 "\n", *(int *)end, offset, value);
}

static int ends[2] = {0, 1};
static const firstpath_bus BUSES[2] = {{read_radio, write_radio, ends}, {read_radio, write_radio, ends + 1}};

/* Lets time pass for the end that is behind, and says which. */
static uint32_t wait(void) {
    printf("wait\n");
    return answer();
}

static void radios(void) {
    firstpath_radio_session sessions[2];
    firstpath_radio_half halves[2];
    for (int end = 0; end < 2; end++) {
        firstpath_radio_settings settings = settings_of(end);
        say("open", firstpath_radio_open(&sessions[end], &BUSES[end], &settings, KEY, V));
    }
    for (uint32_t number = 0; number < 2; number++) {
        bool going[2];
        for (int end = 2; end--;) {
            going[end] = firstpath_radio_begin(&sessions[end], number) == FIRSTPATH_RADIO_IN_PROGRESS;
        }
        while (going[0] || going[1]) {
            uint32_t end = wait();
            going[end] = firstpath_radio_step(&sessions[end], &halves[end]) == FIRSTPATH_RADIO_IN_PROGRESS;
        }
        for (int end = 0; end < 2; end++) {
            firstpath_radio_range range;
            say("distance", firstpath_radio_distance(&sessions[end], &halves[1 - end], &range));
            printf("say after %d: %s\n", halves[end].packets, firstpath_rx_cause_name(halves[end].cause));
            printf("range %" PRId32 " %" PRId32 "\n", range.distance_mm, range.at_most_mm);
        }
    }
    say("again", firstpath_radio_exchange(&sessions[0], 1, &halves[0]));
    say("alone", firstpath_radio_exchange(&sessions[1], 7, &halves[1]));
    printf("say %s\n", firstpath_rx_cause_name(halves[1].cause));
}

/* Each end has a session for each of two fobs, and a third with every setting unlike theirs. */
static void open_three(int end, firstpath_radio_session sessions[3]) {
    for (int fob = 0; fob < 3; fob++) {
        firstpath_radio_settings settings = settings_of(end);
        char sfd[2] = "2";
        uint8_t key[16], v[16] = {0};
        memset(key, 0x11 * (fob + 1), sizeof key);
        /* The second fob's first exchange has the counters of the first fob's second. */
        v[0] = (uint8_t)fob, v[15] = (uint8_t)(48 * fob);
        settings.rx.sfd = sfd;
        if (fob == 1) settings.rx.rise_ps = 12400;
        if (fob == 2) {
            firstpath_rx_settings rx = {5, 9, 128, "0", true, 64, 2, 1, 1, 64000, 1, 9000000};
            settings = (firstpath_radio_settings){.rx = rx, .tx_delay_ps = 9000000};
        }
        firstpath_radio_status status = firstpath_radio_open(&sessions[fob], &BUSES[end], &settings, key, v);
        if (status != FIRSTPATH_RADIO_OK) say("open", status);
        memset(key, 0, sizeof key), memset(v, 0xee, sizeof v), sfd[0] = '0';
    }
}

/* The door is the responder. `loser` is its session whose exchange this one cuts into, if any. */
static void range_with(firstpath_radio_session *fob, firstpath_radio_session *door,
                       firstpath_radio_session *loser) {
    firstpath_radio_session *sessions[2] = {fob, door};
    firstpath_radio_half halves[2], lost;
    firstpath_radio_range range;
    bool going[2] = {true, true};
    firstpath_radio_begin(door, 0);
    while (wait() == 0) continue;
    firstpath_radio_begin(fob, 0);
    while (going[0] || going[1]) {
        uint32_t end = wait();
        if (loser && end == 1) {
            /* It looks just when the other's poll is there to be taken. */
            if (!(read_radio(&ends[1], REG(RESULT)) & MASK(RESULT_VALID))) continue;
            say("cut into", firstpath_radio_step(loser, &lost));
            printf("say after %d: %s\n", lost.packets, firstpath_rx_cause_name(lost.cause));
            say("again", firstpath_radio_begin(loser, 1));
            loser = NULL;
        }
        going[end] = firstpath_radio_step(sessions[end], &halves[end]) == FIRSTPATH_RADIO_IN_PROGRESS;
    }
    say("distance", firstpath_radio_distance(door, &halves[0], &range));
    printf("range %" PRId32 " %" PRId32 "\n", range.distance_mm, range.at_most_mm);
}

static void door(void) {
    firstpath_radio_session fobs[3], doors[3];
    firstpath_radio_half half;
    open_three(0, fobs);
    open_three(1, doors);
    range_with(&fobs[0], &doors[0], NULL);
    firstpath_radio_begin(&doors[0], 1);
    range_with(&fobs[1], &doors[1], &doors[0]);

    /* This takes the V of the next exchange's poll. */
    uint64_t ticks;
    uint8_t cause;
    firstpath_radio_send(&BUSES[0], NULL);
    while (firstpath_radio_take_sent(&BUSES[0], &ticks, &cause) == FIRSTPATH_RADIO_IN_PROGRESS) wait();
    wait();
    say("after a send", firstpath_radio_begin(&fobs[1], 1));

    firstpath_radio_begin(&doors[0], 2);
    firstpath_rx_configure(&BUSES[1], &(firstpath_rx_settings){.channel = 9, .code = 25, .rho_bits = 1});
    say("configured", firstpath_radio_step(&doors[0], &half));

    firstpath_rx_wipe_key(&BUSES[1]);
    say("wiped", firstpath_radio_begin(&doors[0], 3));
    printf("say keyed %d\n", !!(read_radio(&ends[1], REG(STATUS)) & MASK(STATUS_KEYED)));
    firstpath_radio_settings settings = settings_of(1);
    say("open", firstpath_radio_open(&doors[0], &BUSES[1], &settings, KEY, V));
    say("older", firstpath_radio_begin(&doors[1], 3));
    say("newer", firstpath_radio_begin(&doors[0], 0));
    say("other radio", firstpath_radio_begin(&fobs[2], 0));
}

int main(int count, char **arguments) {
    if (count != 2) return 1;
    if (!strcmp(arguments[1], "radios")) radios();
    if (!strcmp(arguments[1], "door")) door();
    return 0;
}
