/* A user's program, written against this release's three drivers. Never bring it up to date.
 * Its radio is plain memory, so it sees what a driver writes and chooses what it reads. */

#include <assert.h>
#include <string.h>

#include "firstpath_radio_driver.h"

#define WORD(name) words[FIRSTPATH_RADIO_REG_##name / 4]
#define FIELD(name, value) ((uint32_t)(value) << FIRSTPATH_RADIO_##name##_LSB)

static uint32_t words[4096];
static const uint8_t KEY[16] = {0x14, 0x14, 0x86, 0x74, 0xd1, [15] = 0x0f};
static const uint8_t V[16] = {0x36, 0x2e, [14] = 0x3d, 0xe4};

static uint32_t read_word(void *context, uint32_t offset) {
    return ((uint32_t *)context)[offset / 4];
}

static void write_word(void *context, uint32_t offset, uint32_t value) {
    ((uint32_t *)context)[offset / 4] = value;
}

static const firstpath_bus BUS = {read_word, write_word, words};

static void probe(void) {
    assert(firstpath_probe(&BUS) == FIRSTPATH_WRONG_CORE);
    assert(firstpath_radio_probe(&BUS) == FIRSTPATH_RADIO_WRONG_CORE);
    WORD(ID) = 0x46505448, WORD(CORE) = 0x46289f48, WORD(VERSION) = 0x100;
    assert(firstpath_probe(&BUS) == FIRSTPATH_OK);
    WORD(ID) = 0x46505246;
    WORD(RADIO) = FIELD(RADIO_RECEIVER, 1) | FIELD(RADIO_TRANSMITTER, 1) | FIELD(RADIO_ADC_BITS, 12);
    assert(firstpath_radio_probe(&BUS) == FIRSTPATH_RADIO_OK);
}

static void receive(void) {
    firstpath_rx_settings in_order = {5, 12, 100, "1", true, 32, 3, 30, 20, 7300, 0, 0};
    assert(firstpath_rx_configure(&BUS, &in_order) == FIRSTPATH_RX_OK);
    assert(WORD(LAYOUT) & FIELD(LAYOUT_BPRF, 1));
    in_order.code = 33;
    assert(firstpath_rx_configure(&BUS, &in_order) == FIRSTPATH_RX_OUT_OF_RANGE);
    firstpath_rx_set_key(&BUS, KEY);
    firstpath_rx_set_v(&BUS, V);
    assert(WORD(KEY(3)) == 0x14148674 && WORD(V(0)) == 0x3de4);

    firstpath_rx_result result;
    assert(firstpath_rx_take_result(&BUS, &result) == FIRSTPATH_RX_NO_RESULT);
    WORD(RESULT) = FIELD(RESULT_VALID, 1) | FIELD(RESULT_SECURE, 1) | FIELD(RESULT_PACKET, 7);
    WORD(RMARKER_LOW) = 0x3456789a, WORD(RMARKER_HIGH) = 0x12;
    WORD(HEADROOM) = FIELD(HEADROOM_TICKS, 640);
    assert(firstpath_rx_take_result(&BUS, &result) == FIRSTPATH_RX_OK);
    assert(result.secure && result.packet == 7 && result.rmarker_ticks == 0x123456789a);
    /* 10 samples of 300.3 mm. */
    assert(result.headroom_ticks == 640 && result.headroom_mm == 3003);
    assert(!strcmp(firstpath_rx_cause_name(result.cause), "secure"));
    WORD(RESULT) = 0;
}

static void range(void) {
    firstpath_radio_settings settings = {{.channel = 9, .code = 25}, 156250, true, 130, 140};
    firstpath_radio_session session;
    firstpath_radio_half half;
    firstpath_radio_range range;
    WORD(STATUS) = FIELD(STATUS_KEYED, 1);
    assert(firstpath_radio_open(&session, &BUS, &settings, KEY, V) == FIRSTPATH_RADIO_OK);
    /* Memory never answers, which must end the wait and use up the number. */
    assert(firstpath_radio_exchange(&session, 0, &half) == FIRSTPATH_RADIO_DISTURBED);
    assert(half.initiator && half.packets == 0 && half.status == FIRSTPATH_RADIO_DISTURBED);
    assert(firstpath_radio_distance(&session, &half, &range) != FIRSTPATH_RADIO_OK);
    assert(range.at_most_mm == INT32_MAX);
    firstpath_radio_status again = firstpath_radio_begin(&session, 0);
    assert(!strcmp(firstpath_radio_status_name(again), "number_used"));
}

int main(void) {
    probe();
    receive();
    range();
    return 0;
}
