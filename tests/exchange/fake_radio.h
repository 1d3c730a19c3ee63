/* A radio that answers every request at once with the timestamps that it is given, on an STS of 16
 * blocks. It needs no C library. */

#include "firstpath_radio_driver.h"

#define REG(name) FIRSTPATH_RADIO_REG_##name
#define MASK(field) FIRSTPATH_RADIO_##field##_MASK
#define WORD(radio, name) (radio)->words[REG(name) / 4]

typedef struct {
    uint32_t words[REG(STOPS) / 4 + 1];
    uint64_t ticks[3];
    uint16_t headroom_ticks[3];
    uint32_t packet, accesses;
    /* Its faults. From access dies_at, unless that is 0, every read gives dead_word. */
    uint32_t age_step, rx_counter_error, stuck_offset, dies_at, dead_word;
    bool mute;
} fake_radio;

static bool is_dead(fake_radio *radio) {
    return ++radio->accesses >= radio->dies_at && radio->dies_at;
}

static uint32_t read_fake(void *context, uint32_t offset) {
    fake_radio *radio = context;
    if (is_dead(radio)) return radio->dead_word;
    if (offset == REG(V_AGE)) WORD(radio, V_AGE) += radio->age_step;
    return radio->words[offset / 4];
}

/* Uses up a V, and gives its counter. `time` is a timestamp's two registers. */
static uint32_t next_packet(fake_radio *radio, uint32_t *time) {
    uint64_t ticks = radio->ticks[radio->packet++ % 3];
    time[0] = (uint32_t)ticks;
    time[1] = (uint32_t)(ticks >> 32);
    return (WORD(radio, COUNTER) += 16) - 16;
}

static void write_fake(void *context, uint32_t offset, uint32_t value) {
    fake_radio *radio = context;
    if (is_dead(radio) || offset == radio->stuck_offset) return;
    radio->words[offset / 4] = value;
    if (offset == REG(CONTROL) && value == MASK(CONTROL_STOP)) WORD(radio, STOPS)++;
    if (offset == REG(V(0))) WORD(radio, COUNTER) = value, WORD(radio, V_AGE) = radio->packet = 0;
    if (offset == REG(ACKNOWLEDGE)) WORD(radio, RESULT) = 0;
    if (offset == REG(TX_CONTROL)) WORD(radio, TX_STATUS) = MASK(TX_STATUS_READY);
    if (radio->mute) return;
    if (offset == REG(TX_CONTROL) && value <= MASK(TX_CONTROL_SEND_NOW)) {
        WORD(radio, TX_STATUS) = MASK(TX_STATUS_DONE);
        WORD(radio, TX_COUNTER) = next_packet(radio, &WORD(radio, TX_RMARKER_LOW));
    } else if (offset == REG(CONTROL) && value == MASK(CONTROL_LISTEN_ONCE)) {
        WORD(radio, RESULT) = MASK(RESULT_VALID) | MASK(RESULT_SECURE);
        WORD(radio, HEADROOM) = radio->headroom_ticks[radio->packet % 3];
        WORD(radio, RESULT_COUNTER) =
            next_packet(radio, &WORD(radio, RMARKER_LOW)) + radio->rx_counter_error;
    }
}

/* Makes a radio of all zeros into a sound one. */
static firstpath_bus power_up(fake_radio *radio) {
    firstpath_bus bus = {read_fake, write_fake, radio};
    WORD(radio, ID) = FIRSTPATH_RADIO_ID_MAGIC_VALUE;
    WORD(radio, CORE) = FIRSTPATH_CORE_VALUE;
    WORD(radio, RADIO) = MASK(RADIO_RECEIVER) | MASK(RADIO_TRANSMITTER);
    WORD(radio, STATUS) = MASK(STATUS_KEYED);
    radio->age_step = 100;
    return bus;
}
