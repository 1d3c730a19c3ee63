/* The radio's driver on fake radios, as its one argument says. See driver.rs. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fake_radio.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define GIVES(status, call) CHECK((call) == FIRSTPATH_RADIO_##status)

static const uint8_t KEY[16] = {0xa5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
/* The counter wraps in the first exchange. */
static const uint8_t V[16] = {0x36, [12] = 0xff, 0xff, 0xff, 0xec};

/* The code in exchange.md. */
bool open_link(firstpath_radio_session *, const firstpath_bus *, const uint8_t *, const uint8_t *, uint32_t);
bool is_within(firstpath_radio_session *, uint32_t number, int32_t limit_mm);

/* A is the initiator. */
static struct end {
    fake_radio radio;
    firstpath_bus bus;
    firstpath_radio_settings settings;
    firstpath_radio_session session;
    firstpath_radio_half half;
} a, b;
static firstpath_radio_range range;

static void fail(int line, const char *condition) {
    fprintf(stderr, "line %d: %s\n", line, condition);
    exit(1);
}

static firstpath_radio_status open_end(struct end *end) {
    return firstpath_radio_open(&end->session, &end->bus, &end->settings, KEY, V);
}

/* No half without timestamps may have a cause that reads as "secure" or as "sent". */
static firstpath_radio_status exchange(struct end *end, uint32_t number) {
    firstpath_radio_status status = firstpath_radio_exchange(&end->session, number, &end->half);
    CHECK(end->half.status == status && (status == FIRSTPATH_RADIO_OK) == (end->half.cause == 0));
    return status;
}

static firstpath_radio_status distance(const struct end *end, const firstpath_radio_half *other) {
    firstpath_radio_status status = firstpath_radio_distance(&end->session, other, &range);
    CHECK((status == FIRSTPATH_RADIO_OK) == (range.at_most_mm != INT32_MAX));
    return status;
}

/* Two ends 10 m apart, not yet open, whose headrooms are their rises and 80 ticks. */
static void set_up(uint32_t a_rise_ps, uint32_t b_rise_ps) {
    const uint64_t flight = 2131, reply = 63897600;
    for (struct end *end = &a; end; end = end == &a ? &b : NULL) {
        memset(end, 0, sizeof *end);
        end->bus = power_up(&end->radio);
        uint32_t rise_ps = end == &a ? a_rise_ps : b_rise_ps;
        end->settings.rx = (firstpath_rx_settings){9, 25, .segment_length = 16, .rise_ps = rise_ps};
        end->settings.initiator = end == &a;
        for (int packet = 0; packet < 3; packet++) {
            end->radio.headroom_ticks[packet] = rise_ps * 0.0638976 + 81;
        }
        end->radio.ticks[1] = reply + (end == &a ? 2 * flight : 0);
        end->radio.ticks[2] = 2 * reply + 2 * flight;
    }
}

static void range_once(void) {
    GIVES(OK, open_end(&a));
    GIVES(OK, open_end(&b));
    GIVES(OK, exchange(&a, 0));
    GIVES(OK, exchange(&b, 0));
}

static void a_session_that_is_not_open_gives_nothing(void) {
    set_up(2400, 2400);
    range_once();
    const firstpath_radio_half from_a = a.half;
    firstpath_radio_close(&a.session);
    GIVES(NO_KEY, distance(&a, &b.half));
    GIVES(NO_KEY, exchange(&a, 1));
    for (size_t at = 0; at + 4 <= sizeof a.session; at++) CHECK(memcmp((char *)&a.session + at, KEY, 4));

    memset(&a.session, 0, sizeof a.session);
    GIVES(IMPOSSIBLE, distance(&a, &from_a));
    GIVES(NO_KEY, firstpath_radio_step(&a.session, &a.half));
    GIVES(NO_KEY, exchange(&a, 0));

    uint8_t blank[16];
    for (int byte = 0; byte <= 255; byte += 255) {
        memset(blank, byte, sizeof blank);
        GIVES(OUT_OF_RANGE, firstpath_radio_open(&a.session, &a.bus, &a.settings, blank, V));
    }
    for (int fault = 0; fault < 5; fault++) {
        set_up(2400, 2400);
        range_once();
        if (fault == 0) a.settings.reply_us = 500001;
        if (fault == 1) a.settings.max_drift_ppb_per_s = 1000001;
        if (fault == 2) a.settings.rx.rise_ps = 20;
        if (fault == 3) WORD(&a.radio, ID) = 0;
        if (fault == 4) a.radio.stuck_offset = REG(THRESHOLD), WORD(&a.radio, THRESHOLD) = 1;
        CHECK(open_end(&a) == (fault < 3    ? FIRSTPATH_RADIO_OUT_OF_RANGE
                               : fault == 3 ? FIRSTPATH_RADIO_WRONG_CORE
                                            : FIRSTPATH_RADIO_DISTURBED));
        CHECK(distance(&a, &b.half) != FIRSTPATH_RADIO_OK);
        CHECK(exchange(&a, 1) == (fault < 4 ? FIRSTPATH_RADIO_NUMBER_USED : FIRSTPATH_RADIO_NO_KEY));
    }
}

static void every_wait_ends_and_no_fault_frees_a_v(void) {
    set_up(2400, 2400);
    GIVES(OK, open_end(&a));
    a.radio.mute = true, a.radio.age_step = 0;
    GIVES(DISTURBED, exchange(&a, 0));
    a.radio.age_step = 100;
    GIVES(DISTURBED, exchange(&a, 1));
    GIVES(NUMBER_USED, exchange(&a, 1));
    a.radio.mute = false;
    GIVES(OK, exchange(&a, 2));
    a.radio.age_step = 700000000;
    GIVES(DISTURBED, exchange(&a, 3));
    a.radio.age_step = 100, a.radio.rx_counter_error = 16;
    GIVES(DISTURBED, exchange(&a, 4));
    a.radio.rx_counter_error = 0;

    /* A stray send takes the final message's V. The next is that of the next exchange's poll. */
    GIVES(IN_PROGRESS, firstpath_radio_begin(&a.session, 5));
    GIVES(IN_PROGRESS, firstpath_radio_step(&a.session, &a.half));
    CHECK(a.half.cause == FIRSTPATH_RX_CAUSE_NO_RESULT);
    firstpath_radio_send(&a.bus, NULL);
    GIVES(DISTURBED, firstpath_radio_step(&a.session, &a.half));
    CHECK(a.radio.packet == 3);

    uint64_t ticks = 1;
    uint8_t cause = 0;
    GIVES(IN_PROGRESS, firstpath_radio_take_sent(&a.bus, &ticks, &cause));
    CHECK(!ticks && cause != FIRSTPATH_RADIO_TX_STATUS_CAUSE_SENT);

    WORD(&a.radio, LAYOUT) ^= 1;
    GIVES(OK, exchange(&a, 6));
    a.radio.stuck_offset = REG(LAYOUT), WORD(&a.radio, LAYOUT) ^= 1;
    GIVES(DISTURBED, exchange(&a, 7));
    a.radio.stuck_offset = 0;
    GIVES(OK, exchange(&a, 89478484));
    GIVES(KEY_SPENT, exchange(&a, 89478485));
}

static void a_bus_that_dies_at_any_access_changes_no_timestamp(void) {
    for (int run = 0; run < 4; run++) {
        struct end *end = run & 1 ? &a : &b;
        set_up(2400, 2400);
        end->radio.ticks[0] = 7;
        range_once();
        const firstpath_radio_half good = end->half;
        uint32_t accesses = end->radio.accesses, failures = 0;
        end->radio.dead_word = run & 2 ? UINT32_MAX : 0;
        for (uint32_t at = 1; at < accesses; at++) {
            end->radio.dies_at = end->radio.accesses + at;
            bool ok = exchange(end, at) == FIRSTPATH_RADIO_OK;
            failures += !ok;
            CHECK(!ok || (!memcmp(end->half.ticks, good.ticks, sizeof good.ticks) &&
                          !memcmp(end->half.headroom_ticks, good.headroom_ticks, 6)));
        }
        end->radio.dies_at = 0;
        CHECK(failures > 50 && exchange(end, accesses) == FIRSTPATH_RADIO_OK);
    }
}

#define REFUSES(status, end, peer, change)       \
    do {                                         \
        firstpath_radio_half it = (peer).half;   \
        change;                                  \
        GIVES(status, distance(&(end), &it));    \
    } while (0)

static void a_half_that_no_radio_gives_is_refused(void) {
    set_up(2400, 2400);
    range_once();
    GIVES(OK, distance(&a, &b.half));
    CHECK(range.distance_mm == 9998 && range.at_most_mm == 11097);
    REFUSES(OTHER_HALF, a, a, (void)0);
    REFUSES(OTHER_HALF, a, b, it.number++);
    REFUSES(OTHER_HALF, b, a, memset(&it.initiator, 2, 1));
    REFUSES(NOT_SECURE, a, b, it.status = FIRSTPATH_RADIO_NOT_SECURE);
    REFUSES(IMPOSSIBLE, a, b, it.status = 200);
    REFUSES(IMPOSSIBLE, a, b, it.packets = 2);
    REFUSES(IMPOSSIBLE, a, b, it.packets = 4);
    REFUSES(IMPOSSIBLE, a, b, it.cause = FIRSTPATH_RX_CAUSE_TIMEOUT);
    REFUSES(IMPOSSIBLE, a, b, it.ticks[1] += (uint64_t)1 << 40);
    REFUSES(IMPOSSIBLE, a, b, it.headroom_ticks[1] = 234);
    REFUSES(IMPOSSIBLE, b, a, it.headroom_ticks[0] = 234);
    REFUSES(IMPOSSIBLE, b, a, it.headroom_ticks[2] = 234);
    /* The least is a rise of 154 ticks, less an edge lane's 119. */
    for (uint16_t ticks = 0; ticks <= 34; ticks += 34) {
        REFUSES(IMPOSSIBLE, a, b, it.headroom_ticks[0] = ticks);
        REFUSES(IMPOSSIBLE, a, b, it.headroom_ticks[2] = ticks);
        REFUSES(IMPOSSIBLE, b, a, it.headroom_ticks[1] = ticks);
        REFUSES(IMPOSSIBLE, b, a, (it.headroom_ticks[1] = ticks, it.rise_ticks = 1));
    }
    REFUSES(OK, b, a, it.headroom_ticks[1] = 35);
    /* It reads -0.94 m, and at most -0.11 m. */
    b.session.half.headroom_ticks[0] = b.session.half.headroom_ticks[2] = 175;
    REFUSES(IMPOSSIBLE, b, a, (it.headroom_ticks[1] = 175, it.ticks[1] -= 2 * 2331));
    GIVES(IN_PROGRESS, firstpath_radio_begin(&a.session, 1));
    GIVES(IN_PROGRESS, distance(&a, &b.half));
}

static void the_larger_rise_counts_at_both_ends(void) {
    set_up(37000, 37000);
    range_once();
    GIVES(OK, distance(&a, &b.half));
    int32_t right_mm = range.at_most_mm;
    CHECK(right_mm > 9998 + 11092);
    /* From a program that sends only the fields before it. */
    REFUSES(OK, a, b, it.rise_ticks = 0);
    CHECK(range.at_most_mm == right_mm);

    set_up(37000, 2400);
    range_once();
    CHECK(distance(&a, &b.half) == FIRSTPATH_RADIO_OK && range.at_most_mm == right_mm);
    CHECK(distance(&b, &a.half) == FIRSTPATH_RADIO_OK && range.at_most_mm == right_mm);
    REFUSES(IMPOSSIBLE, a, b, it.rise_ticks = 0);
}

static void a_wipe_ends_only_its_own_radios_sessions(void) {
    set_up(2400, 2400);
    range_once();
    /* The fake stays keyed, as if another key had been written since. */
    firstpath_rx_wipe_key(&a.bus);
    GIVES(NO_KEY, exchange(&a, 1));
    GIVES(OK, exchange(&b, 1));
    GIVES(OK, open_end(&a));
    GIVES(OK, exchange(&a, 0));
    /* By another program. */
    WORD(&b.radio, STATUS) = 0;
    GIVES(NO_KEY, exchange(&b, 2));

    static fake_radio many[12];
    for (int at = 0; at < 12; at++) {
        a.bus = power_up(&many[at]);
        GIVES(OK, open_end(&a));
        firstpath_rx_wipe_key(&a.bus);
        GIVES(NO_KEY, exchange(&a, 0));
    }
}

void swap_over_authenticated_link(const firstpath_radio_half *own, firstpath_radio_half *other) {
    exchange(&b, own->number);
    *other = b.half;
}

static void the_guides_door_counts_both_ends_filters(void) {
    set_up(37000, 2400);
    GIVES(OK, open_end(&b));
    CHECK(open_link(&a.session, &a.bus, KEY, V, 37000) && WORD(&a.radio, RISE) == 2365);
    /* The fake has the shortest STS. */
    a.session.blocks = 16;
    CHECK(!is_within(&a.session, 0, 21000) && is_within(&a.session, 1, 22000));
    CHECK(!is_within(&a.session, 1, INT32_MAX));
}

/* Each line has A's three timestamps, B's, the three headrooms and the drift. */
static void distances(void) {
    uint64_t *at_a = a.radio.ticks, *at_b = b.radio.ticks;
    set_up(2400, 2400);
    while (scanf("%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%hu%hu%hu%" SCNu32,
                 at_a, at_a + 1, at_a + 2, at_b, at_b + 1, at_b + 2, b.radio.headroom_ticks,
                 a.radio.headroom_ticks + 1, b.radio.headroom_ticks + 2,
                 &a.settings.max_drift_ppb_per_s) == 10) {
        range_once();
        distance(&a, &b.half);
        printf("%" PRId32 " %" PRId32 "\n", range.distance_mm, range.at_most_mm);
    }
}

int main(int count, char **arguments) {
    if (count == 2 && !strcmp(arguments[1], "distances")) return distances(), 0;
    a_session_that_is_not_open_gives_nothing();
    every_wait_ends_and_no_fault_frees_a_v();
    a_bus_that_dies_at_any_access_changes_no_timestamp();
    a_half_that_no_radio_gives_is_refused();
    the_larger_rise_counts_at_both_ends();
    the_guides_door_counts_both_ends_filters();
    a_wipe_ends_only_its_own_radios_sessions();
    puts("done");
    return 0;
}
