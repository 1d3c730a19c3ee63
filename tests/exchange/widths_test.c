/* All three drivers' arithmetic, on the host or on an AVR with no C library. Each line is a digest of
 * what one part wrote and gave. See processors.rs. */

#include "fake_radio.h"

#ifdef __AVR__
typedef char int_has_16_bits[sizeof(int) == 2 ? 1 : -1];

/* An ATmega1284P's first UART. */
static void putchar(char letter) {
    *(volatile uint8_t *)0xc1 = 1 << 3;
    while (!(*(volatile uint8_t *)0xc0 & 1 << 5)) continue;
    *(volatile uint8_t *)0xc6 = (uint8_t)letter;
}

/* simavr ends at a sleep with interrupts off. */
__asm__(".section .init0,\"ax\"\n clr r1\n .section .init9,\"ax\"\n call main\n cli\n sleep\n .text");
#else
#include <stdio.h>
#endif

static const uint8_t KEY[16] = {0xf1, 0xe2, 0xd3, 0xc4, 0xb5, 0xa6, 0x97, 0x88, [15] = 0x99};
static const uint8_t V[16] = {0x81, [12] = 0xff, 0xfe, 0xfd, 0xfc};
static uint32_t digest, successes, state = 1;

static void note(uint32_t word) { digest = (digest << 5 | digest >> 27) * 5 + word; }

static void note_wide(uint64_t value) { note((uint32_t)value), note((uint32_t)(value >> 32)); }

static void note_status(int status) { note((uint32_t)status), successes += !status; }

static void report(const char *part) {
    while (*part) putchar(*part++);
    putchar(' ');
    for (int shift = 28; shift >= 0; shift -= 4) putchar("0123456789abcdef"[digest >> shift & 15]);
    for (const char *at = successes >= 8 ? " ran;\n" : " refused;\n"; *at; at++) putchar(*at);
    digest = successes = 0;
}

static uint32_t any(void) {
    state ^= state << 13, state ^= state >> 17, state ^= state << 5;
    return state;
}

static uint32_t under(uint32_t limit) { return any() % limit; }

/* Every register reads at random, but for the result's own word. */
static uint32_t read_any(void *result, uint32_t offset) {
    note(offset);
    return offset == REG(RESULT) ? *(uint32_t *)result : any();
}

static void write_any(void *unused, uint32_t offset, uint32_t value) {
    (void)unused;
    note(offset), note(value);
}

static uint32_t result_word;
static const firstpath_bus BUS = {read_any, write_any, &result_word};

static void core(void) {
    static firstpath_complex cancel;
    static firstpath_lane lane;
    static firstpath_result result;
    firstpath_set_key(&BUS, KEY);
    firstpath_set_v(&BUS, V);
    cancel.re = -300, cancel.im = 511;
    lane.tap = under(256), lane.shift = under(32), lane.energy_shift = under(16);
    lane.weight.re = -(int32_t)under(128), lane.weight.im = -(int32_t)under(128);
    lane.threshold = under(FIRSTPATH_MAX_THRESHOLD), lane.cancel = &cancel, lane.cancel_count = 1;
    note_status(firstpath_set_lane(&BUS, FIRSTPATH_LANES - 1, &lane));
    note_status(firstpath_set_layout(&BUS, true, 256, 1 + under(4)));
    uint16_t packet = firstpath_arm(&BUS);
    result_word = (uint32_t)packet << 16 | 0x8101;
    note_status(firstpath_take_result(&BUS, packet, &result));
    note(result.accept), note(result.packet), note((uint32_t)result.metric[0]);
}

static void settings(void) {
    static firstpath_rx_settings it;
    it.channel = 9, it.code = 25, it.sfd = "4", it.sync_symbols = 32 + under(4065);
    it.bprf = any() & 1, it.segment_length = (uint32_t)16 << under(5), it.segments = under(5);
    it.rho_bits = under(129), it.max_clock_ppm = under(123), it.rise_ps = under(64001);
    it.max_headroom_mm = under(400000), it.antenna_delay_ps = under(16000001);
    note_status(firstpath_rx_configure(&BUS, &it));
}

static void results(void) {
    static firstpath_rx_result it;
    firstpath_rx_set_key(&BUS, KEY);
    note(firstpath_rx_listen_once(&BUS, under(34000001)));
    note_wide(firstpath_rx_now(&BUS));
    result_word = (any() & 0xffffff00) | MASK(RESULT_VALID) | MASK(RESULT_SECURE);
    note_status(firstpath_rx_wait_result(&BUS, any(), &it));
    note_wide(it.rmarker_ticks), note(it.headroom_mm), note(it.packet), note(it.accept);
    note((uint32_t)it.snr_centi_db), note((uint32_t)it.clock_offset_ppb);
    note((uint32_t)it.carrier_offset_hz), note(it.gain_step), note(it.lane);
}

static void distances(void) {
    static fake_radio radios[2];
    static firstpath_radio_session sessions[2];
    static firstpath_radio_settings it;
    static firstpath_radio_half half;
    firstpath_radio_range range;
    uint64_t start = (uint64_t)any() << 7, reply = (uint64_t)any() << 3;
    uint32_t flights = under(2) ? under(300000) : 0, early = under(400), number = under(80000000);
    it.rx.channel = 9, it.rx.code = 25, it.rx.segment_length = 16, it.tx_delay_ps = under(16000000);
    it.reply_us = under(500001), it.timeout_us = under(4000001), it.max_drift_ppb_per_s = under(99999);
    for (int end = 0; end < 2; end++) {
        fake_radio *radio = &radios[end];
        firstpath_bus bus = power_up(radio);
        it.initiator = end, it.rx.rise_ps = 2400 + under(61600);
        for (int at = 0; at < 3; at++) radio->headroom_ticks[at] = (uint16_t)(4200 + under(61000));
        radio->ticks[0] = start;
        radio->ticks[1] = start + reply + (end ? (uint64_t)flights - early : 0);
        radio->ticks[2] = start + reply + reply + flights;
        note(firstpath_radio_open(&sessions[end], &bus, &it, KEY, V));
        note(firstpath_radio_exchange(&sessions[end], number, &half));
        note(sessions[end].deadline);
        for (uint32_t at = 0; at <= REG(STOPS) / 4; at++) note(radio->words[at]);
    }
    note_status(firstpath_radio_distance(&sessions[0], &half, &range));
    note((uint32_t)range.distance_mm), note((uint32_t)range.at_most_mm);
}

static void run(const char *name, void (*part)(void)) {
    for (int time = 0; time < 40; time++) part();
    report(name);
}

int main(void) {
    run("core", core);
    run("settings", settings);
    run("results", results);
    run("distances", distances);
    return 0;
}
