// The receiver's C driver, with the Verilated top as its bus. It prints one packet's result.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "Vfirstpath_rx.h"
#include "out/driver/firstpath_rx_driver.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

// The code in the integration guide.
extern "C" bool first_timestamp(const firstpath_bus *, const uint8_t *, const uint8_t *,
                                firstpath_rx_result *);
extern "C" bool next_timestamp(const firstpath_bus *, firstpath_rx_result *);

static const unsigned SLVERR = 2, NON_SECURE = 2;
static Vfirstpath_rx top;
static uint64_t clocks;
// The recording, 8 words a beat, and the clock of its first.
static std::vector<uint32_t> samples;
static uint64_t first_clock = UINT64_MAX, overflow_beat = UINT64_MAX;
// Each window gets a packet.
static bool on_air;
static unsigned response;
// Runs once, after the next read of RMARKER_LOW.
static void (*in_mid_read)();

static void fail(int line, const char *condition) {
    std::fprintf(stderr, "line %d: %s\n", line, condition);
    std::exit(1);
}

static void tick() {
    CHECK(clocks < 300000);
    uint64_t beat = clocks - first_clock;
    top.s_axis_tvalid = clocks >= first_clock && beat < samples.size() / 8;
    top.overflow = top.s_axis_tvalid && beat == overflow_beat;
    for (int i = 0; i < 8 && top.s_axis_tvalid; i++) top.s_axis_tdata[i] = samples[8 * beat + i];
    for (int level : {0, 1}) {
        top.aclk = level;
        top.eval();
    }
    CHECK(top.s_axis_tready);
    clocks++;
}

static void run(int count) {
    while (count--) tick();
}

static void reset() {
    top.aresetn = 0;
    run(2);
    top.aresetn = 1;
    run(2);
}

static void bus_write(void *, uint32_t offset, uint32_t value) {
    top.s_axi_awaddr = offset;
    top.s_axi_wdata = value;
    top.s_axi_awvalid = top.s_axi_wvalid = 1;
    while (!top.s_axi_awready) tick();
    tick();
    top.s_axi_awvalid = top.s_axi_wvalid = 0;
    top.s_axi_wdata = ~value;
    while (!top.s_axi_bvalid) tick();
    CHECK(top.s_axi_bresp == response);
    tick();
    bool opens = offset == FIRSTPATH_RX_REG_CONTROL && value == FIRSTPATH_RX_CONTROL_LISTEN_ONCE_MASK;
    if (opens && on_air) first_clock = clocks + 300;
}

static uint32_t bus_read(void *, uint32_t offset) {
    top.s_axi_araddr = offset;
    top.s_axi_arvalid = 1;
    while (!top.s_axi_arready) tick();
    tick();
    top.s_axi_arvalid = 0;
    top.s_axi_araddr = ~offset & 0xfff;
    while (!top.s_axi_rvalid) tick();
    CHECK(top.s_axi_rresp == response);
    uint32_t value = top.s_axi_rdata;
    tick();
    if (offset == FIRSTPATH_RX_REG_RMARKER_LOW && in_mid_read) {
        void (*action)() = in_mid_read;
        in_mid_read = nullptr;
        action();
    }
    return value;
}

static const firstpath_bus bus = {bus_read, bus_write, nullptr};
static const uint8_t KEY[16] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
static const uint8_t V[16] = {17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32};
static const uint32_t COUNTER = 0x1d1e1f20, BLOCKS = 32;
static firstpath_rx_result result;

// One more result, behind the driver's back.
static void time_out() {
    bus_write(nullptr, FIRSTPATH_RX_REG_TIMEOUT, 10);
    bus_write(nullptr, FIRSTPATH_RX_REG_CONTROL, FIRSTPATH_RX_CONTROL_LISTEN_ONCE_MASK);
    run(400);
}

static void a_packet_is_stamped_and_its_estimate_read() {
    on_air = true;
    // Two more results come while the first is being read.
    in_mid_read = [] {
        on_air = false;
        time_out();
        time_out();
    };
    CHECK(first_timestamp(&bus, KEY, V, &result));
    CHECK(!in_mid_read && result.secure && !result.overrun && result.packet == 1);
    CHECK(result.counter == COUNTER && result.cause == FIRSTPATH_RX_CAUSE_SECURE);
    firstpath_rx_estimate estimate;
    CHECK(firstpath_rx_read_estimate(&bus, &estimate) == FIRSTPATH_RX_OK);
    std::printf("%llu %llu %u %u %u %u %u\n%u %d %d %d\n",
                (unsigned long long)(result.rmarker_ticks - 512 * first_clock),
                (unsigned long long)(result.strongest_ticks - 512 * first_clock),
                result.headroom_ticks, result.gain_step, result.accept, result.lane,
                estimate.noise_level, result.headroom_mm, result.snr_centi_db,
                result.clock_offset_ppb, result.carrier_offset_hz);
    for (auto lane : estimate.lanes) std::printf("%u ", lane.used ? lane.position_ticks : 0);
    for (auto tap : estimate.taps) std::printf("%d %d ", tap.re, tap.im);

    CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NOT_SECURE);
    CHECK(result.overrun && result.packet == 3 && result.counter == COUNTER + 2 * BLOCKS);
    CHECK(!result.secure && !result.rmarker_ticks && !result.accept);
    CHECK(!std::strcmp(firstpath_rx_cause_name(result.cause), "timeout"));
    CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NO_RESULT);
    CHECK(firstpath_rx_counter(&bus) == COUNTER + 3 * BLOCKS);
}

static void an_overflow_in_the_sts_fails_the_packet() {
    on_air = true;
    overflow_beat = samples.size() / 8 - 7000;
    CHECK(!first_timestamp(&bus, KEY, V, &result));
    CHECK(result.cause == FIRSTPATH_RX_CAUSE_SAMPLES_LOST && !result.rmarker_ticks);
    on_air = false;
    first_clock = UINT64_MAX;
    run(400);
}

// The recording is secure under V, as above. Here its STS has been on the air, or may have been.
static void a_window_that_is_cut_short_lets_no_replay_through() {
    // In clocks from the recording's start: 100 of silence, and 72 symbols of 127.
    const uint64_t rmarker = 100 + 72 * 127;
    overflow_beat = UINT64_MAX;
    for (bool stops : {false, true}) {
        on_air = true;
        firstpath_rx_set_v(&bus, V);
        CHECK(firstpath_rx_listen_once(&bus, 0) == FIRSTPATH_RX_OK);
        if (stops) {
            run(first_clock + rmarker + 1000 - clocks);
            firstpath_rx_stop(&bus);
        } else {
            CHECK(firstpath_rx_wait_result(&bus, 20, &result) == FIRSTPATH_RX_NO_RESULT);
            CHECK(!std::strcmp(firstpath_rx_cause_name(result.cause), "no_result"));
        }
        CHECK(!next_timestamp(&bus, &result) && result.counter == COUNTER + BLOCKS);
        CHECK(result.cause == FIRSTPATH_RX_CAUSE_NO_PATH_VALIDATED);
    }
    on_air = false;
    first_clock = UINT64_MAX;
    run(400);
}

static void a_window_discards_older_results_and_ends_in_time() {
    time_out();
    time_out();
    uint32_t counter = firstpath_rx_counter(&bus);
    firstpath_rx_enable_interrupt(&bus, true);
    run(2);
    CHECK(top.irq);
    CHECK(firstpath_rx_listen_once(&bus, 10) == FIRSTPATH_RX_OK && !top.irq);
    uint64_t opened = clocks;
    firstpath_rx_estimate estimate;
    CHECK(firstpath_rx_read_estimate(&bus, &estimate) == FIRSTPATH_RX_BUSY);
    CHECK(firstpath_rx_wait_result(&bus, 5, &result) == FIRSTPATH_RX_NO_RESULT);
    CHECK(clocks - opened >= 624 && clocks - opened < 700);
    while (!top.irq) tick();
    CHECK(clocks - opened >= 1240 && clocks - opened < 1248 + 150);
    CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NOT_SECURE);
    CHECK(result.counter == counter && !result.overrun);
    run(2);
    CHECK(!top.irq);
    uint64_t now = firstpath_rx_now(&bus);
    CHECK(clocks - now / 512 < 8);
}

static bool is_listening() {
    return bus_read(nullptr, FIRSTPATH_RX_REG_STATUS) & FIRSTPATH_RX_STATUS_LISTENING_MASK;
}

static void a_refused_access_changes_nothing() {
    CHECK(firstpath_rx_listen(&bus) == FIRSTPATH_RX_OK);
    response = SLVERR;
    for (uint32_t offset : {0x6cu, 0xe00u, FIRSTPATH_RX_REG_LANE(FIRSTPATH_LANES)}) {
        CHECK(bus_read(nullptr, offset) == 0);
        bus_write(nullptr, offset, 1);
    }
    bus_write(nullptr, FIRSTPATH_RX_REG_TIME, 0);
    top.s_axi_awprot = top.s_axi_arprot = NON_SECURE;
    for (uint32_t offset = 0; offset < 0x140; offset += 4) {
        bus_write(nullptr, offset, UINT32_MAX);
        CHECK(bus_read(nullptr, offset) == 0);
    }
    top.s_axi_awprot = top.s_axi_arprot = response = 0;
    CHECK(is_listening() && bus_read(nullptr, FIRSTPATH_RX_REG_CLOCK_LIMIT) == 2684);
}

static void any_setting_stops_the_receiver() {
    for (uint32_t offset = FIRSTPATH_RX_REG_PREAMBLE; offset <= FIRSTPATH_RX_REG_ANTENNA_DELAY;
         offset += 4) {
        CHECK(firstpath_rx_listen(&bus) == FIRSTPATH_RX_OK && is_listening());
        bus_write(nullptr, offset, bus_read(nullptr, offset));
        CHECK(!is_listening());
    }
    bus_write(nullptr, FIRSTPATH_RX_REG_CONTROL,
              FIRSTPATH_RX_CONTROL_LISTEN_MASK | FIRSTPATH_RX_CONTROL_STOP_MASK);
    CHECK(!is_listening());
}

static void a_reset_takes_results_away_and_a_wipe_the_key() {
    time_out();
    time_out();
    in_mid_read = reset;
    CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NO_RESULT && !in_mid_read);
    CHECK(firstpath_rx_take_result(&bus, &result) == FIRSTPATH_RX_NO_RESULT);
    firstpath_rx_set_counter(&bus, 7);
    CHECK(firstpath_rx_counter(&bus) == 7 && firstpath_rx_listen(&bus) == FIRSTPATH_RX_OK);
    firstpath_rx_wipe_key(&bus);
    CHECK(!is_listening() && firstpath_rx_listen(&bus) == FIRSTPATH_RX_NO_KEY);
}

int main() {
    std::FILE *file = std::fopen("samples.bin", "rb");
    for (uint32_t word; std::fread(&word, 4, 1, file);) samples.push_back(word);
    top.s_axi_bready = top.s_axi_rready = 1;
    top.s_axi_wstrb = 15;
    reset();
    CHECK(firstpath_probe(&bus) == FIRSTPATH_WRONG_CORE);
    CHECK(firstpath_rx_listen(&bus) == FIRSTPATH_RX_NO_KEY);

    a_packet_is_stamped_and_its_estimate_read();
    an_overflow_in_the_sts_fails_the_packet();
    a_window_that_is_cut_short_lets_no_replay_through();
    a_window_discards_older_results_and_ends_in_time();
    a_refused_access_changes_nothing();
    any_setting_stops_the_receiver();
    a_reset_takes_results_away_and_a_wipe_the_key();
}
