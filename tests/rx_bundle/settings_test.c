/* The receiver's driver on a bus that is only memory. It prints what the driver writes. */
#include <stdio.h>
#include <string.h>

#include "firstpath_rx_driver.h"

#define CHECK(condition) \
    if (!(condition)) return fprintf(stderr, "line %d: %s\n", __LINE__, #condition), 1
#define REFUSES(...)                                                                     \
    do {                                                                                 \
        firstpath_rx_settings bad = {.channel = 5, .code = 9, __VA_ARGS__};              \
        CHECK(firstpath_rx_configure(&bus, &bad) == FIRSTPATH_RX_OUT_OF_RANGE);          \
    } while (0)

static uint32_t memory[1024];
static const uint32_t untouched[1024];

int main(void) {
    firstpath_bus bus = firstpath_mapped_bus(memory);
    for (uint32_t pulses = 1024; pulses <= 131072; pulses *= 2) {
        for (uint32_t bits = 1; bits <= 128; bits++) {
            printf("%u ", (unsigned)firstpath_rx_threshold(bits, pulses));
        }
    }
    printf("\n");

    const firstpath_rx_settings unusable[] = {
        {.code = 9}, {.channel = 16, .code = 9}, {.channel = 5, .code = 8}, {.channel = 5, .code = 33}};
    for (int i = 0; i < 4; i++) CHECK(firstpath_rx_configure(&bus, &unusable[i]) != FIRSTPATH_RX_OK);
    REFUSES(.sync_symbols = 31);
    REFUSES(.sync_symbols = 8192 + 64);
    REFUSES(.sfd = "");
    REFUSES(.sfd = "5");
    REFUSES(.sfd = "--+");
    REFUSES(.sfd = "++0+");
    REFUSES(.sfd = "--x-");
    REFUSES(.sfd = "-------+--+--+-+-+---++---+-++--+");
    REFUSES(.segment_length = 48);
    REFUSES(.segments = 5);
    REFUSES(.rho_bits = 129);
    REFUSES(.max_clock_ppm = 123);
    REFUSES(.rise_ps = 1);
    REFUSES(.rise_ps = 20);
    REFUSES(.rise_ps = 999);
    REFUSES(.rise_ps = 64001);
    REFUSES(.antenna_delay_ps = 16000001);
    CHECK(firstpath_rx_listen_once(&bus, 34000001) == FIRSTPATH_RX_OUT_OF_RANGE);
    CHECK(!memcmp(memory, untouched, sizeof memory));

    const firstpath_rx_settings good[] = {
        {.channel = 9, .code = 25},
        {5, 9, 4096, "0", true, 256, 4, 128, 122, 64000, 1, 0},
        {9, 32, 32, "4", false, 16, 2, 20, 1, 1000, 1500, 0},
        {5, 12, 100, "1", true, 32, 3, 30, 20, 7300, 4000000000u, 0},
        {5, 12, 100, "3", true, 32, 3, 30, 20, 7300, 0, 0},
        {5, 12, 100, "+0-0-", true, 32, 3, 30, 20, 7300, 0, 0},
    };
    for (int i = 0; i < 6; i++) {
        CHECK(firstpath_rx_configure(&bus, &good[i]) == FIRSTPATH_RX_OK);
        for (int word = 0; word < 64; word++) printf("%u ", (unsigned)memory[word]);
        printf("\n");
    }

    /* A key that nobody wrote is a wipe. */
    for (int byte = 0; byte <= 255; byte += 255) {
        uint8_t key[16];
        memset(key, byte, sizeof key);
        memset(memory, 0, sizeof memory);
        firstpath_rx_set_key(&bus, key);
        CHECK(memory[FIRSTPATH_RX_REG_CONTROL / 4] == FIRSTPATH_RX_CONTROL_WIPE_MASK);
    }

#define HAS_NAME(value, name) CHECK(!strcmp(firstpath_rx_cause_name(value), name));
    FIRSTPATH_RX_EACH_CAUSE(HAS_NAME)
    HAS_NAME(15, "unknown")

    /* Nothing stays of an older result, and only a timestamp has the cause "secure". */
    for (uint32_t word = 0; word <= FIRSTPATH_RX_RESULT_VALID_MASK; word++) {
        firstpath_rx_result result = {.secure = true, .headroom_mm = 1, .counter = 1, .accept = 1};
        memory[FIRSTPATH_RX_REG_RESULT / 4] = word;
        CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NO_RESULT);
        CHECK(!result.secure && !result.headroom_mm && !result.counter && !result.accept);
        HAS_NAME(result.cause, "no_result")
    }

    /* A bus with nothing on it reads all zeros or all ones. Nothing is secure, and no wait is endless. */
    for (int byte = 0; byte <= 255; byte += 255) {
        firstpath_rx_result result;
        memset(memory, byte, sizeof memory);
        CHECK(firstpath_rx_probe(&bus) == FIRSTPATH_RX_WRONG_CORE);
        CHECK(firstpath_rx_listen(&bus) != FIRSTPATH_RX_OK);
        CHECK(firstpath_rx_wait_result(&bus, 1000, &result) != FIRSTPATH_RX_OK);
        CHECK(!result.secure && !result.rmarker_ticks && result.cause != FIRSTPATH_RX_CAUSE_SECURE);
    }
    return 0;
}
