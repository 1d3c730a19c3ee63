/* Runs the radio's driver as its one argument says. See driver.rs. */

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

/* Two radios, which the test simulates. */
static void radios(void) {
    static int ends[2] = {0, 1};
    firstpath_radio_session sessions[2];
    firstpath_radio_half halves[2];
    for (int end = 0; end < 2; end++) {
        firstpath_bus bus = {read_radio, write_radio, &ends[end]};
        firstpath_radio_settings settings = settings_of(end);
        say("open", firstpath_radio_open(&sessions[end], &bus, &settings, KEY, V));
    }
    for (uint32_t number = 0; number < 2; number++) {
        bool going[2];
        for (int end = 2; end--;) {
            going[end] = firstpath_radio_begin(&sessions[end], number) == FIRSTPATH_RADIO_IN_PROGRESS;
        }
        while (going[0] || going[1]) {
            printf("wait\n");
            uint32_t end = answer();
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

/* A radio that answers every request at once, but for one fault. */
static struct {
    uint32_t words[1024], counter, age, age_step, reads;
    bool answers;
    uint32_t rx_counter_error;
} fake;

static uint32_t read_fake(void *unused, uint32_t offset) {
    (void)unused;
    if (++fake.reads > 1000000) exit(2);
    return offset == REG(V_AGE) ? fake.age += fake.age_step : fake.words[offset / 4];
}

static void write_fake(void *unused, uint32_t offset, uint32_t value) {
    (void)unused;
    fake.words[offset / 4] = value;
    if (offset == REG(V(0))) fake.counter = value, fake.age = 0;
    if (offset == REG(ACKNOWLEDGE)) fake.words[REG(RESULT) / 4] = 0;
    if (offset == REG(TX_CONTROL)) fake.words[REG(TX_STATUS) / 4] = MASK(TX_STATUS_READY);
    if (!fake.answers) return;
    if (offset == REG(TX_CONTROL) && value <= MASK(TX_CONTROL_SEND_NOW)) {
        fake.words[REG(TX_STATUS) / 4] = MASK(TX_STATUS_DONE);
        fake.words[REG(TX_COUNTER) / 4] = (fake.counter += 16) - 16;
    } else if (offset == REG(CONTROL) && value == MASK(CONTROL_LISTEN_ONCE)) {
        fake.words[REG(RESULT) / 4] = MASK(RESULT_VALID) | MASK(RESULT_SECURE);
        fake.words[REG(RESULT_COUNTER) / 4] = (fake.counter += 16) - 16 + fake.rx_counter_error;
    }
}

static void faults(void) {
    firstpath_bus bus = {read_fake, write_fake, NULL};
    firstpath_radio_settings settings = settings_of(0);
    firstpath_radio_session session;
    firstpath_radio_half half;
    firstpath_radio_range range;
    say("nothing", firstpath_radio_open(&session, &bus, &settings, KEY, V));
    say("unopened", firstpath_radio_exchange(&session, 0, &half));
    fake.words[REG(ID) / 4] = FIRSTPATH_RADIO_ID_MAGIC_VALUE;
    fake.words[REG(CORE) / 4] = FIRSTPATH_CORE_VALUE;
    fake.words[REG(RADIO) / 4] = MASK(RADIO_RECEIVER) | MASK(RADIO_TRANSMITTER);
    fake.words[REG(STATUS) / 4] = MASK(STATUS_KEYED);
    settings.reply_us = 500001;
    say("slow", firstpath_radio_open(&session, &bus, &settings, KEY, V));
    settings.reply_us = 0;
    say("open", firstpath_radio_open(&session, &bus, &settings, KEY, V));

    say("stopped", firstpath_radio_exchange(&session, 0, &half));
    fake.age_step = 100;
    say("mute", firstpath_radio_exchange(&session, 1, &half));
    say("retried", firstpath_radio_exchange(&session, 1, &half));
    fake.answers = true;
    say("sound", firstpath_radio_exchange(&session, 2, &half));
    say("own", firstpath_radio_distance(&session, &half, &range));
    half.initiator = false, half.number = 1;
    say("stale", firstpath_radio_distance(&session, &half, &range));
    fake.age_step = 700000000;
    say("stalled", firstpath_radio_exchange(&session, 3, &half));
    fake.age_step = 100, fake.rx_counter_error = 16;
    say("other_v", firstpath_radio_exchange(&session, 4, &half));
    fake.rx_counter_error = 0, fake.words[REG(LAYOUT) / 4] ^= 1;
    say("relaid", firstpath_radio_exchange(&session, 5, &half));
    fake.words[REG(LAYOUT) / 4] ^= 1;
    say("last", firstpath_radio_exchange(&session, 89478484, &half));
    say("beyond", firstpath_radio_exchange(&session, 89478485, &half));
}

/* Each line has A's three timestamps, B's, and the three headrooms. */
static void distances(void) {
    firstpath_radio_session session = {.max_clock_ppm = 40, .half = {.initiator = true}};
    firstpath_radio_half *a = &session.half, b = {0};
    firstpath_radio_range range;
    while (scanf("%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%hu%hu%hu",
                 a->ticks, a->ticks + 1, a->ticks + 2, b.ticks, b.ticks + 1, b.ticks + 2,
                 b.headroom_ticks, a->headroom_ticks + 1, b.headroom_ticks + 2) == 9) {
        firstpath_radio_distance(&session, &b, &range);
        printf("%" PRId32 " %" PRId32 "\n", range.distance_mm, range.at_most_mm);
    }
}

int main(int count, char **arguments) {
    if (count != 2) return 1;
    if (!strcmp(arguments[1], "radios")) radios();
    if (!strcmp(arguments[1], "faults")) faults();
    if (!strcmp(arguments[1], "distances")) distances();
    return 0;
}
